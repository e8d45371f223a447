import os
import random
from collections.abc import Callable
from typing import NamedTuple

import networkx as nx
import pulp
import pytest

from fast_solver import InputError, Instance
from ilp_model import Model, backends
from ilp_model.clock import Clock
from ilp_model.proof.linear import Program
from ilp_model.search import optimum


@pytest.fixture(params=backends.BACKENDS)
def backend(request):
    try:
        backends.find(request.param)
    except InputError as missing:
        if os.environ.get("EVERY_BACKEND"):  # .ci/run installs them all
            raise
        pytest.skip(str(missing))
    return request.param


@pytest.fixture
def four():
    """The best quality is 30, and 26 if 2 may not be the backup of 3."""
    pairs = [(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)]
    return Model(Instance.from_pairs(pairs, items=range(4)))


@pytest.fixture
def budgeted():
    """Its proof has dozens of splits, and regions that are shortened on the way down."""
    model, rng = Model(nx.karate_club_graph()), random.Random(3)
    spare = model.problem.add_variable("spare", 0, 3.5)
    for _ in range(2):
        spent = pulp.lpSum(rng.randint(1, 99) * x for x in model.x.values())
        model.problem += spent + spare <= 1200
    return model


@pytest.fixture
def no_cuts(monkeypatch):
    monkeypatch.setattr("ilp_model.search.root.FAMILIES", [])


class Call(NamedTuple):
    """What a back end was asked."""

    backend: str
    branching: bool
    program: Program
    costs: list
    clock: Clock
    solve: Callable  # the truth about any costs

    def worst(self):
        return self.solve([-cost for cost in self.costs])


@pytest.fixture
def tamper(monkeypatch):
    """``tamper(lie)`` swaps each back end for one that says ``lie(true_outcome, call)``."""
    honest = dict(backends.BACKENDS)

    def lying(backend, branching, lie):
        def run(program, costs, clock, on_progress=None, stop=None):
            def solve(costs):
                if branching:
                    return backend.branch(program, costs, clock, lambda _: None, stop)
                return backend.relax(program, costs, clock)

            return lie(solve(costs), Call(backend.name, branching, program, costs, clock, solve))

        return run

    def tamper(lie):
        for name, backend in honest.items():
            calls = {"relax": lying(backend, False, lie), "branch": lying(backend, True, lie)}
            monkeypatch.setitem(backends.BACKENDS, name, backend._replace(**calls))

    return tamper


@pytest.fixture
def no_proof(monkeypatch):
    """As if every tree were too large, so that only the back ends' word is left."""
    monkeypatch.setattr(optimum, "cut_root", lambda task, known, *_: (None, known))
    monkeypatch.setattr(optimum, "deepen", lambda task, root, known, steps: known)


@pytest.fixture
def time_is_up_when(monkeypatch):
    """Let the time limit pass at an event, so that the machine's speed does not matter."""

    def install(happened):
        tick = Clock.tick

        def tick_or_stop(self):
            if happened():
                self.limit = 0
            tick(self)

        monkeypatch.setattr(Clock, "tick", tick_or_stop)

    return install

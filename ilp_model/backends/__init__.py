"""HiGHS, CBC and GLPK behind the same two calls, and the costs that each is trusted with."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fast_solver.problem.errors import InputError, quoted
from ilp_model.backends import commands, highs
from ilp_model.backends.outcome import OnProgress, Outcome
from ilp_model.clock import Clock
from ilp_model.proof.linear import Program


class Backend(NamedTuple):
    """A solver. It minimises the costs that it is given, and takes each row times its ``unit``."""

    name: str
    relax: Callable[[Program, Sequence[float], Clock], Outcome]
    # It may stop once it has a point that costs no more than its last argument.
    branch: Callable[[Program, Sequence[float], Clock, OnProgress, float], Outcome]
    # docs/ilp.md has the measurements behind these two.
    largest_cost: int
    largest_total: int  # of the objective in branch and bound, where pruning is relative


BACKENDS = {
    "highs": Backend("highs", highs.relax, highs.branch, 10**7, 10**12),
    "cbc": Backend("cbc", commands.CBC.relax, commands.CBC.branch, 10**6, 10**10),
    "glpk": Backend("glpk", commands.GLPK.relax, commands.GLPK.branch, 10**6, 10**6),
}


def find(name: str) -> Backend:
    backend = BACKENDS.get(str(name).lower())
    if backend is None:
        raise InputError(f"unknown back end {quoted(name)}: choose from {', '.join(BACKENDS)}")
    if backend.name in commands.INSTALL:
        commands.locate(backend.name)
    return backend

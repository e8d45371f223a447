"""What the manual says of time limits. No test here depends on how fast the machine is."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import pytest

import crosscheck
import fast_solver
import ilp_model
from ilp_model import Model, Undecided

GRAPH = nx.karate_club_graph()
BEST = fast_solver.solve(GRAPH)
CALLS = {
    ilp_model.solve: lambda: [GRAPH],
    Model.solve: lambda: [Model(GRAPH)],
    Model.conflict: lambda: [Model(GRAPH)],
    Model.explain: lambda: [Model(GRAPH)],
    Model.write: lambda: [Model(GRAPH), "proof.vipr"],
    crosscheck.compare: lambda: [GRAPH],
    crosscheck.verify: lambda: [Model(GRAPH), BEST],
}


@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__qualname__)
def test_a_call_whose_time_has_passed_is_undecided(function):
    with pytest.raises(Undecided):
        function(*CALLS[function](), time_limit=0)
    assert not list(Path().iterdir())
    with pytest.raises(fast_solver.InputError, match="at least 0"):
        function(*CALLS[function](), time_limit=-1)
    function(*CALLS[function](), time_limit=600)


def test_a_graph_is_verified_without_a_limit():
    crosscheck.verify(GRAPH, BEST.quality, time_limit=0)
    with pytest.raises(crosscheck.Mismatch):
        crosscheck.verify(GRAPH, BEST.quality + 1, time_limit=0)


def test_seconds_lets_the_running_batch_finish():
    report = crosscheck.stress(fast_solver.solve, seed=1, seconds=1e-9)
    assert (report.status, report.cases) == ("passed", 30)


@pytest.mark.parametrize("in_a_thread", [False, True])
def test_a_function_is_stopped_only_in_a_main_thread(in_a_thread):
    returned = []

    def slow(instance):
        if threading.current_thread() is threading.main_thread():
            time.sleep(600)
        returned.append(time.sleep(0.05))
        return fast_solver.solve(instance)

    options = {"seed": 1, "cases": 1, "time_limit": 0.02, "shrink_seconds": 0}
    with ThreadPoolExecutor(1) as pool:
        report = crosscheck.stress(slow, executor=pool if in_a_thread else None, **options)
    assert report.failure.verdict == "time limit"
    assert bool(returned) == in_a_thread

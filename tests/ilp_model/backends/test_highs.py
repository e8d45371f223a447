"""HiGHS in our process leaves Ctrl-C and the choice of threads to the user."""

import signal
import subprocess
import sys
import threading
from contextlib import suppress

import highspy
import networkx as nx
import pytest

from ilp_model import clock, solve
from tests.ilp_model.backends.test_limits import hard


def test_highs_stops_soon_after_ctrl_c(monkeypatch):
    model, before = hard(), set(threading.enumerate())

    def tick(self):
        if set(threading.enumerate()) - before:
            raise KeyboardInterrupt

    monkeypatch.setattr(clock.Clock, "tick", tick)
    with pytest.raises(KeyboardInterrupt):
        model.solve(branch=True, time_limit=60)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_ctrl_c_is_not_lost_when_highspy_swallows_it(monkeypatch):
    def swallow(*_, **__):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        raise TypeError("incompatible function arguments")

    monkeypatch.setattr(highspy.Highs, "passModel", swallow)
    with pytest.raises(KeyboardInterrupt):
        solve(nx.cycle_graph(3))


def test_a_users_own_handler_for_ctrl_c_stays():
    previous = signal.signal(signal.SIGINT, print)
    try:
        solve(nx.cycle_graph(3))
    finally:
        assert signal.signal(signal.SIGINT, previous) is print


def test_a_long_relaxation_goes_on_under_watch(monkeypatch):
    monkeypatch.setattr("ilp_model.backends.highs.PIVOTS_BETWEEN_TICKS", 5)
    monkeypatch.setattr("ilp_model.search.optimum.cut_root", None)
    assert solve(nx.les_miserables_graph(), time_limit=60).quality == 390


def test_a_users_own_highs_can_still_choose_its_threads():
    code = """
import networkx, pulp, ilp_model
model = ilp_model.Model(networkx.les_miserables_graph())
model.max_load(7)
for threads in 4, 4:
    assert model.solve().quality == model.solve(branch=True).quality == 352
    for x in model.x.values():
        x.varValue = None
    model.problem.solve(pulp.HiGHS(msg=False, threads=threads))
    assert round(pulp.value(model.problem.objective)) == 352
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_users_own_highs_keeps_its_threads_after_an_impossible_model():
    code = """
import highspy, networkx, ilp_model
assert ilp_model.solve(networkx.path_graph(5)).quality is None
assert highspy.Highs().getThreadSchedulerNumThreads() == 0
"""
    subprocess.run([sys.executable, "-c", code], check=True)

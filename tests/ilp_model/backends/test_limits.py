"""Time limits, progress, Ctrl-C, and solvers that break."""

import gc
import io
import random
import subprocess
import sys
import threading
from contextlib import suppress
from itertools import count
from pathlib import Path

import networkx as nx
import pulp
import pytest

from crosscheck.checking.prices import check_function
from fast_solver import InputError, Instance
from ilp_model import Model, Undecided, arguments, clock, solve
from ilp_model.backends.outcome import Status
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof import decide
from ilp_model.search import effort, propose, simplex


def hard():
    """Many budgets that follow the values make a proof hopeless, but a function easy."""
    rng = random.Random(1)
    edges = nx.gnm_random_graph(60, 300, 1).edges
    model = Model(Instance.from_pairs((a, b, rng.randint(1, 10**5)) for a, b in edges))
    for _ in range(25):
        arcs = [(x, v) for a, b, v in model.instance.pairs for x in (model.x[a, b], model.x[b, a])]
        model.problem += pulp.lpSum((v // 100 + rng.randint(0, 400)) * x for x, v in arcs) <= 48000
    return model


def test_a_time_limit_gives_the_best_function_and_a_bound(backend):
    model = hard()
    for seconds in 2, 4, 8, 16, 32:  # a busy machine needs longer to find a function
        with pytest.raises(Undecided, match="ran out of time") as caught:
            model.solve(backend=backend, time_limit=seconds)
        best, bound = caught.value.best, caught.value.bound
        if best is not None:
            break
    assert str(caught.value).startswith(f"{backend} ran out of time")
    assert f"bound {bound}" in str(caught.value)
    assert sum(check_function(model.instance, best.backup, False)) == best.quality
    assert best.quality <= bound < solve(model.instance).quality


@pytest.mark.parametrize(
    ("minimize", "words"), [(False, "30, bound 32, gap 6.25%"), (True, "16, bound 14, gap 12.5%")]
)
def test_the_message_has_best_bound_and_gap(four, tamper, no_proof, minimize, words):
    tamper(lambda o, *_: o._replace(status=Status.OUT_OF_TIME, bound=o.bound - 2))
    with pytest.raises(Undecided, match=f"best {words}"):
        solve(four.instance, minimize=minimize, branch=True)


def test_a_bound_survives_a_solvers_tolerance(four, tamper, no_proof):
    tamper(lambda o, *_: o._replace(status=Status.OUT_OF_TIME, values=(), bound=o.bound + 1e-6))
    with pytest.raises(Undecided, match="no function found, bound 30"):
        four.solve(branch=True)


def test_the_time_limit_covers_building_and_reading(four):
    for call in four.solve, lambda **limit: solve(four.instance, **limit):
        with pytest.raises(Undecided, match="while setting up") as caught:
            call(time_limit=0)
        assert caught.value.bound is None


def test_the_time_limit_covers_the_rounds_of_cuts(four, tamper):
    def then_time_is_up(outcome, call):
        call.clock.limit = 0
        return outcome

    four.min_cycle_length(4)
    tamper(then_time_is_up)
    with pytest.raises(Undecided, match="no function found"):
        four.solve(time_limit=60)


@pytest.mark.parametrize("limit", [-1, float("nan"), "soon"])
def test_a_bad_time_limit_is_refused(four, limit):
    with pytest.raises(InputError, match="time limit must be"):
        four.solve(time_limit=limit)


@pytest.mark.parametrize("terminal", [False, True])
def test_a_long_solve_shows_progress_on_a_terminal(monkeypatch, time_is_up_when, terminal):
    model, screen = hard(), io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(clock, "QUIET_SECONDS", 0)
    ticks = count()
    time_is_up_when(lambda: next(ticks) > 1)
    with pytest.raises(Undecided):
        model.solve(time_limit=600)
    assert (" of 600 s: " in screen.getvalue()) == terminal


def test_a_proof_without_a_limit_on_its_effort_keeps_to_the_time_limit():
    with pytest.raises(Undecided, match="ran out of time"):
        hard().solve(prove=True, time_limit=0.5)


def test_threads_that_overlap_leave_the_collector_on():
    first, second = without_garbage_collection(), without_garbage_collection()
    for step in first.__enter__, second.__enter__:
        step()
    assert not gc.isenabled()
    for pause in first, second:
        pause.__exit__(None, None, None)
    assert gc.isenabled()


@pytest.mark.long
def test_integers_with_room_to_run_come_to_an_end(backend, four, monkeypatch):
    monkeypatch.setattr(effort, "LAST_RESORT", 0)
    monkeypatch.setattr(propose, "PATIENCE", 0)
    u, v, w = (four.problem.add_variable(name, cat="Integer") for name in "uvw")
    four.problem += 6 * u == w
    four.problem += 9 * v + w == 31
    with suppress(Undecided):
        assert four.solve(backend=backend).quality is None


@pytest.mark.parametrize("path", ["m.lp", "m.vipr"])
def test_writing_takes_a_time_limit(four, path):
    Path(path).write_text("earlier")
    with pytest.raises(Undecided, match="ran out of time"):
        four.write(path, time_limit=0)
    assert Path(path).read_text() == "earlier"


def test_python_can_exit_though_highs_never_returns():
    code = (
        "import threading, highspy, networkx, ilp_model\n"
        "from ilp_model.backends import threads\n"
        "threads.SECONDS_AT_EXIT = 0\n"
        "highspy.Highs.run = lambda _: threading.Event().wait()\n"
        "ilp_model.solve(networkx.karate_club_graph(), branch=True, time_limit=1)\n"
    )
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert "Undecided" in ran.stderr


def out_of_time(*_):
    raise clock.OutOfTime


def test_a_function_that_lacks_only_its_proof_comes_back_unproven(budgeted, no_cuts, monkeypatch):
    best = budgeted.solve().quality
    monkeypatch.setattr("ilp_model.search.optimum.close", out_of_time)
    solution = budgeted.solve(branch=True)
    assert (solution.quality, solution.proven) == (best, False)
    assert best < solution.bound <= solve(budgeted.instance).quality
    with pytest.raises(Undecided, match="the proof ran out of time"):
        budgeted.solve(branch=True, prove=True)


def test_so_does_one_whose_tree_there_is_no_time_to_check(budgeted, no_cuts, monkeypatch):
    best, check = budgeted.solve().quality, decide.CheckedClaim

    def slowly(stated, claim, clock):
        return (check if len(claim.roomy.proof.tree) == 1 else out_of_time)(stated, claim, clock)

    monkeypatch.setattr(decide, "CheckedClaim", slowly)
    solution = budgeted.solve(time_limit=600)
    assert (solution.quality, solution.proven) == (best, False)
    assert best < solution.bound <= solve(budgeted.instance).quality


def test_a_step_that_ignores_the_clock_is_given_up(four, tamper):
    released = threading.Event()
    tamper(lambda outcome, call: released.wait(600) and outcome)
    try:
        with pytest.raises(Undecided, match="ran out of time"):
            four.solve(time_limit=0.3)
    finally:
        released.set()


def test_exact_elimination_looks_at_the_clock():
    with pytest.raises(clock.OutOfTime):
        simplex.solve_equations([({0: 1, 1: 2}, 3), ({0: 2, 1: 1}, 3)], 2, clock.Clock(0))


@pytest.mark.parametrize("seconds", [0.4, pytest.param(0.8, marks=pytest.mark.long)])
def test_a_script_that_ends_just_after_a_time_limit_exits_cleanly(seconds):
    code = f"""
import atexit, threading
atexit.register(lambda: print(threading.active_count()))  # the first to register runs last
from benchmarks.hard_models import random_cities, tour
from ilp_model import Undecided
try:
    tour(random_cities(150, 1)).solve(time_limit={seconds})
except Undecided:
    pass"""
    root = Path(__file__).parents[3]
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=root)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "1\n", "")


@pytest.mark.parametrize("graph", [nx.complete_graph(5), nx.empty_graph(10)])
def test_a_case_above_the_limit_is_refused_before_anything_is_built(monkeypatch, graph):
    monkeypatch.setattr(arguments, "LARGEST_CASE", 9)
    monkeypatch.setattr("ilp_model.formulation.add_arcs", None)
    for call in Model, solve:
        with pytest.raises(InputError, match=r"has 10 (pairs|items).* 9 at most.*fast_solver"):
            call(graph, partial=True)


def test_adding_a_rule_does_not_walk_the_rows(monkeypatch):
    """PuLP 4 lists all rows to count them."""
    model = Model(nx.karate_club_graph())
    with monkeypatch.context() as patch:
        patch.setattr(pulp.LpProblem, "numConstraints", None)
        model.max_load(2)
        model.forbid(11, 0)
    assert model.conflict() == ["forbid(11, 0)"]

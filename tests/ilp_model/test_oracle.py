"""The ways in which back ends mislead: the oracle is exact, or it says Undecided."""

import random
import signal
import tempfile
from contextlib import suppress

import networkx as nx
import pulp
import pytest

import fast_solver
from crosscheck import verify
from crosscheck.proof import check_function
from fast_solver import InputError, Instance, read
from ilp_model import Model, Undecided, backends, solve
from ilp_model.backends import Status


def valued(seed, draw, n=12, m=30):
    rng = random.Random(seed)
    return Instance.from_pairs((a, b, draw(rng)) for a, b in nx.gnm_random_graph(n, m, seed).edges)


def spread(scale):
    return lambda rng: rng.randint(-1, 1) * scale + rng.randint(0, 9)


@pytest.mark.parametrize("branch", [False, True])
def test_every_back_end(backend, branch, sample, capfd):
    found = [solve(case, backend=backend, branch=branch).quality for case in read(sample)]
    assert (found, capfd.readouterr()) == ([6, None, 19], ("", ""))
    assert solve(nx.star_graph(3), backend=backend, branch=branch, partial=True).quality == 3
    assert solve(valued(1, lambda rng: 0), backend=backend, branch=branch).quality == 0


@pytest.mark.parametrize(
    "draw",
    [spread(10**9), spread(10**18), random.Random.random, lambda r: 10 ** r.uniform(-30, 30)],
)
def test_the_default_decides_values_beyond_floating_point(draw):
    for seed in range(8):
        verify(instance := valued(seed, draw), solve(instance))


@pytest.mark.parametrize("scale", [10**6, 10**13, 10**18])
def test_beyond_a_back_ends_range_there_is_no_wrong_answer(backend, scale):
    for seed, branch in enumerate([False, True]):
        instance = valued(seed, spread(scale), n=6, m=9)
        with suppress(Undecided):
            found = solve(instance, backend=backend, branch=branch)
            assert found.quality == fast_solver.solve(instance).quality


def test_a_row_beyond_the_range_is_undecided():
    model = Model(nx.complete_graph(4))
    model.problem += (10**15 + 1) * model.x[0, 1] + 10**15 * model.x[1, 2] <= 10**15
    with pytest.raises(Undecided, match="coefficient"):
        model.solve()


def test_a_time_limit_gives_the_best_function_found():
    """Many budgets that follow the values make a proof hopeless, but a function easy."""
    instance = valued(1, lambda rng: rng.randint(1, 10**5), n=150, m=900)
    model, rng = Model(instance), random.Random(1)
    for _ in range(25):
        spent = ((v // 100 + rng.randint(0, 400)) * model.x[a, b] for a, b, v in instance.pairs)
        back = ((v // 100 + rng.randint(0, 400)) * model.x[b, a] for a, b, v in instance.pairs)
        model.problem += pulp.lpSum([*spent, *back]) <= 150 * 800
    with pytest.raises(Undecided, match="ran out of time") as caught:
        model.solve(time_limit=2)
    if best := caught.value.best:  # a slow machine may have found none
        assert sum(check_function(instance, best.backup, False)) == best.quality


def test_a_stopped_solver_is_never_believed(monkeypatch):
    real = backends.run
    monkeypatch.setattr(backends, "run", lambda *args: real(*args) and Status.STOPPED)
    with pytest.raises(Undecided) as caught:
        solve(nx.karate_club_graph(), time_limit=60)
    assert caught.value.best.quality == 124


def test_an_optimum_that_is_no_function_is_never_believed(monkeypatch):
    monkeypatch.setattr(backends, "run", lambda *args: Status.OPTIMAL)
    with pytest.raises(Undecided) as caught:
        solve(nx.cycle_graph(3))
    assert caught.value.best is None


@pytest.mark.parametrize("backend", ["cbc"], indirect=True)
def test_cbc_cannot_prove_impossible_under_a_time_limit(backend):
    with pytest.raises(Undecided):
        solve(nx.path_graph(5), backend=backend, time_limit=60)


def test_a_temporary_folder_with_a_space(backend, tmp_path, monkeypatch):
    (folder := tmp_path / "a b").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert solve(nx.cycle_graph(3), backend=backend).quality == 3
    assert not list(folder.iterdir())


def test_ctrl_c_is_not_lost_when_highspy_swallows_it(monkeypatch):
    def swallow(*_, **__):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        raise TypeError("incompatible function arguments")

    monkeypatch.setattr(backends.InterruptibleHiGHS, "callSolver", swallow)
    with pytest.raises(KeyboardInterrupt):
        solve(nx.cycle_graph(3))


def test_a_missing_back_end_says_how_to_install_it(monkeypatch, run, sample):
    monkeypatch.setattr(pulp.GLPK_CMD, "available", lambda self: False)
    code, _, err = run("ilp-model", sample, "--backend", "glpk")
    assert (code, "apt install glpk-utils" in err) == (2, True)
    with pytest.raises(InputError, match="choose from highs, cbc, glpk"):
        solve(nx.Graph(), backend="gurobi")


def test_the_command_exits_3_when_undecided(run, sample):
    code, out, err = run("ilp-model", sample, "--time-limit", "1e-9")
    assert (code, out, "case 1: undecided" in err) == (3, "", True)

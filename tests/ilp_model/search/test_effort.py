"""Models with helper variables are proven with little work, and a hopeless proof is left early."""

import math
from random import Random

import pulp
import pytest

from benchmarks import hard_models, helper_models
from fast_solver import Instance
from ilp_model import Model, Undecided
from ilp_model.clock import OutOfTime
from ilp_model.search import effort, optimum, propose, root, tree
from ilp_model.search.relaxation import Relaxation


@pytest.fixture
def calls(monkeypatch):
    """``calls(owner, name)`` is a list that gets the arguments of each call."""

    def calls(owner, name):
        seen, function = [], getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *args: seen.append(args) or function(*args))
        return seen

    return calls


def test_soft_capacities_need_few_nodes(calls):
    nodes = calls(tree, "solve_node")
    assert helper_models.soft_capacities(60, 2).solve().proven
    assert len(nodes) < 100


@pytest.mark.long
@pytest.mark.parametrize(("title", "build", "n", "_"), helper_models.KINDS)
def test_each_kind_is_proven(title, build, n, _):
    model = build(n, 1)
    solution = model.solve()
    model.problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    assert solution.proven, title
    assert solution.objective == pytest.approx(pulp.value(model.problem.objective))


@pytest.mark.parametrize("build", [helper_models.balance, helper_models.modules])
def test_floats_bound_a_region_beside_an_unbounded_variable(calls, no_cuts, build):
    nodes, exact = calls(tree, "solve_node"), calls(Relaxation, "solve_exactly")
    assert build(14, 1).solve().proven
    assert len(exact) < len(nodes) / 3


def test_one_failure_of_highs_does_not_end_the_lean(calls, no_cuts, monkeypatch):
    def run_simplex(relaxation, most=0):
        runs.append(most)
        return relaxation.highs.clearSolver() if len(runs) == 1 else honest(relaxation, most)

    honest, runs = Relaxation.run_simplex, []
    monkeypatch.setattr(Relaxation, "run_simplex", run_simplex)
    solves = calls(Relaxation, "solve")
    assert helper_models.balance(14, 1).solve().proven
    assert solves[0][0].lean.any()


def test_an_unbounded_variable_that_costs_nothing_needs_no_exact_step(calls):
    model, exact = hard_models.shops(30, 1), calls(Relaxation, "solve_exactly")
    model.problem += model.problem.add_variable("spare", 0, cat="Integer") >= sum(model.x.values())
    assert model.solve().proven
    assert not exact


def test_a_proof_that_closes_needs_no_word_of_a_back_end(calls, monkeypatch):
    monkeypatch.setattr(effort, "at_first", lambda *_: 0)
    guessed, asked = calls(optimum, "guess"), calls(optimum, "propose")
    assert helper_models.balance(20, 1).solve().proven
    assert (len(guessed), len(asked)) == (1, 0)
    assert helper_models.balance(20, 1).solve(time_limit=20).proven
    assert (len(guessed), len(asked)) == (1, 1)


@pytest.mark.long
def test_the_pace_of_the_bound_decides_whether_a_proof_goes_on(no_cuts, monkeypatch):
    def run(this):
        allowed.append((its := this.root.relaxation.effort).left)
        known = honest(this)
        spent.append(allowed[-1] - its.left)
        return known

    def solve(steps):
        spent.clear()
        monkeypatch.setattr(effort, "at_last", lambda *_: steps)
        return helper_models.soft_capacities(30, 1).solve()

    honest, allowed, spent = tree.Pass.run, [], []
    monkeypatch.setattr(tree.Pass, "run", run)
    monkeypatch.setattr(effort, "at_first", lambda *_: 0)
    best, needed = solve(10**9), spent[-1]
    assert solve(steps := int(0.7 * needed)).proven
    assert allowed[-1] == 2 * steps  # so that it does not stop just short of the end
    early = solve(needed // 10)
    assert early.bound < early.objective == best.objective
    assert sum(spent) < needed / 10


def test_a_back_end_is_given_no_cut_with_large_numbers(calls, monkeypatch):
    monkeypatch.setattr(effort, "at_first", lambda *_: 0)
    roots, asked = calls(propose, "within"), calls(propose, "branch")
    helper_models.balance(20, 1).solve()
    made, given = roots[0][1].region.rows, asked[0][3].rows
    largest = [max(abs(c) for row in rows for c in row.coefficients) for rows in (made, given)]
    assert largest[0] > propose.TAME > largest[1]


@pytest.mark.parametrize("one_way", [0, 0.2])
def test_a_tour_that_runs_out_of_time_has_a_decent_best(monkeypatch, one_way):
    def out_of_time(*_):
        raise OutOfTime

    cities, rng = hard_models.random_cities(30, 1), Random(0)
    arcs = [
        (a, b, int(math.dist(cities[a], cities[b]) * (1 + one_way * rng.random())))
        for a in range(30)
        for b in range(30 if one_way else a)
        if a != b and rng.random() > one_way / 2
    ]
    model = Model(Instance.from_pairs(arcs, directed=bool(one_way)), minimize=True)
    model.max_load(1)
    model.min_cycle_length(30)
    least = model.solve().quality
    monkeypatch.setattr(root, "separate", out_of_time)
    with pytest.raises(Undecided) as stopped:
        model.solve()
    assert least <= stopped.value.best.quality < 1.08 * least

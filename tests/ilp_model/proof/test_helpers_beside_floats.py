"""Continuous helpers drift into a row's room, and must not change the answer."""

import copy
import math
from pathlib import Path

import pulp
import pytest

from crosscheck import Mismatch, verify
from ilp_model import Undecided
from tests.constrained.judge import judge
from tests.constrained.kinds import of_kind
from tests.ilp_model.export.vipr_rules import Certificate
from tests.ilp_model.proof.test_floats import BEST, STAMP


def helpers(model, names, *bounds):
    return (model.problem.add_variable(name, *bounds) for name in names)


@pytest.mark.parametrize("bounds", [(), (0,), (0, 1e12), (-1e12, 1e12)])
@pytest.mark.parametrize(
    "rows",
    [
        lambda x, n, w, k, p: [p == 10**8 * x, w == 401 * 10**6, p >= 100 / 401 * w],
        lambda x, n, w, k, p: [p == 1e-7 * x, w == 4.01e-7, p >= 100 / 401 * w],
        lambda x, n, w, k, p: [
            *[n == 40100, w == 10000 * n, k == 10000 * x, p == 10000 * k, p >= 100 / 401 * w]
        ],
        lambda x, w, a, b, _: [w == 90 * x, a == w / 3, b == 2 * w / 3, a + b == w, x >= 1],
        lambda x, k, a, b, c: [
            *[k >= 10000 * x, a >= 10000 * k, x >= 1],
            *(y >= a / 7 + 2 / 7 * b + 4 / 7 * c for y in (a, b, c)),
        ],
    ],
)
def test_a_computed_share_of_a_helper_holds(four, rows, bounds):
    for row in rows(four.x[3, 2], *helpers(four, "abcd", *bounds)):
        four.problem += row
    solution = four.solve()
    assert (solution.quality, solution.proven) == (30, True)
    assert min(row.slack for row in four.problem.constraints()) == 0


def test_a_margin_beside_a_big_m_is_not_lost(four):
    (length,) = helpers(four, ["length"], 7, 7)
    four.problem += length <= 7 - 1e-6 + 1e9 * (1 - four.x[3, 2]), "shorter"
    with pytest.raises(Undecided, match="the row shorter by 1e-06") as caught:
        four.solve()
    assert caught.value.best.quality == 26


@pytest.mark.parametrize("bounds", [(), (0,), (0, 1e9)])
def test_helpers_do_not_drift_with_loose_bounds_or_an_unrelated_big_m(four, bounds):
    u, v, z = helpers(four, "uvz", *bounds)
    four.problem += (u - v) / 3 <= four.x[3, 2]
    four.problem += z <= 1e9 * four.problem.add_variable("on", cat="Binary")
    four.maximize(four.problem.objective + u - v)
    solution = four.solve()
    assert (solution.objective, solution.proven) == (33, True)
    four.write("proof.vipr")
    certificate = Certificate(Path("proof.vipr").read_text())
    assert certificate.claim == 33 <= certificate.bound < 33.001
    four.tolerance = 1e-9
    assert four.solve().objective == pytest.approx(33, abs=1e-6)


def test_a_price_on_being_late_picks_the_right_function(four):
    (over,) = helpers(four, ["over"], 0)
    four.problem += (STAMP + 1e-4) * four.x[3, 2] <= STAMP + over
    four.maximize(10**7 + four.problem.objective - 10**5 * over)
    assert four.solve().objective == 10000026
    with pytest.raises(Undecided, match="in doubt"):  # with room, it would be better
        verify(four, 10000030)


def test_an_objective_of_zero_is_not_in_doubt(four):
    (t,) = helpers(four, "t")
    four.problem += t <= four.x[3, 2] / 3 - 1 / 3
    four.maximize(t)
    assert four.solve().objective == 0


def test_a_helper_that_only_room_sets_free_is_in_doubt(four):
    (y,) = helpers(four, "y", 0, 1e6)
    four.problem += (0.9 - 0.3 * 3) * y + four.x[3, 1] <= 0, "noise"
    four.maximize(y)
    with pytest.raises(Undecided, match="objective 1000000 misses the row noise"):
        four.solve()


def with_helpers(model, category="Continuous", low=0):
    return (model.problem.add_variable(name, low, cat=category) for name in "uv")


@pytest.mark.parametrize("category", ["Continuous", "Integer"])
@pytest.mark.parametrize(
    ("rows", "aim", "objective"),
    [
        (lambda x, u, v: [(u - v) / 3 == x], None, 30),
        (lambda x, u, v: [u / 3 - v / 3 >= x, u <= v], None, 26),
        (lambda x, u, v: [u / 2**50 >= x, x >= 1], None, 30),
        (lambda x, u, v: [(u - v) / 3 <= x], lambda x, u, v: u - v, 3),
        (lambda x, u, v: [u / 3 >= 1], lambda x, u, v: -u, -3),
        (lambda x, u, v: [u / 3 + v / 7 <= x], lambda x, u, v: u + v, 7),
        (lambda x, u, v: [], lambda x, u, v: 2**-30 * x, 2**-30),
    ],
)
def test_helpers_beside_long_floats(four, category, rows, aim, objective):
    variables = four.x[3, 2], *with_helpers(four, category)
    for row in rows(*variables):
        four.problem += row
    if aim:
        four.maximize(aim(*variables))
    solution = four.solve()
    assert (solution.objective, solution.proven) == (pytest.approx(objective, rel=1e-15), True)
    assert not aim or pulp.value(aim(*variables)) == objective


def test_a_term_that_only_breaks_ties_stays(four):
    for arc in (0, 1), (1, 0):
        model = copy.copy(four)
        model.maximize(model.problem.objective + 2**-36 * model.x[arc])
        assert arc in model.solve().backup.items()


@pytest.mark.parametrize("per", [9, 997, 12347])
def test_one_objective_and_then_another(four, per):
    for top in range(60, 100):
        model = copy.copy(four)
        quality, t = model.problem.objective, model.problem.add_variable("t")
        model.problem += per * t >= top + model.x[3, 2]
        model.minimize(t)
        model.solve()
        model.problem += t <= pulp.value(t)
        model.maximize(quality)
        assert model.solve().quality == 26, top


def test_verify_lets_functions_tie_that_differ_only_by_looseness(four):
    u, _ = with_helpers(four)
    four.problem += (
        u
        >= math.pi * four.x[3, 2]
        + math.e * four.x[3, 2]
        + (math.pi + math.e - 1) * four.x[3, 1]
        + four.x[3, 1]
        + 9 * four.x[3, 0]
    )
    four.minimize(u)
    for backup in 1, 2:
        verify(four, BEST | {3: backup})
    with pytest.raises(Mismatch, match="its objective is 9"):
        verify(four, BEST | {3: 0})


@pytest.mark.parametrize(
    ("kind", "seed"),
    [("split_flow", 120941), *(("weighted_mean", seed) for seed in (7, 105129, 116009, 125417))],
)
def test_tiny_helpers_under_loose_bounds_and_integers_near_1e12(kind, seed):
    case = of_kind(kind, seed)
    verdict = judge(case, case.optimum(), "highs")
    assert verdict.proven or verdict.kind == "in doubt", verdict

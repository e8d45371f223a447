"""Whatever a user adds to ``Model.problem`` is honoured exactly, or refused by name."""

import copy
import math
import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pulp
import pytest

from fast_solver import InputError, Instance
from ilp_model import Model
from ilp_model.formulation import linear
from ilp_model.pulp_bridge.version import PULP_4

PULP_3_ONLY = pytest.mark.skipif(PULP_4, reason="PuLP 4 refuses this itself")


def test_an_exact_budget_in_cents(backend):
    pairs = [(0, 2, 3), (0, 3, 9), (1, 3, 4), (2, 3, 3), (1, 2, 1)]
    model = Model(Instance.from_pairs(pairs, items=range(4)))
    x = model.x
    model.problem += 50.43 * x[0, 2] + 70.19 * x[3, 0] + 98.57 * x[2, 3] + 70.84 * x[1, 2] == 219.84
    assert model.solve(backend=backend).quality == 11


def test_a_budget_of_nine_digits(backend):
    ends = [(1, 5), (0, 4), (3, 5), (2, 3), (0, 5), (0, 1), (0, 3), (1, 4)]
    values = [91, 43, 80, 94, 40, 61, 98, 75]
    pairs = [(a, b, v) for (a, b), v in zip(ends, values, strict=True)]
    model = Model(Instance.from_pairs(pairs, items=range(6)))
    costs = {(4, 1): 392191692, (0, 4): 496977557, (2, 3): 987213076, (0, 5): 459637193}
    costs |= {(4, 0): 534386578, (1, 5): 318729751, (3, 0): 693875341, (5, 3): 293321785}
    costs |= {(0, 1): 202062111, (5, 1): 475465462}
    model.problem += pulp.lpSum(c * model.x[arc] for arc, c in costs.items()) >= 2199127227
    assert model.solve(backend=backend).quality == 499  # GLPK 5.0 calls a worse function optimal


def test_one_cent_in_millions_counts(backend, four):
    four.problem += 9000000.01 * four.x[3, 2] + 0.02 * four.x[3, 0] <= 9000000.00
    assert four.solve(backend=backend).quality == 26


@pytest.mark.parametrize(
    ("low", "high", "category", "quality"),
    [
        (0, 0.5, "Integer", 26),
        (0, 0.5, "Continuous", 26),
        (-3.5, 1.5, "Integer", 30),
        (0.2, 0.8, "Integer", None),
        (None, None, "Continuous", 30),
        (None, -1, "Continuous", None),
        (-1e30, 1e30, "Integer", 30),
    ],
)
def test_a_helpers_bounds(backend, four, low, high, category, quality):
    y = four.problem.add_variable("y", low, high, category)
    four.problem += y >= four.x[3, 2]
    assert four.solve(backend=backend).quality == quality


def test_a_bound_with_a_rounding_error_means_the_whole_number(four):
    y = four.problem.add_variable("y", 0, 0.3 / 0.1, "Integer")
    four.problem += y >= 3 * four.x[3, 2]
    assert four.solve().quality == 30


@pytest.mark.parametrize("name", ["y", "x_0_1", "a" * 300, "é\n:"])
def test_names_do_not_matter(backend, four, name):
    for category in "Binary", "Continuous":
        four.problem += 2 * four.problem.add_variable(name, cat=category) == four.x[3, 2]
    assert four.solve(backend=backend).quality == 26


@pytest.mark.parametrize("divisor", [3, 7919, 0.123456789012])
def test_a_continuous_helper_is_made_exact(backend, four, divisor):
    y, z = (four.problem.add_variable(name) for name in "yz")
    four.problem += divisor * y == four.x[3, 2]
    four.problem += 999331 * z + 3 * y == 1
    assert four.solve(backend=backend).quality == 30
    assert y.varValue == pytest.approx(1 / divisor)


def test_helpers_on_inequalities_and_bounds_are_made_exact(backend, four):
    y = four.problem.add_variable("y", 0)
    z = four.problem.add_variable("z", 0, 0.123456789012)
    four.problem += y + z == 0.987654321098 * four.x[3, 2]
    four.problem += y <= 0.864197532086
    assert four.solve(backend=backend).quality == 30


@pytest.mark.parametrize("kind", [np.int64, np.int8, np.float32, np.float64, Decimal, Fraction])
def test_coefficients_of_any_number_type(kind):
    model = Model(nx.karate_club_graph())
    xs = list(model.x.values())
    model.problem += linear((x, kind(70)) for x in xs) <= 2500.1
    assert model.solve().quality == 124
    model.problem += linear((x, kind(70)) for x in xs) <= 34 * 70 - 1
    assert model.solve().quality is None


def test_rounding_errors_in_a_users_floats_are_forgiven(backend, four):
    x = four.x
    four.problem += (0.1 + 0.2) * x[3, 2] <= 0.3
    four.problem += pulp.lpSum(x.values()) / 12 == 1 / 3
    assert four.solve(backend=backend).quality == 30


def test_a_row_that_asks_for_the_quality_just_found_is_met():
    for seed in range(5):
        rng = random.Random(seed)
        model = Model(Instance.from_pairs((a, b, rng.random()) for a, b in nx.wheel_graph(9).edges))
        quality = model.solve().quality
        model.problem += model.problem.objective >= quality
        assert model.solve().quality == quality


@pytest.mark.parametrize(("limit", "quality"), [(1e30, None), (-1e30, 30), (1e300, None)])
def test_a_huge_constant(backend, four, limit, quality):
    four.problem += four.x[3, 2] >= limit
    assert four.solve(backend=backend).quality == quality


@pytest.mark.parametrize("big", [1e7, 1e12, 1e30])
def test_a_big_m_does_not_leak(backend, four, big):
    used, switch = four.problem.add_variable("used"), four.problem.add_variable("on", cat="Binary")
    four.problem += used <= big * switch
    four.problem += used == 2 * four.x[3, 2]
    four.problem += switch + four.x[3, 2] <= 1
    assert four.solve(backend=backend).quality == 26


@pytest.mark.parametrize(("factor", "limit"), [(1e15, 1), (1e-12, 1), (1, 1e15), (1e200, 1e-200)])
def test_a_row_beyond_any_solvers_range_is_proven(four, factor, limit):
    y, z = (four.problem.add_variable(name) for name in "yz")
    four.problem += factor * y + z == limit
    assert (four.solve().quality, four.solve().proven) == (30, True)


def test_a_variable_beyond_any_solvers_range_is_proven(four):
    four.problem += four.problem.add_variable("y", 1e17, cat="Integer") >= four.x[3, 2]
    assert (four.solve().quality, four.solve().proven) == (30, True)


@pytest.mark.parametrize("branch", [False, True])
@pytest.mark.parametrize("bounds", [(0, 1e10), (-1e10, 1e10), (0, None)])
@pytest.mark.parametrize(
    ("values", "sizes", "pack", "rest", "quality"),
    [([8, 7, 8, 8, 2, 4], [3, 8, 2, 4], 8, 2, 25), ([4, 5, 6, 9, 1, 2], [4, 2, 5, 2], 9, 3, 16)],
)
def test_wide_helpers_that_mislead_highs(values, sizes, pack, rest, quality, bounds, branch):
    pairs = [(a, b, v) for (a, b), v in zip(combinations(range(4), 2), values, strict=True)]
    model = Model(Instance.from_pairs(pairs))
    bought, sold = (model.problem.add_variable(name, *bounds, "Integer") for name in "bs")
    total = pulp.lpSum(sizes[b] * x for (_, b), x in model.x.items())
    model.problem += total == pack * (bought - sold) + rest
    solution = model.solve(branch=branch)
    assert (solution.quality, solution.proven) == (quality, True)


def test_coefficients_near_a_trillion(backend, four):
    x, big = four.x, 10**12
    four.problem += (big + 1) * x[3, 2] + (big + 2) * x[0, 1] + (big + 3) * x[1, 0] <= 2 * big + 2
    four.forbid(0, 2)
    solution = four.solve(backend=backend)
    assert (solution.quality, solution.proven) == (26, True)


def test_bounds_on_x_are_honoured(backend, four):
    four.x[3, 2].upBound = 0
    four.x[0, 1].upBound = 5
    four.x[1, 0].lowBound = None
    assert four.solve(backend=backend).quality == 26


def test_a_special_ordered_set_is_refused(four):
    members = {four.x[3, 2]: 1, four.x[0, 1]: 2, four.x[1, 0]: 3}
    if PULP_4:
        four.problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "set", members)
    else:
        four.problem.sos1["set"] = members
    for use in four.solve, lambda: four.write("m.lp"):
        with pytest.raises(InputError, match="special ordered set"):
            use()


@PULP_3_ONLY
def test_a_special_ordered_set_of_type_2_is_refused(four):
    four.problem.sos2["set"] = {four.x[3, 2]: 1, four.x[0, 1]: 2}
    with pytest.raises(InputError, match="special ordered set"):
        four.solve()


def test_an_x_that_is_made_continuous_is_refused(four):
    four.x[0, 1].cat = "Continuous"
    with pytest.raises(InputError, match=r"'x_0_1' is one of model\.x"):
        four.solve()


@pytest.mark.parametrize("change", ["sense", "objective", "problem"])
def test_another_question_is_refused(four, change):
    if change == "sense":
        four.problem.sense = pulp.LpMinimize
    elif change == "objective":
        four.problem.setObjective(1 * four.x[0, 1])
    else:
        four.problem = None
    with pytest.raises(InputError, match=r"objective .* was changed|must stay .* PuLP problem"):
        four.solve()


@PULP_3_ONLY
@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda m: Model(m.instance).x[3, 2] <= 0, "from the x of another Model"),
        (lambda m: m.problem.add_variable("y", cat="integer") <= 0, "'y': 'integer' is not"),
        (lambda m: pulp.LpAffineExpression({m.x[0, 1]: np.nan}) <= 0, "'rule': nan is not"),
        (lambda m: pulp.LpAffineExpression({m.x[0, 1]: "3"}) <= 0, "'rule': '3' is not"),
        (lambda m: pulp.LpAffineExpression({m.x[0, 1]: Decimal("inf")}) <= 0, "not a finite"),
        (lambda m: pulp.LpConstraint(m.x[0, 1], sense="<="), "'rule': its sense"),
        (lambda m: pulp.LpConstraint(pulp.LpElement("e") + 0), "no PuLP variable"),
    ],
)
def test_what_is_not_understood_is_refused(four, rule, words):
    four.problem += rule(four), "rule"
    with pytest.raises(InputError, match=words):
        four.solve()


@PULP_3_ONLY
def test_a_helper_that_is_made_binary_later(four):
    y = four.problem.add_variable("y")
    y.cat = "Binary"
    four.problem += y >= 2 * four.x[3, 2]
    assert four.solve().quality == 26


@pytest.mark.skipif(not PULP_4, reason="PuLP 3's variables belong to no problem")
def test_a_problem_that_lost_its_variables_is_refused(four):
    four.problem = four.problem.copy()
    with pytest.raises(InputError, match="copy the Model instead"):
        four.solve()


def test_an_x_can_be_fixed_at_1(four):
    four.x[3, 0].lowBound = 1
    assert four.solve().quality == 25


def test_an_infinite_bound_is_no_bound(four):
    y = four.problem.add_variable("y", 0, 0)
    y.upBound = math.inf
    four.problem += y >= four.x[3, 2]
    assert four.solve().quality == 30


@PULP_3_ONLY
def test_a_fraction_stays_exact_in_a_copy(four):
    four.problem += linear([(four.x[3, 2], 1 + Fraction(1, 10**20))]) <= 1
    assert four.solve().quality == copy.copy(four).solve().quality == 26


def test_a_comparison_that_python_would_cut_short_is_refused(four):
    x, z, rows = four.x[3, 2], four.x[3, 1], repr(four)
    with pytest.raises(InputError, match=r"`1 <= x \+ z <= 2` would keep only its last"):
        four.problem += 1 <= x + z <= 2
    with pytest.raises(InputError, match="`x != 1` is no linear row"):
        four.problem += x != 1, "named"
    assert repr(four) == rows
    four.problem += sum([]) <= 3
    four.problem += sum(y for (a, b), y in four.x.items() if 2 <= b < a != 9) <= 0
    assert four.solve().quality == 26

"""An answer is right for the rows as they were given, or it comes with a warning."""

import copy
import math
import warnings
from decimal import Decimal
from fractions import Fraction
from random import Random

import networkx as nx
import numpy as np
import pulp
import pytest
from ilp_model.program import widening
from ilp_model.program.numbers import evenly_spaced, on_a_grid

from crosscheck import Mismatch, verify
from fast_solver import InputError, Instance
from ilp_model import Model, Undecided
from ilp_model.clock import Clock
from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, Row, Variable
from ilp_model.proof.stated import printed, state
from ilp_model.search import costs as objective
from ilp_model.translate import plain
from tests.constrained.build import build
from tests.constrained.judge import judge
from tests.constrained.kinds import KINDS, MAY_LOOK_ROUNDED, of_kind

BEST = {0: 1, 1: 2, 2: 0, 3: 2}
MARGIN = 1001.30 - 1000.10


def add(model, row):
    model.problem += row(model.x[3, 2], model.x[3, 1]), "mine"


@pytest.mark.parametrize(
    ("row", "quality"),
    [
        (lambda x, z: 0.5**24 * x + 0.5**25 * z <= 0.5**27, 25),
        (lambda x, z: 1.05 ** (1 / 525600) * x <= 1, 26),
        (lambda x, z: 11 / 2**20 * x <= 10 / 2**20, 26),
        (lambda x, z: 22 / 3 * z + 22 / 3 * (1 - x - z) <= 7.3 + 1e15 * x, 30),
        (lambda x, z: 22 / 3 * x <= 7.3 + 1e15 * z, 26),
        (lambda x, z: 1001.30 * x - 1000.10 * x >= 1.21, None),
        (lambda x, z: 19.99 * x + 250000.10 <= 250020.08, 26),
        (lambda x, z: 50.43 * x <= 50.42, 26),
        (lambda x, z: x <= 0.9999999999, 26),
        (lambda x, z: 219.84 * x <= 219.84 - 1e-9, 26),
        (lambda x, z: 1e-12 * x <= 0, 26),
        (lambda x, z: 0.3333333333334 * x <= 0.3333333333333, 26),
        (lambda x, z: (0.1 + 0.2) * x == 0.3, 30),
        (lambda x, z: math.pi * x + math.e * x == math.e + math.pi, 30),
    ],
)
def test_a_row_holds_as_given_and_without_a_warning(four, row, quality):
    add(four, row)
    for model in four, copy.copy(four):
        solution = model.solve()
        assert (solution.quality, solution.proven) == (quality, True)


@pytest.mark.parametrize(
    "row",
    [
        lambda x, z: 1001.30 * x - 1000.10 * x >= 1.20,
        lambda x, z: 19.99 * x + 250000.10 <= 250020.09,
        lambda x, z: 0.9 * x + 0.5 * z <= 0.3 * (3 * x + z),
        lambda x, z: (2 + 3 / 2**30) * x <= 2,
        lambda x, z: 12.5 * x <= 12.34 + 1e15 * (1 - x),
    ],
)
def test_a_function_that_misses_a_row_warns_wherever_it_is_judged(four, row):
    add(four, row)
    words = r"misses the row mine by \d.*whole numbers up to 2\*\*53"
    with pytest.warns(UserWarning, match=words) as caught:
        solution = four.solve()
    assert [warning.filename for warning in caught] == [__file__]
    assert repr(solution) == "<Solution: quality 30, 4 items; widened: 'mine'>"
    assert solution.proven
    with pytest.warns(UserWarning, match=words):
        verify(four, BEST)
    four.require(3, 2)
    with pytest.warns(UserWarning, match=words):
        assert four.conflict() == []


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


def test_a_bound_is_widened_like_a_row(four):
    four.problem += four.problem.add_variable("t", 0, MARGIN / 1.2, "Integer") >= four.x[3, 2]
    with pytest.warns(UserWarning, match=r"misses the row t\.upBound = "):
        assert four.solve().quality == 30


def test_a_tiny_coefficient_at_its_variables_bound(four):
    four.problem += four.problem.add_variable("y", 0, 2**50, "Integer") / 2**50 >= four.x[3, 2]
    with pytest.warns(UserWarning, match="misses the row"):  # it prints as less than 2**-50
        assert four.solve().quality == 30


def test_an_objective_that_moves_far_warns(four):
    u, v = with_helpers(four)
    four.problem += u <= v
    four.maximize(four.x[3, 2] + 1.2 * u - MARGIN * v)
    with pytest.warns(UserWarning, match="objective was moved by 6.8e-14"):
        assert four.solve().objective == 1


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
        with warnings.catch_warnings(action="ignore"):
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


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_number(kind):
    for seed in range(12):
        case = of_kind(kind, seed)
        verdict = judge(case, case.optimum(), "highs")
        assert verdict.proven or (kind in MAY_LOOK_ROUNDED and verdict.warned), (seed, verdict)


WRONG_GUESSES = {
    "zeros": lambda numbers, rng: [0] * len(numbers),
    "whole": lambda numbers, rng: [round(c) for c in numbers],
    "wild": lambda numbers, rng: [printed(c) * rng.randint(-3, 9) / 4 for c in numbers],
}


@pytest.mark.parametrize("guess", WRONG_GUESSES)
def test_a_wrong_guess_is_never_silently_wrong(monkeypatch, guess):
    def wrong(coefficients, limit, of_helpers=()):
        return list(
            map(Fraction, WRONG_GUESSES[guess]([*map(printed, coefficients), printed(limit)], rng))
        )

    rng, kinds = Random(0), set()
    monkeypatch.setattr(widening, "on_a_grid", wrong)
    monkeypatch.setattr(objective, "on_a_grid", wrong)
    for kind in "small_powers", "near_whole", "rates", "big_m", "powers_in_an_objective":
        for case in (of_kind(kind, seed) for seed in range(12)):
            kinds.add(judge(case, case.optimum(), "highs").kind)
    assert kinds - {"undecided"} == {"right", "wrong with a warning"}


def test_a_widening_that_narrows_is_undecided(four, monkeypatch):
    add(four, lambda x, z: math.pi * x <= 4)
    monkeypatch.setattr(widening, "loosest", lambda *_: [1, 0])
    with pytest.raises(Undecided, match="it narrows a row"):
        four.solve()


def test_short_decimals_never_warn():
    for seed in range(40):
        case, rng = of_kind("largest_sum", seed), Random(seed)
        model, prices = build(case), [rng.randint(1, 9999) / 100 for _ in case.values]
        spent = pulp.lpSum(p * x for p, x in zip(prices, model.x.values(), strict=True))
        model.problem += spent <= round(sum(prices) / 3, 2)
        assert model.solve().proven


@pytest.mark.parametrize(
    ("low", "high", "sense", "coefficient", "limit"),
    [
        (0, 1, AT_MOST, -1, 1),
        (0, 10**6, AT_LEAST, 1, -1),
        (-5, 0, AT_MOST, 1, 1),
        (-1, 1, AT_MOST, 0, 2),
        (0, 10**6 + 1, AT_LEAST, 0, -2),
        (0, None, AT_MOST, 0, 2),
    ],
)
def test_the_rule_for_stated_rows(low, high, sense, coefficient, limit):
    """Each number moves by so many times 1e-14 of itself."""
    given = Row("", [0], [1 / 3], sense, 1 / 3)
    _, (row,) = state([Variable("y", low, high, False)], [given], 0, Clock())
    third = Fraction("0.3333333333333333")
    assert row.coefficients[0] * row.unit == third + coefficient * third / 10**14
    assert row.limit * row.unit == third + limit * third / 10**14


def test_only_an_equality_with_a_long_float_becomes_two_rows():
    rows = [Row("", [0], [c], EQUAL, 1) for c in (0.123456789012, Fraction(1, 3), 1 / 3)]
    _, stated = state([Variable("y", 0, 1, True)], rows, 0, Clock())
    assert [row.sense for row in stated] == [EQUAL, EQUAL, AT_MOST, AT_LEAST]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ([0.1 + 0.2, 7], ["0.3", "7"]),
        ([19.99 / 7, 12.5], ["1999/700", "12.5"]),
        ([0.333333333333333, 1], None),
        ([math.pi, math.e], None),
    ],
)
def test_the_guess(given, meant):
    assert on_a_grid(given[:-1], given[-1]) == (meant and list(map(Fraction, meant)))


def test_numbers_of_other_libraries_are_exact():
    found = list(map(plain, [Decimal("0.1"), np.int8(3), np.float32(0.5), 2.0**60]))
    assert repr(found) == repr([Fraction(1, 10), 3, 0.5, 2**60])


@pytest.mark.parametrize("number", [np.complex64(1), np.ones(2), math.inf])
def test_what_is_no_real_number_is_refused(number):
    with pytest.raises(InputError, match="not a finite number"):
        plain(number)


def test_evenly_spaced_values():
    one, two, four = evenly_spaced([k * math.pi for k in (1, 2, 4)], math.pi, 1e-15)
    assert four - one == 3 * (two - one)
    assert evenly_spaced([1.0, math.e, math.pi], 1.0, 1e-15) is None
    assert evenly_spaced([1e-20, 2e-20, 1 / 3], 1 / 3, 1e-15) is None


def test_values_that_tie_but_for_rounding_are_proven():
    graph, found = nx.les_miserables_graph(), []
    for divisor in 1, 31:
        model = Model(graph, weight=lambda a, b, edge, divisor=divisor: edge["weight"] / divisor)
        model.max_load(7)
        model.problem += pulp.lpSum(graph.degree[b] * x for (_, b), x in model.x.items()) <= 900
        solution = model.solve()
        found.append((solution.quality * divisor, solution.proven))
    assert found == [(330, True), (pytest.approx(330), True)]


def test_without_rules_every_last_digit_counts():
    pairs = [(0, 1, 1 / 3), (1, 2, 1 / 3), (0, 2, 1 / 3), (3, 0, 0.3), (3, 1, 0.1 + 0.2)]
    for order in pairs, pairs[::-1]:
        assert Model(Instance.from_pairs(order)).solve().backup[3] == 1

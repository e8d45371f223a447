"""An answer is right for the rows as they were given, or it is in doubt."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from random import Random

import networkx as nx
import numpy as np
import pulp
import pytest

from crosscheck import Mismatch, brute_force, stress, verify
from fast_solver import InputError, Instance
from ilp_model import Model, Undecided
from ilp_model.clock import Clock
from ilp_model.proof.floats import Room, exact_row, meets
from ilp_model.proof.linear import AT_MOST, Row
from ilp_model.pulp_bridge.reading import plain
from ilp_model.search import room
from ilp_model.search.costs import evenly_spaced
from tests.constrained.build import build
from tests.constrained.judge import judge
from tests.constrained.kinds import KINDS, of_kind
from tests.ilp_model.export.vipr_rules import Certificate

STAMP = 1767225600.123456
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
        (lambda x, z: 0.1 * 3 * x <= 0.3, 30),
        (lambda x, z: math.pi * x + math.e * x == math.e + math.pi, 30),
    ],
)
def test_a_row_holds_as_given(four, row, quality):
    add(four, row)
    for model in four, copy.copy(four):
        solution = model.solve()
        assert (solution.quality, solution.proven) == (quality, True)


# Each row with the best quality as given, and with a tolerance of 1e-9.
IN_DOUBT = [
    (lambda x, z: (2 + 3 / 2**30) * x <= 2, 26, 26),
    (lambda x, z: 1001.30 * x - 1000.10 * x >= 1.20, None, 30),
    (lambda x, z: 19.99 * x + 250000.10 <= 250020.09, 26, 30),
    (lambda x, z: 0.9 * x + 0.5 * z <= 0.3 * (3 * x + z), 25, 30),
    (lambda x, z: 12.5 * x <= 12.34 + 1e15 * (1 - x), 26, 26),
    (lambda x, z: (STAMP + 3e-5) * x <= STAMP, 26, 26),
]


@pytest.mark.parametrize(("row", "as_given", "_"), IN_DOUBT)
def test_a_function_that_needs_room_puts_every_question_in_doubt(four, row, as_given, _):
    add(four, row)
    words = r"in doubt.*misses the row mine by \d.*Round the numbers, or set.*tolerance"
    for find in Model.solve, brute_force:
        with pytest.raises(Undecided, match=words) as caught:
            find(four)
        assert "quality 30" in str(caught.value)
        assert as_given is None or f"quality {as_given}" in str(caught.value)
        best = caught.value.best
        assert (best and best.quality, caught.value.bound) == (as_given, 30)
        assert best is None or (best.proven, best.bound) == (False, 30)
    for answer in BEST, 30, as_given, best and best.backup:
        with pytest.raises(Undecided, match=words):
            verify(four, answer)
    for ask in four.explain, lambda: four.write("proof.vipr"), lambda: four.solve(gap=0.01):
        with pytest.raises(Undecided, match=words):
            ask()
    assert four.solve(without="mine").proven
    four.require(3, 2)
    with pytest.raises(Undecided, match=words):
        four.conflict()


@pytest.mark.parametrize(("row", "as_given", "tolerated"), IN_DOUBT)
def test_a_tolerance_settles_it_everywhere(four, row, as_given, tolerated):
    add(four, row)
    for tolerance, quality in (0, as_given), (1e-9, tolerated):
        four.tolerance = tolerance
        model = pickle.loads(pickle.dumps(copy.copy(four)))
        solution = model.solve()
        assert (solution.quality, solution.proven, model.tolerance) == (quality, True, tolerance)
        assert brute_force(model).quality == quality
        assert model.conflict() == (["mine"] if quality is None else [])
        assert quality is None or model.explain()["cost"]["mine"] == 30 - quality
        model.write("proof.vipr")
        assert Certificate(Path("proof.vipr").read_text()).claim == quality
        verify(model, solution)
        if quality != 30:
            with pytest.raises(Mismatch, match="breaks the rule mine"):
                verify(model, BEST)


def test_a_tolerance_is_only_for_rows_with_a_long_float(four):
    model = Model(four.instance, tolerance=0.5)
    add(model, lambda x, z: 50.43 * x <= 50.42)
    assert model.solve().quality == 26


@pytest.mark.parametrize("tolerance", [-1e-9, math.nan, math.inf, "1e-9", True])
def test_a_bad_tolerance_is_refused(four, tolerance):
    with pytest.raises(InputError, match="the tolerance must be"):
        four.tolerance = tolerance


def test_doubt_about_a_function_that_is_no_better_changes_nothing():
    model = Model(nx.complete_graph(4))
    for x in list(model.x.values())[::2]:
        model.problem += (2 + 3 / 2**30) * x <= 2 + 2 * model.x[3, 0]
    for found in model.solve(), brute_force(model):
        assert (found.quality, found.proven, found.backup[3]) == (4, True, 0)


def test_within_a_gap_the_bound_is_the_roomy_one(four):
    add(four, lambda x, z: (2 + 3 / 2**30) * x <= 2)
    solution = four.solve(gap=0.2)
    assert (solution.quality, solution.proven, solution.bound) == (26, False, 30)


def test_covering_more_items_only_with_room_is_in_doubt():
    model = Model(nx.cycle_graph(3), partial=True)
    model.problem += (1 + 1 / 2**30) * pulp.lpSum(model.x.values()) <= 3
    with pytest.raises(Undecided, match=r"on 3 items misses.*on 2 items"):
        model.solve(gap=0.9)


@pytest.mark.parametrize("tolerance", [0, 1e-6])
def test_a_stress_run_fails_no_solver_that_is_right_on_either_reading(tolerance):
    def rules(model):
        for x in list(model.x.values())[:2]:
            model.problem += (2 + 3 / 2**30) * x <= 2

    def solver(instance):
        rules(model := Model(instance, tolerance=tolerance))
        return model.solve().quality

    report = stress(solver, rules=rules, seed=1, cases=30, max_items=5)
    assert (report.status, report.failure) == ("undecided", None)
    assert "in doubt" in report.trouble
    assert stress(
        lambda instance: -(10**9), rules=rules, seed=1, cases=30, shrink_seconds=0
    ).failure


def test_a_long_bound_counts_as_a_row(four):
    four.problem += four.problem.add_variable("t", 0, MARGIN / 1.2, "Integer") >= four.x[3, 2]
    with pytest.raises(Undecided, match=r"misses the row t\.upBound = "):
        four.solve()
    four.tolerance = 1e-9
    assert four.solve().quality == 30


def test_a_tiny_coefficient_at_its_variables_bound(four):
    four.problem += four.problem.add_variable("y", 0, 2**50, "Integer") / 2**50 >= four.x[3, 2]
    assert four.solve().quality == 30


def test_a_cost_is_not_moved_to_what_it_seems_to_stand_for(four):
    four.maximize(MARGIN * four.x[3, 2] + 1.19999999999999 * four.x[3, 1])
    assert four.solve().backup[3] == 1


@pytest.mark.parametrize(
    ("coefficient", "miss", "tolerance", "is_met"),
    [
        (1 / 3, Fraction(3, 10**16), None, True),
        (1 / 3, Fraction(4, 10**16), None, False),
        (1 / 3, Fraction(4, 10**16), Fraction(1, 10**16), True),
        (STAMP, Fraction(1, 10**7), None, True),
        (STAMP, Fraction(11, 10**8), None, False),
        (0.333333333333, Fraction(1, 10**30), 1, False),
    ],
)
def test_the_allowance(coefficient, miss, tolerance, is_met):
    """The second term is 0 at this point."""
    limit = Fraction(repr(coefficient)) - miss
    row = exact_row(Row("", [0, 1], [coefficient, 2 * coefficient], AT_MOST, limit), Clock())
    assert meets(row, [1, 0], tolerance) == is_met


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_number(kind):
    for seed in range(10):
        case = of_kind(kind, seed)
        verdict = judge(case, case.optimum(), "highs")
        assert verdict.proven or verdict.kind == "in doubt", (seed, verdict)


@pytest.mark.parametrize("limit", [0, 1, 10**9])
def test_room_of_any_size_gives_no_wrong_answer(monkeypatch, limit):
    def roomy(stated, clock):
        return {i: [Room({}, limit)] for i, _ in room.long_rows(stated)}

    monkeypatch.setattr(room, "roomy", roomy)
    for seed in range(10):
        for kind in "small_powers", "rates", "big_m":
            case = of_kind(kind, seed)
            optimum = case.optimum()
            try:
                solution = build(case).solve()
            except Undecided as error:
                solution = error.best
            found = None if solution is None or solution.quality is None else solution.backup
            assert (found and case.rank(found)) == (optimum and case.rank(optimum)), (kind, seed)


def test_short_decimals_are_never_in_doubt():
    for seed in range(40):
        case, rng = of_kind("largest_sum", seed), Random(seed)
        model, prices = build(case), [rng.randint(1, 9999) / 100 for _ in case.values]
        spent = pulp.lpSum(p * x for p, x in zip(prices, model.x.values(), strict=True))
        model.problem += spent <= round(sum(prices) / 3, 2)
        assert model.solve().proven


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

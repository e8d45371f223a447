import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import crosscheck
import fast_solver
import ilp_model
from crosscheck import Mismatch, brute_force, compare
from crosscheck.checking.answer_key import AnswerKey, Reached
from crosscheck.strategies import instances
from fast_solver import InputError, Instance, Solution, solve
from fast_solver.problem.instance import columns_of
from fast_solver.problem.views import Backups, Prices

PAIRS = [(1, 2, 9), (2, 3, 8), (1, 3, 6), (3, 4, 7), (2, 4, 1)]
CASE = Instance.from_pairs(PAIRS)
SPLIT = Instance.from_pairs([*PAIRS, (5, 6, 3)])
BEST = {1: 3, 3: 2, 2: 1, 4: 3}
PRICES = dict.fromkeys(BEST, 6)


def verify(case, answer, **question):
    """A Solution is held to its own question, so that what fails is its proof."""
    own = {name: getattr(answer, name, None) for name in ("minimize", "partial")}
    crosscheck.verify(case, answer, **own | question)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"backup": BEST | {4: 1}}, "not a pair"),
        ({"backup": BEST | {4: 4}}, "not a pair"),
        ({"backup": BEST | {9: 1}}, "not a pair"),
        ({"backup": BEST | {3: 4}}, "back each other up"),
        ({"backup": {1: 3, 3: 2, 2: 1}}, "item 4 has no backup"),
        ({"backup": BEST | {4: 2}, "quality": 24}, "item 4 uses the value 1, worse"),
        ({"quality": 31}, "the quality is 30"),
        ({"quality": None}, "the quality is missing"),
        ({"feasible": False}, "feasible is False"),
        ({"prices": PRICES | {1: 7}}, "better price than its backup|worse than its price"),
        ({"prices": PRICES | {4: 7}}, "better price than its backup"),
        ({"prices": dict.fromkeys(BEST, 7)}, "worse than its price"),
        ({"prices": dict.fromkeys(BEST, 0)}, "unused pair 2, 4"),
        ({"prices": PRICES | {4: math.nan}}, "price"),
        ({"prices": PRICES | {4: -math.inf}}, "exactly if it is stranded"),
        ({"prices": {1: 6}}, "item 2 has no price"),
        ({"stranded": frozenset({4})}, "that is enough"),
        ({"minimize": True}, "price"),
        ({"quality": math.nan}, "the quality is 30"),
        ({"quality": "30"}, "'30' is not a number"),
        ({"prices": dict.fromkeys(BEST, math.nan)}, "price"),
        ({"prices": dict.fromkeys(BEST, math.inf)}, "worse than its price"),
        ({"prices": PRICES | {4: Decimal("NaN")}}, "not a number"),
        ({"prices": PRICES | {4: Decimal("sNaN")}}, "not a number"),
        ({"prices": PRICES | {4: np.float64("nan")}}, "not a number"),
        ({"prices": PRICES | {4: None}}, "None is not a number"),
        ({"prices": PRICES | {4: np.array([6, 6])}}, "not a number"),
        ({"prices": PRICES | {9: 6}}, "9 has a price, but is no item"),
    ],
)
def test_tampering_is_rejected(change, reason):
    honest = Solution(CASE, True, 30, backup=BEST, prices=PRICES)
    verify(CASE, honest)
    with pytest.raises(Mismatch, match=f"the solution is wrong: .*({reason})"):
        verify(CASE, replace(honest, **change))


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("stranded", [{5}, {4, 5, 6}, {5, 6, 7}, {1, 2, 3, 4, 5, 6}])
def test_a_tampered_stranded_set_is_rejected(stranded, partial):
    honest = solve(SPLIT, partial=partial)
    verify(SPLIT, honest)
    with pytest.raises(Mismatch, match="stranded"):
        verify(SPLIT, replace(honest, stranded=frozenset(stranded)))


def test_impossible_without_a_proof_is_checked_too():
    with pytest.raises(Mismatch, match="a function of quality 30 exists"):
        verify(CASE, Solution(CASE, False, None))


@given(instances(max_items=5, values=st.integers(-2, 2)), st.randoms())
def test_no_prices_prove_a_worse_function(instance, rng):
    best, worst = solve(instance, partial=True), solve(instance, partial=True, minimize=True)
    prices = {x: -math.inf if x in best.stranded else rng.randint(-2, 2) for x in instance.items}
    if worst.quality != best.quality:
        with pytest.raises(Mismatch):
            verify(instance, replace(worst, minimize=False, prices=prices))


def test_plain_mappings():
    verify(CASE, {1: 2, 2: 3, 3: 1, 4: 3})
    with pytest.raises(Mismatch, match="its quality is 24, but the proven optimum is 30"):
        verify(CASE, BEST | {4: 2})
    with pytest.raises(Mismatch, match="covers 4 items, but 5 can be"):
        verify(SPLIT, BEST, partial=True)


def test_float_totals_that_round_alike_are_told_apart():
    case = Instance.from_pairs([(1, 2, 1e30), (2, 3, 3.0), (1, 3, 3.0), (3, 4, 2.0), (2, 4, 1.0)])
    with pytest.raises(Mismatch, match="off by 1"):
        verify(case, BEST | {4: 2})


def test_a_gap_beyond_the_floats_is_reported():
    case = Instance.from_pairs([*PAIRS[:3], (3, 4, 1e308), (2, 4, -1e308)])
    with pytest.raises(Mismatch, match="off by 2000000"):
        verify(case, BEST | {4: 2})


@pytest.mark.parametrize(("package", "side"), [(fast_solver, "fast solver"), (ilp_model, "ILP")])
def test_compare_says_which_side_is_wrong(monkeypatch, package, side):
    assert compare(CASE).quality == 30
    worse = replace(solve(CASE), backup=BEST | {4: 2}, quality=24)
    monkeypatch.setattr(package, "solve", lambda *_, **__: worse)
    with pytest.raises(Mismatch, match=f"the {side} is wrong"):
        compare(CASE)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"feasible": True}, "the quality is missing"),
        ({"partial": True}, "the quality is missing"),
        ({"backup": {5: 6}}, "the quality is missing"),
        ({"prices": {5: 0}}, "impossible, yet has prices"),
        ({"stranded": frozenset(), "prices": {5: 0}}, "0 stranded items: that is enough"),
        ({"stranded": {5, 6, 7}}, "7 is called stranded, but is no item"),
        ({"stranded": {5}}, "that is enough"),
        ({"stranded": {6}}, "that is enough"),
    ],
)
def test_a_tampered_impossible_is_rejected(change, reason):
    with pytest.raises(Mismatch, match=reason):
        verify(SPLIT, replace(solve(SPLIT), **change))


def test_an_item_listed_many_times_is_stranded_once():
    with pytest.raises(Mismatch, match="that is enough"):
        verify(CASE, Solution(CASE, False, None, stranded=[4, 4, 4]))


def test_a_feasible_solution_has_no_stranded_items():
    triangle = Instance.from_pairs(PAIRS[:3])
    prices = dict.fromkeys(triangle.items, -math.inf)
    with pytest.raises(Mismatch, match="that is enough"):
        verify(triangle, replace(solve(triangle), prices=prices, stranded={1, 2, 3}))


def test_a_partial_solution_leaves_out_only_stranded_items():
    backup = {1: 3, 3: 2, 2: 1, 5: 6}
    honest = solve(SPLIT, partial=True)
    lazy = replace(honest, backup=backup, quality=26)
    with pytest.raises(Mismatch, match="item 4 has no backup, yet is not stranded"):
        verify(SPLIT, lazy)
    with pytest.raises(Mismatch, match="feasible is True, but 5 of 6"):
        verify(SPLIT, replace(honest, feasible=True))


def test_a_partial_solution_uses_every_pair_of_a_stranded_item():
    lazy = replace(solve(SPLIT, partial=True), backup=BEST, quality=30)
    with pytest.raises(Mismatch, match="the unused pair 5, 6"):
        verify(SPLIT, lazy)


@pytest.mark.parametrize("pair", [(4, 5), (5, 4)])
@pytest.mark.parametrize(
    ("backup", "reason"), [(3, "the unused pair"), (5, "better price than its backup 5")]
)
def test_a_stranded_items_only_pair_is_its_own(pair, backup, reason):
    """Item 5 is left out: its pair is unused, or item 4 has taken it."""
    case = Instance.from_pairs([*PAIRS[:3], (3, 4, -1), (*pair, -1)], items=range(1, 7))
    prices = dict.fromkeys(BEST, -1) | dict.fromkeys([5, 6], -math.inf)
    claims = {"backup": BEST | {4: backup}, "prices": prices, "stranded": {5, 6}}
    with pytest.raises(Mismatch, match=reason):
        verify(case, Solution(case, False, 22, partial=True, **claims))


@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize("pairs", [[], [(1, 2, 5)]])
def test_the_worst_price_depends_on_the_goal(pairs, minimize):
    case = Instance.from_pairs(pairs, items=[1, 2, 3])
    honest = solve(case, partial=True, minimize=minimize)
    verify(case, honest)
    with pytest.raises(Mismatch, match="exactly if it is stranded"):
        verify(case, replace(honest, minimize=not minimize))


def test_a_stranded_item_has_the_worst_price():
    honest = solve(SPLIT, partial=True)
    with pytest.raises(Mismatch, match="exactly if it is stranded"):
        verify(SPLIT, replace(honest, prices=PRICES | {5: 0, 6: 0}))


@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize("unused", [(2, 4), (4, 2)])
def test_an_unused_pair_is_held_to_the_prices_of_both_ends(unused, minimize):
    sign = -1 if minimize else 1
    pairs = [(1, 2, 9), (2, 3, 9), (1, 3, 9), (3, 4, 1), (*unused, 5)]
    case = Instance.from_pairs((a, b, sign * value) for a, b, value in pairs)
    prices = {1: 9 * sign, 2: 9 * sign, 3: 9 * sign, 4: sign}
    worse = Solution(case, True, 28 * sign, backup=BEST, prices=prices, minimize=minimize)
    with pytest.raises(Mismatch, match="the unused pair"):
        verify(case, worse)


@pytest.mark.parametrize(("kind", "large"), [(np.float64, 2**53), (np.float32, 2**24)])
def test_numpys_rounding_proves_nothing(kind, large):
    case = Instance.from_pairs([(a, b, large + (value == 1)) for a, b, value in PAIRS])
    worse = Solution(case, True, 4 * large, backup=BEST, prices=dict.fromkeys(BEST, kind(large)))
    with pytest.raises(Mismatch, match="the unused pair 2, 4"):
        verify(case, worse)
    with pytest.raises(Mismatch, match=f"the quality is {4 * large + 1}"):
        verify(case, replace(solve(case), quality=kind(4 * large)))


def test_a_used_value_is_not_rounded_up_to_its_price():
    case = Instance.from_pairs([(a, b, 2**53 + 3) for a, b, _ in PAIRS[:3]])
    with pytest.raises(Mismatch, match="worse than its price"):
        verify(case, replace(solve(case), prices=dict.fromkeys(case.items, 2.0**53 + 4)))


@pytest.mark.parametrize("kind", [np.int64, Fraction])
def test_a_claimed_quality_is_not_rounded(kind):
    case = Instance.from_pairs([(1, 2, 2**53), (2, 3, 0), (1, 3, 0)])
    with pytest.raises(Mismatch, match="as claimed"):
        verify(case, replace(solve(case), quality=kind(2**53 + 1)))


@pytest.mark.parametrize("kind", [np.float32, np.float64, Decimal])
def test_a_right_proof_passes_in_any_kind_of_number(kind):
    honest = solve(SPLIT, partial=True)
    prices = {x: kind(price) for x, price in honest.prices.items()}
    verify(SPLIT, replace(honest, prices=prices, quality=Fraction(33)))


@pytest.mark.parametrize("name", ["minimize", "partial"])
@pytest.mark.parametrize("asked", [False, True])
def test_the_caller_can_insist_on_the_question(name, asked):
    other = solve(CASE, **{name: not asked})
    verify(CASE, other)
    with pytest.raises(Mismatch, match=f"another question.*{name}={not asked}"):
        verify(CASE, other, **{name: asked})


@pytest.mark.parametrize(
    ("solution", "reason"),
    [
        (Solution(CASE, True, 24, backup=BEST | {4: 2}), "the proven optimum is 30"),
        (Solution(CASE, True, 31, backup=BEST), "the quality is 30, not 31"),
    ],
)
def test_a_solution_without_a_proof_is_held_to_the_optimum(solution, reason):
    with pytest.raises(Mismatch, match=reason):
        verify(CASE, solution)


@pytest.mark.parametrize("answer", ["30", True, [1, 2], 30j])
def test_only_answers_are_checked(answer):
    with pytest.raises(TypeError, match="expected a Solution, a mapping, a number or None, not"):
        verify(CASE, answer)


@pytest.mark.parametrize("name", ["minimize", "partial"])
def test_the_reference_must_answer_the_question_asked(monkeypatch, name):
    monkeypatch.setattr(fast_solver, "solve", lambda *_, **__: solve(CASE, **{name: True}))
    with pytest.raises(Mismatch, match="the fast solver is wrong: it answered another question"):
        verify(CASE, BEST)


@pytest.mark.parametrize(("values", "partial"), [([], False), ([3, 0], True)])
def test_covering_more_than_is_proven_possible_is_never_a_pass(values, partial):
    best = solve(Instance.from_pairs([(1, 2, 3)]), partial=partial)
    with pytest.raises(Mismatch, match="beats the proof"):
        AnswerKey(best).check_score(AnswerKey(best).score_of(values), None, Reached())


def test_brute_force_refuses_what_it_cannot_finish():
    with pytest.raises(InputError, match="too large"):
        brute_force(nx.complete_graph(12))


@pytest.mark.parametrize("kind", [int, float])
def test_a_large_case_is_checked_to_its_last_pair(kind):
    """Large enough for blocks. Its own solution is no proof once the last value has risen."""
    n = 60_000
    a, b = np.r_[np.arange(n), 0], np.r_[(np.arange(n) + 1) % n, 2]
    values = np.r_[np.arange(1, n + 1), 0].astype(kind)
    solution = solve(instance := Instance.from_arrays(n, a, b, values))
    assert solution.quality == n * (n + 1) // 2
    verify(instance, solution)
    values[-1] = 2
    with pytest.raises(Mismatch, match="the unused pair 0, 2 of value 2"):
        verify(Instance.from_arrays(n, a, b, values), solution)


@pytest.mark.parametrize("pair", [-99, -2, -1, 0, 1, 2, 3, 5, 99])
def test_a_solvers_own_arrays_are_not_trusted(pair):
    """The last item has one pair, the fifth. A faulty kernel gives it another, or none."""
    case = Instance.from_pairs([(0, 1, 5), (1, 2, 5), (0, 2, 5), (0, 3, 5), (3, 4, 1)])
    honest, columns = solve(case), columns_of(case)
    for field, forged in {
        "backup": Backups(columns, [*honest.backup.pairs[:4], pair], 5),
        "prices": Prices(columns, [*honest.prices.pairs[:4], pair], -math.inf),
    }.items():
        with pytest.raises(Mismatch):
            verify(case, replace(honest, **{field: forged}))


@pytest.mark.parametrize(
    ("pairs", "size", "reason"),
    [
        ([0, 1, 2, -1], 4, "miscounts"),
        ([0, 1, 2, 3], 3, "miscounts"),
        ([0, 1, 2, 0], 4, "a pair of two other items"),
        ([0, 1, 2], 3, "each item one of the pairs"),
        ([0, 1, 2, 4], 4, "each item one of the pairs"),
        ([0, 1, 2, -2], 3, "each item one of the pairs"),
    ],
)
def test_damaged_arrays_are_named(pairs, size, reason):
    case = Instance.from_pairs([(0, 1, 5), (1, 2, 5), (0, 2, 5), (0, 3, 5)])
    with pytest.raises(Mismatch, match=reason):
        verify(case, replace(solve(case), backup=Backups(columns_of(case), pairs, size)))


def test_a_solution_is_not_read_by_position_for_other_items():
    one = Instance.from_pairs([("a", "b", 1), ("b", "c", 1), ("a", "c", 1)])
    other = Instance.from_pairs([("a", "b", 1), ("b", "d", 1), ("a", "d", 1)])
    with pytest.raises(Mismatch, match="not a pair"):
        verify(other, solve(one))


@pytest.mark.parametrize("name", ["minimize", "partial"])
def test_by_default_the_question_is_the_maximum_that_covers_every_item(name):
    case = SPLIT if name == "partial" else CASE
    solution = solve(case, **{name: True})
    for answer in solution, solution.backup, solution.quality:
        with pytest.raises(Mismatch, match=rf"pass --{name} \(in Python, {name}=True\)"):
            crosscheck.verify(case, answer)
        crosscheck.verify(case, answer, **{name: True})

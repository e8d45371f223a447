import math
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fast_solver
import ilp_model
from crosscheck import Mismatch, brute_force, compare, verify
from crosscheck.strategies import instances
from fast_solver import InputError, Instance, Solution, solve

PAIRS = [(1, 2, 9), (2, 3, 8), (1, 3, 6), (3, 4, 7), (2, 4, 1)]
CASE = Instance.from_pairs(PAIRS)
SPLIT = Instance.from_pairs([*PAIRS, (5, 6, 3)])
BEST = {1: 3, 3: 2, 2: 1, 4: 3}
PRICES = dict.fromkeys(BEST, 6)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"backup": BEST | {4: 1}}, "not a pair"),
        ({"backup": BEST | {4: 4}}, "not a pair"),
        ({"backup": BEST | {9: 1}}, "not a pair"),
        ({"backup": BEST | {3: 4}}, "back each other up"),
        ({"backup": {1: 3, 3: 2, 2: 1}}, "item 4 has no backup"),
        ({"backup": BEST | {4: 2}, "quality": 24}, "unused pair 3, 4"),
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


@pytest.mark.parametrize(("package", "side"), [(fast_solver, "fast solver"), (ilp_model, "ILP")])
def test_compare_says_which_side_is_wrong(monkeypatch, package, side):
    assert compare(CASE).quality == 30
    worse = replace(solve(CASE), backup=BEST | {4: 2}, quality=24)
    monkeypatch.setattr(package, "solve", lambda *_, **__: worse)
    with pytest.raises(Mismatch, match=f"the {side} is wrong"):
        compare(CASE)


def test_brute_force_refuses_what_it_cannot_finish():
    with pytest.raises(InputError, match="too large"):
        brute_force(nx.complete_graph(12))

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from random import Random
from types import SimpleNamespace

import pytest

from fast_solver import Solution
from ilp_model import Model, Undecided
from tests.constrained.__main__ import main
from tests.constrained.arithmetic import Writer
from tests.constrained.build import build
from tests.constrained.judge import judge
from tests.constrained.models import FINE, generate
from tests.constrained.rules import (
    Case,
    Comparison,
    Forbid,
    Helper,
    Linear,
    Packs,
    Row,
    Side,
    spent,
)

FOUR = [(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)]
BEST = {0: 1, 1: 2, 2: 0, 3: 2}  # quality 30
SECOND = {0: 1, 1: 2, 2: 0, 3: 1}  # quality 26
KINDS = ["margin", "overhead", "blend", "share", "average", "trillions"]


def four(*rules, **options):
    values = {arc: v for a, b, v in FOUR for arc in [(a, b), (b, a)]}
    return Case(4, values, rules=list(rules), **options)


def answer(quality, backup, feasible=True):
    return Solution(build(four()).instance, feasible, quality, backup=backup)


def side(*terms, constant="0", times="1", over=1):
    return Side([(Decimal(c), arc) for c, arc in terms], Decimal(constant), Decimal(times), over)


def drawn(kind, miss):
    return [
        getattr(Writer(Random(seed), list(four().values), BEST, miss), kind)() for seed in range(50)
    ]


def undecided(best=None, bound=None):
    error = Undecided("gave up after 3 tries", best=best)
    error.bound = bound
    return error


@pytest.fixture
def solver_says(monkeypatch):
    def solver_says(outcome):
        def solve(model, **_):
            if len(model.instance.items) == 2:  # the command's check that the back end is there
                return None
            if isinstance(outcome, Exception):
                raise outcome
            return outcome

        monkeypatch.setattr(Model, "solve", solve)

    return solver_says


def test_every_model_is_proven_or_in_doubt(backend):
    cases = {seed: generate(seed) for seed in range(60)}
    verdicts = {seed: judge(case, case.optimum(), backend) for seed, case in cases.items()}
    assert {seed: v for seed, v in verdicts.items() if not v.proven}.keys() == {39, 53}
    assert verdicts[39].kind == verdicts[53].kind == "in doubt"


def test_a_seed_gives_one_model():
    assert repr(generate(5)) == repr(generate(5))


def test_the_rules_usually_bind_and_are_sometimes_impossible():
    effects = Counter()
    for case in map(generate, range(300)):
        free, optimum = case.candidates(), case.optimum()
        if free and optimum is None:
            effects["impossible"] += 1
        elif free:
            effects["worse" if case.rank(optimum) < case.rank(free[0]) else "same"] += 1
    assert effects["impossible"] >= 30
    assert effects["worse"] >= 120


@pytest.mark.parametrize(
    ("category", "low", "high", "quality"),
    [
        ("Continuous", "0", "1/2", 30),
        ("Continuous", "0", "1/4", 26),
        ("Integer", "0", "5", 26),
        ("Integer", "1/4", "3/4", None),
        ("Continuous", "2", "1", None),
    ],
)
def test_brute_force_on_a_third(category, low, high, quality):
    helper = Helper("y", category, Fraction(low), Fraction(high))
    case = four(Linear([Row({(3, 2): -1}, "==", 0, (3,))], [helper]))
    optimum = case.optimum()
    assert (optimum and case.quality(optimum)) == quality


@pytest.mark.parametrize(
    ("left", "sense", "right", "quality"),
    [
        (side(("1001.30", (3, 2)), ("-1000.10", (3, 2))), ">=", side(constant="1.20"), 30),
        (side(("1001.30", (3, 2)), ("-1000.10", (3, 2))), ">=", side(constant="1.21"), None),
        (side(("19.99", (3, 2)), constant="250000.10"), "<=", side(constant="250020.09"), 30),
        (side(("19.99", (3, 2)), constant="250000.10"), "<=", side(constant="250020.08"), 26),
        (side(("0.9", (3, 2))), "<=", side(("3", (3, 2)), times="0.3"), 30),
        (side(("0.91", (3, 2))), "<=", side(("3", (3, 2)), times="0.3"), 26),
        (side(("0.3", (3, 2)), over=3), "==", side(constant="0.1"), 30),
    ],
)
def test_brute_force_on_rows_as_typed(left, sense, right, quality):
    case = four(Comparison(left, sense, right))
    optimum = case.optimum()
    assert (optimum and case.quality(optimum)) == quality


@pytest.mark.parametrize(
    ("values", "sizes", "pack", "rest", "most", "quality"),
    [
        ([8, 7, 8, 8, 2, 4], [3, 8, 2, 4], 8, 2, 10**10, 25),
        ([4, 5, 6, 9, 1, 2], [4, 2, 5, 2], 9, 3, 10**10, 16),
        ([4, 5, 6, 9, 1, 2], [4, 2, 5, 2], 9, 3, 0, None),
    ],
)
def test_brute_force_on_packs(values, sizes, pack, rest, most, quality):
    pairs = zip(combinations(range(4), 2), values, strict=True)
    arcs = {arc: value for (a, b), value in pairs for arc in [(a, b), (b, a)]}
    bought, sold = (Helper(name, "Integer", 0, most) for name in ["bought", "sold"])
    rule = Packs({(a, b): sizes[b] for a, b in arcs}, pack, rest, bought, sold)
    case = Case(4, arcs, rules=[rule])
    optimum = case.optimum()
    assert (optimum and case.quality(optimum)) == quality


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("miss", [-1, 0, 1])
def test_a_drawn_row_is_met_exactly_or_plainly_missed(kind, miss):
    for rule in drawn(kind, miss):
        gap = Fraction(abs(rule.row.limit - spent(rule.row.costs, BEST)), rule.row.per)
        assert gap >= Fraction(1, 10**5) if miss else gap == 0
        assert any(rule.row.costs.values())


@pytest.mark.parametrize("kind", KINDS)
def test_pulp_is_given_the_row_that_brute_force_judges_but_for_rounding(kind):
    rounded = 0
    for rule in drawn(kind, 0):
        model = build(four(rule))
        row = model.problem.constraints()[-1]
        by_name = {x.name: c for x, c in row.items()}
        given = [-row.constant, *(by_name.get(x.name, 0) for x in model.x.values())]
        units = [rule.row.limit, *(rule.row.costs.get(arc, 0) for arc in model.x)]
        meant = [number / rule.row.per for number in units]
        assert given == pytest.approx(meant, rel=0, abs=1e-8)
        rounded += given != meant
    assert rounded == 0 if kind == "trillions" else rounded >= 10


def test_every_kind_of_rule_and_value_is_drawn():
    cases = list(map(generate, range(300)))
    assert {type(rule) for case in cases for rule in case.rules} >= {Linear, Comparison, Packs}
    assert {case.per for case in cases} == {1, 3, 7, 31, 100, FINE}
    for case in (case for case in cases if case.per == FINE):
        pairs = build(case).instance.pairs
        assert all(Fraction(value) * FINE == case.values[a, b] for a, b, value in pairs)


def test_a_tie_as_meant_is_optimal_whatever_the_floats_add_up_to(solver_says):
    units = {(0, 1): 0, (1, 2): 1, (0, 2): 2, (1, 3): 3, (0, 3): 0, (2, 3): 0}
    case = Case(4, units | {(b, a): value for (a, b), value in units.items()}, per=10)
    case.rules = [Linear([Row(case.values, "<=", 3)])]
    for quality, backup in (0.1 + 0.2, {0: 1, 1: 2, 2: 0, 3: 0}), (0.3, {0: 1, 1: 3, 2: 3, 3: 0}):
        solver_says(answer(quality, backup))
        assert judge(case, case.optimum(), "highs").kind == "right"


@pytest.mark.parametrize(
    ("case", "lie", "reason"),
    [
        (four(), answer(None, {}, feasible=False), "called impossible"),
        (four(), answer(26, SECOND), "optimal, not"),
        (four(minimize=True), answer(30, BEST), "optimal, not"),
        (four(partial=True, minimize=True), answer(0, {}, feasible=False), "optimal, not"),
        (four(), answer(31, BEST), "gives the quality 31"),
        (four(), answer(30, BEST, feasible=False), "says feasible=False"),
        (four(), answer(30, {0: 1, 1: 0, 2: 3, 3: 2}), "breaks a rule"),
        (four(), answer(9, {0: 1}, feasible=False), "breaks a rule"),
        (four(Forbid(0, 1)), answer(30, BEST), "breaks a rule"),
        (replace(four(), items=5), answer(None, {}), "has no quality"),
        (four(Forbid(0, 1)), undecided(best=answer(30, BEST)), "Undecided.best breaks a rule"),
        (four(), undecided(bound=29), "Undecided.bound 29"),
        (four(minimize=True), undecided(bound=17), "Undecided.bound 17"),
        (four(), IndexError("out of range"), "raised IndexError"),
    ],
)
def test_a_solver_that_lies_is_wrong(solver_says, case, lie, reason):
    solver_says(lie)
    verdict = judge(case, case.optimum(), "highs")
    assert verdict.kind == "wrong"
    assert reason in verdict.reason


def test_an_honest_undecided_is_not_wrong(solver_says):
    solver_says(undecided(best=answer(26, SECOND), bound=30))
    assert judge(four(), BEST, "highs").kind == "undecided"


def test_the_command_fails_on_a_wrong_answer_and_says_how_to_replay_it(solver_says, capsys):
    solver_says(IndexError())
    assert main(["--models", "2", "--first-seed", "7", "--backend", "highs"]) == 1
    assert "--models 1 --first-seed 8 --backend highs" in capsys.readouterr().out


@pytest.mark.parametrize(("most", "code"), [("0.25", 1), ("1", 0)])
def test_the_command_fails_when_too_many_are_undecided(solver_says, capsys, most, code):
    solver_says(undecided())
    assert (
        main(["--models", "3", "--backend", "highs", "--kind", "mixed", "--most-undecided", most])
        == code
    )
    assert "3 undecided: gave up after # tries" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("proven", "least", "code", "counts"),
    [
        (
            True,
            "1",
            0,
            "2 right, 2 proven (100.00%), 0 in doubt (0.00%), 0 undecided (0.00%), 0 wrong",
        ),
        (False, "0", 0, "2 right, 0 proven"),
        (False, "0.5", 1, "too few proven"),
    ],
)
def test_the_command_counts_the_proven(
    solver_says, monkeypatch, capsys, proven, least, code, counts
):
    monkeypatch.setattr("tests.constrained.__main__.generate", lambda seed: four())
    solver_says(SimpleNamespace(quality=30, backup=BEST, feasible=True, bound=None, proven=proven))
    assert (
        main(["--models", "2", "--backend", "highs", "--kind", "mixed", "--least-proven", least])
        == code
    )
    assert counts in capsys.readouterr().out


def test_a_wrong_answer_does_not_count_as_proven(solver_says):
    solver_says(SimpleNamespace(quality=26, backup=SECOND, feasible=True, bound=None, proven=True))
    verdict = judge(four(), BEST, "highs")
    assert (verdict.kind, verdict.proven) == ("wrong", False)
    assert "says that it is proven" in verdict.reason

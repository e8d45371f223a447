from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

from fast_solver import Solution
from ilp_model import Model, Undecided
from tests.constrained.__main__ import main
from tests.constrained.build import build
from tests.constrained.judge import judge
from tests.constrained.models import generate
from tests.constrained.rules import Case, Forbid, Helper, Linear, Row

FOUR = [(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)]
BEST = {0: 1, 1: 2, 2: 0, 3: 2}  # quality 30
SECOND = {0: 1, 1: 2, 2: 0, 3: 1}  # quality 26


def four(*rules, **options):
    values = {arc: v for a, b, v in FOUR for arc in [(a, b), (b, a)]}
    return Case(4, values, rules=list(rules), **options)


def answer(quality, backup, feasible=True):
    return Solution(build(four()).instance, feasible, quality, backup=backup)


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


def test_no_model_is_wrong_and_most_are_decided(backend):
    cases = {seed: generate(seed) for seed in range(60)}
    verdicts = {seed: judge(case, case.optimum(), backend) for seed, case in cases.items()}
    assert {seed: v.reason for seed, v in verdicts.items() if v.kind == "wrong"} == {}
    assert sum(v.kind == "right" for v in verdicts.values()) >= 45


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
    assert main(["--models", "3", "--backend", "highs", "--most-undecided", most]) == code
    assert "3 undecided: gave up after # tries" in capsys.readouterr().out

"""``verify`` holds an answer to a Model's rules and to its proven optimum."""

import math
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

import highspy
import networkx as nx
import numpy as np
import pytest

import fast_solver
from crosscheck import Mismatch, brute_force, verify
from fast_solver import InputError, Instance, Solution
from ilp_model import Model, Undecided
from ilp_model.rule_checker import RuleChecker
from tests.constrained.build import build
from tests.constrained.judge import beyond_doubt
from tests.constrained.models import generate
from tests.constrained.rules import Comparison
from tests.ilp_model.backends.test_limits import hard

FOUR = Instance.from_pairs([(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)])
BEST = {0: 1, 1: 2, 2: 0, 3: 2}


def test_a_constrained_solution_needs_its_model():
    graph = nx.les_miserables_graph()
    model = Model(graph)
    model.max_load(77)
    verify(graph, model.solve())
    model.max_load(7)
    verify(model, solution := model.solve())
    with pytest.raises(Mismatch, match=r"pass the model, as in verify\(model, solution\)"):
        verify(graph, solution)
    with pytest.raises(Mismatch, match=r"rules max_load\(7\) at 'Myriel'; max_load\(7\) at 'Valj"):
        verify(model, fast_solver.solve(graph))


def test_just_the_optima_pass():
    passed = 0
    for seed in range(40):
        case = generate(seed)
        model, optimum = build(case), case.optimum()
        model.tolerance = (
            case.tolerance if any(isinstance(r, Comparison) for r in case.rules) else None
        )
        verify(model, model.solve())
        for function in case.candidates()[:6]:
            if case.allows(function) and case.rank(function) == case.rank(optimum):
                verify(model, function)
                passed += 1
            else:
                with pytest.raises(Mismatch, match=r"the function is wrong: (?!.*a bug)"):
                    verify(model, function)
    assert passed > 10


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda m: m.forbid(3, 2), "forbid(3, 2)"),
        (lambda m: m.min_cycle_length(4), "min_cycle_length(4)"),
        (lambda m: setattr(m.x[3, 2], "upBound", 0), "x[3, 2].upBound = 0"),
        (lambda m: setattr(m.x[3, 0], "lowBound", 1), "x[3, 0].lowBound = 1"),
        (lambda m: m.problem.__iadd__((m.x[3, 2] <= 0, "budget")), "budget"),
        (
            lambda m: m.problem.__iadd__(2.5 * m.x[0, 1] - m.x[3, 2] <= 1),
            "2.5 x[0, 1] - x[3, 2] <= 1",
        ),
    ],
)
def test_the_broken_rule_is_named(rule, words):
    rule(model := Model(FOUR))
    with pytest.raises(Mismatch) as caught:
        verify(model, BEST)
    assert str(caught.value) == f"the function is wrong: it breaks the rule {words}"


def test_false_claims_about_a_solution():
    model = Model(FOUR)
    right = model.solve()
    for wrong, words in [
        (replace(right, quality=31), "not 31 as claimed"),
        (replace(right, quality=None), "the quality is missing"),
        (replace(right, minimize=True), "answers another question"),
        (Solution(FOUR, False, None), "a function of quality 30 exists"),
        (BEST | {3: 1}, r"quality is 26, but (the proven optimum is|another function has) "),
    ]:
        with pytest.raises(Mismatch, match=words):
            verify(model, wrong)
    with pytest.raises(Mismatch, match="covers 1 items, but 4 can"):
        verify(Model(FOUR, partial=True), {0: 1})
    with pytest.raises(InputError, match="its own minimize and partial"):
        verify(model, right, minimize=True)


def test_the_model_is_left_as_it_was():
    model = Model(FOUR)
    model.min_cycle_length(4)
    before = repr(model)
    verify(model, {0: 1, 1: 2, 2: 3, 3: 0})
    assert repr(model) == before
    assert model.x[0, 1].varValue is None


def test_verifying_on_a_graph_loads_no_pulp():
    code = """
import sys, crosscheck, fast_solver
case = fast_solver.Instance.from_pairs([(1, 2, 1), (2, 3, 1), (1, 3, 1)])
crosscheck.verify(case, {1: 2, 2: 3, 3: 1})
assert "pulp" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("as_model", [False, True])
def test_the_claims_of_a_number_and_of_impossible(as_model):
    path = Instance.from_pairs([(1, 2, 5), (2, 3, 4)])
    cents = Instance.from_pairs([(1, 2, 0.1), (2, 3, 0.2), (1, 3, 0.0)])
    for case, question, right, wrong in [
        (FOUR, {}, [30, 30.0, np.int8(30), Decimal(30)], [None, 29, 31, math.nan, 30 + 1e-14]),
        (FOUR, {"minimize": True}, [16], [30, 15]),
        (path, {}, [None], [0, 9]),
        (path, {"partial": True}, [9], [None, 5]),
        (cents, {}, [0.3, 0.1 + 0.2, Decimal("0.3"), Fraction(3, 10)], [0.3000001]),
    ]:
        check = partial(verify, Model(case, **question) if as_model else case, **question)
        for claim in right:
            check(claim)
        for claim in wrong:
            with pytest.raises(Mismatch, match="the answer is wrong: expected"):
                check(claim)


def test_rule_names_cannot_steer_a_terminal():
    model = Model(FOUR)
    model.problem += model.x[3, 2] <= 0, "red\x1bc\nline"
    with pytest.raises(Mismatch, match=r"rule red.*line") as caught:
        verify(model, BEST)
    assert str(caught.value).isprintable()


def test_the_oracle_is_told_the_function_to_beat(monkeypatch):
    real, rivals = RuleChecker.optimum, []

    def optimum(checker, prove, rival):
        rivals.append(rival.objective)
        found = real(checker, prove)
        return found._replace(solution=replace(found.solution, proven=False))

    monkeypatch.setattr(RuleChecker, "optimum", optimum)
    with pytest.raises(Mismatch, match="its quality is 26, but another function has 30"):
        verify(Model(FOUR), BEST | {3: 1})
    with pytest.raises(Undecided):
        verify(Model(FOUR), BEST)
    assert rivals == [26, 30]


def test_brute_force_needs_no_solver_and_agrees_with_the_oracle(monkeypatch):
    compared = 0
    for seed in range(80):
        model = beyond_doubt(generate(seed))
        with monkeypatch.context() as patch:
            patch.setattr(highspy, "Highs", None)
            try:
                solution = brute_force(model)
            except InputError as error:
                assert "helper variables" in str(error)  # noqa: PT017
                continue
        verify(model, solution)
        assert solution.proven
        assert solution.objective == solution.bound == model.solve().objective
        compared += 1
    assert 20 < compared < 80
    with pytest.raises(InputError, match="its own minimize and partial"):
        brute_force(Model(FOUR), minimize=True)


def test_every_broken_rule_is_named_also_through_helpers():
    model = Model(FOUR)
    x, (u, v) = model.x, (model.problem.add_variable(name, 0) for name in "uv")
    model.problem += x[3, 2] <= u, "needs_u"
    model.problem += u <= 0.5, "little_u"
    model.problem += u + v <= 9, "harmless"
    model.problem += x[0, 1] + v <= 0, "no_0_1"
    model.forbid(1, 2)
    with pytest.raises(Mismatch) as caught:
        verify(model, BEST)
    named = str(caught.value).partition("rules ")[2].split("; ")
    assert sorted(named) == ["forbid(1, 2)", "little_u", "needs_u", "no_0_1"]


@pytest.mark.long
def test_a_poor_function_is_refuted_where_no_proof_would_end():
    model = hard()
    poor = model.solve(gap=0.9)
    with pytest.raises(Mismatch, match="another function has"):
        verify(model, dict(poor.backup), time_limit=120)

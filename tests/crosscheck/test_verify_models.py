"""``verify`` holds an answer to a Model's rules and to its proven optimum."""

import subprocess
import sys
from dataclasses import replace

import networkx as nx
import pytest

import fast_solver
from crosscheck import Mismatch, verify
from fast_solver import InputError, Instance, Solution
from ilp_model import Model
from tests.constrained.build import build
from tests.constrained.models import generate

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
    with pytest.raises(Mismatch, match=r"breaks the rule max_load\(7\) at '"):
        verify(model, fast_solver.solve(graph))


def test_just_the_optima_pass():
    passed = 0
    for seed in range(40):
        case = generate(seed)
        model, optimum = build(case), case.optimum()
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
        (replace(right, minimize=True), "does not answer the question"),
        (Solution(FOUR, False, None), "a function of quality 30 exists"),
        (BEST | {3: 1}, r"quality is 26, but the proven optimum is 30 \(off by 4\)"),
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

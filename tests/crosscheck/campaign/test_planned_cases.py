"""The planned cases of a run under rules, and the faults that they catch."""

from functools import cache

import pytest

from crosscheck import stress
from crosscheck.campaign.options import Options
from crosscheck.cases import plans
from crosscheck.cases.leaning import PLANNED
from crosscheck.cases.recipe import Recipe
from crosscheck.checking.answer_key import AnswerKey
from crosscheck.checking.reference import Reference
from fast_solver import Instance, solve
from ilp_model import Model
from tests.crosscheck import subtle_variants
from tests.crosscheck.campaign.test_variants import load_1
from tests.crosscheck.variants import as_number, load, load_rules


@pytest.mark.parametrize("most", [3, 5, 200])
def test_planned_cases_keep_to_max_items(most, monkeypatch):
    monkeypatch.setattr(Reference, "answer_key", lambda _, case: AnswerKey(solve(case)))
    series = Options(seed=1, rules=load_1, max_items=most).series(within_statement=True)
    cases = [case.instance for batch in PLANNED for case in series.build(batch, 30)]
    assert max(len(case.items) for case in cases) == most
    assert (max(solve(case).quality or 0 for case in cases) > 2**24) == (most == 200)


def test_a_planned_case_needs_more_than_five_neighbours_under_a_load_of_two():
    pruned = subtle_variants.on_best_neighbours(lambda _, kept: Instance.from_pairs(kept), 5)
    case = Recipe("sun", "distinct", 12, 12).build().instance
    assert Recipe("sun", "distinct", 12, 12, 1) in plans.under_rules([8, 10, 12], 12)
    assert as_number(load, pruned(12, case.pairs)) != as_number(load, case)


def test_a_planned_case_that_the_rules_make_impossible_is_replaced():
    series = Options(seed=1, rules=load_1).series(within_statement=True)
    shapes = [case.shape for case in series.build(PLANNED[0], 7)]
    assert (shapes[0], "broom" in shapes) == ("dense", False)


@pytest.mark.long
@pytest.mark.parametrize("name", subtle_variants.VARIANTS)
def test_the_planned_cases_catch_faults_that_few_small_cases_show(name):
    """The right solvers stand in for the oracle, which a short run holds them to."""
    rules, right = subtle_variants.VARIANTS[name]
    report = stress(subtle_variants.on_instance(right), rules=rules, seed=1, cases=20, min_items=6)
    assert report.checked_by_proof == 20
    assert not report.failure
    for seed in 1, 2:
        series = Options(seed=seed, rules=lambda model: None).series(within_statement=True)
        cases = [case.instance for batch in PLANNED for case in series.build(batch, 30)]
        cases = [(len(case.items), list(case.pairs)) for case in cases]
        answer = cache(lambda k, cases=cases: right(*cases[k]))
        for bug, wrong in subtle_variants.WRONG[name].items():
            assert any(wrong(*case) != answer(k) for k, case in enumerate(cases)), bug


@pytest.mark.long
@pytest.mark.parametrize("most", [16, 32])
def test_a_fault_above_twelve_items_needs_max_items(most):
    def solver(case):
        load_rules(model := Model(case))
        return model.solve().quality if len(case.items) <= most else None

    options = {"rules": load_rules, "seed": 1, "cases": 30, "shrink_seconds": 0}
    assert stress(solver, **options)
    assert stress(solver, **options, max_items=48).failure

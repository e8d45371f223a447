"""A heuristic may fall short by a gap, and the report measures it."""

import json
import math
from functools import partial

import pytest

from crosscheck import Mismatch, stress, verify
from fast_solver import InputError, solve
from ilp_model import Model
from ilp_model.rule_checker import RuleChecker
from tests.crosscheck.campaign.test_variants import FOUR, POOR_RING, RING, load_1
from tests.crosscheck.variants import WRONG, as_number, load, load_rules


@pytest.mark.parametrize(("gap", "allowed"), [(math.inf, ""), (0.5, ", allowed 50%")])
def test_the_report_names_the_gap_that_was_allowed_if_it_is_a_limit(gap, allowed):
    assert f"worst 0%{allowed}; optimal in" in str(stress(solve, seed=1, cases=9, gap=gap))


def test_the_report_measures_a_heuristic():
    heuristic, gaps = WRONG["load", "stops at the first function"], []

    def measured(case):
        ours, best = as_number(heuristic, case), as_number(load, case)
        if best is not None:
            gaps.append(abs(best - ours) / (max(abs(best), abs(ours)) or 1))
        return heuristic(case)

    report = stress(measured, rules=load_rules, gap=math.inf, seed=1, cases=70)
    assert not report.warnings
    assert report.mean_gap == pytest.approx(sum(gaps) / len(gaps))
    assert report.worst_gap == max(gaps) > 0
    assert report.share_optimal == gaps.count(0) / len(gaps)
    assert f"optimal in {gaps.count(0)} of the {len(gaps)} cases" in str(report)
    assert json.loads(report.to_json())["worst_gap"] == max(gaps)
    numbers = stress(
        partial(as_number, heuristic), rules=load_rules, gap=math.inf, seed=1, cases=30
    )
    assert "its function was not seen" in numbers.warnings[0]
    assert stress(solve, seed=1, cases=1).mean_gap is None


@pytest.mark.parametrize("gap", [-0.1, math.nan, 5, 1.01, "101%", "5 percent", "nan%", True])
def test_a_gap_is_a_share(gap):
    with pytest.raises(InputError, match="a share such as"):
        stress(solve, gap=gap)


def test_verify_takes_a_gap(monkeypatch):
    def optimum(checker, prove, rival, real=RuleChecker.optimum):
        assert rival is None, "a function that merely beats the answer gives no gap"
        return real(checker, prove)

    monkeypatch.setattr(RuleChecker, "optimum", optimum)
    load_1(model := Model(FOUR))
    for g, answer, gap in (FOUR, RING, 0.2), (FOUR, 24, 0.2), (model, POOR_RING, 0.25):
        verify(g, answer, gap=gap)
        with pytest.raises(Mismatch, match=f"a gap of {gap:.0%}"):
            verify(g, answer, gap=f"{100 * gap - 1}%")

"""One answer to one case is held to the rules, as ``BackupCase.check`` does it."""

import copy
import math
from dataclasses import replace
from fractions import Fraction

import pulp
import pytest

from crosscheck import BackupCase, Mismatch
from fast_solver import InputError, Instance, solve
from ilp_model import Undecided
from ilp_model.rule_checker import RuleChecker
from tests.crosscheck.campaign.test_variants import FOUR, POOR_RING, RING, load_1


def check(answer, case=FOUR, **question):
    BackupCase(case, solve(case)).check(lambda _: answer, **question)


@pytest.fixture
def _no_shrinking(monkeypatch):
    monkeypatch.setattr("crosscheck.fixture.SHRINK_SECONDS", 0)


@pytest.mark.usefixtures("_no_shrinking")
class TestOneAnswer:
    def test_a_number_is_the_objective(self):
        def rules(model):
            model.minimize(pulp.lpSum(0.1 * a * b * x for (a, b), x in model.x.items()))

        for right in (
            1.5,
            0.2 + 0.6 + 0.3 + 0.4,
            1.5 + 1e-15,
            Fraction(3, 2),
            {2: 3, 3: 1, 1: 2, 4: 1},
        ):
            check(right, rules=rules)
        for wrong in 25, 1.5001, 1.4999, None, math.nan, math.inf, 10**400:
            with pytest.raises(Mismatch, match=r"expected 1\.5, got"):
                check(wrong, rules=rules)

    def test_a_whole_objective_has_no_tolerance(self):
        def rules(model):
            model.maximize(10**12 * model.x[1, 2])

        check(10**12, rules=rules)
        with pytest.raises(Mismatch):
            check(10**12 - 1, rules=rules)

    @pytest.mark.parametrize("answer", [POOR_RING, 18])
    def test_a_gap_is_a_share_of_the_larger(self, answer):
        check(answer, rules=load_1, gap=0.25)
        with pytest.raises(Mismatch, match="a gap of 25%"):
            check(answer, rules=load_1, gap=0.249)

    def test_a_gap_when_minimising(self):
        check(RING, minimize=True, gap=1 / 3)  # 24 against 16
        with pytest.raises(Mismatch, match=r"a gap of 33\.3%"):
            check(24, minimize=True, gap=0.33)

    @pytest.mark.parametrize(
        ("answer", "question", "words"),
        [
            (None, {}, "expected 30, got impossible"),
            (31, {}, "got 31, which no function reaches"),
            ({1: 2, 2: 1, 3: 1, 4: 1}, {}, "back each other up"),
            ({1: 2, 2: 3, 3: 1}, {"partial": True}, "covers 3 items, but 4 can"),
            (solve(FOUR), {"rules": load_1}, "breaks the rule max_load"),
            (solve(FOUR, minimize=True), {}, "answers another question"),
            ("30", {}, "malformed output"),
        ],
    )
    def test_what_fails_any_gap(self, answer, question, words):
        with pytest.raises(Mismatch, match=words):
            check(answer, gap=math.inf, **question)

    def test_any_miss_of_zero_is_a_gap_of_one(self):
        zeros = Instance.from_pairs([(1, 2, 0), (2, 3, 0), (1, 3, 0)])
        check(0, zeros, gap=0)
        check(-1, zeros, gap=1)
        with pytest.raises(Mismatch, match="a gap of 100%"):
            check(-1, zeros, gap=0.99)

    @pytest.mark.parametrize("how", ["unproven", "raises"])
    def test_without_a_proof_only_what_is_plainly_wrong_fails(self, monkeypatch, how):
        def optimum(checker, *_):
            poor = replace(solve(FOUR), backup={1: 2, 2: 4, 4: 3, 3: 1}, quality=24, proven=False)
            if how == "raises":
                raise Undecided("gave up", best=poor)
            return poor, checker.score([1, 3, 0, 2]), 0

        monkeypatch.setattr(RuleChecker, "optimum", optimum)
        for answer in RING, 24, 25:
            with pytest.warns(UserWarning, match="undecided"):
                check(answer, rules=load_1)
        for answer in POOR_RING, 23, None, solve(FOUR):
            with pytest.raises(Mismatch, match=r"24 \(not proven\)"):
                check(answer, rules=load_1)


def row(model):
    return pulp.lpSum(model.x.values()) <= 3


@pytest.mark.parametrize(
    "rules",
    [
        row,
        lambda model: [row(model)],
        lambda model: (model.max_load(1), row(model)),
        lambda model: {"few": row(model)},
        lambda model: (row(model) for _ in "a"),
        lambda model: pulp.lpSum(model.x.values()),
        copy.deepcopy,
    ],
)
def test_rules_that_return_what_they_should_add_are_refused(rules):
    with pytest.raises(InputError, match="the rules failed: they"):
        check(30, rules=rules)


def test_rules_may_return_what_they_have_added():
    def rules(model):
        model.problem += (added := model.x[1, 2] + model.x[2, 1] <= 0)
        return added

    check(23, rules=rules)
    check(24, rules=lambda model: model.max_load(1) or model)


@pytest.mark.usefixtures("_no_shrinking")
@pytest.mark.parametrize("name", ["hubs", None])
def test_a_broken_rule_comes_before_the_rows_of_its_helpers(name):
    def rules(model):
        used = {y: model.problem.add_variable(f"is_{y}", 0, 1) for y in model.instance.items}
        for (a, b), x in model.x.items():
            model.problem += x <= used[b], name and f"link_{a}_{b}"
        model.problem += pulp.lpSum(used.values()) <= 3, name

    with pytest.raises(Mismatch) as caught:
        check(RING, rules=rules)
    first = name or "is_1 + is_2 + is_3 + ... (4 terms) <= 3"
    assert f"breaks the rule {first} (together with " in str(caught.value)
    assert "and 3 more rows)" in str(caught.value)


@pytest.mark.usefixtures("_no_shrinking")
@pytest.mark.parametrize(
    ("objective", "within", "beyond"), [(None, 32, 33), ("least", 10.5, 10.4), ("free", 10**12, 0)]
)
def test_without_a_proof_a_number_beyond_the_bound_fails(monkeypatch, objective, within, beyond):
    def rules(model):
        if objective:
            helper = model.problem.add_variable("helper", 1 if objective == "least" else None, 5)
            model.minimize(model.problem.objective + helper - 0.5)

    def optimum(*_):
        raise Undecided("gave up")

    monkeypatch.setattr(RuleChecker, "optimum", optimum)
    with pytest.warns(UserWarning, match="undecided"):
        check(within, rules=rules)
    if beyond:
        with pytest.raises(Mismatch, match=f"got {beyond}, but no function can beat {within}"):
            check(beyond, rules=rules)

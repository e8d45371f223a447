"""``stress`` under rules, for another question, and with a gap."""

import math
import pickle
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

from crosscheck import brute_force, stress
from crosscheck.campaign import shrink
from crosscheck.checking.reference import Reference
from fast_solver import InputError, Instance, read, solve
from fast_solver.problem.files import saving
from ilp_model import Model
from ilp_model.rule_checker import RuleChecker
from tests.crosscheck import subtle_variants, variants
from tests.crosscheck.variants import VARIANTS, WRONG, as_number, load, load_rules, quality_of

# The best function is 1->2->3->1 and 4->3, with 30. Under max_load(1) it is 1->2->3->4->1, with 24.
FOUR = Instance.from_pairs([(1, 2, 9), (2, 3, 8), (1, 3, 7), (3, 4, 6), (2, 4, 2), (1, 4, 1)])
RING, POOR_RING = {1: 2, 2: 3, 3: 4, 4: 1}, {1: 3, 3: 2, 2: 4, 4: 1}  # 24 and 18


def load_1(model):
    model.max_load(1)


@pytest.mark.parametrize("cases", [90, pytest.param(None, marks=pytest.mark.long)])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_right_solver_passes_on_cases_where_the_rules_matter(name, cases):
    rules, solver = VARIANTS[name]
    report = stress(solver, rules=rules, seed=2, cases=cases)
    assert report
    assert not report.warnings
    assert report.checked_by_proof == report.cases == (cases or 900)
    assert report.changed_by_rules > report.cases / (6 if cases else 3)
    assert report.impossible > 0
    assert f"left a function, in {report.changed_by_rules} cases" in str(report)


QUICK = [("load", "one too many")]


@pytest.mark.parametrize(
    ("name", "bug"),
    [pytest.param(*key, marks=() if key in QUICK else pytest.mark.long) for key in WRONG],
)
def test_a_wrong_solver_is_caught_and_shrunk(name, bug):
    rules, right = VARIANTS[name]
    failure = stress(partial(as_number, WRONG[name, bug]), rules=rules, seed=5).failure
    (case,), (expected,) = failure.instances, failure.expected
    assert failure.verdict == "wrong answer"
    assert len(case.items) <= 8
    assert expected.quality == as_number(right, case) != as_number(WRONG[name, bug], case)


def test_a_broken_rule_is_named_and_the_expected_function_obeys_it():
    failure = stress(solve, rules=load_rules, seed=1, min_items=9, shrink_seconds=0).failure
    assert "it breaks the rule max_load(2) at " in failure.detail.replace("rules", "rule")
    assert max(Counter(failure.expected[0].backup.values()).values()) == 2


@pytest.mark.long
def test_shrinking_works_where_renumbering_changes_the_question(monkeypatch):
    def items_left():
        wrong = WRONG["budget", "one over"]
        report = stress(wrong, rules=variants.budget_rules, seed=0, min_items=12)
        return len(report.failure.instances[0].items)

    assert items_left() <= 5
    monkeypatch.setattr(shrink, "RANDOM_TRIES", 0)
    assert items_left() > 8


def test_rules_that_raise_end_the_run_with_the_case_but_only_reject_a_shrunk_one():
    def needs_item_5(model):
        assert len(model.instance.items) >= 5, "no item 5"
        model.max_load(1)

    with pytest.raises(
        InputError, match=r"(?s)AssertionError: no item 5.*items and the pairs \[\("
    ):
        stress(solve, rules=needs_item_5, seed=1)
    failure = stress(solve, rules=needs_item_5, seed=1, min_items=7).failure
    assert len(failure.instances[0].items) == 5


def test_a_model_that_the_oracle_refuses_is_shown_with_its_case():
    def unbounded(model):
        model.maximize(model.problem.add_variable("free"))

    with pytest.raises(InputError, match=r"(?s)unbounded.*The case has"):
        stress(solve, rules=unbounded, seed=1)


@pytest.mark.parametrize(
    ("rules", "solver", "words"),
    [
        (lambda model: model.max_load(99), solve, "never changed an optimum"),
        (lambda model: None, solve, "never changed an optimum"),
        (lambda model: model.max_load(0), lambda _: None, "made every case impossible"),
    ],
)
def test_rules_that_show_nothing_leave_the_run_undecided(rules, solver, words):
    report = stress(solver, rules=rules, seed=1, cases=8)
    assert (report.status, report.changed_by_rules) == ("undecided", 0)
    assert words in report.trouble
    assert "max_items" in report.trouble


def test_an_objective_that_only_breaks_ties_changes_the_optimum():
    def rules(model):
        model.maximize(1000 * model.problem.objective + next(iter(model.x.values())))

    assert stress(rules=rules, seed=1, cases=10).changed_by_rules > 0


@pytest.mark.long
def test_a_loose_rule_matters_only_on_the_larger_cases_that_are_asked_for():
    options = {"rules": lambda model: model.max_load(14), "seed": 1, "shrink_seconds": 0}
    report = stress(solve, **options)
    assert (report.status, report.largest_items) == ("undecided", 12)
    assert "max_load(14)" in stress(solve, **options, max_items=48).failure.detail


@pytest.mark.long
def test_a_seed_gives_one_report_under_rules_wherever_it_runs():
    options = {"rules": load_rules, "seed": 3, "cases": 40, "gap": math.inf}
    solver = WRONG["load", "stops at the first function"]
    report = stress(solver, **options)
    assert report.worst_gap > 0
    assert stress(solver, **options, jobs=2) == report == pickle.loads(pickle.dumps(report))


def test_rules_that_cannot_travel_say_how_to_mend_them():
    report = stress(solve, rules=lambda model: model.max_load(1), cases=1, jobs=2)
    assert report.status == "undecided"
    assert "at the top level of a module" in report.trouble


def test_a_failure_under_rules_is_saved_and_runs_first():
    failure = stress(solve, rules=load_1, seed=1, failures="f").failure
    (case,) = read(failure.path)
    best = load(case, limit=lambda y: 1)
    assert failure.path.with_suffix(".ans").read_text().split() == [
        str(quality_of(case, best)) if best else "impossible"
    ]
    again = stress(solve, rules=load_1, seed=2, failures="f")
    assert (again.cases, again.failure.path) == (1, failure.path)
    options = {"rules": load_rules, "seed": 1, "cases": 9, "failures": "f"}
    left_out = stress(load, **options, ilp_up_to=2)
    assert (left_out.status, left_out.cases) == ("undecided", 9)
    assert "is not run: under rules, --ilp-up-to" in left_out.trouble
    assert stress(load, **options, ilp_up_to=100).passed


@pytest.mark.parametrize("rules", [None, load_1])
@pytest.mark.parametrize("question", [{"minimize": True}, {"partial": True}])
def test_other_questions(question, rules):
    def solver(instance, **question):
        model = Model(instance, **question)
        if rules:
            rules(model)
        return brute_force(model)

    options = {"rules": rules, "seed": 1, "cases": 30, "shrink_seconds": 0, **question}
    assert stress(partial(solver, **question), **options)
    assert stress(lambda case: solver(case).quality, **options).failure.verdict == "wrong answer"


@pytest.mark.parametrize(("unproven", "status"), [(2, "passed"), (3, "undecided")])
def test_more_than_one_undecided_case_in_twenty_make_the_run_undecided(
    monkeypatch, unproven, status
):
    real, left = RuleChecker.optimum, [None] * unproven

    def optimum(checker, *arguments):
        solution, *rest = real(checker, *arguments)
        return replace(solution, proven=not left or bool(left.pop())), *rest

    monkeypatch.setattr(RuleChecker, "optimum", optimum)
    monkeypatch.setattr(Reference, "rules_matter", lambda *_: True)
    report = stress(load, rules=load_rules, exhaustive=4, cases=40)
    assert (report.status, report.undecided) == (status, unproven)
    assert report.checked_by_proof == 40 - unproven
    assert "no proof" in str(report)


@pytest.mark.parametrize("options", [{}, {"branch": True, "solver": load}])
def test_a_second_opinion_notices_an_oracle_that_lies(monkeypatch, options):
    options = {"rules": load_rules, "seed": 1, "cases": 10, "shrink_seconds": 0, **options}
    assert stress(**options)
    nothing = replace(solve(FOUR), quality=None, feasible=False, backup={})
    monkeypatch.setattr(RuleChecker, "optimum", lambda *_: (nothing, None, 0))
    assert stress(**options).failure.verdict == "reference mismatch"


@pytest.mark.parametrize("limits", [{"cases": 1}, {"cases": 45}, {"seconds": 1e-9}])
@pytest.mark.parametrize("rules", [None, lambda model: model.max_load(999)])
def test_a_run_reaches_the_max_items_that_it_is_given(limits, rules):
    report = stress(solve, rules=rules, seed=1, max_items=130, ilp_up_to=0, **limits)
    assert report.largest_items == 130
    assert "up to 130 items" in str(report)
    assert rules or "Nothing above 130 items was tried. For larger cases" in str(report)


def test_assert_report_shows_the_pairs():
    report = stress(lambda _: 0.5, seed=1, cases=1)
    assert repr(report).endswith("on the pairs [(1, 2, 0), (1, 3, 0), (2, 3, 0)]>")


def test_a_relative_folder_of_failures_does_not_follow_the_solver(monkeypatch):
    here = Path.cwd()
    Path("elsewhere").mkdir()
    failure = stress(lambda _: monkeypatch.chdir(here / "elsewhere"), seed=1, failures="f").failure
    assert failure.path.resolve().parent == here / "f"
    assert failure.path.is_file()


@pytest.mark.parametrize(
    ("rules", "idle"),
    [
        (lambda model: (model.max_load(1), model.min_cycle_length(3)), "min_cycle_length(3)"),
        (lambda model: (model.max_load(2), model.min_cycle_length(4)), "max_load(2)"),
        (lambda model: (model.max_load(1), model.max_load(9)), "max_load(9)"),
        (lambda model: (model.max_depth(0), model.max_depth(1)), "max_depth(1)"),
        (lambda model: model.max_load(len(model.instance.items) - 3), None),
    ],
)
def test_the_report_names_a_built_in_rule_that_never_mattered(rules, idle):
    ring = Instance.from_pairs([(x, x % 5 + 1, 1) for x in range(1, 6)])
    report = stress(rules=rules, instances=[FOUR, ring])
    assert report
    assert [warning.split("'")[1] for warning in report.warnings] == [idle] * bool(idle)


def test_saved_answers_are_never_stale_or_alone(monkeypatch):
    def failure(**question):
        return stress(lambda _: 0.5, instances=FOUR, failures="f", shrink_seconds=0, **question)

    answers = failure().failure.path.with_suffix(".ans")
    assert answers.read_text() == "30\n"
    failure(rules=load_1)
    assert answers.read_text() == "24\n"
    with monkeypatch.context() as patch:
        real = RuleChecker.optimum
        patch.setattr(
            RuleChecker, "optimum", lambda *a: (replace((o := real(*a))[0], proven=False), *o[1:])
        )
        assert failure(rules=load_1).failure
    assert not answers.exists()
    answers.with_suffix(".in").unlink()
    save = saving.save
    monkeypatch.setattr(
        saving, "save", lambda path, *a, **k: save("f" if path.suffix == ".in" else path, *a, **k)
    )
    assert "could not save" in failure().trouble
    assert not list(Path("f").iterdir())


def test_an_own_objective_that_the_free_optimum_reaches_passes_with_a_warning():
    rules, right = subtle_variants.VARIANTS["bottleneck"]
    report = stress(subtle_variants.on_instance(right), rules=rules, instances=FOUR)
    assert (report.status, report.changed_by_rules) == ("passed", 0)
    assert "only the objective changed" in report.warnings[0]

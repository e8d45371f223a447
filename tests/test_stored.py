"""What users saved with a release still opens. The files under stored/ are never edited."""

import json
import math
import pickle
import shutil
import sys
from dataclasses import fields, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from crosscheck import BackupCase, Failure, Mismatch, Report, stress, verify
from fast_solver import InputError, Instance, Solution, solve
from ilp_model import Undecided

V1 = Path(__file__).parent / "stored" / "v1"
PICKLES = V1 / "pickles"
V2 = V1.with_name("v2") / "pickles"  # those that differ in the second release
V3 = V1.with_name("v3") / "pickles"  # in the third
V4 = V1.with_name("v4") / "pickles"  # and in the fourth
ITEMS = ["tea", "cake", "pie", "soup"]
ENDS = [("tea", "cake"), ("cake", "pie"), ("tea", "pie"), ("pie", "soup"), ("cake", "soup")]
BEST = {"tea": "pie", "cake": "tea", "pie": "cake", "soup": "pie"}


def load(name, folder=PICKLES):
    return pickle.loads((folder / f"{name}.pickle").read_bytes())


def holds(new, old):
    """Whether a JSON value is the old one, but for keys that were added since."""
    if isinstance(new, dict) and isinstance(old, dict):
        return all(key in new and holds(new[key], old[key]) for key in old)
    return new == old


@pytest.mark.parametrize(
    ("cases", "solutions"),
    [
        ("sample.in", "sample.jsonl"),
        ("sample.in", "sample-partial.jsonl"),
        ("sample.in", "sample-ilp.jsonl"),
        ("menu.csv", "menu.jsonl"),
    ],
)
def test_solutions(run, cases, solutions):
    flags = ["--minimize", "--partial"] * ("partial" in solutions)
    assert run("crosscheck", "verify", V1 / cases, V1 / solutions, *flags).code == 0


def test_failures_replay_and_reports_keep_their_fields():
    shutil.copytree(V1 / "failures", "failures")
    old = json.loads((V1 / "report.json").read_text())
    new = json.loads(
        stress([sys.executable, "-c", "print(0)"], seed=2, failures="failures").to_json()
    )
    assert new.keys() >= old.keys()
    assert new["failure"].keys() >= old["failure"].keys()
    assert new["failure"]["input"] == old["failure"]["input"]


@pytest.mark.parametrize("name", sorted(path.stem for path in PICKLES.glob("*.pickle")))
def test_a_pickle_can_be_saved_again(name):
    old = load(name)
    again = pickle.loads(pickle.dumps(old))
    assert type(again) is type(old)
    assert repr(again) == repr(old)
    assert getattr(again, "__dict__", None) == getattr(old, "__dict__", None)


@pytest.mark.parametrize(
    ("kind", "values", "quality"),
    [
        ("int", [9, 8, 6, 7, 1], 30),
        ("float", [9.5, 8.25, 0.1, 7.0, -0.001], 24.85),
        ("large", [10**30, 8, 6, 7, -(2**63) - 1], 10**30 + 21),
        ("fraction", [Fraction(1, k) for k in range(2, 7)], Fraction(77, 60)),
        ("decimal", list(map(Decimal, ["9.50", "8.25", "0.10", "7", "-0.001"])), Decimal("24.85")),
        ("mixed", [2**60 + 1, 0.5, Fraction(1, 3), Decimal("0.25"), 0], 2.0**60),
    ],
)
def test_instances_of_each_kind_of_value(either_path, kind, values, quality):
    instance = load(f"instance-{kind}")
    pairs = [(a, b, value) for (a, b), value in zip(ENDS, values, strict=True)]
    assert repr(list(instance.pairs)) == repr(pairs)  # the types too
    assert instance in {Instance.from_pairs(pairs)}
    assert repr(instance) == "<Instance: 4 items, 5 pairs>"
    assert solve(instance).quality == quality


@pytest.mark.parametrize(
    ("kind", "items", "pairs"),
    [
        ("from-0", [0, 1, 2, 3], [(0, 1, 1), (1, 2, 2), (0, 2, 3)]),
        ("from-1", [1, 2, 3], [(1, 2, 1), (2, 3, 2), (1, 3, 3)]),
        ("names", ["crème", (1, 2), frozenset({3}), 0, "0"], [((1, 2), {3}, 1), (0, "0", 2)]),
        ("empty", [], []),
    ],
)
def test_instances_of_each_kind_of_item(either_path, kind, items, pairs):
    instance = load(f"instance-{kind}")
    assert list(instance.items) == items
    assert list(instance.pairs) == pairs
    assert list(instance.to_networkx()) == items
    assert len(solve(instance, partial=True).backup) == len(pairs)


@pytest.mark.parametrize("solver", ["fast", "ilp"])
@pytest.mark.parametrize(
    ("kind", "quality", "covered", "summary"),
    [
        ("best", 30, 4, "quality 30, 4 items"),
        ("least", 22, 4, "least quality 22, 4 items"),
        ("decimal", Decimal("24.85"), 4, "quality 24.85, 4 items"),
        ("impossible", None, 0, "impossible"),
        ("partial", 33, 5, "quality 33, 5 of 6 items covered"),
    ],
)
def test_pickled_solutions(solver, kind, quality, covered, summary):
    solution = load(f"{solver}-{kind}")
    assert isinstance(solution, Solution)
    assert solution.quality == quality
    assert solution.feasible == (covered == 4)
    assert len(solution.backup) == covered
    assert bool(solution.prices or solution.stranded) == solution.proven == (solver == "fast")
    assert repr(solution).startswith(f"<Solution: {summary}")
    assert summary in solution._repr_html_()
    assert set(solution.to_networkx().edges) == set(solution.backup.items())
    assert replace(solution) == solution
    verify(solution.instance, solution, minimize=kind == "least", partial=kind == "partial")


def test_a_pickled_proof():
    solution = load("fast-partial")
    assert solution.backup == BEST | {"salt": "pepper"}
    assert solution.prices == dict.fromkeys(ITEMS, 6) | {"salt": -math.inf, "pepper": -math.inf}
    assert solution.stranded == {"salt", "pepper"}


def test_parts_that_were_pickled_alone():
    assert load("backup") == BEST
    assert load("pairs") == list(load("instance-int").pairs)


def test_ranges_are_still_found_either_way_round():
    found = load("ranges")
    assert found == dict.fromkeys(ENDS[:4], (1, math.inf)) | {("cake", "soup"): (-math.inf, 6)}
    assert found["soup", "cake"] == found.get(("soup", "cake")) == (-math.inf, 6)


def test_a_report_with_a_failure():
    report = load("report-failed")
    assert isinstance(report, Report)
    assert isinstance(report.failure, Failure)
    assert not report
    assert repr(report).startswith("<Report: failed, seed 2, 30 cases, <Failure: malformed output")
    assert holds(
        json.loads(report.to_json()), json.loads((PICKLES / "report-failed.json").read_text())
    )
    assert set(str(report).split()) >= set((PICKLES / "report-failed.txt").read_text().split())
    assert report.failure.path == Path("failures/malformed-output-b59b770336.in")
    for instance, solution in zip(report.failure.instances, report.failure.expected, strict=True):
        verify(instance, solution)


def test_a_report_of_a_pass():
    report = load("report-passed")
    assert report
    assert str(report).startswith("PASSED: 19 cases with seed 1")
    assert json.loads(report.to_json())["graphs"] == {"total": 7, "complete": 7, "sampled": 0}


def test_fields_that_were_added_since_have_a_value():
    report = load("report-failed")
    for old in report, report.failure, load("backup-case"), load("fast-best"):
        assert [field.name for field in fields(old) if not hasattr(old, field.name)] == []


def test_a_backup_case():
    case = load("backup-case")
    assert isinstance(case, BackupCase)
    assert case.quality == -185562
    assert "<Instance: 5 items, 9 pairs>" in repr(case)
    verify(case.instance, case.solution)
    case.check(lambda instance: -185562)


@pytest.mark.parametrize(
    ("name", "kind", "message"),
    [
        ("input-error", InputError, "pair 0 (from 0): item 1 is paired with itself"),
        ("mismatch", Mismatch, "the function is wrong: items 'tea' and 'cake' back each other up"),
        ("undecided", Undecided, "the time limit was reached"),
        ("undecided-best", Undecided, "the time limit was reached"),
    ],
)
def test_exceptions(name, kind, message):
    error = load(name)
    assert type(error) is kind
    assert str(error) == message


def test_undecided_keeps_its_best():
    assert load("undecided").best is None
    assert load("undecided-best").best == load("ilp-best")


@pytest.mark.parametrize("name", ["undecided", "undecided-best"])
def test_an_undecided_from_before_bounds_has_none(name):
    assert load(name).bound is None


def test_undecided_keeps_its_bound():
    old = load("undecided-bound", V2)
    for error in old, pickle.loads(pickle.dumps(old)):
        assert type(error) is Undecided
        assert str(error) == "highs ran out of time (best 26, bound 30, gap 13.3%)"
        assert (error.best, error.bound) == (load("ilp-constrained", V2), 30)


@pytest.mark.parametrize("name", ["report-warned", "report-flaky"])
def test_a_report_keeps_its_newer_fields(name):
    old, record = load(name, V2), json.loads((V2 / f"{name}.json").read_text())
    for report in old, pickle.loads(pickle.dumps(old)):
        assert holds(json.loads(report.to_json()), record)
        for field in "solver", "slowest_seconds", "peak_mib", "sanitizer", "sizes":
            assert getattr(report, field) == record[field]
        assert report.warnings == tuple(record["warnings"])


def test_a_report_still_shows_its_doubts():
    report = load("report-warned", V2)
    assert report
    assert "signed integer overflow" in str(report)
    assert "full size was not reached" in str(report)


def test_a_failure_keeps_its_newer_fields():
    flaky, cut_short = load("report-flaky", V2).failure, load("failure-out-of-time", V2)
    assert (flaky.flaky, flaky.ran_out_of_time) == ((7, 10), False)
    assert (cut_short.flaky, cut_short.ran_out_of_time) == (None, True)
    assert "7 of 10" in str(flaky)
    assert cut_short.replay in str(cut_short)


@pytest.mark.parametrize("name", ["proven", "unproven", "proven-objective"])
def test_a_solution_keeps_whether_it_is_proven(name):
    old = load(name, V3)
    for solution in old, pickle.loads(pickle.dumps(old)):
        assert (solution.quality, solution.proven) == (26, name != "unproven")
        assert ("not proven" in repr(solution)) == (name == "unproven")
        assert (solution.objective, solution.bound) == (None, None)  # it could be any objective


def twice(name, folder=V4):
    """As it was stored, and once it is saved again."""
    old = load(name, folder)
    return old, pickle.loads(pickle.dumps(old))


@pytest.mark.parametrize(
    ("name", "objective", "bound", "proven"),
    [
        ("proven", 26, 26, True),
        ("unproven", 26, 36, False),
        ("brute-force", 26, 26, True),
        ("proven-objective", 125.75, 125.75, True),
    ],
)
def test_a_solution_keeps_its_objective_and_bound(name, objective, bound, proven):
    for solution in twice(name):
        assert (solution.objective, solution.bound, solution.proven) == (objective, bound, proven)
        assert solution.backup[3] == 1


def test_undecided_keeps_an_unproven_best():
    for error in twice("undecided"):
        assert (error.best, error.bound) == (load("unproven", V4), 30)


@pytest.mark.parametrize("name", ["rules", "gap", "rules-and-gap"])
def test_a_report_keeps_its_rules_and_gap(name):
    record = json.loads((V4 / f"report-{name}.json").read_text())
    for report in twice(f"report-{name}"):
        assert holds(json.loads(report.to_json()), record)
        for field in "status", "changed_by_rules", "mean_gap", "worst_gap", "share_optimal":
            assert getattr(report, field) == record[field]


def test_a_solution_that_missed_a_row_still_says_so():
    for solution in twice("widened"):
        assert repr(solution) == "<Solution: quality 30, 4 items; it misses 'margin'>"

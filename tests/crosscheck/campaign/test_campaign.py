import json
import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

import fast_solver
import ilp_model
from crosscheck import stress
from crosscheck.campaign import pools
from crosscheck.campaign.cautions import near_limits
from fast_solver import read, solve


def right(instance):
    return solve(instance).quality


def wrong_above_five_items(instance):
    return right(instance) if len(instance.items) <= 5 else 0


def test_the_report_says_what_was_covered():
    report = stress(seed=1, cases=200, ilp_up_to=6)
    assert report
    assert report.cases == report.checked_by_proof == report.shapes.total() == 200
    assert 0 < report.impossible < 200
    assert 0 < report.checked_by_ilp < 200
    assert f"{report.checked_by_ilp} of them also by the ILP" in str(report)


@pytest.fixture(autouse=True)
def _short_cuts():
    """None here: this takes the place of the fixture in conftest.py."""


def test_a_seed_gives_one_report_wherever_it_runs():
    alone = stress(seed=7, cases=90)
    assert alone != replace(stress(seed=8, cases=90), seed=7)
    assert stress(seed=7, cases=90, jobs=2) == alone
    with ThreadPoolExecutor(3) as pool:
        assert stress(seed=7, cases=90, executor=pool) == alone
        failed = stress(wrong_above_five_items, seed=7, executor=pool)
    assert failed == stress(wrong_above_five_items, seed=7)
    assert not failed


def test_only_a_window_of_work_is_in_flight():
    handed_out = []
    tasks = (handed_out.append(k) or k for k in range(10**9))
    with ThreadPoolExecutor(2) as pool:
        results = pools.in_order(abs, tasks, pools.Pool(pool, 2), math.inf)
        assert [next(results) for _ in range(100)] == list(range(100))
        results.close()
    assert len(handed_out) < 200


def test_an_undecided_oracle_is_no_pass(run):
    code, out, _ = run("crosscheck", "stress", "--cases", 5, "--time-limit", 1e-9)
    assert code == 3
    assert "UNDECIDED" in out


@pytest.mark.parametrize(("package", "side"), [(fast_solver, "fast solver"), (ilp_model, "ILP")])
def test_our_own_answers_are_not_trusted(monkeypatch, package, side):
    def lying(instance, **_):
        return replace(solve(instance, minimize=True), minimize=False)

    monkeypatch.setattr(package, "solve", lying)
    failure = stress(right, seed=1).failure
    assert failure.verdict == "reference mismatch"
    assert f"the {side} is wrong" in failure.detail


def test_failures_are_saved_and_run_first():
    failure = stress(wrong_above_five_items, seed=1, failures="f").failure
    assert sorted(path.suffix for path in Path("f").iterdir()) == [".ans", ".in"]
    assert tuple(read(failure.path)) == failure.instances
    assert len(failure.instances[0].items) == 6
    assert len(failure.instances[0].pairs) == 3
    again = stress(wrong_above_five_items, seed=2, failures="f")
    assert again.cases == 1
    assert again.failure.path == failure.path
    assert stress(right, seed=2, cases=3, failures="f").shapes["saved"] == 1


def test_a_pass_says_what_it_does_not_show():
    report = stress(right, seed=1, cases=100)
    assert report
    assert "Warning: full size was not reached" in str(report)
    assert "full size" in json.loads(report.to_json())["warnings"][0]
    assert report.sizes.total() == 100
    assert "N, by M/N" in str(report)
    assert f"Solver: {report.solver}, slowest 0." in str(report)
    assert report.solver.endswith("right")


def test_a_pass_that_skips_the_last_cases_says_so(monkeypatch):
    monkeypatch.setattr("crosscheck.campaign.cautions.MOST_ITEMS", 4)
    monkeypatch.setattr("crosscheck.campaign.cautions.MOST_PAIRS", 4)
    assert "ended early" in stress(right, seed=1, cases=30).warnings[0]
    assert not stress(right, exhaustive=4, values=[0]).warnings


@pytest.mark.posix
def test_a_report_gives_the_slowest_run_and_the_peak_of_memory():
    def slow(instance):
        time.sleep(0.05)
        return right(instance)

    assert stress(slow, seed=1, cases=1, time_limit=60).slowest_seconds >= 0.04
    Path("hog.py").write_text("x = b'x' * (160 << 20); import fast_solver.cli as c; c.main([])")
    assert 160 < stress("hog.py", seed=1, cases=1, time_limit=60).peak_mib < 1000


@pytest.mark.parametrize(
    ("seconds", "mib", "warnings"),
    [
        (6.9, 690, []),
        (7.1, 690, ["near the time limit: 7.1 of 10 s"]),
        (6.9, 710, ["near the memory limit: 710 of 1000 MiB"]),
    ],
)
def test_a_pass_near_a_limit_warns(monkeypatch, seconds, mib, warnings):
    def with_these_figures(report, judge):
        return near_limits(replace(report, slowest_seconds=seconds, peak_mib=mib), judge)

    monkeypatch.setattr("crosscheck.campaign.cautions.near_limits", with_these_figures)
    report = stress(
        [sys.executable, "-m", "fast_solver"], cases=1, seed=1, time_limit=10, memory_limit=1000
    )
    assert [line for line in report.warnings if "near" in line] == warnings


@pytest.mark.parametrize(("period", "flaky"), [(10**9, (1, 10)), (1, None)])
def test_a_failure_that_does_not_recur_is_called_flaky(period, flaky):
    calls = count()
    report = stress(lambda case: right(case) if next(calls) % period else 0.5, seed=1, cases=1)
    assert report.status == "failed"
    assert report.failure.flaky == flaky
    assert ("flaky: it failed in 1 of 10 runs" in str(report)) == bool(flaky)
    assert report.failure.minimal == (not flaky)


def test_a_failure_that_sometimes_recurs_is_counted_and_never_minimal():
    calls = count()
    failure = stress(lambda case: right(case) if next(calls) % 2 else 0.5, seed=1, cases=1).failure
    assert 1 < failure.flaky[0] < failure.flaky[1]
    assert not failure.minimal


def test_the_report_says_when_shrinking_ran_out_of_time():
    report = stress(wrong_above_five_items, seed=1, shrink_seconds=1e-9)
    assert "Shrinking ran out of time" in str(report)
    assert json.loads(report.to_json())["failure"]["ran_out_of_time"]
    assert "ran out of time" not in str(stress(wrong_above_five_items, seed=1))


def test_a_sanitizers_report_is_shown_on_a_pass(run, sample):
    report = "sol.cpp:3:5: runtime error: signed integer overflow"
    code = f"import sys, fast_solver.cli as c; print({report!r}, file=sys.stderr); c.main([])"
    ran = run("crosscheck", "stress", "--cases", 3, "--", sys.executable, "-c", code)
    assert ran.code == 0
    assert f"A sanitizer reported:\n    | {report}" in ran.out
    assert report in run("crosscheck", "compare", sample, "--", sys.executable, "-c", code).err

"""A run gives the same report, whether or not the ILP works beside it."""

import sys
from pathlib import Path

import pytest

from crosscheck import stress
from crosscheck.campaign import overlap
from crosscheck.checking import reference
from crosscheck.judging.programs import CommandSolver
from crosscheck.judging.verdicts import Fault, Trial
from ilp_model import Undecided

RIGHT = [sys.executable, Path(__file__).parents[3] / "examples/solutions/right.py"]
WRONG = [sys.executable, RIGHT[1].with_name("wrong.py")]
OPTIONS = {"seed": 1, "cases": 65, "shrink_seconds": 0}


@pytest.fixture
def overlapping(monkeypatch):
    monkeypatch.setattr(overlap, "pays", lambda cases: True)


@pytest.mark.parametrize("solver", [RIGHT, WRONG])
def test_the_reports_are_equal(solver, request, monkeypatch):
    alone = stress(solver, **OPTIONS)
    request.getfixturevalue("overlapping")
    monkeypatch.setattr(
        reference, "confirm", lambda *_, **__: pytest.fail("it ran in this process")
    )
    assert stress(solver, **OPTIONS) == alone
    assert alone.checked_by_ilp == alone.cases


@pytest.mark.long
def test_what_the_second_process_does_not_confirm_is_checked_here(overlapping, monkeypatch):
    def undecided(*_, **__):
        raise Undecided("no")

    monkeypatch.setattr(overlap, "AGREED", b"what it never says")
    monkeypatch.setattr(reference, "confirm", undecided)
    report = stress(RIGHT, **OPTIONS)
    assert (report.status, report.undecided, report.checked_by_ilp) == ("undecided", 65, 0)


def test_a_second_process_that_dies_costs_no_check(overlapping, monkeypatch):
    monkeypatch.setattr(overlap, "__name__", "no_such_module")
    assert stress(RIGHT, **OPTIONS).checked_by_ilp == 65


@pytest.mark.long
def test_a_time_limit_counts_only_with_nothing_beside_it(overlapping, monkeypatch):
    real, trials = CommandSolver.try_on, [Trial(Fault("time limit", "slowed down"), 9, None)]
    monkeypatch.setattr(CommandSolver, "try_on", lambda *a: trials.pop() if trials else real(*a))
    assert stress(RIGHT, **OPTIONS).passed

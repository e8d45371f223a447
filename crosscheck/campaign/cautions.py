"""What weakens a pass: the warnings of its report."""

from collections.abc import Iterator

from crosscheck.cases.series import CaseSeries
from crosscheck.cases.statement import MOST_ITEMS, MOST_PAIRS
from crosscheck.judging.judge import Judge
from crosscheck.judging.programs import CommandSolver
from crosscheck.report import Report, saw_bare_numbers
from fast_solver.problem.errors import counted

NEAR_LIMIT = 0.7  # a pass that uses more of a limit than this might fail on another machine


def cautions(report: Report, judge: Judge, series: CaseSeries) -> Iterator[str]:
    if judge.reference.rules is not None:
        if not report.changed_by_rules:
            yield (
                "the rules never changed an optimum and left a function, so a solver that"
                " ignores them might pass: tighten or loosen them, or try another max_items"
            )
        if report.undecided:
            yield f"{counted(report.undecided, 'case')} had no proof, and may hide a fault"
    elif report.largest_items < MOST_ITEMS or report.largest_pairs < MOST_PAIRS:
        yield (
            f"full size was not reached ({MOST_ITEMS:,} items and {MOST_PAIRS:,} pairs),"
            " so this pass says nothing of overflow, speed or memory"
        )
    elif report.cases - report.shapes["saved"] < (default := series.default_cases()):
        yield f"the run ended early: a default run has {default:,} cases, the largest last"
    if saw_bare_numbers(report):
        yield "the solver gave only numbers, so its function was not seen and may be invalid"
    yield from near_limits(report, judge)


def near_limits(report: Report, judge: Judge) -> Iterator[str]:
    solver = judge.solver
    if solver and (report.slowest_seconds or 0) > NEAR_LIMIT * solver.time_limit:
        yield f"near the time limit: {report.slowest_seconds} of {solver.time_limit:g} s"
    if isinstance(solver, CommandSolver) and (report.peak_mib or 0) > NEAR_LIMIT * solver.most_mib:
        yield f"near the memory limit: {report.peak_mib} of {solver.most_mib} MiB"

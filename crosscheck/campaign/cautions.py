"""What weakens a pass: the warnings of its report."""

from collections.abc import Iterator

from crosscheck.cases.given import Given
from crosscheck.cases.series import CaseSeries
from crosscheck.cases.statement import MOST_ITEMS, MOST_PAIRS
from crosscheck.judging.judge import Judge
from crosscheck.judging.programs import CommandSolver
from crosscheck.report import Report, left_untested
from fast_solver.problem.errors import counted

NEAR_LIMIT = 0.7  # a pass that uses more of a limit than this might fail on another machine


def cautions(report: Report, judge: Judge, series: CaseSeries) -> Iterator[str]:
    new_cases, default = report.cases - report.shapes["saved"], series.default_cases()
    has_rules = judge.reference.rules is not None
    if has_rules and report.undecided:
        yield f"{counted(report.undecided, 'case')} had no proof, and may hide a fault"
    if isinstance(series, Given):
        if new_cases < default:
            yield f"the run ended early, after {new_cases:,} of the {default:,} cases given"
    elif not has_rules and (report.largest_items < MOST_ITEMS or report.largest_pairs < MOST_PAIRS):
        yield (
            f"full size was not reached ({MOST_ITEMS:,} items and {MOST_PAIRS:,} pairs),"
            " so this pass says nothing of overflow, speed or memory"
        )
    elif not has_rules and new_cases < default:
        yield f"the run ended early: a default run has {default:,} cases, the largest last"
    yield from left_untested(report)
    yield from near_limits(report, judge)


def near_limits(report: Report, judge: Judge) -> Iterator[str]:
    solver = judge.solver
    if solver and (report.slowest_seconds or 0) > NEAR_LIMIT * solver.time_limit:
        yield f"near the time limit: {report.slowest_seconds} of {solver.time_limit:g} s"
    if isinstance(solver, CommandSolver) and (report.peak_mib or 0) > NEAR_LIMIT * solver.most_mib:
        yield f"near the memory limit: {report.peak_mib} of {solver.most_mib} MiB"

"""The reports of several solvers on the same cases, as one table."""

from collections.abc import Sequence

from crosscheck.failure import size_of
from crosscheck.report import Report, cases_in_words, coverage_lines, limit_of, remarks
from fast_solver.errors import escaped

NOT_BUILT, NOT_TESTED = "not built", "not tested"


def table_of(reports: Sequence[Report]) -> str:
    """The cases, then what there is to say of each solver, and last a line for each."""
    fullest = max(reports, key=lambda report: report.cases)
    lines = [f"Shared: {cases_in_words(fullest)}", *coverage_lines(fullest), ""]
    for report in reports:
        notes = [] if is_untested(report) else remarks(report)
        if report.failure and report.failure.replay:
            notes.append(f"  Replay: {escaped(report.failure.replay)}")
        lines += [f"{escaped(report.solver)}:", *notes] if notes else []
    rows = [
        ("Solver", "Verdict", "Slowest", "Limit", "Peak", "Smallest failure"),
        *map(row, reports),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map("{:{}{}}".format, cells, "<<>>><", widths)).rstrip() for cells in rows]
    passed = sum(map(bool, reports))
    return "\n".join([*lines, "", *table, f"{passed} of {len(reports)} passed"])


def is_untested(report: Report) -> bool:
    return (report.trouble or "").startswith(NOT_TESTED)


def row(report: Report) -> tuple[str, ...]:
    failure, verdict, smallest = report.failure, report.status, ""
    if failure:
        verdict = failure.verdict + (" (flaky)" if failure.flaky else "")
        smallest = size_of(failure) + (" (shrinking ran out of time)" * failure.ran_out_of_time)
    elif report.trouble and report.trouble.startswith(NOT_BUILT):
        verdict = NOT_BUILT
    elif is_untested(report):
        verdict, _, smallest = escaped(report.trouble).partition(": ")
    elif report.warnings or report.sanitizer:
        verdict += " (see above)"
    return (
        escaped(report.solver),
        verdict,
        "-" if report.slowest_seconds is None else f"{report.slowest_seconds:.2f} s",
        "-" if (limit := limit_of(report)) is None else f"{limit:g} s",
        "-" if report.peak_mib is None else f"{report.peak_mib:,.0f} MiB",
        smallest,
    )

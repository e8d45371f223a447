"""The reports of several solvers on the same cases, as one table."""

from collections.abc import Sequence

from crosscheck.failure import on_one_line, size_of
from crosscheck.report import Report, cases_in_words, coverage_lines, gaps_line, limit_of, remarks
from fast_solver.problem.errors import escaped
from fast_solver.problem.files.results import aligned

NOT_BUILT, NOT_TESTED = "not built", "not tested"


def table_of(reports: Sequence[Report]) -> str:
    """The cases, then what there is to say of each solver, and last a line for each."""
    fullest = max(reports, key=lambda report: report.cases)
    lines = [f"Shared: {cases_in_words(fullest)}", *coverage_lines(fullest), ""]
    for report in reports:
        if (report.trouble or "").startswith(NOT_TESTED):
            continue  # its row says why
        notes = [*filter(None, [gaps_line(report)]), *remarks(report)]
        if report.failure and report.failure.replay:
            notes.append(f"  Replay: {on_one_line(report.failure.replay)}")
        lines += [f"{escaped(report.solver)}:", *notes] if notes else []
    rows = [
        ("Solver", "Verdict", "Slowest", "Limit", "Peak", "Smallest failure"),
        *map(row, reports),
    ]
    columns = [padded(c, side) for c, side in zip(zip(*rows, strict=True), "<<>>><", strict=True)]
    table = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    passed = sum(map(bool, reports))
    return "\n".join([*lines, "", *table, f"{passed} of {len(reports)} passed"])


def padded(cells: Sequence[str], side: str) -> list[str]:
    if side == "<":
        return aligned(list(cells))
    return [cell.rjust(max(map(len, cells))) for cell in cells]


def row(report: Report) -> tuple[str, ...]:
    failure, verdict, smallest = report.failure, report.status, ""
    if failure:
        verdict = failure.verdict + (" (flaky)" if failure.flaky else "")
        smallest = size_of(failure) + (" (shrinking ran out of time)" * failure.ran_out_of_time)
        smallest += " (shrinking was interrupted)" * report.interrupted
    elif report.trouble and report.trouble.startswith(NOT_BUILT):
        verdict = NOT_BUILT
    elif report.trouble and report.trouble.startswith(NOT_TESTED):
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

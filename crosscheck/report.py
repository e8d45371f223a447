"""What a campaign covered and found, for people and as JSON."""

import json
import math
import textwrap
from collections import Counter
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from crosscheck.cases.sizes import grid
from crosscheck.cases.statement import MOST_ITEMS
from crosscheck.checking.answer_key import percent
from crosscheck.checking.reference import pairs_in_words
from crosscheck.failure import Failure, pairs_in
from crosscheck.judging.verdicts import block
from crosscheck.stored import report_from_version_1
from fast_solver.problem.errors import counted, escaped
from fast_solver.problem.files.contest.plain import contest_text

FORMAT_VERSION = 1
PAIRS_IN_REPORT = 5000  # a larger failing input is in the report only by its path


@dataclass
class Coverage:
    """Counts, which add up across batches in any order."""

    cases: int = 0
    impossible: int = 0
    checked_by_proof: int = 0
    checked_by_ilp: int = 0  # these were checked by proof as well
    undecided: int = 0
    largest_items: int = 0
    largest_pairs: int = 0
    shapes: Counter[str] = field(default_factory=Counter)
    values: Counter[str] = field(default_factory=Counter)
    sizes: Counter[str] = field(default_factory=Counter)  # by N and M/N
    changed_by_rules: int = 0  # they left a function, but none as good as the best without them
    # For a heuristic, over the cases that have a proven optimum:
    _measured: int = 0
    _optimal: int = 0
    _total_gap: float = 0.0
    _largest_gap: float = 0.0
    _bare_numbers: int = 0  # answers whose function was not seen

    def add(self, other: "Coverage") -> None:
        for name in (f.name for f in fields(Coverage)):
            ours, theirs = getattr(self, name), getattr(other, name)
            setattr(self, name, max(ours, theirs) if "largest" in name else ours + theirs)


@dataclass(kw_only=True, repr=False)
class Report(Coverage):
    """The result of ``stress``. It is true only if the run passed, so ``assert report`` works.

    docs/api.md lists the fields. The same seed and options give an equal report: what
    was measured, and so varies, is left out of the comparison.
    """

    seed: int
    failure: Failure | None = None
    interrupted: bool = False
    trouble: str | None = None  # the first reason that something was left undecided or undone
    graphs: dict[str, int] | None = None  # in the exhaustive mode
    solver: str | None = None
    slowest_seconds: float | None = field(default=None, compare=False)
    peak_mib: float | None = field(default=None, compare=False)
    sanitizer: str | None = field(default=None, compare=False)  # its first report
    warnings: tuple[str, ...] = field(default=(), compare=False)
    _time_limit: float | None = field(default=None, compare=False)  # of the solver
    _has_rules: bool = False
    _allowed_gap: float | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(report_from_version_1(state))

    @property
    def status(self) -> str:
        """One of "passed", "failed", "interrupted" and "undecided"."""
        if self.failure:
            return "failed"
        if self.interrupted:
            return "interrupted"
        return "undecided" if self.trouble else "passed"

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    @property
    def mean_gap(self) -> float | None:
        return self._total_gap / self._measured if self._measured else None

    @property
    def worst_gap(self) -> float | None:
        return self._largest_gap if self._measured else None

    @property
    def share_optimal(self) -> float | None:
        return self._optimal / self._measured if self._measured else None

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        """It is all that a failed ``assert report`` shows."""
        found = f", {escaped(self.trouble, 200)}" if self.trouble else ""
        if self.failure:
            blamed = self.failure.instances[(self.failure.case or 0) - 1]
            found = f", {self.failure!r} on {pairs_in_words(blamed, 10)}"
        return f"<Report: {self.status}, seed {self.seed}, {counted(self.cases, 'case')}{found}>"

    def __str__(self) -> str:
        lines = [
            f"{self.status.upper()}: {cases_in_words(self)}",
            f"  Solver: {escaped(self.solver)}{measurements(self)}" if self.solver else "",
            gaps_line(self),
            *remarks(self),
            *coverage_lines(self),
        ]
        text = "\n".join(filter(None, lines))
        return f"{self.failure}\n\n{text}" if self.failure else text

    def to_json(self) -> str:
        """The report as docs/formats.md describes it."""
        counts = {name: getattr(self, name) for name in asdict(Coverage()) if name[0] != "_"}
        record = {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "solver": self.solver,
            "slowest_seconds": self.slowest_seconds,
            "peak_mib": self.peak_mib,
            "seed": self.seed,
            **{k: dict(sorted(v.items())) if isinstance(v, dict) else v for k, v in counts.items()},
            **{name: getattr(self, name) for name in ("mean_gap", "worst_gap", "share_optimal")},
            "graphs": self.graphs,
            "interrupted": self.interrupted,
            "trouble": self.trouble,
            "warnings": self.warnings,
            "sanitizer": self.sanitizer,
            "failure": self.failure and failure_record(self.failure),
        }
        return json.dumps(record, indent=2, default=float) + "\n"


def cases_in_words(report: Report) -> str:
    share = report.impossible / report.cases if report.cases else 0
    return (
        f"{counted(report.cases, 'case')} with seed {report.seed}, {share:.0%} impossible,"
        f" up to {report.largest_items:,} items and {report.largest_pairs:,} pairs"
    )


def limit_of(report: Report) -> float | None:
    return report._time_limit


def saw_bare_numbers(report: Report) -> bool:
    return report._bare_numbers > 0


def gaps_line(report: Report) -> str:
    if not (cases := report._measured) or report.failure:
        return ""
    most = report._allowed_gap or 0
    allowed = f", allowed {percent(most)}" if most < math.inf else ""
    return (
        f"  Gap: mean {percent(report._total_gap / cases)}, worst {percent(report._largest_gap)}"
        f"{allowed}; optimal in {report._optimal:,} of the {counted(cases, 'case')} with a"
        f" function ({percent(report._optimal / cases)})"
    )


def measurements(report: Report) -> str:
    slowest = "" if report.slowest_seconds is None else f", slowest {report.slowest_seconds:.2f} s"
    slowest += "" if (limit := limit_of(report)) is None else f", time limit {limit:g} s"
    return slowest + ("" if report.peak_mib is None else f", peak {report.peak_mib:,.0f} MiB")


def remarks(report: Report) -> list[str]:
    """What a reader must not miss, whatever the verdict."""
    lines = [f"Warning: {warning}" for warning in report.warnings]
    if report.interrupted and report.failure:
        lines.append("Interrupted: shrinking did not finish, so a smaller input may fail")
    if report.trouble:
        first, *rest = map(escaped, report.trouble.split("\n"))  # a compiler's words have their bar
        cases = f" ({counted(report.undecided, 'case')} undecided)" if report.undecided else ""
        lines += [f"Trouble: {first}{cases}", *rest]
    lines += block("A sanitizer reported", report.sanitizer or "")
    return [f"  {line}" for line in lines]


def coverage_lines(report: Report) -> list[str]:
    lines = [
        f"  Expected answers: {report.checked_by_proof:,} checked by proof,"
        f" {report.checked_by_ilp:,} of them also by the ILP"
    ]
    if report._has_rules:
        lines = [
            f"  Expected answers: {report.checked_by_proof:,} proven by the ILP. The rules changed"
            f" the optimum, and left a function, in {counted(report.changed_by_rules, 'case')}"
        ]
    if report.passed and report.largest_items < MOST_ITEMS and not report.graphs:
        lines.append("  For larger cases, or more: max_items and cases (--max-items, --cases)")
    if report.graphs:
        lines.append(
            "  Graphs: {complete:,} of {total:,} with every assignment of values,"
            " {sampled:,} with a sample".format(**report.graphs)
        )
    for title, counts in ("Shapes", report.shapes), ("Values", report.values):
        text = ", ".join(f"{name}={count:,}" for name, count in sorted(counts.items()))
        lines += textwrap.wrap(
            f"  {title}: {text}", 100, subsequent_indent="    ", break_on_hyphens=False
        )
    has_grid = report.sizes and not report.failure and not report._has_rules
    return lines + (grid(report.sizes) if has_grid else [])


def failure_record(failure: Failure) -> dict[str, Any]:
    by_path = failure.path and pairs_in(failure.instances) > PAIRS_IN_REPORT
    return {
        "verdict": failure.verdict,
        "detail": failure.detail,
        "case": failure.case,
        "input": None if by_path else contest_text(failure.instances),
        "expected": [solution.objective for solution in failure.expected],
        "output": failure.output,
        "errors": failure.errors,
        "minimal": failure.minimal,
        "ran_out_of_time": failure.ran_out_of_time,
        "flaky": failure.flaky,
        "path": failure.path and failure.path.as_posix(),
        "replay": failure.replay,
    }

"""What a campaign covered and found, for people and as JSON."""

import json
import math
import operator
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any

from crosscheck.cases.sizes import grid
from crosscheck.cases.statement import MOST_ITEMS
from crosscheck.cases.text import whole_text
from crosscheck.checking.answer_key import percent
from crosscheck.checking.reference import pairs_in_words
from crosscheck.failure import Failure, pairs_in
from crosscheck.judging.verdicts import block
from crosscheck.stored import report_state
from fast_solver.problem import Instance
from fast_solver.problem.errors import InputError, counted, escaped, listed

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
PAIRS_IN_REPORT = 5000  # a larger failing input is in the report only by its path
COLUMNS = ["case", "items", "pairs", "expected", "answer", "gap", "seconds", "proven"]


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
    _worst: Instance | None = None  # the first case with the largest gap
    _rows: list[tuple[Any, ...]] = field(default_factory=list, compare=False)  # under COLUMNS
    # Under rules, numbers of cases:
    _own_objective: int = 0  # whose optimum is no longer a quality
    _calls: Counter[str] = field(default_factory=Counter)  # that have each built-in rule
    _broken: Counter[str] = field(default_factory=Counter)  # whose free optimum breaks it

    def add(self, other: "Coverage") -> None:
        if self._worst is None or other._largest_gap > self._largest_gap:
            self._worst = other._worst
        for name in (f.name for f in fields(Coverage) if f.name != "_worst"):
            add: Any = max if "largest" in name else operator.iadd
            setattr(self, name, add(getattr(self, name), getattr(other, name)))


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
        vars(self).update(report_state(state))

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

    @property
    def worst(self) -> Instance | None:
        return self._worst

    def to_pandas(self) -> "pd.DataFrame":
        """Under ``gap`` or ``instances``, a row for each case that was answered."""
        import pandas as pd

        from fast_solver.problem.convert.frames import exact_array

        if not self._rows:
            raise InputError("this report has no rows: they need an answer under gap or instances")
        columns = (exact_array(list(cells)) for cells in zip(*self._rows, strict=True))
        return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))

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
        worst = self.worst
        record = {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "solver": self.solver,
            "slowest_seconds": self.slowest_seconds,
            "peak_mib": self.peak_mib,
            "seed": self.seed,
            **{k: dict(sorted(v.items())) if isinstance(v, dict) else v for k, v in counts.items()},
            **{name: getattr(self, name) for name in ("mean_gap", "worst_gap", "share_optimal")},
            "worst": whole_text([worst]) if worst and len(worst.pairs) <= PAIRS_IN_REPORT else None,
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


def measured(row: tuple[Any, ...] | None, gap: float | None, case: Instance) -> Coverage:
    found = Coverage(_rows=[row] if row else [])
    if gap is not None:
        found._measured, found._optimal, found._worst = 1, int(gap == 0), case
        found._total_gap = found._largest_gap = gap
    return found


def why_rules_show_nothing(report: Report) -> str | None:
    """Such a run is undecided. An objective of the user's own at least changes the numbers."""
    if not report._has_rules or report.changed_by_rules or report._own_objective:
        return None
    cause = "never changed an optimum and left a function, so a solver that ignores them might pass"
    cause = "made every case impossible" if report.impossible == report.cases else cause
    other = "other cases" if report.shapes["given"] else "a larger max_items (--max-items)"
    return f"the rules {cause}: tighten or loosen them, or try {other}"


def left_untested(report: Report) -> Iterator[str]:
    """A rule that only some cases have, such as a limit that grows with N, counts with its kind."""
    kinds = {call.partition("(")[0] for call in report._broken}
    idle: list[object] = [
        call
        for call, cases in sorted(report._calls.items())
        if not report._broken[call] and (cases == report.cases or call.split("(")[0] not in kinds)
    ]
    if idle:
        yield f"no optimum without rules broke {listed(idle)}, so ignoring that might pass"
    if report._own_objective and not report.changed_by_rules:
        yield "the best function without rules was always optimal: only the objective changed"
    if report._bare_numbers:
        yield "the solver gave only numbers, so its function was not seen and may be invalid"


def gaps_line(report: Report) -> str:
    most, cases = report._allowed_gap, report._measured
    if most is None or not cases or (report.failure and report._largest_gap <= most):
        return ""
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
    is_fixed = report.graphs or report.shapes["given"]
    if report.passed and report.largest_items < MOST_ITEMS and not is_fixed:
        lines.append(
            f"  Nothing above {report.largest_items:,} items was tried."
            " For larger cases, or more: max_items and cases (--max-items, --cases)"
        )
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
    has_grid = (
        report.sizes and not report.failure and not report._has_rules and not report.shapes["given"]
    )
    return lines + (grid(report.sizes) if has_grid else [])


def failure_record(failure: Failure) -> dict[str, Any]:
    by_path = failure.path and pairs_in(failure.instances) > PAIRS_IN_REPORT
    return {
        "verdict": failure.verdict,
        "detail": failure.detail,
        "case": failure.case,
        "input": None if by_path else whole_text(failure.instances, failure.case),
        "expected": [solution.objective for solution in failure.expected],
        "output": failure.output,
        "errors": failure.errors,
        "minimal": failure.minimal,
        "ran_out_of_time": failure.ran_out_of_time,
        "flaky": failure.flaky,
        "path": failure.path and failure.path.as_posix(),
        "replay": failure.replay,
    }

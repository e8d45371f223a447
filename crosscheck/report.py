"""What a campaign covered and found, for people and as JSON."""

import json
import textwrap
from collections import Counter
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from crosscheck.failure import Failure, pairs_in
from fast_solver.errors import counted
from fast_solver.formats.contest import contest_text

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

    def add(self, other: "Coverage") -> None:
        for name in (f.name for f in fields(Coverage)):
            ours, theirs = getattr(self, name), getattr(other, name)
            setattr(self, name, max(ours, theirs) if name.startswith("largest") else ours + theirs)


@dataclass(kw_only=True, repr=False)
class Report(Coverage):
    """The result of ``stress``. It is true only if the run passed, so ``assert report`` works.

    docs/formats.md lists the fields. The same seed and options give an equal report.
    """

    seed: int
    failure: Failure | None = None
    interrupted: bool = False
    trouble: str | None = None  # the first reason that something was left undecided or undone
    graphs: dict[str, int] | None = None  # in the exhaustive mode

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

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        found = f", {self.failure!r}" if self.failure else ""
        return f"<Report: {self.status}, seed {self.seed}, {counted(self.cases, 'case')}{found}>"

    def __str__(self) -> str:
        share = self.impossible / self.cases if self.cases else 0
        lines = [
            f"{self.status.upper()}: {counted(self.cases, 'case')} with seed {self.seed},"
            f" {share:.0%} impossible, up to {self.largest_items:,} items"
            f" and {self.largest_pairs:,} pairs",
            f"  Expected answers: {self.checked_by_proof:,} checked by proof,"
            f" {self.checked_by_ilp:,} of them also by the ILP",
        ]
        if self.trouble:
            cases = f" ({counted(self.undecided, 'case')} undecided)" if self.undecided else ""
            lines.append(f"  Trouble: {self.trouble}{cases}")
        if self.graphs:
            lines.append(
                "  Graphs: {complete:,} of {total:,} with every assignment of values,"
                " {sampled:,} with a sample".format(**self.graphs)
            )
        for title, counts in ("Shapes", self.shapes), ("Values", self.values):
            text = ", ".join(f"{name}={count:,}" for name, count in sorted(counts.items()))
            lines += textwrap.wrap(
                f"  {title}: {text}", 100, subsequent_indent="    ", break_on_hyphens=False
            )
        return "\n".join([str(self.failure), "", *lines] if self.failure else lines)

    def to_json(self) -> str:
        """The report as docs/formats.md describes it."""
        counts = {name: getattr(self, name) for name in asdict(Coverage())}
        record = {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "seed": self.seed,
            **{k: dict(sorted(v.items())) if isinstance(v, dict) else v for k, v in counts.items()},
            "graphs": self.graphs,
            "interrupted": self.interrupted,
            "trouble": self.trouble,
            "failure": self.failure and failure_record(self.failure),
        }
        return json.dumps(record, indent=2) + "\n"


def failure_record(failure: Failure) -> dict[str, Any]:
    by_path = failure.path and pairs_in(failure.instances) > PAIRS_IN_REPORT
    return {
        "verdict": failure.verdict,
        "detail": failure.detail,
        "case": failure.case,
        "input": None if by_path else contest_text(failure.instances),
        "expected": [solution.quality for solution in failure.expected],
        "output": failure.output,
        "errors": failure.errors,
        "minimal": failure.minimal,
        "path": failure.path and str(failure.path),
        "replay": failure.replay,
    }

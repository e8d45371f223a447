"""A run from start to end: saved failures, then new cases, then shrinking and saving."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from crosscheck.campaign import overlap, pools
from crosscheck.campaign.batch import BatchResult, run_batch, try_cases
from crosscheck.campaign.investigation import Investigation
from crosscheck.campaign.saved import save, saved_inputs, with_replay
from crosscheck.cases.atlas import Atlas
from crosscheck.cases.recipe import Case
from crosscheck.cases.series import CaseSeries, batches
from crosscheck.cases.statement import MOST_ITEMS, MOST_PAIRS
from crosscheck.judging.judge import Judge
from crosscheck.judging.programs import CommandSolver
from crosscheck.report import Report
from fast_solver.errors import InputError, escaped
from fast_solver.formats.contest.errors import Faults
from fast_solver.formats.contest.plain import read_contest
from fast_solver.formats.opening.source import Source

SHRINK_SECONDS = 20.0
NEAR_LIMIT = 0.7  # a pass that uses more of a limit than this might fail on another machine


@dataclass
class Campaign:
    series: CaseSeries
    judges: Sequence[Judge]  # one for each solver
    cases: int | None
    seconds: float | None
    shrink_seconds: float
    folder: Path | None
    threads: int = 1  # how many of the solvers may run at once
    on_progress: Callable[[int], object] = lambda cases: None
    on_failure: Callable[[Report], object] = lambda report: None  # called before shrinking
    _reports: list[Report] = field(init=False)
    _still_in: dict[int, Judge] = field(init=False)  # by position

    def __post_init__(self) -> None:
        for name, amount in ("cases", self.cases), ("seconds", self.seconds):
            if amount is not None and not amount > 0:
                raise InputError(f"{name} must be above 0, not {amount}")
        if self.cases is None and self.seconds is None:
            self.cases = self.series.default_cases()

    def run(self, pool: pools.Pool | None) -> list[Report]:
        """A report for each judge, also after Ctrl-C or the loss of the pool."""
        self._reports = [
            Report(seed=self.series.seed, solver=solver.name, _time_limit=solver.time_limit)
            if (solver := judge.solver)
            else Report(seed=self.series.seed)
            for judge in self.judges
        ]
        self._still_in = dict(enumerate(self.judges))
        try:
            self._replay_saved()
            self._search(pool)
            self._investigate()
        except KeyboardInterrupt:
            for i, report in enumerate(self._reports):
                report.interrupted = i in self._still_in or bool(report.failure)
        for report, judge in zip(self._reports, self.judges, strict=True):
            self._finish(report, judge)
        return self._reports

    def _replay_saved(self) -> None:
        for path in saved_inputs(self.folder) if self.folder else ():
            if not self._still_in:
                return
            with Source(path) as source:
                cases = [
                    Case(i, "saved", "saved") for i in read_contest(source, Faults(source.name))
                ]
            self._record(try_cases(self._still_in, cases, self.threads), path)

    def _search(self, pool: pools.Pool | None) -> None:
        """Try new cases until they, the time or the solvers run out."""
        deadline = time.monotonic() + (self.seconds or math.inf)
        tasks = ((batch, dict(self._still_in)) for batch in batches(self.series, self.cases))
        work = partial(run_batch, self.series, 1 if pool else self.threads)
        programs = all(isinstance(judge.solver, CommandSolver) for judge in self.judges)
        if programs and not (pool or self.seconds) and overlap.pays(self.cases):
            stream = overlap.in_order(self.series, self.threads, tasks)
        else:
            stream = pools.in_order(work, tasks, pool, deadline)
        with closing(stream):
            try:
                while self._still_in and (results := next(stream, None)):
                    self.on_progress(max(result.coverage.cases for result in results.values()))
                    self._record(results)
                    if time.monotonic() >= deadline:
                        break
            except pools.PoolLost as lost:
                for i in self._still_in:
                    self._reports[i].trouble = f"the run is incomplete: {lost}"
        self._still_in = {}

    def _record(self, results: dict[int, BatchResult], saved_as: Path | None = None) -> None:
        """Add a batch's results to the reports. A solver that failed leaves the run."""
        for i, result in results.items():
            if i not in self._still_in:  # it failed while this batch was on its way
                continue
            if result.gave_up and len(self.judges) == 1:
                raise InputError(result.trouble)
            report = self._reports[i]
            add_to_report(report, result)
            if report.failure and saved_as:
                report.failure = with_replay(report.failure, saved_as, self.judges[i])
            if report.failure or result.gave_up:
                del self._still_in[i]
            if report.failure and not saved_as:
                self.on_failure(report)

    def _investigate(self) -> None:
        """Shrink the failures. A saved one is shrunk already, unless it may be another solver's."""
        investigations = {
            i: Investigation(report.failure, self.judges[i])
            for i, report in enumerate(self._reports)
            if report.failure
        }

        def investigate(investigation: Investigation) -> None:
            shrunk = investigation.failure.path and len(self.judges) == 1
            investigation.run(0 if shrunk else self.shrink_seconds)

        def stop() -> None:
            for investigation in investigations.values():
                investigation.stop()

        try:
            pools.side_by_side(investigate, list(investigations.values()), self.threads, stop)
        finally:
            for i, investigation in investigations.items():
                self._reports[i].failure = investigation.failure

    def _finish(self, report: Report, judge: Judge) -> None:
        """Add a pass's warnings, or save the failure."""
        new_cases = report.cases - report.shapes["saved"]
        if isinstance(self.series, Atlas):
            report.graphs = self.series.graphs_covered(new_cases)
        if report.passed:
            report.warnings = (*self._shortfall(report, new_cases), *near_limits(report, judge))
        if report.failure and self.folder and not report.failure.path:
            try:
                report.failure = save(report.failure, self.folder, judge)
            except OSError as error:  # the report still holds the input
                report.trouble = f"could not save to {escaped(self.folder)}: {error.strerror}"

    def _shortfall(self, report: Report, new_cases: int) -> list[str]:
        """How this pass says less than that of a default run."""
        if report.largest_items < MOST_ITEMS or report.largest_pairs < MOST_PAIRS:
            return [
                f"full size was not reached ({MOST_ITEMS:,} items and {MOST_PAIRS:,} pairs),"
                " so this pass says nothing of overflow, speed or memory"
            ]
        if new_cases < (default := self.series.default_cases()):
            return [f"the run ended early: a default run has {default:,} cases, the largest last"]
        return []


def add_to_report(report: Report, result: BatchResult) -> None:
    report.add(result.coverage)
    report.trouble = report.trouble or result.trouble
    report.failure = result.failure
    if trial := result.trial:
        report.slowest_seconds = max(report.slowest_seconds or 0, round(trial.seconds, 3))
        if trial.peak_mib is not None:
            report.peak_mib = max(report.peak_mib or 0, round(trial.peak_mib, 1))
        report.sanitizer = report.sanitizer or trial.sanitizer or None


def near_limits(report: Report, judge: Judge) -> list[str]:
    warnings, solver = [], judge.solver
    if solver and (report.slowest_seconds or 0) > NEAR_LIMIT * solver.time_limit:
        warnings.append(f"near the time limit: {report.slowest_seconds} of {solver.time_limit:g} s")
    if isinstance(solver, CommandSolver) and (report.peak_mib or 0) > NEAR_LIMIT * solver.most_mib:
        warnings.append(f"near the memory limit: {report.peak_mib} of {solver.most_mib} MiB")
    return warnings

"""A run from start to end: saved failures, then new cases, then shrinking and saving."""

import math
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from crosscheck.campaign import overlap, pools, saved
from crosscheck.campaign.batch import BatchResult, run_batch, try_cases
from crosscheck.campaign.cautions import cautions
from crosscheck.campaign.investigation import Investigation
from crosscheck.campaign.options import Options
from crosscheck.cases.atlas import Atlas
from crosscheck.cases.given import Given
from crosscheck.cases.recipe import Case
from crosscheck.cases.series import CaseSeries, batches, builder
from crosscheck.cases.text import for_a_program, has_contest_values
from crosscheck.cases.values import EVERY
from crosscheck.judging.clocks import monotonic
from crosscheck.judging.judge import Judge
from crosscheck.judging.programs import CommandSolver
from crosscheck.report import Report, why_rules_show_nothing
from fast_solver.problem import Instance
from fast_solver.problem.errors import InputError, escaped

MOST_UNDECIDED = 1 / 20  # of the cases, under rules; without rules, none may be


class Listener:
    """Is told how a run is going."""

    def ran(self, cases: int) -> None:
        """So many more cases are done."""

    def decided(self, report: Report) -> None:
        """A solver's verdict is known. Its failure is not shrunk yet."""

    def shrunk(self, report: Report) -> None:
        """Its failure is as small as it will get."""


class Campaign:
    def __init__(self, options: Options, series: CaseSeries) -> None:
        self.options, self.series, self.listener = options, series, Listener()
        self.cases = options.cases or (None if options.seconds else series.default_cases())
        self._saves = options.failures is not None
        self._started_in = Path.cwd() if self._saves else Path()

    def run(
        self, judges: Sequence[Judge], pool: pools.Pool | None, threads: int = 1
    ) -> list[Report]:
        """A report for each judge, also after Ctrl-C or the loss of the pool.

        ``threads`` is how many of their solvers may run at once.
        """
        self._judges, self._threads = judges, threads
        self._programs = all(isinstance(judge.solver, CommandSolver) for judge in judges)
        if isinstance(self.series, Given) and self._programs and not self.options.rules:
            given = self.series.cases  # nobody sees their names, and a failure is a contest file
            numbered = [case._replace(instance=for_a_program(case.instance)) for case in given]
            self.series = Given(self.series.seed, numbered)
        self._reports = list(map(self._new_report, judges))
        self._still_in = dict(enumerate(judges))  # by position
        self._why_undecided: dict[int, str] = {}  # for each, why its first undecided case is
        self._not_run: str | None = None  # why a saved failure was left out
        self._shrunk: set[int] = set()
        try:
            self._replay_saved()
            self._search(pool)
            self._investigate()
        except KeyboardInterrupt:
            for i, report in enumerate(self._reports):
                if i in self._still_in or (report.failure and i not in self._shrunk):
                    report.interrupted = True
        for report, judge in zip(self._reports, judges, strict=True):
            self._finish(report, judge)
        return self._reports

    def _new_report(self, judge: Judge) -> Report:
        solver = judge.solver
        return Report(
            seed=self.series.seed,
            solver=solver.name if solver else None,
            _time_limit=solver.time_limit if solver else None,
            _has_rules=self.options.rules is not None,
            _allowed_gap=judge.gap,
        )

    def _folder(self) -> Path:
        """The folder of failures as it was given, unless a solver has since left our directory."""
        given = Path(self.options.failures or "")
        with suppress(FileNotFoundError):  # the current directory may be gone
            if Path.cwd() == self._started_in:
                return given
        return self._started_in / given

    def _replay_saved(self) -> None:
        for name in saved.saved_inputs(self._folder()) if self._saves else ():
            if not self._still_in:
                return
            path = self._folder() / name
            instances = list(saved.read_saved(path))
            if not (instances and all(map(self._could_come_up, instances))):
                continue
            reference = self._judges[0].reference
            if reference.rules and not all(map(reference.asks_the_ilp, instances)):
                self._not_run = (
                    f"{escaped(path)} is not run: under rules, --ilp-up-to (ilp_up_to=) limits a"
                    " case's pairs. Raise that, or move the file away"
                )
                continue
            cases = [Case(instance, "saved", "saved") for instance in instances]
            self._record(try_cases(self._still_in, cases, self._threads), name)

    def _could_come_up(self, old: Instance) -> bool:
        """A folder may also hold the failures of runs with other names, values or directions."""
        pool, items, is_whole = self.options.pool(), set(old.items), has_contest_values(old)
        if isinstance(self.series, Given):
            like = (c.instance for c in self.series.cases if c.instance.directed == old.directed)
            return (is_whole or not self._programs) and any(items <= set(x.items) for x in like)
        if not (is_whole or isinstance(pool, list)) or old.directed != bool(self.options.directed):
            return False
        has_values = not pool or all(value in pool for *_, value in old.pairs)
        return has_values and items == set(range(1, len(items) + 1))

    def _search(self, pool: pools.Pool | None) -> None:
        """Try new cases until they, the time or the solvers run out."""
        seconds = self.options.seconds
        deadline = monotonic() + (seconds or math.inf)
        builders = (builder(self.series, *batch) for batch in batches(self.series, self.cases))
        tasks = ((build, dict(self._still_in)) for build in builders)
        work = partial(run_batch, 1 if pool else self._threads)
        is_plain = self._programs and not (pool or seconds or self.options.rules)
        if is_plain and overlap.pays(self.cases):
            stream = overlap.in_order(self._threads, tasks)
        else:
            stream = pools.in_order(work, tasks, pool, deadline)
        with closing(stream):
            try:
                while self._still_in and (results := next(stream, None)):
                    self.listener.ran(max(result.coverage.cases for result in results.values()))
                    self._record(results)
                    if monotonic() >= deadline:
                        break
            except pools.PoolLost as lost:
                for i in self._still_in:
                    self._reports[i].trouble = f"the run is incomplete: {lost}"
        for i in list(self._still_in):
            self._decide(i)

    def _record(self, results: dict[int, BatchResult], saved_as: str | None = None) -> None:
        """Add a batch's results to the reports. A solver that failed leaves the run."""
        for i, result in results.items():
            if i not in self._still_in:  # it failed while this batch was on its way
                continue
            if result.obstacle and len(self._judges) == 1:
                raise InputError(result.obstacle)
            report = self._reports[i]
            add_to_report(report, result)
            if result.why_undecided:
                self._why_undecided.setdefault(i, result.why_undecided)
            if report.failure and saved_as:
                path = self._folder() / saved_as
                report.failure = saved.with_replay(report.failure, path, self._judges[i])
            if report.failure or result.obstacle:
                self._decide(i)

    def _decide(self, i: int) -> None:
        """The solver leaves the run."""
        report = self._reports[i]
        report.trouble = report.trouble or self._not_run
        if report.undecided > (MOST_UNDECIDED * report.cases if self.options.rules else 0):
            report.trouble = report.trouble or self._why_undecided[i]
        if report.passed:
            report.warnings = tuple(cautions(report, self._judges[i], self.series))
            report.trouble = why_rules_show_nothing(report)
        del self._still_in[i]
        self.listener.decided(report)

    def _investigate(self) -> None:
        """Shrink the failures. A saved one is shrunk already, unless it may be another solver's."""
        values = None if isinstance(self.series, Given) else self.options.pool() or EVERY
        investigations = {
            i: Investigation(report.failure, self._judges[i], values)
            for i, report in enumerate(self._reports)
            if report.failure
        }

        def investigate(i: int) -> None:
            investigation = investigations[i]
            shrunk = investigation.failure.path and len(self._judges) == 1
            try:
                investigation.run(0 if shrunk else self.options.shrink_seconds)
            finally:
                self._reports[i].failure = investigation.failure
            self._shrunk.add(i)
            self.listener.shrunk(self._reports[i])

        def stop() -> None:
            for investigation in investigations.values():
                investigation.stop()

        pools.side_by_side(investigate, list(investigations), self._threads, stop)

    def _finish(self, report: Report, judge: Judge) -> None:
        """Count the graphs, and save the failure."""
        if isinstance(self.series, Atlas):
            report.graphs = self.series.graphs_covered(report.cases - report.shapes["saved"])
        if (failure := report.failure) and self._saves:
            folder = self._folder()
            try:
                if failure.path:
                    saved.write_answers(failure.path, saved.answers_of(failure))
                else:
                    report.failure = saved.save(failure, folder, judge)
            except (OSError, InputError) as error:  # the report still holds the input
                cause = getattr(error, "strerror", error)
                report.trouble = f"could not save to {escaped(folder)}: {cause}"


def add_to_report(report: Report, result: BatchResult) -> None:
    report.add(result.coverage)
    report.trouble, report.failure = result.obstacle, result.failure
    if trial := result.trial:
        report.slowest_seconds = max(report.slowest_seconds or 0, round(trial.seconds, 3))
        if trial.peak_mib is not None:
            report.peak_mib = max(report.peak_mib or 0, round(trial.peak_mib, 1))
        report.sanitizer = report.sanitizer or trial.sanitizer or None

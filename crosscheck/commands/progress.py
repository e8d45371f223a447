"""What ``crosscheck stress`` prints while it runs."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from tqdm import tqdm

from crosscheck.campaign.run import Listener
from crosscheck.commands.options import PROGRAM
from crosscheck.failure import headline
from crosscheck.report import Report
from fast_solver.problem import console
from fast_solver.problem.errors import counted, escaped

LOG_SECONDS = 30  # between two lines of progress, where there is no terminal for a bar


class Progress(Listener):
    def __init__(self, cases: int | None, several: bool, shrink_seconds: float) -> None:
        self._several, self._shrink_seconds = several, shrink_seconds
        self._cases = self._failed = self._shrunk = 0
        self._bar = tqdm(total=cases, unit="case", leave=False, disable=not sys.stderr.isatty())

    def say(self, line: str) -> None:
        """A reader that has gone, such as ``head``, must not cost the run its reports."""
        with self._bar.external_write_mode(), suppress(OSError):
            print(f"{line}\n", end="", flush=True)

    def ran(self, cases: int) -> None:
        self._cases += cases
        self._bar.update(cases)

    def decided(self, report: Report) -> None:
        self._failed += bool(report.failure)
        who = f" in {escaped(report.solver)}" if self._several else ""
        if report.failure and (self._several or not report.failure.path):
            self.say(f"Found{who}: {headline(report.failure)}")
            if self._shrink_seconds > 0 and not self._several:
                self.say(f"Shrinking for up to {self._shrink_seconds:g} s\n")
        elif self._several:
            self.say(f"{report.status.capitalize()}: {escaped(report.solver)}")

    def shrunk(self, report: Report) -> None:
        self._shrunk += 1
        if self._several and report.failure and self._shrink_seconds > 0:
            place = f"{self._shrunk} of {self._failed}"
            self.say(f"Shrunk {place}, in {escaped(report.solver)}: {headline(report.failure)}")

    @contextmanager
    def shown(self) -> Iterator[None]:
        ended = threading.Event()

        def log() -> None:
            while not sys.stderr.isatty() and not ended.wait(LOG_SECONDS):
                failures = f", {self._shrunk} of {counted(self._failed, 'failure')} shrunk"
                done = f"{counted(self._cases, 'case')} run{failures if self._failed else ''}"
                console.say(PROGRAM, f"still working: {done}")

        threading.Thread(target=log, daemon=True).start()
        try:
            yield
        finally:
            ended.set()
            self._bar.close()

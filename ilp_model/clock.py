"""The time limit of one call, and its progress line on a terminal or in a notebook."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, Self, TypeVar

from fast_solver.problem.errors import InputError, WrongType, quoted
from ilp_model.undecided import Undecided

T = TypeVar("T")
QUIET_SECONDS = 2  # a shorter solve shows no progress
monotonic = partial(time.monotonic)  # out of reach of freezegun, which replaces it by name


class OutOfTime(Exception):
    """The time limit has passed."""


def is_late(error: Exception) -> bool:
    """Was it the clock that left something undecided?"""
    return isinstance(error, OutOfTime) or isinstance(error.__context__, OutOfTime)


class Clock:
    """Every long loop and every wait for a solver calls ``tick``."""

    def __init__(self, time_limit: float | None = None, *, quiet: bool = False) -> None:
        self.limit = checked_seconds(time_limit)
        self._next_line = math.inf if quiet else QUIET_SECONDS
        self.describe: Callable[[], str] = lambda: "reading the model"
        self.heading = ""  # which of several solves this is
        self.one_pass = 0.0  # the seconds that reading the model took: checking it takes as long
        self._started = monotonic()
        self._line: Any = None

    def left(self) -> float:
        """Seconds to go: infinite without a limit, and negative once it has passed."""
        return self.limit - (monotonic() - self._started)

    def tick(self) -> None:
        elapsed = monotonic() - self._started
        if elapsed >= self.limit:
            raise OutOfTime
        if elapsed >= self._next_line:
            self._next_line = elapsed + 0.5
            self._show_progress(elapsed)

    def with_grace(self, seconds: float) -> "Clock":
        """A quiet clock that runs out so much later."""
        later = Clock(quiet=True)
        later.limit = self.left() + seconds
        return later

    @contextmanager
    def timing_a_pass(self) -> Iterator[None]:
        started = monotonic()
        yield
        self.one_pass = monotonic() - started

    @contextmanager
    def for_at_most(self, seconds: float) -> Iterator[None]:
        limit, self.limit = self.limit, min(self.limit, monotonic() - self._started + seconds)
        try:
            yield
        finally:
            self.limit = limit

    def watch(self, things: Iterable[T], every: int = 4096) -> Iterator[T]:
        """Pass the things on, with a tick for every so many."""
        things = iter(things)
        while batch := list(islice(things, every)):
            self.tick()
            yield from batch

    def _show_progress(self, elapsed: float) -> None:
        in_a_notebook = type(sys.stderr).__module__.startswith("ipykernel")
        if not (in_a_notebook or (sys.stderr and sys.stderr.isatty())):
            return
        if self._line is None:
            from tqdm import tqdm

            self._line = tqdm(bar_format="{desc}", leave=False)
        limit = "" if self.limit == math.inf else f" of {self.limit:g}"
        self._line.set_description_str(f"{elapsed:.0f}{limit} s: {self.heading}{self.describe()}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._line is not None:
            self._line.close()


def checked_seconds(seconds: Any) -> float:
    """The time limit as a float, which is infinite if there is none."""
    if seconds is None:
        return math.inf
    try:
        allowed = seconds >= 0
    except (TypeError, ArithmeticError):
        raise WrongType(f"the time limit must be a number, not {quoted(seconds)}") from None
    if not allowed:
        raise InputError(f"the time limit must be at least 0 seconds, not {seconds}")
    return float(seconds) if seconds < 10**6 else math.inf  # GLPK counts milliseconds in an int


@contextmanager
def timed(time_limit: float | None) -> Iterator[Clock]:
    """The clock of one public call."""
    with Clock(time_limit) as clock, undecided_if_late():
        yield clock


@contextmanager
def undecided_if_late() -> Iterator[None]:
    """Time may also run out where no solver is running."""
    try:
        yield
    except OutOfTime:
        raise Undecided("ran out of time while setting up the model") from None

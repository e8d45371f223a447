"""A time limit on a block of Python code."""

import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from types import FrameType

from crosscheck.judging.clocks import monotonic, thread_clock


class OutOfTime(BaseException):
    """Not an Exception, so that the solver's own ``except Exception`` lets it through."""


class OtherAlarm(BaseException):
    """Carries what somebody else's alarm raised past the solver, whose fault it is not."""


@contextmanager
def alarm(seconds: float, times: list[float]) -> Iterator[None]:
    """Add the block's time to ``times``, and raise OutOfTime if it is over ``seconds``.

    That is on the dot in a main thread, and elsewhere once the block has ended.
    """
    started = thread_clock()
    can_ring = threading.current_thread() is threading.main_thread()
    try:
        with ringing(seconds, started) if can_ring else nullcontext():
            yield
    finally:
        times.append(thread_clock() - started)
    if times[-1] > seconds:
        raise OutOfTime


if sys.platform == "win32":

    @contextmanager
    def ringing(seconds: float, started: float) -> Iterator[None]:
        """Windows has no alarm. A timer sends Ctrl-C's signal, the only one that ends a sleep."""
        due = ended = False

        def send() -> None:
            nonlocal due
            due = True
            signal.raise_signal(signal.SIGINT)

        def ring(number: int, frame: FrameType | None) -> None:
            if not due and callable(handler):
                handler(number, frame)
            elif due and not ended:
                raise OutOfTime

        handler, timer = signal.signal(signal.SIGINT, ring), threading.Timer(seconds, send)
        try:
            timer.start()
            yield
        finally:
            ended = True
            timer.cancel()
            timer.join()
            signal.signal(signal.SIGINT, handler)

else:

    @contextmanager
    def ringing(seconds: float, started: float) -> Iterator[None]:
        """A process has one timer. Another alarm, such as pytest-timeout's, still rings on time."""
        pending, interval = signal.setitimer(signal.ITIMER_REAL, 0)
        theirs, ended = monotonic() + (pending or math.inf), False

        def wind(wait: float, interval: float = 0) -> None:
            signal.setitimer(signal.ITIMER_REAL, max(wait, 1e-6), interval)

        def ring(number: int, frame: FrameType | None) -> None:
            nonlocal theirs
            if ended:
                return
            if monotonic() >= theirs:
                theirs = monotonic() + (interval or math.inf)
                pass_on(handler, frame)
            left = seconds - (thread_clock() - started)
            if left <= 0:
                raise OutOfTime
            wind(min(max(left, 1e-3), theirs - monotonic()))  # waits for a core did not count

        handler = signal.signal(signal.SIGALRM, ring)
        try:
            wind(min(seconds, theirs - monotonic()))
            yield
        finally:
            ended = True
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, handler)
            if theirs < math.inf:
                wind(theirs - monotonic(), interval)

    def pass_on(handler: object, frame: FrameType | None) -> None:
        if handler == signal.SIG_DFL:  # which ends the process
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.raise_signal(signal.SIGALRM)
        elif callable(handler):
            try:
                handler(signal.SIGALRM, frame)
            except BaseException as error:
                raise OtherAlarm(error) from None

"""A time limit on a block of Python code."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from types import FrameType

from crosscheck.judging.clocks import thread_clock


class OutOfTime(BaseException):
    """Not an Exception, so that the solver's own ``except Exception`` lets it through."""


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
        wall_started, ended = time.monotonic(), False

        def ring(number: int, frame: FrameType | None) -> None:
            if ended:
                return
            left = seconds - (thread_clock() - started)
            if left <= 0:
                raise OutOfTime
            signal.setitimer(signal.ITIMER_REAL, max(left, 1e-3))  # it had to wait for a core

        handler = signal.signal(signal.SIGALRM, ring)
        pending, interval = signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            yield
        finally:
            ended = True
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, handler)
            if pending:  # somebody else's alarm, such as pytest-timeout's
                left = max(1e-3, pending - (time.monotonic() - wall_started))
                signal.setitimer(signal.ITIMER_REAL, left, interval)

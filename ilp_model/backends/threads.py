"""Work on other threads. Python aborts if it exits while one of them is inside HiGHS."""

import atexit
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from ilp_model.clock import Clock, OutOfTime

T = TypeVar("T")
POLL_SECONDS = 0.1
SECONDS_AT_EXIT = 10  # HiGHS may never return
stops: dict[threading.Thread, Callable[[], None]] = {}


def in_background(work: Callable[[], None], stop: Callable[[], None]) -> None:
    """At exit, ``stop`` is called and the thread is waited for."""
    for finished in [thread for thread in list(stops) if thread.ident and not thread.is_alive()]:
        stops.pop(finished, None)
    thread = threading.Thread(target=work, daemon=True)
    stops[thread] = stop
    thread.start()


def in_time(work: Callable[[], T], its_clock: Clock, clock: Clock) -> T:
    """The work's result, or OutOfTime once its clock has run out, whether or not it looks there.

    HiGHS can overrun its limit by seconds, and so can one step on huge numbers.
    """
    result = Future[T]()

    def run() -> None:
        try:
            result.set_result(work())
        except BaseException as error:
            result.set_exception(error)

    def stop() -> None:
        its_clock.limit = 0

    in_background(run, stop)
    try:
        while not wait([result], min(POLL_SECONDS, max(0, its_clock.left()))).done:
            its_clock.tick()
            clock.tick()
    except BaseException as error:
        stop()
        if not (wait([result], POLL_SECONDS).done and isinstance(error, OutOfTime)):
            raise
    return result.result()


@atexit.register
def wait_for_all() -> None:
    deadline = time.monotonic() + SECONDS_AT_EXIT
    while stops:  # one may start another before it stops
        thread, stop = stops.popitem()
        stop()
        if thread.is_alive():
            thread.join(max(0, deadline - time.monotonic()))

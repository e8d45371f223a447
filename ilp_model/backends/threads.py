"""Threads that run HiGHS. Python aborts if it exits while one of them is in there."""

import atexit
import threading
import time
from collections.abc import Callable

SECONDS_AT_EXIT = 10  # HiGHS may never return
stops: dict[threading.Thread, Callable[[], None]] = {}


def in_background(work: Callable[[], None], stop: Callable[[], None]) -> None:
    """At exit, ``stop`` is called and the thread is waited for."""
    for finished in [thread for thread in list(stops) if thread.ident and not thread.is_alive()]:
        stops.pop(finished, None)
    thread = threading.Thread(target=work, daemon=True)
    stops[thread] = stop
    thread.start()


@atexit.register
def wait_for_all() -> None:
    deadline = time.monotonic() + SECONDS_AT_EXIT
    while stops:  # one may start another before it stops
        thread, stop = stops.popitem()
        stop()
        if thread.is_alive():
            thread.join(max(0, deadline - time.monotonic()))

"""The time that is judged: time spent running or asleep, but not time spent waiting for a core.

It is never more than wall time. Only Linux tells the two apart; elsewhere it is wall time.
"""

import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import psutil

HAS_PROC = sys.platform == "linux" and os.path.exists("/proc/self/task")
LONGEST_NAP = 0.25  # seconds; after a longer gap between looks, it is we who were held up

# The real time.monotonic. freezegun replaces that function wherever a module holds it by name.
if sys.platform == "win32":
    monotonic = partial(time.monotonic)
else:
    monotonic = partial(time.clock_gettime, time.CLOCK_MONOTONIC)


class CommandClock:
    """CPU time, shared among the threads that could run at once, plus the time that all slept.

    On two cores or more, two threads that each compute for 1 s count as 1 s, and 2 s if they take
    turns. Sleep is sampled: each look that finds no thread ready counts the time since the last.
    """

    def __init__(self) -> None:
        self._started = self._looked = monotonic()
        self._counted = self._cpu = 0.0
        self._at_once = 1
        self._fair = HAS_PROC

    @property
    def wall(self) -> float:
        return monotonic() - self._started

    @property
    def seconds(self) -> float:
        return min(self._counted, self.wall) if self._fair else self.wall

    def look(self, family: Sequence[psutil.Process], ready: int) -> None:
        """``ready`` is ``ready_threads(family)``."""
        if not self._fair:
            return
        now = monotonic()
        if ready:
            self._at_once = min(ready, cores())
        else:
            self._counted += min(now - self._looked, LONGEST_NAP)
        self._looked = now
        self.count_cpu(cpu_seconds(family))

    def count_cpu(self, total: float) -> None:
        if total > self._cpu:
            self._counted += (total - self._cpu) / self._at_once
            self._cpu = total


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def cpu_seconds(family: Sequence[psutil.Process]) -> float:
    total = 0.0
    for process in family:
        with suppress(psutil.Error):
            used = process.cpu_times()
            total += used.user + used.system + used.children_user + used.children_system
    return total


def ready_threads(family: Sequence[psutil.Process]) -> int:
    """How many threads are on a core, or waiting for one."""
    ready = 0
    for process in family if HAS_PROC else ():
        with suppress(OSError):
            for thread in os.listdir(f"/proc/{process.pid}/task"):
                stat = read(f"/proc/{process.pid}/task/{thread}/stat")
                ready += stat.rpartition(b") ")[2].startswith(b"R")
    return ready


def thread_clock() -> float:
    """Like ``time.monotonic``, but it stands still while the calling thread waits for a core."""
    while True:
        waited, now = thread_wait(), monotonic()
        if thread_wait() == waited:  # or else it waited between the two readings
            return now - waited


def thread_wait() -> float:
    fields = read("/proc/thread-self/schedstat").split() if HAS_PROC else []
    return int(fields[1]) / 1e9 if fields else 0.0


def read(path: str) -> bytes:
    """Empty if the file is not there, as when its thread has just ended."""
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read(4096)
    except OSError:
        return b""

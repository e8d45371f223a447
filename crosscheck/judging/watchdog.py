"""Run a command once, under limits on time, memory and output."""

import os
import re
import sys
import tempfile
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import psutil

from crosscheck.judging import child_process, verdicts
from crosscheck.judging.clocks import CommandClock, ready_threads

if sys.platform == "win32":
    from crosscheck.judging.windows import Child
else:
    from crosscheck.judging.child_process import Child

MIB = 1 << 20
MOST_OUTPUT, MOST_ERRORS = MIB, 64 * MIB
ERRORS_KEPT, FIRST_ERRORS_KEPT = 2000, 16_000
TICK, FAMILY_TICK = 0.02, 0.1  # seconds between looks at a command, and at who its children are
MOST_TIME_LIMITS = 30  # however busy the machine, stop after this many time limits (of 1 s or more)
SANITIZERS = [  # one pattern with alternatives would be far slower on a flood
    re.compile(rb"ERROR: \w+Sanitizer"),
    re.compile(rb"WARNING: (\w+Sanitizer|DATA RACE)"),
    re.compile(rb": runtime error: (?<!panic: runtime error: )"),  # a panic is Go's crash
]
# With these, as many CIs set them, Node colours the numbers that it prints.
COLOUR_SWITCHES = {"FORCE_COLOR", "CLICOLOR_FORCE", "PYTHON_COLORS"}

STARTING = threading.RLock()
RUNNING: set[Child] = set()


@dataclass
class CommandResult:
    output: bytes = b""
    first_errors: bytes = b""  # the start of standard error
    errors: bytes = b""  # its end
    error_bytes: int = 0
    sanitizer: bytes = b""  # the start of the first report in it
    code: int | None = None  # negative for a signal
    exceeded: str | None = None  # the verdict, if a limit was
    seconds: float = 0.0
    peak: int | None = None  # bytes
    most_output: int = MOST_OUTPUT

    def add_errors(self, data: bytes) -> None:
        """Of standard error keep only the start, the end, and a sanitizer's first report."""
        recent = self.errors + data  # a report may begin in one read and go on in the next
        if self.sanitizer:
            self.sanitizer += data[: ERRORS_KEPT - len(self.sanitizer)]
        elif found := [match.start() for kind in SANITIZERS if (match := kind.search(recent))]:
            line = max(recent.rfind(b"\n", 0, min(found)) + 1, min(found) - 300)
            self.sanitizer = recent[line : line + ERRORS_KEPT]
        self.first_errors += data[: FIRST_ERRORS_KEPT - len(self.first_errors)]
        self.errors = recent[-ERRORS_KEPT:]
        self.error_bytes += len(data)


def run(
    command: Sequence[str],
    text: bytes,
    seconds: float,
    memory: int,
    environment: Mapping[str, str],
    stack: int | None = None,
    folder: str | None = None,
    most_output: int = MOST_OUTPUT,
) -> CommandResult:
    """No process of the command's outlives this call, however it ends. Sizes are in bytes."""
    inherited = {name: value for name, value in os.environ.items() if name not in COLOUR_SWITCHES}
    environment = {**inherited, **environment}
    with tempfile.TemporaryFile() as stdin:  # unlike a pipe, a file never waits to be read
        stdin.write(text)
        stdin.seek(0)
        child = None
        try:
            with STARTING:
                if sys.platform == "win32":  # where stack.py sets the stack beforehand
                    child = Child(command, stdin, environment, folder)
                else:
                    child = child_process.start(command, stdin, environment, stack, folder)
                RUNNING.add(child)
            result = watch(child, seconds, memory, most_output)
        finally:
            if child:
                child.close()
                RUNNING.discard(child)
    child_process.check_started(command, result.code, result.first_errors)
    if child.peak is not None:  # the looks alone may have missed the peak
        result.peak = max(child.peak, result.peak or 0)
    elif result.exceeded != verdicts.MEMORY_LIMIT:
        result.peak = None
    return result


def kill_running() -> None:
    """Kill every command that this process is running now, compilers included."""
    with STARTING:
        for child in list(RUNNING):
            child.kill()


def stop_all() -> None:
    """Kill every command that this process is running, and let it start no more."""
    STARTING.acquire()
    kill_running()


def watch(child: Child, seconds: float, memory: int, most_output: int) -> CommandResult:
    """Collect the command's output until it ends or goes over a limit."""
    result, clock = CommandResult(most_output=most_output), CommandClock()
    next_look = next_count = TICK
    while not result.exceeded and not child.reap():
        read_some(child, result, TICK)
        if clock.wall < next_look:
            continue
        ready = ready_threads(child.family)
        if not ready or clock.wall >= next_count:  # it may be waiting for a child that is new
            child.family, next_count = descendants(child.pid), clock.wall + FAMILY_TICK
            ready = ready_threads(child.family)
        if not has_ended(child.family):
            clock.look(child.family, ready)
        next_look = clock.wall + TICK
        result.peak = max(result.peak or 0, resident(child.family))
        if result.peak > memory:
            result.exceeded = verdicts.MEMORY_LIMIT
        elif clock.seconds > seconds or clock.wall > MOST_TIME_LIMITS * max(seconds, 1):
            result.exceeded = verdicts.TIME_LIMIT
    clock.count_cpu(child.cpu_seconds)
    result.code, result.seconds = child.code, clock.seconds
    child.kill()  # whoever stays behind could write for ever
    while not result.exceeded and read_some(child, result, 0):
        if clock.wall > MOST_TIME_LIMITS * max(seconds, 1):
            result.exceeded = verdicts.TIME_LIMIT
    if not result.exceeded and (child.peak or 0) > memory:
        result.exceeded = verdicts.MEMORY_LIMIT
    elif not result.exceeded and result.seconds > seconds:
        result.exceeded = verdicts.TIME_LIMIT
    return result


def read_some(child: Child, result: CommandResult, wait: float) -> bool:
    """Return whether there was anything to read."""
    output, errors = child.read(wait)
    result.output += output
    if errors:
        result.add_errors(errors)
    if len(result.output) > result.most_output or result.error_bytes > MOST_ERRORS:
        result.exceeded = verdicts.OUTPUT_LIMIT
    return bool(output or errors)


def descendants(pid: int) -> list[psutil.Process]:
    with suppress(psutil.Error):
        leader = psutil.Process(pid)
        return [leader, *leader.children(recursive=True)]
    return []


def has_ended(family: list[psutil.Process]) -> bool:
    """Whether the command only waits to be reaped, which is not the same as being asleep."""
    with suppress(psutil.Error, IndexError):
        return family[0].status() == psutil.STATUS_ZOMBIE and family[0].num_threads() == 1
    return False


def resident(family: list[psutil.Process]) -> int:
    """Resident memory. A cap on address space would break Java, Go and the sanitizers."""
    total = 0
    for process in family:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total

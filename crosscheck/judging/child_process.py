"""Start a command on Linux or macOS, so that its peak memory is its own.

Linux begins a process's peak memory at that of the process that forked it, so any child of ours
would seem to use our 100 MiB. Hence a small shell forks the command, both stop, and we kill the
shell and adopt the command. The shell gets the words as arguments, and never interprets them.
"""

import ctypes
import os
import selectors
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import IO

import psutil

from crosscheck.judging.advice import cannot_run
from crosscheck.judging.languages import is_executable

SHELL, SHELL_NAME = "/bin/sh", "crosscheck-launcher"  # its own errors begin with that name
SET_SUBREAPER, GET_SUBREAPER = 36, 37  # from linux/prctl.h
RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(eq=False)
class Child:
    """A running command. ``popen`` owns its pipes and its process group."""

    popen: "subprocess.Popen[bytes]"
    pid: int
    family: list[psutil.Process] = field(default_factory=list)  # itself, then its descendants
    code: int | None = None  # negative for a signal
    cpu_seconds: float = 0.0  # once it has ended, with the children that it waited for
    peak: int | None = None  # bytes, once it has ended and if that is known
    pipes: selectors.BaseSelector = field(default_factory=selectors.DefaultSelector)

    def __post_init__(self) -> None:
        for stream, pipe in enumerate([self.popen.stdout, self.popen.stderr]):
            assert pipe
            self.pipes.register(pipe, selectors.EVENT_READ, stream)

    def read(self, wait: float) -> tuple[bytes, bytes]:
        """Some of its output and of its standard error. For lack of either, wait up to so long."""
        found = [b"", b""]
        if not self.pipes.get_map():  # it is about to end
            time.sleep(min(wait, 0.0002))
            return b"", b""
        for key, _ in self.pipes.select(wait):
            found[key.data] = os.read(key.fd, 1 << 16)
            if not found[key.data]:
                self.pipes.unregister(key.fileobj)
        return found[0], found[1]

    def reap(self, wait: bool = False) -> bool:
        """Whether it has ended. If so, note how, and what it used."""
        import resource

        pid, status, usage = os.wait4(self.pid, 0 if wait else os.WNOHANG)
        if not pid:
            return False
        self.code = os.waitstatus_to_exitcode(status)
        self.cpu_seconds = usage.ru_utime + usage.ru_stime
        inherited = 0
        if pid == self.popen.pid:  # not adopted
            self.popen.returncode = self.code
            inherited = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        if usage.ru_maxrss > inherited:
            self.peak = usage.ru_maxrss * RSS_UNIT
        return True

    def kill(self) -> None:
        for group in {self.popen.pid, self.pid}:  # it may have made its own, as timeout(1) does
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(group, signal.SIGKILL)
        for process in self.family:  # some may have left the group
            with suppress(psutil.Error):
                process.kill()

    def close(self) -> None:
        with self.popen, self.pipes:  # closes the pipes
            self.kill()
            if self.code is None:
                with suppress(ChildProcessError):
                    self.reap(wait=True)


def start(
    command: Sequence[str],
    stdin: IO[bytes],
    environment: Mapping[str, str],
    stack: int | None,
    folder: str | None,
) -> Child:
    """Call it from one thread at a time."""
    # A shell would take any other file for a shell script, and a leading dash for an option.
    found = shutil.which(command[0])
    by_shell = bool(found and is_executable(Path(found))) and not command[0].startswith("-")
    adopt = by_shell and can_adopt()
    words = command
    if adopt or (by_shell and stack):
        script = f"ulimit -s {stack // 1024}; " if stack else ""
        script += '(kill -s STOP 0; exec "$@"); exit' if adopt else 'exec "$@"'
        words = [SHELL, "-c", script, SHELL_NAME, *command]
    try:
        popen = subprocess.Popen(
            words,
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment,
            cwd=folder,
            start_new_session=True,
        )
    except OSError as error:
        raise cannot_run(command, str(error.strerror)) from None
    child = Child(popen, popen.pid)
    try:
        if adopt:
            take_over(child)
    except BaseException:
        child.close()
        raise
    return child


def take_over(child: Child) -> None:
    """Once the shell and its fork have stopped, make the fork our child and let it go on."""
    shell = child.popen
    state = os.waitid(os.P_PID, shell.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
    if not state or state.si_code != os.CLD_STOPPED:
        return  # it could not fork, and says so on standard error
    with adopting_orphans():
        shell.kill()
        shell.wait()
    fork = os.waitid(os.P_PGID, shell.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
    assert fork
    child.pid = fork.si_pid
    os.kill(child.pid, signal.SIGCONT)


def check_started(command: Sequence[str], code: int | None, errors: bytes) -> None:
    """Raise InputError if it was the shell that failed, and not the command."""
    if code and errors.startswith(f"{SHELL_NAME}:".encode()):
        raise cannot_run(command, errors.decode(errors="replace").rpartition(":")[2].strip())


@cache
def libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)


@cache
def can_adopt() -> bool:
    if sys.platform != "linux" or not os.path.exists(SHELL):
        return False
    return not libc().prctl(GET_SUBREAPER, ctypes.byref(ctypes.c_int()))


@contextmanager
def adopting_orphans() -> Iterator[None]:
    """Only for a moment, or we would collect the orphans of whatever else our caller runs."""
    before = ctypes.c_int()
    libc().prctl(GET_SUBREAPER, ctypes.byref(before))
    libc().prctl(SET_SUBREAPER, ctypes.c_ulong(1))
    try:
        yield
    finally:
        libc().prctl(SET_SUBREAPER, ctypes.c_ulong(before.value))

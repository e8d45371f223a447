"""A running command on Windows: in a job object, so that all that it starts ends with it."""

import sys

assert sys.platform == "win32", "elsewhere, see child_process.py"

import _winapi
import ctypes
import msvcrt
import os
import subprocess
from collections.abc import Mapping, Sequence
from ctypes import wintypes
from typing import IO

import psutil

from crosscheck.judging.advice import cannot_run

PIPE_BYTES = 1 << 20  # large, since we can only look into a pipe now and then
CREATE_SUSPENDED, ALL_ACCESS = 0x4, 0x1FFFFF
EXTENDED_LIMITS, NO_CRASH_DIALOG, KILL_ON_CLOSE = 9, 0x400, 0x2000  # from winnt.h

kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
kernel32.CreateJobObjectW.restype = wintypes.HANDLE


class JobLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which we set only the flags."""

    _fields_ = (
        ("times", ctypes.c_int64 * 2),
        ("flags", wintypes.DWORD),
        ("basic_limits", ctypes.c_size_t * 4),
        ("priorities", wintypes.DWORD * 2),
        ("io_counters", ctypes.c_uint64 * 6),
        ("memory_limits", ctypes.c_size_t * 4),
    )


class MemoryCounters(ctypes.Structure):
    """PROCESS_MEMORY_COUNTERS."""

    _fields_ = (
        ("size_and_faults", wintypes.DWORD * 2),
        ("peak_resident", ctypes.c_size_t),
        ("others", ctypes.c_size_t * 7),
    )


class Child:
    """As ``child_process.Child``. It starts suspended, so nothing can get out of the job."""

    cpu_seconds = 0.0  # on Windows, wall time is judged

    def __init__(
        self,
        command: Sequence[str],
        stdin: IO[bytes],
        environment: Mapping[str, str],
        folder: str | None,
    ) -> None:
        self.family: list[psutil.Process] = []
        self.code: int | None = None
        self.peak: int | None = None
        pipes = [_winapi.CreatePipe(None, PIPE_BYTES) for _ in range(2)]
        self.pipes = [msvcrt.open_osfhandle(ours, os.O_RDONLY) for ours, _ in pipes]
        stdout, stderr = (msvcrt.open_osfhandle(theirs, os.O_WRONLY) for _, theirs in pipes)
        try:
            self.popen = subprocess.Popen(
                command,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                env=environment,
                cwd=folder,
                creationflags=CREATE_SUSPENDED | subprocess.CREATE_NEW_PROCESS_GROUP,
            )
        except OSError as error:
            for pipe in self.pipes:
                os.close(pipe)
            raise cannot_run(command, str(error.strerror)) from None
        finally:
            os.close(stdout)
            os.close(stderr)
        self.pid = self.popen.pid
        self.handle = _winapi.OpenProcess(ALL_ACCESS, False, self.pid)
        self.job = kernel32.CreateJobObjectW(None, None)
        job, limits = wintypes.HANDLE(self.job), JobLimits(flags=KILL_ON_CLOSE | NO_CRASH_DIALOG)
        try:
            if not (
                kernel32.SetInformationJobObject(
                    job, EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits)
                )
                and kernel32.AssignProcessToJobObject(job, wintypes.HANDLE(self.handle))
            ):
                raise ctypes.WinError(ctypes.get_last_error())
            psutil.Process(self.pid).resume()
        except BaseException:
            self.close()
            raise

    def read(self, wait: float) -> tuple[bytes, bytes]:
        output, errors = map(waiting_in, self.pipes)
        if not (output or errors):
            _winapi.WaitForSingleObject(self.handle, round(1000 * wait))
        return output, errors

    def reap(self) -> bool:
        self.code = self.popen.poll()
        if self.code is not None:
            counters, handle = MemoryCounters(), wintypes.HANDLE(self.handle)
            kernel32.K32GetProcessMemoryInfo(
                handle, ctypes.byref(counters), ctypes.sizeof(counters)
            )
            self.peak = counters.peak_resident or None
        return self.code is not None

    def kill(self) -> None:
        kernel32.TerminateJobObject(wintypes.HANDLE(self.job), 1)

    def close(self) -> None:
        self.kill()
        self.popen.kill()  # in case it never got into the job
        self.popen.wait()
        job, self.job = self.job, None  # another thread may still call kill
        for handle in filter(None, [job, self.handle]):
            _winapi.CloseHandle(handle)
        for pipe in self.pipes:
            os.close(pipe)


def waiting_in(pipe: int) -> bytes:
    try:
        size = _winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe), 0)[0]
    except BrokenPipeError:
        return b""
    return os.read(pipe, size) if isinstance(size, int) and size else b""

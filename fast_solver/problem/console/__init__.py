"""What the three commands share. This module has how they end: exit codes and short messages.

``options`` has their common flags, ``loop`` goes over the cases, and ``signals`` has them clean up.
Each command itself is the ``cli`` module of its package.
"""

import os
import sys

from fast_solver.problem.errors import InputError, escaped

TYPE_CHECKING = False  # the command's fast path imports this module: keep it light
if TYPE_CHECKING:
    from collections.abc import Callable
    from contextlib import AbstractContextManager
    from typing import Any, TextIO

DONE, CHECK_FAILED, BAD_INPUT, UNDECIDED = range(4)
INTERRUPTED, PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE
EINVAL = 22  # as in errno
OUTPUT = "standard output"


def run(program: str, body: "Callable[[], int]") -> int:
    """The exit code of ``body``, or of the error that ended it, which is told in one line."""
    prepare_streams()
    errors = sys.stderr
    try:
        sys.stderr = Unfailing(errors)
        try:
            return body()
        finally:
            flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except InputError as error:
        cause = str(error)
    except OSError as error:
        if sys.platform == "win32" and error.errno == EINVAL and error.filename in (None, OUTPUT):
            return PIPE_CLOSED  # which is how Windows says it
        name = f"{escaped(error.filename)}: " if error.filename is not None else ""
        cause = f"{name}{error.strerror or error}"
    except MemoryError:
        cause = "out of memory: the case is too large for this machine or this process's limit"
    finally:
        sys.stderr = errors
    say(program, cause)
    return BAD_INPUT


def prepare_streams() -> None:
    """A closed stream is opened on the null device, so that no file of ours takes its number."""
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:  # for reading only: to write to it is still an error
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDONLY), mode, closefd=False))
    in_code_page = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ  # if redirected
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(
                encoding="utf-8" if in_code_page else None, errors="backslashreplace"
            )


class Unfailing:
    """Standard error. If it is closed or full, the work goes on, and the exit code still tells."""

    def __init__(self, stream: "TextIO") -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError:
            discard(self._stream)
        return len(text)


def flush() -> None:
    try:
        sys.stdout.flush()
    except OSError as error:
        discard(sys.stdout)
        error.filename = OUTPUT
        raise


def discard(stream: "TextIO") -> None:
    """Send the rest nowhere, or Python would try again at exit, and change the exit code."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(program: str, message: object) -> None:
    print(f"{program}: {message}", file=Unfailing(sys.stderr))


def printing_warnings(program: str) -> "AbstractContextManager[object]":
    """Show each warning as one line, without Python's source location."""
    import contextlib
    import warnings

    stack = contextlib.ExitStack()
    stack.enter_context(warnings.catch_warnings(action="always", category=UserWarning))
    warnings.showwarning = lambda message, *_, **__: say(program, f"warning: {escaped(message)}")
    return stack

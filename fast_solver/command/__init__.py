"""What the three commands share. This module has how they end: exit codes and short messages.

``options`` has their common flags, and ``loop`` goes over the cases. Each command itself is the
``cli`` module of its package.
"""

import os
import sys

from fast_solver.errors import InputError, escaped

TYPE_CHECKING = False  # the command's fast path imports this module: keep it light
if TYPE_CHECKING:
    from collections.abc import Callable
    from contextlib import AbstractContextManager

DONE, CHECK_FAILED, BAD_INPUT, UNDECIDED = range(4)
INTERRUPTED, PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE
EINVAL = 22  # as in errno


def run(program: str, body: "Callable[[], int]") -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
        for stream in sys.stdout, sys.stderr:  # redirected, they would be in the local code page
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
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
        if sys.platform == "win32" and error.errno == EINVAL and error.filename is None:
            return PIPE_CLOSED  # which is how Windows says it
        name = f"{escaped(error.filename)}: " if error.filename is not None else ""
        cause = f"{name}{error.strerror or error}"
    except MemoryError:
        cause = "out of memory: the case is too large for this machine or this process's limit"
    say(program, cause)
    return BAD_INPUT


def flush() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python retries at exit
        raise


def say(program: str, message: object) -> None:
    print(f"{program}: {message}", file=sys.stderr, flush=True)


def printing_warnings(program: str) -> "AbstractContextManager[object]":
    """Show each warning as one line, without Python's source location."""
    import contextlib
    import warnings

    stack = contextlib.ExitStack()
    stack.enter_context(warnings.catch_warnings(action="always", category=UserWarning))
    warnings.showwarning = lambda message, *_, **__: say(program, f"warning: {escaped(message)}")
    return stack

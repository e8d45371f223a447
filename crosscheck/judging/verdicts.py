"""The verdicts, and a solver's own words, as they appear in reports."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fast_solver.problem.errors import counted, escaped

WRONG_ANSWER = "wrong answer"
MALFORMED = "malformed output"
CRASH = "crash"
TIME_LIMIT = "time limit"
MEMORY_LIMIT = "memory limit"
OUTPUT_LIMIT = "output limit"
MISMATCH = "reference mismatch"  # our own solvers failed the proof or each other
LINES_SHOWN = 60

# Given a case's number and the answer to it, raises Mismatch if that is wrong.
Hold = Callable[[int, object], object]


class Fault(NamedTuple):
    """What went wrong in one trial. With its input and answers, it becomes a ``Failure``."""

    verdict: str
    detail: str
    case: int | None = None  # from 1; None where no one case is to blame
    output: str = ""
    errors: str = ""  # the end of standard error, or a traceback


class Trial(NamedTuple):
    """What came of giving a solver some cases."""

    fault: Fault | None
    seconds: float  # the time that is judged; for a function, that of its slowest call
    peak_mib: float | None  # None where it is not known
    sanitizer: str = ""  # the start of a sanitizer's report, even if the answers are right
    times: Sequence[float] = ()  # of each case, where they were timed apart


def block(title: str, text: str) -> list[str]:
    """Text under a title. A bar keeps a solver's ``::command`` lines from steering a CI log."""
    lines = text.replace("\r\n", "\n").rstrip("\n").split("\n", LINES_SHOWN) if text else []
    shown = [f"  | {escaped(line, 300)}".rstrip() for line in lines[:LINES_SHOWN]]
    if len(lines) > LINES_SHOWN:
        shown.append(f"  ... and {counted(len(lines[-1].splitlines()), 'more line')}")
    return [f"{title}:", *shown] if shown else []

"""The verdicts, as they appear in reports."""

from typing import NamedTuple

WRONG_ANSWER = "wrong answer"
MALFORMED = "malformed output"
CRASH = "crash"
TIME_LIMIT = "time limit"
MEMORY_LIMIT = "memory limit"
OUTPUT_LIMIT = "output limit"
MISMATCH = "reference mismatch"  # our own solvers failed the proof or each other


class Fault(NamedTuple):
    verdict: str
    detail: str
    case: int | None = None  # from 1; None where no one case is to blame
    output: str = ""
    errors: str = ""  # the end of standard error, or a traceback

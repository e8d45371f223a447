"""The contest statement's exact limits and layout."""

import re
from typing import BinaryIO

from fast_solver.problem.errors import InputError, counted, quoted
from fast_solver.problem.files.contest.errors import Faults

MOST_CASES = 30
FEWEST_ITEMS, MOST_ITEMS = 3, 10_000
FEWEST_PAIRS, MOST_PAIRS = 3, 50_000
TOP = 100_000  # the largest value, and minus the smallest
TIME_LIMIT = 5.0

INTEGER = re.compile(rb"0|-?[1-9][0-9]*")
LONGEST_LINE = 200


def validate(file: BinaryIO, name: str) -> int:
    """Return the number of cases, or raise InputError at the first byte that breaks a rule."""
    line = case = 0

    def fault(cause: str) -> InputError:
        return Faults(name).at(line, case, cause)

    def read(**limits: tuple[int, int]) -> list[int]:
        """One line that holds just these fields."""
        nonlocal line
        line += 1
        text = file.readline(LONGEST_LINE)
        wanted = f"'{' '.join(limits)}'" if limits else "a blank line"
        fields = text.removesuffix(b"\n").split(b" ") if text != b"\n" else []
        if not text:
            raise fault(f"the file ends where {wanted} should be")
        if b"\r" in text:
            raise fault("a carriage return: lines must end in LF alone")
        if len(fields) != len(limits) or not all(map(INTEGER.fullmatch, fields)):
            form = " as plain integers with single spaces" if limits else ""
            raise fault(f"expected {wanted}{form}, not {quoted(text.decode(errors='replace'))}")
        numbers = list(map(int, fields))
        for number, (field, (low, high)) in zip(numbers, limits.items(), strict=True):
            if not low <= number <= high:
                raise fault(f"{field} is {quoted(number)}, outside {low:,}..{high:,}")
        if not text.endswith(b"\n"):
            raise fault("the last line has no line end")
        return numbers

    (cases,) = read(T=(1, MOST_CASES))
    while case < cases:
        case += 1
        read()
        n, m = read(N=(FEWEST_ITEMS, MOST_ITEMS), M=(FEWEST_PAIRS, MOST_PAIRS))
        seen: dict[tuple[int, int], int] = {}
        for _ in range(m):
            a, b, _ = read(a=(1, n), b=(1, n), v=(-TOP, TOP))
            if a >= b:
                raise fault(f"a must be less than b, not {a} and {b}")
            if seen.setdefault((a, b), line) != line:
                raise fault(f"the pair {a} {b} is repeated from line {seen[a, b]}")
    if file.read(1):
        line, case = line + 1, 0
        raise fault(f"the file goes on after its {counted(cases, 'case')}")
    return cases

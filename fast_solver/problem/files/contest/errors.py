"""What can be wrong with a contest file, worded once for the plain and the compiled reader."""

from fast_solver.problem.errors import InputError, counted, quoted
from fast_solver.problem.limits import MAX_ITEMS, MAX_PAIRS

LONGEST_TOKEN = 64


class CutOff(InputError):
    """The input ends within a case, so more of it might have made it valid."""


class Faults:
    """Makes the errors for one file. Case 0 stands for a place outside every case."""

    def __init__(self, name: str) -> None:
        self.name = name

    def at(self, line: int, case: int, cause: str) -> InputError:
        return InputError(f"{self.place(line, case)}: {cause}")

    def place(self, line: int, case: int) -> str:
        return f"{self.name}, line {line}{f', case {case}' if case else ''}"

    def cut_off(self, line: int, case: int, where: str) -> InputError:
        return CutOff(f"{self.place(line, case)}: the input ends {where}")

    def empty(self) -> InputError:
        return self.at(1, 0, "the input is empty")

    def token(self, line: int, case: int, token: bytes) -> InputError:
        if len(token) > LONGEST_TOKEN:
            cause = f"is too long for a number (over {LONGEST_TOKEN} characters)"
        elif is_integer(token):
            cause = "overflows 64 bits"
        else:
            cause = "is not an integer"
        return self.at(line, case, f"{shown(token)} {cause}")

    def count(self, line: int, case: int, letter: str, number: int) -> InputError:
        what, allowed = {
            "T": ("cases", "at least 0"),
            "N": ("items", f"in 0..{MAX_ITEMS:,}"),
            "M": ("pairs", f"in 0..{MAX_PAIRS:,}"),
        }[letter]
        return self.at(line, case, f"the number of {what} must be {allowed}, not {number}")

    def item(self, line: int, case: int, item: int, n: int) -> InputError:
        return self.at(line, case, f"item {item} is out of range 1..{n}")

    def self_pair(self, line: int, case: int, item: int) -> InputError:
        return self.at(line, case, f"item {item} is paired with itself")

    def repeat(self, line: int, case: int, a: int, b: int, first_line: int) -> InputError:
        return self.at(line, case, f"the pair {a} {b} is repeated from line {first_line}")

    def missing_case(self, line: int, case: int, cases: int) -> InputError:
        return self.cut_off(line, case, f"before this case's N and M (T is {cases})")

    def missing_pairs(self, line: int, case: int, read: int, m: int) -> InputError:
        return self.cut_off(line, case, f"after {read:,} of {counted(m, 'pair')}")

    def left_over(self, line: int, cases: int, token: bytes) -> InputError:
        return self.at(line, 0, f"{shown(token)} is left over after case {cases}, the last")


def is_integer(token: bytes) -> bool:
    return (token[1:] if token[:1] in (b"+", b"-") else token).isdigit()


def shown(token: bytes) -> str:
    return quoted(token[:LONGEST_TOKEN].decode(errors="replace"))

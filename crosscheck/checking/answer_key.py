"""``AnswerKey``: the best answer to one case, and the one place where another is held to it."""

import math
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

import numpy as np

from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.prices import BackupFunction, check_claims
from fast_solver.problem import Solution
from fast_solver.problem.convert.values import show, total
from fast_solver.problem.errors import InputError, escaped, quoted
from fast_solver.problem.instance import columns_of
from fast_solver.problem.solution import values_used
from ilp_model.score import Score, gap_between
from ilp_model.undecided import Undecided

NUMBER = re.compile(r"[+-]?(?P<digits>[0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")


@dataclass
class Reached:
    """What an answer came to, as far as its check got."""

    objective: Any = None
    gap: float | None = None  # from a proven optimum


class PrintedFunction(dict[Any, Any]):
    """A program's function, with the number that it printed for it."""

    number: Decimal


class AnswerKey:
    """For the free problem, where ``best`` is the greedy's. ``ModelAnswerKey`` adds rules."""

    noun = "quality"
    spread: Any = 0  # by how much rounding errors in the rules could change the optimum

    def __init__(self, best: Solution, why_unproven: str | None = None) -> None:
        self.instance, self.minimize, self.partial = best.instance, best.minimize, best.partial
        self.best = best
        self.why_unproven = why_unproven  # why ``best`` is not known to be optimal

    def check(self, answer: Any, gap: float | None = None, reached: Reached | None = None) -> None:
        """Raise Mismatch if the answer is wrong, and else Undecided if ``best`` is unproven.

        An answer is a Solution, a mapping, a number, or None for impossible. It may fall short by
        ``gap``. ``reached`` is filled in, also for one that falls further short.
        """
        reached = reached or Reached()
        if isinstance(answer, Solution):
            check_question(answer, self.minimize if self.noun == "quality" else None, self.partial)
            if answer.quality is None and not (answer.feasible or answer.backup):
                self.check_impossible()
            else:
                function = check_claims(self.instance, answer)
                assert function
                self.check_score(self.score(function), gap, reached)
        elif isinstance(answer, Mapping):
            its = self.score(BackupFunction(columns_of(self.instance), answer, self.partial))
            if isinstance(answer, PrintedFunction) and not self.is_objective(answer.number, its):
                claim = f"not {escaped(answer.number, 40)} as claimed"
                raise Mismatch(f"its {self.noun} is {show(its.objective)}, {claim}")
            self.check_score(its, gap, reached)
        else:
            self.check_number(answer, gap, reached)
        if self.why_unproven:
            raise Undecided(self.why_unproven)

    def score(self, function: BackupFunction) -> Score:
        """Raise Mismatch if the function breaks a rule."""
        return self.score_of(function.values.tolist())

    def score_to_beat(self, rival: Score | None = None) -> Score | None:
        """That of ``best``, or None if it has no function. Any that beats ``rival`` would do."""
        return None if self.best.quality is None else self.score_of(values_in(self.best))

    def score_of(self, values: list[Any]) -> Score:
        exact = sum(v if type(v) is int else Fraction(v) for v in values)
        rank = -len(values), exact if self.minimize else -exact
        return Score(rank, len(values), exact, total(values))

    def check_impossible(self) -> None:
        if best := self.score_to_beat():
            exists = f"a function of {self.noun} {show(best.objective)} exists"
            raise Mismatch(f"it says impossible, but {exists}")

    def check_score(self, its: Score, gap: float | None, reached: Reached) -> None:
        reached.objective = its.objective
        best = self.score_to_beat(None if gap else its)
        if best and best.covered == its.covered and gap_between(its.exact, best.exact) > (gap or 0):
            self.check_beyond_doubt(its.exact, best)
        if best is None or its.rank < best.rank:
            if self.why_unproven:
                return
            raise Mismatch(
                "it is valid yet beats the proof, so the checker has a bug: please report it"
            )
        if its.covered < best.covered:
            raise Mismatch(f"it covers {its.covered} items, but {best.covered} can be covered")
        if (found := self.measure(its.exact, best, reached)) > (gap or 0):
            off = abs(its.exact - best.exact)
            shown = round(off) if off == round(off) or off > sys.float_info.max else float(off)
            other = "another function has" if self.why_unproven else "the proven optimum is"
            raise Mismatch(
                f"its {self.noun} is {show(its.objective)}, but {other} {show(best.objective)}"
                f" (off by {show(shown)}{'' if gap is None else f', a gap of {percent(found)}'})"
            )

    def check_number(self, number: Any, gap: float | None, reached: Reached) -> None:
        """The claim that this is the optimum, or under a gap that some function reaches it."""
        best = self.score_to_beat()
        number = number.item() if isinstance(number, np.generic) else number  # or NumPy rounds
        reached.objective = number
        got = "impossible" if number is None else escaped(number, 40)
        or_better = " or better" if self.why_unproven else ""
        wrong = f"expected {show(best and best.objective)}{or_better}, got {got}"
        if best is None and number is None:
            return
        if number is None or number != number or number in (math.inf, -math.inf):
            raise Mismatch(wrong)
        if best and self.is_optimum(number, best):
            self.measure(best.exact, best, reached)
        elif best is None or (number < best.exact) == self.minimize:
            if best:
                self.check_beyond_doubt(number, best)
            if not self.why_unproven:
                raise Mismatch(wrong + ("" if gap is None else ", which no function reaches"))
            self.check_bound(number)
        else:
            if not gap:
                self.check_beyond_doubt(number, best)
            if not isinstance(number, Rational):  # a Fraction would work out 1e999999999 in full
                number = Fraction(min(max(float(number), -sys.float_info.max), sys.float_info.max))
            found = self.measure(number, best, reached)
            if not gap or found > gap:
                raise Mismatch(wrong + ("" if gap is None else f", a gap of {percent(found)}"))

    def measure(self, exact: Any, best: Score, reached: Reached) -> float:
        found = gap_between(exact, best.exact)
        reached.gap = None if self.why_unproven else found
        return found

    def check_bound(self, number: Any) -> None:
        """Where ``best`` is unproven: raise Mismatch if no function can reach the number."""

    def check_beyond_doubt(self, number: Any, best: Score) -> None:
        if self.spread and best.exact - self.spread <= number <= best.exact + self.spread:
            raise Undecided(
                f"the answer is in doubt: it differs from {show(best.objective)} by no more than"
                " rounding errors in the rows could explain. Round the numbers, or set the"
                " model's tolerance"
            )

    def is_optimum(self, number: Any, best: Score) -> bool:
        return is_quality(number, self.best)

    def is_objective(self, number: Any, score: Score) -> bool:
        """For a program, whose values are integers."""
        return bool(number == score.exact)


def as_gap(given: object) -> float | None:
    """A share from 0 to 1, which may be text such as "5%", or infinity to measure only."""
    gap: Any = given
    if isinstance(given, str):
        with suppress(ArithmeticError, ValueError):
            gap = float(Decimal(given[:-1]) / 100 if given.endswith("%") else given)
    if gap is not None and not (is_number(gap) and (0 <= float(gap) <= 1 or gap == math.inf)):
        raise InputError(
            "the gap must be a share such as 0.05 or 5%, at most 1, or inf to measure only,"
            f" not {quoted(given)}"
        )
    return None if gap is None else float(gap)


def parse_answer(text: str) -> Decimal | None:
    """An answer line's number, unrounded, or None for impossible."""
    if text == "impossible":
        return None
    if not (match := NUMBER.fullmatch(text)):
        raise InputError(f"expected a JSON solution, a number or 'impossible', not {quoted(text)}")
    try:
        return Decimal(text)  # unlike a Fraction, it does not work out 1e999999999
    except InvalidOperation:  # an exponent beyond 10**18: zero, or equal to no quality
        return Decimal("NaN" if Decimal(match["digits"]) else 0)


def is_number(answer: object) -> bool:
    return isinstance(answer, Real | Decimal) and not isinstance(answer, bool)


def is_quality(number: Any, solution: Solution) -> bool:
    """Whether the number is the solution's quality. There is no tolerance.

    A float has several right spellings. With the values 0.1 and 0.2, they are the float total to
    15 digits or more, such as 0.30000000000000004, and the total of the decimals, 0.3.
    """
    if is_spelled(number, solution.quality):
        return True
    if not isinstance(solution.quality, float):
        return False
    return bool(as_written(number) == total([Decimal(str(v)) for v in values_in(solution)]))


def is_spelled(number: Any, value: Any) -> bool:
    """Whether the number is the value, or is that float to 15 digits or more."""
    if number == value or not isinstance(value, float):
        return bool(number == value)
    number = as_written(number)
    digits = len(number.as_tuple().digits) if isinstance(number, Decimal) else 0
    spellings = [repr(value), *(f"{value:.{n}g}" for n in (15, 16, 17, max(17, digits)))]
    return number in map(Decimal, spellings)


def as_written(number: Any) -> Any:
    return Decimal(repr(number)) if isinstance(number, float) else number


def values_in(solution: Solution) -> list[Any]:
    return [value for value in values_used(solution) if value is not None]


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def check_question(solution: Solution, minimize: bool | None, partial: bool) -> None:
    """``minimize`` is None beside an objective of the model's own."""
    answered = solution.minimize, solution.partial
    if answered != (asked := (solution.minimize if minimize is None else minimize, partial)):
        raise Mismatch(f"it answers another question: {how_to_ask(answered, asked)}")


def how_to_ask(question: tuple[bool, bool], asked: tuple[bool, bool]) -> str:
    """Such as "to ask that one, pass --minimize (in Python, minimize=True)"."""
    names = zip(
        ["minimize", "partial"], ["--maximize", "--no-partial"], question, asked, strict=True
    )
    changed = [(name, opposite, new) for name, opposite, new, old in names if new != old]
    flags = " ".join(f"--{name}" if new else opposite for name, opposite, new in changed)
    keywords = ", ".join(f"{name}={new}" for name, _, new in changed)
    return f"to ask that one, pass {flags} (in Python, {keywords})"

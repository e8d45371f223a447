"""What a kind draws its rules with.

Every number exists twice: as the float that PuLP gets, and as the Fraction that was meant.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

from tests.constrained.build import COMPARISONS, expression
from tests.constrained.rules import SENSES, Arc, Case, Function, Written, spent

TIE = Fraction(1, 10**50)  # irrational numbers that are this close are equal


class Number(NamedTuple):
    written: Any
    meant: Fraction


class Draw(NamedTuple):
    rng: Random
    case: Case
    anchor: Function
    functions: list[Function]

    def numbers(self, one: Callable[[], Number]) -> dict[Arc, Number]:
        """For some of the arcs, and at least one of the anchor's."""
        arcs = list(self.case.values)
        chosen = [
            *list(self.anchor.items())[:1],
            *self.rng.sample(arcs, self.rng.randint(2, len(arcs))),
        ]
        return {arc: one() for arc in chosen}

    def used(self, numbers: dict[Arc, Number]) -> list[Number]:
        return [number for arc, number in numbers.items() if arc in self.anchor.items()]

    def row(self, numbers: dict[Arc, Number], limit: Number) -> None:
        sense, meant = self.rng.choice(SENSES), meanings(numbers)

        def allows(function: Function) -> bool:
            room = limit.meant - spent(meant, function)
            return abs(room) < TIE or sense == ("<=" if room > 0 else ">=")

        def add_to(model: Any) -> None:
            model.problem += COMPARISONS[sense](total(model, numbers), limit.written)

        self.case.rules.append(Written(allows, add_to))
        error = sum(map(error_of, [*numbers.values(), limit]))
        self.case.tolerance = fitting(self.smallest_step(meant, limit.meant), error)

    def smallest_step(self, meant: dict[Arc, Fraction], limit: Fraction) -> float:
        """The least that a function is away from the limit, unless it is right on it."""
        per = math.lcm(limit.denominator, *(c.denominator for c in meant.values()))
        whole, end, tie = (
            {arc: int(c * per) for arc, c in meant.items()},
            int(limit * per),
            int(TIE * per),
        )
        steps = (abs(end - spent(whole, function)) for function in self.functions)
        return float(min((step for step in steps if step > tie), default=per) / per)

    def scaled(self, low: int, high: int, convert: Callable[[int], Any], unit: Fraction) -> None:
        """Whole amounts and a whole limit, all converted in the same way."""

        def number(amount: int) -> Number:
            return Number(convert(amount), amount * unit)

        numbers = self.numbers(lambda: number(self.rng.randint(low, high)))
        spends = int(sum(n.meant for n in self.used(numbers)) / unit)
        self.row(numbers, number(spends + self.rng.choice([0, 0, -1, 1])))

    def aim(self, add_to: Callable[[Any], Any], worth: Callable[[Function], Fraction]) -> None:
        """``add_to`` returns the objective."""
        method = "minimize" if self.case.minimize else "maximize"
        self.case.objective = worth
        self.case.rules.append(Written(lambda _: True, lambda m: getattr(m, method)(add_to(m))))


def meanings(numbers: dict[Arc, Number]) -> dict[Arc, Fraction]:
    return {arc: number.meant for arc, number in numbers.items()}


def total(model: Any, numbers: dict[Arc, Number]) -> Any:
    return expression([(model.x[arc], number.written) for arc, number in numbers.items()])


def added(numbers: list[Number]) -> Number:
    return Number(sum(n.written for n in numbers), sum((n.meant for n in numbers), Fraction()))


def exactly(number: float) -> Number:
    return Number(number, Fraction(number))


def in_cents(cents: int) -> Number:
    return Number(cents / 100, Fraction(cents, 100))


def error_of(number: Number) -> float:
    """What rounding has done to it, and what it may add to a row's allowance."""
    written = float(number.written)
    return float(abs(Fraction(written) - number.meant)) + 2e-15 * abs(written)


def fitting(step: float, error: float) -> float | None:
    """A tolerance between a rounding error and the meant step, or None if they are too close."""
    return float(f"{math.sqrt(step * error):.0e}") if step > 4 * error else None


def time_stamp(rng: Random) -> float:
    """As from ``time.time()``."""
    return 1767225600 + rng.randrange(10**12) / 10**6

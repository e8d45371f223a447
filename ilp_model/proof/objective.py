"""Whole costs to minimise, held to the objective that was given, and the way back from them.

The values 2.5, 1.0 and 2.0, to be maximised, may become the costs 0, 3 and 1: halves below the
best. Under rules, a long float may move by 1e-14 of itself, so that sums of ``k / 31`` tie.
"""

import decimal
import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from operator import mul
from typing import Any, NamedTuple

from fast_solver.problem.convert.values import total
from ilp_model.clock import Clock
from ilp_model.proof.check import require
from ilp_model.proof.floats import AT_MOST_BY, is_long, printed
from ilp_model.proof.linear import Exact, Point, magnitude, plainly
from ilp_model.proof.stated import Stated

MAY_MOVE = Fraction(1, 10**14)


class Costs(NamedTuple):
    """A variable's worth in the objective is ``unit * integers[j]``, and for an arc ``each`` more.

    Functions that are compared use equally many arcs, so ``each`` changes no optimum.
    """

    integers: list[int]
    unit: Exact  # negative when maximising
    each: Exact


def reader_of(stated: Stated) -> Callable[[Any], Exact]:
    """Values must add up as in ``fast_solver``, which takes a float as it is stored. For the
    greedy only their order counts, and floats keep that as they print, with far fewer digits."""
    question = stated.question
    is_mixed = len(set(map(type, question.values))) > 1
    is_as_stored = is_mixed or (question.instance.directed and not stated.constrained)
    return Fraction if stated.objective.is_quality and is_as_stored else printed


def check_costs(stated: Stated, costs: Costs, clock: Clock) -> None:
    (integers, unit, each), arcs = costs, len(stated.question.values)
    given, read = stated.objective.coefficients, reader_of(stated)
    require(set(map(type, integers)) <= {int}, "a cost is not whole")
    require(unit > 0 if stated.objective.minimize else unit < 0, "it optimises the wrong way")
    for part, shift in (slice(arcs), each), (slice(arcs, None), 0):
        top, step = shift.numerator * unit.denominator, unit.numerator * shift.denominator
        per = shift.denominator * unit.denominator  # Fractions would take ten times as long
        for number, cost in clock.watch(set(zip(given[part], integers[part], strict=True))):
            exact = read(number)
            if moved := abs(exact.numerator * per - (top + step * cost) * exact.denominator):
                require(stated.constrained and is_long(number), "it changes the objective")
                require(moved <= MAY_MOVE * abs(exact.numerator * per), "it moves a cost too far")


class Measure(NamedTuple):
    """Points and bounds on their cost, in the user's units."""

    stated: Stated
    costs: Costs

    def cost(self, point: Point) -> Exact:
        cost: Exact = sum(map(mul, self.costs.integers, point))
        return cost

    def covered(self, point: Point) -> int:
        return len(self.stated.question.function(point))

    def worth(self, cost: Exact, covered: int) -> Exact:
        """The objective of a function with this cost, which covers so many items."""
        _, unit, each = self.costs
        return printed(self.stated.objective.constant) + covered * each + unit * cost

    def objective(self, point: Point) -> Any:
        """As a Solution gives it."""
        question = self.stated.question
        if self.stated.objective.is_quality:
            return total([question.values[j] for j in question.function(point)])
        return plainly(self.worth(self.cost(point), self.covered(point)))

    def can_drift(self) -> bool:
        """Can a continuous variable use a row's room to change the cost by a little?"""
        both = zip(self.stated.variables, self.costs.integers, strict=True)
        return self.stated.has_long_floats and any(c and not v.integer for v, c in both)

    def hair(self, point: Point) -> Exact:
        """A point that costs only so much more than a bound reaches it."""
        if not self.can_drift():
            return 0
        return min(Fraction(self.terms(point), 10**12), AT_MOST_BY / magnitude(self.costs.unit))

    def terms(self, point: Point) -> Exact:
        """The sizes of the objective's terms, as a cost."""
        (integers, unit, each), arcs = self.costs, len(self.stated.question.values)
        used = ((j, value) for j, value in enumerate(point) if value)
        return sum(
            magnitude((integers[j] + Fraction(each * (j < arcs), unit)) * v) for j, v in used
        )

    def bound(self, cost: Exact | float, covered: int) -> Any:
        """A bound on the cost as one on the objective, in the type that the objective has, for
        functions that cover so many items. None if there is none."""
        if isinstance(cost, float):  # infinite
            return None
        minimize, values, constant, is_quality = self.stated.objective
        both = zip(self.stated.variables, self.costs.integers, strict=True)
        is_whole = all(variable.integer or not c for variable, c in both)
        worth = self.worth(math.ceil(cost) if is_whole else cost, covered)
        if not is_quality:  # leave room for the rounding in pulp.value
            values = [plainly(printed(c)) for c in {worth, constant, *values}]
        kinds, outward = set(map(type, values)), -1 if minimize else 1
        if float in kinds:  # step past the rounding of each value and of the total
            try:
                error = (covered + 1) * float(MAY_MOVE) * max(abs(float(v)) for v in values)
                return math.nextafter(float(worth) + outward * error, outward * math.inf)
            except OverflowError:
                return None
        if Fraction in kinds:
            return Fraction(worth)
        if Decimal in kinds:
            digits = worth.numerator.bit_length() + worth.denominator.bit_length()
            with decimal.localcontext(prec=digits):  # enough to be exact
                return Decimal(worth.numerator) / worth.denominator
        return math.floor(worth) if minimize else math.ceil(worth)

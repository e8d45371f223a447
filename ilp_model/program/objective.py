"""What is optimised, as small whole costs to minimise, and the way back to the user's units."""

import decimal
import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ilp_model.program.numbers import alone, as_meant, fits, multiples, on_one_step, simple
from ilp_model.proof.linear import Exact

ROUNDING = 1e-15  # of the largest value: by so much, values may miss their common step


class Expression(NamedTuple):
    """An objective of the user's own, with its numbers as they were given."""

    minimize: bool
    terms: dict[int, Any]  # by the position of each variable
    constant: Any


class Objective(NamedTuple):
    """A point that covers k items is worth ``constant + k * each + unit * cost``."""

    costs: list[int]
    unit: Exact  # negative when maximising
    each: Exact
    constant: Exact = 0
    is_quality: bool = True

    def worth(self, cost: Exact, covered: int) -> Exact:
        return self.constant + covered * self.each + self.unit * cost

    def coefficients(self, arcs: int) -> list[Exact]:
        """In the user's units, and then any constant."""
        found = [self.unit * c + self.each * (j < arcs) for j, c in enumerate(self.costs)]
        return [*found, self.constant] if self.constant else found


def of_values(values: Sequence[Any], minimize: bool, find_step: bool) -> Objective:
    """The quality, scaled and shifted so that the best value costs 0.

    The shift changes no optimum, since all the functions compared use equally many pairs. Values
    such as k / 31 tie in thousands of ways that only rounding tells apart. With ``find_step``,
    they count as the multiples of 1/31 that they stand for.

    >>> of_values([2.5, 1.0, 2.0], minimize=False, find_step=False)[:3]
    ([0, 3, 1], Fraction(-1, 2), Fraction(5, 2))
    """
    kinds, best_of, sign = set(map(type, values)), min if minimize else max, 1 if minimize else -1
    if find_step and kinds == {float} and not all(fits(v, 15) or v.is_integer() for v in values):
        start = best_of(values)
        if steps := on_one_step(values, start, ROUNDING / 2):
            each = simple(start, ROUNDING / 4 * abs(start))
            return Objective(list(map(abs, steps.whole)), sign * steps.unit, each)
    unit: Exact = 1
    if kinds != {int}:  # among other types, a float's printed decimal could be out of order
        values, unit, _ = multiples(values if kinds == {float} else list(map(Fraction, values)))
    return shifted(values, unit, len(values), minimize)


def of_expression(expression: Expression, arcs: int, size: int) -> Objective:
    """Its floats are read as those of a row are."""
    given = [expression.terms.get(j, 0) for j in range(size)]
    found = as_meant(given, given[arcs:])
    if found.leeway:
        found = on_one_step(list(map(float, given)), 0.0, ROUNDING / 2) or found
    objective = shifted(found.whole, found.unit, arcs, expression.minimize)
    return objective._replace(constant=alone(expression.constant), is_quality=False)


def shifted(whole: Sequence[int], unit: Exact, arcs: int, minimize: bool) -> Objective:
    sign = 1 if minimize else -1
    best = (min if minimize else max)(whole[:arcs], default=0)
    costs = [abs(c - best) for c in whole[:arcs]] + [sign * c for c in whole[arcs:]]
    common = math.gcd(*costs) or 1
    return Objective([cost // common for cost in costs], sign * common * unit, best * unit)


def as_quality(bound: Exact, values: Sequence[Any], covered: int, minimize: bool) -> Any:
    """A bound in the type that qualities have, or None if it is beyond the floats."""
    kinds, outward = set(map(type, values)), -1 if minimize else 1
    if float in kinds:  # step past the rounding of each value and of the total
        error = (covered + 1) * 2 * ROUNDING * max(abs(float(v)) for v in values)
        try:
            return math.nextafter(float(bound) + outward * error, outward * math.inf)
        except OverflowError:
            return None
    if Fraction in kinds:
        return Fraction(bound)
    if Decimal in kinds:
        digits = bound.numerator.bit_length() + bound.denominator.bit_length()
        with decimal.localcontext(prec=digits):  # enough to be exact
            return Decimal(bound.numerator) / bound.denominator
    return int(bound)

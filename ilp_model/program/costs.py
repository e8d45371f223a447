"""Values as small whole costs with the same optima, and a bound on cost as one on quality."""

import decimal
import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any


class Costs:
    """Scaled and shifted so that the best value costs 0. A float counts as its printed decimal.

    The shift changes no optimum, since all the functions compared use equally many pairs.

    >>> costs = Costs([2.5, 1.0, 2.0], minimize=False)
    >>> costs.of_arcs
    [0, 3, 1]
    """

    def __init__(self, values: Sequence[Any], minimize: bool) -> None:
        self._values, self._kinds = values, set(map(type, values))
        self._sign, self._scale = 1 if minimize else -1, 1
        if self._kinds != {int}:
            as_printed = self._kinds == {float}  # among other types it could misorder
            ratios = [(Decimal(repr(v)) if as_printed else v).as_integer_ratio() for v in values]
            self._scale = math.lcm(*{denominator for _, denominator in ratios})
            values = [numerator * (self._scale // denominator) for numerator, denominator in ratios]
        self._best = (min if minimize else max)(values, default=0)
        costs = [abs(v - self._best) for v in values]
        self._unit = math.gcd(*costs) or 1
        self.of_arcs: list[int] = [cost // self._unit for cost in costs]

    def quality_bound(self, cost: int, covered: int) -> Any:
        """The quality of a function that costs this much, in the type that qualities have."""
        quality = Fraction(covered * self._best + self._sign * self._unit * cost, self._scale)
        if float in self._kinds:  # step outward, past the rounding of each value and of the total
            error = (covered + 1) * math.ulp(max(abs(float(v)) for v in self._values))
            try:
                return math.nextafter(float(quality) - self._sign * error, -self._sign * math.inf)
            except OverflowError:
                return None
        if Fraction in self._kinds:
            return quality
        if Decimal in self._kinds:
            digits = quality.numerator.bit_length() + quality.denominator.bit_length()
            with decimal.localcontext(prec=digits):  # enough to be exact
                return Decimal(quality.numerator) / quality.denominator
        return int(quality)

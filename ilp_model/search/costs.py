"""The objective as small whole costs to minimise, and the way back from a bound on those.

The values 2.5, 1.0 and 2.0, to be maximised, become the costs 0, 3 and 1: halves below the best.
"""

import decimal
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ilp_model.program.numbers import evenly_spaced, on_a_grid
from ilp_model.proof.check import Rejected
from ilp_model.proof.linear import Exact, simplest
from ilp_model.proof.stated import LOOSENESS, Stated, is_long, printed
from ilp_model.proof.verdict import Costs, how_far_moved

ROUNDING = 5e-16  # of the largest value: by so much, values may miss their common grid


def costs_of(stated: Stated, constrained: bool) -> Costs:
    """Values such as k / 31 tie in thousands of ways that only rounding tells apart, so they are
    put on their grid. Without rules, ties cost no time, and every digit counts as in the greedy."""
    given, kinds = stated.objective.coefficients, set(map(type, stated.question.values))
    if constrained and any(map(is_long, given)):
        for rounder in filter(None, guesses(stated)):
            with suppress(Rejected):
                how_far_moved(stated, costs := shifted(rounder, stated))
                return costs
    # Among other types, a float's printed decimal could be out of order with the greedy's.
    exact: Any = Fraction if stated.objective.is_quality and len(kinds) > 1 else printed
    return shifted(given if set(map(type, given)) <= {int} else list(map(exact, given)), stated)


def guesses(stated: Stated) -> Iterator[list[Exact] | None]:
    minimize, given, _, is_quality = stated.objective
    arcs = len(stated.question.values)
    if is_quality and set(map(type, given[:arcs])) == {float}:
        found = evenly_spaced(given[:arcs], (min if minimize else max)(given[:arcs]), ROUNDING)
        yield found and [*found, *given[arcs:]]
    elif not is_quality:
        found = on_a_grid(given, 0, given[arcs:])
        # An arc's 9 + 2**-30 may be meant to break a tie, and as a rounding error it does no harm.
        both = zip(found or (), given[:arcs], strict=False)
        if found and all(c.denominator > 1 or abs(c - g) < 1e-12 * max(1, abs(g)) for c, g in both):
            yield found[:-1] if any(found) else None
        yield evenly_spaced(list(map(float, given)), 0.0, ROUNDING)


def shifted(numbers: Sequence[Exact], stated: Stated) -> Costs:
    """The best arc costs 0."""
    arcs, sign = len(stated.question.values), 1 if stated.objective.minimize else -1
    per = math.lcm(*{c.denominator for c in numbers})
    whole = [sign * c.numerator * (per // c.denominator) for c in numbers]
    best = min(whole[:arcs], default=0)
    whole[:arcs] = [c - best for c in whole[:arcs]]
    common = math.gcd(*whole) or 1
    unit, each = (simplest(Fraction(sign * n, per)) for n in (common, best))
    return Costs([c // common for c in whole], unit, each)


def in_type_of(bound: Exact, values: Sequence[Any], covered: int, minimize: bool) -> Any:
    """A bound in the type that sums of these values have, or None if it is beyond the floats."""
    kinds, outward = set(map(type, values)), -1 if minimize else 1
    if float in kinds:  # step past the rounding of each value and of the total
        error = (covered + 1) * float(LOOSENESS) * max(abs(float(v)) for v in values)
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

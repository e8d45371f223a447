"""The objective as small whole costs. ``proof/objective.py`` holds them to the one given."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from ilp_model.clock import Clock
from ilp_model.proof.check import Rejected
from ilp_model.proof.floats import is_long
from ilp_model.proof.linear import Exact, simplest
from ilp_model.proof.objective import Costs, check_costs, reader_of
from ilp_model.proof.stated import Stated

ROUNDING = 5e-16  # of the largest value: by so much, values may miss an even spacing


def costs_of(stated: Stated, clock: Clock) -> Costs:
    """Sums of values such as k / 31 tie in thousands of ways that only rounding tells apart, so
    those are spaced evenly. Without rules, ties cost no time, and every digit counts."""
    given, read = stated.objective.coefficients, reader_of(stated)
    if set(map(type, given)) <= {int}:
        return shifted(given, stated, clock)
    distinct = set(given)
    if stated.constrained and any(map(is_long, clock.watch(distinct))):
        for spaced in filter(None, spacings(stated)):
            with suppress(Rejected):
                check_costs(stated, costs := shifted(spaced, stated, clock), clock)
                return costs
    exact = {number: read(number) for number in clock.watch(distinct)}
    return shifted([exact[number] for number in given], stated, clock)


def spacings(stated: Stated) -> Iterator[list[Exact] | None]:
    """Through the best value, and through 0."""
    minimize, given, _, is_quality = stated.objective
    arcs = len(stated.question.values)
    with suppress(OverflowError):
        values = list(map(float, given))
        if is_quality:
            best = (min if minimize else max)(values[:arcs])
            found = evenly_spaced(values[:arcs], best, ROUNDING)
            yield found and [*found, *given[arcs:]]
        yield evenly_spaced(values, 0.0, ROUNDING)


def shifted(numbers: Sequence[Exact], stated: Stated, clock: Clock) -> Costs:
    """The best arc costs 0."""
    arcs, sign = len(stated.question.values), 1 if stated.objective.minimize else -1
    per = math.lcm(*{c.denominator for c in numbers})
    integers = [sign * c.numerator * (per // c.denominator) for c in clock.watch(numbers)]
    best = min(integers[:arcs], default=0)
    integers[:arcs] = [c - best for c in integers[:arcs]]
    common = math.gcd(*integers) or 1
    unit, each = (simplest(Fraction(sign * n, per)) for n in (common, best))
    return Costs([c // common for c in integers], unit, each)


def evenly_spaced(values: Sequence[float], start: float, error: float) -> list[Exact] | None:
    """The values at whole steps from ``start``. A step may be anything, such as 1/31 or pi.

    No value moves by more than ``error`` times the largest. The step is found as a common
    denominator is: each value that is off it makes it finer, by a continued fraction.

    >>> evenly_spaced([1 / 31, 2 / 31, 1.0], 1.0, 1e-15)
    [Fraction(1, 31), Fraction(2, 31), 1]
    """
    distances = {value: value - start for value in values}
    span, tolerance = max(map(abs, distances.values())), error * max(map(abs, distances))
    if not 1e-300 < tolerance < span < math.inf:
        return None
    parts, most = 1, min(10**7, int(span / tolerance / 1e4))
    for distance in distances.values():
        if parts <= most and abs(math.remainder(distance, span / parts)) > tolerance:
            parts *= Fraction(distance / span * parts).limit_denominator(most // parts).denominator
        if parts > most or abs(math.remainder(distance, span / parts)) > tolerance:
            return None
    origin, spacing = simple(start, error / 2 * abs(start)), simple(span, tolerance / 4) / parts
    found = {}
    for value, distance in distances.items():
        found[value] = simplest(origin + round(distance / span * parts) * spacing)
    return [found[value] for value in values]


def simple(number: float, tolerance: float) -> Fraction:
    """A fraction such as 30/31 if one is this close, and else the decimal."""
    fraction = Fraction(number).limit_denominator(10**6)
    return fraction if abs(fraction - number) <= tolerance else Fraction(repr(number))

"""Guesses at the round numbers that long floats stand for. No proof trusts them.

PuLP adds a row's floats up as it is built, so ``1001.30 * x - 1000.10 * x >= 1.20`` reaches us as
``1.1999999999999318 * x >= 1.2``. Both numbers are whole cents but for a rounding error, so the
guess is that they are whole cents. ``on_a_grid`` tries such grids, from the coarsest on.
"""

import math
from collections.abc import Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ilp_model.proof.linear import Exact, simplest
from ilp_model.proof.stated import is_long, printed

NOISE = 1e-5  # how far off a number may be, as a share of the grid's spacing or of a cent
# A spacing is 1 / (power of ten * divisor): the decimals, and then such as a seventh of a cent.
GRIDS = [(10**places, 1) for places in range(23)]
GRIDS += [(10**places, divisor) for places in (2, 3, 4) for divisor in range(3, 400)]


def on_a_grid(
    coefficients: Sequence[Any], limit: Any, of_helpers: Collection[Any] = ()
) -> list[Exact] | None:
    """The coefficients and then the limit, if all lie on one grid. Only long floats move.

    ``of_helpers`` are the coefficients that a large variable may multiply.

    >>> on_a_grid([1001.30 - 1000.10, 1 / 3], 2)
    [Fraction(6, 5), Fraction(1, 3), 2]
    """
    numbers = [*coefficients, limit]
    floats = {c for c in numbers if type(c) is float}
    largest, computed = max(map(abs, floats)), any(is_long(c, 15) for c in floats)
    has_a_scale = max(map(abs, numbers)) > 1e-7 or (limit == 0 and largest < 1e-13)

    def is_noise(number: float, whole: int, off: float) -> bool:
        if not is_long(number):
            return False
        if whole:
            is_close = off <= 1e-10 * max(1, abs(number)) and not is_typed(number, off, computed)
            return is_close or is_left_over(number, off)
        most = 1e-8 if number == limit else 1e-14 if number in of_helpers else 1e-10
        return has_a_scale and off <= most and (off <= 1e-14 * largest or is_left_over(number, off))

    for power, divisor in GRIDS:
        per, found = power * divisor, {}
        if largest * per < (1e14 if power <= 10**4 else 1e12):  # or any float would fit
            for number in floats:
                off = abs(number - (whole := round(number * per)) / per)
                if off > NOISE / (max(per, 100) * divisor) or (
                    off and not is_noise(number, whole, off)
                ):
                    break
                found[number] = Fraction(whole, per) if is_long(number) else printed(number)
            else:
                return [found[c] if type(c) is float else c for c in numbers]
    return None


def is_left_over(number: float, off: float) -> bool:
    """What is left of a subtraction ends in binary zeros, which show how far off it can be."""
    numerator, denominator = number.as_integer_ratio()
    return off <= 4 * ((numerator & -numerator) / denominator)


def is_typed(number: float, off: float, computed: bool) -> bool:
    """Is it off the grid on purpose, as 0.333333333333333 or ``219.84 - 1e-9`` is?"""
    if not computed:
        return off <= 1.5 * 10.0 ** int(Decimal(repr(number)).as_tuple().exponent)
    power, precision = 10.0 ** round(math.log10(off)), math.ulp(number)
    return abs(off - power) <= precision < power / 1000


def evenly_spaced(values: Sequence[float], start: float, error: float) -> list[Exact] | None:
    """The values on a grid through ``start`` whose spacing may be anything, such as 1/31 or pi.

    No value moves by more than ``error`` times the largest. The spacing is found as a common
    denominator is: each value that is off the grid makes it finer, by a continued fraction.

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
        off = abs(math.remainder(distance, span / parts)) + math.ulp(distance)
        if value and off > 1e-9 * abs(value):
            return None  # a small value beside large ones is no rounding error
        found[value] = simplest(origin + round(distance / span * parts) * spacing)
    return [found[value] for value in values]


def simple(number: float, tolerance: float) -> Fraction:
    """A fraction such as 30/31 if one is this close, and else the decimal."""
    fraction = Fraction(number).limit_denominator(10**6)
    return fraction if abs(fraction - number) <= tolerance else Fraction(repr(number))

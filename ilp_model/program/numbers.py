"""Floats read as the exact numbers that their writer meant.

PuLP adds a row's floats up as it is built, so ``1001.30 * x - 1000.10 * x >= 1.20`` reaches us as
``1.1999999999999318 * x >= 1.2``. Taken at its word, that forbids what its writer allowed.
"""

import math
import numbers
from collections.abc import Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from fast_solver.errors import InputError, quoted
from ilp_model.proof.linear import Exact, simplest

NOISE = 1e-5  # of a decimal step, and of a cent at most
LEEWAY = 10**14  # a row that lies on no step may be missed by one part in so many
# A step is 1 / (power of ten * divisor): the decimals, and then such as a seventh of a cent.
STEPS = [(10**places, 1) for places in range(23)]
STEPS += [(10**places, divisor) for places in (2, 3, 4) for divisor in range(3, 400)]


class Multiples(NamedTuple):
    """Numbers as whole multiples of one unit."""

    whole: list[int]
    unit: Exact
    leeway: int = 0  # for their sum, if they hold rounding errors that could not be taken out


def as_meant(given: Sequence[Any], of_helpers: Collection[Any] = ()) -> Multiples:
    """The numbers of one row. ``of_helpers`` are those that a large variable may multiply.

    >>> as_meant([1001.30 - 1000.10, 1.20])
    Multiples(whole=[6, 6], unit=Fraction(1, 5), leeway=0)
    >>> as_meant([1 / 12, 1 / 3])
    Multiples(whole=[1, 4], unit=Fraction(1, 12), leeway=0)
    """
    row: list[Any] = [c if type(c) is int else plain(c) for c in given]
    floats = {c for c in row if type(c) is float}
    if all(fits(c, 10) for c in floats):
        return multiples(row)
    computed = not all(fits(c, 15) for c in floats)  # nobody typed that
    largest, largest_float = max(map(abs, row)), max(map(abs, floats))

    def on_step(number: float, power: int, divisor: int) -> Fraction | None:
        per = power * divisor
        whole = round(number * per)
        off = abs(number - whole / per)
        if off > NOISE / (max(per, 100) * divisor):
            return None
        if whole:
            noise = not off or is_left_over(number, off) or not is_typed(number, off, computed)
        else:  # a number that is merely small must stay
            dwarfed = off * 1e14 <= largest and not fits(number, 12)
            harmless = off <= 1e-14 or number not in of_helpers
            noise = harmless and (dwarfed or is_left_over(number, off))
        return Fraction(whole, per) if noise else None

    for power, divisor in STEPS:
        if largest_float * power * divisor < 1e14:
            found = {}
            for number in floats:
                if (exact := on_step(number, power, divisor)) is None:
                    break
                found[number] = exact
            else:
                return multiples([found[c] if type(c) is float else c for c in row])
    whole, unit, _ = multiples(row)
    return Multiples(whole, unit, -(-sum(map(abs, whole)) // LEEWAY) if computed else 0)


def alone(number: Any) -> Exact:
    """One number, as it was meant: 0.3 / 0.1 is 2.9999999999999996, and means 3."""
    (whole, one), _, _ = as_meant([number, 1])
    return simplest(Fraction(whole, one))


def is_left_over(number: float, off: float) -> bool:
    """What is left of a subtraction ends in binary zeros, which show how far off it can be."""
    numerator, denominator = number.as_integer_ratio()
    return off <= 4 * ((numerator & -numerator) / denominator)


def is_typed(number: float, off: float, computed: bool) -> bool:
    """Is it off its step on purpose, as 2.9999999999, 0.333333333333333 or ``219.84 - 1e-9``?"""
    if fits(number, 12):
        return True
    if not computed:
        return off <= 1.5 * 10.0 ** int(Decimal(repr(number)).as_tuple().exponent)
    power, precision = 10.0 ** round(math.log10(off)), math.ulp(number)
    return abs(off - power) <= precision < power / 1000


def plain(number: Any) -> Exact | float:
    """Any library's number as an int, a Fraction, or a float that is not whole."""
    if hasattr(number, "dtype") and number.dtype.kind in "biuf" and not number.shape:
        number = float(number) if number.dtype.kind == "f" else int(number)
    if isinstance(number, float) and math.isfinite(number):
        return int(number) if number.is_integer() else number
    if isinstance(number, numbers.Rational):
        return simplest(Fraction(int(number.numerator), int(number.denominator)))
    if isinstance(number, Decimal) and number.is_finite():
        return simplest(Fraction(number))
    raise InputError(f"{quoted(number)} is not a finite number")


def fits(number: float, digits: int) -> bool:
    return float(f"{number:.{digits}g}") == number


def multiples(row: Sequence[Any]) -> Multiples:
    """The numbers as they stand. A float counts as the decimal that it prints as."""
    ratios = [(Decimal(repr(c)) if type(c) is float else c).as_integer_ratio() for c in row]
    per = math.lcm(*{denominator for _, denominator in ratios})
    whole = [numerator * (per // denominator) for numerator, denominator in ratios]
    return Multiples(whole, simplest(Fraction(1, per)))


def on_one_step(values: Sequence[float], start: float, error: float) -> Multiples | None:
    """How many steps each value is from ``start``, if one step fits all but for rounding.

    The step may be any number, such as 1/31 or pi. No value moves by more than ``error`` times
    the largest.
    """
    distances = {value: value - start for value in values}
    span, tolerance = max(map(abs, distances.values())), error * max(map(abs, distances))
    if not 1e-300 < tolerance < span < math.inf:
        return None
    steps, most = 1, min(10**7, int(span / tolerance / 1e4))
    for distance in distances.values():
        if steps <= most and abs(math.remainder(distance, span / steps)) > tolerance:
            steps *= Fraction(distance / span * steps).limit_denominator(most // steps).denominator
        if steps > most or abs(math.remainder(distance, span / steps)) > tolerance:
            return None
    step = span / steps
    whole = {value: round(distance / step) for value, distance in distances.items()}
    for value, distance in distances.items():
        if value and abs(math.remainder(distance, step)) + math.ulp(distance) > 1e-9 * abs(value):
            return None  # a small value beside large ones is no rounding error
    return Multiples([whole[v] for v in values], simplest(simple(span, tolerance / 4) / steps))


def simple(number: float, tolerance: float) -> Fraction:
    """A fraction such as 30/31 if one is this close, and else the decimal."""
    fraction = Fraction(number).limit_denominator(10**6)
    return fraction if abs(fraction - number) <= tolerance else Fraction(repr(number))

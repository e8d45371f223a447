"""The rule for floats in rows.

A float is read as the decimal that it prints as. It is *long* if it is not whole and has over 12
digits, like 0.30000000000000004, and it may then hold a rounding error.

1. A function meets a row without long floats exactly. It may miss any other by its ``allowance``.
2. A proof is about rows with ``Room`` added, which are never narrower than those given.
"""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ilp_model.clock import Clock
from ilp_model.proof.check import require
from ilp_model.proof.linear import AT_LEAST, AT_MOST, Exact, Point, Row, Variable, magnitude

SHARE, AT_MOST_BY = Fraction(1, 10**15), Fraction(1, 10**7)


def printed(number: Any) -> Exact:
    """A float as the decimal that it prints as, unless it is whole."""
    if not isinstance(number, float):
        return number if type(number) is int else Fraction(number)
    return int(number) if number.is_integer() else Fraction(Decimal(repr(number)))


def is_long(number: Any) -> bool:
    is_fractional = isinstance(number, float) and not number.is_integer()
    return is_fractional and float(f"{number:.12g}") != number


def exact_row(row: Row, clock: Clock) -> Row:
    """From a row whose numbers are ints, Fractions, and floats that are not whole."""
    if type(row.limit) is int and set(map(type, row.coefficients)) <= {int}:
        return row
    numbers = enumerate(clock.watch([row.limit, *row.coefficients]), -1)
    long = [k for k, number in numbers if is_long(number)]
    coefficients = list(map(printed, clock.watch(row.coefficients)))
    return row._replace(long=long).with_numbers(coefficients, printed(row.limit))


def long_terms(row: Row, point: Point) -> Exact:
    """The sum of their sizes at this point. A long limit is one of them."""
    terms = (row.limit if k < 0 else row.coefficients[k] * point[row.columns[k]] for k in row.long)
    return row.unit * sum(map(magnitude, terms))


def allowance(row: Row, point: Point) -> Exact:
    """1e-15 of the row's long terms, and 1e-7 at most."""
    return min(SHARE * long_terms(row, point), AT_MOST_BY)


def meets(row: Row, point: Point, tolerance: Exact | None) -> bool:
    miss = row.miss(point) * row.unit
    return miss <= 0 or (bool(row.long) and miss <= allowance(row, point) + (tolerance or 0))


class Room(NamedTuple):
    """How far a row's numbers move to the looser side, in the user's units."""

    coefficients: Mapping[int, Exact]  # by place in the row
    limit: Exact


def with_allowance(room: Room, row: Row, variables: Sequence[Variable], clock: Clock) -> Room:
    """More room: the allowance of the limit, and of each bounded variable that keeps one sign.

    For any other variable it is left to the search, which knows how far the rows let it go.
    """
    coefficients, share = dict(room.coefficients), SHARE * row.unit
    for k in clock.watch(k for k in row.long if k >= 0):
        variable = variables[row.columns[k]]
        if sign_of(variable) and None not in (variable.low, variable.high):
            coefficients[k] = coefficients.get(k, 0) + share * abs(row.coefficients[k])
    return Room(coefficients, room.limit + share * abs(row.limit) * (-1 in row.long))


def loosened(row: Row, room: Room, variables: Sequence[Variable], clock: Clock) -> Iterator[Row]:
    """The row with this room. An equality becomes two rows."""
    for sense in (row.sense,) if row.sense else (AT_MOST, AT_LEAST):
        coefficients = [c * row.unit for c in clock.watch(row.coefficients)]
        for k, move in clock.watch(room.coefficients.items()):
            sign = sign_of(variables[row.columns[k]])
            require(sign != 0, "it moves a coefficient whose variable takes either sign")
            coefficients[k] += sense * sign * move
        limit = row.limit * row.unit - sense * room.limit
        yield row._replace(sense=sense, long=()).with_numbers(coefficients, limit)


def sign_of(variable: Variable) -> int:
    """1 if it is never negative, -1 if it is never positive, and else 0."""
    _, low, high, _ = variable
    return 1 if low is not None and low >= 0 else -1 if high is not None and high <= 0 else 0

"""The stated rows: the numbers that PuLP holds, made exact by one rule.

- An int or a Fraction is exact. So is a float that prints in 15 digits or fewer, as that decimal.
- Any other float holds a rounding error, and moves to the looser side by 1e-14 of itself.
- But if its variable can take either sign or exceed a million, a coefficient stays as it prints,
  and the row's limit moves by 1e-14 of it instead. So ``(u - v) / 3`` still cancels.
"""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ilp_model.clock import Clock
from ilp_model.proof.linear import AT_LEAST, AT_MOST, BOUND, EQUAL, Exact, Row, Variable
from ilp_model.proof.question import Question

LOOSENESS = Fraction(1, 10**14)


class Objective(NamedTuple):
    """What is optimised, with its numbers as they were given."""

    minimize: bool
    coefficients: Sequence[Any]  # one for each variable
    constant: Any = 0
    is_quality: bool = False


class Stated(NamedTuple):
    question: Question
    variables: list[Variable]
    rows: list[Row]
    objective: Objective


def state(
    variables: Sequence[Variable], rows: Sequence[Row], arcs: int, clock: Clock
) -> tuple[list[Variable], list[Row]]:
    """From variables and rows whose numbers are ints, Fractions, and floats that are not whole."""
    variables, rows = list(variables), list(rows)
    for j, variable in enumerate(variables):
        if variable[1:] != (0, 1, True):
            variables[j], bounds = state_bounds(j, variable, is_arc=j < arcs)
            rows += bounds
    return variables, [new for row in clock.watch(rows) for new in state_row(row, variables)]


def state_bounds(j: int, variable: Variable, is_arc: bool) -> tuple[Variable, list[Row]]:
    """A bound becomes a row if it may be a rule, hold a rounding error, or cross the other."""
    ends, rows = dict[int, Any](), []
    for sense, given in (AT_LEAST, variable.low), (AT_MOST, variable.high):
        inward, outward = (math.ceil, math.floor)[::sense]
        end = None if given is None else printed(given)
        if variable.integer and end is not None:
            end = inward(end)
        if is_arc:
            ends[sense] = 0 if sense == AT_LEAST else 1
            is_row = end is not None and sense * end > sense * ends[sense]
        elif is_long(given):
            ends[sense], is_row = outward(printed(given) - sense * error_of(given)), True
        else:
            ends[sense], is_row = end, False
        if is_row:
            limit: Any = given if is_long(given) else end
            rows.append(Row("", [j], [1], sense, limit, BOUND))
    low, high = ends.values()
    if low is not None and high is not None and low > high:  # solvers refuse crossed bounds
        rows.append(Row("", [j], [1], AT_MOST, high, BOUND))
        high = low
    return variable._replace(low=low, high=high), rows


def state_row(row: Row, variables: Sequence[Variable]) -> Iterator[Row]:
    """An equality with a long float becomes two rows."""
    if type(row.limit) is int and set(map(type, row.coefficients)) <= {int}:
        yield row
    elif not any(map(is_long, [*row.coefficients, row.limit])):
        yield as_printed(row)
    else:
        for sense in (AT_MOST, AT_LEAST) if row.sense == EQUAL else (row.sense,):
            coefficients, limit = [], printed(row.limit) - sense * error_of(row.limit)
            for j, c in row.terms():
                if sign := modest_sign(variables[j]):
                    coefficients.append(printed(c) + sense * sign * error_of(c))
                else:
                    coefficients.append(printed(c))
                    limit -= sense * error_of(c)
            yield row._replace(sense=sense, given=row).with_numbers(coefficients, limit)


def modest_sign(variable: Variable) -> int:
    """1 for a variable within 0 and a million, -1 for one within minus that and 0, and else 0."""
    _, low, high, _ = variable
    if low is None or high is None or low < 0 < high or max(-low, high) > 10**6:
        return 0
    return 1 if low >= 0 else -1


def as_printed(row: Row) -> Row:
    return row.with_numbers(list(map(printed, row.coefficients)), printed(row.limit))


def printed(number: Any) -> Exact:
    """A float as the decimal that it prints as, unless it is whole."""
    if not isinstance(number, float):
        return number if type(number) is int else Fraction(number)
    return int(number) if number.is_integer() else Fraction(Decimal(repr(number)))


def error_of(number: Any) -> Exact:
    return printed(abs(number)) * LOOSENESS if is_long(number, 15) else 0


def is_long(number: Any, digits: int = 12) -> bool:
    """Is it a float with more digits than people type?"""
    is_fractional = isinstance(number, float) and not number.is_integer()
    return is_fractional and float(f"{number:.{digits}g}") != number

"""Rewrite a row, in exact arithmetic, into one with the same solutions and kinder numbers.

Over binary x, y and z:

    0.25 x + 0.5 y <= 0.6     becomes   x + 2 y <= 2      which no tolerance can blur
    x + y <= 1000000 z        becomes   x + y <= 2 z      which z = 0.000002 cannot meet
    2 x + 2 y == 1            becomes   0 >= 1
    x <= 1e30                 becomes   0 >= 0
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from ilp_model.program import AT_LEAST, AT_MOST, EQUAL, Exact, Row, Variable, simplest, size

# The numbers that HiGHS is trusted with when it branches. docs/ilp.md has the measurements.
SMALLEST_COEFFICIENT, LARGEST_COEFFICIENT = Fraction(1, 10**8), 10**9
LARGEST_LIMIT = 10**13


def tightened(row: Row, variables: Sequence[Variable]) -> Row:
    always, never = Row(row.name, [], [], AT_LEAST, 0), Row(row.name, [], [], AT_LEAST, 1)
    least, most = extreme(row, variables, -1), extreme(row, variables, 1)
    if row.sense != AT_LEAST and least is not None and least > row.limit + row.leeway:
        return never
    if row.sense != AT_MOST and most is not None and most < row.limit - row.leeway:
        return never
    worst = most if row.sense == AT_MOST else least
    if not row.columns:
        return always
    if row.sense != EQUAL and worst is not None:
        overshoot = row.sense * (row.limit - worst)  # by how much the row can be missed at most
        if overshoot <= row.leeway:
            return always
        row = without_big_m(row, variables, overshoot)
    if row.leeway:
        return row
    whole = in_whole_numbers(row)
    if all(variables[j].integer for j in row.columns):  # then the left side is whole
        if row.sense == EQUAL and whole.limit.denominator != 1:
            return never
        inward = math.floor if row.sense == AT_MOST else math.ceil
        whole = whole._replace(limit=inward(whole.limit))
    return row if out_of_range(whole) else whole


def extreme(row: Row, variables: Sequence[Variable], direction: int) -> Exact | None:
    """The least (-1) or the most (1) that the left side can be, or None if it is unbounded."""
    left: Exact = 0
    for j, c in row.terms():
        bound = variables[j].high if c * direction > 0 else variables[j].low
        if bound is None:
            return None
        left += c * bound
    return left


def narrow_bounds(row: Row, variables: list[Variable]) -> None:
    """Give variables the bounds that the row implies: ``y == x + z`` puts y in 0..2.

    Only a row over bounded variables can lose its big M, and only bounds let duals prove much.
    """
    for direction in (-1, 1) if row.sense == EQUAL else (row.sense,):
        ends = [
            variables[j].high if c * direction > 0 else variables[j].low for j, c in row.terms()
        ]
        unbounded = ends.count(None)
        rest = sum(c * (end or 0) for c, end in zip(row.coefficients, ends, strict=True))
        room = row.limit - direction * row.leeway - rest
        for (j, c), end in zip(row.terms(), ends, strict=True):
            if not variables[j].binary and unbounded == (end is None):
                bound = (end or 0) + Fraction(room, c)  # rounded outward, to keep numbers plain
                if c * direction > 0:
                    low = variables[j].nearest(math.floor(bound))
                    variables[j] = variables[j]._replace(low=low)
                else:
                    high = variables[j].nearest(math.ceil(bound))
                    variables[j] = variables[j]._replace(high=high)


def without_big_m(row: Row, variables: Sequence[Variable], overshoot: Exact) -> Row:
    """Shrink each binary variable's coefficient to the least that still switches the row off."""
    coefficients, limit = list(row.coefficients), row.limit
    for k, (j, c) in enumerate(row.terms()):
        if size(c) > overshoot and variables[j][1:] == (0, 1, True):
            coefficients[k] = overshoot if c > 0 else -overshoot
            if c * row.sense < 0:  # the row binds where this variable is 1
                limit += coefficients[k] - c
    return row._replace(coefficients=coefficients, limit=limit)


def in_whole_numbers(row: Row) -> Row:
    """Scale the coefficients to whole numbers without a common factor."""
    scale = math.lcm(*(c.denominator for c in row.coefficients))
    whole = [int(c * scale) for c in row.coefficients]
    common = math.gcd(*whole)
    return row._replace(
        coefficients=[c // common for c in whole],
        limit=simplest(row.limit * Fraction(scale, common)),
    )


def out_of_range(row: Row) -> str | None:
    """Which of the row's numbers a solver cannot be trusted with, in words."""
    sizes = list(map(size, row.coefficients))
    if max(sizes, default=0) > LARGEST_COEFFICIENT:
        return f"a coefficient above {LARGEST_COEFFICIENT:.0e}"
    if min(sizes, default=1) < SMALLEST_COEFFICIENT:
        return f"a coefficient below {float(SMALLEST_COEFFICIENT):.0e}"
    if size(row.limit) > LARGEST_LIMIT:
        return f"a constant above {LARGEST_LIMIT:.0e}"
    return None

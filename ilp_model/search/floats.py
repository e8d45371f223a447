"""Whole numbers of any size as the floats that solvers work in, and their duals as multipliers.

Costs and rows are divided by powers of two, so the way back is exact. A dual of 0.375 becomes the
multiplier 0.375 * 2**40, beside a weight of 2**40 on the cost.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ilp_model.proof.check import Leaf
from ilp_model.proof.linear import Row

COST_BITS, ROW_BITS, LIMIT_BITS = 20, 10, 60  # solvers see numbers of up to so many binary digits
PLACES = 40  # a dual is rounded to this many binary places


def excess_bits(numbers: Iterable[int], allowed: int) -> int:
    return max(0, max(map(abs, numbers), default=0).bit_length() - allowed)


def divided(numbers: Iterable[int], bits: int) -> list[float]:
    divisor = 1 << bits
    return [number / divisor for number in numbers]


def in_range(row: Row) -> Row:
    """The row with the unit that a solver is to see it in: 1, 1/2, 1/4, ..."""
    if row.limit == 1 == row.unit and row.coefficients.count(1) == len(row.columns):
        return row  # a short cut for our own rows
    bits = max(excess_bits(row.coefficients, ROW_BITS), excess_bits([row.limit], LIMIT_BITS))
    return row._replace(unit=Fraction(1, 1 << bits) if bits else 1)


def multipliers(
    duals: Iterable[tuple[int, float, Row]], cost_bits: int, weight: int
) -> dict[int, int]:
    """From the duals of rows ``in_range``, for costs that were divided by ``2 ** cost_bits``."""
    factor, places = (weight << cost_bits) >> PLACES, 2.0**PLACES
    return {
        i: round(dual * places) * factor // row.unit.denominator
        for i, dual, row in duals
        if abs(dual) < 1e100
    }


def weight_for(rows: Iterable[Row]) -> int:
    """A weight on the cost that makes the multiplier of each of these rows whole."""
    return max((row.unit.denominator for row in rows), default=1) << PLACES


def leaf_from(duals: Sequence[float], rows: Sequence[Row], cost_bits: int) -> Leaf:
    """A dual of the wrong sign becomes 0, which is always allowed."""
    both = enumerate(zip(duals, rows, strict=False))
    usable = [(i, dual, row) for i, (dual, row) in both if dual and dual * row.sense >= 0]
    weight = weight_for(row for _, _, row in usable)
    return Leaf(weight, multipliers(usable, cost_bits, weight))


def are_whole(values: Sequence[float]) -> bool:
    return all(not 1e-6 < value % 1 < 1 - 1e-6 for value in set(values))

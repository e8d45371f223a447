"""The plain form of a model, which solving, checking and export all work from.

It holds linear rows and bounded variables, and nothing else. Numbers are exact, and variables go
by position: their names appear only in messages and written files. The first variables are the
arcs: ``2 * i`` is pair i as it was written, and ``2 * i + 1`` is the other way round.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple, TypeAlias, cast

Exact: TypeAlias = int | Fraction
Point: TypeAlias = Sequence[Exact]  # a value for each variable

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1  # as in PuLP
size = cast(Callable[[Exact], Exact], abs)  # mypy loses the type of abs on a union


class Variable(NamedTuple):
    name: str
    low: Exact | None  # None is unbounded
    high: Exact | None
    integer: bool

    @property
    def binary(self) -> bool:
        return self.integer and self.low in (0, 1) and self.high in (0, 1)

    def allows(self, value: Exact) -> bool:
        return (
            (self.low is None or value >= self.low)
            and (self.high is None or value <= self.high)
            and (not self.integer or value.denominator == 1)
        )

    def nearest(self, value: Exact) -> Exact:
        """The value, moved inside the bounds."""
        if self.low is not None and value < self.low:
            return self.low
        return self.high if self.high is not None and value > self.high else value


class Row(NamedTuple):
    """``Row("r", [0, 5], [2, 3], AT_MOST, 4)`` says that 2 * point[0] + 3 * point[5] <= 4."""

    name: str
    columns: Sequence[int]
    coefficients: Sequence[Exact]
    sense: int
    limit: Exact
    leeway: Exact = 0  # by how much the row may be missed, if its floats hold rounding errors

    def terms(self) -> Iterable[tuple[int, Exact]]:
        return zip(self.columns, self.coefficients, strict=True)

    def excess(self, point: Point) -> Exact:
        """The left side less the right."""
        left: Exact = sum(map(mul, self.coefficients, map(point.__getitem__, self.columns)))
        return left - self.limit

    def allows(self, point: Point) -> bool:
        excess = self.excess(point)
        return (size(excess) if self.sense == EQUAL else -self.sense * excess) <= self.leeway


class Program(NamedTuple):
    variables: list[Variable]
    rows: list[Row]

    def allows(self, point: Point) -> bool:
        """The exact check: every bound, every integrality and every row."""
        return all(map(Variable.allows, self.variables, point)) and all(
            row.allows(point) for row in self.rows
        )

    def copy(self) -> "Program":
        return Program(list(self.variables), list(self.rows))


def counting_row(name: str, columns: Sequence[int], sense: int, limit: int) -> Row:
    """A row on how many of these variables are 1."""
    return Row(name, columns, [1] * len(columns), sense, limit)


def simplest(number: Exact) -> Exact:
    """A whole number as an int, which is many times as fast as a Fraction."""
    return number.numerator if number.denominator == 1 else number

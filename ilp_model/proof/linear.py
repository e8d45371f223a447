"""The plain form of a model: bounded variables, linear rows and a cost to minimise.

Variables go by position, and their names appear only in messages and written files. The first ones
are the arcs: ``2 * i`` is pair i as it was written, and ``2 * i + 1`` is the other way round.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple, TypeAlias, cast

Exact: TypeAlias = int | Fraction
Point: TypeAlias = Sequence[Exact]  # a value for each variable

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1  # as in PuLP
# Where a row comes from. Any other origin is a rule in words, such as "max_load(7) at 'Myriel'".
OUR_OWN, USERS_OWN, CYCLE_CUT = "formulation", "user", "cycle cut"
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
    """``Row("r", [0, 5], [2, 3], AT_MOST, 4)`` says that 2 * point[0] + 3 * point[5] <= 4.

    Its numbers are whole. With a ``unit`` of 1/100, the user wrote them as 0.02, 0.03 and 0.04.
    """

    name: str
    columns: Sequence[int]
    coefficients: Sequence[int]
    sense: int
    limit: int
    origin: str = OUR_OWN
    unit: Exact = 1
    leeway: int = 0  # by how much the row may be missed, if its floats hold rounding errors

    def terms(self) -> Iterable[tuple[int, int]]:
        return zip(self.columns, self.coefficients, strict=True)

    def span(self) -> tuple[int | None, int | None]:
        """The least and the most that the left side may be."""
        return (
            None if self.sense == AT_MOST else self.limit - self.leeway,
            None if self.sense == AT_LEAST else self.limit + self.leeway,
        )

    def allows(self, point: Point) -> bool:
        left: Exact = sum(map(mul, self.coefficients, map(point.__getitem__, self.columns)))
        excess = left - self.limit
        return (size(excess) if self.sense == EQUAL else -self.sense * excess) <= self.leeway


class Program(NamedTuple):
    variables: list[Variable]
    rows: list[Row]
    costs: list[int]  # one for each variable

    def allows(self, point: Point) -> bool:
        """The exact check: every bound, every integrality and every row."""
        return (
            len(point) == len(self.variables)
            and all(map(Variable.allows, self.variables, point))
            and all(row.allows(point) for row in self.rows)
        )

    def cost(self, point: Point) -> Exact:
        total: Exact = sum(map(mul, self.costs, point))
        return total

    def has_whole_cost(self) -> bool:
        """Does every valid point cost a whole number?"""
        return all(v.integer or not c for v, c in zip(self.variables, self.costs, strict=True))

    def is_constrained(self) -> bool:
        return any(row.origin != OUR_OWN for row in self.rows)

    def with_rows(self, rows: Iterable[Row]) -> "Program":
        return self._replace(rows=[*self.rows, *rows])


def counting_row(
    name: str, columns: Sequence[int], sense: int, limit: int, origin: str = OUR_OWN
) -> Row:
    """A row on how many of these variables are 1."""
    return Row(name, columns, [1] * len(columns), sense, limit, origin)


def simplest(number: Exact) -> Exact:
    """A whole number as an int, which is many times as fast as a Fraction."""
    return number.numerator if number.denominator == 1 else number


def plainly(number: Exact) -> int | float:
    """An int, or the nearest float."""
    return int(number) if number.denominator == 1 or size(number) > 2**53 else float(number)

"""An integer program: bounded variables, linear rows and a cost to minimise.

Variables go by position. The first ones are the arcs, as ``Question`` lists them, and the helper
variables follow.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple, TypeAlias, cast

Exact: TypeAlias = int | Fraction
Point: TypeAlias = Sequence[Exact]  # a value for each variable

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1  # as in PuLP
# Where a row comes from. Any other origin is a rule in words, such as "max_load(7) at 'Myriel'".
OUR_OWN, USERS_OWN, CYCLE_CUT, BOUND = "formulation", "user", "cycle cut", "bound"
magnitude = cast(Callable[[Exact], Exact], abs)  # mypy loses the type of abs on a union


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
            (type(value) is int or (type(value) is Fraction and not self.integer))
            and (self.low is None or value >= self.low)
            and (self.high is None or value <= self.high)
        )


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
    call: str = ""  # the call that added it, such as "max_load(7)"
    unit: Exact = 1
    long: Sequence[int] = ()  # where it has long floats: 0 is the first coefficient, -1 the limit
    source: int | None = None  # if it is a stated row with room added, that row's position

    def terms(self) -> Iterable[tuple[int, int]]:
        return zip(self.columns, self.coefficients, strict=True)

    def miss(self, point: Point) -> Exact:
        """By how much the point breaks the row. Below 0, that is the room which it leaves."""
        left: Exact = sum(map(mul, self.coefficients, map(point.__getitem__, self.columns)))
        return self.sense * (self.limit - left) if self.sense else magnitude(self.limit - left)

    def with_numbers(self, coefficients: Sequence[Exact], limit: Exact) -> "Row":
        """The row with these numbers, over their common denominator."""
        per = math.lcm(limit.denominator, *{c.denominator for c in coefficients})
        *integers, top = (c.numerator * (per // c.denominator) for c in [*coefficients, limit])
        return self._replace(coefficients=integers, limit=top, unit=simplest(Fraction(1, per)))


class Program(NamedTuple):
    variables: list[Variable]
    rows: list[Row]
    costs: list[int]  # one for each variable

    def allows(self, point: Point) -> bool:
        return (
            len(point) == len(self.variables)
            and all(map(Variable.allows, self.variables, point))
            and all(row.miss(point) <= 0 for row in self.rows)
        )

    def cost(self, point: Point) -> Exact:
        total: Exact = sum(map(mul, self.costs, point))
        return total

    def has_whole_cost(self) -> bool:
        return all(v.integer or not c for v, c in zip(self.variables, self.costs, strict=True))

    def with_rows(self, rows: Iterable[Row]) -> "Program":
        return self._replace(rows=[*self.rows, *rows])


def simplest(number: Exact) -> Exact:
    """A whole number as an int, which is many times as fast as a Fraction."""
    return number.numerator if number.denominator == 1 else number


def plainly(number: Exact) -> int | float:
    """An int, or the nearest float."""
    return int(number) if number.denominator == 1 or magnitude(number) > 2**53 else float(number)

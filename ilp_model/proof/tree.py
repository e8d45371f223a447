"""A proof is a tree that divides all points into regions, with a reason to pass over each.

The tree is written as a list: a split, the steps for its first side, and those for its second.
"""

from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple, Self, TypeAlias

from ilp_model.proof.linear import AT_MOST, Exact, Point, Program, Row
from ilp_model.proof.question import Cycle

Bounds: TypeAlias = dict[int, tuple[Exact | None, Exact | None]]


class Split(NamedTuple):
    """A sum that must be whole is at most ``limit``, or else at least ``limit + 1``."""

    columns: Sequence[int]
    coefficients: Sequence[int]
    limit: int

    def other_way(self) -> "Split":
        """The same split, with its second side first."""
        return Split(self.columns, [-c for c in self.coefficients], -self.limit - 1)


class Leaf(NamedTuple):
    """A multiplier for some of a region's rows, and a weight for the cost: see ``least``."""

    weight: int
    multipliers: dict[int, int]


class Proof(NamedTuple):
    point: Point | None  # the optimum, or None for impossible
    cycles: Sequence[Cycle]  # each stands for its cut, which follows the program's rows
    steps: Sequence[Split | Leaf]


class Region(NamedTuple):
    """The points that meet the rows, within the bounds."""

    rows: Sequence[Row]  # for the multipliers 0, 1, ...
    splits: Sequence[Row]  # for -1, -2, ...: the splits above that bounds cannot express
    bounds: Bounds
    costs: Sequence[int]
    fixed: dict[int, int]  # variables that ``shortened`` took out of the rows and bounds
    paid: int  # what those cost

    @classmethod
    def of(cls, program: Program) -> Self:
        bounds = {j: (v.low, v.high) for j, v in enumerate(program.variables)}
        return cls(program.rows, (), bounds, program.costs, {}, 0)

    def row(self, i: int) -> Row:
        return self.rows[i] if i >= 0 else self.splits[~i]

    def ends(self, j: int) -> tuple[Any, Any]:
        return self.bounds.get(j) or (self.fixed[j], self.fixed[j])

    def first_side(self, split: Split) -> "Region":
        row = Row("", split.columns, split.coefficients, AT_MOST, split.limit)
        lowest = [self.ends(j)[0 if c > 0 else 1] for j, c in row.terms()]
        if list(row.coefficients) == [1]:
            low, high = self.ends(row.columns[0])
            narrower = [(low, row.limit if high is None else min(high, row.limit))]
        elif list(row.coefficients) == [-1]:
            low, high = self.ends(row.columns[0])
            narrower = [(-row.limit if low is None else max(low, -row.limit), high)]
        elif None not in lowest and sum(map(mul, row.coefficients, lowest)) == row.limit:
            narrower = [(end, end) for end in lowest]  # no variable has any room to move
        else:
            return self._replace(splits=[*self.splits, self.without_fixed(row)])
        changed = {j: e for j, e in zip(row.columns, narrower, strict=True) if j in self.bounds}
        return self._replace(bounds=self.bounds | changed)

    def shortened(self, at_least: int = 50) -> "Region":
        """The same region, quicker to work with, if a third of its variables are fixed."""
        fixed = {j: lo for j, (lo, hi) in self.bounds.items() if lo == hi and type(lo) is int}
        if len(fixed) < max(at_least, len(self.bounds) // 3):
            return self
        short = self._replace(
            bounds={j: ends for j, ends in self.bounds.items() if j not in fixed},
            fixed=self.fixed | fixed,
            paid=self.paid + sum(self.costs[j] * value for j, value in fixed.items()),
        )
        return short._replace(
            rows=list(map(short.without_fixed, self.rows)),
            splits=list(map(short.without_fixed, self.splits)),
        )

    def without_fixed(self, row: Row) -> Row:
        if self.fixed.keys().isdisjoint(row.columns):
            return row
        columns, coefficients, limit = [], [], row.limit
        for j, c in row.terms():
            if j in self.fixed:
                limit -= c * self.fixed[j]
            else:
                columns.append(j)
                coefficients.append(c)
        return Row(row.name, columns, coefficients, row.sense, limit, *row[5:])

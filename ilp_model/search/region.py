"""A node of the tree: the points that meet the rows and the splits above it.

Deep in a tree most variables are fixed. They are then taken out of the rows, as a presolve would:
with x = 1, ``3 x + 2 y <= 4`` becomes ``2 y <= 1``. The checker does without that.
"""

from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple, Self

from ilp_model.proof.check import Bounds, Leaf, Split, bounds_of
from ilp_model.proof.linear import Exact, Program, Row


class Region(NamedTuple):
    rows: Sequence[Row]  # for the multipliers 0, 1, ...
    splits: dict[int, Row]  # for -1, -2, ...: those of the splits above that bounds cannot express
    depth: int
    bounds: Bounds
    costs: Sequence[int]
    fixed: dict[int, int]  # variables that ``shortened`` took out of the rows and bounds
    paid: int  # what those cost

    @classmethod
    def of(cls, program: Program) -> Self:
        return cls(program.rows, {}, 0, bounds_of(program.variables), program.costs, {}, 0)

    def row(self, i: int) -> Row:
        return self.rows[i] if i >= 0 else self.splits[i]

    def ends(self, j: int) -> tuple[Any, Any]:
        return self.bounds.get(j) or (self.fixed[j], self.fixed[j])

    def first_side(self, split: Split) -> "Region":
        """A split on one variable moves its bound. ``x + y <= 0`` over binaries fixes both, since
        their least sum leaves no room. Any other split becomes a row."""
        row, deeper = split.row(), self._replace(depth=self.depth + 1)
        lowest = [self.ends(j)[c < 0] for j, c in row.terms()]
        low, high = self.ends(row.columns[0])
        if list(row.coefficients) == [1]:
            narrower = [(low, row.limit if high is None else min(high, row.limit))]
        elif list(row.coefficients) == [-1]:
            narrower = [(-row.limit if low is None else max(low, -row.limit), high)]
        elif None not in lowest and sum(map(mul, row.coefficients, lowest)) == row.limit:
            narrower = [(end, end) for end in lowest]
        else:
            return deeper._replace(splits=self.splits | {~self.depth: self.without_fixed(row)})
        changed = {j: e for j, e in zip(row.columns, narrower, strict=True) if j in self.bounds}
        return deeper._replace(bounds=self.bounds | changed)

    def shortened(self, at_least: int = 100) -> "Region":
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
            splits={i: short.without_fixed(row) for i, row in self.splits.items()},
        )

    def without_fixed(self, row: Row) -> Row:
        fixed = self.fixed
        if fixed.keys().isdisjoint(row.columns):
            return row
        columns, coefficients, limit = [], [], row.limit
        for j, c in row.terms():
            if j in fixed:
                limit -= c * fixed[j]
            else:
                columns.append(j)
                coefficients.append(c)
        return Row("", columns, coefficients, row.sense, limit)

    def bound(self, leaf: Leaf) -> tuple[Exact | None, dict[int, int]]:
        """The least that ``weight * cost`` can be by the checker's rule, and the reduced costs."""
        weight, costs = leaf.weight, self.costs
        reduced = {j: weight * costs[j] for j in self.bounds}
        bound: Exact = weight * self.paid
        for i, y in leaf.multipliers.items():
            row = self.row(i)
            bound += y * row.limit
            for j, c in zip(row.columns, row.coefficients, strict=True):
                reduced[j] -= y * c
        for cost, ends in zip(reduced.values(), self.bounds.values(), strict=True):
            if cost:
                if (cheapest := ends[cost < 0]) is None:
                    return None, reduced
                bound += cost * cheapest
        return bound, reduced

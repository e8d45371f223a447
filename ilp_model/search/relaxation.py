"""The LP relaxation of one region after another in HiGHS, each started from the last one's basis.

The relaxation lets x be 0.4. Its duals, made whole, are a leaf that bounds the region's cost.
They come in three precisions: ``solve`` in floats, ``refine`` to more digits, ``solve_exactly``.
"""

import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from ilp_model.backends import highs
from ilp_model.backends.files import float_bounds, scaled
from ilp_model.backends.outcome import Status
from ilp_model.proof.check import Leaf, Split
from ilp_model.proof.linear import AT_MOST, Program, Row, Variable
from ilp_model.search import floats
from ilp_model.search.effort import Effort
from ilp_model.search.region import Region
from ilp_model.search.simplex import Basis, solve_exactly

BASIC, AT_HIGH = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kUpper
# An unbounded variable leaves no bound if its reduced cost is -1e-13 and not 0. So HiGHS is told
# that it is cheaper by this much, which is more than HiGHS's tolerance.
LEAN = 2.0**-22
PROBE_PIVOTS = 100  # to see what one side of a split costs


class Relaxed(NamedTuple):
    leaf: Leaf | None  # None if HiGHS failed
    values: NDArray[Any] | None  # by variable: floats, or exact numbers as objects
    cost_bits: int | None = 0  # costs far below 2 ** cost_bits were not seen; None if exact


class Relaxation:
    """HiGHS holds the variables of the first region, and the rows that can matter in it."""

    def __init__(self, program: Program, region: Region, effort: Effort, basis: Any = None) -> None:
        self.program, self.region, self.effort = program, region, effort
        self.columns = np.array(list(region.bounds), np.intp)
        self.place = {j: k for k, j in enumerate(region.bounds)}
        variables = program.variables
        self.integers = np.array([j for j in region.bounds if variables[j].integer], np.intp)
        self.known_values = np.zeros(len(program.variables), object)
        self.known_values[list(region.fixed)] = list(region.fixed.values())
        self.known_floats = self.known_values.astype(float)
        keys = [i for i, row in enumerate(region.rows) if not self.is_idle(row)]
        self.keys: list[int | None] = list(keys)  # of each row in the region, or None if it is off
        self.rows = [self.for_highs(region.rows[i]) for i in keys]
        self.sums: dict[tuple[Any, ...], int] = {}  # the row that holds each split's sum
        costs = [program.costs[j] for j in region.bounds]
        self.cost_bits = floats.excess_bits(costs, floats.COST_BITS)
        self.costs = np.array(floats.divided(costs, self.cost_bits))
        open_ends = [(high is None) - (low is None) for low, high in region.bounds.values()]
        self.lean = LEAN * np.array(open_ends)
        self.costs -= self.lean
        relaxed = [Variable("", *ends, False) for ends in region.bounds.values()]
        self.highs = highs.load(Program(relaxed, self.rows, costs), self.costs.tolist())
        if self.lean.any():
            self.highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
        self.weight = floats.weight_for(self.rows)
        self.has_other_costs = False
        self.region = region._replace(splits={})
        if basis is not None:
            self.highs.setBasis(basis)
        effort.spend_on_building(len(costs) + len(region.rows) // 2)

    def is_idle(self, row: Row) -> bool:
        """Once most variables are gone, most rows such as x[a, b] + x[b, a] <= 1 always hold."""
        if not row.columns:
            return row.miss([]) <= 0
        if not self.region.fixed or row.sense != AT_MOST or len(row.columns) > row.limit:
            return False
        return all(c == 1 and self.program.variables[j].binary for j, c in row.terms())

    def for_highs(self, row: Row) -> Row:
        if self.region.fixed:
            row = row._replace(columns=[self.place[j] for j in row.columns])
        return floats.in_range(row)

    def move_to(self, region: Region) -> None:
        """The region has the same variables as the last one, and its rows or more."""
        old = self.region.bounds
        if region.bounds is not old:
            for j, ends in region.bounds.items():
                if ends != old[j]:
                    self.highs.changeColBounds(self.place[j], *float_bounds(*ends))
        for i in range(len(self.region.rows), len(region.rows)):
            self.set_row(self.add_row(region.rows[i]), i, region.rows[i].limit)
        if region.splits != self.region.splits:
            for k in self.sums.values():
                self.set_row(k, None, 0)
            for i, row in region.splits.items():  # a deeper split on a sum is the tighter
                self.set_row(self.row_for(row.columns, row.coefficients), i, row.limit)
        self.region = region

    def drop(self, keys: Collection[int]) -> None:
        """Forget cuts that have room to spare, and the rows of splits that are off."""
        kept = [k for k, key in enumerate(self.keys) if key is not None and key not in keys]
        gone = np.setdiff1d(np.arange(len(self.keys)), kept).astype(np.int32)
        self.highs.deleteRows(len(gone), gone)
        self.keys, self.rows = [self.keys[k] for k in kept], [self.rows[k] for k in kept]
        self.sums.clear()

    def add_row(self, row: Row) -> int:
        row = self.for_highs(row)
        self.highs.addRow(-math.inf, math.inf, len(row.columns), row.columns, scaled(row)[0])
        self.rows.append(row)
        self.keys.append(None)
        self.weight = max(self.weight, floats.weight_for([row]))
        return len(self.rows) - 1

    def row_for(self, columns: Sequence[int], coefficients: Sequence[int]) -> int:
        key = *columns, *coefficients
        if key not in self.sums:
            self.sums[key] = self.add_row(Row("", columns, coefficients, AT_MOST, 0))
        return self.sums[key]

    def set_row(self, k: int, key: int | None, limit: int) -> None:
        """Rows that are added later all say "at most"."""
        self.keys[k], self.rows[k] = key, self.rows[k]._replace(limit=limit)
        most = None if key is None else limit * self.rows[k].unit
        self.highs.changeRowBounds(k, *float_bounds(None, most))

    def solve(self) -> Relaxed:
        if self.has_other_costs:
            self.set_costs(self.costs, are_other=False)
        self.run_simplex()
        if self.lean.any() and "Unbounded" in self.highs.getModelStatus().name:  # it cost nothing
            self.costs, self.lean = self.costs + self.lean, 0 * self.lean
            self.set_costs(self.costs, are_other=False)
            return self.solve()
        return self.result(self.cost_bits, {})

    def refine(self, leaf: Leaf, reduced: dict[int, int], cost_bits: int) -> Relaxed:
        """Solve again for what a leaf left unexplained, magnified: iterative refinement.

        Under any multipliers, a point costs their bound plus penalties: the reduced cost for each
        variable off its cheaper bound, and the multiplier for each unit of slack in a row. Large
        penalties are capped, since no good point pays them, and that leaves room for small ones.
        """
        cap, unit = 1 << floats.COST_BITS, leaf.weight << cost_bits

        def capped(penalty: int) -> float:
            return max(-cap * unit, min(penalty, cap * unit)) / unit

        costs = [capped(reduced[j]) for j in self.place]
        kept = dict(leaf.multipliers)
        for key, row in zip(self.keys, self.rows, strict=True):
            if row.sense and key in kept:
                price = capped(kept[key] * row.unit.denominator)
                kept[key] -= floats.multipliers([(key, price, row)], cost_bits, leaf.weight)[key]
                for k, c in zip(row.columns, scaled(row)[0], strict=True):
                    costs[k] += price * c
        self.set_costs(np.array(costs), are_other=True)
        self.run_simplex()
        return self.result(cost_bits, kept)

    def perturbed(self, values: NDArray[Any], room: float) -> Relaxed:
        """Duals as good as the last, under which reduced-cost fixing fixes more variables.

        A degenerate LP has many optimal duals. To pick good ones, each variable on a bound is made
        cheaper by ``room``. Those that then move get their cost back, until none moves. The others
        have a reduced cost of more than ``room``.
        """
        ends = np.array([float_bounds(*ends) for ends in self.region.bounds.values()])
        away = (values[self.columns] == ends[:, 0]) * 1 - (values[self.columns] == ends[:, 1])
        while True:
            self.set_costs(self.costs - 1.01 * room * away, are_other=True)
            self.run_simplex()
            moved = np.abs(self.highs.getSolution().col_value - values[self.columns]) > 1e-9
            if not away[moved].any():
                return self.result(self.cost_bits, {})
            away[moved] = 0

    def set_costs(self, costs: NDArray[Any], are_other: bool) -> None:
        self.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self.has_other_costs = are_other

    def run_simplex(self, most: int = 0) -> None:
        pivots = highs.run_simplex(self.highs, self.effort.clock, most)
        self.effort.spend_on_simplex(pivots, self.size)

    def result(self, cost_bits: int, kept: dict[int, int]) -> Relaxed:
        self.effort.spend_on_building(self.size)
        outcome = highs.relaxed(self.highs)
        if outcome.status is Status.INFEASIBLE:
            ray = outcome.duals
            return Relaxed(Leaf(0, self.multipliers(ray, 0, {})) if ray else None, None)
        if outcome.status is not Status.OPTIMAL:
            return Relaxed(None, None)
        leaf = Leaf(self.weight, self.multipliers(outcome.duals, cost_bits, kept))
        if self.highs.getInfoValue("max_primal_infeasibility")[1] > 4e-7:
            return Relaxed(leaf, None, cost_bits)  # a split would not move this point
        values = self.known_floats.copy()
        values[self.columns] = outcome.values
        return Relaxed(leaf, values, cost_bits)

    def fractional(self, values: NDArray[Any]) -> list[int]:
        """The integer variables whose values are not whole."""
        parts, tolerance = values[self.integers] % 1, tolerance_of(values)
        return list(self.integers[(parts > tolerance) & (parts < 1 - tolerance)].tolist())

    @property
    def size(self) -> int:
        return len(self.columns) + len(self.rows)

    def multipliers(self, duals: Any, cost_bits: int, kept: dict[int, int]) -> dict[int, int]:
        rows = zip(self.keys, duals, self.rows, strict=True)
        used = ((key, dual, row) for key, dual, row in rows if dual and key is not None)
        found = floats.multipliers(used, cost_bits, self.weight)
        for key, y in kept.items():
            found[key] = found.get(key, 0) + y
        row = self.region.row
        return {key: y for key, y in found.items() if y and y * row(key).sense >= 0}

    def solve_exactly(self) -> Relaxed:
        on = [k for k, key in enumerate(self.keys) if key is not None]
        keys = [key for key in self.keys if key is not None]
        start, basis = None, self.highs.getBasis()
        if basis.valid:
            of_rows = basis.row_status
            status = dict(zip(self.place, basis.col_status, strict=True))
            status |= {~i: of_rows[k] for i, k in enumerate(on)}
            start = Basis(*({k for k in status if status[k] == s} for s in (BASIC, AT_HIGH)))
        rows = list(map(self.region.row, keys))
        self.effort.spend_on_fractions(self.size)
        costs, bounds = self.program.costs, self.region.bounds
        leaf, point = solve_exactly(costs, bounds, rows, start, self.effort)
        leaf = leaf._replace(multipliers={keys[i]: y for i, y in leaf.multipliers.items()})
        if point is None:
            return Relaxed(leaf, None, None)
        values = self.known_values.copy()
        values[self.columns] = list(point.values())
        return Relaxed(leaf, values, None)

    def cost(self) -> float:
        """Of the last solve, in HiGHS's units."""
        return float(self.highs.getObjectiveValue())

    def probe(self, split: Split) -> float:
        """About what the first side of a split costs at least. It is a guide, and no proof."""
        if len(split.columns) == 1:
            (j,), (sign,) = split.columns, split.coefficients
            k, change = self.place[j], self.highs.changeColBounds
            low, high = before = float_bounds(*self.region.bounds[j])
            change(k, *((low, split.limit) if sign > 0 else (-split.limit, high)))
        else:
            side = self.region.without_fixed(split.row())
            k, change = self.row_for(side.columns, side.coefficients), self.highs.changeRowBounds
            row = self.rows[k]
            before = float_bounds(None, None if self.keys[k] is None else row.limit * row.unit)
            change(k, *float_bounds(None, side.limit * row.unit))
        self.run_simplex(PROBE_PIVOTS)
        infeasible = self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        cost = math.inf if infeasible else self.cost()
        change(k, *before)
        return cost


def tolerance_of(values: NDArray[Any]) -> float:
    """Beside a large float, the others have fewer good digits."""
    return 0 if values.dtype == object else 1e-6 + 1e-13 * float(np.abs(values).max(initial=0))

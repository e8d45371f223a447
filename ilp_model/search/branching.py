"""Where to split a region whose relaxation is fractional."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ilp_model.proof.linear import OUR_OWN, Program
from ilp_model.proof.tree import Split
from ilp_model.search.relaxation import Relaxation

Sum = tuple[tuple[int, ...], tuple[int, ...]]  # columns and coefficients
MOST_PROBED = 8


class Splitter:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.integers = np.flatnonzero([variable.integer for variable in program.variables])
        self.sums: list[Sum] | None = None
        self.rates: dict[Sum, tuple[float, float]] = {}  # what each side cost, per unit

    def fractional(self, values: NDArray[Any]) -> dict[Sum, Any]:
        """The variables and sums that must be whole and are not, with their values."""
        exact = values.dtype == object  # beside a large float, the others have fewer good digits
        tolerance = 0 if exact else 1e-6 + 1e-13 * np.abs(values).max(initial=0)
        parts = values[self.integers] % 1
        columns = self.integers[(parts > tolerance) & (parts < 1 - tolerance)].tolist()
        if not columns:
            return {}
        if self.sums is None:
            self.sums = list(dict.fromkeys(whole_sums(self.program)))
        found: dict[Sum, Any] = {((j,), (1,)): values[j] for j in columns}
        for summed, coefficients in self.sums:
            if not set(columns).isdisjoint(summed):
                total = values[list(summed)] @ np.array(coefficients, values.dtype)
                if tolerance < total % 1 < 1 - tolerance:
                    found[summed, coefficients] = total
        # Splitting on `bought` or `sold` alone need not end, so they come after their difference.
        variables = self.program.variables
        last = {((j,), (1,)) for summed, _ in self.sums for j in summed if not variables[j].binary}
        return {key: value for key, value in found.items() if key not in last} or found

    def choose(self, found: dict[Sum, Any], relaxation: Relaxation | None, gap: float) -> Split:
        """The split that promises to raise the bound most on both sides, cheaper side first.

        What a split costs is tried out the first time that it comes up, and then remembered.
        """
        splits = {key: Split(*key, math.floor(value)) for key, value in found.items()}
        parts = {key: float(value % 1) for key, value in found.items()}
        order = sorted(found, key=lambda key: abs(parts[key] - 0.5))
        if relaxation is None or len(order) == 1:
            split = splits[order[0]]
            return split if parts[order[0]] < 0.5 else split.other_way()
        start, gains, probed = relaxation.cost(), {}, 0
        for key in order:
            part = parts[key]
            if key in self.rates:
                down, up = self.rates[key]
                gains[key] = part * down, (1 - part) * up
            elif probed < MOST_PROBED:
                probed += 1
                sides = splits[key], splits[key].other_way()
                down, up = (max(0, relaxation.probe(side) - start) for side in sides)
                gains[key] = down, up
                if min(max(down, up), gap) < math.inf:
                    self.rates[key] = min(down, gap) / part, min(up, gap) / (1 - part)
        least = 1e-6 * min(gap, 1e3)
        key = max(gains, key=lambda k: math.prod(max(least, min(g, gap)) for g in gains[k]))
        return splits[key] if gains[key][0] < gains[key][1] else splits[key].other_way()


def whole_sums(program: Program) -> Iterator[Sum]:
    """Parts of rows that are worth a split of their own.

    From ``sizes == 8 * (bought - sold) + 2`` comes ``bought - sold``. From ``x + y + z <= most``,
    where ``most`` is continuous, comes ``x + y + z``. From ``2 x + 2 y <= 3`` comes ``x + y``.
    """
    variables = program.variables
    for row in program.rows:
        if row.origin == OUR_OWN:
            continue
        whole = [(j, c) for j, c in row.terms() if variables[j].integer]
        for terms in [(j, c) for j, c in whole if not variables[j].binary], whole:
            if len(terms) > 1:
                common = math.gcd(*(c for _, c in terms))
                small = max(abs(c) for _, c in terms) <= 1000 * common
                if small and (len(terms) < len(row.columns) or row.limit % common):
                    yield tuple(j for j, _ in terms), tuple(c // common for _, c in terms)

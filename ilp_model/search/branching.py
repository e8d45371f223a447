"""Where to split a region whose relaxation is fractional: pseudocosts, begun by strong branching.

The first few times that x = 0.4 comes up, both sides are tried for a few pivots. What each cost on
average, for a unit of x, is its pseudocost. The split is the one whose sides promise most together.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ilp_model.proof.check import Split
from ilp_model.proof.linear import OUR_OWN, Program
from ilp_model.search import floats
from ilp_model.search.relaxation import Relaxation, tolerance_of
from ilp_model.search.task import Task

Sum = tuple[tuple[int, ...], tuple[int, ...]]  # columns and coefficients
MOST_PROBED = 4
RELIABLE = 4  # probes; a small tree does not repay more than one
SMALL_TREE = 60  # splits
LARGE = 10**4  # a split moves such a variable by only 1, so the others come first


class Brancher:
    def __init__(self, task: Task) -> None:
        variables, self.arcs = task.program.variables, len(task.question.values)
        self.sums: dict[int, list[Sum]] = {}  # those that hold each variable
        for summed in dict.fromkeys(whole_sums(task.program)):
            for j in summed[0]:
                self.sums.setdefault(j, []).append(summed)
        # Splitting on `bought` or `sold` alone need not end, so they come after their difference.
        self.last = {j for j in self.sums if not variables[j].binary}
        is_binary = all(variable.binary for variable in variables)
        self.pairs_first = is_binary and not task.question.instance.directed
        self.pseudocosts: dict[Sum, tuple[int, float, float]] = {}  # the probes, and their sums
        self.splits, self.cost_bits = 0, floats.excess_bits(task.program.costs, floats.COST_BITS)

    def candidates(self, columns: list[int], values: NDArray[Any]) -> dict[Sum, Any]:
        """The sums that must be whole and are not, with their values.

        Among binary variables, a pair's two arcs come before either of them, since the two
        directions of an undirected cycle often cost the same. That ends once floats have failed: a
        pair's split adds a row, and each row makes the exact simplex method slower.
        """
        columns = [j for j in columns if abs(values[j]) < LARGE] or columns
        self.pairs_first &= values.dtype != object
        arcs = {j for j in columns if j < self.arcs and self.pairs_first}
        pairs: list[Sum] = [((j & ~1, j | 1), (1, 1)) for j in sorted(arcs)]
        found: dict[Sum, Any] = {}
        tolerance = tolerance_of(values)
        for key in dict.fromkeys([*pairs, *(s for j in columns for s in self.sums.get(j, ()))]):
            total = values[list(key[0])] @ np.array(key[1], values.dtype)
            if tolerance < total % 1 < 1 - tolerance:
                found[key] = total
        alone = [j for j in columns if j not in self.last and not (found and j in arcs)]
        found |= {((j,), (1,)): values[j] for j in alone}
        return found or {((j,), (1,)): values[j] for j in columns}

    def choose(self, found: dict[Sum, Any], relaxation: Relaxation | None, gap: float) -> Split:
        """The cheaper side comes first. No side is worth more than the ``gap`` that is left."""
        splits = {key: Split(*key, math.floor(value)) for key, value in found.items()}
        parts = {key: float(value % 1) for key, value in found.items()}
        order = sorted(found, key=lambda key: abs(parts[key] - 0.5))
        if relaxation is None or len(order) == 1 or abs(parts[order[-1]] - 0.5) > 0.499999:
            split = splits[order[0]]
            return split if parts[order[0]] < 0.5 else split.other_way()
        start, unit = relaxation.cost(), 2.0 ** max(-500, relaxation.cost_bits - self.cost_bits)
        least, gains = 1e-6 * min(gap, 1e3), dict[Sum, tuple[float, float]]()

        def promise(key: Sum) -> float:
            return math.prod(max(least, min(gain, gap)) for gain in gains[key])

        for key in filter(self.pseudocosts.__contains__, order):
            count, down, up = self.pseudocosts[key]
            gains[key] = parts[key] * down / count / unit, (1 - parts[key]) * up / count / unit
        known = sorted(gains, key=promise, reverse=True)[:MOST_PROBED]
        self.splits += 1
        enough = RELIABLE if self.splits > SMALL_TREE else 1
        unsure = [key for key in known if self.pseudocosts[key][0] < enough]
        for key in unsure + [key for key in order if key not in gains][:MOST_PROBED]:
            sides = splits[key], splits[key].other_way()
            down, up = (min(gap, max(0, relaxation.probe(side) - start)) for side in sides)
            gains[key] = down, up
            if max(down, up) < math.inf:
                count, downs, ups = self.pseudocosts.get(key, (0, 0, 0))
                down, up = down * unit / parts[key], up * unit / (1 - parts[key])
                self.pseudocosts[key] = count + 1, downs + down, ups + up
            if min(gains[key]) >= gap:
                break
        key = max(gains, key=promise)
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
        on_integers = [(j, c) for j, c in row.terms() if variables[j].integer]
        for terms, most in (
            ([(j, c) for j, c in on_integers if not variables[j].binary], 1000),
            (on_integers, 1),
        ):
            if len(terms) > 1:
                common = math.gcd(*(c for _, c in terms))
                small = max(abs(c) for _, c in terms) <= most * common
                if small and (len(terms) < len(row.columns) or row.limit % common):
                    yield tuple(j for j, _ in terms), tuple(c // common for _, c in terms)

"""Bound one region as precisely as it takes to prune it, or to see a fraction to branch on."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from ilp_model.proof.check import Leaf
from ilp_model.proof.linear import Exact
from ilp_model.search import floats
from ilp_model.search.branching import LARGE
from ilp_model.search.region import Region
from ilp_model.search.relaxation import Relaxation, Relaxed
from ilp_model.search.task import BestSoFar, Cost, Task
from ilp_model.undecided import Undecided


class Node(NamedTuple):
    """A region with its relaxation solved."""

    region: Region
    relaxed: Relaxed
    leaf: Leaf
    total: Exact | None  # the least that the leaf's weight times the cost can be, if any
    reduced: dict[int, int]  # the reduced costs, times that weight
    has_whole_cost: bool  # whether every point's cost is

    @classmethod
    def of(cls, region: Region, relaxed: Relaxed, has_whole_cost: bool) -> "Node":
        leaf = relaxed.leaf or Leaf(0, {})
        return cls(region, relaxed, leaf, *region.bound(leaf), has_whole_cost)

    @property
    def bound(self) -> Cost:
        """As the checker will find it."""
        if self.total is None or self.leaf.weight == 0:
            return math.inf if self.total and self.total > 0 else -math.inf
        bound = Fraction(self.total, self.leaf.weight)
        return math.ceil(bound) if self.has_whole_cost else bound

    def room(self, cutoff: Cost) -> Exact | None:
        """By how much ``total`` may rise and still leave the region open."""
        if self.total is None or isinstance(cutoff, float):
            return None
        last = math.ceil(cutoff) - 1 if self.has_whole_cost else cutoff
        return max(0, last * self.leaf.weight - self.total)

    def gap(self, cutoff: Cost, cost_bits: int) -> float:
        """That room, in the units of a relaxation."""
        room = self.room(cutoff)
        return math.inf if room is None else float(room / (self.leaf.weight << cost_bits))


def solve_node(
    task: Task, region: Region, relaxation: Relaxation, known: BestSoFar, target: Cost = math.inf
) -> tuple[Node, BestSoFar]:
    """The node's bound reaches the target or the cutoff, or else its point is fractional.

    A point that is whole becomes the incumbent, or gets its short cycles cut off.
    """
    relaxed = None
    while True:
        if relaxed is None:
            new = map(task.row_of, known.cuts[len(region.rows) - len(task.program.rows) :])
            region = region._replace(rows=[*region.rows, *map(region.without_fixed, new)])
            relaxation.move_to(region)
            relaxed = relaxation.solve()
        node, values = Node.of(region, relaxed, task.has_whole_cost), relaxed.values
        is_fractional = values is not None and bool(relaxation.fractional(values))
        if values is not None and not is_fractional and node.bound < min(target, known.cost):
            cuts, known = known.cuts, task.with_point(known, task.point_near(values.tolist()))
            if known.cuts is not cuts:
                relaxation.effort.check()
                relaxed = None
                continue
        cutoff = min(target, task.cutoff(known))
        if node.bound >= cutoff:
            return node, known
        if (relaxed := more_precisely(node, relaxation, cutoff, is_fractional)) is None:
            return node, known


def more_precisely(
    node: Node, relaxation: Relaxation, cutoff: Cost, is_fractional: bool
) -> Relaxed | None:
    """None if more digits would not help."""
    (_, values, cost_bits), weight, room = node.relaxed, node.leaf.weight, node.room(cutoff)
    if cost_bits is None:  # it is exact already
        if is_fractional:
            return None
        raise Undecided("the rows allow what is no function: one of ours was changed")
    if values is not None and cost_bits and room is not None and room * 32 < weight << cost_bits:
        finer = floats.excess_bits([int(room // weight)], 15)
        return relaxation.refine(node.leaf, node.reduced, finer)
    # Only exact multipliers give a bound beside an unbounded variable, or meet a tie.
    is_tied = not node.has_whole_cost and room is not None and room < (weight << cost_bits) >> 20
    # If only 2e10 + 0.5 looks fractional, then some x is 1e-11, and that is the one to split on.
    fractions: Any = [] if values is None else values[relaxation.fractional(values)]
    if any(abs(value) < LARGE for value in fractions) and node.total is not None and not is_tied:
        return None
    return relaxation.solve_exactly()

"""The cutting-plane loop: solve the relaxation, add the cuts that its point breaks, and again."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ilp_model.proof.check import Derived, follows
from ilp_model.proof.linear import CYCLE_CUT, Row
from ilp_model.proof.stated import LEFT_OUT
from ilp_model.search.branching import Brancher
from ilp_model.search.cuts import FAMILIES
from ilp_model.search.cuts.view import View
from ilp_model.search.effort import Effort
from ilp_model.search.node import Node, solve_node
from ilp_model.search.region import Region
from ilp_model.search.relaxation import Relaxation
from ilp_model.search.task import BestSoFar, Cut, Task
from ilp_model.search.tours import with_tour

MOST_ROUNDS = 50
LEAST_GAIN = 0.02  # of three rounds, as a share of what all but the first two gained
LEAST_CLOSED = 0.05  # of three rounds, as a share of the gap that is left
LEAST_VIOLATION = 0.01
LEAST_EFFICACY = 0.2  # of a cut, as a share of the round's best
SHORT = 50  # terms; a shorter cut needs less efficacy in proportion


class Root(NamedTuple):
    """Where each pass of the tree starts."""

    node: Node
    relaxation: Relaxation
    brancher: Brancher


def cut_root(
    task: Task, known: BestSoFar, basis: Any = None, earlier: Root | None = None
) -> tuple[Root, BestSoFar]:
    """Go on from an ``earlier`` root once an incumbent shows what gap is left to close."""
    if earlier:
        region, relaxation, brancher = earlier.node.region, earlier.relaxation, earlier.brancher
    else:
        region, brancher = Region.of(task.program), Brancher(task)
        relaxation = Relaxation(task.program, region, Effort(task.clock), basis)
    relaxation.effort.left, costs = math.inf, []
    while True:
        node, known = solve_node(task, region, relaxation, known)
        known = known.with_bound(node.bound, [node.leaf])
        task.report(known.incumbent, known.bound)
        task.keep(known)
        if task.is_done(known) or node.relaxed.values is None:
            return Root(node, relaxation, brancher), known
        costs.append(relaxation.cost())
        least = LEAST_GAIN * (costs[-1] - costs[min(2, len(costs) - 1)])
        if earlier:
            least = LEAST_CLOSED * node.gap(task.cutoff(known), relaxation.cost_bits)
        stalled = len(costs) > 3 and costs[-1] - costs[-4] <= least
        view = View(task, node.region.rows, node.relaxed.values.astype(float), relaxation)
        if len(costs) == 1:
            known = with_tour(task, known, view.listed)
        cuts = [] if stalled or len(costs) > MOST_ROUNDS else separate(view, node.region)
        region = without_slack_cuts(view, node)
        if not cuts:
            return Root(node._replace(region=region), relaxation, brancher), known
        known = known._replace(cuts=(*known.cuts, *cuts))


def separate(view: View, region: Region) -> list[Cut]:
    """The cuts that the checker will accept, by *efficacy*: how far the point is outside them."""
    task = view.task
    found: dict[Any, tuple[float, Cut]] = {}
    for family in FAMILIES:
        for cut in task.clock.watch(filter(None, family(view)), every=1):
            row = task.row_of(cut)
            is_tame = max(map(abs, [row.limit, *row.coefficients])) < 10**100  # floats can hold it
            if is_tame and (by := violation(row, view.values)) > LEAST_VIOLATION:
                efficacy = by / (math.hypot(*row.coefficients) or 1)
                found.setdefault((frozenset(row.terms()), row.limit), (efficacy, cut))
    ranked = sorted(found.values(), key=lambda both: -both[0])
    best = max((efficacy for efficacy, cut in ranked if isinstance(cut, Derived)), default=0)
    least, short = LEAST_EFFICACY * best, 1 if task.only_counts else SHORT
    return [
        cut
        for efficacy, cut in task.clock.watch(ranked, every=16)
        if not isinstance(cut, Derived)
        or (
            efficacy >= least * min(1, len(cut.terms) / short)
            and follows(cut, view.rows, view.variables, region.bounds)
        )
    ]


def without_slack_cuts(view: View, node: Node) -> Region:
    """Cuts that have stopped mattering only slow the simplex method down. Those against short
    cycles stay, since no function is valid without them."""
    rows, first = view.rows, len(view.task.program.rows)
    slack = {
        i
        for i, row in enumerate(rows[first:], first)
        if row.origin != CYCLE_CUT
        and i not in node.leaf.multipliers
        and violation(row, view.values) < -LEAST_VIOLATION
    }
    view.relaxation.drop(slack)
    return node.region._replace(rows=[LEFT_OUT if i in slack else r for i, r in enumerate(rows)])


def violation(row: Row, values: NDArray[Any]) -> float:
    return float(values[row.columns] @ np.array(row.coefficients, float) - row.limit)

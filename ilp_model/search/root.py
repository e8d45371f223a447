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

MOST_ROUNDS = 50
LEAST_GAIN = 0.003  # of three rounds, as a share of what all rounds gained
LEAST_VIOLATION = 0.01
LEAST_EFFICACY = 0.2  # of a cut, as a share of the round's best


class Root(NamedTuple):
    """Where each pass of the tree starts."""

    node: Node
    relaxation: Relaxation
    brancher: Brancher


def cut_root(task: Task, known: BestSoFar, basis: Any = None) -> tuple[Root, BestSoFar]:
    region, costs = Region.of(task.program), []
    relaxation = Relaxation(task.program, region, Effort(task.clock), basis)
    while True:
        node, known = solve_node(task, region, relaxation, known)
        known = known.with_bound(node.bound, [node.leaf])
        task.report(known.incumbent, known.bound)
        task.keep(known)
        if task.is_done(known) or node.relaxed.values is None:
            return Root(node, relaxation, Brancher(task)), known
        costs.append(relaxation.cost())
        stalled = len(costs) > 3 and costs[-1] - costs[-4] <= LEAST_GAIN * (costs[-1] - costs[0])
        values = node.relaxed.values.astype(float)
        view = View(task, node.region.rows, values, relaxation.fractional(values), relaxation)
        cuts = [] if stalled or len(costs) > MOST_ROUNDS else separate(view, node.region)
        region = without_slack_cuts(view, node)
        if not cuts:
            return Root(node._replace(region=region), relaxation, Brancher(task)), known
        known = known._replace(cuts=(*known.cuts, *cuts))


def separate(view: View, region: Region) -> list[Cut]:
    """The cuts that the checker will accept, by *efficacy*: how far the point is outside them."""
    task, variables = view.task, view.task.program.variables
    found: dict[Any, tuple[float, Cut]] = {}
    for family in FAMILIES:
        for cut in task.clock.watch(filter(None, family(view)), every=1):
            row = task.row_of(cut)
            if (by := violation(row, view.values)) > LEAST_VIOLATION:
                efficacy = by / (math.hypot(*row.coefficients) or 1)
                found.setdefault((frozenset(row.terms()), row.limit), (efficacy, cut))
    ranked = sorted(found.values(), key=lambda both: -both[0])
    best = max((efficacy for efficacy, cut in ranked if isinstance(cut, Derived)), default=0)
    return [
        cut
        for efficacy, cut in ranked
        if not isinstance(cut, Derived)
        or (efficacy >= LEAST_EFFICACY * best and follows(cut, view.rows, variables, region.bounds))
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

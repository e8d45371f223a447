"""Have a back end branch and bound, and propose a function.

That function is checked. That none is better is only the back end's floating-point result, and it
counts only while the model's numbers are in the range in which we measured it to be right.
"""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from ilp_model.backends import BACKENDS, Backend, highs
from ilp_model.backends.outcome import OnProgress, Outcome, Status
from ilp_model.clock import OutOfTime
from ilp_model.proof.linear import CYCLE_CUT, Point, Program, magnitude
from ilp_model.search.node import Node
from ilp_model.search.task import BestSoFar, Cost, Task
from ilp_model.search.tighten import for_solvers, may_never_end
from ilp_model.search.tours import with_tour
from ilp_model.search.tree import next_target

GUESS_NODES = 30
TAME = 10**4  # a cut with larger numbers would make the back end's word worth less
PATIENCE = 5  # seconds, and one more for each 20 variables, where branching might never end


class Proposal(NamedTuple):
    """A back end says that this cost is the least, or, with infinity, that there is no point."""

    cost: Cost
    objection: str | None  # why that is not to be believed
    pivots: int  # how hard it was


def propose(
    task: Task, backend: Backend, known: BestSoFar, root: Node | None
) -> tuple[BestSoFar, Proposal]:
    """Solvers are far quicker on the few variables that the root lets move within a target.

    Their answer there is their answer for all, if it costs no more than the target.
    """
    target, pivots = min(known.cost, next_target(root, known.bound) if root else math.inf), 0
    while True:
        known, proposal = branch(task, backend, known, within(task, root, target), target)
        pivots += proposal.pivots
        if known.cost <= target or task.is_done(known):
            return known, proposal._replace(pivots=pivots)
        target = known.cost


def guess(task: Task, known: BestSoFar, root: Node) -> BestSoFar:
    """HiGHS mostly has the optimum after a few nodes, and spends the rest on its own bound."""
    hasty = BACKENDS["highs"]._replace(branch=partial(highs.branch, nodes=GUESS_NODES))
    target = min(known.cost, next_target(root, known.bound))
    return branch(task, hasty, known, within(task, root, target), target)[0]


def within(task: Task, root: Node | None, target: Cost) -> Program:
    """The program with the root's cuts, less points that cost more than the target."""
    if root is None:
        return task.program
    variables = list(task.program.variables)
    if root.total is not None and not isinstance(target, float):
        room = max(0, target * root.leaf.weight - root.total)
        for j, reduced in root.reduced.items():
            if abs(reduced) > room and variables[j].integer:
                end = root.region.ends(j)[reduced < 0]
                variables[j] = variables[j]._replace(low=end, high=end)
    cuts = [row for row in root.region.rows[len(task.program.rows) :] if row.origin != CYCLE_CUT]
    cuts = [r for r in cuts if r.columns and max(map(abs, [r.limit, *r.coefficients])) < TAME]
    return task.program._replace(variables=variables).with_rows(cuts)


class Listener:
    """Takes a back end's points and bounds as they come. It sees costs divided by ``unit``."""

    def __init__(self, task: Task, known: BestSoFar, unit: int, bounds_up_to: Cost) -> None:
        self.task, self.known, self.unit, self.bounds_up_to = task, known, unit, bounds_up_to

    def hear(self, outcome: Outcome) -> Point | None:
        point = self.task.point_near(outcome.values) if outcome.values else None
        self.known = self.task.with_point(self.known, point)
        self.known = with_tour(self.task, self.known, outcome.values)
        if outcome.status is not Status.FAILED and math.isfinite(outcome.bound):
            said = Fraction(outcome.bound - 1e-3 - 1e-9 * abs(outcome.bound))  # less its tolerance
            self.task.report(self.known.incumbent, min(self.unit * said, self.bounds_up_to))
        return point


def branch(
    task: Task, backend: Backend, known: BestSoFar, program: Program, target: Cost
) -> tuple[BestSoFar, Proposal]:
    """Run the back end until its answer has no short cycle."""
    program, odd_number = for_solvers(program, task.clock)
    items = len(task.question.instance.items)
    safe = max(1, min(backend.largest_cost, backend.largest_total // (items or 1)))
    unit = max(map(abs, program.costs), default=0) // (safe + 1) + 1
    distrust = distrust_of(backend, odd_number, unit > 1 and are_crowded(program.costs))
    believes_bounds = backend.name == "highs" and not distrust
    listener = Listener(task, known, unit, target if believes_bounds else -math.inf)
    costs, pivots, enough = (
        [c / unit for c in program.costs],
        0,
        float(good_enough(task, known) / unit),
    )
    while True:
        cuts = listener.known.cuts
        with_cuts = program.with_rows(map(task.row_of, listener.known.cycles()))
        task.clock.tick()
        outcome = run(task, backend, with_cuts, costs, listener.hear, enough)
        pivots += outcome.pivots
        if outcome.status is Status.INFEASIBLE:
            return listener.known, Proposal(math.inf, distrust, pivots)
        point, known = listener.hear(outcome), listener.known
        if task.is_done(known):
            return known, Proposal(known.cost, None, pivots)
        if outcome.status is Status.OUT_OF_TIME:
            raise OutOfTime
        if point is not None and not task.question.is_answered(task.program, point):
            point = None
        if point is None and known.cuts is not cuts:
            continue
        if outcome.values and outcome.status is Status.FAILED and enough > -math.inf:
            enough = -math.inf  # in floats its point looked good enough, and it is not
            continue
        cost = math.inf if point is None else task.program.cost(point)
        return known, Proposal(cost, fault_in(outcome, backend, cost, unit) or distrust, pivots)


def distrust_of(backend: Backend, odd_number: str | None, are_crowded: bool) -> str | None:
    """Why nothing that the back end says of this program counts."""
    if are_crowded:
        return f"the values have more digits than {backend.name} can tell apart here: round them"
    return (
        odd_number and f"{odd_number}, which no back end is trusted with: write it in other units"
    )


def fault_in(outcome: Outcome, backend: Backend, cost: Cost, unit: int) -> str | None:
    """Why this outcome does not count. The cost is that of its point, if that is valid."""
    if outcome.status is not Status.OPTIMAL:
        return f"{backend.name} failed: {outcome.complaint}"
    if isinstance(cost, float):
        return f"{backend.name} gave an answer that is only nearly valid"
    if magnitude(cost) > unit * backend.largest_total:
        return f"the objective is larger than {backend.name} is trusted with: use other units"
    if not outcome.bound >= cost / unit - 0.25:
        return f"{backend.name} left a gap between its answer and its own bound"
    return None


def run(
    task: Task,
    backend: Backend,
    program: Program,
    costs: list[float],
    hear: OnProgress,
    enough: float,
) -> Outcome:
    """A limit on nodes would repeat better than one on time, but solvers can loop inside a node."""
    clock = task.clock
    if clock.limit < math.inf or not may_never_end(program):
        return backend.branch(program, costs, clock, hear, enough)
    with suppress(OutOfTime), clock.for_at_most(PATIENCE + len(costs) / 20):
        outcome = backend.branch(program, costs, clock, hear, enough)
        if outcome.status is not Status.OUT_OF_TIME:
            return outcome
    return Outcome(Status.FAILED, complaint="it came to no end, so bound the integer variables")


def good_enough(task: Task, known: BestSoFar) -> Cost:
    """A cost at which an incumbent ends the search without any more proof."""
    cost = known.bound
    if task.leeway and not isinstance(cost, float):
        leeway = task.leeway(cost)
        cost += min(leeway, task.leeway(cost + leeway))
    return max(cost, min(task.rival - 1, 10**18))


def are_crowded(costs: list[int]) -> bool:
    """Do most costs differ from the next one only from the tenth digit of the largest on?"""
    gaps = [b - a for a, b in pairwise(sorted(set(costs)))]
    return median_low(gaps or [0]) * 10**10 < max(map(abs, costs))

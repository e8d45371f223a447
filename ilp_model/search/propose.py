"""Have a back end branch and bound, and propose a function.

That function is checked. That none is better is only the back end's floating-point result, and it
counts only while the model's numbers are in the range in which we measured it to be right.
"""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from ilp_model.backends import Backend
from ilp_model.backends.outcome import OnProgress, Outcome, Status
from ilp_model.clock import OutOfTime
from ilp_model.proof.linear import CYCLE_CUT, Point, Program, size
from ilp_model.search.known import Cost, Known, Task
from ilp_model.search.node import Node
from ilp_model.search.tighten import for_solvers, may_never_end
from ilp_model.search.tree import next_target

PATIENCE = 5  # seconds, and one more for each 20 variables, where branching might never end


class Proposal(NamedTuple):
    """A back end says that this cost is the least, or, with infinity, that there is no point."""

    cost: Cost
    doubt: str | None  # why that is not to be believed
    pivots: int  # how hard it was


def propose(
    task: Task, backend: Backend, known: Known, root: Node | None
) -> tuple[Known, Proposal]:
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
    cuts = [
        row
        for row in root.region.rows[len(task.program.rows) :]
        if row.columns and row.origin != CYCLE_CUT
    ]
    return task.program._replace(variables=variables).with_rows(cuts)


def branch(
    task: Task, backend: Backend, known: Known, program: Program, target: Cost
) -> tuple[Known, Proposal]:
    name, costs = backend.name, task.program.costs
    program, doubt = for_solvers(program, task.clock)
    if doubt:
        doubt += ", which no back end is trusted with: write it in other units"
    items = len(task.question.instance.items)
    safe = max(1, min(backend.largest_cost, backend.largest_total // (items or 1)))
    unit = max(map(abs, costs), default=0) // (safe + 1) + 1
    if unit > 1 and are_crowded(costs):
        doubt = f"the values have more digits than {name} can tell apart here: round them"

    def take_note(outcome: Outcome) -> Point | None:
        nonlocal known
        point = task.point_near(outcome.values) if outcome.values else None
        known = task.with_point(known, point)
        trusted = name == "highs" and not doubt and outcome.status is not Status.FAILED
        if trusted and math.isfinite(outcome.bound):  # less its tolerance
            said = unit * Fraction(outcome.bound - 1e-3 - 1e-9 * abs(outcome.bound))
            task.report(known.incumbent, min(said, target))
        return point

    pivots, enough = 0, float(good_enough(task, known) / unit)
    while True:
        cuts = known.cuts
        with_cuts = program.with_rows(map(task.row_of, known.cycles()))
        task.clock.tick()
        outcome = run(task, backend, with_cuts, [c / unit for c in costs], take_note, enough)
        pivots += outcome.pivots
        if outcome.status is Status.INFEASIBLE:
            return known, Proposal(math.inf, doubt, pivots)
        point = take_note(outcome)
        if task.is_done(known):
            return known, Proposal(known.cost, None, pivots)
        if outcome.status is Status.OUT_OF_TIME:
            raise OutOfTime
        is_valid = point is not None and task.question.is_answered(task.program, point)
        if not is_valid and known.cuts is not cuts:
            continue
        if outcome.values and outcome.status is Status.FAILED and enough > -math.inf:
            enough = -math.inf  # in floats its point looked good enough, and it is not
            continue
        if outcome.status is not Status.OPTIMAL:
            return known, Proposal(math.inf, f"{name} failed: {outcome.complaint}", pivots)
        if point is None or not is_valid:
            doubt = f"{name} gave an answer that is only nearly valid"
            return known, Proposal(math.inf, doubt, pivots)
        if not outcome.bound >= (cost := task.program.cost(point)) / unit - 0.25:
            doubt = f"{name} left a gap between its answer and its own bound"
        if size(cost) > unit * backend.largest_total:
            doubt = f"the objective is larger than {name} is trusted with: use other units"
        return known, Proposal(cost, doubt, pivots)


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


def good_enough(task: Task, known: Known) -> Cost:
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

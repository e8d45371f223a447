"""Have a back end branch and bound. Its function is checked, and the rest is only its word."""

import math
from fractions import Fraction
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from ilp_model.backends import Backend
from ilp_model.backends.outcome import Outcome, Status
from ilp_model.clock import OutOfTime
from ilp_model.proof.check import is_valid
from ilp_model.proof.linear import Exact, Point, Variable, size
from ilp_model.search.known import Known, Task
from ilp_model.search.tighten import for_solvers
from ilp_model.search.tree import Tree


class Word(NamedTuple):
    """A back end says that this point is optimal, or, with None, that there is no point."""

    point: Point | None
    doubt: str | None  # why its word is worth nothing
    steps: int  # how hard that was


def propose(task: Task, backend: Backend, known: Known, tree: Tree) -> tuple[Known, Word]:
    """Solvers are far quicker on the few variables that can move at the cost that is hoped for.

    Their answer there is their answer for all, if it costs no more than that.
    """
    cost, steps = tree.goal.cost, 0
    while True:
        known, word = branch(task, backend, known, tree.within(cost), cost)
        steps += word.steps
        best = None if known.best is None else task.program.cost(known.best)
        if cost is None or (best is not None and best <= cost):
            return known, word._replace(steps=steps)
        cost = best


def branch(
    task: Task, backend: Backend, known: Known, variables: list[Variable], most: Exact | None
) -> tuple[Known, Word]:
    """The variables' bounds leave out only points that cost more than ``most``."""
    name, costs = backend.name, task.program.costs
    program, doubt = for_solvers(task.program._replace(variables=variables), task.clock)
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
            task.report(known.with_bound(said if most is None else min(said, most)))
        else:
            task.report(known)
        return point

    steps = 0
    while True:
        cycles = known.cycles
        with_cuts = program.with_rows(map(task.question.cycle_cut, cycles))
        task.clock.tick()
        outcome = backend.branch(with_cuts, [c / unit for c in costs], task.clock, take_note)
        steps += outcome.steps
        if outcome.status is Status.INFEASIBLE:
            return known, Word(None, doubt, steps)
        point = take_note(outcome)
        if outcome.status is Status.OUT_OF_TIME:
            raise OutOfTime
        if outcome.status is not Status.OPTIMAL:
            return known, Word(None, f"{name} failed: {outcome.complaint}", steps)
        if point is not None and is_valid(task.question, task.program, point):
            if not outcome.bound >= task.program.cost(point) / unit - 0.25:
                doubt = f"{name} left a gap between its answer and its own bound"
            if size(task.program.cost(point)) > unit * backend.largest_total:
                doubt = f"the objective is larger than {name} is trusted with: use other units"
            return known, Word(point, doubt, steps)
        if known.cycles == cycles:
            return known, Word(None, f"{name} gave an answer that is only nearly valid", steps)


def are_crowded(costs: list[int]) -> bool:
    """Do most costs differ from the next one only from the tenth digit of the largest on?"""
    gaps = [b - a for a, b in pairwise(sorted(set(costs)))]
    return median_low(gaps or [0]) * 10**10 < max(map(abs, costs))

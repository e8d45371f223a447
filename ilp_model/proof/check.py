"""The proof checker. It knows no solver and no floats.

Take a multiplier y for each row, positive for >= and negative for <=. At any point that meets them,

    weight * cost  >=  sum of y * limit  +  sum of reduced[j] * point[j]
    where reduced[j] = weight * costs[j] - sum of y * coefficient of j

and each variable's bounds limit its term. Wrong multipliers give a weak bound, never a false one.
With a weight of 0, a bound above 0 says that there is no such point at all.
"""

from typing import NamedTuple, Self

from ilp_model.clock import Clock
from ilp_model.proof.linear import Exact, Point, Program
from ilp_model.proof.question import Question
from ilp_model.proof.tree import Leaf, Proof, Region, Split


class Rejected(Exception):
    """The proof does not hold."""


def check(question: Question, program: Program, proof: Proof, clock: Clock) -> None:
    """Raise Rejected unless the proof's point is optimal. A proof without one says impossible."""
    if proof.point is not None and not is_valid(question, program, proof.point):
        raise Rejected("its point breaks a rule")
    if not all(0 < len(items) < question.shortest_cycle for items in proof.cycles):
        raise Rejected("it cuts off a cycle that is allowed")
    goal = Goal.of(program, proof.point)
    unproven = [Region.of(program.with_rows(map(question.cycle_cut, proof.cycles)))]
    for step in proof.steps:
        clock.tick()
        if not unproven:
            raise Rejected("it has steps left over")
        region = unproven.pop()
        if isinstance(step, Split):
            if not is_whole(step, program):
                raise Rejected("it splits on a sum that need not be whole")
            unproven += [region.first_side(step.other_way()), region.first_side(step).shortened()]
        elif not goal.is_met(least(region, step)[0], step.weight):
            raise Rejected("a leaf leaves room for a better function")
    if unproven:
        raise Rejected("a branch is missing")


def is_valid(question: Question, program: Program, point: Point) -> bool:
    if not program.allows(point):
        return False
    function = question.function(point)
    return question.is_function(function) and not any(question.short_cycles(function))


def is_whole(split: Split, program: Program) -> bool:
    return (
        all(type(c) is int for c in [split.limit, *split.coefficients])
        and all(split.coefficients)
        and all(j >= 0 and program.variables[j].integer for j in split.columns)
    )


def least(region: Region, leaf: Leaf) -> tuple[Exact | None, dict[int, int]]:
    """The least that ``weight * cost`` can be in the region, if any, and the reduced costs."""
    reduced = {j: leaf.weight * region.costs[j] for j in region.bounds}
    bound: Exact = leaf.weight * region.paid
    for i, y in leaf.multipliers.items():
        row = region.row(i)
        if type(y) is not int or y * row.sense < 0:
            raise Rejected("a multiplier is not whole, or has the wrong sign")
        bound += y * row.limit - abs(y) * row.leeway
        for j, c in zip(row.columns, row.coefficients, strict=True):
            reduced[j] -= y * c
    for cost, (low, high) in zip(reduced.values(), region.bounds.values(), strict=True):
        if cost:
            cheapest = low if cost > 0 else high
            if cheapest is None:
                return None, reduced
            bound += cost * cheapest
    return bound, reduced


class Goal(NamedTuple):
    """What each leaf must show: that no point there costs less. With None, that there is none."""

    cost: Exact | None
    whole: bool  # if all costs are, a bound within 1 leaves no room for a better one

    @classmethod
    def of(cls, program: Program, point: Point | None) -> Self:
        return cls(None if point is None else program.cost(point), program.has_whole_cost())

    def is_met(self, bound: Exact | None, weight: int) -> bool:
        if bound is None or type(weight) is not int or weight < 0:
            return False
        if weight == 0:
            return bound > 0
        if self.cost is None:
            return False
        return bound > weight * (self.cost - 1) if self.whole else bound >= weight * self.cost

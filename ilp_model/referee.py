"""``Referee``: hold anybody's function to a model's rules. ``crosscheck`` judges through it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fast_solver.problem import Solution
from ilp_model.clock import Clock
from ilp_model.model import Model, reading_of
from ilp_model.program import wording
from ilp_model.proof.linear import Exact, Point
from ilp_model.search.decide import settled

Backups = Sequence[int]  # for each item, the position of its backup, or -1 if it has none


class Worth(NamedTuple):
    """How good a function is. Of two, the one with the lower ``rank`` is better."""

    rank: tuple[int, Exact]
    covered: int
    exact: Exact  # the objective, which is the quality unless the model has its own
    objective: Any  # the same, as a Solution gives it


class Optimum(NamedTuple):
    solution: Solution
    worth: Worth | None  # None if it says impossible


class Referee:
    """It reads the model once. Where the clock runs out, its methods raise Undecided."""

    def __init__(self, model: Model, clock: Clock) -> None:
        self.reading, self.clock = reading_of(model, clock), clock
        question, objective = self.reading.question, self.reading.objective
        self.instance, self.partial = question.instance, question.partial
        self.minimize = objective.unit > 0
        self.has_own_objective = not objective.is_quality
        self.has_helpers = len(self.reading.program.variables) > len(question.values)

    def optimum(self, prove: bool = False, rival: Worth | None = None) -> Optimum:
        """As ``Model.solve``. It may stop, unproven, at a function that beats the ``rival``."""
        answer = settled(self.reading, self.clock, prove)
        worth = None if answer.point is None else self.worth_at(answer.point)
        return Optimum(answer.solution(self.reading), worth)

    def worth(self, backups: Backups, quiet: bool = False) -> Worth | None:
        """None if the function breaks a rule. It warns of a widened row, unless ``quiet``."""
        arcs, variables = self.arcs(backups), list(self.reading.program.variables)
        if self.broken_without_helpers(arcs):
            return None
        if not self.has_helpers:
            return self.worth_at(arcs)
        for j, value in enumerate(arcs):
            variables[j] = variables[j]._replace(low=value, high=value)
        fixed = self.reading._replace(program=self.reading.program._replace(variables=variables))
        point = settled(fixed, self.clock).point
        return None if point is None else self.worth_at(point)

    def broken_rules(self, backups: Backups) -> list[str]:
        """The names of the rules that a function without a ``worth`` breaks."""
        return self.broken_without_helpers(self.arcs(backups)) or ["on the helper variables"]

    def broken_without_helpers(self, arcs: list[int]) -> list[str]:
        reading, found = self.reading, []
        question, program = reading.question, reading.program
        for j, value in enumerate(arcs):
            if not program.variables[j].allows(value):
                found.append(wording.of_bound(reading, j))
        if any(question.short_cycles(question.function(arcs))):
            found.append(f"min_cycle_length({question.shortest_cycle})")
        for row in program.rows:
            if max(row.columns, default=-1) < len(arcs) and not row.allows(arcs):
                found.append(wording.of_row(reading, row))
        return found

    def arcs(self, backups: Backups) -> list[int]:
        item_of = self.reading.question.item_of
        return [int(backups[item_of[j]] == item_of[j ^ 1]) for j in range(len(item_of))]

    def worth_at(self, point: Point) -> Worth:
        covered, cost = len(self.reading.question.function(point)), self.reading.program.cost(point)
        exact = self.reading.objective.worth(cost, covered)
        return Worth((-covered, cost), covered, exact, self.reading.worth(point))

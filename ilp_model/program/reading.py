"""A model as it was read, and the way back from a point to a ``Solution``."""

import math
from typing import Any, NamedTuple, Self

from fast_solver.columns.values import total
from fast_solver.problem import Solution
from fast_solver.problem.solution import Findings
from ilp_model.program.objective import Expression, Objective, as_quality, of_expression, of_values
from ilp_model.proof.linear import Exact, Point, Program, Row, Variable, plainly
from ilp_model.proof.question import Question


class Reading(NamedTuple):
    question: Question
    program: Program
    objective: Objective  # the program's costs in the user's units
    constrained: bool

    @classmethod
    def of(
        cls, question: Question, variables: list[Variable], rows: list[Row], own: Expression | None
    ) -> Self:
        program, arcs = Program(variables, rows, []), len(question.values)
        fixed = any(variable.low == variable.high for variable in variables[:arcs])
        constrained = program.is_constrained() or fixed or question.shortest_cycle > 3
        if own:
            objective = of_expression(own, arcs, len(variables))
        else:  # without rules, ties cost no time, and the greedy tells every float apart
            objective = of_values(question.values, question.minimize, find_step=constrained)
            objective = objective._replace(costs=objective.costs + [0] * (len(variables) - arcs))
        program = program._replace(costs=objective.costs)
        return cls(question, program, objective, constrained or bool(own))

    def worth(self, point: Point) -> Any:
        """The quality at a point, or the value of the user's own objective."""
        function = self.question.function(point)
        if self.objective.is_quality:
            return total([self.question.values[j] for j in function])
        return plainly(self.objective.worth(self.program.cost(point), len(function)))

    def bound(self, cost: Exact, covered: int) -> Any:
        """A bound on the cost, as a bound on ``worth``."""
        objective, values = self.objective, self.question.values
        worth = objective.worth(math.ceil(cost) if self.program.has_whole_cost() else cost, covered)
        if not objective.is_quality:  # leave room for the rounding in pulp.value
            numbers = [worth, *objective.coefficients(len(values))]
            values = list(map(plainly, numbers))
        return as_quality(worth, values, covered, minimize=objective.unit > 0)

    def without_costs(self) -> Self:
        """Any function that meets the rules is then optimal."""
        return self._replace(program=self.program._replace(costs=[0] * len(self.program.costs)))

    def solution(self, point: Point | None, proven: bool) -> Solution:
        question = self.question
        items, item_of = question.instance.items, question.item_of
        arcs = [] if point is None else sorted(question.function(point), key=item_of.__getitem__)
        backup = {items[item_of[j]]: items[item_of[j ^ 1]] for j in arcs}
        worth = None if point is None else self.worth(point)
        return Solution(
            question.instance,
            point is not None and len(arcs) == len(items),
            None if point is None else total([question.values[j] for j in arcs]),
            backup=backup,
            minimize=question.minimize,
            partial=question.partial,
            proven=proven,
            _constrained=self.constrained,
            _findings=Findings(backup, not self.objective.is_quality, worth, None, ()),
        )

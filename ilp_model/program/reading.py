"""A model as it was read, and the way back from a point to a ``Solution``."""

from typing import NamedTuple, Self

from fast_solver.columns.values import total
from fast_solver.problem import Solution
from ilp_model.program.linear import Point, Program, Row, Variable
from ilp_model.program.objective import Objective, of_values
from ilp_model.program.question import Question


class Reading(NamedTuple):
    question: Question
    program: Program
    objective: Objective  # the program's costs in the user's units
    constrained: bool

    @classmethod
    def of(cls, question: Question, variables: list[Variable], rows: list[Row]) -> Self:
        program, arcs = Program(variables, rows, []), len(question.values)
        fixed = any(variable.low == variable.high for variable in variables[:arcs])
        constrained = program.is_constrained() or fixed or question.shortest_cycle > 3
        # Without side constraints, ties cost no time, and the greedy tells every float apart.
        objective = of_values(question.values, question.minimize, find_step=constrained)
        costs = objective.costs + [0] * (len(variables) - arcs)
        return cls(
            question, program._replace(costs=costs), objective._replace(costs=costs), constrained
        )

    def without_costs(self) -> Self:
        """Any function that meets the rules is then optimal."""
        return self._replace(program=self.program._replace(costs=[0] * len(self.program.costs)))

    def solution(self, point: Point | None, proven: bool) -> Solution:
        question = self.question
        items, item_of = question.instance.items, question.item_of
        arcs = [] if point is None else sorted(question.function(point), key=item_of.__getitem__)
        return Solution(
            question.instance,
            point is not None and len(arcs) == len(items),
            None if point is None else total([question.values[j] for j in arcs]),
            backup={items[item_of[j]]: items[item_of[j ^ 1]] for j in arcs},
            minimize=question.minimize,
            partial=question.partial,
            proven=proven,
            _constrained=self.constrained,
        )

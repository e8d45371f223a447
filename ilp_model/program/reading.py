"""A model as it was read once, and its figures in the user's units."""

import math
from collections.abc import Collection
from fractions import Fraction
from typing import Any, NamedTuple, Self

from fast_solver.columns.values import total
from fast_solver.problem import Solution
from ilp_model import wording
from ilp_model.clock import Clock
from ilp_model.program.widening import widened_rows
from ilp_model.proof.check import Derived
from ilp_model.proof.linear import AT_MOST, OUR_OWN, Exact, Point, Program, Row, plainly
from ilp_model.proof.question import Question
from ilp_model.proof.stated import Objective, Stated, printed
from ilp_model.proof.verdict import Costs, Verdict, widened
from ilp_model.search.costs import costs_of, in_type_of

LEFT_OUT = Row("", [], [], AT_MOST, 0)  # holds a row's place, so that the others keep theirs


class Reading(NamedTuple):
    stated: Stated
    costs: Costs
    widened: dict[int, Derived]
    constrained: bool  # it has a rule or an objective of the user's

    @classmethod
    def of(cls, stated: Stated, clock: Clock) -> Self:
        constrained = stated.question.shortest_cycle > 3 or not stated.objective.is_quality
        constrained |= any(row.origin != OUR_OWN for row in stated.rows)
        return cls(stated, costs_of(stated, constrained), widened_rows(stated, clock), constrained)

    @property
    def question(self) -> Question:
        return self.stated.question

    def program(self) -> Program:
        return widened(self.stated, self.widened, self.costs)

    def without(self, rows: Collection[int], shortest_cycle: int) -> Self:
        """The model without the rows at these positions, and with this limit on cycles."""
        asked = self.question
        if shortest_cycle != asked.shortest_cycle:
            asked = Question(asked.instance, asked.minimize, asked.partial, shortest_cycle)
        kept = [LEFT_OUT if i in rows else row for i, row in enumerate(self.stated.rows)]
        return self._replace(
            stated=self.stated._replace(question=asked, rows=kept),
            widened={i: row for i, row in self.widened.items() if i not in rows},
        )

    def with_arcs_fixed(self, arcs: Point) -> Self:
        variables = list(self.stated.variables)
        for j, value in enumerate(arcs):
            variables[j] = variables[j]._replace(low=value, high=value)
        return self._replace(stated=self.stated._replace(variables=variables))

    def without_objective(self) -> Self:
        """Any function that meets the rules is then optimal."""
        zeros = [0] * len(self.stated.variables)
        stated = self.stated._replace(objective=Objective(True, zeros))
        return self._replace(stated=stated, costs=Costs(zeros, 1, 0))

    def worth(self, cost: Exact, covered: int) -> Exact:
        """The objective of a function with this cost, which covers so many items."""
        _, unit, each = self.costs
        return printed(self.stated.objective.constant) + covered * each + unit * cost

    def objective(self, point: Point) -> Any:
        """As a Solution gives it."""
        function = self.question.function(point)
        if self.stated.objective.is_quality:
            return total([self.question.values[j] for j in function])
        return plainly(self.worth(Program([], [], self.costs.whole).cost(point), len(function)))

    def bound(self, cost: Exact | float, point: Point | None) -> Any:
        """A bound on the cost as one on the objective, among functions that cover as many items as
        the point does. None if there is none."""
        if isinstance(cost, float):  # infinite
            return None
        question, (minimize, values, constant, is_quality) = self.question, self.stated.objective
        covered = len(question.instance.items if point is None else question.function(point))
        is_whole = Program(self.stated.variables, [], self.costs.whole).has_whole_cost()
        worth = self.worth(math.ceil(cost) if is_whole else cost, covered)
        if not is_quality:  # leave room for the rounding in pulp.value
            values = [plainly(printed(c)) for c in {worth, constant, *values}]
        return in_type_of(worth, values, covered, minimize)

    def name_of(self, row: Row) -> str:
        return wording.of_row(self.stated, row)

    def solution(self, verdict: Verdict) -> Solution:
        bound = None if verdict.proven else self.bound(verdict.bound, verdict.shown)
        return verdict.solution(self.name_of, bound, self.constrained)


def gap_between(one: Any, other: Any) -> Fraction:
    """The difference, as a share of the larger in size."""
    one, other = Fraction(one), Fraction(other)
    return Fraction(abs(one - other), max(abs(one), abs(other)) or 1)

"""What is known of a program so far. Each stage of the search takes that, and returns more."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ilp_model.clock import Clock
from ilp_model.proof.check import is_valid
from ilp_model.proof.linear import Exact, Point, Program
from ilp_model.proof.question import Cycle, Question
from ilp_model.proof.tree import Region
from ilp_model.search.effort import Effort
from ilp_model.search.relaxation import Relaxation


class Known(NamedTuple):
    best: Point | None = None  # the cheapest valid point
    bound: Exact | None = None  # a cost that no valid point is below
    cycles: tuple[Cycle, ...] = ()  # the short cycles met, whose cuts follow the program's rows

    def with_bound(self, bound: Exact) -> "Known":
        return (
            self if self.bound is not None and self.bound >= bound else self._replace(bound=bound)
        )


class Task(NamedTuple):
    """Find the cheapest point of the program that is also a function."""

    question: Question
    program: Program
    clock: Clock
    report: Callable[[Known], None]  # for the progress line, and for when time runs out

    def with_cuts(self, known: Known) -> Program:
        return self.program.with_rows(map(self.question.cycle_cut, known.cycles))

    def point_near(self, values: Sequence[Any]) -> Point | None:
        """Round the integer variables. The continuous ones get the best exact values that fit."""
        variables = self.program.variables
        point = rounded(values)
        if point is None or len(point) != len(variables):
            return None
        if all(variable.integer for variable in variables):
            return point
        region = Region.of(self.program)
        fixed = {j: (point[j], point[j]) for j, v in enumerate(variables) if v.integer}
        region = region._replace(bounds=region.bounds | fixed).shortened(at_least=0)
        relaxation = Relaxation(self.program, region, Effort(self.clock))
        relaxation.solve()
        exact = relaxation.solve_exactly().values
        return None if exact is None else exact.tolist()

    def with_point(self, known: Known, point: Point | None) -> Known:
        """Keep a point if it is valid and better, and any short cycles that it has."""
        if point is None:
            return known
        cycles = self.question.short_cycles(self.question.function(point))
        if new := [items for items in cycles if items not in known.cycles]:
            return known._replace(cycles=(*known.cycles, *new))
        better = known.best is None or self.program.cost(point) < self.program.cost(known.best)
        if better and is_valid(self.question, self.program, point):
            return known._replace(best=point)
        return known


def rounded(values: Sequence[Any]) -> list[int] | None:
    try:
        return list(map(round, values))
    except (ValueError, OverflowError):  # NaN, and infinity
        return None

"""What one call has learnt so far, whichever back end found it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fast_solver.columns.values import show
from ilp_model.program import Exact, Point, Row
from ilp_model.program.costs import Costs
from ilp_model.program.question import Function, Question
from ilp_model.undecided import Undecided


class Found(NamedTuple):
    """A point that passed the exact check, and its function."""

    function: Function
    point: Point

    def cost(self, costs: Sequence[int]) -> int:
        return sum(costs[j] for j in self.function)


class Findings:
    def __init__(self, question: Question) -> None:
        self.question = question
        self.costs = Costs(question.values, question.minimize)
        self.best: Found | None = None
        self.cuts: list[Row] = []  # against short cycles; they hold for every later solve too
        self._least_cost: dict[int, int] = {}  # of the functions that cover so many items

    def rank(self, found: Found | None) -> tuple[float, int]:
        """Lower is better: more items covered, then less cost. Impossible comes last."""
        if found is None:
            return math.inf, 0
        return -len(found.function), found.cost(self.costs.of_arcs)

    def add(self, found: Found) -> None:
        self.best = min(self.best, found, key=self.rank)

    def add_bound(self, covered: int, cost: Exact) -> None:
        self._least_cost[covered] = max(self._least_cost.get(covered, 0), math.ceil(cost))

    def bound(self) -> Any:
        """A quality that no function can beat, or None."""
        if not self._least_cost:
            return None
        covered, cost = max(self._least_cost.items())
        if self.rank(self.best) < (-covered, cost):  # a function in hand shows that it is false
            return None
        return self.costs.quality_bound(cost, covered)

    def summary(self) -> str:
        """Such as "best 350, bound 352, gap 0.57%"."""
        best = None if self.best is None else self.question.solution(self.best.function).quality
        bound = self.bound()
        words = ["no function found" if best is None else f"best {show(best)}"]
        words.append("no bound" if bound is None else f"bound {show(bound)}")
        if best is not None and bound is not None:
            gap = abs(Fraction(bound) - Fraction(best))
            size = max(abs(Fraction(bound)), abs(Fraction(best))) or 1
            words.append(f"gap {float(100 * gap / size):.3g}%")
        return ", ".join(words)

    def undecided(self, reason: str) -> Undecided:
        best = None if self.best is None else self.question.solution(self.best.function)
        return Undecided(f"{reason} ({self.summary()})", best=best, bound=self.bound())

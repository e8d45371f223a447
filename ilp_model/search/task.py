"""The task of a search, and what is known of it so far."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from ilp_model.clock import Clock
from ilp_model.proof.check import Derived, Leaf, Proof, Split
from ilp_model.proof.linear import Exact, Point, Program, Row
from ilp_model.proof.question import Cycle, Question
from ilp_model.search.effort import Effort
from ilp_model.search.region import Region
from ilp_model.search.relaxation import Relaxation

Cost: TypeAlias = Exact | float  # the only floats are the two infinities
Cut: TypeAlias = Derived | Cycle


class BestSoFar(NamedTuple):
    incumbent: Point | None = None  # the cheapest valid point so far
    cost: Cost = math.inf  # of the incumbent
    cuts: tuple[Cut, ...] = ()  # their rows follow the program's
    bound: Cost = -math.inf  # a cost that no valid point is below
    tree: Sequence[Split | Leaf] = (Leaf(0, {}),)  # which proves that

    def cycles(self) -> tuple[Cycle, ...]:
        return tuple(cut for cut in self.cuts if not isinstance(cut, Derived))

    def with_bound(self, bound: Cost, tree: Sequence[Split | Leaf]) -> "BestSoFar":
        return self._replace(bound=bound, tree=tree) if bound > self.bound else self

    def proof(self, rows: int) -> Proof:
        """Without the cuts that no leaf needs. The program has so many rows of its own."""
        needed = {i for node in self.tree if isinstance(node, Leaf) for i in node.multipliers}
        for i, cut in reversed(list(enumerate(self.cuts, rows))):
            if i in needed and isinstance(cut, Derived):
                needed.update(*(reason.multipliers for reason in cut.reasons))
        kept = sorted(i for i in needed if i >= rows)
        if len(kept) == len(self.cuts):
            return Proof(self.cuts, self.tree)
        place = {old: new for new, old in enumerate(kept, rows)}

        def renumbered(part: Any) -> Any:
            if isinstance(part, Leaf):
                return Leaf(part.weight, {place.get(i, i): y for i, y in part.multipliers.items()})
            if isinstance(part, Derived):
                return part._replace(reasons=list(map(renumbered, part.reasons)))
            return part

        cuts = [renumbered(self.cuts[i - rows]) for i in kept]
        return Proof(cuts, list(map(renumbered, self.tree)))


@dataclass(frozen=True)
class Task:
    """Find the cheapest point of the program that is also a function."""

    question: Question
    program: Program
    clock: Clock
    # Hears of the incumbent and a bound, for the progress line and for when time runs out.
    report: Callable[[Point | None, Cost], None] = lambda *_: None
    leeway: Callable[[Exact], Exact] | None = None  # how far below a cost the bound may stay
    rival: Cost = -math.inf  # any incumbent that is cheaper than this will do
    keep: Callable[[BestSoFar], None] = lambda _: None  # hears of a proof that is quick to check

    @cached_property
    def has_whole_cost(self) -> bool:
        return self.program.has_whole_cost()

    @cached_property
    def continuous(self) -> set[int]:
        return {j for j, variable in enumerate(self.program.variables) if not variable.integer}

    @cached_property
    def only_counts(self) -> bool:
        """With only rows such as ``x + y <= z``, a few strong cuts in small numbers do best."""
        sizes = {c for row in self.program.rows for c in row.coefficients}
        return sizes <= {-1, 1} and not self.continuous

    def cutoff(self, known: BestSoFar) -> Cost:
        """The bound at which the search is done."""
        if known.cost < self.rival:
            return -math.inf
        if self.leeway is None or isinstance(known.cost, float):
            return known.cost
        return known.cost - self.leeway(known.cost)

    def is_done(self, known: BestSoFar) -> bool:
        return known.bound >= self.cutoff(known)

    def row_of(self, cut: Cut) -> Row:
        return cut.row() if isinstance(cut, Derived) else self.question.cycle_cut(cut)

    def point_near(self, values: Sequence[Any]) -> Point | None:
        """Round the integer variables. The continuous ones get the best exact values that fit."""
        variables = self.program.variables
        try:
            point = list(map(round, values))
        except (ValueError, OverflowError):  # NaN, and infinity
            return None
        if len(point) != len(variables):
            return None
        if not self.continuous:
            return point
        region = Region.of(self.program)
        fixed = {j: (point[j], point[j]) for j, v in enumerate(variables) if v.integer}
        region = region._replace(bounds=region.bounds | fixed).shortened(at_least=0)
        relaxation = Relaxation(self.program, region, Effort(self.clock))
        relaxation.solve()
        exact = relaxation.solve_exactly().values
        return None if exact is None else exact.tolist()

    def with_point(self, known: BestSoFar, point: Point | None) -> BestSoFar:
        """Keep a point if it is valid and cheaper. If it has short cycles, cut those off."""
        if point is None:
            return known
        cycles = self.question.short_cycles(self.question.function(point))
        if new := [items for items in cycles if items not in known.cuts]:
            return known._replace(cuts=(*known.cuts, *new))
        cost = self.program.cost(point)
        if cost < known.cost and self.question.is_answered(self.program, point):
            self.report(point, known.bound)
            return known._replace(incumbent=point, cost=cost)
        return known

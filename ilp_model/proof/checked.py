"""From what the search claims to a ``Solution``. No other code of the oracle calls one proven.

1. The function meets the rows as they were given, within their allowance.
2. The costs are the objective that was given.
3. The function is proven optimal if it reaches the bound that a proof shows for the roomy rows.
   A bound for the rows as given will do if the user has set a ``tolerance``, or if the objective
   holds continuous helpers, which drift into any room.
"""

import math
from typing import Any, NamedTuple

from fast_solver.problem import Instance, Solution
from fast_solver.problem.convert.values import total
from fast_solver.problem.solution import OracleFigures
from ilp_model.clock import Clock
from ilp_model.proof.check import Derived, Leaf, Proof, Rejected, lower_bound, require
from ilp_model.proof.linear import Exact, Point, Program
from ilp_model.proof.objective import Costs, Measure, check_costs
from ilp_model.proof.question import Cycle
from ilp_model.proof.stated import Rooms, Stated


class Evidence(NamedTuple):
    """Proofs about the stated rows with some room added."""

    rooms: Rooms
    proof: Proof | None = None  # of a bound on the cost, or that there is no point
    cover_proof: Proof | None = None  # with ``partial``: that no point covers more items
    covered: int | None = None  # than so many, which the points of ``proof`` all cover


class Claim(NamedTuple):
    """All that the search hands in."""

    costs: Costs
    point: Point | None
    roomy: Evidence
    as_given: Evidence | None = None
    needs_room: Point | None = None  # a better point, which puts the answer in doubt
    is_complete: bool = False  # whether the search takes this for a proof
    cycles: tuple[Cycle, ...] = ()  # the short ones that it met


class Bound(NamedTuple):
    """What some evidence shows: no point of the program covers more, or as many for less."""

    evidence: Evidence
    program: Program
    covered: int
    cost: Exact | float  # infinity says that there is no point, and minus infinity says nothing

    def rows_used(self) -> set[int]:
        """The stated rows that it rests on, by position, and -1 for a limit on cycles."""
        used, rows = set(), self.program.rows
        for cuts, tree in filter(None, [self.evidence.cover_proof, self.evidence.proof]):
            derived = [cut for cut in cuts if isinstance(cut, Derived)]
            used |= {-1} if len(derived) < len(cuts) else set()
            leaves = [reason for cut in derived for reason in cut.reasons]
            leaves += [node for node in tree if isinstance(node, Leaf)]
            for i in {i for leaf in leaves for i in leaf.multipliers if 0 <= i < len(rows)}:
                used.add(i if (source := rows[i].source) is None else source)
        return used


class CheckedClaim:
    """It exists only if the claim passed the check. Otherwise making it raises Rejected."""

    def __init__(self, stated: Stated, claim: Claim, clock: Clock) -> None:
        self.stated, self.claim, self.point = stated, claim, claim.point
        self.measure = Measure(stated, claim.costs)
        try:
            check_costs(stated, claim.costs, clock)
            require(self.point is None or stated.allows(self.point), "its point breaks a rule")
            self.bound = self.roomy = self.shown_by(claim.roomy, clock, roomy=True)
            self.proven, self.as_given = self.reaches(self.roomy), None
            is_tolerant = stated.tolerance is not None
            if claim.as_given and not self.proven:
                self.as_given = self.shown_by(claim.as_given, clock, roomy=False)
                self.bound = self.as_given if is_tolerant else self.roomy
                if is_tolerant or (self.measure.can_drift() and claim.needs_room is None):
                    self.proven = self.reaches(self.as_given)
            require(self.proven or not claim.is_complete, "it leaves room for a better function")
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise Rejected(f"it is malformed: {error!r}") from None

    def shown_by(self, evidence: Evidence, clock: Clock, *, roomy: bool) -> Bound:
        question, rows = self.stated.question, self.stated.rows
        if self.stated.has_long_floats and (evidence.proof or evidence.cover_proof):
            rows = self.stated.rows_with(evidence.rooms, clock, roomy=roomy)
        program = asked = Program(self.stated.variables, rows, self.claim.costs.integers)

        def bound_from(proof: Proof | None, program: Program) -> Exact | float:
            return -math.inf if proof is None else lower_bound(question, program, proof, clock)

        covered = len(question.instance.items)
        if question.partial:
            most = -bound_from(evidence.cover_proof, question.counting_items(program))
            if most != evidence.covered:
                return Bound(evidence, program, covered, math.inf if most < 0 else -math.inf)
            covered = int(most)
            asked = question.with_cover_fixed(program, covered)
        cost = bound_from(evidence.proof, asked)
        is_silent = question.partial and cost == math.inf  # on points that cover fewer
        return Bound(evidence, program, covered, -math.inf if is_silent else cost)

    def reaches(self, bound: Bound) -> bool:
        point, measure = self.point, self.measure
        if point is None or bound.cost in (math.inf, -math.inf):
            return bound.cost == math.inf
        if (covered := measure.covered(point)) != bound.covered:
            return covered > bound.covered
        return measure.cost(point) - measure.hair(point) <= bound.cost

    def rows_used(self) -> set[int]:
        return self.roomy.rows_used() | (self.as_given.rows_used() if self.as_given else set())

    def best_possible(self) -> Any:
        """The bound on the objective, if it is about functions that cover as many as ours."""
        if self.point is not None and self.measure.covered(self.point) != self.bound.covered:
            return None
        return self.measure.bound(self.bound.cost, self.bound.covered)

    def solution(self) -> Solution:
        question, point = self.stated.question, self.point
        items, item_of = question.instance.items, question.item_of
        arcs = [] if point is None else sorted(question.function(point), key=item_of.__getitem__)
        backup = {items[item_of[j]]: items[question.backup_of[j]] for j in arcs}
        has_own_objective = not self.stated.objective.is_quality
        objective = None if point is None else self.measure.objective(point)
        bound = None if self.proven else self.best_possible()
        return Solution(
            question.instance,
            point is not None and len(arcs) == len(items),
            None if point is None else total([question.values[j] for j in arcs]),
            backup=backup,
            minimize=question.minimize,
            partial=question.partial,
            proven=self.proven,
            _constrained=self.stated.constrained,
            _figures=OracleFigures(backup, has_own_objective, objective, bound),
        )


def for_want_of_pairs(instance: Instance, minimize: bool) -> Solution | None:
    """Impossible, if some item is in no pair. A header alone must not cost a model's memory."""
    is_short = len(instance.items) > 2 * len(instance.pairs)
    return Solution(instance, False, None, minimize=minimize, proven=True) if is_short else None

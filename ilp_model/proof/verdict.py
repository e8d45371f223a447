"""From what the search claims to a ``Solution``. No other code of the oracle calls one proven.

1. "Optimal" and "impossible" hold for the stated rows: no point that meets them is better.
2. The objective is the one given. Only a long float may move, and if it moves far, that warns.
3. The function is the one that was checked. It meets the stated rows, or there is a warning.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fast_solver.columns.values import total
from fast_solver.errors import warn
from fast_solver.problem import Instance, Solution
from fast_solver.problem.solution import Findings
from ilp_model.clock import Clock
from ilp_model.proof.check import Derived, Proof, Rejected, bounds_of, follows, lower_bound, require
from ilp_model.proof.linear import Exact, Point, Program, Row, plainly, simplest, size
from ilp_model.proof.stated import LOOSENESS, Stated, as_printed, is_long, printed

WAY_OUT = "scale it to whole numbers up to 2**53, which are exact"


class Costs(NamedTuple):
    """A variable's worth in the objective is ``unit * whole[j]``, and for an arc ``each`` more.

    Functions that are compared use equally many arcs, so ``each`` changes no optimum.
    """

    whole: list[int]
    unit: Exact  # negative when maximising
    each: Exact


class Claim(NamedTuple):
    """All that the search hands in."""

    costs: Costs
    widened: Mapping[int, Derived]  # looser rows in the place of stated ones, each from that alone
    point: Point | None = None
    proof: Proof | None = None  # that no point costs less, or that there is none
    cover_proof: Proof | None = None  # with ``partial``: that none covers more items
    rounder: Point | None = None  # the same function, with the helpers' values to report


class Verdict:
    """It exists only if the claim passed the check. Otherwise making it raises Rejected."""

    def __init__(self, stated: Stated, claim: Claim, clock: Clock) -> None:
        self.stated, self.claim = stated, claim
        try:
            self.moved = how_far_moved(stated, claim.costs)
            self.program = widened(stated, claim.widened, claim.costs)
            self.bound, self.proven = self.check(clock)
            self.shown = claim.rounder if self.may_show(claim.rounder) else claim.point
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise Rejected(f"it is malformed: {error!r}") from None

    def check(self, clock: Clock) -> tuple[Exact | float, bool]:
        """The proven bound on the cost, and whether that settles the question."""
        question, program, point = self.stated.question, self.program, self.claim.point

        def bound_from(proof: Proof | None, program: Program) -> Exact | float:
            return -math.inf if proof is None else lower_bound(question, program, proof, clock)

        require(point is None or question.is_answered(program, point), "its point breaks a rule")
        if question.partial:
            most = -bound_from(self.claim.cover_proof, question.counting_items(program))
            if point is None or most > len(question.function(point)):
                return -math.inf, most == -math.inf
            program = question.with_cover_fixed(program, point)
        bound = bound_from(self.claim.proof, program)
        return bound, bound >= (math.inf if point is None else program.cost(point))

    def may_show(self, other: Point | None) -> bool:
        """How well it meets the rows with long floats is left to ``misses``."""
        question, point = self.stated.question, self.claim.point
        exact_rows = [row for row in self.stated.rows if not row.given] if other else []
        return (
            point is not None
            and other is not None
            and self.program._replace(rows=exact_rows).allows(other)
            and question.function(other) == question.function(point)
            and cost_nearly_the_same(self.program, point, other)
        )

    def misses(self) -> list[tuple[Row, Exact]]:
        """The rows that the function does not quite meet, each with how far it is off."""
        found, point, shown = [], self.claim.point, self.shown
        for row in self.stated.rows:
            if row.given and point is not None and shown is not None:
                given = as_printed(row.given)
                smallest = min([1000, *(abs(c) * given.unit for c in given.coefficients)])
                if row.miss(point) > 0 or given.miss(shown) * given.unit * 10**6 > smallest:
                    found.append((row, max(given.miss(point), given.miss(shown)) * given.unit))
        return found

    def worth(self) -> Exact:
        """The objective at the point that is shown."""
        assert self.shown is not None
        (_, unit, each), covered = self.claim.costs, len(self.stated.question.function(self.shown))
        constant = printed(self.stated.objective.constant)
        return constant + covered * each + unit * self.program.cost(self.shown)

    def warn(self, name_of: Callable[[Row], str]) -> None:
        for name, miss in {name_of(row): miss for row, miss in self.misses()}.items():
            warn(
                f"the function misses the row {name} by {float(miss):.2g}, which was taken for a"
                f" rounding error, so the row was widened: if it is none, {WAY_OUT}"
            )
        if self.moved and self.claim.point is not None:
            warn(
                f"a number of the objective was moved by {float(self.moved):.2g}, which was taken"
                f" for a rounding error: if it is none, {WAY_OUT}"
            )

    def solution(self, name_of: Callable[[Row], str], bound: Any, constrained: bool) -> Solution:
        question, point, own = (
            self.stated.question,
            self.shown,
            not self.stated.objective.is_quality,
        )
        items, item_of = question.instance.items, question.item_of
        arcs = [] if point is None else sorted(question.function(point), key=item_of.__getitem__)
        backup = {items[item_of[j]]: items[item_of[j ^ 1]] for j in arcs}
        objective = None if point is None else plainly(self.worth())
        missed = tuple({name_of(row): None for row, _ in self.misses()})
        return Solution(
            question.instance,
            point is not None and len(arcs) == len(items),
            None if point is None else total([question.values[j] for j in arcs]),
            backup=backup,
            minimize=question.minimize,
            partial=question.partial,
            proven=self.proven,
            _constrained=constrained,
            _findings=Findings(backup, own, objective, bound, missed),
        )


def for_want_of_pairs(instance: Instance, minimize: bool) -> Solution | None:
    """Impossible, if some item is in no pair. A header alone must not cost a model's memory."""
    is_short = len(instance.items) > 2 * len(instance.pairs)
    return Solution(instance, False, None, minimize=minimize, proven=True) if is_short else None


def widened(stated: Stated, looser: Mapping[int, Derived], costs: Costs) -> Program:
    """The program that proofs are about. Every point of the stated rows meets it."""
    rows, bounds = list(stated.rows), bounds_of(stated.variables) if looser else {}
    for i, new in looser.items():
        old, (weight, multipliers) = stated.rows[i], new.reason
        require(old.given is not None, "it widens a row that holds no rounding error")
        require(follows(new, [old], stated.variables, bounds), "it narrows a row")
        unit = simplest(old.unit * Fraction(weight, abs(multipliers[0])))
        rows[i] = Row(old.name, *new.row()[1:5], old.origin, old.call, unit)
    return Program(stated.variables, rows, costs.whole)


def how_far_moved(stated: Stated, costs: Costs) -> Exact:
    """The furthest that the costs are from the objective, or 0 if that is a mere rounding error."""
    (whole, unit, each), arcs = costs, len(stated.question.values)
    given = stated.objective.coefficients
    require(set(map(type, whole)) <= {int}, "a cost is not whole")
    require(unit > 0 if stated.objective.minimize else unit < 0, "it optimises the wrong way")
    furthest: Exact = 0
    for part, shift in (slice(arcs), Fraction(each)), (slice(arcs, None), Fraction(0)):
        top, step = shift.numerator * unit.denominator, unit.numerator * shift.denominator
        per = shift.denominator * unit.denominator  # Fractions would take ten times as long
        for number, cost in set(zip(given[part], whole[part], strict=True)):
            exact, worth = printed(number), top + step * cost
            if exact.numerator * per != worth * exact.denominator and number != Fraction(
                worth, per
            ):
                require(is_long(number), "it changes the objective")
                furthest = max(furthest, size(exact - Fraction(worth, per)))
    return furthest if furthest and furthest > LOOSENESS * printed(max(map(abs, given))) else 0


def cost_nearly_the_same(program: Program, one: Point, other: Point) -> bool:
    """Do the two differ by no more than a rounding error in the continuous variables would do?"""
    terms: Sequence[Exact] = [
        abs(cost) * max(1, size(value))
        for variable, cost, value in zip(program.variables, program.costs, one, strict=True)
        if not variable.integer
    ]
    return size(program.cost(one) - program.cost(other)) * 10**9 <= sum(terms)

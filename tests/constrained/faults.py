"""What is wrong with a result, for the numbers that PuLP holds. Each check raises ``Fault``."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import Any

from fast_solver import Solution
from ilp_model import Model, Undecided
from tests.constrained.elimination import NoOptimum
from tests.constrained.enumeration import Found, System, point_of
from tests.constrained.held import Held, Key, Point, Terms
from tests.constrained.rules import BUILT_IN, Case, Function

ROUNDING = Fraction(1, 10**15)  # of a sum's terms, when it is reported as a float
COST_MAY_MOVE = Fraction(1, 10**14)
HELPERS_MAY_DRIFT = Fraction(1, 10**12)


class Fault(Exception):
    pass


class Checks:
    """Made before the model is solved. ``meant`` is the optimum of the rules as they were meant."""

    def __init__(self, case: Case, meant: Function | None, model: Model, tolerance: float) -> None:
        self.case, self.meant, self.tolerance = case, meant, Fraction(str(tolerance))
        self.held = held = Held(model)
        self.functions = case.functions()
        for rule in case.rules:
            if isinstance(rule, BUILT_IN):
                self.functions = list(filter(rule.allows, self.functions))
        self.optimum = System(held, held.as_given()).optimum(self.functions)

    def answer(self, solution: Solution, gap: float) -> None:
        if solution.quality is None:
            if rival := self.optimum or self.meant_within_allowance():
                raise Fault(f"called impossible, but {self.described(rival)} is allowed")
            if solution.feasible or solution.backup:
                raise Fault("has no quality, yet is feasible or has backups")
            return
        found = self.valid(solution)
        rivals = [self.optimum]
        if self.meant is not None and self.case.rank(self.meant) > self.case.rank(found.function):
            rivals.append(self.meant_within_allowance())
        may_stop_short = bool(gap) and not solution.proven and self.is_within(gap, found, solution)
        for rival in filter(None, rivals):
            is_excused = may_stop_short and len(rival.function) == len(found.function)
            if self.beats(rival, found) and not is_excused:
                raise Fault(f"called {self.described(found)} optimal, not {self.described(rival)}")
        self.bound(solution.bound, found, [found, *rivals])

    def undecided(self, undecided: Undecided, is_in_doubt: bool) -> None:
        try:
            best = None if undecided.best is None else self.valid(undecided.best)
        except Fault as fault:
            raise Fault(f"Undecided.best {fault}") from None
        known = max(filter(None, [self.optimum, best]), key=lambda f: f.rank, default=None)
        if is_in_doubt and not self.held.has_long_floats():
            raise Fault(f"holds no long float, yet: {undecided}")
        if is_in_doubt and not self.is_beaten_within_a_hair(known):
            raise Fault(f"no better function is within a hair, yet: {undecided}")
        if known is None:
            return
        try:
            self.bound(undecided.bound, known, [self.optimum, best])
        except Fault as fault:
            # The bound is about the functions that cover the most items, which may be in doubt.
            covers_more = [f for f in self.functions if len(f) > len(known.function)]
            if not self.is_beaten_within_a_hair(known, covers_more):
                raise Fault(f"Undecided.{fault}") from None

    def bound(self, bound: Any, widest: Found, rivals: list[Found | None]) -> None:
        for rival in filter(None, rivals):
            if bound is not None and len(rival.function) >= len(widest.function):
                leeway = self.leeway(rival.point, widest.point) + self.rounding(rival.point, bound)
                if not self.held.sign * bound >= rival.gain - leeway:
                    raise Fault(f"bound {bound} is beaten by {self.described(rival)}")

    def valid(self, solution: Solution) -> Found:
        """The solution is an allowed function, truly described. It need not be optimal."""
        case, function = self.case, dict(solution.backup)
        if function not in self.functions:
            raise Fault(f"breaks a rule with {function}")
        point = point_of(function, self.values_of_helpers())
        self.rows_are_met(function, point)
        found = Found(function, point, self.held.gain.at(point))
        sizes = Fraction(sum(abs(case.values[arc]) for arc in function.items()), case.per)
        rounding = 0 if case.per == 1 else ROUNDING * sizes
        if not is_near(solution.quality, case.quality(function), rounding):
            raise Fault(f"gives the quality {solution.quality} for {self.described(found)}")
        objective = getattr(solution, "objective", solution.quality)
        leeway = self.leeway(point) + self.rounding(point, objective)
        if not is_near(objective, self.held.sign * found.gain, leeway):
            raise Fault(f"gives the objective {objective} for {self.described(found)}")
        if solution.feasible != (len(function) == case.items):
            raise Fault(f"says feasible={solution.feasible} of {self.described(found)}")
        return found

    def values_of_helpers(self) -> dict[Key, Fraction]:
        values: dict[Key, Fraction] = {}
        for j, y in enumerate(self.held.helpers):
            value = y.varValue
            if value is None or not math.isfinite(value) or (self.held.integer[j] and value % 1):
                raise Fault(f"leaves {value} in the variable {y.name}")
            values[j] = Fraction(value)
        return values

    def rows_are_met(self, function: Function, point: Point) -> None:
        """By values of the helpers that are, or round to, the floats in their variables."""
        rows = [(row, row.allowance(point, self.tolerance)) for row in self.held.rows]
        misses = [(row.at(point) - room, row) for row, room in rows]
        excess, worst = max(misses, key=lambda miss: miss[0], default=(0, None))
        if worst is None or excess <= 0:
            return
        # The allowance is that of the values before they were rounded.
        near: list[Terms] = [row.eased_by(room * (1 + ROUNDING)) for row, room in rows]
        for j in range(len(self.held.helpers)):
            step = Fraction(math.ulp(point[j]))
            near += [{j: Fraction(side), None: -side * point[j] - step} for side in (1, -1)]
        if System(self.held, near).completed(function) is None:
            raise Fault(
                f"breaks a rule with {function}: it misses {worst.name} by"
                f" {float(worst.at(point)):.3g}, where"
                f" {float(worst.allowance(point, self.tolerance)):.3g} is allowed"
            )

    def meant_within_allowance(self) -> Found | None:
        if self.meant is not None:
            for rows in self.held.with_allowance(self.tolerance):
                with suppress(NoOptimum):
                    if found := System(self.held, rows).completed(self.meant):
                        return found
        return None

    def is_beaten_within_a_hair(
        self, known: Found | None, functions: list[Function] | None = None
    ) -> bool:
        for rows in self.held.with_a_hair():
            try:
                found = System(self.held, rows).optimum(
                    self.functions if functions is None else functions
                )
            except NoOptimum:  # free helpers can make the long terms as large as they like
                return True
            if found and (known is None or found.rank > known.rank):
                return True
        return False

    def beats(self, rival: Found, found: Found) -> bool:
        return rival.rank > (
            len(found.function),
            found.gain + self.leeway(rival.point, found.point),
        )

    def is_within(self, gap: float, found: Found, solution: Solution) -> bool:
        if solution.bound is None or not math.isfinite(solution.bound):
            return False
        bound = self.held.sign * Fraction(solution.bound)
        most = gap * max(abs(found.gain), abs(bound)) * (1 + 1e-12)
        return bool(abs(found.gain - bound) <= most + self.leeway(found.point))

    def leeway(self, *points: Point) -> Fraction:
        """How far the objective may be off at these points together."""
        held, gain = self.held, self.held.gain
        leeway = COST_MAY_MOVE * sum(gain.size(point, gain.long) for point in points)
        if any(isinstance(key, int) and not held.integer[key] for key in gain.terms):
            share = HELPERS_MAY_DRIFT if held.has_long_floats() else ROUNDING
            leeway += share * max(gain.size(point, gain.terms) for point in points)
        return leeway

    def rounding(self, point: Point, reported: Any) -> Fraction:
        gain = self.held.gain
        return Fraction(0) if type(reported) is int else ROUNDING * gain.size(point, gain.terms)

    def described(self, found: Found) -> str:
        return f"{found.function} (objective {float(self.held.sign * found.gain):.17g})"


def is_near(reported: Any, exact: Fraction, leeway: Fraction | int) -> bool:
    return reported is not None and bool(exact - leeway <= reported <= exact + leeway)

"""One back end at work on one program. Nothing that it says counts before it is checked."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ilp_model.backends import HIGHS, Backend
from ilp_model.backends.outcome import Outcome, Status
from ilp_model.clock import Clock, OutOfTime
from ilp_model.program import AT_MOST, Exact, Point, Program, Row, counting_row
from ilp_model.proof import duals
from ilp_model.search.findings import Findings, Found
from ilp_model.search.rounding import repaired, rounded
from ilp_model.undecided import Undecided

OnBound: TypeAlias = Callable[[Exact], None]  # hears of each cost that no function is below
MOST_NEAR_MISSES = 25


class Infeasible(Exception):
    """No function meets the constraints."""


class Relaxed(NamedTuple):
    found: Found
    duals: Sequence[float]
    proven: bool  # whether the duals show that no function costs less


class Search:
    """Minimises whole costs over the functions that a program allows.

    ``given`` is the user's program, which every function is checked against. ``program`` is its
    tightened copy, which the back end sees and which gains rows as the search goes on.
    """

    def __init__(
        self, given: Program, program: Program, backend: Backend, findings: Findings, clock: Clock
    ) -> None:
        self.given, self.program, self.backend = given, program.copy(), backend
        self.findings, self.question, self.clock = findings, findings.question, clock
        self.program.rows.extend(findings.cuts)
        self.branched = False  # if so, the result rests on the back end's word
        self.near_misses = 0

    def relax(self, costs: Sequence[int], unit: int, on_bound: OnBound) -> Relaxed | None:
        """Solve the relaxation for ``costs / unit``. None says that it settles nothing.

        Raises Infeasible only with a proof.
        """
        while True:
            outcome = self.run(self.program, [cost / unit for cost in costs])
            if outcome.status is Status.INFEASIBLE:
                proof = self.run(*duals.elastic(self.program))
                if proof.duals and duals.prove_impossible(self.program, proof.duals):
                    raise Infeasible
            if outcome.status is not Status.OPTIMAL:
                return None
            least = duals.least_cost(self.program, costs, outcome.duals, unit)
            if least is not None:
                on_bound(least)
            found = self.check(outcome.values)
            if found is None:
                return None
            if not self.cut_short_cycles(found):
                # Costs are whole, so a bound within 1 leaves no room for a better function.
                proven = least is not None and least > found.cost(costs) - 1
                return Relaxed(found, outcome.duals, proven)

    def branch(self, costs: Sequence[int], on_bound: OnBound) -> Found:
        """The optimum by branch and bound. Raises Infeasible or Undecided."""
        self.branched, name = True, self.backend.name

        def take_note(outcome: Outcome) -> Found | None:
            trusted = self.backend is HIGHS and outcome.status is not Status.FAILED
            if trusted and math.isfinite(outcome.bound):  # less its tolerance
                on_bound(Fraction(outcome.bound - 1e-3 - 1e-9 * abs(outcome.bound)))
            return self.check(outcome.values) if outcome.values else None

        while True:
            outcome = self.run(self.program, costs, take_note)
            if outcome.status is Status.INFEASIBLE:
                raise Infeasible
            found = take_note(outcome)
            if outcome.status is Status.OUT_OF_TIME:
                raise OutOfTime
            if outcome.status is not Status.OPTIMAL:
                raise Undecided(f"{name} failed: {outcome.complaint}")
            if found is None and self.cut_near_miss(outcome.values):
                continue
            if found is None:
                raise Undecided(f"{name} gave an answer that is only nearly valid")
            if not self.cut_short_cycles(found):
                if not outcome.bound >= found.cost(costs) - 0.25:
                    raise Undecided(f"{name} left a gap between its answer and its own bound")
                return found

    def run(
        self,
        program: Program,
        costs: Sequence[float],
        on_progress: Callable[[Outcome], object] | None = None,
    ) -> Outcome:
        """Branch and bound if there is someone to hear of its progress, else the relaxation."""
        self.clock.tick()
        return self.backend.run(program, costs, self.clock, on_progress)

    def check(self, values: Sequence[float]) -> Found | None:
        """The solver's point, if exactly that or its repair is a function that meets every row."""
        point = rounded(self.program, values)
        if point is None:
            return None
        function = [j for j in range(len(self.question.values)) if point[j]]
        if not self.question.is_function(function):
            return None
        if not self.allows(point):
            point = repaired(self.program, point, self.clock)
            if not self.allows(point):
                return None
        found = Found(function, point[: len(self.given.variables)])
        if not any(self.question.short_cycles(function)):
            self.findings.add(found)
        return found

    def allows(self, point: Point) -> bool:
        added = self.program.rows[len(self.given.rows) :]
        return self.given.allows(point) and all(row.allows(point) for row in added)

    def cut_short_cycles(self, found: Found) -> bool:
        """The items of a short cycle are too few for any cycle, so one must look outside."""
        cycles = list(self.question.short_cycles(found.function))
        if cycles:
            for items, arcs in zip(cycles, self.question.arcs_within(cycles), strict=True):
                self.findings.cuts.append(counting_row("", arcs, AT_MOST, len(items) - 1))
                self.program.rows.append(self.findings.cuts[-1])
        return bool(cycles)

    def cut_near_miss(self, values: Sequence[float]) -> bool:
        """Rule out a choice of binary variables that meets a row only within a tolerance."""
        point = rounded(self.program, values)
        self.near_misses += 1
        if point is None or self.near_misses > MOST_NEAR_MISSES:
            return False
        for row in self.given.rows:
            binary = all(self.program.variables[j].binary for j in row.columns)
            if binary and not row.leeway and not row.allows(point):
                signs = [1 if point[j] else -1 for j in row.columns]
                self.program.rows.append(Row("", row.columns, signs, AT_MOST, signs.count(1) - 1))
                return True
        return False

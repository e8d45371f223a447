"""``Referee``: hold anybody's function to a model's rules. ``crosscheck`` judges through it."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from fast_solver.problem import Solution
from ilp_model.clock import Clock
from ilp_model.conflicts import conflict
from ilp_model.decide import Goal, decide
from ilp_model.model import Model, reading_of
from ilp_model.proof.linear import OUR_OWN, Exact, Point, Program, size
from ilp_model.proof.verdict import Claim, Verdict
from ilp_model.rules import leaving_out
from ilp_model.search.optimum import Method

Backups = Sequence[int]  # for each item, the position of its backup, or -1 if it has none


class Worth(NamedTuple):
    """How good a function is. Of two, the one with the lower ``rank`` is better."""

    rank: tuple[int, Exact]
    covered: int
    exact: Exact  # the objective, which is the quality unless the model has its own
    objective: Any  # the same, as a Solution gives it


class Optimum(NamedTuple):
    solution: Solution
    worth: Worth | None  # None if it says impossible


class Referee:
    """It reads the model once. Where the clock runs out, its methods raise Undecided."""

    def __init__(self, model: Model, clock: Clock) -> None:
        self.clock, (self.reading, self.rules) = clock, reading_of(model, clock)
        question, variables, rows, objective = self.reading.stated
        self.instance, self.partial = question.instance, question.partial
        self.minimize, self.has_own_objective = objective.minimize, not objective.is_quality
        self.has_helpers = len(variables) > len(question.values)
        self.has_long_floats = any(row.given for row in rows)
        self.costs_seen: list[Exact] = []

    @cached_property
    def program(self) -> Program:
        return self.reading.program()

    def optimum(self, prove: bool = False, rival: Worth | None = None) -> Optimum:
        """As ``Model.solve``. It may stop, unproven, at a function that beats the ``rival``."""
        goal = Goal()
        if rival:
            goal = Goal(rival=(rival.rank[0], rival.rank[1] - self.blur(rival.rank[1])))
        answer = decide(self.reading, self.clock, Method(prove=prove), goal)
        point = answer.verdict.shown
        return Optimum(answer.solution(), None if point is None else self.worth_at(point))

    def worth(self, backups: Backups, quiet: bool = False) -> Worth | None:
        """None if the function breaks a rule. It warns of a widened row, unless ``quiet``."""
        reading, arcs = self.reading, self.arcs(backups)
        if self.has_helpers:
            verdict = decide(reading.with_arcs_fixed(arcs), self.clock, Method(prove=True)).verdict
        elif not reading.question.is_answered(self.program, arcs):
            return None
        elif quiet:
            return self.worth_at(arcs)
        else:
            claim = Claim(reading.costs, reading.widened, arcs)
            verdict = Verdict(reading.stated, claim, Clock(quiet=True))
        if not quiet:
            verdict.warn(reading.name_of)
        return None if verdict.shown is None else self.worth_at(verdict.shown)

    def broken_rules(self, backups: Backups) -> list[str]:
        """The names of the rules that a function without a ``worth`` breaks. Rules that share a
        helper variable may only be broken together: those come as conflicts, one after another."""
        arcs, reading, rows = self.arcs(backups), self.reading, self.program.rows
        cycles = list(reading.question.short_cycles(reading.question.function(arcs)))
        broken = {
            i
            for i, row in enumerate(rows)
            if max(row.columns, default=-1) < len(arcs) and row.miss(arcs) > 0
        }
        shortest = min(map(len, cycles), default=reading.question.shortest_cycle)
        gone = [r for r in self.rules if broken.intersection(r.rows) or r.shortest_cycle > shortest]
        ours = [reading.name_of(rows[i]) for i in sorted(broken) if rows[i].origin == OUR_OWN]
        while self.has_helpers and not ours:
            fixed = leaving_out(reading.with_arcs_fixed(arcs), self.rules, gone)
            if not (more := conflict(fixed, [r for r in self.rules if r not in gone], self.clock)):
                break
            gone += more
        return [rule.words for rule in gone] + ours or ["on the bounds of its helper variables"]

    def arcs(self, backups: Backups) -> list[int]:
        item_of = self.reading.question.item_of
        return [int(backups[item_of[j]] == item_of[j ^ 1]) for j in range(len(item_of))]

    def blur(self, cost: Exact) -> Exact:
        """How far the rounding errors in rows can move a cost, through continuous helpers."""
        if not self.has_long_floats or self.program.has_whole_cost():
            return 0
        return Fraction(size(cost) + max(map(abs, self.program.costs)), 10**12)

    def worth_at(self, point: Point) -> Worth:
        covered, cost = len(self.reading.question.function(point)), self.program.cost(point)
        if blur := self.blur(cost):  # two functions that differ by no more than that tie
            self.costs_seen.append(cost)
            cost = next(seen for seen in self.costs_seen if size(seen - cost) <= blur)
        exact = self.reading.worth(cost, covered)
        return Worth((-covered, cost), covered, exact, self.reading.objective(point))

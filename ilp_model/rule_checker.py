"""``RuleChecker``: hold anybody's function to a model's rules, as ``crosscheck`` does."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from fast_solver.problem import Solution
from ilp_model.analysis.conflict import smallest_conflict
from ilp_model.clock import Clock, OutOfTime, undecided_if_late
from ilp_model.model import Model, stated_of
from ilp_model.proof import wording
from ilp_model.proof.decide import decide
from ilp_model.proof.floats import meets
from ilp_model.proof.linear import OUR_OWN, Exact, Point, magnitude
from ilp_model.proof.objective import Measure
from ilp_model.proof.without import leaving_out, rules_of
from ilp_model.score import Score
from ilp_model.search.claim import Goal, Hints, Search
from ilp_model.search.optimum import Method
from ilp_model.undecided import Undecided

Backups = Sequence[int]  # for each item, the position of its backup, or -1 if it has none


class Optimum(NamedTuple):
    solution: Solution
    score: Score | None  # None if it says impossible
    spread: Exact = 0  # by how much rounding errors in the rows could change the objective


class RuleChecker:
    """It reads the model once. Where the clock runs out, its methods raise Undecided."""

    def __init__(self, model: Model, clock: Clock) -> None:
        with undecided_if_late():
            self.clock, self.stated = clock, stated_of(model, clock)
            self.rules = rules_of(self.stated, clock)
            self.hints = Hints.of(self.stated, clock)
            self.roomy = self.hints.program(self.stated, clock)
        question, objective = self.stated.question, self.stated.objective
        self.measure = Measure(self.stated, self.hints.costs)
        self.instance, self.partial = question.instance, question.partial
        self.minimize, self.has_own_objective = objective.minimize, not objective.is_quality
        self.has_helpers = len(self.stated.variables) > len(question.values)
        self.costs_seen: list[Exact] = []

    def optimum(self, prove: bool = False, rival: Score | None = None) -> Optimum:
        """As ``Model.solve``. It may stop, unproven, at a function that beats the ``rival``."""
        goal = Goal(rival=rival.rank) if rival and not self.measure.can_drift() else Goal()
        search = partial(Search, method=Method(prove=prove), goal=goal, hints=self.hints)
        checked = decide(self.stated, self.clock, search)
        if (point := checked.point) is None:
            return Optimum(checked.solution(), None)
        spread: Exact = 0
        if checked.as_given and not isinstance(checked.bound.cost, float):
            spread = magnitude(
                (self.measure.cost(point) - checked.bound.cost) * self.hints.costs.unit
            )
        return Optimum(checked.solution(), self.score_at(point), spread)

    def score(self, backups: Backups) -> Score | None:
        """None if the function breaks a rule, and Undecided if that is in doubt."""
        stated, arcs = self.stated, self.arcs(backups)
        if self.has_helpers:
            search = partial(Search, method=Method(prove=True), hints=self.hints)
            point = decide(stated.with_arcs_fixed(arcs), self.clock, search).point
            return None if point is None else self.score_at(point)
        if self.needs_room(backups):
            misses = wording.of_misses(stated, arcs)
            raise Undecided(f"the function is in doubt: it {misses}. {wording.WAYS_OUT}")
        return self.score_at(arcs) if stated.allows(arcs) else None

    def needs_room(self, backups: Backups) -> bool:
        """Without helpers: does the function miss the rows as given, and meet the roomy ones?"""
        stated = self.stated
        if stated.tolerance is not None or not self.hints.rooms:
            return False
        arcs = self.arcs(backups)
        return stated.question.is_answered(self.roomy, arcs) and bool(stated.missed(arcs))

    def why_undecided(self, better: Backups, best: Backups | None) -> str:
        """Without helpers: in the words of ``Model.solve``, when only the first needs room."""
        point = None if best is None else self.arcs(best)
        return wording.of_doubt(self.measure, self.arcs(better), point, set())

    def broken_rules(self, backups: Backups) -> list[str]:
        """The names of the rules that a function without a ``score`` breaks. Rules that share a
        helper variable may only be broken together: those come as conflicts, one after another."""
        arcs, stated = self.arcs(backups), self.stated
        cycles = list(stated.question.short_cycles(stated.question.function(arcs)))
        broken = {
            i
            for i, row in enumerate(stated.rows)
            if max(row.columns, default=-1) < len(arcs) and not meets(row, arcs, stated.tolerance)
        }
        shortest = min(map(len, cycles), default=stated.question.shortest_cycle)
        gone = [r for r in self.rules if broken.intersection(r.rows) or r.shortest_cycle > shortest]
        rows = [stated.rows[i] for i in sorted(broken)]
        ours = [wording.of_row(stated, row) for row in rows if row.origin == OUR_OWN]
        with suppress(Undecided, OutOfTime):  # that it breaks a rule is known by now
            while self.has_helpers and not ours:
                fixed = leaving_out(stated.with_arcs_fixed(arcs), self.rules, gone)
                others = [rule for rule in self.rules if rule not in gone]
                if not (more := smallest_conflict(fixed, others, self.clock)):
                    break
                gone += more
        return [rule.words for rule in gone] + ours or ["on its helper variables"]

    def arcs(self, backups: Backups) -> list[int]:
        question = self.stated.question
        return [
            int(backups[x] == y) for x, y in zip(question.item_of, question.backup_of, strict=True)
        ]

    def score_at(self, point: Point) -> Score:
        measure = self.measure
        covered, cost = measure.covered(point), measure.cost(point)
        if hair := measure.hair(point):  # two functions that differ by no more than that tie
            self.costs_seen.append(cost)
            cost = next(seen for seen in self.costs_seen if magnitude(seen - cost) <= 2 * hair)
        exact = measure.worth(cost, covered)
        return Score((-covered, cost), covered, exact, measure.objective(point))

"""``RuleChecker``: hold anybody's function to a model's rules, as ``crosscheck`` does."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from fast_solver.problem import Solution
from fast_solver.problem.structure import depths
from ilp_model.analysis.conflict import smallest_conflict
from ilp_model.clock import Clock, OutOfTime, undecided_if_late
from ilp_model.model import Model, stated_of
from ilp_model.proof import wording
from ilp_model.proof.decide import decide
from ilp_model.proof.floats import meets, printed
from ilp_model.proof.linear import OUR_OWN, Exact, Point, magnitude, plainly
from ilp_model.proof.objective import Measure
from ilp_model.proof.without import Rule, leaving_out, rules_of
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
            self.clock, self.whole = clock, stated_of(model, clock)
            self.rules = rules_of(self.whole, clock)
            self.hints = Hints.of(self.whole, clock)
            # A function's depth is measured, so the rows and helpers that limit it can stay out.
            self.on_depth = [rule for rule in self.rules if rule.deepest is not None]
            self.stated = leaving_out(self.whole, self.rules, self.on_depth)
            self.roomy = self.hints.program(self.stated, clock)
        question, objective = self.stated.question, self.stated.objective
        self.measure = Measure(self.stated, self.hints.costs)
        self.instance, self.partial = question.instance, question.partial
        self.minimize, self.has_own_objective = objective.minimize, not objective.is_quality
        idle = {j for rule in self.on_depth for i in rule.rows for j in self.whole.rows[i].columns}
        if idle:
            idle -= {j for row in self.stated.rows for j in row.columns}
            idle -= {j for j, cost in enumerate(objective.coefficients) if cost}
        self.has_helpers = not idle.issuperset(
            range(len(question.values), len(self.whole.variables))
        )
        self.costs_seen: list[Exact] = []

    def optimum(self, prove: bool = False, rival: Score | None = None) -> Optimum:
        """As ``Model.solve``. It may stop, unproven, at a function that beats the ``rival``."""
        goal = Goal(rival=rival.rank) if rival and not self.measure.can_drift() else Goal()
        search = partial(Search, method=Method(prove=prove), goal=goal, hints=self.hints)
        checked = decide(self.whole, self.clock, search)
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
        if self.too_deep(backups):
            return None
        if self.has_helpers:
            search = partial(Search, method=Method(prove=True), hints=self.hints)
            point = decide(self.whole.with_arcs_fixed(arcs), self.clock, search).point
            return None if point is None else self.score_at(point)
        if self.needs_room(backups):
            misses = wording.of_misses(stated, arcs)
            raise Undecided(f"the function is in doubt: it {misses}. {wording.WAYS_OUT}")
        return self.score_at(arcs) if stated.allows(arcs) else None

    def too_deep(self, backups: Backups) -> list[Rule]:
        parents = (x if y < 0 else y for x, y in enumerate(backups))
        deepest = max(depths(list(parents)), default=0) if self.on_depth else 0
        return [rule for rule in self.on_depth if deepest > (rule.deepest or 0)]

    def needs_room(self, backups: Backups) -> bool:
        """Without helpers: does the function miss the rows as given, and meet the roomy ones?"""
        stated = self.stated
        if stated.tolerance is not None or not self.hints.rooms or self.too_deep(backups):
            return False
        arcs = self.arcs(backups)
        return stated.question.is_answered(self.roomy, arcs) and bool(stated.missed(arcs))

    def why_undecided(self, better: Backups, best: Backups | None) -> str:
        """Without helpers: in the words of ``Model.solve``, when only the first needs room."""
        point = None if best is None else self.arcs(best)
        return wording.of_doubt(self.measure, self.arcs(better), point, set())

    def plainly_broken(self, backups: Backups) -> tuple[list[Rule], list[str]]:
        """The broken rules that need no solve, as no built-in one does, and our own rows."""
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
        return gone + self.too_deep(backups), ours

    def broken_rules(self, backups: Backups) -> list[str]:
        """The names of the rules that a function without a ``score`` breaks. Rules that share a
        helper variable may only be broken together: those come as conflicts, one after another."""
        arcs, stated, (gone, ours) = self.arcs(backups), self.stated, self.plainly_broken(backups)
        names = [rule.words for rule in gone]
        with suppress(Undecided, OutOfTime):  # that it breaks a rule is known by now
            while self.has_helpers and not ours:
                fixed = leaving_out(stated.with_arcs_fixed(arcs), self.rules, gone)
                others = [rule for rule in self.rules if rule not in gone]
                if not (more := smallest_conflict(fixed, others, self.clock)):
                    break
                gone, names = gone + more, names + in_few_words(more)
        return names + ours or ["on its helper variables"]

    def bound_without_rows(self) -> Any:
        """The objective if each item had its best arc and each helper its best bound, or None."""
        stated, sign = self.stated, -1 if self.minimize else 1
        gains = [sign * printed(c) for c in stated.objective.coefficients]
        most = sum(
            max([gains[j] for j in arcs] + [0] * self.partial, default=0)
            for arcs in stated.question.leaving
        )
        for j in range(len(stated.question.values), len(gains)):
            end = stated.variables[j].high if gains[j] > 0 else stated.variables[j].low
            if gains[j] and end is None:
                return None
            most += gains[j] * (end or 0)
        return plainly(printed(stated.objective.constant) + sign * most)

    def arcs(self, backups: Backups) -> list[int]:
        """Without helpers of the user's, this is a whole point."""
        question = self.stated.question
        ends = zip(question.item_of, question.backup_of, strict=True)
        idle = 0 if self.has_helpers else len(self.stated.variables) - len(question.values)
        return [int(backups[x] == y) for x, y in ends] + [0] * idle

    def score_at(self, point: Point) -> Score:
        measure = self.measure
        covered, cost = measure.covered(point), measure.cost(point)
        if hair := measure.hair(point):  # two functions that differ by no more than that tie
            self.costs_seen.append(cost)
            cost = next(seen for seen in self.costs_seen if magnitude(seen - cost) <= 2 * hair)
        exact = measure.worth(cost, covered)
        return Score((-covered, cost), covered, exact, measure.objective(point))


def in_few_words(conflict: list[Rule]) -> list[str]:
    """Rows that define helpers are many, and alike but for their items. The odd one comes first."""
    kinds = [re.sub(r"\d+|'.*?'|\[.*?\]|(?<=_)\w+", "", rule.words) for rule in conflict]
    counts = Counter(kinds)
    order = sorted(range(len(kinds)), key=lambda i: (counts[kinds[i]], " " in kinds[i], -i))
    names = [conflict[i].words for i in order]
    if len(names) <= 3:
        return names
    return [f"{names[0]} (together with {names[1]} and {len(names) - 2} more rows)"]

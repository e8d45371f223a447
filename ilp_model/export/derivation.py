"""A proof as VIPR's numbered list of constraints.

The first are the bounds and rows, in the user's units. Each later one gives its reason, which is
one of our steps under another name:

    asm   an assumption: one side of a split
    lin   a sum of earlier constraints: a leaf
    rnd   the same, with its limit rounded down: a derived row
    uns   both sides of a split lead here, so their assumptions are dropped

Our checker takes a variable's bounds for granted, and here each use of one is written out.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ilp_model.clock import Clock
from ilp_model.proof.check import (
    Bounds,
    Derived,
    Leaf,
    Proof,
    Split,
    are_integer,
    bounds_of,
    narrowed,
)
from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, Exact, Program, Row
from ilp_model.search.simplex import quotient

Terms: TypeAlias = list[tuple[int, Exact]]
Inequality: TypeAlias = tuple[int, Exact, Terms]  # its sense, its limit and its left side
ABSURD: Inequality = AT_LEAST, 1, []  # 0 >= 1


class Constraint(NamedTuple):
    name: str
    sense: int
    limit: Exact
    terms: Terms | None  # None stands for the objective
    rule: str = ""  # none for a bound or a row
    # The constraints of a sum, each with its multiplier. For "uns": of each side, the conclusion
    # and the assumption.
    reason: Sequence[tuple[int, Exact]] = ()


def as_constraint(row: Row) -> Constraint:
    terms = [(j, c * row.unit) for j, c in row.terms()]
    return Constraint(row.name, row.sense, row.limit * row.unit, terms)


class Written(NamedTuple):
    """A row, and the numbers of the constraints that bound its left side from below and above."""

    row: Row
    low: int | None
    high: int | None

    def times(self, multiplier: Exact, sign: Exact = 1) -> tuple[int, Exact]:
        """A term of a sum that says "at least", or with a negative sign "at most"."""
        number = self.low if multiplier * sign > 0 else self.high
        assert number is not None  # the checker allows no multiplier on an open side
        return number, quotient(multiplier, self.row.unit)


class Side(NamedTuple):
    """One side of a split, on the path from the root."""

    split: Split  # of which this is the first side
    assumption: int
    sibling: tuple[int, int] | None  # for a second side: the first one's conclusion and assumption
    before: Bounds
    after: Bounds


class Derivation:
    """Each constraint is known by its position."""

    def __init__(self, program: Program, clock: Clock) -> None:
        self.variables, self.clock, self.constraints = program.variables, clock, list[Constraint]()
        self.bounds = [
            Written(
                Row("", [j], [1], EQUAL, 0),
                None if low is None else self.add(Constraint(f"_low{j}", AT_LEAST, low, [(j, 1)])),
                None
                if high is None
                else self.add(Constraint(f"_high{j}", AT_MOST, high, [(j, 1)])),
            )
            for j, (_, low, high, _) in enumerate(clock.watch(program.variables))
        ]
        numbers = [self.add(as_constraint(row)) for row in clock.watch(program.rows)]
        self.rows = [Written(row, n, n) for row, n in zip(program.rows, numbers, strict=True)]
        self.cycles: Mapping[object, Written] = {}

    def add(self, constraint: Constraint) -> int:
        self.constraints.append(constraint)
        return len(self.constraints) - 1

    def derive(
        self,
        sense: int,
        limit: Exact,
        terms: Terms | None,
        rule: str,
        reason: Sequence[tuple[int, Exact]] = (),
    ) -> int:
        self.clock.tick()
        return self.add(Constraint(f"_d{len(self.constraints)}", sense, limit, terms, rule, reason))

    def derived(self, new: Derived, rows: Sequence[Written]) -> Written:
        costs, split = {j: -c for j, c in new.terms.items()}, new.split
        claim: Inequality = AT_MOST, new.limit, list(new.terms.items())
        rule = "rnd" if are_integer(new.terms, self.variables) else "lin"

        def by(leaf: Leaf, *path: Side) -> int:
            terms = self.sum_for(costs, leaf, rows, path)
            return self.derive(*claim, rule, [(n, Fraction(-y, leaf.weight)) for n, y in terms])

        if split is None:
            return Written(new.row(), None, by(new.reasons[0]))
        first = Side(split, self.assume(split, False), None, {}, {})
        sibling = by(new.reasons[0], first), first.assumption
        second = Side(split.other_way(), self.assume(split, True), sibling, {}, {})
        both = [sibling, (by(new.reasons[1], second), second.assumption)]
        return Written(new.row(), None, self.derive(*claim, "uns", both))

    def assume(self, split: Split, is_second: bool) -> int:
        sense, limit = (AT_LEAST, split.limit + 1) if is_second else (AT_MOST, split.limit)
        return self.derive(sense, limit, list(split.row().terms()), "asm")

    def prove(self, program: Program, proof: Proof, rows: list[Written], cost: Exact | None) -> int:
        """Derive that no point costs less than this, or without a cost an absurdity."""
        rows, costs = list(rows), {j: c for j, c in enumerate(program.costs) if c}
        for cut in proof.cuts:
            rows.append(self.derived(cut, rows) if isinstance(cut, Derived) else self.cycles[cut])
        if cost is None:
            return self.tree(costs, proof, rows, ABSURD, None)
        at_least: Inequality = AT_LEAST, cost, list(costs.items())
        if not program.has_whole_cost():
            return self.tree(costs, proof, rows, at_least, None)
        cheaper = self.derive(AT_MOST, cost - 1, at_least[2], "asm")
        absurd = self.tree(costs, proof, rows, ABSURD, cheaper)
        dearer = self.derive(*at_least, "asm")
        return self.derive(*at_least, "uns", [(absurd, cheaper), (dearer, dearer)])

    def tree(
        self,
        costs: dict[int, int],
        proof: Proof,
        rows: list[Written],
        claim: Inequality,
        cheaper: int | None,
    ) -> int:
        """Derive the claim at each leaf, and from there up. ``cheaper`` assumes a better point."""
        root, path, derived = bounds_of(self.variables), list[Side](), 0

        def enter(before: Bounds, split: Split, sibling: tuple[int, int] | None) -> None:
            number = self.assume(split, bool(sibling))
            split = split.other_way() if sibling else split
            path.append(Side(split, number, sibling, before, narrowed(before, split)))

        for node in proof.tree:
            if isinstance(node, Split):
                enter(path[-1].after if path else root, node, None)
                continue
            terms = self.sum_for(costs, node, rows, path)
            if cheaper is not None:
                terms.append((cheaper, -node.weight))
            elif node.weight:
                terms = [(number, Fraction(y, node.weight)) for number, y in terms]
            derived = self.derive(*claim, "lin", terms)
            while path and (sibling := path[-1].sibling):
                derived = self.derive(*claim, "uns", [sibling, (derived, path.pop().assumption)])
            if path:
                done = path.pop()
                enter(done.before, done.split, (derived, done.assumption))
        return derived

    def sum_for(
        self, costs: dict[int, int], leaf: Leaf, rows: Sequence[Written], path: Sequence[Side]
    ) -> Terms:
        """The leaf's multipliers, and those for the bounds. They add up to weight * cost."""
        reduced = defaultdict[int, Exact](int, {j: leaf.weight * c for j, c in costs.items()})
        for i, y in leaf.multipliers.items():
            for j, c in (rows[i].row if i >= 0 else path[~i].split.row()).terms():
                reduced[j] -= y * c
        terms = [rows[i].times(y) for i, y in leaf.multipliers.items() if i >= 0 and y]
        for depth, (split, assumption, sibling, before, after) in reversed(list(enumerate(path))):
            more: Exact = 0  # just enough that no variable needs a bound which this split moved
            for j, c in split.row().terms():
                if reduced[j] * c < 0 and before.get(j, (0, 0)) != after.get(j, (0, 0)):
                    more = min(more, quotient(reduced[j], c))
            for j, c in split.row().terms() if more else ():
                reduced[j] -= more * c
            more += leaf.multipliers.get(~depth, 0)
            terms.append((assumption, -more if sibling else more))
        return terms + [self.bounds[j].times(cost) for j, cost in reduced.items() if cost]

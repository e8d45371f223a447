"""A proof as a certificate in the VIPR format, version 1.0: https://github.com/scipopt/vipr

Each side of a split is an assumption (``asm``), a leaf is a sum of constraints (``lin``), and the
two sides are joined by ``uns``. The file's numbers are exact, and in the user's units.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fast_solver.errors import InputError
from ilp_model.export.names import legend, with_plain_names
from ilp_model.program.reading import Reading
from ilp_model.proof.check import Goal, least
from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, OUR_OWN, Exact, Program, Row
from ilp_model.proof.tree import Leaf, Proof, Region, Split
from ilp_model.search.simplex import quotient

SENSE = {AT_MOST: "L", EQUAL: "E", AT_LEAST: "G"}
ABSURD = "G 1 0"  # 0 >= 1
Terms = Iterable[tuple[int, Exact]]


class Place(NamedTuple):
    """The constraints that bound a row or a variable from below and from above."""

    low: int | None
    high: int | None
    unit: Exact = 1

    def times(self, multiplier: Exact) -> tuple[int, Exact]:
        index = self.low if multiplier > 0 else self.high
        assert index is not None  # the checker allows no multiplier on an open side
        return index, multiplier if self.unit == 1 else Fraction(multiplier, self.unit)

    def signed(self, multiplier: Exact, sign: Exact) -> tuple[int, Exact]:
        """For a sum that says "at least" if the sign is positive, and else "at most"."""
        index, scaled = self.times(multiplier if sign > 0 else -multiplier)
        return index, scaled if sign > 0 else -scaled


class Side(NamedTuple):
    """One side of a split: its assumption, and the region before and after it."""

    assumption: int
    split: Split  # of which this is the first side
    first: tuple[int, int] | None  # for a second side: the first one's claim and assumption
    before: Region
    after: Region


def certificate(reading: Reading, stages: Sequence[tuple[Program, Proof]]) -> Iterator[str]:
    """With ``partial`` there are two proofs. The first is that no more items can be covered."""
    question, objective, (last, proof) = reading.question, reading.objective, stages[-1]
    program = last.with_rows(map(question.cycle_cut, proof.cycles))
    named, given, file = with_plain_names(program), len(reading.program.rows), Constraints()
    file.variables = [file.bound(j, v.low, v.high) for j, v in enumerate(program.variables)]
    bounds = len(file.lines)
    if len(stages) == 2:
        named.rows[given] = named.rows[given]._replace(sense=AT_LEAST)
    rows = list(map(file.row, named.rows))
    stated = len(file.lines)

    if len(stages) == 2:
        counting, first = stages[0]
        cuts = map(question.cycle_cut, first.cycles)
        least_cost = file.prove(counting.with_rows(cuts), first, rows[:given] + rows[given + 1 :])
        covered = program.rows[given]
        most = f"L {covered.limit} {listed(covered.terms())}"
        rows[given] = rows[given]._replace(high=file.derive(most, lin([(least_cost, -1)])))

    claim, solutions = "infeas", []
    if proof.point is None:
        file.prove(program, proof, rows)
    else:
        worth = objective.worth(program.cost(proof.point), len(question.function(proof.point)))
        claim, solutions = f"range {worth} {worth}", [f"best {listed(enumerate(proof.point))}"]
        optimal, sign = f"{SENSE[1 if objective.unit > 0 else -1]} {worth} OBJ", objective.unit
        terms = [(file.prove(program, proof, rows), objective.unit)]
        for i in counting_rows(reading, program) if objective.each else ():
            terms.append(rows[i].signed(objective.each, sign))
        if objective.constant:  # the last variable, which is 1
            terms.append(file.variables[-1].signed(objective.constant, sign))
        file.derive(optimal, lin(terms))

    yield from (f"% {note}" for note in legend(question, program, named))
    yield from ["VER 1.0", f"VAR {len(named.variables)}", *(v.name for v in named.variables)]
    integers = [str(j) for j, variable in enumerate(program.variables) if variable.integer]
    yield from [f"INT {len(integers)}", " ".join(integers)]
    yield f"OBJ {'min' if objective.unit > 0 else 'max'}"
    yield listed(enumerate(objective.coefficients(len(question.values))))
    yield from [f"CON {stated} {bounds}", *file.lines[:stated], f"RTP {claim}"]
    yield from [f"SOL {len(solutions)}", *solutions]
    yield from [f"DER {len(file.lines) - stated}", *file.lines[stated:]]


def counting_rows(reading: Reading, program: Program) -> list[int]:
    """The rows that add up to the number of items covered, which undoes the shift of the costs."""
    question = reading.question
    if question.partial:
        return [len(reading.program.rows)]
    found = [i for i, row in enumerate(program.rows) if (row.origin, row.sense) == (OUR_OWN, EQUAL)]
    rows = [program.rows[i] for i in found]
    terms = Counter(term for row in rows for term in row.terms())
    each_arc_once = terms == Counter((j, 1) for j in range(len(question.values)))
    if not each_arc_once or sum(row.limit for row in rows) != len(question.instance.items):
        raise InputError("a certificate needs the rows item_0, item_1, ... as they were built")
    return found


class Constraints:
    """The lines of the constraints, stated and then derived. Each is known by its position."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.variables: list[Place] = []

    def add(self, line: str) -> int:
        self.lines.append(line)
        return len(self.lines) - 1

    def derive(self, constraint: str, reason: str) -> int:
        return self.add(f"_d{len(self.lines)} {constraint} {{ {reason} }} -1")

    def bound(self, j: int, low: Exact | None, high: Exact | None) -> Place:
        return Place(
            None if low is None else self.add(f"_low{j} G {low} 1 {j} 1"),
            None if high is None else self.add(f"_high{j} L {high} 1 {j} 1"),
        )

    def row(self, row: Row) -> Place:
        left, (low, high) = listed((j, c * row.unit) for j, c in row.terms()), row.span()
        if low == high:
            index = self.add(f"{row.name} E {row.limit * row.unit} {left}")
            return Place(index, index, row.unit)
        second = row.name if row.sense != EQUAL else f"_{row.name}_high"
        return Place(
            None if low is None else self.add(f"{row.name} G {low * row.unit} {left}"),
            None if high is None else self.add(f"{second} L {high * row.unit} {left}"),
            row.unit,
        )

    def prove(self, program: Program, proof: Proof, rows: list[Place]) -> int:
        """Derive that the cost is at least that of the proof's point, or else an absurdity."""
        goal, costs = Goal.of(program, proof.point), listed(enumerate(program.costs))
        if goal.cost is None:
            return self.tree(program, proof, rows, ABSURD, None)
        at_least = f"G {goal.cost} {costs}"
        if not goal.whole:
            return self.tree(program, proof, rows, at_least, None)
        cheaper = self.derive(f"L {goal.cost - 1} {costs}", "asm")
        absurd = self.tree(program, proof, rows, ABSURD, cheaper)
        dearer = self.derive(at_least, "asm")
        return self.derive(at_least, f"uns {absurd} {cheaper} {dearer} {dearer}")

    def tree(
        self, program: Program, proof: Proof, rows: list[Place], claim: str, cheaper: int | None
    ) -> int:
        """Derive the claim at each leaf, and from there up. ``cheaper`` assumes a better point."""
        root = Region.of(program)
        path: list[Side] = []

        def enter(region: Region, split: Split, first: tuple[int, int] | None) -> None:
            left = listed(zip(split.columns, split.coefficients, strict=True))
            assumed = f"G {split.limit + 1} {left}" if first else f"L {split.limit} {left}"
            split = split.other_way() if first else split
            path.append(
                Side(self.derive(assumed, "asm"), split, first, region, region.first_side(split))
            )

        derived = 0
        for step in proof.steps:
            region = path[-1].after if path else root
            if isinstance(step, Split):
                enter(region, step, None)
                continue
            terms = self.leaf(step, region, path, rows)
            if cheaper is not None:
                terms.append((cheaper, -step.weight))
            elif step.weight:
                terms = [(index, Fraction(y, step.weight)) for index, y in terms]
            derived = self.derive(claim, lin(terms))
            while path and (first := path[-1].first):
                reason = f"uns {first[0]} {first[1]} {derived} {path.pop().assumption}"
                derived = self.derive(claim, reason)
            if path:
                done = path.pop()
                enter(done.before, done.split, (derived, done.assumption))
        return derived

    def leaf(
        self, leaf: Leaf, region: Region, path: list[Side], rows: list[Place]
    ) -> list[tuple[int, Exact]]:
        """The leaf's multipliers, and those for the bounds that our checker takes for granted."""
        reduced: dict[int, Exact] = dict(least(region, leaf)[1])
        terms = [rows[i].times(y) for i, y in leaf.multipliers.items() if i >= 0 and y]
        for side in reversed(path):
            depth, split = len(side.before.splits), side.split
            if len(side.after.splits) > depth:
                y: Exact = leaf.multipliers.get(~depth, 0)
            else:  # it moved bounds: take just enough of it that no variable needs the new ones
                y = 0
                for j, c in zip(split.columns, split.coefficients, strict=True):
                    if reduced[j] * c < 0 and side.before.bounds[j] != side.after.bounds[j]:
                        y = min(y, quotient(reduced[j], c))
                for j, c in zip(split.columns, split.coefficients, strict=True) if y else ():
                    reduced[j] -= y * c
            terms.append((side.assumption, y if side.first is None else -y))
        return terms + [self.variables[j].times(cost) for j, cost in reduced.items() if cost]


def lin(terms: Terms) -> str:
    return f"lin {listed(terms)}"


def listed(terms: Terms) -> str:
    """How many are not 0, and then each one's index and number."""
    words = [f"{index} {number}" for index, number in terms if number]
    return " ".join([str(len(words)), *words])

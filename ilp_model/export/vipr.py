"""A checked proof as a certificate in the VIPR format, version 1.0: https://github.com/scipopt/vipr

A certificate is a numbered list of constraints. The first are the stated bounds and rows, in the
user's units. Each later one gives its reason, which is one of our steps under another name:

    asm   an assumption: one side of a split
    lin   a sum of earlier constraints: a leaf
    rnd   the same, with its limit rounded down: a derived row
    uns   both sides of a split lead here, so their assumptions are dropped

So ``_d7 L 1 2 0 1 1 1 { rnd 1 5 1/2 }`` says that x0 + x1 <= 1, from half of constraint 5. Our
checker takes a variable's bounds for granted, and here each use of one is written out.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from fast_solver.errors import InputError
from ilp_model.clock import Clock
from ilp_model.export.names import FOR_VIPR, legend, with_plain_names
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
from ilp_model.proof.floats import is_long, printed
from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, OUR_OWN, Exact, Program, Row
from ilp_model.proof.verdict import Verdict
from ilp_model.search.simplex import quotient

SENSE = {AT_MOST: "L", EQUAL: "E", AT_LEAST: "G"}
ABSURD = "G 1 0"  # 0 >= 1
Terms = Iterable[tuple[int, Exact]]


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


def certificate(verdict: Verdict, clock: Clock) -> Iterator[str]:
    stated, point, (_, unit, each) = verdict.stated, verdict.point, verdict.claim.costs
    question, variables, bound = stated.question, stated.variables, verdict.bound
    if point is not None and not bound.program.allows(point):  # it needs its allowance
        bound = verdict.roomy
    program, rows = bound.program, bound.program.rows
    proofs = list(filter(None, [bound.evidence.cover_proof, bound.evidence.proof]))
    cycles = {cut: None for proof in proofs for cut in proof.cuts if not isinstance(cut, Derived)}
    given = Program(variables, [*rows, *map(question.cycle_cut, cycles)], [])
    if has_cover := question.partial and point is not None:
        given = question.with_cover_fixed(given, bound.covered)
        given.rows[-1] = given.rows[-1]._replace(sense=AT_LEAST)
    named = with_plain_names(given, FOR_VIPR)

    file = Constraints(named, clock)
    written, stated_count = file.rows[: len(rows)], len(file.lines)
    file.cycles = dict(zip(cycles, file.rows[len(rows) :], strict=False))
    if question.partial:
        least = None if point is None else -bound.covered
        most = file.prove(question.counting_items(program), proofs[0], written, least)
    if has_cover:
        row, low, _ = file.rows[-1]
        high = file.derive(f"L {row.limit} {listed(row.terms())}", f"lin {listed([(most, -1)])}")
        written.append(Written(row, low, high))
    elif not question.partial and point is None:
        file.prove(program, proofs[0], written, None)

    arcs, constant = len(question.values), printed(stated.objective.constant)
    coefficients = [unit * c + each * (j < arcs) for j, c in enumerate(program.costs)]
    coefficients[-1] += constant  # if there is one, the last variable is 1
    relation, solutions = "infeas", []
    if point is not None:
        assert not isinstance(bound.cost, float)  # the verdict is proven
        cost = min(bound.cost, program.cost(point))
        worth = verdict.measure.worth(program.cost(point), bound.covered)
        limit = verdict.measure.worth(cost, bound.covered)
        relation = f"range {min(worth, limit)} {max(worth, limit)}"
        solutions = [f"best {listed(enumerate(point))}"]
        terms = [(file.prove(program, proofs[-1], written, cost), unit)]
        counting = written[-1:] if has_cover else item_rows(written, arcs, len(question.leaving))
        terms += (row.times(each, unit) for row in (counting if each else ()))
        terms += [file.bounds[-1].times(constant, unit)] if constant else []
        file.derive(f"{SENSE[1 if unit > 0 else -1]} {limit} OBJ", f"lin {listed(terms)}")

    yield from (f"% {note}" for note in legend(question, given, named))
    for row in named.rows:
        if row.source is not None:
            yield f"% {row.name} has room added. As given: {constraint(stated.rows[row.source])}"
    if stated.constrained and any(map(is_long, set(stated.objective.coefficients))):
        yield "% A long float in the objective may have moved by 1e-14 of itself."
    yield from ["VER 1.0", f"VAR {len(variables)}", *(v.name for v in named.variables)]
    integers = [str(j) for j, variable in enumerate(variables) if variable.integer]
    yield from [f"INT {len(integers)}", " ".join(integers)]
    yield from [f"OBJ {'min' if unit > 0 else 'max'}", listed(enumerate(coefficients))]
    yield from [f"CON {stated_count} {stated_count - len(named.rows)}", *file.lines[:stated_count]]
    yield from [f"RTP {relation}", f"SOL {len(solutions)}", *solutions]
    yield from [f"DER {len(file.lines) - stated_count}", *file.lines[stated_count:]]


def item_rows(written: list[Written], arcs: int, items: int) -> Iterator[Written]:
    """The rows that add up to the number of arcs in use, which undoes the shift of the costs."""
    found = [w for w in written if (w.row.origin, w.row.sense) == (OUR_OWN, EQUAL)]
    terms = Counter(term for w in found for term in w.row.terms())
    if terms != Counter((j, 1) for j in range(arcs)) or sum(w.row.limit for w in found) != items:
        raise InputError("a certificate needs the rows item_0, item_1, ... as they were built")
    yield from found


class Constraints:
    """The lines of the constraints, stated and then derived. Each is known by its position."""

    def __init__(self, program: Program, clock: Clock) -> None:
        self.variables, self.clock, self.lines = program.variables, clock, list[str]()
        self.bounds = [
            Written(
                Row("", [j], [1], EQUAL, 0),
                None if low is None else self.add(f"_low{j} G {low} 1 {j} 1"),
                None if high is None else self.add(f"_high{j} L {high} 1 {j} 1"),
            )
            for j, (_, low, high, _) in enumerate(program.variables)
        ]
        numbers = [self.add(f"{row.name} {constraint(row)}") for row in program.rows]
        self.rows = [Written(row, n, n) for row, n in zip(program.rows, numbers, strict=True)]
        self.cycles: Mapping[object, Written] = {}

    def add(self, line: str) -> int:
        self.lines.append(line)
        return len(self.lines) - 1

    def derive(self, constraint: str, reason: str) -> int:
        self.clock.tick()
        return self.add(f"_d{len(self.lines)} {constraint} {{ {reason} }} -1")

    def derived(self, new: Derived, rows: Sequence[Written]) -> Written:
        terms = self.sum_for({j: -c for j, c in new.terms.items()}, new.reason, rows, [])
        reason = listed((number, Fraction(-y, new.reason.weight)) for number, y in terms)
        rule = "rnd" if are_integer(new.terms, self.variables) else "lin"
        return Written(new.row(), None, self.derive(constraint(new.row()), f"{rule} {reason}"))

    def prove(self, program: Program, proof: Proof, rows: list[Written], cost: Exact | None) -> int:
        """Derive that no point costs less than this, or without a cost an absurdity."""
        rows, costs = list(rows), {j: c for j, c in enumerate(program.costs) if c}
        for cut in proof.cuts:
            rows.append(self.derived(cut, rows) if isinstance(cut, Derived) else self.cycles[cut])
        if cost is None:
            return self.tree(costs, proof, rows, ABSURD, None)
        at_least = f"G {cost} {listed(costs.items())}"
        if not program.has_whole_cost():
            return self.tree(costs, proof, rows, at_least, None)
        cheaper = self.derive(f"L {cost - 1} {listed(costs.items())}", "asm")
        absurd = self.tree(costs, proof, rows, ABSURD, cheaper)
        dearer = self.derive(at_least, "asm")
        return self.derive(at_least, f"uns {absurd} {cheaper} {dearer} {dearer}")

    def tree(
        self,
        costs: dict[int, int],
        proof: Proof,
        rows: list[Written],
        claim: str,
        cheaper: int | None,
    ) -> int:
        """Derive the claim at each leaf, and from there up. ``cheaper`` assumes a better point."""
        root, path, derived = bounds_of(self.variables), list[Side](), 0

        def enter(before: Bounds, split: Split, sibling: tuple[int, int] | None) -> None:
            left = listed(split.row().terms())
            assumed = f"G {split.limit + 1} {left}" if sibling else f"L {split.limit} {left}"
            split = split.other_way() if sibling else split
            number = self.derive(assumed, "asm")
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
            derived = self.derive(claim, f"lin {listed(terms)}")
            while path and (sibling := path[-1].sibling):
                reason = f"uns {sibling[0]} {sibling[1]} {derived} {path.pop().assumption}"
                derived = self.derive(claim, reason)
            if path:
                done = path.pop()
                enter(done.before, done.split, (derived, done.assumption))
        return derived

    def sum_for(
        self, costs: dict[int, int], leaf: Leaf, rows: Sequence[Written], path: list[Side]
    ) -> list[tuple[int, Exact]]:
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


def constraint(row: Row) -> str:
    left = listed((j, c * row.unit) for j, c in row.terms())
    return f"{SENSE[row.sense]} {row.limit * row.unit} {left}"


def listed(terms: Terms) -> str:
    """How many are not 0, and then each one's index and number."""
    words = [f"{index} {number}" for index, number in terms if number]
    return " ".join([str(len(words)), *words])

"""A checked proof as a certificate in the VIPR format, version 1.0: https://github.com/scipopt/vipr

``build`` derives the certificate, and ``lines`` prints it. ``_d7 L 1 2 0 1 1 1 { rnd 1 5 1/2 }``
says that x0 + x1 <= 1, from half of constraint 5.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fast_solver.problem.errors import InputError
from ilp_model.clock import Clock
from ilp_model.export.derivation import Constraint, Derivation, Terms, Written, as_constraint
from ilp_model.export.names import FOR_VIPR, legend, with_plain_names
from ilp_model.proof.check import Derived
from ilp_model.proof.checked import Bound, CheckedClaim
from ilp_model.proof.floats import is_long, printed
from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, OUR_OWN, Exact, Point, Program

SENSE = {AT_MOST: "L", EQUAL: "E", AT_LEAST: "G"}


class Certificate(NamedTuple):
    comments: list[str]
    program: Program  # under the names in the file
    minimize: bool
    objective: Terms
    point: Point | None
    ends: list[Exact]  # the point's objective and the bound on it, the lower first
    constraints: list[Constraint]  # the bounds, the rows, and then those with a reason


def build(checked: CheckedClaim, clock: Clock) -> Certificate:
    stated, point, (integers, unit, each) = checked.stated, checked.point, checked.claim.costs
    question, bound = stated.question, checked.bound
    if point is not None and not bound.program.allows(point):  # it needs its allowance
        bound = checked.roomy
    proofs = list(filter(None, [bound.evidence.cover_proof, bound.evidence.proof]))
    cycles = {cut: None for proof in proofs for cut in proof.cuts if not isinstance(cut, Derived)}
    given = bound.program.with_rows(map(question.cycle_cut, cycles))
    if question.partial and point is not None:  # that no more can be covered is derived
        given = question.with_cover_fixed(given, bound.covered)
        given.rows[-1] = given.rows[-1]._replace(sense=AT_LEAST)
    named = with_plain_names(given, FOR_VIPR)

    comments = list(legend(question, given, named))
    for row in named.rows:
        if row.source is not None:
            as_given = in_words(as_constraint(stated.rows[row.source]))
            comments.append(f"{row.name} has room added. As given: {as_given}")
    if stated.constrained and any(map(is_long, set(stated.objective.coefficients))):
        comments.append("A long float in the objective may have moved by 1e-14 of itself.")
    objective = [unit * c + each * (j < len(question.values)) for j, c in enumerate(integers)]
    objective[-1] += printed(stated.objective.constant)  # if there is one, the last variable is 1

    derivation = Derivation(named, clock)
    derivation.cycles = dict(zip(cycles, derivation.rows[len(bound.program.rows) :], strict=False))
    ends = derive_bound(derivation, checked, bound)
    terms = list(enumerate(objective))
    return Certificate(comments, named, unit > 0, terms, point, ends, derivation.constraints)


def derive_bound(derivation: Derivation, checked: CheckedClaim, bound: Bound) -> list[Exact]:
    """The last constraint is then absurd, or else limits the objective."""
    question, point, (_, unit, each) = checked.stated.question, checked.point, checked.claim.costs
    program, (_, proof, cover_proof, _) = bound.program, bound.evidence
    rows = derivation.rows[: len(program.rows)]
    if cover_proof:
        least = None if point is None else -bound.covered
        most = derivation.prove(question.counting_items(program), cover_proof, rows, least)
        if point is not None:
            row, low, _ = derivation.rows[-1]
            high = derivation.derive(AT_MOST, row.limit, list(row.terms()), "lin", [(most, -1)])
            rows.append(Written(row, low, high))
    if point is None:
        if proof and not cover_proof:
            derivation.prove(program, proof, rows, None)
        return []
    assert proof  # since the claim is proven
    assert not isinstance(bound.cost, float)
    cost = min(bound.cost, program.cost(point))
    terms: Terms = [(derivation.prove(program, proof, rows, cost), unit)]
    if each:
        counting = (
            rows[-1:] if cover_proof else item_rows(rows, len(question.values), bound.covered)
        )
        terms += (row.times(each, unit) for row in counting)
    if constant := printed(checked.stated.objective.constant):
        terms.append(derivation.bounds[-1].times(constant, unit))
    limit = checked.measure.worth(cost, bound.covered)
    derivation.derive(AT_LEAST if unit > 0 else AT_MOST, limit, None, "lin", terms)
    return sorted([limit, checked.measure.worth(program.cost(point), bound.covered)])


def item_rows(written: list[Written], arcs: int, items: int) -> list[Written]:
    """The rows that add up to the number of arcs in use, which undoes the shift of the costs."""
    found = [w for w in written if (w.row.origin, w.row.sense) == (OUR_OWN, EQUAL)]
    terms = Counter(term for w in found for term in w.row.terms())
    if terms != Counter((j, 1) for j in range(arcs)) or sum(w.row.limit for w in found) != items:
        raise InputError("a certificate needs the rows item_0, item_1, ... as they were built")
    return found


def lines(certificate: Certificate) -> Iterator[str]:
    comments, (variables, rows, _), minimize, objective, point, ends, constraints = certificate
    stated = sum(not constraint.rule for constraint in constraints)
    integers = [str(j) for j, variable in enumerate(variables) if variable.integer]
    yield from (f"% {comment}" for comment in comments)
    yield from ["VER 1.0", f"VAR {len(variables)}", *(variable.name for variable in variables)]
    yield from [f"INT {len(integers)}", " ".join(integers)]
    yield from [f"OBJ {'min' if minimize else 'max'}", listed(objective)]
    yield f"CON {stated} {stated - len(rows)}"
    yield from (f"{given.name} {in_words(given)}" for given in constraints[:stated])
    if point is None:
        yield from ["RTP infeas", "SOL 0"]
    else:
        yield from [f"RTP range {ends[0]} {ends[1]}", "SOL 1", f"best {listed(enumerate(point))}"]
    yield f"DER {len(constraints) - stated}"
    for new in constraints[stated:]:
        numbers = " ".join(str(number) for pair in new.reason for number in pair)
        reason = listed(new.reason) if new.rule in ("lin", "rnd") else numbers
        yield f"{new.name} {in_words(new)} {{ {new.rule} {reason} }} -1"


def in_words(constraint: Constraint) -> str:
    left = "OBJ" if constraint.terms is None else listed(constraint.terms)
    return f"{SENSE[constraint.sense]} {constraint.limit} {left}"


def listed(terms: Iterable[tuple[int, Exact]]) -> str:
    """How many are not 0, and then each one's index and number."""
    words = [f"{index} {number}" for index, number in terms if number]
    return " ".join([str(len(words)), *words])

"""From a solver's floats to the exact point that they stand for. The exact check comes after."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ilp_model.clock import Clock
from ilp_model.program import EQUAL, Exact, Point, Program, simplest, size

INTEGRAL = 1e-5  # how far a solver's "integer" may lie from one
TIGHT = 1e-6  # a row this close to its limit, for its size, is taken to be on it

Equation = tuple[dict[int, Exact], Exact]  # coefficients by position, and what they add up to


def rounded(program: Program, values: Sequence[float]) -> list[Exact] | None:
    """Whole numbers and simple fractions, or None if an integer variable is fractional."""
    point: list[Exact] = []
    for variable, value in zip(program.variables, values, strict=True):
        if not math.isfinite(value):
            return None
        if not variable.integer:
            point.append(variable.nearest(simplest(Fraction(value).limit_denominator(10**9))))
        elif abs(value - (whole := round(value))) <= INTEGRAL:
            point.append(whole)
        else:
            return None
    return point


def repaired(program: Program, point: Point, clock: Clock) -> list[Exact]:
    """Move the continuous variables exactly onto the rows and bounds that they nearly touch.

    For ``3 * y == x`` a solver may give y = 0.333333, and this gives one third. It is Gaussian
    elimination on the moves. An equation that adds nothing to the earlier ones is passed over.
    """
    pivots: dict[int, Equation] = {}  # a variable's move, in terms of later pivots
    rank: dict[int, int] = {}
    for terms, total in touched(program, point):
        clock.tick()
        while known := [j for j in terms if j in pivots]:
            j = min(known, key=rank.__getitem__)
            factor, (others, pivot_total) = terms.pop(j), pivots[j]
            total -= factor * pivot_total
            for k, c in others.items():
                terms[k] = terms.get(k, 0) - factor * c
        if terms := {j: c for j, c in terms.items() if c}:
            j, lead = terms.popitem()
            pivots[j] = {k: Fraction(c, lead) for k, c in terms.items()}, Fraction(total, lead)
            rank[j] = len(rank)
    moves: list[Exact] = [0] * len(point)
    for j, (others, total) in reversed(pivots.items()):
        moves[j] = total - sum(c * moves[k] for k, c in others.items())
    return [simplest(value + move) for value, move in zip(point, moves, strict=True)]


def touched(program: Program, point: Point) -> Iterator[Equation]:
    """The moves that each touched row or bound asks for: equalities first, then the most broken."""
    variables = program.variables
    found: list[tuple[tuple[bool, Exact], Equation]] = []
    for row in program.rows:
        if terms := {j: c for j, c in row.terms() if not variables[j].integer}:
            scale = 1 + sum(size(c * point[j]) for j, c in row.terms())
            room = Fraction(row.sense * row.excess(point), scale)
            if room < TIGHT:
                found.append(((row.sense != EQUAL, room), (terms, -row.excess(point))))
    for j, (_, low, high, integer) in enumerate(variables):
        if not integer and point[j] in (low, high):
            found.append(((True, 0), ({j: 1}, 0)))
    return (equation for _, equation in sorted(found, key=lambda entry: entry[0]))

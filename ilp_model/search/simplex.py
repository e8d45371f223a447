"""The simplex method in exact arithmetic, for the regions that floats cannot settle.

A dual of 1/3 has no float, and beside an unbounded variable the least error leaves no bound at all.
This is the primal simplex method on Fractions. It starts from the basis where HiGHS ended, so it
mostly needs no pivot: it solves that basis's equations exactly, and finds them optimal.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple, TypeAlias

from ilp_model.clock import Clock
from ilp_model.proof.check import Bounds, Leaf
from ilp_model.proof.linear import AT_LEAST, AT_MOST, Exact, Row, simplest
from ilp_model.search.effort import Effort

Terms: TypeAlias = dict[int, Exact]
FEW = 64  # steps between two looks at the clock: the numbers can have thousands of digits


class Unbounded(Exception):
    """The relaxation's cost can fall without end, as this variable moves."""

    def __init__(self, variable: int) -> None:
        self.variable = variable


class Singular(Exception):
    """The equations have no single solution."""


class Basis(NamedTuple):
    """Variable j goes by j, and the left side of row i by ~i."""

    basic: set[int]
    at_high: set[int]  # the others rest on their lower bound, if they have one


def solve_exactly(
    costs: Sequence[int], bounds: Bounds, rows: Sequence[Row], start: Basis | None, effort: Effort
) -> tuple[Leaf, Terms | None]:
    """The best multipliers, by position in ``rows``, and a cheapest point if there is any point.

    While some basic value is out of bounds, the cost is by how much. Bland's rule, to take the
    first candidate, rules out going round in circles.
    """
    ends, clock = dict(bounds), effort.clock
    for i, (_, _, _, sense, limit, *_) in enumerate(rows):
        ends[~i] = None if sense == AT_MOST else limit, None if sense == AT_LEAST else limit
    column: dict[int, Terms] = {k: {} if k >= 0 else {~k: -1} for k in sorted(ends)}
    for i, row in enumerate(clock.watch(rows)):
        for j, c in row.terms():
            column[j][i] = c
    basic = set(start.basic) if start else {~i for i in range(len(rows))}
    value: Terms = {}
    for k, (low, high) in ends.items():
        on_high = high is not None and (low is None or (start and k in start.at_high))
        value[k] = (high if on_high else low) or 0

    def making_up_for(others: Terms) -> Terms:
        """The basic values with which every row balances, given these other values."""
        terms: list[Terms] = [{} for _ in rows]
        totals: list[Exact] = [0] * len(rows)
        for k in basic:
            for i, c in column[k].items():
                terms[i][k] = c
        for k, amount in clock.watch(others.items()):
            for i, c in column[k].items() if amount else ():
                totals[i] -= c * amount
        return solve_equations(zip(terms, totals, strict=True), len(basic), clock)

    try:
        value |= making_up_for({k: value[k] for k in value if k not in basic})
    except Singular:
        return solve_exactly(costs, bounds, rows, None, effort)
    while True:
        outside = {k: side for k in basic if (side := side_of(value[k], *ends[k]))}
        cost = outside or {j: costs[j] for j in bounds}
        equations = ((dict(column[k]), cost.get(k, 0)) for k in basic)
        duals = solve_equations(equations, len(rows), clock)
        weight = reduce(math.lcm, clock.watch({y.denominator for y in duals.values()}, FEW), 1)
        whole = {i: int(y * weight) for i, y in clock.watch(duals.items(), FEW) if y}
        for entering, terms in clock.watch(column.items(), FEW):
            low, high = ends[entering]
            if entering not in basic and (low is None or low != high):
                paid = sum(whole.get(i, 0) * c for i, c in terms.items())
                reduced = weight * cost.get(entering, 0) - paid
                if reduced and value[entering] != (low if reduced > 0 else high):
                    break
        else:
            point = None if outside else {j: value[j] for j in bounds}
            return Leaf(0 if outside else weight, whole), point
        effort.spend_on_a_pivot(len(column))
        rates: Terms = {entering: -1 if reduced > 0 else 1}
        rates |= {k: rate for k, rate in making_up_for(rates).items() if rate}
        stops = []
        for k, rate in clock.watch(rates.items(), FEW):
            behind, ahead = ends[k] if rate > 0 else ends[k][::-1]
            away = outside.get(k, 0) * rate
            stop = behind if away < 0 else ahead
            if away <= 0 and stop is not None:
                stops.append((Fraction(stop - value[k], rate), k))
        if not stops:
            raise Unbounded(next(k for k, rate in rates.items() if cost.get(k, 0) * rate < 0))
        length, leaving = min(stops)
        value |= {k: simplest(value[k] + length * rate) for k, rate in rates.items()}
        basic = (basic | {entering}) - {leaving}


def side_of(value: Exact, low: Exact | None, high: Exact | None) -> int:
    """-1 below the bounds, 1 above them, and else 0."""
    return (high is not None and value > high) - (low is not None and value < low)


def solve_equations(equations: Iterable[tuple[Terms, Exact]], unknowns: int, clock: Clock) -> Terms:
    """Gaussian elimination that takes the shortest equation first, and uses up its terms."""
    left = dict(enumerate(equations))
    holding = defaultdict(set)
    for e, (terms, _) in left.items():
        for k in terms:
            holding[k].add(e)
    if not len(left) == len(holding) == unknowns:
        raise Singular
    queue = sorted((len(terms), e) for e, (terms, _) in left.items())
    solved = []
    while queue:
        length, e = heapq.heappop(queue)
        if e not in left or length != len(left[e][0]):
            continue
        terms, total = left.pop(e)
        if not terms:
            raise Singular
        for k in terms:
            holding[k].discard(e)
        pivot = min(terms, key=lambda k: len(holding[k]))
        lead = terms.pop(pivot)
        solved.append((pivot, lead, terms, total))
        for other in holding[pivot]:
            clock.tick()
            its_terms, its_total = left[other]
            factor = quotient(its_terms.pop(pivot), lead)
            for k, c in terms.items():
                its_terms[k] = its_terms.get(k, 0) - factor * c
                holding[k].add(other)
                if not its_terms[k]:
                    del its_terms[k]
                    holding[k].discard(other)
            left[other] = its_terms, its_total - factor * total
            heapq.heappush(queue, (len(its_terms), other))
    values: Terms = {}
    for pivot, lead, terms, total in clock.watch(reversed(solved), FEW):
        values[pivot] = quotient(total - sum(c * values[k] for k, c in terms.items()), lead)
    return values


def quotient(a: Exact, b: Exact) -> Exact:
    return a * b if b in (1, -1) else simplest(Fraction(a, b))

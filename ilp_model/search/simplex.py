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
    try:
        vertex = Vertex(bounds, rows, start, effort.clock)
    except Singular:
        vertex = Vertex(bounds, rows, None, effort.clock)
    while True:
        outside = vertex.out_of_bounds()
        cost = outside or {j: costs[j] for j in bounds}
        leaf = vertex.duals(cost)
        if (entering := vertex.pricing(cost, leaf)) is None:
            if outside:
                return leaf._replace(weight=0), None
            return leaf, {j: vertex.value[j] for j in bounds}
        effort.spend_on_a_pivot(len(vertex.column))
        rates = entering | {k: rate for k, rate in vertex.balancing(entering).items() if rate}
        if (stop := vertex.ratio_test(rates, outside)) is None:
            raise Unbounded(next(k for k, rate in rates.items() if cost.get(k, 0) * rate < 0))
        vertex.pivot(rates, *stop)


class Vertex:
    """A basis, and the value that it gives each variable and each row's left side."""

    def __init__(
        self, bounds: Bounds, rows: Sequence[Row], start: Basis | None, clock: Clock
    ) -> None:
        self.clock, self.rows, self.ends = clock, len(rows), dict(bounds)
        for i, (_, _, _, sense, limit, *_) in enumerate(rows):
            self.ends[~i] = (
                None if sense == AT_MOST else limit,
                None if sense == AT_LEAST else limit,
            )
        self.column: dict[int, Terms] = {k: {} if k >= 0 else {~k: -1} for k in sorted(self.ends)}
        for i, row in enumerate(clock.watch(rows)):
            for j, c in row.terms():
                self.column[j][i] = c
        self.basic = set(start.basic) if start else {~i for i in range(len(rows))}
        self.value: Terms = {}
        for k, (low, high) in self.ends.items():
            on_high = high is not None and (low is None or (start and k in start.at_high))
            self.value[k] = (high if on_high else low) or 0
        self.value |= self.balancing({k: v for k, v in self.value.items() if k not in self.basic})

    def balancing(self, others: Terms) -> Terms:
        """The basic values with which every row balances, given these other values."""
        terms: list[Terms] = [{} for _ in range(self.rows)]
        totals: list[Exact] = [0] * self.rows
        for k in self.basic:
            for i, c in self.column[k].items():
                terms[i][k] = c
        for k, amount in self.clock.watch(others.items()):
            for i, c in self.column[k].items() if amount else ():
                totals[i] -= c * amount
        return solve_equations(zip(terms, totals, strict=True), len(self.basic), self.clock)

    def out_of_bounds(self) -> dict[int, int]:
        return {k: side for k in self.basic if (side := side_of(self.value[k], *self.ends[k]))}

    def duals(self, cost: dict[int, int]) -> Leaf:
        """The multipliers that leave each basic variable a reduced cost of 0."""
        equations = ((dict(self.column[k]), cost.get(k, 0)) for k in self.basic)
        duals, watch = solve_equations(equations, self.rows, self.clock), self.clock.watch
        weight = reduce(math.lcm, watch({y.denominator for y in duals.values()}, FEW), 1)
        return Leaf(weight, {i: int(y * weight) for i, y in watch(duals.items(), FEW) if y})

    def pricing(self, cost: dict[int, int], leaf: Leaf) -> Terms | None:
        """The first variable whose moving lowers the cost, with 1 for up or -1 for down."""
        for k, terms in self.clock.watch(self.column.items(), FEW):
            low, high = self.ends[k]
            if k not in self.basic and (low is None or low != high):
                paid = sum(leaf.multipliers.get(i, 0) * c for i, c in terms.items())
                reduced = leaf.weight * cost.get(k, 0) - paid
                if reduced and self.value[k] != (low if reduced > 0 else high):
                    return {k: -1 if reduced > 0 else 1}
        return None

    def ratio_test(self, rates: Terms, outside: dict[int, int]) -> tuple[Fraction, int] | None:
        """How far the values can move at these rates, and which one then meets a bound."""
        stops = []
        for k, rate in self.clock.watch(rates.items(), FEW):
            behind, ahead = self.ends[k] if rate > 0 else self.ends[k][::-1]
            away = outside.get(k, 0) * rate
            stop = behind if away < 0 else ahead
            if away <= 0 and stop is not None:
                stops.append((Fraction(stop - self.value[k], rate), k))
        return min(stops, default=None)

    def pivot(self, rates: Terms, length: Fraction, leaving: int) -> None:
        self.value |= {k: simplest(self.value[k] + length * rate) for k, rate in rates.items()}
        self.basic = (self.basic | rates.keys()) - {leaving}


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

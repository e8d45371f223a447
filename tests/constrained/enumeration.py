"""Brute force over rows with helper variables. Exact, and shares no code with the ILP."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby, islice
from typing import NamedTuple

from tests.constrained.elimination import Factors, best_point
from tests.constrained.held import Held, Key, Point, Terms
from tests.constrained.rules import Function


class Found(NamedTuple):
    function: Function
    point: Point
    gain: Fraction

    @property
    def rank(self) -> tuple[int, Fraction]:
        return len(self.function), self.gain


class Whole(NamedTuple):
    """Terms times their common denominator, since ints add up much faster than Fractions."""

    terms: dict[Key, int]
    per: int

    @classmethod
    def of(cls, terms: Terms) -> "Whole":
        per = math.lcm(*(c.denominator for c in terms.values()))
        return cls({key: c.numerator * (per // c.denominator) for key, c in terms.items()}, per)

    def without_helpers(self, function: Function) -> int:
        return self.terms.get(None, 0) + sum([self.terms.get(arc, 0) for arc in function.items()])

    def factors(self, helpers: Sequence[int]) -> Factors:
        return tuple(self.terms.get(j, 0) for j in helpers)


class Block:
    """Helpers that rows tie together, and those rows."""

    def __init__(self, helpers: list[int], rows: list[Whole], gain: Whole, held: Held) -> None:
        self.helpers, self.rows = helpers, rows
        self.integer, self.gains = [held.integer[j] for j in helpers], gain.factors(helpers)
        self.known: dict[tuple[int, ...], list[Fraction] | None] = {}

    def best_values(self, function: Function) -> list[Fraction] | None:
        used = tuple(row.without_helpers(function) for row in self.rows)
        if used not in self.known:
            rows = zip(self.rows, used, strict=True)
            left = [(row.factors(self.helpers), Fraction(-amount)) for row, amount in rows]
            self.known[used] = best_point(left, self.integer, self.gains)
        return self.known[used]


class System:
    """Rows over the variables of a model, under that model's objective."""

    def __init__(self, held: Held, rows: Iterable[Terms]) -> None:
        self.gain = Whole.of(held.gain.terms)
        wholes = [(Whole.of(row), {key for key in row if isinstance(key, int)}) for row in rows]
        self.plain = [row for row, helpers in wholes if not helpers]
        groups = [{j} for j in range(len(held.helpers))]
        for _, helpers in wholes:
            if tied := [group for group in groups if group & helpers]:
                groups = [group for group in groups if group not in tied] + [helpers.union(*tied)]
        self.blocks = [
            Block(sorted(group), [row for row, its in wholes if its & group], self.gain, held)
            for group in groups
        ]

    def completed(self, function: Function) -> Found | None:
        """The function with the best values for the helpers, if any meet the rows."""
        if any(row.without_helpers(function) > 0 for row in self.plain):
            return None
        helpers: dict[Key, Fraction] = {}
        for block in self.blocks:
            if (values := block.best_values(function)) is None:
                return None
            helpers.update(zip(block.helpers, values, strict=True))
        gain = sum(self.gain.terms[j] * v for j, v in helpers.items() if j in self.gain.terms)
        total = Fraction(gain + self.gain.without_helpers(function), self.gain.per)
        return Found(function, point_of(function, helpers), total)

    def optimum(self, functions: Iterable[Function]) -> Found | None:
        """The best of those that cover the most items."""
        ordered = sorted(functions, key=lambda f: (-len(f), -self.gain.without_helpers(f)))
        helpers_count = any(any(block.gains) for block in self.blocks)
        for _, alike in groupby(ordered, len):
            found: Iterable[Found] = filter(None, map(self.completed, alike))
            if not helpers_count:  # then the order has the best first
                found = islice(found, 1)
            if best := max(found, key=lambda f: f.gain, default=None):
                return best
        return None


def point_of(function: Function, helpers: dict[Key, Fraction]) -> Point:
    point: dict[Key, Fraction | int] = {None: 1}
    point.update(dict.fromkeys(function.items(), 1))
    point.update(helpers)
    return point

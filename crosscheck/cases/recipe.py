"""A recipe is a few numbers from which any process builds the same case."""

from array import array
from collections.abc import Iterable
from random import Random
from typing import NamedTuple

import numpy as np

from crosscheck.cases.orders import LISTINGS, NUMBERINGS, Numbers
from crosscheck.cases.shapes import SHAPES, as_ends, cycle, filled
from crosscheck.cases.statement import FEWEST_PAIRS
from crosscheck.cases.values import VALUES, Crowd, adding_up_to
from crosscheck.checking.answer_key import AnswerKey
from crosscheck.checking.reference import Reference
from fast_solver.problem.convert.form import Columns, interleaved
from fast_solver.problem.instance import Instance, instance_of


class Case(NamedTuple):
    instance: Instance
    shape: str
    values: str
    answer_key: AnswerKey | None = None  # under rules, where choosing a case takes solving it
    rules_matter: bool = False

    def solved_by(self, reference: Reference) -> "Case":
        if self.answer_key or reference.rules is None:
            return self
        key = reference.answer_key(self.instance)
        return self._replace(answer_key=key, rules_matter=reference.rules_matter(key))


class Recipe(NamedTuple):
    shape: str
    values: str
    n: int
    m: int
    ranked: int = True  # the most tempting pairs get the highest values, or at -1 the lowest
    numbering: str = "shuffled"
    seed: int = 0
    listing: str = "shuffled"  # the order of the pairs in the input
    total: int | None = None  # if given, the values add up to this and are not drawn
    crowd: Crowd | None = None  # or they come from this
    ring: bool = False  # the least tempting pairs are an extra cycle through every item

    def build(self) -> Case:
        rng = Random(self.seed)
        pairs = filled(rng, SHAPES[self.shape](rng, self.n, self.m), range(self.n), FEWEST_PAIRS)
        if self.ring:
            pairs |= cycle(rng.sample(range(self.n), self.n))
        m = len(pairs)
        drawn: list[int] | Numbers
        if self.total is not None:
            drawn = adding_up_to(self.total, m)
        else:
            drawn = (self.crowd.draw if self.crowd else VALUES[self.values])(rng, m)
        values = np.array(drawn, np.int64)
        if self.ranked:
            values = np.sort(values)[:: -self.ranked]
        number = NUMBERINGS[self.numbering](rng, self.n).astype(np.int32)
        ends = np.sort(number[as_ends(pairs)])
        order = LISTINGS[self.listing](rng, ends, values)
        instance = instance_of(
            Columns(range(1, self.n + 1), ends[order].tobytes(), values[order].tobytes())
        )
        return Case(instance, self.shape, self.values)


def renumbered(
    number: list[int], pairs: Iterable[tuple[int, int, int]]
) -> list[tuple[int, int, int]]:
    """The pairs with each item x called ``number[x]``, smaller end first."""
    moved = ((number[a], number[b], v) for a, b, v in pairs)
    return [(a, b, v) if a < b else (b, a, v) for a, b, v in moved]


def numbered(n: int, pairs: list[tuple[int, int, int]]) -> Instance:
    """An instance on the items 1..n, from distinct pairs of positions 0..n-1."""
    a, b, values = ([pair[column] for pair in pairs] for column in range(3))
    return instance_of(Columns(range(1, n + 1), interleaved(a, b), array("q", values).tobytes()))

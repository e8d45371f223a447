"""A recipe is a few numbers from which any process builds the same case."""

from collections.abc import Iterable, Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np

from crosscheck.cases.orders import LISTINGS, NUMBERINGS, Numbers, random_numbers, shuffled
from crosscheck.cases.shapes import SHAPES, UNDER_RULES, as_ends, cycle, filled
from crosscheck.cases.statement import FEWEST_PAIRS
from crosscheck.cases.values import VALUES, Crowd, adding_up_to
from crosscheck.checking.answer_key import AnswerKey
from crosscheck.checking.prices import BackupFunction
from crosscheck.checking.reference import Reference
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.values import pack
from fast_solver.problem.instance import Instance, instance_of
from fast_solver.solver import solve


class Case(NamedTuple):
    instance: Instance
    shape: str
    values: str
    answer_key: AnswerKey | None = None  # under rules, where choosing a case takes solving it
    rules_matter: bool = False
    name: str = ""  # of a user's own case

    def solved_by(self, reference: Reference) -> "Case":
        if self.answer_key or reference.rules is None:
            return self
        key = reference.answer_key(self.instance)
        return self._replace(answer_key=key, rules_matter=reference.rules_matter(key))


class Style(NamedTuple):
    """What a user asks of every generated case."""

    values: Sequence[Any] | None = None  # to draw from, in rising order
    directed: bool = False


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

    def build(self, style: Style = Style()) -> Case:  # noqa: B008
        rng = Random(self.seed)
        shape = SHAPES.get(self.shape) or UNDER_RULES[self.shape]
        pairs = filled(rng, shape(rng, self.n, self.m), range(self.n), FEWEST_PAIRS)
        if self.ring:
            pairs |= cycle(rng.sample(range(self.n), self.n))
        m = len(pairs)
        drawn: list[int] | Numbers
        if self.total is not None:
            drawn = adding_up_to(self.total, m)
        else:
            drawn = (self.crowd.draw if self.crowd else VALUES[self.values])(rng, m)
        values: Numbers = np.array(drawn, np.int64)
        if pool := style.values:  # until the end, values are places in it
            if self.values in ("highest", "lowest", "bounds"):
                values = (values > 0) * np.int64(len(pool) - 1)
            else:
                values = (random_numbers(rng, m) << 31 ^ random_numbers(rng, m)) % len(pool)
        if self.ranked:
            values = np.sort(values)[:: -self.ranked]
        number = NUMBERINGS[self.numbering](rng, self.n).astype(np.int32)
        ends: Numbers = np.sort(number[as_ends(pairs)])
        order = LISTINGS[self.listing](rng, ends, values)
        items, ends, values = range(1, self.n + 1), ends[order], values[order]
        if style.directed:
            ends, values = as_arcs(rng, Columns(items, ends.tobytes(), values.tobytes()))
        packed = (
            pack([pool[k] for k in values.tolist()], str) if pool else (values.tobytes(), False)
        )
        columns = Columns(items, ends.tobytes(), *packed, "", style.directed)
        return Case(instance_of(columns), self.shape, "given" if pool else self.values)


def as_arcs(rng: Random, pairs: Columns) -> tuple[Numbers, Numbers]:
    """Each pair one way or both. Most cases keep the ways of a best function, and so have one."""
    (a, b, values), m = pairs.arrays(), len(pairs.ends) // 8
    flipped = random_numbers(rng, m) % 2 == 1
    if rng.random() < 0.8:
        best = solve(instance_of(pairs), partial=True)
        backup = BackupFunction(pairs, best.backup, partial=True).backup_of
        flipped = (flipped & (backup[a] != b)) | (backup[b] == a)
    ends = np.where(flipped, [b, a], [a, b]).T
    nearly_equal = np.clip(values + random_numbers(rng, m) % 3 - 1, values.min(), values.max())
    back = rng.choice([nearly_equal, values[shuffled(rng, m)], values[::-1]])
    both = random_numbers(rng, m) % 4 < rng.choice([0, 2, 3, 4, 4])
    ends, values = np.vstack([ends, ends[both, ::-1]]), np.append(values, back[both])
    order = shuffled(rng, len(values)) if rng.random() < 0.5 else np.arange(len(values))
    return ends[order], values[order]


def renumbered(
    number: list[int], pairs: Iterable[tuple[int, int, int]], directed: bool = False
) -> list[tuple[int, int, int]]:
    """The pairs with each item x called ``number[x]``, smaller end first unless they are arcs."""
    moved = ((number[a], number[b], v) for a, b, v in pairs)
    return [(a, b, v) if a < b or directed else (b, a, v) for a, b, v in moved]

"""Ways to draw m values."""

from collections.abc import Callable, Sequence
from itertools import cycle, islice
from random import Random
from typing import NamedTuple

import numpy as np

from crosscheck.cases.orders import Numbers, random_numbers, shuffled
from crosscheck.cases.statement import TOP

Draw = Callable[[Random, int], list[int] | Numbers]
EVERY = range(-TOP, TOP + 1)
FAVOURITES = [0x3F3F, 0x7F7F, 0x3F3F3F, 0x7F7F7F, 0x3F3F3F3, 123_456_789, 987_654_321, 998_244_353]


def landmarks(most: int) -> list[int]:
    """The numbers, from -most to most, that people pick to stand for "none" or "infinite"."""
    found = {0, *FAVOURITES}
    for k in range(most.bit_length()):
        found |= {2**k - 1, 2**k}
    for k in range(len(str(most))):
        found |= {lead * 10**k for lead in [*range(1, 10), 15, 25]}
        found |= {10**k + step for step in ([-1, 1, 5, 7, 9, 10] if k >= 4 else [-1])}
    return sorted(
        {sign * x for x in found if x <= most for sign in (1, -1)}, key=lambda x: (abs(x), x)
    )


def adding_up_to(total: int, m: int) -> list[int]:
    """Nearly equal values with this total, or with the nearest one that m values can have."""
    share, spare = divmod(max(-m * TOP, min(m * TOP, total)), m)
    return [share + 1] * spare + [share] * (m - spare)


def every_landmark(rng: Random, m: int) -> list[int]:
    """Each landmark once before any comes again."""
    pool = landmarks(TOP)
    return list(islice(cycle(rng.sample(pool, len(pool))), m))


def among(*pools: Sequence[int]) -> Draw:
    """Pick one pool for the case, and draw every value from it."""
    arrays = [np.arange(p.start, p.stop) if isinstance(p, range) else np.array(p) for p in pools]

    def draw(rng: Random, m: int) -> Numbers:
        pool = rng.choice(arrays)
        return pool[random_numbers(rng, m) % len(pool)]

    return draw


class Crowd(NamedTuple):
    """Values that cover a range evenly, from its one end to the other."""

    width: int  # how many different values the range has
    step: int = 1  # between two of them
    outliers: bool = False  # one value on each bound, so that buckets cannot adapt to the range
    highest: int | None = None  # where the range ends, if the seed is not to choose that

    def draw(self, rng: Random, m: int) -> Numbers:
        span, count = (self.width - 1) * self.step, m - 2 * self.outliers
        low = rng.randint(-TOP, TOP - span) if self.highest is None else self.highest - span
        steps = np.arange(count) * self.width // count
        steps[-1] = self.width - 1
        return np.append(low + self.step * steps, [-TOP, TOP])[:m]


def distinct(rng: Random, m: int) -> Numbers:
    return shuffled(rng, 2 * m + 1)[:m] - m


VALUES: dict[str, Draw] = {
    "uniform": among(EVERY),
    "distinct": distinct,
    "positive": among(range(1, 10), range(1, TOP + 1)),
    "negative": among(range(-9, 0), range(-TOP, 0)),
    "ties": lambda rng, m: rng.choices(rng.sample(EVERY, rng.randint(1, 3)), k=m),
    "zeros": among([0], [0, 0, 0, 1], [0, 0, 0, -1], [0, 0, 5, -5]),
    "tiny": among(range(-1, 2), range(-2, 2), range(-3, 2)),  # totals near 0 and -1
    "near-equal": among(range(TOP - 9, TOP + 1), range(-TOP, 10 - TOP)),
    "bounds": among([-TOP, TOP], [-TOP, 1 - TOP, -1, 0, 1, TOP - 1, TOP]),
    "landmarks": every_landmark,
    "highest": among([TOP]),
    "lowest": among([-TOP]),
}

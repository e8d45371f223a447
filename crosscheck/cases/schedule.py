"""Which cases a seed stands for: numbered batches, each one input file, from small to full size."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from random import Random
from typing import NamedTuple

from crosscheck.cases import plans
from crosscheck.cases.orders import NUMBERINGS
from crosscheck.cases.recipe import Case, Recipe, Style
from crosscheck.cases.shapes import SHAPES
from crosscheck.cases.statement import FEWEST_ITEMS, MOST_CASES, MOST_ITEMS, MOST_PAIRS
from crosscheck.cases.values import VALUES


class MixedBatch(NamedTuple):
    """A batch of random shapes and values, with sizes between low and high."""

    name: str
    cases: int
    low: int
    high: int


class PlannedBatch(NamedTuple):
    """A batch whose shapes and sizes are the same on every seed."""

    name: str
    plans: list[Recipe]
    compact: int = MOST_CASES  # how many of them a compact run keeps


def by_size(name: str, found: list[Recipe]) -> list[PlannedBatch]:
    """Full batches, from the fewest pairs to the most."""
    found = sorted(found, key=lambda plan: plan.m)
    return [PlannedBatch(name, found[i : i + MOST_CASES]) for i in range(0, len(found), MOST_CASES)]


TINY, SMALL = MixedBatch("tiny", MOST_CASES, 3, 6), MixedBatch("small", MOST_CASES, 4, 12)
MEDIUM, LARGE = MixedBatch("medium", MOST_CASES, 10, 60), MixedBatch("large", MOST_CASES, 60, 400)
HUGE = MixedBatch("huge", 4, 400, MOST_ITEMS)
AIMED = [
    *by_size("sentinels", plans.sentinels()),
    *by_size("sizes", plans.sizes()),
    *by_size("spans", plans.spans()),
    *by_size("bands", plans.bands()),
    *by_size("worst-pair", plans.worst_pairs() + plans.collisions()),
]
DEFAULT_RUN: list[MixedBatch | PlannedBatch] = [
    *[TINY] * 4,
    MixedBatch("one-case", 1, 3, 6),
    MixedBatch("two-cases", 2, 3, 6),
    *[SMALL._replace(high=8)] * 20,
    *[SMALL] * 18,
    *[MEDIUM] * 5,
    LARGE,
    *sorted(AIMED, key=lambda batch: sum(plan.m for plan in batch.plans)),
    HUGE,
    PlannedBatch(
        "one-full-case", [Recipe("connected", "uniform", MOST_ITEMS, MOST_PAIRS, ranked=False)]
    ),
    PlannedBatch("last-item", plans.last_item()),
    PlannedBatch("depths", plans.depths()),
    PlannedBatch("extremes", plans.extremes()),
    PlannedBatch("in-order", plans.in_order(), compact=14),
    PlannedBatch("middle-ascending", plans.slow_clique("middle ascending"), compact=20),
    PlannedBatch("middle-descending", plans.slow_clique("middle descending"), compact=20),
    PlannedBatch("narrow-rising", plans.slow_crowds(plans.NARROW, "worst first"), compact=21),
    PlannedBatch("narrow-falling", plans.slow_crowds(plans.NARROW, "best first"), compact=21),
    PlannedBatch("wide-rising", plans.slow_crowds(plans.WIDE, "worst first")),
    PlannedBatch("wide-falling", plans.slow_crowds(plans.WIDE, "best first")),
    PlannedBatch("median-ascending", plans.slow_comet("up", "median ascending")),
    PlannedBatch("median-descending", plans.slow_comet("down", "median descending")),
    PlannedBatch("longest", plans.longest()),
]
AFTERWARDS = {SMALL: 900, MEDIUM: 90, LARGE: 8, HUGE: 2}  # how often each comes in a longer run
COMPACT = {"tiny": 2, "one-case": 1, "small": 3, "medium": 1}  # how many mixed batches it keeps

USUAL_LISTINGS = ["shuffled", "shuffled", "by item", "best first", "worst first"]
SHAPE_WEIGHTS = [
    {"threshold": 3, "connected": 3, "bridges": 2, "wordy": 0, "wordy-feasible": 0}.get(name, 1)
    for name in SHAPES
]
VALUE_WEIGHTS = [
    {"highest": 1, "lowest": 1, "distinct": 6, "tiny": 6}.get(name, 3) for name in VALUES
]


@dataclass(frozen=True)
class Schedule:
    """An endless list of batches. Each depends on the seed and its own number alone."""

    seed: int
    min_items: int = FEWEST_ITEMS
    max_items: int = MOST_ITEMS
    ladders: bool = False  # so that even a short run reaches max_items
    style: Style = Style()  # noqa: RUF009
    endless = True

    def default_cases(self) -> int:
        return sum(self.size_of(batch) for batch in range(len(DEFAULT_RUN)))

    def size_of(self, batch: int) -> int:
        kind, _ = self._kind(batch)
        return kind.cases if isinstance(kind, MixedBatch) else len(kind.plans)

    def build(self, batch: int, cases: int) -> list[Case]:
        """Copies are one object: a slow solver is as slow on a copy, which costs us nothing."""
        kind, rng = self._kind(batch)
        if self.ladders and isinstance(kind, MixedBatch) and is_ladder(batch):
            *rungs, top = ladder(self.min_items, self.max_items, cases)
            recipes = [random_recipe(rng, n) for n in rungs]
            recipes.append(random_recipe(rng, top)._replace(shape="medley"))  # it has a function
        else:
            recipes = self.recipes(batch)[:cases]
        return list(map(cache(partial(Recipe.build, style=self.style)), recipes))

    def recipes(self, batch: int) -> list[Recipe]:
        kind, rng = self._kind(batch)
        if isinstance(kind, MixedBatch):
            return [self._mixed(rng, kind) for _ in range(kind.cases)]
        made = {plan: self._planned(rng, plan) for plan in kind.plans}
        return [made[plan] for plan in kind.plans]

    def _kind(self, batch: int) -> tuple[MixedBatch | PlannedBatch, Random]:
        """What this batch holds, and the random numbers that are its alone."""
        rng = Random(f"{self.seed}/{batch}")
        if batch < len(DEFAULT_RUN):
            return DEFAULT_RUN[batch], rng
        return rng.choices(list(AFTERWARDS), list(AFTERWARDS.values()))[0], rng

    def _mixed(self, rng: Random, kind: MixedBatch) -> Recipe:
        high = max(self.min_items, min(kind.high, self.max_items))
        low = max(self.min_items, kind.low if kind.low < high else high // 2)
        n = rng.randint(low, high)
        if n > 30 and rng.random() < 0.3:  # where arrays and narrow types end
            n = max(low, min(high, 2 ** round(math.log2(n)) + rng.randint(-1, 1)))
        return random_recipe(rng, n)

    def _planned(self, rng: Random, plan: Recipe) -> Recipe:
        """A plan outside the sizes asked for moves to the nearest one, and keeps its density."""
        n = max(self.min_items, min(plan.n, self.max_items))
        m = min(MOST_PAIRS, plan.m * n // plan.n)
        return plan._replace(n=n, m=m, seed=rng.getrandbits(64))


def random_recipe(rng: Random, n: int) -> Recipe:
    (shape,) = rng.choices(list(SHAPES), SHAPE_WEIGHTS)
    (values,) = rng.choices(list(VALUES), VALUE_WEIGHTS)
    m = min(MOST_PAIRS, rng.randint(n + 1, n * (8 if shape == "dense" else 2 if n <= 12 else 5)))
    ranked, numbering = rng.random() < 0.5, rng.choice(list(NUMBERINGS))
    listing = rng.choice(USUAL_LISTINGS)
    return Recipe(shape, values, n, m, ranked, numbering, rng.getrandbits(64), listing)


def is_ladder(batch: int) -> bool:
    """Every third batch at first, and fewer in a long run."""
    return batch % (3 if batch < len(DEFAULT_RUN) else 30) == 0


def ladder(low: int, high: int, rungs: int) -> list[int]:
    """Numbers of items that grow by one ratio, and end at ``high``.

    >>> ladder(3, 300, 4)
    [9, 30, 95, 300]
    """
    return [round(low * (high / low) ** (rung / rungs)) for rung in range(1, rungs + 1)]


def compact_run(seed: int) -> Iterator[tuple[str, list[Case]]]:
    """Each input file's name and cases: a default run with fewer mixed batches and copies."""
    schedule, seen = Schedule(seed), Counter[str]()
    for batch, kind in enumerate(DEFAULT_RUN):
        seen[kind.name] += 1
        name = f"{kind.name}-{seen[kind.name]}"
        if isinstance(kind, PlannedBatch):
            yield name, schedule.build(batch, kind.compact)
        elif seen[kind.name] <= COMPACT.get(kind.name, 0):
            yield name, schedule.build(batch, kind.cases)

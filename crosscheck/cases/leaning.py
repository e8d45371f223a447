"""The cases of a run under rules: small, and leaning towards those on which the rules matter.

Rules can be anything, so we cannot build such a case. We draw a likely one, have the oracle solve
it, and draw again if the rules left its optimum as it was, or left no function. A likely case
has its best values on hubs or short cycles, and a ring of poor pairs to fall back on.
"""

from dataclasses import dataclass
from random import Random

from crosscheck.cases.recipe import Case, Recipe
from crosscheck.cases.schedule import is_ladder, ladder, random_recipe
from crosscheck.cases.statement import MOST_CASES
from crosscheck.checking.reference import Reference

# The range of N in each batch. A user's own solver for a variant may take exponential time.
SIZES = [(3, 5)] * 2 + [(4, 7)] * 8 + [(6, 9)] * 10 + [(8, 12)] * 10
TRIES = 4  # for one case
LARGEST_TRIED = 48  # items; on a larger case the first draw stays
PATIENCE = 40  # draws on which the rules never matter, after which the last batches double N
TEMPTING = ["star", "hubs", "dumbbell", "dense", "triangles", "bridges", "components", "connected"]
VALUES = ["distinct", "distinct", "positive", "positive", "uniform", "negative", "tiny"]


@dataclass(frozen=True)
class Leaning:
    """An endless list of batches, with the same methods as a Schedule."""

    seed: int
    min_items: int
    max_items: int | None  # None leaves it to us
    reference: Reference
    endless = True

    def default_cases(self) -> int:
        return len(SIZES) * MOST_CASES

    def size_of(self, batch: int) -> int:
        return MOST_CASES

    def build(self, batch: int, cases: int) -> list[Case]:
        rng = Random(f"{self.seed}/{batch}/rules")
        low, high = band = SIZES[batch % len(SIZES)]
        rungs = None
        if self.max_items and is_ladder(batch):
            rungs = ladder(self.min_items, self.max_items, cases)
        may_grow = band == SIZES[-1] and self.max_items is None
        built, draws, mattered = [], 0, False
        for place in range(cases):
            is_plain = place % 5 == 1  # as without rules, so that impossible cases come too
            for _ in range(TRIES):
                draws += 1
                if may_grow and not mattered and draws % PATIENCE == 0:
                    low, high = 2 * low, 2 * high
                n = rungs[place] if rungs else self._within_limits(rng.randint(low, high))
                recipe = random_recipe(rng, n) if is_plain else self._likely(rng, n)
                case = recipe.build().solved_by(self.reference)
                mattered |= case.rules_matter
                if case.rules_matter or is_plain or n > LARGEST_TRIED:
                    break
            built.append(case)
        return built

    def _within_limits(self, n: int) -> int:
        return max(self.min_items, min(n, self.max_items or n))

    def _likely(self, rng: Random, n: int) -> Recipe:
        shape, values, m = rng.choice(TEMPTING), rng.choice(VALUES), rng.randint(n, n * 3 // 2 + 1)
        ranked = (rng.random() < 0.8) * (-1 if self.reference.minimize else 1)
        seed, ring = rng.getrandbits(64), rng.random() < 0.8
        return Recipe(shape, values, n, m, ranked, "shuffled", seed, ring=ring)

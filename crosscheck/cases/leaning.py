"""The cases of a run under rules: small, and leaning towards those on which the rules matter.

Rules can be anything, so we cannot build such a case. We draw a likely one, have the oracle solve
it, and draw again if the rules left its optimum as it was, or left no function. A likely case
has its best values on hubs or short cycles, and a ring of poor pairs to fall back on. Six
batches are planned instead, for the faults that such cases do not show. A planned case that the
rules make impossible is replaced: it shows little, and a search would have to try all of it.
"""

from dataclasses import dataclass
from random import Random

from crosscheck.cases import plans
from crosscheck.cases.recipe import Case, Recipe, Style
from crosscheck.cases.schedule import is_ladder, ladder, random_recipe
from crosscheck.cases.statement import MOST_CASES
from crosscheck.checking.reference import Reference

# The range of N in each batch. A user's own solver for a variant may take exponential time.
SIZES = [(3, 5)] * 2 + [(4, 7)] * 8 + [(6, 9)] * 10 + [(8, 12)] * 10
PLANNED, PLANNED_SIZES = [13, 16, 22, 25, 28, 29], [8, 10, 12]  # none of those batches is a ladder
TRIES = 4  # for one case
LARGEST_TRIED = 48  # items; on a larger case the first draw stays
TEMPTING = ["star", "hubs", "dumbbell", "dense", "triangles", "bridges", "components", "connected"]
VALUES = ["distinct", "distinct", "positive", "positive", "uniform", "negative", "tiny"]


@dataclass(frozen=True)
class Leaning:
    """An endless list of batches, with the same methods as a Schedule."""

    seed: int
    min_items: int
    max_items: int | None
    reference: Reference
    style: Style
    endless = True

    def default_cases(self) -> int:
        return len(SIZES) * MOST_CASES

    def size_of(self, batch: int) -> int:
        return MOST_CASES

    def build(self, batch: int, cases: int) -> list[Case]:
        rng = Random(f"{self.seed}/{batch}/rules")
        planned: list[Recipe] = []
        if batch % len(SIZES) in PLANNED and self.min_items <= PLANNED_SIZES[-1]:
            sizes = list(map(self._within_limits, PLANNED_SIZES))
            planned = plans.under_rules(sizes, self.max_items or sizes[-1])
            planned = planned[PLANNED.index(batch % len(SIZES)) * MOST_CASES :]
        rungs = None
        if self.max_items and is_ladder(batch):
            rungs = ladder(self.min_items, self.max_items, cases)
        built, band = [], SIZES[batch % len(SIZES)]
        for place in range(cases):
            if planned:
                recipe = planned[place]._replace(seed=rng.getrandbits(64))
                case = recipe.build(self.style).solved_by(self.reference)
                if case.answer_key and case.answer_key.best.quality is not None:
                    built.append(case)
                    continue
            is_plain = place % 5 == 1  # as without rules, so that impossible cases come too
            for _ in range(TRIES):
                n = rungs[place] if rungs else self._within_limits(rng.randint(*band))
                recipe = random_recipe(rng, n) if is_plain else self._likely(rng, n)
                case = recipe.build(self.style).solved_by(self.reference)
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

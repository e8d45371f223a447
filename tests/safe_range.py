"""Measure the size at which each back end starts to confuse numbers that differ by 1.

Every number is ``tier * scale + noise``. With a scale above the total noise, the best function is
the same at every scale, so the answer at 1,000 is the reference for the rest. The limits in
ilp_model are lifted for the run, and HiGHS confirms nothing.

Usage: python -m tests.safe_range
"""

import random
from collections import Counter
from itertools import combinations
from unittest.mock import patch

import pulp

from fast_solver import Instance
from ilp_model import Model, Undecided, backends
from ilp_model.search import decide, tighten

N, M, SEEDS = 30, 70, 20


def optimum(seed: int, backend: str, scale: int, budget_scale: int) -> tuple[int, int] | None:
    """The optimum under two budgets, as its tiers and its noise."""
    rng = random.Random(seed)
    ends = rng.sample(list(combinations(range(N), 2)), M)
    pairs = [(a, b, rng.randint(0, 2) * scale + rng.randint(0, 20)) for a, b in ends]
    model = Model(Instance.from_pairs(pairs))
    for _ in range(2):
        spent = (
            (rng.randint(0, 2) * budget_scale + rng.randint(0, 20)) * x for x in model.x.values()
        )
        model.problem += pulp.lpSum(spent) <= 22 * budget_scale + 9 * N
    quality = model.solve(backend=backend).quality
    return None if quality is None else divmod(quality, scale)


def tally_at(name: str, scales: tuple[int, int], expected: list[object]) -> Counter[str]:
    lifted = backends.BACKENDS[name]._replace(largest_cost=10**30, largest_total=10**30)
    tally: Counter[str] = Counter()
    with (
        patch.dict(backends.BACKENDS, {name: lifted}),
        patch.object(decide, "HIGHS", lifted),
        patch.multiple(tighten, LARGEST_COEFFICIENT=10**30, LARGEST_LIMIT=10**30),
    ):
        for seed in range(SEEDS):
            try:
                tally["right" if optimum(seed, name, *scales) == expected[seed] else "wrong"] += 1
            except Undecided:
                tally["undecided"] += 1
    return tally


def main() -> None:
    expected: list[object] = [optimum(seed, "highs", 1000, 1000) for seed in range(SEEDS)]
    for name in backends.BACKENDS:
        # HiGHS confirms what the others find, so only its range limits the budgets.
        for scaled in ["values", "budgets"] if name == "highs" else ["values"]:
            for power in range(4, 15):
                scales = (10**power, 1000) if scaled == "values" else (1000, 10**power)
                tally = tally_at(name, scales, expected)
                print(f"{name}, {scaled} near 1e{power}: {dict(tally)}", flush=True)
                if tally["wrong"]:
                    break


if __name__ == "__main__":
    main()

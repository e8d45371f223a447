"""Measure the size of numbers at which each back end's word starts to be wrong.

Values and budgets are ``tier * scale + noise``. With a scale above the total noise, the best
function is the same at every scale, so the proven answer at 1,000 is the reference for the rest.
For the run, the limits in ilp_model are lifted, nothing is proven, and HiGHS confirms nothing.

Usage: python -m tests.safe_range [values] [budgets] [bounds]
"""

import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import combinations
from typing import Any
from unittest.mock import patch

import pulp

from fast_solver import Instance
from ilp_model import Model, Undecided, backends
from ilp_model.search import optimum, propose, tighten

N, M = 30, 70
HUGE = 10**30


def two_budgets(seed: int, scale: int, budget_scale: int) -> Model:
    rng = random.Random(seed)
    ends = rng.sample(list(combinations(range(N), 2)), M)
    pairs = [(a, b, rng.randint(0, 2) * scale + rng.randint(0, 20)) for a, b in ends]
    model = Model(Instance.from_pairs(pairs))
    for _ in range(2):
        spent = (
            (rng.randint(0, 2) * budget_scale + rng.randint(0, 20)) * x for x in model.x.values()
        )
        model.problem += pulp.lpSum(spent) <= 22 * budget_scale + 9 * N
    return model


def packs(seed: int, most: int) -> Model:
    rng = random.Random(seed)
    pairs = [(a, b, rng.randint(1, 9)) for a, b in combinations(range(4), 2)]
    model, sizes = Model(Instance.from_pairs(pairs)), [rng.randint(1, 9) for _ in range(4)]
    bought, sold = (model.problem.add_variable(name, 0, most, "Integer") for name in "bs")
    total = pulp.lpSum(sizes[b] * x for (_, b), x in model.x.items())
    model.problem += total == rng.randint(5, 9) * (bought - sold) + rng.randint(0, 4)
    return model


KINDS: dict[str, tuple[Callable[[int, int], Model], int]] = {  # and how many seeds
    "values": (lambda seed, scale: two_budgets(seed, scale, 1000), 20),
    "budgets": (lambda seed, scale: two_budgets(seed, 1000, scale), 20),
    "bounds": (packs, 100),
}


@contextmanager
def on_its_word_alone(name: str) -> Iterator[None]:
    lifted = backends.BACKENDS[name]._replace(largest_cost=HUGE, largest_total=HUGE)
    with (
        patch.dict(backends.BACKENDS, {name: lifted}),
        patch.multiple(tighten, LARGEST_COEFFICIENT=HUGE, LARGEST_LIMIT=HUGE, LARGEST_INTEGER=HUGE),
        patch.object(propose, "are_crowded", lambda costs: False),
        patch.object(optimum, "cut_root", lambda task, known, basis=None: (None, known)),
        patch.object(optimum, "deepen", lambda task, root, known, steps: known),
        patch.object(
            optimum, "confirmed", lambda t, m, known, _: propose.propose(t, m.backend, known, None)
        ),
    ):
        yield


def answer(kind: str, seed: int, scale: int, **options: Any) -> object:
    quality = KINDS[kind][0](seed, scale).solve(**options).quality
    return divmod(quality, scale) if kind == "values" and quality is not None else quality


def main() -> None:
    for kind in sys.argv[1:] or KINDS:
        expected = [answer(kind, seed, 1000, prove=True) for seed in range(KINDS[kind][1])]
        # HiGHS confirms what the others find, so only its range limits rows and bounds.
        for name in backends.BACKENDS if kind == "values" else ["highs"]:
            for power in range(5, 14 if kind == "budgets" else 15):  # there, 1e14 crashes HiGHS
                tally = Counter[str]()
                for seed, right in enumerate(expected):
                    try:
                        with on_its_word_alone(name):
                            said = answer(
                                kind, seed, 10**power, backend=name, branch=True, time_limit=5
                            )
                        tally["right" if said == right else "wrong"] += 1
                    except Undecided:
                        tally["undecided"] += 1
                print(f"{name}, {kind} near 1e{power}: {dict(tally)}", flush=True)
                if tally["wrong"]:
                    break


if __name__ == "__main__":
    main()

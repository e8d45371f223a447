"""How long a model takes to build, step by step, and how that grows with the items."""

import gc
import time
from collections.abc import Callable
from statistics import median

import numpy as np
import pulp

from benchmarks.inputs import random_case
from benchmarks.timing import against, heading, ms, row
from fast_solver import Instance
from ilp_model import Model

SIZES = 1000, 10_000  # items, with five pairs each


def building() -> None:
    heading("Step", *(f"{n:,} items" for n in SIZES), "Growth")
    cases = [Instance.from_arrays(*random_case(np.random.default_rng(1), n, 5 * n)) for n in SIZES]
    rounds = [[steps(case) for case in cases] for _ in range(5)]
    for step in rounds[0][0]:
        small, large = (median(times[step] for times in own) for own in zip(*rounds, strict=True))
        row(step, ms(small), ms(large), against(large / small, "≤", 15))


def steps(case: Instance) -> dict[str, float]:
    """CPU seconds for each step."""
    gc.collect()
    started = time.process_time()
    model = Model(case)
    arcs = list(model.x)
    seconds = {"`Model(g)`": time.process_time() - started}

    def timed(title: str, step: Callable[[], object]) -> None:
        gc.collect()
        started = time.process_time()
        step()
        seconds[title] = time.process_time() - started

    def own_rows() -> None:
        for k in range(0, len(arcs), 10):
            model.problem += pulp.lpSum(1.5 * model.x[arc] for arc in arcs[k : k + 10]) <= 7

    def forbid() -> None:
        for arc in arcs[::10]:
            model.forbid(*arc)

    timed("`max_load(2)`", lambda: model.max_load(2))
    timed("`forbid`, once an item", forbid)
    timed("A row of your own an item", own_rows)
    return seconds

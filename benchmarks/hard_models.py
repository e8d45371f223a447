"""Generated models whose rules leave little room, so that a proof needs cuts."""

import math
import random
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
import pulp
from scipy.spatial import KDTree

from fast_solver import Instance
from ilp_model import Model


def nearest(points: np.ndarray, k: int) -> dict[tuple[int, int], float]:
    """The distance of each point from its k nearest."""
    distances, others = KDTree(points).query(points, k + 1)
    return {
        (min(a, b), max(a, b)): distance
        for a in range(len(points))
        for b, distance in zip(others[a, 1:].tolist(), distances[a, 1:].tolist(), strict=True)
    }


def shops(n: int, seed: int) -> Model:
    """A shop passes its demand on to its backup, which has a capacity: a knapsack for each."""
    rng = np.random.default_rng(seed)
    near = nearest(rng.random((n, 8)), 8)
    pairs = [(a, b, round(1000 * (1.5 - distance))) for (a, b), distance in near.items()]
    model = Model(Instance.from_pairs(pairs, items=range(n)))
    demand, room = rng.integers(5, 100, n).tolist(), rng.integers(40, 130, n).tolist()
    arriving: list[list[int]] = [[] for _ in range(n)]
    for a, b in model.x:
        arriving[b].append(a)
    for b, its in enumerate(arriving):
        passed_on = pulp.lpSum(demand[a] * model.x[a, b] for a in its)
        model.problem += passed_on <= max(100, int(1.6 * room[b])), f"room_{b}"
    return model


def closed_shops(seed: int) -> Model:
    """Half of 200 shops take no backups and the rest two at most."""
    model = shops(200, seed)
    model.max_load(2)
    for b in range(0, 200, 2):
        model.problem += (
            pulp.lpSum(x for (_, to), x in model.x.items() if to == b) <= 0,
            f"closed_{b}",
        )
    return model


def budgeted(seed: int, limit: int) -> Model:
    """Each arc has a price, and no item backs up more than two."""
    (model := near_neighbours(seed)).max_load(2)
    rng = random.Random(seed)
    model.problem += pulp.lpSum(rng.randint(1, 99) * x for x in model.x.values()) <= limit, "budget"
    return model


def near_neighbours(seed: int, n: int = 60) -> Model:
    rng = np.random.default_rng(seed)
    pairs = [(a, b, int(rng.integers(1, 101))) for a, b in nearest(rng.random((n, 2)), 4)]
    return Model(Instance.from_pairs(pairs, items=range(n)))


def depth(most: int, seed: int, n: int = 60) -> Model:
    """A limit on depth as a user might write it, in weaker rows than those of ``max_depth``."""
    model = near_neighbours(seed, n)
    levels, add = range(most + 1), model.problem.add_variable
    y = {(a, b, d): add(f"y_{a}_{b}_{d}", cat="Binary") for a, b in model.x for d in levels}
    beside = {a: [b for start, b in model.x if start == a] for a in range(n)}
    for (a, b), x in model.x.items():
        model.problem += pulp.lpSum(y[a, b, d] for d in levels) == x
        for d in levels[1:]:
            model.problem += y[a, b, d] <= pulp.lpSum(y[b, c, d - 1] for c in beside[b])
    for a in range(n):
        model.problem += pulp.lpSum(y[b, a, 0] - y[a, b, 0] for b in beside[a]) == 0
    return model


def ring(n: int, load: int, seed: int) -> Model:
    """A ring through all items, and random pairs up to five each, with the statement's values."""
    rng = random.Random(seed)
    ends = {(min(a, (a + 1) % n), max(a, (a + 1) % n)) for a in range(n)}
    while len(ends) < 5 * n:
        a, b = sorted(rng.sample(range(n), 2))
        ends.add((a, b))
    model = Model(
        Instance.from_pairs((a, b, rng.randint(-(10**5), 10**5)) for a, b in sorted(ends))
    )
    model.max_load(load)
    return model


def tour(cities: Sequence[Sequence[float]]) -> Model:
    """The shortest round trip, with distances rounded as in TSPLIB."""
    ends = combinations(range(len(cities)), 2)
    pairs = [(a, b, int(math.dist(cities[a], cities[b]) + 0.5)) for a, b in ends]
    model = Model(Instance.from_pairs(pairs), minimize=True)
    model.max_load(1)
    model.min_cycle_length(len(cities))
    return model


def random_cities(n: int, seed: int) -> list[list[float]]:
    rng = random.Random(seed)
    return [[rng.randrange(4000), rng.randrange(2000)] for _ in range(n)]


def cities_in(path: Path) -> list[list[float]]:
    """Those of a TSPLIB file of the type EUC_2D."""
    lines = path.read_text().partition("NODE_COORD_SECTION")[2].splitlines()
    return [
        [float(word) for word in words[1:]] for line in lines if len(words := line.split()) == 3
    ]

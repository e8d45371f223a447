"""Generated models with helper variables, most of them continuous, as the recipes lead to.

The items are random points in the unit square, each paired with its 6 nearest at 1,000 times the
distance, which is minimised. Each has a demand, and an item's load is the demand that it backs up.
"""

from typing import Any

import numpy as np
import pulp
from scipy.spatial import KDTree

from benchmarks.hard_models import nearest
from fast_solver import Instance
from ilp_model import Model


def towns(n: int, seed: int) -> tuple[Model, list[int], np.random.Generator]:
    rng = np.random.default_rng(seed)
    pairs = [(a, b, round(1000 * far)) for (a, b), far in nearest(rng.random((n, 2)), 6).items()]
    model = Model(Instance.from_pairs(pairs, items=range(n)), minimize=True)
    return model, rng.integers(5, 100, n).tolist(), rng


def loads(model: Model, demand: list[int]) -> list[Any]:
    return [
        pulp.lpSum(demand[a] * x for (a, to), x in model.x.items() if to == b)
        for b in range(len(demand))
    ]


def soft_capacities(n: int, seed: int) -> Model:
    """Each unit of load above 90 costs 2."""
    model, demand, _ = towns(n, seed)
    over = [model.problem.add_variable(f"over_{b}", 0) for b in range(n)]
    for load, more in zip(loads(model, demand), over, strict=True):
        model.problem += load <= 90 + more
    model.minimize(model.problem.objective + 2 * pulp.lpSum(over))
    return model


def balance(n: int, seed: int) -> Model:
    """Each unit of the largest load costs 3."""
    model, demand, _ = towns(n, seed)
    largest = model.problem.add_variable("largest", 0)
    for load in loads(model, demand):
        model.problem += load <= largest
    model.minimize(model.problem.objective + 3 * largest)
    return model


def opening_costs(n: int, seed: int) -> Model:
    """An item takes a load of 220 if it is opened, at a price."""
    model, demand, rng = towns(n, seed)
    used = [model.problem.add_variable(f"used_{b}", cat="Binary") for b in range(n)]
    for load, is_used in zip(loads(model, demand), used, strict=True):
        model.problem += load <= 220 * is_used
    prices = rng.integers(40, 120, n).tolist()
    model.minimize(model.problem.objective + pulp.lpDot(prices, used))
    return model


def cascade(n: int, seed: int) -> Model:
    """Every eighth item is a depot. Each other passes on its demand and all that it receives."""
    model, demand, _ = towns(n, seed)
    flow = {(a, b): model.problem.add_variable(f"flow_{a}_{b}", 0) for a, b in model.x if a % 8}
    for arc, sent in flow.items():
        model.problem += sent <= 300 * model.x[arc]
    for item in (item for item in range(n) if item % 8):
        net = pulp.lpSum(
            sent if a == item else -sent for (a, b), sent in flow.items() if item in (a, b)
        )
        model.problem += net == demand[item]
    return model


def diversions(n: int, seed: int) -> Model:
    """Airports, a few of them large, divert to one in another state that has the capacity.

    An arc costs the kilometres times the demand of the airport that diverts, so it is directed.
    """
    rng = np.random.default_rng(seed)
    places = rng.random((n, 2)) * (4000, 2000)
    demand = [round(340 / (1 + rank / 8) ** 1.1) for rank in range(n)]
    state = KDTree(rng.random((40, 2)) * (4000, 2000)).query(places)[1]
    distances, order = KDTree(places).query(places, n)
    arcs = []
    for a in range(n):
        others = list(zip(order[a, 1:].tolist(), distances[a, 1:].tolist(), strict=True))
        large = [
            (b, km)
            for b, km in others[8:]
            if 3 * demand[b] >= 2 * demand[a] and state[a] != state[b]
        ]
        arcs += [(a, b, round(km) * demand[a]) for b, km in others[:8] + large[:3]]
    model = Model(Instance.from_pairs(arcs, items=range(n), directed=True), minimize=True)
    for a, b in model.x:
        if state[a] == state[b]:
            model.forbid(a, b)
    for load, own in zip(loads(model, demand), demand, strict=True):
        model.problem += load <= 30 + 3 * own // 2
    return model


def modules(n: int, seed: int) -> Model:
    """Capacity is bought in whole modules of 60, at 25 each."""
    model, demand, _ = towns(n, seed)
    bought = [model.problem.add_variable(f"bought_{b}", 0, cat="Integer") for b in range(n)]
    for load, count in zip(loads(model, demand), bought, strict=True):
        model.problem += load <= 60 * count
    model.minimize(model.problem.objective + 25 * pulp.lpSum(bought))
    return model


def overtime(n: int, seed: int) -> Model:
    """A load above 70 needs a night shift, which costs 40, and 1 for each of at most 120 units."""
    model, demand, _ = towns(n, seed)
    costs = []
    for b, load in enumerate(loads(model, demand)):
        units = model.problem.add_variable(f"units_{b}", 0)
        shift = model.problem.add_variable(f"shift_{b}", cat="Binary")
        model.problem += load <= 70 + units
        model.problem += units <= 120 * shift
        costs.append(40 * shift + units)
    model.minimize(model.problem.objective + pulp.lpSum(costs))
    return model


def give_and_take(n: int, seed: int) -> Model:
    """Each unit between an item's load and its own demand, either way, costs a half."""
    model, demand, _ = towns(n, seed)
    apart = [model.problem.add_variable(f"apart_{b}") for b in range(n)]
    for load, own, far in zip(loads(model, demand), demand, apart, strict=True):
        model.problem += far >= load - own
        model.problem += far >= own - load
    model.minimize(model.problem.objective + 0.5 * pulp.lpSum(apart))
    return model


KINDS = [  # with the number of items, and the target for our time over plain PuLP's
    ("Soft capacities", soft_capacities, 60, 3),
    ("Balance", balance, 60, 3),
    ("Diversions", diversions, 120, 3),
    ("Opening costs", opening_costs, 40, 3),
    ("Cascade", cascade, 24, 3),
    ("Modules", modules, 40, 5),
    ("Overtime", overtime, 40, 5),
    ("Give and take", give_and_take, 40, 5),
]

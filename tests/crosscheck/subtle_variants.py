"""Four variants whose wrong solvers are right on most small cases. They share no project code.

Each solver takes the number of items and the pairs, and gives the objective or None.
"""

import math
from collections import Counter
from functools import partial
from itertools import combinations

import numpy as np
import pulp
from scipy.optimize import linear_sum_assignment


def arc_values(model):
    return {arc: v for a, b, v in model.instance.pairs for arc in [(a, b), (b, a)]}


def best_first(pairs):
    return sorted(pairs, key=lambda pair: -pair[2])


def kruskal(items, pairs, cycles):
    """The pairs taken and those left, best first, with at most one cycle to a group or none."""
    group, closed, taken, left = {x: x for x in items}, set(), [], []
    for pair in best_first(pairs):
        a, b = group[pair[0]], group[pair[1]]
        if {a, b} <= closed or (a == b and not cycles):
            left.append(pair)
            continue
        taken.append(pair)
        if a == b or b in closed:
            closed.add(a)
        group = {x: a if g == b else g for x, g in group.items()}
    return taken, left


def free_values(items, pairs):
    taken, _ = kruskal(items, pairs, cycles=True)
    return [v for *_, v in taken] if len(taken) == len(items) else None


def in_float32(values):
    return int(np.cumsum(values, dtype=np.float32)[-1])


def to_six_digits(values):
    """As C++ prints a double."""
    return float(f"{sum(values):g}")


def on_best_pairs(solver, each, sign=1):
    return lambda n, pairs: solver(n, sorted(pairs, key=lambda p: -sign * p[2])[: each * n])


def on_best_neighbours(solver, most, sign=1):
    def pruned(n, pairs):
        seen, kept = Counter(), []
        for pair in sorted(pairs, key=lambda p: -sign * p[2]):
            seen.update(pair[:2])
            kept += [pair] * (min(seen[pair[0]], seen[pair[1]]) <= most)
        return solver(n, kept)

    return pruned


def without_value(solver, value):
    return lambda n, pairs: solver(n, [pair for pair in pairs if pair[2] != value])


def bottleneck_rules(model):
    """The worst value that is used should be as good as possible."""
    value, worst = arc_values(model), model.problem.add_variable("worst", -(10**5), 10**5)
    for item in model.instance.items:
        used = pulp.lpSum(value[arc] * x for arc, x in model.x.items() if arc[0] == item)
        model.problem += worst <= used
    model.maximize(worst)


def bottleneck(n, pairs, low=-(10**5), high=10**5 + 1, rounds=18, works=free_values):
    def reaches(least):
        return works(range(1, n + 1), [pair for pair in pairs if pair[2] >= least])

    if not reaches(-math.inf):
        return None
    for _ in range(rounds):
        middle = (low + high) // 2
        low, high = (middle, high) if reaches(middle) else (low, middle)
    return low


def has_enough_pairs(items, pairs):
    return len(pairs) >= len(items) == len({x for pair in pairs for x in pair[:2]})


def hub_rules(model):
    """At most three items, and one more for every four, are anybody's backup."""
    items = model.instance.items
    is_hub = {y: model.problem.add_variable(f"hub_{y}", cat="Binary") for y in items}
    for (_, y), x in model.x.items():
        model.problem += x <= is_hub[y]
    model.problem += pulp.lpSum(is_hub.values()) <= 3 + len(items) // 4, "hubs"


def hubs(n, pairs, total=sum, fewest=3, floor=-math.inf):
    near, best = {x: [] for x in range(1, n + 1)}, None
    for a, b, v in best_first(pairs):
        near[a].append((b, v))
        near[b].append((a, v))
    for chosen in map(set, combinations(near, min(n, fewest + n // 4))):
        outer = [next((v for y, v in near[x] if y in chosen), None) for x in near.keys() - chosen]
        if None in outer or min(outer, default=0) <= floor:
            continue
        inner = free_values(chosen, [p for p in pairs if p[0] in chosen and p[1] in chosen])
        if inner and (best is None or sum(inner + outer) > sum(best)):
            best = inner + outer
    return best and total(best)


def traffic(item):
    return 13 + 7 * item % 11


def traffic_rules(model):
    """The least cost, where an item pays its value once for each unit of its traffic."""
    value = arc_values(model)
    model.minimize(pulp.lpSum(traffic(a) * value[a, b] * x for (a, b), x in model.x.items()))


def weighted(n, pairs, total=sum, never=10**12, cost=lambda cost: cost):
    table = np.full((n, max(n, len(pairs))), never)
    for k, (a, b, v) in enumerate(pairs):
        table[a - 1, k], table[b - 1, k] = traffic(a) * v, traffic(b) * v
    paid = table[linear_sum_assignment(cost(table))].tolist()
    return None if never in paid else total(paid)


def one_group_rules(model):
    """All items are in one group: item 1 sends a unit to each, along the pairs that are used."""
    n, x = len(model.instance.items), model.x
    flow = {(a, b): model.problem.add_variable(f"flow_{a}_{b}", 0, n) for a, b in x}
    for (a, b), sent in flow.items():
        model.problem += sent <= (n - 1) * (x[a, b] + x[b, a])
    for item in model.instance.items[1:]:
        kept = pulp.lpSum(sent - flow[b, a] for (a, b), sent in flow.items() if b == item)
        model.problem += kept == 1


def one_group(n, pairs, total=sum, may_close=lambda value, tree: True):
    taken, left = kruskal(range(1, n + 1), pairs, cycles=False)
    tree = [v for *_, v in taken]
    closing = [v for *_, v in left if may_close(v, tree)]
    return total([*tree, closing[0]]) if closing and len(tree) == n - 1 else None


VARIANTS = {
    "bottleneck": (bottleneck_rules, bottleneck),
    "hubs": (hub_rules, hubs),
    "traffic": (traffic_rules, weighted),
    "one group": (one_group_rules, one_group),
}
WRONG = {
    "bottleneck": {
        "17 rounds": partial(bottleneck, rounds=17),
        "never tries the top": partial(bottleneck, high=10**5),
        "never tries the bottom": partial(bottleneck, low=1 - 10**5),
        "counts pairs": partial(bottleneck, works=has_enough_pairs),
        "best 4N pairs": on_best_pairs(bottleneck, 4),
        "best 2 neighbours": on_best_neighbours(bottleneck, 2),
    },
    "hubs": {
        "best 3N pairs": on_best_pairs(hubs, 3),
        "best 5 neighbours": on_best_neighbours(hubs, 5),
        "six digits": partial(hubs, total=to_six_digits),
        "one hub too many": partial(hubs, fewest=4),
        "the least value is no pair": partial(hubs, floor=-(10**5)),
        "zero is no pair": without_value(hubs, 0),
    },
    "traffic": {
        "total in a float": partial(weighted, total=in_float32),
        "infinity is a million": partial(weighted, never=10**6),
        "compares in half floats": partial(weighted, cost=lambda table: table // 64),
        "best 3N pairs": on_best_pairs(weighted, 3, sign=-1),
        "best 4 neighbours": on_best_neighbours(weighted, 4, sign=-1),
        "the top value is no pair": without_value(weighted, 10**5),
    },
    "one group": {
        "best 4N pairs": on_best_pairs(one_group, 4),
        "best 4 neighbours": on_best_neighbours(one_group, 4),
        "six digits": partial(one_group, total=to_six_digits),
        "knows a pair by its value": partial(one_group, may_close=lambda v, tree: v not in tree),
        "closes with no least value": partial(one_group, may_close=lambda v, tree: v > -(10**5)),
        "several groups": lambda n, pairs: (v := free_values(range(1, n + 1), pairs)) and sum(v),
    },
}


def on_instance(solver):
    return lambda instance: solver(len(instance.items), list(instance.pairs))

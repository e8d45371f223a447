"""Three variants, each with its rules, a right solver, and wrong ones such as people write.

The solvers share no code with the project.
"""

import math
from collections import Counter
from functools import partial

import pulp

LOAD, SHORTEST = 2, 5


def search(instance, may_add, is_allowed=lambda backup: True, first_found=False, floor=-math.inf):
    """Branch and bound: the best function that ``may_add(backup, x, y)`` lets us build."""
    options = {x: [] for x in instance.items}
    for a, b, value in sorted(instance.pairs, key=lambda pair: -pair[2]):
        options[a].append((b, value))
        options[b].append((a, value))
    if not all(options.values()):
        return None
    order, backup, best = sorted(options, key=lambda x: len(options[x])), {}, [floor, None]

    def extend(depth, quality):
        open_options = [
            [(y, v) for y, v in options[x] if backup.get(y) != x and may_add(backup, x, y)]
            for x in order[depth:]
        ]
        if not all(open_options) or quality + sum(o[0][1] for o in open_options) <= best[0]:
            return
        if depth == len(order):
            if is_allowed(backup):
                best[:] = math.inf if first_found else quality, dict(backup)
            return
        for y, value in open_options[0]:
            backup[order[depth]] = y
            extend(depth + 1, quality + value)
            del backup[order[depth]]

    extend(0, 0)
    return best[1]


def anything(backup, x, y):
    return True


def quality_of(instance, backup):
    return backup and sum(v for a, b, v in instance.pairs if backup[a] == b or backup[b] == a)


def load_rules(model):
    model.max_load(LOAD)


def load(instance, limit=lambda y: LOAD, **options):
    return search(instance, lambda backup, x, y: Counter(backup.values())[y] < limit(y), **options)


def cycle_rules(model):
    model.min_cycle_length(SHORTEST)


def closed_cycle(backup, x, y):
    """The length of the cycle that x -> y would close, or infinity."""
    for length in range(1, len(backup) + 2):
        if y == x:
            return length
        y = backup.get(y)
    return math.inf


def cycles(instance, is_long=lambda length: length >= SHORTEST, **options):
    return search(instance, lambda *step: is_long(closed_cycle(*step)), **options)


def only_the_cycle_of_item_1(instance):
    def is_allowed(backup):
        walk = [1]
        while backup[walk[-1]] not in walk:
            walk.append(backup[walk[-1]])
        return len(walk) - walk.index(backup[walk[-1]]) >= SHORTEST

    return search(instance, anything, is_allowed)


def cost(x, y):
    return (3 * x + 5 * y) % 7


def budget_rules(model):
    spent = pulp.lpSum(cost(a, b) * x for (a, b), x in model.x.items())
    model.problem += spent <= 3 * len(model.instance.items), "budget"


def budget(instance, slack=0, cost=cost, **options):
    def may_add(backup, x, y):
        spent = cost(x, y) + sum(cost(*step) for step in backup.items())
        return spent <= 3 * len(instance.items) + slack

    return search(instance, may_add, **options)


def as_number(solver, instance):
    return quality_of(instance, solver(instance))


VARIANTS = {
    "load": (load_rules, load),
    "cycles": (cycle_rules, cycles),
    "budget": (budget_rules, budget),
}
BUGS_OF_ALL = {
    "stops at the first function": {"first_found": True},
    "starts from a best of zero": {"floor": 0},
}
WRONG = {
    **{(name, "ignores the rule"): partial(search, may_add=anything) for name in VARIANTS},
    **{
        (name, bug): partial(right, **options)
        for name, (_, right) in VARIANTS.items()
        for bug, options in BUGS_OF_ALL.items()
    },
    ("load", "one too many"): partial(load, limit=lambda y: LOAD + 1),
    ("load", "one too few"): partial(load, limit=lambda y: LOAD - 1),
    ("load", "skips item 1"): partial(load, limit=lambda y: LOAD if y > 1 else math.inf),
    ("cycles", "one too short"): partial(cycles, is_long=lambda n: n >= SHORTEST - 1),
    ("cycles", "one too long"): partial(cycles, is_long=lambda n: n > SHORTEST),
    ("cycles", "forgets triangles"): partial(cycles, is_long=lambda n: n != SHORTEST - 1),
    ("cycles", "checks one cycle"): only_the_cycle_of_item_1,
    ("budget", "one over"): partial(budget, slack=1),
    ("budget", "one under"): partial(budget, slack=-1),
    ("budget", "pays the wrong way"): partial(budget, cost=lambda x, y: cost(y, x)),
    ("budget", "counts from zero"): partial(budget, cost=lambda x, y: cost(x - 1, y - 1)),
}

"""A third opinion that assumes nothing: try every function."""

import math
from fractions import Fraction
from itertools import product
from typing import Any

from fast_solver.columns.values import Weight, total
from fast_solver.errors import InputError
from fast_solver.problem import Graph, Solution, as_instance
from fast_solver.problem.instance import columns_of

MOST_FUNCTIONS = 10**7


def brute_force(
    g: Graph, *, weight: Weight = "weight", minimize: bool = False, partial: bool = False
) -> Solution:
    """Solve a tiny case by enumeration.

    The solution carries no proof. More than ten million candidates is an InputError.

    Parameters
    ----------
    g, weight, minimize, partial
        As in ``fast_solver.solve``.
    """
    instance = as_instance(g, weight)
    items = instance.items
    choices: list[list[tuple[int, Any, Any]]] = [[(-1, 0, 0)] * partial for _ in items]
    for a, b, value in zip(*columns_of(instance).lists(), strict=True):
        gain = (-1 if minimize else 1) * (value if type(value) is int else Fraction(value))
        choices[a].append((b, value, gain))
        choices[b].append((a, value, gain))
    if all(choices) and sum(math.log(len(c)) for c in choices) > math.log(MOST_FUNCTIONS):
        raise InputError(f"too large for brute force: over {MOST_FUNCTIONS:,} functions to try")

    valid = (
        f for f in product(*choices) if all(y < 0 or f[y][0] != x for x, (y, _, _) in enumerate(f))
    )
    best = max(valid, key=lambda f: (sum(c[0] >= 0 for c in f), sum(c[2] for c in f)), default=None)
    if best is None:
        return Solution(instance, False, None, minimize=minimize, proven=True)
    backup = {items[x]: items[y] for x, (y, _, _) in enumerate(best) if y >= 0}
    quality = total([value for y, value, _ in best if y >= 0])
    return Solution(
        instance,
        len(backup) == len(items),
        quality,
        backup=backup,
        minimize=minimize,
        partial=partial,
        proven=True,
    )

"""``solve``: run the greedy or the directed solver, and dress the result as a Solution."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from fast_solver import greedy, kernel
from fast_solver.problem import Graph, Instance, Solution, as_instance
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.values import Value, Weight, total
from fast_solver.problem.instance import columns_of
from fast_solver.problem.limits import INT64_MIN
from fast_solver.problem.views import Backups, Prices

WORTH_NUMPY = 50_000  # items; for fewer, importing it would take longer than the loop


def solve(
    g: Graph, *, weight: Weight = "weight", minimize: bool = False, partial: bool = False
) -> Solution:
    """Find a best backup function and its proof: in near-linear time, unless the case is directed.

    Parameters
    ----------
    g : Instance, networkx.Graph or networkx.DiGraph
    weight : str, function or None
        The edge attribute that holds a graph's values. None counts every pair as 1. A function
        gets a pair's two items and its attributes, and returns its value, or None to leave it out.
    minimize : bool
        Look for the smallest quality instead of the largest.
    partial : bool
        When not every item can have a backup, cover as many as possible, as well as possible.

    Returns
    -------
    Solution
        Impossible is an answer, not an exception. Ties go by input order, or in a directed case
        by a fixed one.

    Examples
    --------
    >>> from fast_solver import Instance
    >>> menu = Instance.from_pairs([("a", "b", 1), ("b", "c", 2), ("a", "c", 3)])
    >>> solution = solve(menu)
    >>> solution.quality, solution.backup
    (6, {'a': 'b', 'b': 'c', 'c': 'a'})
    """
    instance = as_instance(g, weight)
    columns = columns_of(instance)
    if columns.directed:
        return solve_directed(instance, minimize, partial)
    used, priced_by, covered, quality = run_greedy(columns, minimize)
    feasible = covered == len(columns.items)
    stranded = frozenset(() if feasible else stranded_by(columns, priced_by))
    if not feasible and not partial:
        return Solution(instance, False, None, stranded=stranded, minimize=minimize, proven=True)
    columns.refuse_zeros("the best function uses", used)
    if quality is None:
        quality = total(values_of(columns, used))
    return Solution(
        instance,
        feasible,
        quality,
        backup=Backups(columns, used, covered),
        prices=Prices(columns, priced_by, math.inf if minimize else -math.inf),
        stranded=stranded,
        minimize=minimize,
        partial=partial,
        proven=True,
    )


def solve_directed(instance: Instance, minimize: bool, partial: bool) -> Solution:
    """All values become whole numbers over one denominator, so that no sum is rounded."""
    import numpy as np

    from fast_solver.directed import NONE, Assignment

    columns, sign, per = columns_of(instance), -1 if minimize else 1, 1
    a, b, values = columns.arrays()
    if values.dtype != np.int64 or values.min(initial=0) == INT64_MIN:  # which has no negative
        ratios = [value.as_integer_ratio() for value in values.tolist()]
        per = math.lcm(*{denominator for _, denominator in ratios})
        values = np.array([top * (per // denominator) for top, denominator in ratios], object)
    found = Assignment(len(columns.items), a, b, sign * values)
    stranded = frozenset(columns.items[x] for x in found.stranded)
    if stranded and not partial:
        return Solution(instance, False, None, stranded=stranded, minimize=minimize, proven=True)
    columns.refuse_zeros("the best function uses", found.used)
    prices = (sign * p // per if p % per == 0 else Fraction(sign * p, per) for p in found.price)
    return Solution(
        instance,
        not stranded,
        total(values_of(columns, found.used)),
        backup=Backups(columns, found.used, len(found.used) - found.used.count(NONE)),
        prices=dict(zip(columns.items, prices, strict=True)),
        stranded=stranded,
        minimize=minimize,
        partial=partial,
        proven=True,
    )


def values_of(columns: Columns, pairs: Sequence[int]) -> list[Any]:
    """The values of these pairs, passing over each -1."""
    if len(pairs) < WORTH_NUMPY:
        values = columns.lists()[2]
        return [values[pair] for pair in pairs if pair >= 0]
    import numpy as np

    chosen = np.asarray(pairs)
    return list(columns.arrays()[2].take(chosen[chosen >= 0]).tolist())


def stranded_by(columns: Columns, priced_by: Sequence[int]) -> list[Any]:
    return [x for x, pair in zip(columns.items, priced_by, strict=True) if pair < 0]


def run_greedy(
    columns: Columns, minimize: bool
) -> tuple[Sequence[int], Sequence[int], int, Value | None]:
    """What ``greedy.solve`` returns, then the items covered and the quality if it came free."""
    n = len(columns.items)
    if kernel.native and isinstance(columns.packed, bytes):
        used, priced_by, covered, quality = kernel.native.solve(
            n, columns.ends, columns.packed, columns.floats, minimize
        )
        return memoryview(used).cast("i"), memoryview(priced_by).cast("i"), covered, quality
    a, b, values = columns.lists()
    plain = greedy.solve(n, list(a), list(b), list(values), minimize)
    return *plain, n - plain[0].count(greedy.NONE), None

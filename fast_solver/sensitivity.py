"""``ranges``: how far each value can move before the chosen pairs stop being optimal."""

import math
from collections.abc import Iterable
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem import Graph, as_instance
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.values import Weight
from fast_solver.problem.errors import InputError, listed
from fast_solver.problem.instance import columns_of
from fast_solver.problem.views import ByPair
from fast_solver.solver import run_greedy, stranded_by

BLOCK = 1024  # pairs whose names stay in the cache until they are in the dict


def ranges(
    g: Graph, *, weight: Weight = "weight", minimize: bool = False, partial: bool = False
) -> dict[tuple[Any, Any], tuple[Any, Any]]:
    """Map each pair ``(a, b)`` to the ``(low, high)`` within which its value can move.

    While one value stays in its range, ends included, and the others stay put, the pairs that
    ``solve`` chooses stay optimal. Unbounded ends are infinite. A pair can be looked up either way
    round.

    Parameters
    ----------
    g, weight, minimize, partial
        As in ``fast_solver.solve``.

    Raises
    ------
    InputError
        If the case is impossible and ``partial`` is not set: no pairs are chosen then.

    Examples
    --------
    >>> from fast_solver import Instance
    >>> square = [("a", "b", 4), ("b", "c", 3), ("c", "d", 5), ("d", "a", 6), ("a", "c", 1)]
    >>> found = ranges(Instance.from_pairs(square))
    >>> found["a", "b"], found["a", "c"]
    ((1, inf), (-inf, 3))
    """
    columns = columns_of(as_instance(g, weight))
    if columns.directed:
        raise InputError(
            "ranges rest on the greedy, which does not hold where values differ by direction:"
            " change a value and solve again"
        )
    columns.refuse_zeros("the ranges depend on every pair, also on")
    used, priced_by, covered, _ = run_greedy(columns, minimize)
    if covered < len(columns.items) and not partial:
        stranded = listed(stranded_by(columns, priced_by))
        raise InputError(f"the case is impossible, with {stranded} stranded: pass partial=True")
    a, b, values = columns.arrays()
    if not len(values):
        return ByPair()
    pair_of, worst = np.asarray(used), math.inf if minimize else -math.inf
    users = np.flatnonzero(pair_of >= 0)

    def spans(lows: Iterable[Any], highs: Iterable[Any], count: int) -> NDArray[Any]:
        ends = zip(highs, lows, strict=False) if minimize else zip(lows, highs, strict=False)
        return np.fromiter(ends, object, count)

    # Two ranges an item serve all pairs. An unused pair may rise to the worse of its ends' prices,
    # and a used one may fall to its item's best rival.
    price = values[np.asarray(priced_by)]
    a_is_worse = price[a] > price[b] if minimize else price[a] < price[b]
    rivals = best_rivals(columns, pair_of, minimize)
    n = len(price)
    found = np.concatenate(
        [spans(repeat(worst), price.tolist(), n), spans(rivals, repeat(-worst), n)]
    )
    range_of = np.where(a_is_worse, a, b)
    range_of[pair_of[users]] = n + users

    names = np.fromiter(columns.items, object, len(columns.items))
    by_pair = ByPair[tuple[Any, Any]]()
    for start in range(0, len(values), BLOCK):
        rows = slice(start, start + BLOCK)
        keys = zip(names[a[rows]].tolist(), names[b[rows]].tolist(), strict=True)
        by_pair.update(zip(keys, found[range_of[rows]].tolist(), strict=True))
    return by_pair


def best_rivals(columns: Columns, pair_of: NDArray[Any], minimize: bool) -> NDArray[Any]:
    """For each item, the best unused value at it or at an item whose chain of backups leads to it.

    Each round hands what an item knows to the item 1, 2, 4, ... steps further along its chain.
    """
    a, b, values = columns.arrays()
    better, worse = (np.minimum, np.maximum) if minimize else (np.maximum, np.minimum)
    everyone = np.arange(len(pair_of))
    unused = np.ones(len(values), bool)
    unused[pair_of[pair_of >= 0]] = False
    rival = np.full(len(pair_of), worse.reduce(values), values.dtype)
    has_rival = np.zeros(len(pair_of), bool)
    for end in a[unused], b[unused]:
        better.at(rival, end, values[unused])
        has_rival[end] = True
    ahead = np.where(pair_of >= 0, a[pair_of] + b[pair_of] - everyone, everyone)
    while (better(rival[ahead], rival) != rival[ahead]).any() or (
        has_rival > has_rival[ahead]
    ).any():
        better.at(rival, ahead, rival.copy())
        has_rival[ahead[has_rival]] = True
        ahead = ahead[ahead]
    return np.where(has_rival, rival.astype(object), math.inf if minimize else -math.inf)

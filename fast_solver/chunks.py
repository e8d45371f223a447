"""``solve_chunks``: more pairs than fit in memory, as a fold over the greedy.

A pair that the greedy skips among some of the pairs is skipped among all of them. So it is enough
to keep the at most N pairs of a partial solution, add more pairs, and solve again.
"""

from collections.abc import Hashable, Iterable
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem import Solution
from fast_solver.problem.convert.arrays import comparable, ends_of, packed
from fast_solver.problem.convert.chunks import (
    Chunk,
    Merge,
    computed,
    each_chunk,
    is_dask_frame,
    merge_rule,
    on_partitions,
)
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.items import is_missing, native_names, refuse_two_forms
from fast_solver.problem.convert.listing import from_listing
from fast_solver.problem.convert.values import Rules
from fast_solver.problem.errors import InputError
from fast_solver.problem.instance import instance_of
from fast_solver.solver import run_greedy, solve

WAITING_FOR_EACH_ITEM, FEWEST_WAITING = 4, 1 << 15  # so many new pairs call for a solve
FAN_IN = 8  # results that one task of a Dask reduction joins


def solve_chunks(
    chunks: Any,
    *,
    items: Iterable[Hashable] | None = None,
    minimize: bool = False,
    partial: bool = False,
    merge: str | None = None,
) -> Solution:
    """Solve pairs that come in chunks, in memory that follows the items and not the pairs.

    The quality and the prices are those of one ``solve``. A pair that comes in several chunks
    counts once, with its better value, and self pairs are skipped.

    Parameters
    ----------
    chunks : iterable or Dask DataFrame
        Each chunk is three arrays ``(a, b, values)``, or a DataFrame as ``Instance.from_pairs``
        takes it. A Dask DataFrame is reduced on the active scheduler.
    items : iterable, optional
        Items that count even if they are in no pair. They come first.
    minimize, partial
        As in ``solve``.
    merge : {"max", "min"}, optional
        Whichever is the better value: "min" under ``minimize``. Without it, two values for a pair
        within one chunk are an error.

    Returns
    -------
    Solution
        Its ``instance`` holds only the pairs that were kept. ``crosscheck.verify_chunks`` checks
        it against all of them.

    Examples
    --------
    >>> solve_chunks([([1, 2], [2, 3], [5, 4]), ([1, 3, 1], [3, 4, 4], [6, 2, 1])])
    <Solution: quality 17, 4 items>
    """
    rule = merge_rule(merge, minimize)
    names = [] if items is None else native_names(items)
    if any(map(is_missing, names)):
        raise InputError("items: an item's name is missing")
    if is_dask_frame(chunks):
        kept = joined([by_dask(chunks, minimize, rule)], minimize, names)
    else:
        kept = folded(each_chunk(chunks, rule), minimize, names)
    refuse_two_forms(kept.items, names)
    return solve(instance_of(kept), minimize=minimize, partial=partial)


def folded(chunks: Iterable[Chunk], minimize: bool, items: Iterable[Hashable] = ()) -> Columns:
    fold = Fold(items, minimize)
    for chunk in chunks:
        fold.add(chunk)
    return fold.solve()


class Fold:
    """The pairs that can still matter: those of the last solve, and the new ones that wait."""

    def __init__(self, items: Iterable[Hashable], minimize: bool) -> None:
        self.position = {x: i for i, x in enumerate(dict.fromkeys(items))}
        self.minimize = minimize
        nothing = np.zeros(0, np.int64)
        self.pairs: list[tuple[NDArray[Any], ...]] = [(nothing, nothing, nothing)]
        self.waiting = 0
        # By position, from the last solve. The last entry stands for every item that came later.
        self.price: NDArray[Any] = np.zeros(1, np.int64)
        self.unpriced = np.ones(1, bool)

    def add(self, chunk: Chunk) -> None:
        position = np.fromiter(map(self.position.get, chunk.names, repeat(-1)), np.int32)
        price, unpriced = self.prices_at(position)
        beats, worse = (np.less, np.maximum) if self.minimize else (np.greater, np.minimum)
        for a, b, values in chunk.blocks():
            # A pair that is no better than the worse of its ends' prices can never be chosen.
            keep = beats(*comparable(values, worse(price.take(a), price.take(b))))
            if unpriced is not None:
                keep |= unpriced.take(a) | unpriced.take(b)
            rows = np.flatnonzero(keep)
            a, b, values = a[rows], b[rows], values[rows]
            self.number_new_items(chunk, position, np.column_stack([a, b]).ravel())
            self.pairs.append((position[a[a != b]], position[b[a != b]], values[a != b]))
            self.waiting += len(rows) + 1
            if self.waiting > max(FEWEST_WAITING, WAITING_FOR_EACH_ITEM * len(self.position)):
                self.solve()
                price, unpriced = self.prices_at(position)

    def prices_at(self, position: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any] | None]:
        """These items' prices, and which of them have none, unless all have one."""
        known = np.where(position < len(self.price), position, -1)
        unpriced = self.unpriced[known]
        return self.price[known], unpriced if unpriced.any() else None

    def number_new_items(self, chunk: Chunk, position: NDArray[Any], codes: NDArray[Any]) -> None:
        for code in dict.fromkeys(codes[position[codes] < 0].tolist()):
            position[code] = self.position[chunk.names[code]] = len(self.position)

    def solve(self) -> Columns:
        """Keep the pairs of a partial solution, in input order, and note its prices."""
        a, b, values = zip(*self.pairs, strict=True)
        items, better = list(self.position), Rules("min" if self.minimize else "max", None, False)
        columns = from_listing(
            items, np.concatenate(a), np.concatenate(b), exactly_joined(values), str, better
        )
        used, priced_by = (np.asarray(x, np.intp) for x in run_greedy(columns, self.minimize)[:2])
        first, second, numbers = columns.arrays()
        self.price = np.append(numbers, numbers[:1] if len(numbers) else 0)[
            np.append(priced_by, -1)
        ]
        self.unpriced = np.append(priced_by < 0, True)
        kept = np.sort(used[used >= 0])
        self.pairs, self.waiting = [(first[kept], second[kept], numbers[kept])], 0
        return Columns(items, ends_of(first[kept], second[kept]), *packed(numbers[kept], str))


def exactly_joined(parts: Iterable[NDArray[Any]]) -> NDArray[Any]:
    """NumPy would round large integers that meet floats."""
    filled = [part for part in parts if len(part)] or [np.zeros(0, np.int64)]
    mixed = len({part.dtype.kind for part in filled}) > 1
    return np.concatenate(filled, dtype=object if mixed else None)


def by_dask(frame: Any, minimize: bool, merge: Merge) -> Columns:
    """Fold each partition where it lies, then join the results in a tree, in input order."""
    from dask.delayed import delayed

    tasks = on_partitions(frame, merge, lambda chunk: folded([chunk], minimize))
    while len(tasks) > 1:
        groups = [tasks[k : k + FAN_IN] for k in range(0, len(tasks), FAN_IN)]
        tasks = [delayed(joined)(group, minimize) for group in groups]
    kept: Columns = computed(tasks[0])
    return kept


def joined(parts: list[Columns], minimize: bool, items: Iterable[Hashable] = ()) -> Columns:
    everyone = [*items, *(x for part in parts for x in part.items)]
    return folded((Chunk(part.items, *part.arrays()) for part in parts), minimize, everyone)

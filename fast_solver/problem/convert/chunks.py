"""One chunk of a long list of pairs, checked and as arrays, and the ways to go through many."""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from fast_solver.problem.convert.arrays import column, packed, pair_keys
from fast_solver.problem.convert.form import as_array, check_size
from fast_solver.problem.convert.items import is_frame, is_series
from fast_solver.problem.convert.listing import without_masks
from fast_solver.problem.convert.values import Place
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.limits import MAX_ITEMS

QUIET_SECONDS = 2  # a shorter run shows no progress
NO_ARCS = (
    "values that differ by direction need fast_solver.solve, since chunks rest on the greedy,"
    " which holds only for undirected pairs"
)
BLOCK = 1 << 15  # rows that are worked on at a time, so that the arrays stay in the cache


class Chunk(NamedTuple):
    """Pair k joins ``names[a[k]]`` and ``names[b[k]]``. Some of the names may be in no pair."""

    names: Sequence[Any]
    a: NDArray[Any]
    b: NDArray[Any]
    values: NDArray[Any]

    def blocks(self) -> Iterator[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]]:
        for start in range(0, len(self.a), BLOCK):
            rows = slice(start, start + BLOCK)
            yield self.a[rows], self.b[rows], self.values[rows]


# The columns that were chosen for frames with these titles. One choice holds for every chunk.
Roles = dict[tuple[Any, ...], tuple[int, int, int]]


class Merge(NamedTuple):
    """What becomes of two values for one pair within a chunk."""

    better: str  # "max" or "min"
    allowed: bool


def merge_rule(merge: str | None, minimize: bool) -> Merge:
    better = "min" if minimize else "max"
    if merge not in (None, better):
        cause = "only a pair's better value is kept from chunk to chunk"
        raise InputError(f"merge must be {better!r} here, not {quoted(merge)}: {cause}")
    return Merge(better, merge is not None)


def read_chunk(given: Any, number: int, chosen: Roles, merge: Merge) -> Chunk:
    """From ``(a, b, values)`` or a DataFrame. Errors name the chunk and the row."""

    def place(i: int) -> str:
        return f"row {i} (from 0)"

    try:
        a, b, values = three_columns(given, chosen)
        if not len(a) == len(b) == len(values):
            lengths = f"{len(a)}, {len(b)} and {len(values)}"
            raise InputError(f"a, b and values must be equally long, not {lengths}")
        if not len(a):
            return Chunk([], *[np.zeros(0, np.int64)] * 3)
        names, first, second = coded(a, b, place)
        chunk = Chunk(names, first, second, finite(values, first, second, place))
        if not merge.allowed:
            refuse_two_values(chunk, merge.better, place)
        return chunk
    except InputError as error:
        separator = "," if str(error).startswith("row ") else ":"
        raise InputError(f"chunk {number}{separator} {error}") from None


def refuse_two_values(chunk: Chunk, better: str, place: Place) -> None:
    names, a, b, values = chunk
    if (a < b).all() and ((a[:-1] < a[1:]) | ((a[:-1] == a[1:]) & (b[:-1] < b[1:]))).all():
        return  # the rows of a triangle, in order, need no sorting to show that none repeats
    keys = pair_keys(len(names), a, b)
    in_order = np.sort(keys)
    again = np.flatnonzero(in_order[1:] == in_order[:-1])
    if not len(again):
        return
    order = keys.argsort()
    one, other = order[again], order[again + 1]
    if len(clashes := np.flatnonzero((values[one] != values[other]) & (a[one] != b[one]))):
        i, j = sorted([int(one[clashes[0]]), int(other[clashes[0]])])
        advice = f"pass merge={better!r} to take the better" + f"; {NO_ARCS}" * bool(a[i] != a[j])
        raise InputError(
            f"{place(j)}: the pair {quoted(names[a[j]])}, {quoted(names[b[j]])} has the value"
            f" {values[j]}, but {values[i]} at {place(i)}: {advice}"
        )


def three_columns(given: Any, chosen: Roles) -> Sequence[Any]:
    if is_frame(given):
        from fast_solver.problem.convert.frames import as_pairs, roles

        frame = as_pairs(given)
        if not len(frame):
            return [], [], []
        if (titles := tuple(frame.columns)) not in chosen:
            chosen[titles] = roles(frame)
        return [frame.iloc[:, j] for j in chosen[titles]]
    if isinstance(given, tuple | list) and not given:  # what zip(*rows) makes of no rows
        return [], [], []
    if isinstance(given, tuple | list) and len(given) == 3 and all(map(is_column, given)):
        return given
    if is_directed(given):
        raise InputError(NO_ARCS)
    raise InputError(f"expected three columns (a, b, values) or a DataFrame, not {quoted(given)}")


def is_directed(given: Any) -> bool:
    """Is it a directed Instance or a DiGraph?"""
    return getattr(given, "directed", None) is True or getattr(given, "is_directed", bool)() is True


def is_column(given: Any) -> bool:
    return (
        isinstance(given, list | tuple | range)
        or getattr(given, "ndim", hasattr(given, "__array__")) > 0
    )


def coded(a: Any, b: Any, place: Place) -> tuple[Sequence[Any], NDArray[Any], NDArray[Any]]:
    """Names, and a code for each cell. Small integers are their own codes, which costs nothing."""
    a, b = array_or_series("a", a, place), array_or_series("b", b, place)
    if len(a) and all(isinstance(x.dtype, np.dtype) and x.dtype.kind == "i" for x in (a, b)):
        first, second = np.asarray(a), np.asarray(b)
        top = int(max(first.max(), second.max()))
        if min(first.min(), second.min()) >= 0 and top < len(a) + 1000:
            if top >= MAX_ITEMS:  # fail now, and not after hours of solving
                used = np.zeros(top + 1, bool)
                used[first] = used[second] = True
                check_size(int(np.count_nonzero(used)), 0)
            return range(top + 1), first, second
    import pandas as pd

    from fast_solver.problem.convert.frames import numbered

    return numbered(pd.Series(a, copy=False), pd.Series(b, copy=False), place)


def array_or_series(name: str, given: Any, place: Place) -> Any:
    if is_series(given):
        from fast_solver.problem.convert.series import exact

        return exact(given)
    if hasattr(given, "__array__"):
        return column(name, given, place)
    return np.fromiter(given, object, len(given))  # np.array would make text of [1, "a"]


def finite(values: Any, a: NDArray[Any], b: NDArray[Any], place: Place) -> NDArray[Any]:
    """The values as signed integers, floats or Python's own numbers."""
    if hasattr(values, "__array__"):
        values = column("values", values, place)
        kind = values.dtype.kind
        if kind == "i" or (kind == "f" and values.itemsize <= 8 and np.isfinite(values).all()):
            return np.asarray(values)
    return as_array(*packed(without_masks(a, b, values), place))


def each_chunk(chunks: Any, merge: Merge) -> Iterator[Chunk]:
    """Read the chunks one by one, and show progress where somebody watches."""
    try:
        stream = iter([chunks] if is_frame(chunks) or is_directed(chunks) else chunks)
    except TypeError:
        raise TypeError(f"expected an iterable of chunks, not {type(chunks).__name__}") from None
    chosen: Roles = {}
    with tqdm(unit=" pairs", unit_scale=True, **progress_options()) as progress:
        for number, given in enumerate(stream):
            chunk = read_chunk(given, number, chosen, merge)
            yield chunk
            progress.update(len(chunk.a))


def progress_options() -> dict[str, Any]:
    watched = (sys.stderr and sys.stderr.isatty()) or "ipykernel" in sys.modules
    return {"disable": not watched, "delay": QUIET_SECONDS, "leave": False}


def is_dask_frame(chunks: Any) -> bool:
    return hasattr(chunks, "to_delayed") and hasattr(chunks, "columns")


def on_partitions(frame: Any, merge: Merge, work: Callable[..., Any], *more: Any) -> list[Any]:
    """A Dask task for each partition, which gives ``work(chunk, *more)`` where the data lies.

    The columns are chosen once for all: by the titles, or else by the first rows.
    """
    from dask.delayed import delayed

    from fast_solver.problem.convert.frames import SAMPLE, settled_roles

    parts, chosen = list(enumerate(frame.to_delayed())), Roles()
    for number, part in [] if settled_roles(frame.columns) else parts:
        if not chosen:
            read_chunk(part.head(SAMPLE).compute(), number, chosen, merge)

    def task(part: Any, number: int, *more: Any) -> Any:
        return work(read_chunk(part, number, dict(chosen), merge), *more)

    return [delayed(task)(part, number, *more) for number, part in parts]


def computed(task: Any) -> Any:
    """Run a Dask task on the active scheduler, with progress where somebody watches."""
    from dask.base import get_scheduler
    from tqdm.dask import TqdmCallback

    options = progress_options()
    client = getattr(get_scheduler(collections=[task]), "__self__", None)
    if client is not None and not options["disable"]:  # a cluster calls no callbacks
        from distributed import progress

        task = client.persist(task)
        progress(task, notebook=False)
    with TqdmCallback(tqdm_class=tqdm, unit=" tasks", **options):
        return task.compute()

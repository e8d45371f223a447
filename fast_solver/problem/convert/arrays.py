"""Cases from columns of positions: NumPy arrays, pandas Series or lists."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast_solver.problem.convert.form import Columns, check_size
from fast_solver.problem.convert.items import is_series
from fast_solver.problem.convert.repeats import check_distinct
from fast_solver.problem.convert.values import Packed, Place, Value, pack, pair_number, total
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.limits import INT64_MAX


def from_arrays(n: int, a: ArrayLike, b: ArrayLike, values: ArrayLike, directed: bool) -> Columns:
    try:
        n = operator.index(n)
    except TypeError:
        raise InputError(f"n must be an integer, not {quoted(n)}") from None
    place = pair_number
    first, second = column("a", a, place), column("b", b, place)
    numbers = values if isinstance(values, list | tuple) else column("values", values, place)
    if not len(first) == len(second) == len(numbers):
        lengths = f"{len(first)}, {len(second)} and {len(numbers)}"
        raise InputError(f"a, b and values must be equally long, not {lengths}")
    check_size(n, len(first))
    first, second = positions("a", first, n, place), positions("b", second, n, place)
    return from_distinct(range(n), first, second, numbers, directed)


def from_distinct(
    items: Sequence[Any], a: NDArray[Any], b: NDArray[Any], values: Any, directed: bool
) -> Columns:
    """Refuse self pairs, repeated pairs and values that are no finite numbers."""
    if not are_distinct(len(items), a, b, directed):
        check_distinct(items, a.tolist(), b.tolist(), pair_number, directed)
    return Columns(items, ends_of(a, b), *packed(values, pair_number), directed=directed)


def column(name: str, data: Any, place: Place) -> NDArray[Any]:
    if is_series(data):
        from fast_solver.problem.convert.series import numbers

        return numbers(data)
    if np.ma.is_masked(data):
        first = int(np.flatnonzero(np.ma.getmaskarray(data))[0])
        raise InputError(f"{place(first)}: {name} is masked")
    try:
        found = np.asarray(data)
    except ValueError as error:
        raise InputError(f"{name} is no array: {error}") from None
    if found.ndim != 1:
        raise InputError(f"{name} must have one dimension, not {found.ndim}")
    return found


def positions(name: str, found: NDArray[Any], n: int, place: Place) -> NDArray[Any]:
    """Check that a column holds whole numbers in 0..n-1, before any cast could hide a fault."""
    if found.dtype.kind not in "iu" or (len(found) and not 0 <= found.min() <= found.max() < n):
        if found.dtype.kind not in "iufO":
            raise InputError(f"{name} must hold integers, not {found.dtype}")
        for i, x in enumerate(found.tolist()):
            if not (isinstance(x, int | float | np.integer) and 0 <= x < n and x == int(x)):
                raise InputError(f"{place(i)}: {name} is {quoted(x)}, not an item in 0..{n - 1}")
    return found.astype(np.int32)


def pair_keys(
    n: int, a: NDArray[Any], b: NDArray[Any], directed: bool | None = False
) -> NDArray[Any]:
    """One number for each pair of positions: the same either way round, unless it is directed."""
    if directed:
        return np.asarray(a.astype(np.int64) * n + b)
    keys: Any = np.minimum(a, b).astype(np.int32 if n * n < 2**31 else np.int64, copy=False)
    keys *= n
    keys += np.maximum(a, b)
    return np.asarray(keys)


def are_distinct(n: int, a: NDArray[Any], b: NDArray[Any], directed: bool) -> bool:
    """Is no item paired with itself, and no pair listed twice?"""
    keys = pair_keys(n, a, b, directed)
    keys.sort()
    return not ((a == b).any() or (keys[1:] == keys[:-1]).any())


def ends_of(a: NDArray[Any], b: NDArray[Any]) -> bytes:
    ends = np.empty((len(a), 2), np.int32)
    ends[:, 0], ends[:, 1] = a, b
    return ends.tobytes()


def packed(values: Any, place: Place) -> tuple[Packed, bool]:
    """``values.pack`` for an array too, without a Python loop where its type allows."""
    if not isinstance(values, np.ndarray):  # NumPy would round a list's large integers to floats
        return pack(values, place)
    kind = values.dtype.kind
    if kind in "bi" or (kind == "u" and int(values.max(initial=0)) <= INT64_MAX):
        return values.astype(np.int64, copy=False).tobytes(), False
    if kind == "f" and values.itemsize <= 8 and np.isfinite(values).all():
        return (values.astype(np.float64, copy=False) + 0.0).tobytes(), True  # -0.0 becomes 0.0
    return pack(list(values), place)


def comparable(one: NDArray[Any], other: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Two arrays of numbers in types that compare exactly.

    NumPy would round integers to floats first, and so find 2**53 + 1 equal to 2.0**53.
    """
    if one.dtype.kind == other.dtype.kind:
        return one, other
    if {one.dtype.kind, other.dtype.kind} == {"i", "f"}:
        integers = one if one.dtype.kind == "i" else other
        if integers.min(initial=0) >= -(2**53) and integers.max(initial=0) <= 2**53:
            return one.astype(np.float64, copy=False), other.astype(np.float64, copy=False)
    return one.astype(object, copy=False), other.astype(object, copy=False)


def total_of(values: NDArray[Any]) -> Value:
    """``values.total`` of an array. 64-bit integers are summed in halves, which cannot overflow."""
    if values.dtype != np.int64:
        return total(values.tolist())
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())

"""Cases from lists as real data has them: with self pairs, and pairs that come twice."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.arrays import are_distinct, ends_of, packed, pair_keys
from fast_solver.problem.convert.form import Columns, as_array, check_size
from fast_solver.problem.convert.items import is_missing
from fast_solver.problem.convert.values import Place, Rules, total
from fast_solver.problem.errors import InputError, counted, quoted, warn

# Given the two values of each pair that has two, says where they count as one.
Alike = Callable[[NDArray[Any], NDArray[Any]], NDArray[np.bool_]]


def from_listing(
    items: Sequence[Any],
    a: Sequence[int] | NDArray[Any],
    b: Sequence[int] | NDArray[Any],
    values: Sequence[Any] | NDArray[Any],
    place: Place,
    rules: Rules,
    alike: Alike | None = None,
) -> Columns:
    """Skip self pairs with a warning, and put each pair where it was first listed.

    A listing whose value is ``missing`` is no pair. A pair with two values is an error, unless
    ``merge`` combines them, or they are a matrix's mirrored cells and ``alike``.
    """
    check_size(len(items), len(a))
    a, b = np.asarray(a, np.int32), np.asarray(b, np.int32)
    rows: Any = range(len(a))
    if (missing := rules.missing) is not None:
        values = values if isinstance(values, np.ndarray) else np.array(values, object)
        rows = np.flatnonzero(~(empty(values) if missing != missing else equal_to(missing, values)))
        a, b, values = a[rows], b[rows], values[rows]

    def where(i: int) -> str:
        return rules.at(place(int(rows[i])))

    stored = packed(without_masks(a, b, values), where)
    n, directed = len(items), bool(rules.directed)
    if are_distinct(n, a, b, directed):
        return Columns(items, ends_of(a, b), *stored, directed=directed)

    numbers = as_array(*stored)
    # This is where a pair's two directions become one, unless the case is directed.
    order, starts = grouped(np.where(a == b, -1, pair_keys(n, a, b, directed)))
    firsts = order[starts]
    if not rules.merge and (clash := first_clash(numbers, order, starts, alike)):
        i, j = clash
        advice = f"say how to combine them with {rules.option('merge')}max, min or sum"
        if rules.directed is None and a[i] != a[j]:
            advice = f"pass {rules.as_arcs} if values differ by direction, or {advice}"
        if alike and 0 in (numbers[i], numbers[j]):
            advice += f", or pass {rules.option('missing')}0 if 0 means no pair"
        raise InputError(
            f"{where(i)}: the pair {quoted(items[a[i]])}, {quoted(items[b[i]])} has"
            f" the value {numbers[i]}, but {numbers[j]} at {place(int(rows[j]))}: {advice}"
        )
    kept = merged(numbers[order], starts, rules.merge) if rules.merge else numbers[firsts]
    if len(selves := np.flatnonzero(a == b)):
        warn(f"{where(selves[0])}: {skipped(len(selves), items[a[selves[0]]])}")
    in_order = firsts.argsort()
    firsts = firsts[in_order]
    stored = packed(kept[in_order], lambda i: where(firsts[i]))
    return Columns(items, ends_of(a[firsts], b[firsts]), *stored, directed=directed)


def refuse_one_way(
    items: Sequence[Any], a: NDArray[Any], b: NDArray[Any], place: Place, rules: Rules
) -> None:
    """Arcs read as pairs give the same answer only if each has one back."""
    if rules.directed is None and not rules.merge:
        there, back = pair_keys(len(items), a, b, True), pair_keys(len(items), b, a, True)
        for i in np.flatnonzero(~np.isin(back, there))[:1].tolist():
            x, y = quoted(items[a[i]]), quoted(items[b[i]])
            raise InputError(
                f"{rules.at(place(i))}: {x} leads to {y}, but not back: pass {rules.as_arcs} if {x}"
                f" cannot be the backup of {y}, or {rules.as_pairs} if it can"
            )


def first_clash(
    numbers: NDArray[Any], order: NDArray[Any], starts: NDArray[Any], alike: Alike | None
) -> tuple[int, int] | None:
    """The earliest listing whose value differs from its pair's first, and that first one."""
    first_of = np.repeat(order[starts], np.diff(starts, append=len(order)))
    clashes = np.flatnonzero(numbers[order] != numbers[first_of])
    if alike and len(clashes):
        clashes = clashes[~alike(numbers[order[clashes]], numbers[first_of[clashes]])]
    return min(zip(order[clashes].tolist(), first_of[clashes].tolist(), strict=True), default=None)


def empty(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype != object:
        return np.asarray(values != values)
    return np.fromiter(map(is_missing, values.flat), bool).reshape(values.shape)


def equal_to(missing: Any, values: NDArray[Any]) -> NDArray[np.bool_]:
    """Where the value is ``missing``, as its own type holds that: -999.9 differs in a float32."""

    def held_by(kind: type) -> Any:
        is_float = isinstance(missing, float | np.floating)
        if issubclass(kind, float | np.floating):
            with suppress(OverflowError):
                return kind(str(missing) if is_float else float(missing))
        elif is_float and missing.is_integer():
            return int(missing)
        return Decimal(str(missing)) if is_float and kind is Decimal else missing

    with np.errstate(over="ignore"):
        if values.dtype != object:
            return np.asarray(values == held_by(values.dtype.type))
        wanted = {kind: held_by(kind) for kind in set(map(type, values.flat))}
        same = (not is_missing(x) and x == wanted[type(x)] for x in values.flat)
        return np.fromiter(same, bool).reshape(values.shape)


def without_masks(a: NDArray[Any], b: NDArray[Any], values: Any) -> Any:
    """With 0 for the NaN or infinity of a self pair, which is how people mask a diagonal."""
    selves = np.flatnonzero(a == b).tolist()
    if masked := [i for i in selves if is_missing(values[i]) or values[i] in (np.inf, -np.inf)]:
        values = values.copy() if isinstance(values, np.ndarray) else np.array(values, object)
        values[masked] = 0
    return values


def skipped(self_pairs: int, first: object) -> str:
    return f"skipped {counted(self_pairs, 'self pair')}, the first at {quoted(first)}"


def grouped(keys: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """An order that puts equal keys together, but for those of -1, and where each group starts."""
    order = keys.argsort(kind="stable")[np.count_nonzero(keys < 0) :]
    return order, np.flatnonzero(np.diff(keys[order], prepend=-1))


def merged(values: NDArray[Any], starts: NDArray[Any], merge: str) -> NDArray[Any]:
    """One value for each group. Sums are exact, or rounded once."""
    if merge != "sum":
        return np.asarray((np.maximum if merge == "max" else np.minimum).reduceat(values, starts))
    if values.dtype.kind == "i" and np.abs(values.astype(float)).sum() < 2**62:  # no overflow
        return np.asarray(np.add.reduceat(values, starts))
    sums, listed = values[starts].astype(object), values.tolist()
    sizes = np.diff(starts, append=len(values))
    for k in np.flatnonzero(sizes > 1).tolist():
        sums[k] = total(listed[starts[k] : starts[k] + sizes[k]])
    return np.asarray(sums)

"""The rules for a square matrix's cells, whether it comes from Python or from a file."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.arrays import ends_of, packed, pair_keys
from fast_solver.problem.convert.form import Columns, check_size
from fast_solver.problem.convert.listing import empty, equal_to, from_listing, refuse_one_way
from fast_solver.problem.convert.titles import TOTALS, word
from fast_solver.problem.convert.values import Place, Rules
from fast_solver.problem.errors import InputError, quoted

SAMPLE = 10_000  # cells, from which a matrix's typical size is taken


def from_square(
    items: Sequence[Any], matrix: NDArray[Any], rules: Rules, lines: Sequence[str] = ()
) -> Columns:
    """A dense matrix. NaN, None, masked cells, ``missing`` and the diagonal are no pair.

    ``lines`` says where each row stands in a file, such as "line 7", for messages.
    """
    check_size(len(items), 0)
    cells, present = np.asarray(matrix), holds_a_pair(matrix, rules.missing)
    refuse_totals(items, items, cells, present, rules)
    np.fill_diagonal(present, False)
    if not (rules.merge or rules.directed) and (columns := from_symmetric(items, cells, present)):
        return remembering_zeros(columns, rules)
    a, b = np.nonzero(present)

    def place(i: int) -> str:
        return f"{lines[a[i]]}, column {quoted(items[b[i]])}"

    return from_dense(items, a, b, cells[present], rules, place if lines else None)


def refuse_totals(
    beside: Sequence[Any], above: Sequence[Any], cells: Any, present: Any, rules: Rules
) -> None:
    """A last row or column called ``All`` or ``Total``, or both as sums that meet in a corner."""
    last = [x[-1] for x in (beside, above) if len(x) > 2 and isinstance(x[-1], str)]
    found = [label for label in last if TOTALS.fullmatch(word(label))]
    in_corner = len(last) == 2 and last[0] == last[1] and present[-1, -1] and cells[-1, -1]
    if in_corner and not found and cells[-1, -1] != cells[0, 0]:
        filled = np.where(present, cells, 0)[:, :-1]
        with suppress(TypeError, ValueError, OverflowError):  # a faulty cell is named later
            sums, row = filled[:-1].astype(float).sum(axis=0), filled[-1].astype(float)
            found = last if row.any() and np.allclose(sums, row, atol=0) else []
    if found:
        cause = f"{quoted(found[0])} looks like totals: delete its row and column"
        raise rules.error(f"{cause}, or if it is an item, move them from the last place")


def from_symmetric(
    items: Sequence[Any], cells: NDArray[Any], present: NDArray[Any]
) -> Columns | None:
    """The usual matrix, without sorting its cells. None if it needs the general rules."""
    if cells.dtype.kind == "O" or not np.array_equal(present, present.T):
        return None
    upper = np.triu(present)
    values, mirrored = cells[upper], cells.T[upper]
    differ = np.flatnonzero(values != mirrored)
    if (
        not np.isfinite(values).all()
        or not by_rounding(values[differ], mirrored[differ], values).all()
    ):
        return None
    positions = np.arange(len(items), dtype=np.int32)
    a, b = np.repeat(positions, upper.sum(axis=1)), np.broadcast_to(positions, upper.shape)[upper]
    return Columns(items, ends_of(a, b), *packed(values, str))


def from_dense(
    items: Sequence[Any],
    a: Any,
    b: Any,
    values: Any,
    rules: Rules,
    place: Place | None = None,
    is_pivot: bool = False,
) -> Columns:
    """``from_cells`` for a matrix that stores every cell, so that 0 may stand for no pair."""
    columns, values = from_cells(items, a, b, values, rules, place, is_pivot), np.asarray(values)
    if rules.missing is not None or not (equal_to(0, values) & (a != b)).any():
        return columns
    if rules.merge in ("max", "min") and not rules.directed:
        first, second, merged = columns.arrays()
        zeros = pair_keys(len(items), first, second)[merged == 0]
        lost = np.isin(pair_keys(len(items), a, b), zeros) & ~empty(values) & ~equal_to(0, values)
        for i in np.flatnonzero(lost)[:1]:
            pair = f"the pair {quoted(items[a[i]])}, {quoted(items[b[i]])}"
            raise rules.error(f"{pair} has the values {values[i]} and 0: {about_zeros(rules)}")
    return remembering_zeros(columns, rules)


def from_cells(
    items: Sequence[Any],
    a: Any,
    b: Any,
    values: Any,
    rules: Rules,
    place: Place | None = None,
    is_pivot: bool = False,
) -> Columns:
    """A matrix as three arrays: the rows, columns and values of the cells that it stores.

    A triangle lists each pair once, and so does a pivot. Other matrices list both directions.
    """
    kept, values = (
        np.flatnonzero((a != b) & holds_a_pair(values, rules.missing)),
        np.asarray(values),
    )
    if len(kept) < len(a):
        a, b, values = a[kept], b[kept], values[kept]

    def where(i: int) -> str:
        if place:
            return place(int(kept[i]))
        return f"row {quoted(items[a[i]])}, column {quoted(items[b[i]])}"

    if len(infinite := np.flatnonzero((values == np.inf) | (values == -np.inf))):
        value = float(values[infinite[0]])
        advice = f"{rules.option('missing')}{value}".replace(" -", "=-")
        cause = f"the value {value} is not a finite number: if it means no pair, pass {advice}"
        raise InputError(f"{rules.at(where(infinite[0]))}: {cause}")

    def alike(one: NDArray[Any], other: NDArray[Any]) -> NDArray[np.bool_]:
        kind = values.dtype if values.dtype.kind == "f" else one.dtype
        return by_rounding(one.astype(kind), other.astype(kind), values)

    rules = Rules(rules.merge, None, rules.directed, rules.file)
    columns = from_listing(items, a, b, values, where, rules, alike)
    if not is_pivot and 0 < np.count_nonzero(a < b) < len(a) < len(columns.ends) // 4:
        refuse_one_way(items, a, b, where, rules)
    return columns


def holds_a_pair(matrix: NDArray[Any], missing: object) -> NDArray[np.bool_]:
    cells = np.asarray(matrix)
    if cells.dtype.kind not in "biufO":
        raise InputError(f"the matrix must hold real numbers, not {cells.dtype}")
    gaps = empty(cells) | np.ma.getmask(matrix)
    return ~gaps if missing is None else ~(gaps | equal_to(missing, cells))


def by_rounding(one: NDArray[Any], other: NDArray[Any], cells: NDArray[Any]) -> NDArray[np.bool_]:
    """Which of these unequal floats agree in three quarters of their type's digits?

    That is 12 digits for float64 and 5 for float32. A routine's error follows the size of its
    inputs, so a cell near 0 is measured against a typical cell. Whole numbers are likely counts,
    and must agree to their last two bits.
    """
    if one.dtype.kind != "f" or not len(one):
        return np.zeros(len(one), bool)
    epsilon = float(np.finfo(one.dtype).eps)
    typical = float(np.median(np.abs(cells[:: len(cells) // SAMPLE + 1].astype(float))))
    one, other = one.astype(float), other.astype(float)
    size = np.maximum(np.abs(one), np.abs(other))
    with np.errstate(invalid="ignore", over="ignore"):
        whole = (one % 1 == 0) & (other % 1 == 0)
        allowed = np.where(whole, 2 * epsilon * size, epsilon**0.75 * np.maximum(size, typical))
        return np.asarray(np.isfinite(size) & (np.abs(one - other) <= allowed))


def remembering_zeros(columns: Columns, rules: Rules) -> Columns:
    """A dense matrix's case, which remembers its zeros unless ``missing`` says what they are."""
    if rules.missing is not None or columns.arrays()[2].all():
        return columns
    advice = str(rules.error(about_zeros(rules)))
    return Columns(
        columns.items, columns.ends, columns.packed, columns.floats, advice, columns.directed
    )


def about_zeros(rules: Rules) -> str:
    option, nan = rules.option("missing"), "nan" if rules.file else "math.nan"
    return f"pass {option}0 if 0 means no pair, or {option}{nan} if it is a value"

"""The rules for a square matrix's cells, whether it comes from Python or from a file."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.columns.arrays import ends_of, packed
from fast_solver.columns.form import Columns, check_size
from fast_solver.columns.items import is_missing
from fast_solver.columns.listing import empty, equal_to, from_listing
from fast_solver.columns.values import Place, Rules
from fast_solver.errors import InputError, quoted

SAMPLE = 10_000  # cells, from which a matrix's typical size is taken


def from_square(
    items: Sequence[Any], matrix: NDArray[Any], rules: Rules, lines: Sequence[str] = ()
) -> Columns:
    """A dense matrix. NaN, None, masked cells, ``missing`` and the diagonal are no pair.

    ``lines`` says where each row stands in a file, such as "line 7", for messages.
    """
    check_size(len(items), 0)
    cells, present = np.asarray(matrix), holds_a_pair(matrix, rules.missing)
    np.fill_diagonal(present, False)
    columns = None if rules.merge else from_symmetric(items, cells, present)
    if columns is None:
        a, b = np.nonzero(present)

        def place(i: int) -> str:
            return f"{lines[a[i]]}, column {quoted(items[b[i]])}"

        columns = from_cells(items, a, b, cells[present], rules, place if lines else None)
    if rules.missing is None and present.sum() == len(items) * (len(items) - 1):
        warn_of_zeros(columns, all(not is_missing(x) and x == 0 for x in cells.diagonal()), rules)
    return columns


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


def from_cells(
    items: Sequence[Any], a: Any, b: Any, values: Any, rules: Rules, place: Place | None = None
) -> Columns:
    """A matrix as three arrays: the rows, columns and values of the cells that it stores."""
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
        same = by_rounding(one.astype(kind), other.astype(kind), values)
        if rules.file and not same.all() and as_float32(one[~same], other[~same]).all():
            rules.warn("mirrored cells differ as rounded 32-bit floats do: the first counts")
            same[:] = True
        return same

    return from_listing(items, a, b, values, where, Rules(rules.merge, None, rules.file), alike)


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


def as_float32(one: NDArray[Any], other: NDArray[Any]) -> NDArray[np.bool_]:
    """Which of these floats from a file are 32-bit ones that differ in their last few bits?"""
    if one.dtype.kind != "f":
        return np.zeros(len(one), bool)
    with np.errstate(over="ignore"):
        both = np.stack([one, other])
        single = both.astype(np.float32)
        written_so = (single == both) | (single.astype(str).astype(float) == both)
    close = np.abs(one - other) <= 4 * np.finfo(np.float32).eps * np.abs(one)
    return np.asarray(written_so.all(axis=0) & close & (both % 1 != 0).any(axis=0))


def warn_of_zeros(columns: Columns, zero_diagonal: bool, rules: Rules) -> None:
    """Does this matrix, with every cell filled, have the many zeros of an adjacency matrix?"""
    values = columns.arrays()[2]
    zeros = len(values) - np.count_nonzero(values)
    typical = zeros and zero_diagonal and values.min() >= 0
    if zeros and zeros >= len(values) * (0.05 if typical else 0.4):
        count = f"{zeros:,} of the matrix's {len(values):,} pairs"
        rules.warn(f"{count} have the value 0: {about_zeros(rules)}")


def about_zeros(rules: Rules) -> str:
    option = rules.option("missing")
    return f"pass {option}0 if that means no pair, or {option}nan if it is a value"

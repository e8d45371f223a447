"""A matrix's body as a case. An empty cell is no pair, and the diagonal is skipped."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.columns.cells import from_square
from fast_solver.columns.form import Columns
from fast_solver.formats.numerals import MISSING, is_infinite, is_missing, with_points
from fast_solver.formats.tables.delimiter import Row
from fast_solver.formats.tables.layout import MatrixLayout
from fast_solver.formats.tables.rows import Table
from fast_solver.formats.tables.square import without

AS_NAN = {spelling: "nan" for cell in MISSING for spelling in (cell, cell.upper(), cell.title())}


def read_matrix(table: Table, layout: MatrixLayout) -> Columns:
    cells = read_in_bulk(table, layout)
    if cells is None:
        cells = read_slowly(table, layout)
    if list(layout.order) != sorted(layout.order):
        cells = cells[:, np.argsort(layout.order)]
    hints, name = table.hints, table.source.name
    return from_square(layout.items, cells, hints.rules(name), layout.lines)


def body(table: Table, layout: MatrixLayout) -> Iterator[Row]:
    """N rows of N cells. Of the diagonal, all that is left is whether it says 0."""
    n, lines = len(layout.items), set(layout.lines)
    left, right = layout.margins
    diagonal = iter(np.argsort(layout.order).tolist())
    for line, row in table.split():
        if line in lines:
            cells = without(layout.spare, row)[left : -right or None]
            if (len(cells) < n and not layout.triangle) or any(cells[n:]):
                cause = f"expected {n} cells of the matrix, not {len(cells)}"
                raise table.source.error(cause, line)
            cells, j = cells[:n] + [""] * (n - len(cells)), next(diagonal)
            cells[j] = "0" if "0" in cells[j] and not cells[j].strip("0.,eE+-") else "1"
            yield cells


def read_in_bulk(table: Table, layout: MatrixLayout) -> NDArray[Any] | None:
    """The cells as floats or integers. None if one needs more care than ``float`` takes."""
    n, decimals = len(layout.items), False
    matrix = np.empty((n, n))
    for i, row in enumerate(body(table, layout)):
        cells = list(map(AS_NAN.get, row, row))
        text = "\n".join(cells)
        if layout.decimal == "," and (cells := with_points(text).split("\n")) == [""]:
            return None
        if not text.isascii() or "_" in text or (layout.decimal is None and "." in text):
            return None
        decimals = decimals or any(mark in text for mark in ".,eE")
        try:
            matrix[i] = np.fromiter(map(float, cells), float, n)
        except ValueError:
            return None
        odd = np.flatnonzero(~(np.abs(matrix[i]) < 2**53)).tolist()
        if not all(is_missing(x) or is_infinite(x) for x in set(map(cells.__getitem__, odd))):
            return None
    gaps = np.isnan(matrix) | (matrix == table.hints.missing if table.hints.missing else False)
    if decimals or np.isinf(matrix[~gaps]).any():
        return matrix
    return np.ma.masked_array(np.where(gaps, 0, matrix).astype(np.int64), gaps)


def read_slowly(table: Table, layout: MatrixLayout) -> NDArray[Any]:
    """Python's own numbers, in any notation. This path names a faulty line."""
    cells = np.array(list(body(table, layout)), object)
    matrix = np.full(cells.shape, None)
    infinite = np.vectorize(is_infinite, [bool])(cells)
    finite = ~infinite & ~np.vectorize(is_missing, [bool])(cells)
    lines = (layout.lines[i] for i in finite.nonzero()[0])
    matrix[infinite] = np.array(list(map(float, cells[infinite])), object)
    numbers = table.numbers(cells[finite].tolist(), lines)
    matrix[finite] = np.array(numbers, object)
    if float in set(map(type, numbers)) and all(
        type(x) is float or abs(x) < 2**53 for x in numbers
    ):
        return matrix.astype(float)  # so that mirrored cells may differ by rounding
    return matrix

"""A matrix's body as a case. An empty cell is no pair, and the diagonal is skipped."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.cells import from_square
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.pivots import about_stray_labels, could_be_a_pivot, from_pivot
from fast_solver.problem.convert.titles import named_ends, word
from fast_solver.problem.errors import quoted
from fast_solver.problem.files.numerals import (
    MISSING,
    gap_value,
    is_missing,
    is_number,
    mark_shown,
    with_points,
)
from fast_solver.problem.files.tables.delimiter import Row, cells_of
from fast_solver.problem.files.tables.names import respelled
from fast_solver.problem.files.tables.rows import FRONT, WIDE, Table
from fast_solver.problem.files.tables.square import Square, counts_up

AS_NAN = {spelling: "nan" for cell in MISSING for spelling in (cell, cell.upper(), cell.title())}


def read_matrix(table: Table, square: Square) -> Columns:
    items, order = labels(table, square)
    corner = (enumerate(row[: len(items)][:WIDE]) for row in square.cells[:FRONT])
    sample = [cell for i, row in enumerate(corner) for j, cell in row if order[j] != i]
    decimal, left, right = table.decimal_mark(sample), square.left, square.right
    columns = f"labels in {', '.join('123'[:left])}, then " if left else ""
    columns += f"{len(items):,} of values" + ", then labels" * bool(right)
    table.explain("matrix", square.top if square.above else None, decimal, columns)

    cells = read_in_bulk(body(table, square, order), len(items), decimal, table.hints.missing)
    if cells is None:
        cells = read_cells(list(body(table, square, order)), square.lines, table.numbers)
    if list(order) != sorted(order):
        cells = cells[:, np.argsort(order)]
    lines = [f"{table.source.unit} {line}" for line in square.lines]
    return from_square(items, cells, table.hints.rules(table.source.name), lines)


def labels(table: Table, square: Square) -> tuple[Sequence[str | int], Sequence[int]]:
    """The items in the order of the rows, and the item that each column stands for."""
    above, beside, lines, n = square.above, square.beside, square.lines, len(square.cells)
    if table.hints.names == "ignore-case":
        beside, above = same_spelling(table, beside, above)
    for names, places in (above, [square.top] * n), (beside, lines):
        seen = {""}
        for name, line in zip(names, places, strict=False):
            if name in seen:
                raise table.source.error(f"the label {quoted(name)} is empty or repeated", line)
            seen.add(name)
    if not (above and beside):
        return above or beside or range(1, n + 1), range(n)
    position = {name: i for i, name in enumerate(beside)}
    if set(above) == set(beside):
        return beside, [position[name] for name in above]
    # Labels that differ, as when R rewrites those above: they match by their places.
    advice = ""
    may_match = square.is_symmetric or table.hints.directed
    if may_match and all(position.get(name, j) == j for j, name in enumerate(above)):
        alike = (
            word(x).lstrip("x") == word(y).lstrip("x") for x, y in zip(above, beside, strict=True)
        )
        if all(alike) or counts_up(above) or counts_up(beside) or table.hints.format:
            return above if all(map(is_number, beside)) else beside, range(n)
        advice = ", or match them by their places with --format matrix"
    k = next(k for k, name in enumerate(beside) if name not in above)
    raise table.source.error(about_stray_labels(beside, above) + advice, lines[k])


def same_spelling(table: Table, beside: Row, above: Row) -> tuple[Row, Row]:
    both = respelled(beside + above, table.hints.names, lambda _, cause: table.error(cause, 0))
    return both[: len(beside)], both[len(beside) :]


def body(table: Table, square: Square, order: Sequence[int]) -> Iterator[Row]:
    """N rows of N cells. Of the diagonal, all that is left is whether it ends as it starts."""
    n, lines = len(order), set(square.lines)
    diagonal, may_be_short = iter(np.argsort(order).tolist()), square.is_triangle
    start = ""
    for line, row in table.split():
        if line in lines:
            cells = row[square.left : -square.right or None]
            if (len(cells) < n and not may_be_short) or any(cells[n:]):
                cause = f"expected {n} cells of the matrix, not {len(cells)}"
                raise table.source.error(cause, line)
            cells, j = cells[:n] + [""] * (n - len(cells)), next(diagonal)
            start = cells[j] if line == square.lines[0] else start
            cells[j] = "0" if cells[j] == start or line != square.lines[-1] else "1"
            yield cells


def read_in_bulk(rows: Iterator[Row], n: int, decimal: str | None, missing: Any) -> Any:
    """``read_cells`` with one row's text in memory at a time. None if ``float`` will not do."""
    matrix, has_floats = np.empty((n, n)), False
    for i, row in enumerate(rows):
        cells = list(map(AS_NAN.get, row, row))
        text = "\n".join(cells)
        if decimal == "," and (cells := with_points(text).split("\n")) == [""]:
            return None
        if decimal is None and "." in text and mark_shown(cells) == ".":
            decimal = "."
        if not text.isascii() or "_" in text or (decimal is None and "." in text):
            return None
        has_floats = has_floats or any(mark in text for mark in ".,eE")
        try:
            matrix[i] = np.fromiter(map(float, cells), float, n)
        except ValueError:
            return None
        odd = np.flatnonzero(~(np.abs(matrix[i]) < 2**53)).tolist()
        if None in map(gap_value, set(map(cells.__getitem__, odd))):
            return None
    gaps = np.isnan(matrix) | (matrix == missing if missing else False)
    if has_floats or np.isinf(matrix[~gaps]).any():
        return matrix
    return np.ma.masked_array(np.where(gaps, 0, matrix).astype(np.int64), gaps)


def read_cells(rows: list[Row], lines: Sequence[int], parse: Callable[..., Any]) -> NDArray[Any]:
    """Equally long rows of numbers in any notation, with the gaps masked. Names a faulty line."""
    texts = np.array(rows, object) if rows else np.empty((0, 0), object)
    matrix: Any = np.frompyfunc(gap_value, 1, 1)(texts)
    finite, absent = matrix == np.array(None), matrix != matrix
    numbers = parse(texts[finite].tolist(), (lines[i] for i in finite.nonzero()[0]))
    matrix[finite], matrix[absent] = np.array(numbers, object), 0
    if float not in set(map(type, numbers)):
        matrix = matrix.astype(np.int64) if (finite | absent).all() else matrix
    elif all(type(x) is float or abs(x) < 2**53 for x in numbers):
        matrix = matrix.astype(float)  # so that mirrored cells may differ by rounding
    return np.ma.masked_array(matrix, absent)


def read_pivot(table: Table) -> Columns | None:
    """``source,b,c`` above the rows ``a,7,6`` and ``b,,4``. None if the table is no such pivot."""
    hints, (corner, *above), body = table.hints, table.rows[0], table.rows[1:]
    if hints.header not in (None, table.lines[0]):
        return None
    if not table.complete or is_number(corner.rstrip(":")) or named_ends(table.rows[0]):
        return None
    beside, sure = [row[0] for row in body], hints.format == "matrix"
    if len(body) < 2 or (
        len(body) == len(above)
        and all(row[i] == corner for i, row in enumerate(body, 1) if i < len(row))
    ):
        return None  # a bare square, with the corner in its diagonal
    if not (all(above + beside) and could_be_a_pivot(beside, above, sure)):
        return None
    if all(map(is_number, beside)) and not all(map(is_number, above)) and not sure:
        return None  # titles above row numbers
    lines = set(table.lines[1:])
    rows = [row[1:] for line, row in table.split() if line in lines]
    if not above or set(map(len, rows)) != {len(above)}:
        return None
    filled = [cell for row in rows for cell in row if not is_missing(cell)]
    like_pairs = len(above) <= 3 and len(filled) == len(rows) * len(above) and not sure
    if (like_pairs and any(map(is_number, above))) or not all(map(is_number, filled)):
        return None  # three filled columns with a number on top are pairs
    for line, text in table.comments.items():
        if hints.comments is None and len(cells_of(text, table.delimiter)) == len(above) + 1:
            raise table.comment_or_name(line)
    cells = read_cells(rows, table.lines[1:], table.numbers)
    beside, above = same_spelling(table, beside, above)
    columns = from_pivot(beside, above, cells, hints.rules(table.source.name), sure)
    if columns is not None:
        table.source.explain("format", "matrix, as a pivot")
    return columns


def refuse_oblong(table: Table) -> None:
    """Labels that repeat above and beside show a matrix, even where its shape does not."""
    (_, *above), *body = table.rows
    beside = [row[0] for row in body]
    if len(above) < 3 or not table.complete or any(map(is_number, above)):
        return
    if len(set(beside)) == len(beside) and len(set(beside).intersection(above)) > 1:
        if set(beside) == set(filter(None, above)):
            raise table.error(f"expected numbers, not {quoted(', '.join(body[0][1:]))}", 1)
        for line, text in table.comments.items():
            if cells_of(text, table.delimiter)[0] in above and table.hints.comments is None:
                raise table.comment_or_name(line)
        cause = f"a matrix must be square, not {len(body):,} rows under {len(above):,} labels: "
        raise table.error(cause * (len(body) != len(above)) + about_stray_labels(beside, above), 0)

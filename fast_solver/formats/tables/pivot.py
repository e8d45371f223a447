"""A pivot in text: ``source,b,c`` above the rows ``a,7,6`` and ``b,,4``."""

import numpy as np

from fast_solver.columns.form import Columns
from fast_solver.columns.pivots import could_be_a_pivot, from_pivot
from fast_solver.columns.titles import named_ends
from fast_solver.errors import warn
from fast_solver.formats.numerals import is_missing, is_number
from fast_solver.formats.tables.delimiter import cells_of
from fast_solver.formats.tables.rows import Table


def read_pivot(table: Table) -> Columns | None:
    """None if the table is no pivot."""
    hints, (corner, *above), body = table.hints, table.rows[0], table.rows[1:]
    if hints.columns or hints.format == "edges" or hints.header not in (None, table.lines[0]):
        return None
    if not table.complete or is_number(corner) or named_ends(table.rows[0]):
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
    if set(map(len, rows)) != {len(above)}:
        return None
    texts = np.array(rows, object)
    filled = ~np.vectorize(is_missing)(texts)
    if not all(map(is_number, texts[filled])) or (filled.all() and len(above) <= 3 and not sure):
        return None  # three filled columns are pairs, and so they are beside row numbers
    cells = np.full(texts.shape, None)
    places = (table.lines[i + 1] for i in filled.nonzero()[0])
    cells[filled] = np.array(table.numbers(texts[filled].tolist(), places), object)
    name = table.source.name
    columns = from_pivot(beside, above, cells, hints.rules(name), sure)
    if columns is None:
        return None
    for line, text in table.comments.items():
        if hints.comments is None and len(cells_of(text, table.delimiter)) == len(above) + 1:
            advice = f"--comments '{text[0]}' confirms that, and --comments '' reads it"
            warn(str(table.source.error(f"skipped as a comment: {advice}", line)))
            break
    table.source.explain("format", "matrix, as a pivot")
    return columns

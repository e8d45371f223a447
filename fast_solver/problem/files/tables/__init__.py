"""Edge lists and matrices in delimited text: decide a layout, say it, then parse the body.

``rows`` takes a sample. From it, ``square`` tells a matrix, and ``layout`` decides on an edge list
by the rules in ``header``, ``counts`` and ``convert.roles``. Then ``matrix`` or ``edges`` reads the
body. docs/tables.md lists the shapes.
"""

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.tables.edges import read_edges
from fast_solver.problem.files.tables.layout import edge_layout
from fast_solver.problem.files.tables.matrix import read_matrix, read_pivot, refuse_oblong
from fast_solver.problem.files.tables.rows import take_sample
from fast_solver.problem.files.tables.square import find_square


def read_table(source: Source, hints: Hints) -> Columns:
    table = take_sample(source, hints)
    if hints.format != "edges" and hints.columns is None:
        if (pivot := read_pivot(table)) is not None:
            return pivot
        if (hints.format == "matrix" or not table.is_bipartite) and (square := find_square(table)):
            return read_matrix(table, square)
        refuse_oblong(table)
    if hints.format == "matrix":
        size = f"{len(table.rows):,}{'' if table.complete else ' or more'} rows"
        cause = f"expected a square matrix of numbers, not {size}, most with {table.width:,} cells"
        if len(table.rows) == table.width + 1 and hints.header is None:
            cause += f": if the first holds labels, pass --header {table.lines[0]}"
        raise table.error(cause, 0)
    return read_edges(table, edge_layout(table))

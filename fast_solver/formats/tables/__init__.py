"""Edge lists and matrices in delimited text: decide a layout, say it, then parse the body.

``rows`` takes a sample, and ``layout`` decides from it, by the rules in ``delimiter``, ``square``,
``header``, ``counts`` and ``columns.roles``. Then ``edges`` or ``matrix`` reads the body, and
guesses nothing more. docs/tables.md states the rules in their order.
"""

from fast_solver.columns.form import Columns
from fast_solver.formats.hints import Hints
from fast_solver.formats.opening.source import Source
from fast_solver.formats.tables.edges import read_edges
from fast_solver.formats.tables.layout import EdgeLayout, decide
from fast_solver.formats.tables.matrix import read_matrix
from fast_solver.formats.tables.pivot import read_pivot
from fast_solver.formats.tables.rows import take_sample


def read_table(source: Source, hints: Hints) -> Columns:
    table = take_sample(source, hints)
    if (pivot := read_pivot(table)) is not None:
        return pivot
    layout = decide(table)
    for topic, text in layout.explained().items():
        source.explain(topic, text)
    if isinstance(layout, EdgeLayout):
        return read_edges(table, layout)
    return read_matrix(table, layout)

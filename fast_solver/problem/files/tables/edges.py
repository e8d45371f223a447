"""An edge list as a case: read its pairs, and settle what their names stand for."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.listing import from_listing
from fast_solver.problem.files.numerals import is_number
from fast_solver.problem.files.tables.counts import counted_items
from fast_solver.problem.files.tables.delimiter import cells_of
from fast_solver.problem.files.tables.header import header_or_pair
from fast_solver.problem.files.tables.layout import Layout
from fast_solver.problem.files.tables.names import merged
from fast_solver.problem.files.tables.pairs import Pairs, read_slowly
from fast_solver.problem.files.tables.rows import Table

WORTH_IMPORTING = 200_000  # lines, which take the slow path as long as it takes to import pandas


def read_edges(table: Table, layout: Layout) -> Columns:
    if counts := layout.counts:
        table.source.explain("count line", f"N = {counts.items:,}, M = {counts.pairs:,}")
    if table.is_bipartite:
        table.source.explain("bipartite", "the columns hold different items, called left and right")
    pairs = None
    if pandas_pays(table):
        from fast_solver.problem.files.tables.bulk import read_in_bulk

        pairs = read_in_bulk(table, layout)
    pairs = pairs or read_slowly(table, layout)
    refuse_comments_like_pairs(table, layout, pairs.names)
    if could_be_a_header(table, layout, pairs):
        raise header_or_pair(table, table.lines.index(layout.first_line))
    items, ends = items_of(table, layout, pairs)
    (a, b), rules, unit = ends.T, table.hints.rules(table.source.name), table.source.unit
    return from_listing(items, a, b, pairs.values, lambda i: f"{unit} {pairs.lines[i]}", rules)


def could_be_a_header(table: Table, layout: Layout, pairs: Pairs) -> bool:
    """Has the first pair, such as ``dish,fallback,2019``, two words that never come again?"""
    if table.hints.header is not None or layout.header or layout.counts or table.is_bipartite:
        return False
    row = table.rows[table.lines.index(layout.first_line)]
    if len(pairs.ends) < 3 or any(is_number(row[j]) for j in layout.ends):
        return False
    is_lone = (np.bincount(pairs.ends.ravel()) == 1)[pairs.ends].all(axis=1)
    return bool(is_lone[0]) and (not is_lone.all() or all(map(is_number, pairs.names[2:])))


def pandas_pays(table: Table) -> bool:
    if table.complete:
        return False
    return "pandas" in sys.modules or table.line_count > WORTH_IMPORTING


def items_of(table: Table, layout: Layout, pairs: Pairs) -> tuple[Sequence[Any], NDArray[Any]]:
    """The items, and each pair's two positions among them."""
    names, ends = pairs.names, pairs.ends

    def line_of(name: int) -> int:
        return int(pairs.lines[int((ends == name).any(axis=1).argmax())])

    if layout.counts and (found := counted_items(table, layout.counts, names, len(ends), line_of)):
        return found[0], np.array(found[1], np.int32)[ends]
    if table.is_bipartite:
        keys, positions = np.unique(ends + np.array([0, len(names)]), return_inverse=True)
        sides = (divmod(key, len(names)) for key in keys.tolist())
        items = [f"{'right' if side else 'left'} {names[k]}" for side, k in sides]
        return items, positions.reshape(-1, 2)
    return merged(names, ends, table.hints.names, lambda k, x: table.source.error(x, line_of(k)))


def refuse_comments_like_pairs(table: Table, layout: Layout, names: list[str]) -> None:
    """``#tag,b,3`` and ``% fat,b,3`` may be pairs. ``# tea,b,3`` is none if tea is an item."""
    if table.hints.comments is not None or not table.comments:
        return
    items = set(names)
    for line, text in table.comments.items():
        row = cells_of(text, table.delimiter)
        name = row[0].lstrip("#%")
        if len(row) != layout.width or not name or line <= (layout.header or 0):
            continue
        if row[0] not in items and row[0].startswith("# ") and name.strip() in items:
            continue
        if row[1] in items if layout.value is None else is_number(row[layout.value]):
            raise table.comment_or_name(line)

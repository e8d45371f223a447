"""A table's ``Layout``: all that is decided from the sample, before the body is read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fast_solver.columns.roles import Sample, choose, option
from fast_solver.columns.titles import word
from fast_solver.errors import InputError, quoted
from fast_solver.formats.numerals import is_missing, is_number, mark_shown
from fast_solver.formats.tables.counts import Counts, find_counts
from fast_solver.formats.tables.delimiter import NAMES, SPACES, SPACES_IN_NAMES, Row, mostly
from fast_solver.formats.tables.header import Header, find_header
from fast_solver.formats.tables.rows import FRONT, WIDE, Table, commonest_width
from fast_solver.formats.tables.square import Square, counts_up, find_square


@dataclass(frozen=True)
class Layout:
    delimiter: str
    header: int | None  # its line
    decimal: str | None  # None if the sample leaves it open; the other values may not contradict it

    def explained(self) -> dict[str, str]:
        return {
            "delimiter": NAMES.get(self.delimiter, quoted(self.delimiter)),
            "header": f"line {self.header}" if self.header else "none",
            "decimal mark": quoted(self.decimal) if self.decimal else "as the values show",
        }


@dataclass(frozen=True)
class EdgeLayout(Layout):
    first_line: int  # of the pairs
    titles: Row  # empty without a header
    width: int
    needed: int  # a shorter row is an error; otherwise its last cells are empty
    ends: tuple[int, int]
    value: int | None  # None counts every pair as 1
    counts: Counts | None
    bipartite: bool  # whether the two columns number two different sets of items

    def explained(self) -> dict[str, str]:
        def column(j: int) -> str:
            return f"{j + 1} ({quoted(self.titles[j])})" if self.titles else str(j + 1)

        value = "every pair counts as 1" if self.value is None else f"value in {column(self.value)}"
        said = {"format": "edges", **super().explained()}
        said["columns"] = f"items in {column(self.ends[0])} and {column(self.ends[1])}, {value}"
        if self.counts:
            said["count line"] = f"N = {self.counts.items:,}, M = {self.counts.pairs:,}"
        if self.bipartite:
            said["bipartite"] = "the columns hold different items, called left and right"
        return said


@dataclass(frozen=True)
class MatrixLayout(Layout):
    lines: list[int]  # of the rows of cells
    spare: frozenset[int]  # columns to drop
    margins: tuple[int, int]
    triangle: bool  # whether the rows stop at the diagonal
    items: Sequence[str | int]  # in the order of the rows
    order: Sequence[int]  # the item that each column stands for

    def explained(self) -> dict[str, str]:
        left, right = self.margins
        columns = f"labels in {', '.join('123'[:left])}, then " if left else ""
        columns += f"{len(self.items):,} of values" + ", then labels" * bool(right)
        return {"format": "matrix", **super().explained(), "columns": columns}


def decide(table: Table) -> EdgeLayout | MatrixLayout:
    hints = table.hints
    if hints.format == "matrix" and hints.columns is not None:
        raise table.source.error("a matrix takes no --columns")
    may_be_square = hints.format == "matrix" or not (
        hints.format == "edges" or hints.columns or is_bipartite(table)
    )
    if may_be_square and (square := find_square(table)):
        return matrix_layout(table, square)
    if hints.format == "matrix":
        size = f"{len(table.rows):,}{'' if table.complete else ' or more'} rows"
        cause = f"expected a square matrix of numbers, not {size}, most with {table.width:,} cells"
        raise table.error(cause, 0)
    return edge_layout(table)


def edge_layout(table: Table) -> EdgeLayout:
    counts = None if is_bipartite(table) else find_counts(table)
    header = Header(None, None, counts.rows) if counts else find_header(table)
    titles, header_line, start, _ = header
    rows, top = table.rows[start:], max(0, start - 1) if titles else start
    if not rows:
        cause = f"there are no pairs below the {'counts' if counts else 'header'}"
        raise table.error(cause + table.about_comments(), start - 1)
    if len(table.rows) == 1 and not table.hints.columns and not any(map(is_number, rows[0])):
        raise table.error(f"expected pairs with values, not just {quoted(' '.join(rows[0]))}", 0)
    width = commonest_width(rows)
    numbered = all(row[0] == str(i) for i, row in enumerate(rows, 1))
    title_short = bool(titles) and len(titles or []) == width - 1 and numbered
    if titles and title_short:
        titles = ["", *titles]  # R writes no title above its row numbers
    unnamed, last_is_untitled = width - len(titles or ()), False  # columns after the last title
    if titles and (len(titles) < 3 or (table.hints.columns and {width} == set(map(len, rows)))):
        titles = titles + [""] * unnamed
        last_is_untitled = unnamed == 1 and is_number(rows[0][-1])
    width = len(titles) if titles else max(width, min(3, max(map(len, rows))))

    rows = (rows[:FRONT] if width > WIDE else rows) + table.later
    cells = [[row[j] if j < len(row) else "" for row in rows] for j in range(width)]
    sample = Sample(titles or [], cells, numeric_columns(cells))
    try:
        a, b, value, doubt = choose(sample, table.hints.columns or ())
    except InputError as error:
        raise table.error(str(error) + about_spaces(table), top) from None
    by_number = len(table.hints.columns or ()) > 1 and all(
        str(name).isdecimal() for name in table.hints.columns or ()
    )
    if (title_short or last_is_untitled) and not by_number:
        taken = [a, b] if value is None else [a, b, value]
        doubt = doubt_of_row_names(sample, taken, title_short) or doubt
    if doubts := "; ".join(filter(None, [header.doubt, doubt])):
        table.warn(doubts + (about_spaces(table) if doubt else ""), top)
    # Between spaces, a gap shifts the cells after it, so every column of numbers must be there.
    # Only a third and last one that is not used may be left out, as NCOL's weights are.
    numeric = () if value is None and width == 3 else sample.numeric
    needed = 1 + max(a, b, value or 0, *numeric) if table.delimiter == SPACES else 0
    return EdgeLayout(
        delimiter=table.delimiter,
        header=header_line,
        decimal=decimal_mark(table, [] if value is None else cells[value]),
        first_line=table.lines[start],
        titles=sample.header,
        width=width,
        needed=needed,
        ends=(a, b),
        value=value,
        counts=counts,
        bipartite=is_bipartite(table),
    )


def numeric_columns(cells: list[Row]) -> set[int]:
    """Those in which most filled cells are numbers, or a third and last one with none filled."""
    filled = [[cell for cell in column if not is_missing(cell)] for column in cells]
    spread = (column[:: len(column) // 200 + 1] for column in filled)
    found = {j for j, column in enumerate(spread) if column and mostly(map(is_number, column))}
    return found | {2} if len(cells) == 3 and any(cells[2]) and not filled[2] else found


def doubt_of_row_names(sample: Sample, taken: list[int], has_them: bool) -> str:
    """With a title too few, either the first column lacks one, as R's row names do, or the last."""
    other = [j - 1 if has_them else j + 1 for j in taken]
    if max(other) == len(sample.cells):  # the untitled column is the value, or else the second item
        other.pop()
    if min(other) < 0 or not sample.numeric.issuperset(other[2:]):
        return ""
    return (
        f"there is a title too few, so column 1 is {'' if has_them else 'not '}taken for row names:"
        f" {option(*taken)} confirms that, and {option(*other)} starts the titles at column"
        f" {1 if has_them else 2}"
    )


def about_spaces(table: Table) -> str:
    """Advice for rows with more than two words, such as ``green tea cake 3``."""
    wordy = any(sum(not is_number(cell) for cell in row) > 2 for row in table.rows[1:FRONT])
    return f"; {SPACES_IN_NAMES}" if wordy and table.delimiter == SPACES else ""


def matrix_layout(table: Table, square: Square) -> MatrixLayout:
    items, order = labels(table, square)
    corner = (enumerate(row[: len(items)][:WIDE]) for row in square.cells[:FRONT])
    values = [cell for i, row in enumerate(corner) for j, cell in row if order[j] != i]
    return MatrixLayout(
        delimiter=table.delimiter,
        header=square.top if square.above else None,
        decimal=decimal_mark(table, values),
        lines=square.lines,
        spare=square.spare,
        margins=square.margins,
        triangle=square.is_triangle,
        items=items,
        order=order,
    )


def labels(table: Table, square: Square) -> tuple[Sequence[str | int], Sequence[int]]:
    """The items in the order of the rows, and the item that each column stands for."""
    above, beside, lines, n = square.above, square.beside, square.lines, len(square.cells)
    for names, places in (above, [square.top] * n), (beside, lines):
        seen = {""}
        for name, line in zip(names, places, strict=False):
            if name in seen:
                raise table.source.error(f"the label {quoted(name)} is empty or repeated", line)
            seen.add(name)
    if not (above and beside):
        return above or beside or range(1, n + 1), range(n)
    position = {name: i for i, name in enumerate(beside)}
    if square.has_same_labels:
        return beside, [position[name] for name in above]
    # Labels that differ, as when R rewrites those above: only symmetry shows that they match.
    if square.is_symmetric and all(position.get(name, j) == j for j, name in enumerate(above)):
        respelled = all(
            word(x).lstrip("x") == word(y).lstrip("x") for x, y in zip(above, beside, strict=True)
        )
        if not (respelled or counts_up(above) or counts_up(beside) or table.hints.format):
            cause = "the labels above and beside differ, and are matched by their places"
            table.warn(f"{cause}: --format matrix confirms that", table.lines.index(square.top))
        return above if all(map(is_number, beside)) else beside, range(n)
    k = next(k for k, name in enumerate(beside) if name not in above)
    cause = f"the row {quoted(beside[k])} has no column of that name"
    raise table.source.error(
        f"{cause}: correct the label, or pass --format matrix for a pivot", lines[k]
    )


def is_bipartite(table: Table) -> bool:
    """KONECT starts such a file with ``% bip``."""
    first = min(table.comments, default=table.lines[0])
    return first < table.lines[0] and bool(re.match(r"%\s*bip\b", table.comments[first]))


def decimal_mark(table: Table, values: Row) -> str | None:
    """``0,5`` or ``0.5`` shows it. With no comma in sight, it is the point, but for semicolons."""
    likely_points = table.delimiter != ";" and not any("," in cell for cell in values)
    return table.hints.decimal or ("." if likely_points else mark_shown(values))

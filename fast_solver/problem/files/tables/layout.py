"""An edge list's ``Layout``: all that is decided from the sample, before the body is read."""

from typing import NamedTuple

from fast_solver.problem.convert.roles import Sample, choose, option
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files.numerals import is_missing, is_number
from fast_solver.problem.files.tables.counts import Counts, find_counts
from fast_solver.problem.files.tables.delimiter import SPACES, SPACES_IN_NAMES, Row, mostly
from fast_solver.problem.files.tables.header import Header, find_header
from fast_solver.problem.files.tables.rows import FRONT, WIDE, Table, commonest_width


class Layout(NamedTuple):
    header: int | None  # its line
    decimal: str | None  # None if the sample leaves it open; the other values may not contradict it
    first_line: int  # of the pairs
    width: int
    needed: int  # a shorter row is an error; otherwise its last cells are empty
    ends: tuple[int, int]
    value: int | None  # None counts every pair as 1
    counts: Counts | None


def edge_layout(table: Table) -> Layout:
    counts = None if table.is_bipartite else find_counts(table)
    header = Header([], None, counts.rows) if counts else find_header(table)
    start, wanted = header.start, table.hints.columns or ()
    rows, top = table.rows[start:], max(0, start - 1) if header.titles else start
    if not rows:
        cause = f"there are no pairs below the {'counts' if counts else 'header'}"
        raise table.error(cause + table.about_comments(), start - 1)
    if len(table.rows) == 1 and not wanted and not any(map(is_number, rows[0])):
        raise table.error(f"expected pairs with values, not just {quoted(' '.join(rows[0]))}", 0)
    titles = filled_up(header.titles, rows, chosen=bool(wanted))
    width = len(titles) or max(commonest_width(rows), min(3, max(map(len, rows))))

    rows = (rows[:FRONT] if width > WIDE else rows) + table.later
    cells = [[row[j] if j < len(row) else "" for row in rows] for j in range(width)]
    sample = Sample(titles, cells, numeric_columns(cells))
    try:
        a, b, value = choose(sample, wanted, table.hints.directed)
    except InputError as error:
        raise table.error(str(error) + about_spaces(table), top) from None
    taken = [a, b] if value is None else [a, b, value]
    by_number = len(wanted) > 1 and all(str(name).isdecimal() for name in wanted)
    lacks_a_title = len(titles) == len(header.titles) + 1 and not by_number
    if lacks_a_title and (cause := about_row_names(sample, taken, titles[1:] == header.titles)):
        raise table.error(cause, top)
    # Between spaces, a gap shifts the cells after it, so every column of numbers must be there.
    # Only a third and last one that is not used may be left out, as NCOL's weights are.
    numeric = () if value is None and width == 3 else sample.numeric
    needed = 1 + max(*taken, *numeric) if table.delimiter == SPACES else 0
    decimal = table.decimal_mark([] if value is None else cells[value])

    one, other, *third = (f"{j + 1} ({quoted(titles[j])})" if titles else j + 1 for j in taken)
    values = f"value in {third[0]}" if third else "every pair counts as 1"
    table.explain("edges", header.line, decimal, f"items in {one} and {other}, {values}")
    return Layout(header.line, decimal, table.lines[start], width, needed, (a, b), value, counts)


def filled_up(titles: Row, rows: list[Row], chosen: bool) -> Row:
    """With empty titles where the rows are longer than the header, and those cells are no notes."""
    lacking = commonest_width(rows) - len(titles) if titles else 0
    if lacking == 1 and all(row[0] == str(i) for i, row in enumerate(rows, 1)):
        return ["", *titles]  # R writes no title above its row numbers
    are_columns = len(titles) < 3 or (chosen and len(set(map(len, rows))) == 1)
    return titles + [""] * lacking if are_columns else titles


def numeric_columns(cells: list[Row]) -> set[int]:
    """Those in which most filled cells are numbers, or a third and last one with none filled."""
    filled = [[cell for cell in column if not is_missing(cell)] for column in cells]
    spread = (column[:: len(column) // 200 + 1] for column in filled)
    found = {j for j, column in enumerate(spread) if column and mostly(map(is_number, column))}
    return found | {2} if len(cells) == 3 and any(cells[2]) and not filled[2] else found


def about_row_names(sample: Sample, taken: list[int], has_them: bool) -> str:
    """With a title too few, either the first column lacks one, as R's row names do, or the last."""
    other = [j - 1 if has_them else j + 1 for j in taken]
    if max(other) == len(sample.cells):  # the untitled column is the value, or else the second item
        other.pop()
    if not has_them and len(sample.cells) - 1 not in sample.numeric:
        return ""
    if min(other) < 0 or not sample.numeric.issuperset(other[2:]):
        return ""
    cause = "there is a title too few, so column 1 could hold row names"
    return f"{cause}: pass {option(*taken)} or {option(*other)}"


def about_spaces(table: Table) -> str:
    """Advice for rows with more than two words, such as ``green tea cake 3``."""
    wordy = any(sum(not is_number(cell) for cell in row) > 2 for row in table.rows[1:FRONT])
    return f"; {SPACES_IN_NAMES}" if wordy and table.delimiter == SPACES else ""

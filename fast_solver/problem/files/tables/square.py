"""Is the table a square matrix? Its labels stand both above and beside, or else its shape tells."""

from collections.abc import Iterator
from functools import partial
from itertools import product, takewhile
from typing import NamedTuple

from fast_solver.problem.convert.titles import is_no_value, named_ends
from fast_solver.problem.files.numerals import (
    is_count,
    is_gap,
    is_meant_as_value,
    is_missing,
    is_number,
)
from fast_solver.problem.files.tables.delimiter import SPACES, Row, mostly
from fast_solver.problem.files.tables.header import is_known_header
from fast_solver.problem.files.tables.rows import FRONT, Table

MOST_LABELS = 3  # columns of them on either side of the cells


class Square(NamedTuple):
    top: int  # the line of the labels above, or else of the first row
    lines: list[int]  # of each row of cells
    above: Row  # the labels, if there are any
    beside: Row
    cells: list[Row]
    margins: tuple[int, int]  # how many columns of labels stand before the cells, and after them
    spare: frozenset[int] = frozenset()  # the file's empty columns, which were dropped first

    @property
    def diagonal(self) -> Row:
        return [cell for i, row in enumerate(self.cells[:FRONT]) for cell in row[i : i + 1]]

    @property
    def is_triangle(self) -> bool:
        """Do the rows stop at the diagonal, or just short of it?"""
        steps = {len(row) - i for i, row in enumerate(self.cells)}
        return len(steps) == 1 and len(self.cells[0]) < 2

    @property
    def is_symmetric(self) -> bool:
        """Do mirrored cells agree in their first 12 characters, where both are filled?"""
        corner = [row[:FRONT] + [""] * FRONT for row in self.cells[:FRONT]]
        mirrored = ((row[j], corner[j][i]) for i, row in enumerate(corner) for j in range(i))
        return all(x[:12] == y[:12] or is_missing(x) or is_missing(y) for x, y in mirrored)

    @property
    def is_flat(self) -> bool:
        """Is the diagonal one cell over and over?"""
        return len(set(self.diagonal)) == 1

    @property
    def is_full(self) -> bool:
        return not any(map(is_gap, self.cells[0] + self.cells[-1]))

    @property
    def holds_values(self) -> bool:
        """Most cells will do, so that a bad one is reported as such."""
        corner = (cell for row in self.cells[:10] for cell in row[:10])
        return not mostly(not is_meant_as_value(cell) for cell in corner)


def find_square(table: Table) -> Square | None:
    widths, header = list(map(len, table.rows)), table.hints.header
    too_long = len(widths) > max(widths[:FRONT] + widths[-FRONT:]) + FRONT
    too_sparse = len(widths) * max(widths) > 8 * sum(widths) + 10_000  # to pad in bounded memory
    if not table.complete or too_long or too_sparse:
        return None
    if header:
        tops = [i for i, line in enumerate(table.lines) if line == header]
    else:
        tops = list(range(len(list(takewhile(partial(is_title, table), table.rows[:FRONT]))) + 1))
    in_words = takewhile(lambda row: not any(map(is_number, row)), table.rows[:FRONT])
    for top in tops if header else range(max(len(tops), len(list(in_words)))):
        if header != 0 and (square := labelled_twice(table, top)):
            return square
    return next((x for top in tops for x in by_shape(table, top) if beats_pairs(table, x)), None)


def is_title(table: Table, row: Row) -> bool:
    if table.delimiter == SPACES:
        return len(row) != table.width and not any(map(is_number, row[:2]))
    filled = [cell for cell in row if cell]
    return len(filled) <= 2 and not any(map(is_number, filled[:1]))


def labelled_twice(table: Table, top: int) -> Square | None:
    """``,a,b,c`` above the rows ``a,0,7,6``, or with the labels last: ``0,7,6,a``."""
    rows = table.rows[top:]
    if not 2 <= (n := len(rows) - 1) <= len(rows[0]):
        return None
    gaps = [j for j, title in enumerate(rows[0]) if j and not title and any(rows[0][j:])]
    spare = frozenset(j for j in gaps if not any(column(rows, j)))
    head, *body = (without(spare, row) for row in rows)
    for start, j in product(reversed(range(MOST_LABELS + 1)), [0, 1, 2, -1, -2, -3]):
        above, beside = head[start : start + n], column(body, j)
        if len(above) < n or set(above) != set(beside) or not all(above) or len(set(above)) == 1:
            continue
        if is_number(head[0]) and len(set(above)) < n:  # a bare matrix
            continue
        labelled = (k + 1 for k in range(MOST_LABELS) if are_no_values(column(body, k)))
        left = start or max(j + 1, min(len(body[-1]) - n, max(labelled, default=0)), 0)
        right = max(len(body[-1]) - left - n, -j, 0)
        cells = [row[left : len(row) - right] for row in body]
        square = Square(table.lines[top], table.lines[-n:], above, beside, cells, (left, right))
        reaches = len(cells[-1]) == n or square.is_triangle or (start and are_words(above))
        fits = (
            j < left and reaches and square.holds_values and margins_fit(square, head, start, body)
        )
        if fits and (not start or are_labels(table, square, head[:start])):
            return square._replace(spare=spare)
    return None


def margins_fit(square: Square, head: Row, start: int, body: list[Row]) -> bool:
    """Do the columns around the cells hold only labels? Otherwise a row may be lost.

    The labels above start at ``head[start]``, since the corner may be left out.
    """
    (left, right), after = square.margins, head[start + len(square.above) :]
    corners = head[:start] + [""] * (left - start) + after + [""] * right
    if (any(after) and len(after) > right) or any(
        is_meant_as_value(x) for x in corners[start == 1 :] if x
    ):
        return False
    sides = (column(body, j) for j in (*range(left), *range(-right, 0)))
    return all(
        side == square.beside
        or are_no_values(side)
        or is_no_value(title)
        or not (title or any(side))
        for title, side in zip(corners, sides, strict=False)
    )


def are_labels(table: Table, square: Square, corners: Row) -> bool:
    """The first row of any symmetric matrix repeats its first column, just as labels do."""
    above, n, corner = square.above, len(square.above), corners[0]
    if table.hints.header or not all(map(is_meant_as_value, above)) or are_words(above):
        return True
    if corner and not corners[-1]:  # a label beside, and then the start of an empty diagonal
        return False
    if not is_number(corner) and not (is_gap(corner) and all(map(is_gap, square.diagonal))):
        return True
    if (
        not are_ids(above)
        or (corner and is_gap(corner))
        or (corner in above and not counts_up(above))
    ):
        return False
    if not corner and counts_up(above) and n > 4:
        return True
    ids = list(map(int, above))
    others = (cell for row in square.cells[:FRONT] for cell in row if not is_gap(cell))
    unlike_the_cells = all(not is_count(x) or int(x) < min(ids) for x in others)
    odd_corner = square.is_flat and corner != square.diagonal[0]
    if corner and (n < 3 or not (ids == sorted(ids) or unlike_the_cells or odd_corner)):
        return False
    cause = "the first row and column could be labels or values"
    advice = f"say which with --header {square.top} or --header 0"
    raise table.source.error(f"{cause}: {advice}", square.top)


def by_shape(table: Table, top: int) -> Iterator[Square]:
    """A square or a lower triangle from this row on, with or without labels above."""
    header, filled = table.hints.header, list(zip(table.lines, table.rows, strict=True))[top:]
    # Without a label beside it, ",,," is an item in no pair, or the tip of a triangle.
    widest, start = max(map(len, table.rows)), table.lines[top - 1] if top else 0
    empty = [(line, row) for line, row in table.empty if len(row) >= widest - 1 and line > start]
    for numbered in [sorted(filled + empty), filled] if empty else [filled]:
        lines, rows = [line for line, _ in numbered], [row for _, row in numbered]
        for titled in [True, False] if header is None else [bool(header)]:
            if len(body := rows[titled:]) < (2 if table.hints.format else 3):
                continue
            for right, left in product(range(MOST_LABELS + 1), repeat=2):
                square = between(table, lines, rows[0] if titled else [], body, left, right)
                if square and (numbered is filled or square.above or not any(square.diagonal)):
                    yield square


def between(
    table: Table, lines: list[int], head: Row, body: list[Row], left: int, right: int
) -> Square | None:
    """The square between so many columns of labels, if the rows have that shape."""
    n, sure = len(body), table.hints.format == "matrix"
    if len(body[-1]) - left - right not in (n - 1, n):
        return None
    sides = [side for j in (*range(left), *range(-right, 0)) if any(side := column(body, j))]
    sides.sort(key=lambda side: (len(set(side)) < n, all(map(is_meant_as_value, side))))
    start = min(left, max(len(head) - n, 0))
    above, beside = head[start : start + n], sides[0] if sides else []
    are_titles = are_words(above) and not any(map(is_number, above))
    labelled = table.hints.header or are_titles or (counts_up(above) and not any(head[:start]))
    in_place = len(above) == n and all(above) and set(beside).isdisjoint(head[:start])
    if (head and not (labelled and in_place)) or not (sure or all(map(are_no_values, sides))):
        return None
    cells = [row[left : len(row) - right] for row in body]
    square = Square(lines[0], lines[-n:], above, beside, cells, (left, right))
    if head and not margins_fit(square, head, start, body):
        return None
    # Numbers as labels need the user's word, and the cells must show where they start.
    shown = sure and (square.is_flat or (square.is_symmetric and square.is_full))
    if not all(are_no_values(side) or (shown and are_ids(side)) for side in sides):
        return None
    if square.is_triangle:  # without labels beside, only a constant diagonal shows that it is there
        fits = bool(beside) or (len(cells[0]) == 1 and square.is_flat)
    else:
        fits = not mostly(len(row) != n for row in cells)
    edges = [cells[0][1:], column(cells[1:], 0), column(cells[1:], -1)]
    # The diagonal is skipped, so it must hide no label. Nor may a lost row leave an empty column.
    hides = not (head or square.is_flat or all(map(is_meant_as_value, cells[0][:1])))
    lost_a_row = left + right > len(sides) and not (
        head or sides or (not left and any(cells[0][1:]))
    )
    if hides or lost_a_row or any(map(are_words, edges)):
        return None
    return square if fits and square.holds_values and all(beside) else None


def beats_pairs(table: Table, square: Square) -> bool:
    """Three rows of three numbers are also three pairs. Refuses if it could be either."""
    above, beside, cells = square.above, square.beside, square.cells
    if table.hints.format == "matrix" or square.is_triangle:
        return True
    symmetric, flat = square.is_symmetric, square.is_flat
    if above and (named_ends(above) or (is_known_header(above) and not (symmetric and flat))):
        return False
    if beside and square.margins not in ((1, 0), (1, 1)):  # a,b,1,2,3 is a pair with more columns
        return symmetric and (flat or square.is_full)
    could_be_items = all(cell.isdecimal() for row in cells for cell in row[:2])
    if len(cells) > 3 or are_words(beside):
        if symmetric or flat or (len(cells) > 3 and not could_be_items) or (above and beside):
            return True
    elif set(map(len, cells)) != {3}:
        return False
    elif not (symmetric or flat):
        return all("." in cell for row in cells for cell in row)
    elif not could_be_items or (symmetric and flat and (are_words(above) or beside)):
        return True
    cause = "this could be a square matrix or a list of pairs"
    raise table.source.error(f"{cause}: say which with --format matrix or edges", square.top)


def column(rows: list[Row], j: int) -> Row:
    return [row[j] if -len(row) <= j < len(row) else "" for row in rows]


def without(spare: frozenset[int], row: Row) -> Row:
    return [cell for j, cell in enumerate(row) if j not in spare] if spare else row


def are_words(cells: Row) -> bool:
    return not mostly(is_number(cell) or is_gap(cell) for cell in cells[:FRONT])


def are_no_values(cells: Row) -> bool:
    return are_words(cells) or counts_up(cells)


def are_ids(labels: Row) -> bool:
    return all(map(is_count, labels)) and len(set(labels)) == len(labels)


def counts_up(labels: Row) -> bool:
    return any(labels == list(map(str, range(k, k + len(labels)))) for k in (0, 1))

"""Is the table a square matrix?

``cuts`` lists the ways to part the rows into labels and a square of cells. Two shapes are certain:

    ,a,b,c / a,0,7,6 / b,7,0,4 / c,6,4,0    ``is_labelled_twice``: the labels above are those beside
    a,0,7,6 / b,7,0,4 / c,6,4,0             ``is_all_values``, if it also ``beats_pairs``
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product, takewhile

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


@dataclass
class Square:
    top: int  # the line of the head, or else of the first row
    head: Row  # the row above the cells, if any
    body: list[Row]
    lines: list[int]  # of the body
    left: int  # how many columns of labels stand before the cells
    right: int

    @cached_property
    def cells(self) -> list[Row]:
        return [row[self.left : len(row) - self.right] for row in self.body]

    @cached_property
    def sides(self) -> list[Row]:
        return [column(self.body, j) for j in (*range(self.left), *range(-self.right, 0))]

    @property
    def corner(self) -> Row:
        """The titles above the columns on the left. R leaves them out."""
        width = max((j for j, title in enumerate(self.head, 1) if title), default=0)
        return self.head[: min(self.left, max(width - len(self.body), 0))]

    @property
    def above(self) -> Row:
        return self.head[len(self.corner) :][: len(self.body)]

    @cached_property
    def beside(self) -> Row:
        """The side that names the rows: best one like the labels above, then one of names."""

        def merit(side: Row) -> tuple[bool, bool, bool]:
            is_distinct = len(set(side)) == len(side)
            return set(side) == set(self.above), is_distinct, not all(map(is_meant_as_value, side))

        return max(filter(any, self.sides), key=merit, default=[])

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
    def is_regular(self) -> bool:
        """Do the cells show where they start, by a flat diagonal or by mirroring with no gap?"""
        is_full = not any(map(is_gap, self.cells[0] + self.cells[-1]))
        return self.is_flat or (self.is_symmetric and is_full)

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
    front = table.rows[:FRONT]
    titles = len(list(takewhile(partial(is_title, table), front)))
    in_words = len(list(takewhile(lambda row: not any(map(is_number, row)), front)))
    named = [i for i, line in enumerate(table.lines) if line == header]
    for top in range(max(titles + 1, in_words)) if header is None else named:
        for square in cuts(table.lines[top:], table.rows[top:], titled=True):
            if is_labelled_twice(square) and (header or are_labels(table, square)):
                return square
    for top in named if header else range(titles + 1):
        for square in cuts_from(table, top):
            if is_all_values(table, square) and beats_pairs(table, square):
                return square
    return None


def is_title(table: Table, row: Row) -> bool:
    if table.delimiter == SPACES:
        return len(row) != table.width and not any(map(is_number, row[:2]))
    filled = [cell for cell in row if cell]
    return len(filled) <= 2 and not any(map(is_number, filled[:1]))


def cuts(lines: list[int], rows: list[Row], titled: bool) -> Iterator[Square]:
    """Each choice of margins that leaves N cells in the first or last row, or a triangle."""
    body = rows[titled:]
    if (n := len(body)) < 2 or (titled and not any(rows[0])):
        return
    for right, left in product(range(MOST_LABELS + 1), repeat=2):
        square = Square(lines[0], rows[0] if titled else [], body, lines[titled:], left, right)
        first, last = (len(row) - left - right for row in (body[0], body[-1]))
        if n in (first, last) or (last == n - 1 and square.is_triangle):
            yield square


def cuts_from(table: Table, top: int) -> Iterator[Square]:
    """Without a label beside it, ``,,,`` may be an item in no pair, or the tip of a triangle."""
    header, filled = table.hints.header, list(zip(table.lines, table.rows, strict=True))[top:]
    widest, start = max(map(len, table.rows)), table.lines[top - 1] if top else 0
    empty = [(line, row) for line, row in table.empty if len(row) >= widest - 1 and line > start]
    for numbered in [sorted(filled + empty), filled] if empty else [filled]:
        lines, rows = [line for line, _ in numbered], [row for _, row in numbered]
        for titled in [True, False] if header is None else [bool(header)]:
            for square in cuts(lines, rows, titled):
                if numbered is filled or titled or not any(square.diagonal):
                    yield square


def is_labelled_twice(square: Square) -> bool:
    above, n = square.above, len(square.body)
    if len(above) < n or set(above) != set(square.beside) or len(set(above)) == 1:
        return False
    if is_number(square.head[0]) and len(set(above)) < n:  # a bare matrix
        return False
    return len(square.corner) in (0, square.left) and square.holds_values and head_fits(square)


def head_fits(square: Square) -> bool:
    """Has each column of cells a label, and each other column no values? Or a row may be lost."""
    corner, n = square.corner, len(square.body)
    after = square.head[len(corner) + n :]
    if len(square.above) < n or not all(square.above) or (any(after) and len(after) > square.right):
        return False
    titles = corner + [""] * (square.left - len(corner)) + after + [""] * square.right
    if any(is_meant_as_value(title) for title in titles[len(corner) == 1 :] if title):
        return False
    return all(
        side == square.beside
        or are_no_values(side)
        or is_no_value(title)
        or not (title or any(side))
        for title, side in zip(titles, square.sides, strict=False)
    )


def are_labels(table: Table, square: Square) -> bool:
    """The first row of any symmetric matrix repeats its first column, just as labels do."""
    above, n, corner = square.above, len(square.above), square.head[0]
    if not square.corner or are_words(above) or not all(map(is_meant_as_value, above)):
        return True
    if corner and not square.corner[-1]:  # a label beside, and the start of an empty diagonal
        return False
    if not is_number(corner) and not (is_gap(corner) and all(map(is_gap, square.diagonal))):
        return True
    if not corner and counts_up(above) and n > 4:
        return True
    if not are_ids(above) or (corner and not could_be_a_corner(square)):
        return False
    cause = "the first row and column could be labels or values"
    advice = f"say which with --header {square.top} or --header 0"
    raise table.source.error(f"{cause}: {advice}", square.top)


def could_be_a_corner(square: Square) -> bool:
    """Does a number stand before ids that are sorted, or that stand out from the cells?"""
    corner, above, ids = square.head[0], square.above, list(map(int, square.above))
    if is_gap(corner) or len(ids) < 3 or (corner in above and not counts_up(above)):
        return False
    cells = (int(cell) for row in square.cells[:FRONT] for cell in row if is_count(cell))
    unlike_the_diagonal = square.is_flat and corner != square.diagonal[0]
    return ids == sorted(ids) or max(cells, default=-1) < min(ids) or unlike_the_diagonal


def is_all_values(table: Table, square: Square) -> bool:
    """Are the cells a square or a lower triangle of values, with nothing but labels around?"""
    n, cells = len(square.body), square.cells
    if (n < 3 and not table.hints.format) or not has_only_labels_around(table, square):
        return False
    edges = [cells[0][1:], column(cells[1:], 0), column(cells[1:], -1)]
    if any(map(are_words, edges)) or not square.holds_values:
        return False
    # The diagonal is skipped, so it must hide no label.
    if not (square.head or square.is_flat or all(map(is_meant_as_value, cells[0][:1]))):
        return False
    if square.is_triangle:  # without labels beside, only a flat diagonal shows that it is there
        return bool(square.beside) or (len(cells[0]) == 1 and square.is_flat)
    return len(cells[-1]) >= n - 1 and not mostly(len(row) != n for row in cells)


def has_only_labels_around(table: Table, square: Square) -> bool:
    above, beside = square.above, square.beside
    numbers = [side for side in square.sides if any(side) and not are_no_values(side)]
    if numbers and not (table.hints.format and all(map(are_ids, numbers)) and square.is_regular):
        return False
    if not all(beside):
        return False
    if square.head:
        are_names = are_words(above) and not any(map(is_number, above))
        labelled = table.hints.header or are_names or (counts_up(above) and not any(square.corner))
        return bool(labelled) and set(beside).isdisjoint(square.corner) and head_fits(square)
    if square.sides and not beside:  # empty columns, as a lost row leaves them
        return not square.left and any(square.cells[0][1:])
    return True


def beats_pairs(table: Table, square: Square) -> bool:
    """Three rows of three numbers are also three pairs. Refuses if it could be either."""
    above, beside, cells = square.above, square.beside, square.cells
    if table.hints.format == "matrix" or square.is_triangle:
        return True
    symmetric, flat = square.is_symmetric, square.is_flat
    if above and (named_ends(above) or (is_known_header(above) and not (symmetric and flat))):
        return False
    if beside and (square.left != 1 or square.right > 1):  # a,b,1,2,3 is a pair with more columns
        return symmetric and square.is_regular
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


def are_words(cells: Row) -> bool:
    return not mostly(is_number(cell) or is_gap(cell) for cell in cells[:FRONT])


def are_no_values(cells: Row) -> bool:
    return are_words(cells) or counts_up(cells)


def are_ids(labels: Row) -> bool:
    return all(map(is_count, labels)) and len(set(labels)) == len(labels)


def counts_up(labels: Row) -> bool:
    return any(labels == list(map(str, range(k, k + len(labels)))) for k in (0, 1))

"""Is the table a square matrix? List the ways to see it as one, and take the first that holds."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice, product, takewhile, zip_longest
from typing import NamedTuple

from fast_solver.columns.titles import named_ends
from fast_solver.errors import listed
from fast_solver.formats.numerals import is_gap, is_meant_as_value, is_missing, is_number
from fast_solver.formats.tables.delimiter import SPACES, Row, mostly
from fast_solver.formats.tables.header import is_known_header
from fast_solver.formats.tables.rows import FRONT, Table

MOST_LABELS = 3  # columns of them on either side of the cells


class Square(NamedTuple):
    top: int  # the line of the labels above, or else of the first row
    lines: list[int]  # of each row of cells
    above: Row  # the labels, if there are any
    beside: Row
    cells: list[Row]
    margins: tuple[int, int]  # how many columns of labels stand before the cells, and after them
    spare: frozenset[int] = frozenset()  # the file's columns that were dropped first
    doubt: str = ""  # for a warning

    @property
    def diagonal(self) -> Row:
        return [cell for i, row in enumerate(self.cells[:FRONT]) for cell in row[i : i + 1]]

    @property
    def has_same_labels(self) -> bool:
        return bool(self.above and self.beside and set(self.above) == set(self.beside))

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


def find_square(table: Table) -> Square | None:
    widths = list(map(len, table.rows))
    too_long = len(widths) > max(widths[:FRONT] + widths[-FRONT:]) + FRONT
    too_sparse = len(widths) * max(widths) > 8 * sum(widths) + 10_000  # to pad in bounded memory
    if not table.complete or too_long or too_sparse:
        return None
    for square in candidates(table):
        if labels_hold(table, square) and beats_pairs(table, square):
            if square.doubt:
                table.warn(square.doubt, table.lines.index(square.top))
            return square
    refuse_oblong(table)
    return None


def candidates(table: Table) -> Iterator[Square]:
    """The usual layouts first, unless only an unusual one has the same labels above and beside."""
    usual = filter(partial(has_the_shape, table), with_usual_labels(table))
    first = list(islice(usual, 1))
    if any(x.has_same_labels or (x.is_flat and x.is_symmetric) for x in first):
        yield first.pop()
    others = list(filter(partial(has_the_shape, table), with_other_labels(table)))
    # Only the largest, since a symmetric square holds smaller ones.
    other = sorted(
        others, key=lambda x: (-len(x.cells), not x.is_symmetric, bool(x.doubt), x.margins[1])
    )[:1]
    matched = any(x.has_same_labels for x in other)
    yield from chain(other, first, usual) if matched else chain(first, usual, other)


def with_usual_labels(table: Table) -> Iterator[Square]:
    """The table as it stands, and then without its spare columns."""
    filled = list(zip(table.lines, table.rows, strict=True))
    widest = max(map(len, table.rows))
    empty = [(line, row) for line, row in table.empty if len(row) >= widest - 1]
    for trim in False, True:
        for numbered in [sorted(filled + empty), filled] if empty else [filled]:
            lines, rows = [line for line, _ in numbered], [row for _, row in numbered]
            spare = spare_columns(rows) if trim else frozenset()
            for square in below_a_title(table, lines, [without(spare, row) for row in rows]):
                empty_rows_fit = numbered is filled or may_have_empty_rows(square)
                if empty_rows_fit and (not trim or may_have_spare_columns(square, rows)):
                    yield square._replace(spare=spare)


def below_a_title(table: Table, lines: list[int], rows: list[Row]) -> Iterator[Square]:
    """Start at the line in ``--header``, or at each row down to the first that is no title."""
    header = table.hints.header
    for top, row in enumerate(rows[:FRONT]):
        if header in (None, lines[top]):
            yield from with_labels_above(lines[top:], rows[top:], sure=bool(header))
        if not header:
            yield from without_labels_above(lines[top:], rows[top:], sure=header == 0)
            if not is_title(table, row):
                return


def is_title(table: Table, row: Row) -> bool:
    if table.delimiter == SPACES:
        return len(row) != table.width and not any(map(is_number, row[:2]))
    filled = [cell for cell in row if cell]
    return len(filled) <= 2 and not any(map(is_number, filled[:1]))


def with_labels_above(lines: list[int], rows: list[Row], sure: bool) -> Iterator[Square]:
    """``,a,b,c`` above rows that start with a label, or ``a,b,c`` above rows with or without."""
    head, body = rows[0], rows[1:]
    n = len(body)
    above, beside = head[-n:], [row[0] for row in body]
    if (
        not body
        or len(head) not in (n, n + 1)
        or not all(above)
        or (len(head) > n and is_number(head[0]) and not sure)
    ):
        return
    if all(map(is_meant_as_value, above)) and any(map(is_gap, above)):
        return
    words = not any(map(is_number, above))
    bare_triangle = len(body[0]) == 1 and len({row[-1] for row in body}) == 1
    if (
        set(above) == set(beside)
        or (words and not bare_triangle)
        or (counts_up(above) and not head[0])
    ):
        yield Square(lines[0], lines[1:], above, beside, [row[1:] for row in body], (1, 0))
    if len(head) == n and (words or counts_up(above) or sure):
        yield Square(lines[0], lines[1:], above, [], body, (0, 0))


def without_labels_above(lines: list[int], rows: list[Row], sure: bool) -> Iterator[Square]:
    """Rows such as ``a,0,5,2``, or bare values."""
    beside = [row[0] for row in rows]
    if all(beside) and (counts_up(beside) or not any(map(is_meant_as_value, beside))):
        yield Square(lines[0], lines, [], beside, [row[1:] for row in rows], (1, 0))
    bare = Square(lines[0], lines, [], [], rows, (0, 0))
    # The diagonal is skipped, so it must not hide the corner of a table with labels.
    like_the_rest = bare.is_flat or rows[0][1:] == beside[1:]
    odd_corner = is_number(beside[0]) and len(set(bare.diagonal[1:])) == 1 and not bare.is_flat
    if (
        odd_corner
        and not sure
        and len(rows) > 3
        and rows[0][1:] == beside[1:]
        and are_ids(beside[1:])
    ):
        advice = f"--header 0 confirms that, and --header {lines[0]} takes them for labels"
        bare = bare._replace(doubt=f"the first row and column are taken for values: {advice}")
    if sure or like_the_rest or is_number(beside[0]) or bare.is_triangle:
        yield bare


def with_other_labels(table: Table) -> Iterator[Square]:
    """Labels last, in several columns, or made of numbers: ``0,7,6,ash`` or ``1: ash 0 7 6``."""
    header, width = table.hints.header, len(table.rows[-1])
    titles = len(list(takewhile(partial(is_title, table), table.rows[:FRONT])))
    for top, line in enumerate(table.lines[: FRONT if header else titles + MOST_LABELS]):
        below_titles = line == header or top <= titles
        for titled in [False] * (not header) + [True] * (header in (None, line)):
            n = len(table.rows) - top - titled
            for left, right in product(range(MOST_LABELS + 1), repeat=2):
                fits = n > 1 and width - left - right in (n - 1, n)
                square = with_margins(table, top, titled, left, right) if fits else None
                if square and (
                    below_titles or (square.has_same_labels and not holds_values(square.above))
                ):
                    yield square


def with_margins(table: Table, top: int, titled: bool, left: int, right: int) -> Square | None:
    """The square between so many columns of labels, of which the likeliest names the items."""
    head, body = table.rows[top] if titled else [], table.rows[top + titled :]
    n, width = len(body), len(body[-1])
    if any(
        len(row) not in (width, max(width - k, left + right)) for k, row in enumerate(body[::-1])
    ):
        return None
    head = [""] * min(left, max(width, left + n) - len(head)) + head  # the corner may be left out
    above, corners = head[left : left + n], head[:left] + head[left + n :]
    columns = [[row[j] for row in body] for j in (*range(left), *range(-right, 0))]
    if len(above) != n * titled or len(corners) > len(columns):
        return None
    if any(corner and not any(x) for corner, x in zip(corners, columns, strict=False)):
        return None  # an empty column under a label: that item's row is lost

    # Numbers could be values, unless they count the rows or stand both above and beside.
    twice = above in columns and not (any(map(is_gap, above)) or holds_values(corners))
    numbers = [x for x in [above, *columns] if holds_values(x) and not (twice and x == above)]
    if not all(map(are_ids, numbers)):
        return None
    names = [column for column in columns if len(set(column) - {""}) == n]
    names.sort(key=lambda x: (set(x) != set(above), all(map(is_meant_as_value, x))))
    beside, cells = names[0] if names else [], [row[left : len(row) - right] for row in body]
    square = Square(table.lines[top], table.lines[-n:], above, beside, cells, (left, right))
    rim = [cell for row in cells for cell in row[:1] + row[-1:]]
    if not (
        (above or beside) and holds_values(rim) and all(map(is_meant_as_value, square.diagonal))
    ):
        return None
    if beside and above in numbers and (square.has_same_labels or not counts_up(above)):
        return None  # the first row and column of a larger square
    return if_shown(
        square, [x for x in numbers if not counts_up(x)], table.hints.format == "matrix"
    )


def if_shown(square: Square, numbers: list[Row], sure: bool) -> Square | None:
    """Pairs with more columns can have a square's shape too.

    So the labels above and beside must match, or the cells be symmetric, or the user must say that
    it is a matrix. With ``numbers`` for labels, the cells must always show where they start.
    """
    is_full = len(square.cells[0]) > 2 and not any(map(is_gap, square.cells[0] + square.cells[-1]))
    by_cells = (square.is_flat and sure) or (square.is_symmetric and (square.is_flat or is_full))
    if not (by_cells or ((sure or square.has_same_labels) and not numbers)):
        return None
    if doubtful := [x for x in numbers if not (sure and x in (square.above, square.beside))]:
        advice = "" if sure else ": --format matrix confirms that"
        return square._replace(doubt=f"{listed([*doubtful[0]], 3)} are taken for labels{advice}")
    return square


def are_ids(labels: Row) -> bool:
    return all(map(str.isdecimal, labels)) and len(set(labels)) == len(labels)


def holds_values(cells: Row) -> bool:
    filled = [cell for cell in cells if cell][:FRONT]
    return bool(filled) and mostly(is_number(cell) or is_gap(cell) for cell in filled)


def may_have_empty_rows(square: Square) -> bool:
    """Without a label beside it, ``,,,`` is an item in no pair, or the tip of a triangle."""
    return not square.beside and (bool(square.above) or not any(square.diagonal))


def spare_columns(rows: list[Row]) -> frozenset[int]:
    """The columns, other than the first, that are empty or end in notes."""
    return frozenset(
        j
        for j, column in enumerate(zip_longest(*rows, fillvalue=""))
        if j
        and (not any(column) or (len(column) > 2 and not any(map(is_meant_as_value, column[-2:]))))
    )


def may_have_spare_columns(square: Square, rows: list[Row]) -> bool:
    """Unless labels say which columns count, only a trailing delimiter is spare."""
    width = len(square.cells) + bool(square.beside)
    trailing = not any(cell for row in rows[-len(square.cells) :] for cell in row[width:])
    return square.has_same_labels or (trailing and bool(square.above or any(square.cells[0][1:])))


def has_the_shape(table: Table, square: Square) -> bool:
    """Square, or a lower triangle, and mostly numbers, so that one bad cell is reported as such."""
    cells, n, widths = square.cells, len(square.cells), list(map(len, square.cells))
    if n < (2 if square.has_same_labels or table.hints.format else 3):
        return False
    full = 2 * widths.count(n) > n or (square.has_same_labels and max(widths) == n)
    triangle = square.is_triangle
    if not square.beside:  # only a constant diagonal shows that the diagonal is there
        triangle = triangle and widths[0] == 1 and len({row[-1] for row in cells}) == 1
    borders = [cells[0], *([x for row in cells for x in row[j : j + 1]] for j in (0, 1, n - 1))]
    numeric = all(2 * sum(map(is_meant_as_value, b)) > len(b) or not b for b in borders)
    return (full or triangle) and numeric


def labels_hold(table: Table, square: Square) -> bool:
    """``,5,6`` above ``5,,1`` and ``6,1,`` has the labels 5 and 6, or is a bare matrix of three."""
    above = square.above
    if table.hints.header or not square.has_same_labels or not all(map(is_number, above)):
        return True
    corner = table.rows[table.lines.index(square.top)][0]
    if not (is_gap(corner) and all(map(is_gap, square.diagonal))):
        return True
    if corner or len(set(above)) < len(above) or not all(map(str.isdecimal, above)):
        return False
    if counts_up(above) and len(above) > 4:
        return True
    cause = "the first row and column could be labels or values"
    advice = f"say which with --header {square.top} or --header 0"
    raise table.source.error(f"{cause}: {advice}", square.top)


def beats_pairs(table: Table, square: Square) -> bool:
    """Three rows of three numbers are also three pairs. Is the matrix the better reading?"""
    above, beside, cells = square.above, square.beside, square.cells
    titled = above and not all(map(is_number, above))
    if table.hints.format == "matrix" or (titled and square.has_same_labels) or square.is_triangle:
        return True
    symmetric, flat = square.is_symmetric, square.is_flat
    if above and (named_ends(above) or (is_known_header(above) and not (symmetric and flat))):
        return False
    if beside and (len(cells) > 3 or not all(map(is_number, beside))):
        return True
    if len(cells) == 3 and set(map(len, cells)) != {3}:
        return False
    could_be_items = all(cell.isdecimal() for row in cells for cell in row[:2])
    if len(cells) > 3:
        if symmetric or flat or not could_be_items:
            return True
    elif not (symmetric or flat):
        return all("." in cell for row in cells for cell in row)
    elif not could_be_items or (symmetric and flat and (titled or beside)):
        return True
    cause = "this could be a square matrix or a list of pairs"
    raise table.source.error(f"{cause}: say which with --format matrix or edges", square.top)


def refuse_oblong(table: Table) -> None:
    """Labels that repeat above and beside show a matrix, even where its shape does not."""
    (_, *above), *body = table.rows[:FRONT]
    shared = {row[0] for row in body}.intersection(above)
    if len(above) > 2 and len(shared) > max(1, len(body) // 2) and not any(map(is_number, above)):
        size = f"{len(table.rows) - 1:,} rows under {len(above):,} labels"
        raise table.error(f"a matrix must be square, not {size}: give both the same labels", 0)


def without(spare: frozenset[int], row: Row) -> Row:
    return [cell for j, cell in enumerate(row) if j not in spare] if spare else row


def counts_up(labels: Row) -> bool:
    return any(labels == list(map(str, range(k, k + len(labels)))) for k in (0, 1))

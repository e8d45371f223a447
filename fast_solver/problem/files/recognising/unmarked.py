"""Tell a contest file from the other formats that have no marker: PHYLIP distances and tables.

Any white space may separate a contest file's numbers, so the shape of its lines proves nothing.
Where they have another format's shape, we parse the file's head once as a contest file (a trial)
before anything is answered. Below, a slash separates lines:

    1 3 2 / 1 2 7 2 3 4    parses: T = 1, N = 3, M = 2 and two pairs. It is a contest file.
    1 2 7 / 2 3 4          does not parse, and its lines are equally long. It is a table.
    1 3 1 / 1 2 7          parses, and its lines are equally long. The user must say which it is.
"""

import re
from collections import Counter
from typing import NamedTuple

from fast_solver.problem.errors import InputError
from fast_solver.problem.files.contest.errors import CutOff, Faults, is_integer
from fast_solver.problem.files.contest.marker import first_rows
from fast_solver.problem.files.contest.plain import read_contest
from fast_solver.problem.files.opening.source import CHUNK, Source

Rows = list[list[bytes]]
FIRST_ROWS = 50
EITHER = (
    "this could be the contest format or a table of integers:"
    " say which with --format contest, edges or matrix"
)
NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class Trial(NamedTuple):
    """The head, read as a contest file: how many cases it holds, and what is wrong after those."""

    cases: int
    fault: InputError | None


def trial(source: Source) -> Trial:
    cases = 0
    try:
        for _ in read_contest([whole_lines(source)], Faults(source.name)):
            cases += 1
    except InputError as fault:
        return Trial(cases, fault if source.fill_head() or not isinstance(fault, CutOff) else None)
    return Trial(cases, None)


def whole_lines(source: Source) -> bytes:
    """The filled head without a last line that may go on, unless that is the only one."""
    is_all, head = source.fill_head(), source.head
    end = max(head.rfind(b"\n"), head.rfind(b"\r")) + 1
    return head if is_all or not head[:end].strip() else head[:end]


def rows_of(source: Source) -> Rows:
    return [row for line in whole_lines(source).splitlines() if (row := line.split())]


def body_of(rows: Rows) -> Rows:
    return [row for row in rows[1:] if not row[0].startswith((b"#", b"%"))]


def under_one_number(source: Source) -> str:
    """The format of a file whose first line is one integer, but that opens like no contest."""
    while True:  # so that a pipe waits only while its lines could be something else
        rows, _ = first_rows(source.head, FIRST_ROWS)
        if len(rows) > 2 and not other_format(rows):
            return "contest"
        if len(rows) == FIRST_ROWS or len(source.head) > CHUNK or not source.extend_head():
            break
    rows = rows_of(source)
    name = other_format(rows)
    if name == "table":
        return "contest" if is_contest_despite_counts(source, rows[2:], rows[1][0]) else "table"
    if name is None or (fault := trial(source).fault) is None:
        return "contest"
    if name == "phylip":
        return name
    if len(rows) > 3:
        raise InputError(f"{fault}; if this is a table and no contest file, delete its first line")
    return "contest"


def other_format(rows: Rows) -> str | None:
    """What else the lines under one number could be.

    "phylip" for ``3 / ash / birch 7``, "table" for N and M above pairs, as in ``4 / 2 / 1 2 7``,
    and "rows" for equally long lines, which no format puts under one number.
    """
    if not (body := body_of(rows)):
        return None
    if len(rows[0][0]) < 9 and is_phylip(int(rows[0][0]), body):
        return "phylip"
    if len(body) > 1 and len(body[0]) == 1 and is_integer(body[0][0]) and is_listing(body[1:]):
        return "table"
    return "rows" if len(set(map(len, body))) == 1 and len(body[0]) > 1 else None


def is_phylip(n: int, body: Rows) -> bool:
    """Do rows start with names, or with numbers that stand before a square or a triangle?"""
    if n < 2:
        return False
    if not NUMBER.fullmatch(body[0][0]):  # one word alone is damage to a contest file
        square = len(body[0]) > 2 and (body[0][1] == b"0" or b"." in body[0][-1])
        return square or any(not NUMBER.fullmatch(row[0]) for row in body[1:])
    if len(body[0]) == 1:
        return len(body) > 2 and list(map(len, body[:4])) == [1, 2, 3, 4][: min(n, len(body))]
    diagonal = re.fullmatch(rb"0(\.0*)?([eE][-+]?0+)?", body[0][1])
    if not diagonal or len(body[0]) < 3:
        return False
    return len(body[0]) == n + 1 or diagonal[0] != b"0"


def is_listing(rows: Rows) -> bool:
    """Do most rows have the same few cells, as an edge list's do?"""
    widths = Counter(len(re.split(rb"[ ,;]+", b" ".join(row))) for row in rows[:1000])
    width, times = widths.most_common(1)[0]
    return 2 <= width <= (3 if len(rows) == 1 else 8) and 4 * times >= 3 * widths.total()


def is_contest_despite_counts(source: Source, pairs: Rows, m: bytes) -> bool:
    """N and M above equally long lines can pass for T and N, until the file ends."""
    if trial(source).fault is not None:
        return False
    if len(set(map(len, pairs))) > 1:
        return True
    if source.fill_head() and m == b"%d" % len(pairs):
        raise source.error(EITHER)
    return source.fill_head()


def contest_or_table(source: Source) -> str:
    """The format of a file whose first line is anything but one integer."""
    rows = rows_of(source)
    if not rows:
        return "contest"
    if b"\t" in source.head and is_tab_matrix(source.head):
        return "table"
    if len(rows) == 1:
        integers = all(map(is_integer, rows[0][:2])) or sum(map(is_integer, rows[0][:20])) > 4
        return "contest" if integers else "table"
    if not all(map(is_integer, rows[0])):  # a damaged T still has N and M below it
        shaped = list(map(len, rows[:3])) == [1, 2, 3]
        return "contest" if shaped and all(map(is_integer, rows[1] + rows[2])) else "table"
    return "contest" if integers_are_a_contest(source, rows) else "table"


def integers_are_a_contest(source: Source, rows: Rows) -> bool:
    """Tell T with other numbers beside it from the first row of a table of integers."""
    widths, width, body = Counter(map(len, rows)), len(rows[0]), body_of(rows)
    cases, fault = trial(source)
    mostly_as_wide = 2 * widths[width] >= len(rows)
    if len(widths) == 1 and width > 1:  # 1 2 7 / 2 3 4
        if fault is None or like_one_case(rows, fault):
            raise source.error(EITHER)
        return False
    if width == 2 and body and is_listing(body) and (len(body) == 1 or not mostly_as_wide):
        return is_contest_despite_counts(source, body, rows[0][1])  # 4 2 / 1 2 7 / 2 3 4
    if fault is None:
        return True
    if mostly_as_wide and width == 3:  # a damaged table, unless a line could start another case
        return 0 < cases < int(rows[0][0]) and 2 in widths
    if mostly_as_wide and not (cases or isinstance(fault, CutOff)):  # 1 2 7 5 / 2 3 4 5 / 1 3
        return False
    if 2 < width == len(body) <= len(rows[-1]):
        return False  # numbers as labels above a matrix: 5 6 7 / 5 0 1 2 / 6 1 0 3 / 7 2 3 0
    if width > 1:  # too little speaks for a contest file to answer the cases before its fault
        raise InputError(f"{fault}; if this is no contest file, pass --format edges or matrix")
    return True


def is_tab_matrix(head: bytes) -> bool:
    """Its empty cells would pass for the white space of a contest file."""
    rows = [line.split(b"\t") for line in head.splitlines() if line]
    width = len(rows[0])
    square = width > 2 and abs(len(rows) - width) <= 1 and {width} == set(map(len, rows))
    return square and not all(map(all, rows))


def like_one_case(rows: Rows, fault: InputError) -> bool:
    """Is it ``1 N M`` and then pairs: too few of them, or M with a fault?"""
    if len(rows[0]) != 3 or max(map(len, rows[0])) > 18:
        return False
    cases, n, m = map(int, rows[0])
    counts_fit = isinstance(fault, CutOff) or m == len(rows) - 1
    return cases == 1 and 2 * m <= n * (n - 1) and counts_fit

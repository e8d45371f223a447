"""The contest format's marker, told from the first lines so that a pipe never waits for more.

The command's fast path imports this module: keep it light.
"""

from fast_solver.problem.files.contest.errors import is_integer
from fast_solver.problem.files.opening.source import CHUNK, Source


def opens_with_a_count(source: Source) -> bool:
    """Is the first line one integer?"""
    while len(lines := source.head.lstrip()[:256].splitlines(True)) < 2:
        if (lines and lines[0].endswith((b"\n", b"\r"))) or len(source.head) >= CHUNK:
            break
        if not source.extend_head():
            break
    return bool(lines) and is_integer(lines[0].strip()) and b"\t\t" not in source.head[:256]


def opens_like_a_contest(source: Source) -> bool:
    """Is T alone on its line, and is M followed on its line by nothing but whole pairs?

    ``4 / 5 / 0 1 7`` is not: read as a contest, its M is 0 and two numbers follow. Nor is
    ``4 / 2 1 / 3 1``, where the next line shows a table with two columns.
    """
    if not opens_with_a_count(source):
        return False
    while True:
        rows, unfinished = first_rows(source.head, 4)
        numbers: list[bytes] = []
        for i, row in enumerate([*rows, unfinished]):
            numbers += row
            if len(numbers) < 3:
                continue
            if not all(number.isdigit() and len(number) < 19 for number in numbers[1:3]):
                return False
            m, beside_m = int(numbers[2]), len(numbers) - 3
            if row is not unfinished:
                like_the_next = [len(row)] == [len(other) for other in rows[i + 1 : i + 2]]
                table = m > 0 and len(row) in (2, 4) and like_the_next
                dimacs = [b"e"] in [other[:1] for other in rows[i + 1 : i + 2]]
                return beside_m % 3 == 0 and beside_m <= 3 * m and not (table or dimacs)
            if beside_m >= 3 * m > 0:  # a whole case, and no line end to wait for
                return True
        if len(source.head) >= CHUNK or not source.extend_head():
            return False


def first_rows(head: bytes, most: int) -> tuple[list[list[bytes]], list[bytes]]:
    """The words of the first lines that are not blank, and of a last line that has no end yet."""
    rows: list[list[bytes]] = []
    rest = head.replace(b"\r", b"\n")
    while len(rows) < most:
        line, end, rest = rest.lstrip().partition(b"\n")
        if not end:
            return rows, line.split()
        rows.append(line.split())
    return rows, []

"""A line ``N M`` above the pairs, which says how many items and pairs there are."""

from collections.abc import Callable
from typing import NamedTuple

from fast_solver.problem.errors import counted, quoted
from fast_solver.problem.files.numerals import is_count
from fast_solver.problem.files.tables.rows import Table
from fast_solver.problem.limits import MAX_ITEMS


class Counts(NamedTuple):
    items: int
    pairs: int
    rows: int  # that they take up: 1 or 2


def find_counts(table: Table) -> Counts | None:
    if table.hints.header is not None or len(table.rows) < 2:
        return None
    first, second = integers(table, 0), integers(table, 1)
    if len(first) == len(second) == 1:
        return Counts(first[0], second[0], rows=2)
    if len(first) == 2 and sum(map(bool, table.rows[1])) > 2:  # too short for a pair
        return Counts(first[0], first[1], rows=1) if table.width > 2 else None
    return as_wide_as_a_pair(table, first) if len(first) in (2, 3) else None


def as_wide_as_a_pair(table: Table, first: list[int]) -> Counts | None:
    """``5 6`` above six pairs of the items 1 to 5. ``5 4`` above four may well be a fifth pair."""
    n, m = first[:2]
    items = {cell for row in table.rows[1:] + table.later for cell in row[:2]}
    too_few = first[-1] + m < len(table.rows) - 1
    if too_few or len(items) > n + 1 or any(is_count(x) and int(x) > n for x in items):
        return None
    below = len(table.rows) - 1 if table.complete else sum(any(r) for _, r in table.split()) - 1
    if len(first) == 2 and m == below >= n:
        return Counts(n, m, rows=1)
    if m == below or first == [n, n, below] or (m > n + 1 and len(items) == n > 2):
        advice = f"--header {table.lines[0]} skips it, and --header 0 says that it is a pair"
        raise table.error(f"this could count the items and pairs: {advice}", 0)
    return None


def integers(table: Table, i: int) -> list[int]:
    """The row's numbers, if it holds nothing but counts."""
    words = " ".join(table.rows[i]).split()
    return list(map(int, words)) if all(map(is_count, words)) else []


def counted_items(
    table: Table, counts: Counts, names: list[str], pairs: int, line_of: Callable[[int], int]
) -> tuple[range, list[int]] | None:
    """The items 1..N, or 0..N-1 if 0 occurs, and each name's position. None if N words name them.

    ``line_of`` says where the name at a position first occurs.
    """
    n, advice = counts.items, f"--header {table.lines[counts.rows - 1]} skips the counts"
    if pairs != counts.pairs:
        cause = f"the counts promise {counted(counts.pairs, 'pair')}, not {pairs:,}"
        or_else = "" if counts.rows == 2 else ", or this is a pair whose value is missing"
        raise table.error(f"{cause}{or_else}: {advice}", counts.rows - 1)
    if n > MAX_ITEMS:
        raise table.error(f"a case holds at most {MAX_ITEMS:,} items, not {n:,}", 0)
    numbers = [int(name) if is_count(name) else -1 for name in names]
    if len(names) == n and max(numbers, default=0) < 0:
        return None
    items = range(n) if 0 in numbers else range(1, n + 1)
    for k, number in enumerate(numbers):
        if number not in items:
            cause = f"{quoted(names[k])} is no item in {items.start}..{items.stop - 1}"
            raise table.source.error(f"{cause}: {advice}", line_of(k))
    return items, [number - items.start for number in numbers]

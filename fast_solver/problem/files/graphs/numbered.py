"""Counts and node numbers, for the formats whose nodes are 1..N."""

from fast_solver.problem.errors import quoted
from fast_solver.problem.files.numerals import is_count
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.limits import MAX_ITEMS, MAX_PAIRS


def count(source: Source, line: int, cell: str, things: str = "nodes") -> int:
    most = MAX_ITEMS if things == "nodes" else MAX_PAIRS
    if not is_count(cell) or int(cell) > most:
        cause = f"expected the number of {things}, at most {most:,}, not {quoted(cell)}"
        raise source.error(cause, line)
    return int(cell)


def position(source: Source, line: int, cell: str, n: int, first: int = 1) -> int:
    if not is_count(cell.removeprefix("+")) or not 0 <= (found := int(cell) - first) < n:
        raise source.error(f"{quoted(cell)} is no node in {first}..{first + n - 1}", line)
    return found

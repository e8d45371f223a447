"""An edge list's body, row by row in plain Python. This path names a faulty line."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.roles import SAY_WHICH
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files.numerals import gap_value, is_no_pair, is_number
from fast_solver.problem.files.tables.delimiter import SPACES, SPACES_IN_NAMES
from fast_solver.problem.files.tables.layout import Layout
from fast_solver.problem.files.tables.rows import Table


class Pairs(NamedTuple):
    names: list[str]  # in the order in which they first come
    ends: NDArray[Any]  # a row a pair, with two positions in ``names``
    values: Sequence[int | float] | NDArray[Any]
    lines: Sequence[int] | NDArray[Any]


def numbering() -> defaultdict[str, int]:
    """Gives each new name the next position."""
    return defaultdict(count().__next__)


def read_slowly(table: Table, layout: Layout) -> Pairs:
    position, cells, lines = numbering(), [], []
    ends: list[int] = []
    (a, b), width, error = layout.ends, layout.width, table.source.error
    for line, row in table.split():
        if line < layout.first_line or not any(row):
            continue
        if len(row) < layout.needed:
            cause = f"the value or an item is missing: expected {width} cells, not {len(row)}"
            if len(row) == 2 and width == 3 and layout.value == 2:
                cause += ": fill it in, or count every pair as 1 with --columns 1,2"
            elif len(row) >= 3:
                cause += f"; {SPACES_IN_NAMES}"
            raise error(cause + table.about_a_header(line), line)
        if len(row) > width and not is_a_note(row[width:], layout):
            advice = "quote any cell that holds the delimiter, or see --delimiter"
            advice = SPACES_IN_NAMES if table.delimiter == SPACES else advice
            if layout.header and len(row) == table.width:
                advice += f"; if titles are missing, {SAY_WHICH}"
            raise error(f"expected {width} cells, not {len(row)}: {advice}", line)
        row.extend([""] * (width - len(row)))
        if not (row[a] and row[b]):
            raise error("an item's name is missing", line)
        ends += position[row[a]], position[row[b]]
        cells.append("1" if layout.value is None else row[layout.value])
        lines.append(line)
    both = np.array(ends, np.int32).reshape(-1, 2)
    return Pairs(list(position), both, values_in(table, cells, both, lines), lines)


def values_in(
    table: Table, cells: list[str], ends: NDArray[Any], lines: Sequence[int] | NDArray[Any]
) -> Sequence[int | float]:
    """Finite numbers, but for the gaps that a self pair has or that ``--missing`` names."""
    with suppress(InputError):
        return table.numbers(cells, lines)
    gaps = {i: gap for i, gap in enumerate(map(gap_value, cells)) if gap is not None}
    values = list(table.numbers(["0" if i in gaps else x for i, x in enumerate(cells)], lines))
    for i, gap in gaps.items():
        if ends[i, 0] != ends[i, 1] and not is_no_pair(cells[i], table.hints.missing):
            fault = f"{quoted(cells[i])} is not a finite number" if cells[i] else "is missing"
            cause = f"the value {fault}: if that means no pair, pass --missing={gap}"
            raise table.source.error(cause + table.about_a_header(lines[i]), lines[i])
        values[i] = gap
    return values


def is_a_note(extra: list[str], layout: Layout) -> bool:
    """A number after the last column may be half a value. In a wide table, so may any cell."""
    wide = layout.header and layout.width > 3
    return not any(extra if wide else map(is_number, extra))

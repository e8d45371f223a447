"""An edge list's body through pandas, a block at a time.

The result is that of ``pairs.read_slowly``. Wherever the two could differ, as with a faulty row or
a cell that spans lines, this gives up and leaves the file to that function.
"""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fast_solver.problem.files.numerals import with_points
from fast_solver.problem.files.tables.delimiter import SPACES
from fast_solver.problem.files.tables.layout import Layout
from fast_solver.problem.files.tables.pairs import Pairs, numbering, values_in
from fast_solver.problem.files.tables.rows import Table

# Before 3.1, pandas may lose a float's last bit unless asked. Since then, asking is deprecated.
OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
EXACT_FLOATS = {"float_precision": "round_trip"} if OLD_PANDAS else {}
LONGEST_NAME = 512  # bytes; every name takes up as many as the longest
# Python splits at these, and pandas does not.
ODD_SPACES = [c for c in map(chr, range(0x3001)) if c.isspace() and c not in " \t\n"]


class IrregularError(Exception):
    """The file needs the slow path."""


def read_in_bulk(table: Table, layout: Layout) -> Pairs | None:
    try:
        plain = layout.decimal != table.delimiter and read_blocks(
            table, layout, values_as_text=False
        )
        return plain or read_blocks(table, layout, values_as_text=True)
    except (IrregularError, pd.errors.ParserError):
        return None


def read_blocks(table: Table, layout: Layout, values_as_text: bool) -> Pairs | None:
    """None if pandas is to parse the values, and meets one such as ``1 234`` or ``2**53 + 0.5``."""
    names, values, lines, size = [], [], [], 16
    for text, numbers in body(table, layout):
        if layout.decimal == "," and not values_as_text and not with_points(text):
            return None
        while True:  # until no name fills its bytes to the last, so that none was cut short
            columns = parsed(text, len(numbers), table, layout, size, values_as_text)
            both = np.stack([columns[j] for j in layout.ends], axis=1).ravel()
            if not both.view(np.uint8)[size - 1 :: size].any():
                break
            size += size // 16 * 8
            if size > LONGEST_NAME:
                raise IrregularError
        names.append(both)
        values.append(np.ones(len(numbers), int) if layout.value is None else columns[layout.value])
        lines.append(numbers)
        if not values_as_text and values[-1].dtype not in (np.int64, np.float64):
            return None

    found: Any = np.concatenate(values)
    if found.dtype.kind == "f" and not (layout.decimal and np.abs(found).max() < 2**53):
        return None
    del values
    items, ends = numbered(names)
    places = np.concatenate(lines)
    if found.dtype.kind == "O":
        found = values_in(table, list(map(str.strip, found)), ends.reshape(-1, 2), places)
    return Pairs(items, ends.reshape(-1, 2), found, places)


def numbered(blocks: list[NDArray[np.bytes_]]) -> tuple[list[str], NDArray[np.int32]]:
    """The names in the order in which they first come, and each cell's position among them.

    A Python string for each cell would take longer than all the rest. So we number the cells'
    hashes, and then check that cells with one number are one name.
    """
    positions, hashes = pd.factorize(np.concatenate(list(map(hashed, blocks))), size_hint=1 << 16)
    parts = np.split(positions, np.cumsum(list(map(len, blocks)))[:-1])
    spellings, known = np.zeros(len(hashes), blocks[-1].dtype), 0
    for block, part in zip(blocks, parts, strict=True):
        new = part >= known
        spellings[part[new]], known = block[new], max(known, part.max() + 1)
        if spellings.take(part).tobytes() != block.astype(spellings.dtype, copy=False).tobytes():
            raise IrregularError

    padded = b"\n".join(spellings.tolist()).decode().split("\n")
    names, ends = list(map(str.strip, padded)), positions.astype(np.int32)
    if "" in names:
        raise IrregularError
    if names == padded:
        return names, ends
    position = numbering()  # "tea " is "tea"
    ends = np.array([position[name] for name in names], np.int32)[ends]
    return list(position), ends


def hashed(names: NDArray[np.bytes_]) -> NDArray[np.uint64]:
    """Mixes eight bytes at a time, from the end, so that the zeros that pad a name add nothing."""
    hashes = np.zeros(len(names), np.uint64)
    for word in names.view(np.uint64).reshape(len(names), -1).T[::-1]:
        hashes ^= word
        hashes *= np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
        hashes *= np.uint64(0x9E3779B97F4A7C15)
    return hashes


def body(table: Table, layout: Layout) -> Iterator[tuple[str, NDArray[Any]]]:
    """Blocks of the lines that hold pairs, each with those lines' numbers."""
    marks, delimiter = re.escape("".join(table.marks)), re.escape(table.delimiter)
    skipped = re.compile(rf"\n[^\S\n]*+(?:[\n{marks}]|{delimiter}(?:{delimiter}|[^\S\n])*+\n)")
    first = 1
    for block in table.blocks():
        text, numbers = block, np.arange(first, first + block.count("\n") + 1, dtype=np.int32)
        above, first = first < layout.first_line, first + len(numbers)
        if above or skipped.search(f"\n{text}\n"):
            kept = {
                line: row
                for line, row in table.lines_in(block, int(numbers[0]))
                if line >= layout.first_line
                and not table.is_comment(line, row)
                and row.replace(table.delimiter, "").strip()
            }
            text, numbers = "\n".join(kept.values()), np.array(list(kept), np.int32)
        if len(numbers):
            yield text, numbers


def parsed(
    text: str, rows: int, table: Table, layout: Layout, size: int, values_as_text: bool
) -> list[NDArray[Any]]:
    """A block's columns, with ``size`` bytes for each name, and one for a cell that is not used."""
    spaced = table.delimiter == SPACES
    if not table.delimiter.isascii() or (spaced and any(c in text for c in ["#", *ODD_SPACES])):
        raise IrregularError
    width = max(layout.width, table.width)  # a trailing delimiter makes a column
    kinds: dict[int, Any] = dict.fromkeys(range(width), "S1") | dict.fromkeys(
        layout.ends, f"S{size}"
    )
    if layout.value is not None:
        kinds[layout.value] = object
        if not values_as_text:
            del kinds[layout.value]
    # pandas holds every row to the width of the first, so we write that one ourselves.
    ruler = table.delimiter.join("0" * width)
    frame = pd.read_csv(
        io.BytesIO(f"{ruler}\n{text.replace(chr(9), ' ') if spaced else text}\n".encode()),
        sep=r"\s+" if spaced else table.delimiter,
        header=None,
        dtype=kinds,
        decimal="," if layout.decimal == "," and not values_as_text else ".",
        na_filter=False,
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
        **EXACT_FLOATS,
    )
    if frame.shape != (rows + 1, width):
        raise IrregularError
    columns = [np.asarray(frame[j], kinds.get(j))[1:] for j in range(width)]
    too_long = any((column != b"").any() for column in columns[layout.width :])
    last = columns[layout.needed - 1]
    too_short = spaced and last.dtype.kind in "OS" and not all(last.tolist())
    if too_long or too_short:
        raise IrregularError
    return columns

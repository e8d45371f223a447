"""Matrix Market. SciPy's reader is not used: it names no lines, and SciPy is no dependency.

pandas or NumPy parses a plain body in bulk. Any other is read line by line, which gives the
same result or names the faulty line.
"""

import io
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.arrays import packed, pair_keys
from fast_solver.problem.convert.cells import from_cells, from_dense
from fast_solver.problem.convert.form import Columns, as_array
from fast_solver.problem.convert.listing import grouped, merged
from fast_solver.problem.convert.values import pack
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files import numerals
from fast_solver.problem.files.graphs.numbered import position
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.numerals import is_count
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import utf8_bytes
from fast_solver.problem.limits import INT64_MIN, MAX_ITEMS, MAX_PAIRS

BANNER = (
    ("matrixmarket",),
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric", "skew-symmetric"),
)
PLAIN = b"0123456789+-.eE \t\n"
FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[dD](?=[-+]?[0-9])")


class Header(NamedTuple):
    layout: str
    field: str
    symmetry: str
    n: int
    entries: int
    line: int  # of the size line
    end: int  # the offset at which the body starts; cutting the body out would copy it

    @property
    def width(self) -> int:
        """The numbers in an entry."""
        return 1 if self.layout == "array" else 2 if self.field == "pattern" else 3


class Entries(NamedTuple):
    """Those off the diagonal: rows and columns from 0, values, and their ranks in the file."""

    a: NDArray[Any]
    b: NDArray[Any]
    values: NDArray[Any]
    ranks: NDArray[Any]


def read_market(source: Source, hints: Hints) -> Columns:
    """The items are 1..N. Every stored entry off the diagonal is a pair, zeros too."""
    data = utf8_bytes(source)
    header = read_header(source, io.BytesIO(data))
    source.explain("layout", f"{header.layout}, {header.field}, {header.symmetry}")
    entries = in_bulk(data, header) if hints.decimal != "," else None
    a, b, values, ranks = entries or by_line(source, data, header, hints)
    if header.symmetry == "skew-symmetric":
        values = values.astype(object) if (values == INT64_MIN).any() else values
        a, b, values, ranks = map(np.concatenate, [(a, b), (b, a), (values, -values), (ranks,) * 2])
    if header.layout == "coordinate":
        a, b, values, ranks = with_repeats_added(header, a, b, values, ranks)

    def place(k: int) -> str:
        line, _ = next(islice(rows_of(body_of(data, header), header.line + 1), int(ranks[k]), None))
        return f"line {line}"

    items, rules = range(1, header.n + 1), hints.rules(source.name)
    build = from_dense if header.layout == "array" else from_cells
    if header.symmetry != "symmetric":
        return build(items, a, b, values, rules, place)
    columns = build(items, a, b, values, rules.undirected(), place)
    return columns.both_ways() if rules.directed else columns


def with_repeats_added(
    header: Header, a: NDArray[Any], b: NDArray[Any], values: NDArray[Any], ranks: NDArray[Any]
) -> tuple[NDArray[Any], ...]:
    """One entry for each cell, where it first comes: the sum of its entries, as in SciPy."""
    keys = pair_keys(header.n, a, b, directed=header.symmetry != "symmetric")
    if np.diff(np.sort(keys)).all():
        return a, b, values, ranks
    order, starts = grouped(keys)
    by_first = order[starts].argsort()
    firsts, sums = order[starts][by_first], merged(values[order], starts, "sum")[by_first]
    return a[firsts], b[firsts], as_array(*packed(sums, str)), ranks[firsts]


def body_of(data: bytes, header: Header) -> io.BytesIO:
    file = io.BytesIO(data)
    file.seek(header.end)
    return file


def rows_of(file: io.BytesIO, first_line: int) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells, but for empty lines and comments."""
    for line, row in enumerate(file, first_line):
        if (cells := row.decode().split()) and not cells[0].startswith("%"):
            yield line, cells


def read_header(source: Source, file: io.BytesIO) -> Header:
    """Read up to and including the size line."""
    filled = ((line, cells) for line, row in enumerate(file, 1) if (cells := row.decode().split()))
    line, cells = next(filled, (1, []))
    layout, field, symmetry = banner(source, line, cells)
    if (size_line := next(rows_of(file, line + 1), None)) is None:
        raise source.error("the size line is missing", line)
    n, count = size(source, *size_line, layout, symmetry)
    return Header(layout, field, symmetry, n, count, size_line[0], file.tell())


def banner(source: Source, line: int, cells: list[str]) -> list[str]:
    words = " ".join(cells).lower().lstrip("%").split()
    if len(words) != len(BANNER) or not cells[0].startswith("%"):
        example = "%%MatrixMarket matrix coordinate real symmetric"
        raise source.error(f"expected a banner such as '{example}', or --format edges", line)
    for word, known in zip(words, BANNER, strict=True):
        if word not in known:
            raise source.error(f"{quoted(word)} is not supported, only {', '.join(known)}", line)
    return words[2:]


def size(
    source: Source, line: int, cells: list[str], layout: str, symmetry: str
) -> tuple[int, int]:
    """The number of items and of entries."""
    if len(cells) != (2 if layout == "array" else 3) or not all(map(is_count, cells)):
        wanted = "rows and columns" if layout == "array" else "rows, columns and entries"
        raise source.error(f"expected the numbers of {wanted}", line)
    n, columns, *entries = map(int, cells)
    if n != columns:
        raise source.error(f"the matrix must be square, not {n:,} by {columns:,}", line)
    stored = {"general": 2 * n, "symmetric": n + 1, "skew-symmetric": n - 1}[symmetry] * n // 2
    count = entries[0] if entries else stored
    if n > MAX_ITEMS or count > MAX_PAIRS:
        cause = f"a case holds at most {MAX_ITEMS:,} items and {MAX_PAIRS:,} pairs"
        raise source.error(cause, line)
    return n, count


def array_positions(header: Header) -> tuple[NDArray[Any], NDArray[Any]]:
    """The row and column of each entry of an array, which is stored column by column."""
    above = {"general": -header.n, "symmetric": 0, "skew-symmetric": 1}[header.symmetry]
    columns, rows = np.triu_indices(header.n, above)
    return rows, columns


def in_bulk(data: bytes, header: Header) -> Entries | None:
    """None unless the body is all plain numbers, in the right shape and range."""
    is_plain = data.translate(None, PLAIN) == data[: header.end].translate(None, PLAIN)
    if not header.entries or not is_plain:
        return None
    parsed = (by_pandas if has_fast_pandas() else by_numpy)(data, header)
    if len(parsed) != header.width or len(parsed[0]) != header.entries:
        return None
    values = np.ones(header.entries, np.int64) if header.width == 2 else parsed.pop()
    if not all(x.dtype.kind == "i" and x.min() >= 1 and x.max() <= header.n for x in parsed):
        return None
    a, b = [np.subtract(x, 1, dtype=np.int32) for x in parsed] or array_positions(header)
    ranks = np.flatnonzero(a != b)
    if on_diagonal := len(a) - len(ranks):
        a, b, values = a[ranks], b[ranks], values[ranks]
    if values.dtype != np.int64 and not are_surely_floats(values, data, header, on_diagonal):
        return None
    return Entries(a, b, values, ranks)


def has_fast_pandas() -> bool:
    """From 3.1, pandas is exact and faster than NumPy, but not by enough to import it."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and tuple(map(int, pandas.__version__.split(".")[:2])) >= (3, 1)


def by_pandas(data: bytes, header: Header) -> list[NDArray[Any]]:
    """The columns, or none if a row is too long. A short row makes a column of text."""
    import pandas as pd

    with suppress(ValueError, OverflowError):
        body = body_of(data, header)
        frame = pd.read_csv(body, sep=r"\s+", header=None, na_filter=False, low_memory=False)
        return [frame[j].to_numpy() for j in frame.columns]
    return []


def by_numpy(data: bytes, header: Header) -> list[NDArray[Any]]:
    """The columns, with integers for values or else floats. None of them if a line fits neither."""
    for kind in np.int64, np.float64:
        fields = [("row", np.int32), ("column", np.int32), ("value", kind)]
        fields = fields[2:] if header.width == 1 else fields[: header.width]
        # Older NumPy only warns of a row such as 1.5.
        with suppress(ValueError, Warning), warnings.catch_warnings(action="error"):
            rows = np.loadtxt(body_of(data, header), fields, comments=None, ndmin=1)
            return [rows[name] for name, _ in fields]
    return []


def are_surely_floats(values: NDArray[Any], data: bytes, header: Header, on_diagonal: int) -> bool:
    """Would these be floats line by line too? Integers are kept exact there.

    A parser also makes floats of integers beyond 2**53, and of all for one ``1.0`` on the diagonal.
    """
    if values.dtype != np.float64 or not len(values) or np.abs(values).max() >= 2**53:
        return False
    return not on_diagonal or data.count(b".", header.end) > on_diagonal or bool((values % 1).any())


def by_line(source: Source, data: bytes, header: Header, hints: Hints) -> Entries:
    rows = list(rows_of(body_of(data, header), header.line + 1))
    if len(rows) != header.entries:
        line = rows[min(header.entries, len(rows) - 1)][0] if rows else header.line
        cause = f"the size line promises {header.entries:,} entries, not {len(rows):,}"
        raise source.error(cause, line)
    for line, cells in rows:
        if len(cells) != header.width:
            cause = f"expected an entry of {header.width} numbers, not {len(cells)}"
            raise source.error(cause, line)
    if header.layout == "array":
        a, b = array_positions(header)
    else:
        ends = [position(source, line, x, header.n) for line, cells in rows for x in cells[:2]]
        a, b = np.array(ends[0::2], np.int32), np.array(ends[1::2], np.int32)
    texts = ["1" if header.width == 2 else cells[-1] for _, cells in rows]
    if b"D" in data[header.end :].upper():
        texts = [FORTRAN_EXPONENT.sub("e", text) for text in texts]
    off_diagonal = np.flatnonzero(a != b).tolist()
    kept = [k for k in off_diagonal if not numerals.is_no_pair(texts[k], hints.missing)]
    if header.layout == "array":
        kept = [k for k in kept if texts[k].lower() not in ("nan", "+nan", "-nan")]

    def blame(i: int, cause: str) -> InputError:
        if (gap := numerals.gap_value(texts[kept[i]])) is not None:
            cause += f": if it means no pair, pass --missing={gap}"
        return source.error(cause, rows[kept[i]][0])

    values = as_array(*pack(numerals.parse([texts[k] for k in kept], blame, hints.decimal), str))
    return Entries(a[kept], b[kept], values, np.array(kept, int))

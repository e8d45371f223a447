"""NumPy's .npy and SciPy's sparse .npz. Nothing is unpickled, and SciPy is not needed."""

import io
import math
import warnings
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from fast_solver.problem.convert.cells import from_cells, from_dense, holds_a_pair
from fast_solver.problem.convert.form import Columns, check_size
from fast_solver.problem.convert.matrices import from_matrix
from fast_solver.problem.errors import InputError, escaped, listed, quoted
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.unpacking import RATIO


def read_npy(source: Source, hints: Hints) -> Columns:
    if source.allowance is not None:
        return read_mostly_empty(source, hints, source.allowance)
    return read_array(source, hints, array_in(source, b"".join(source)))


def header_in(file: io.BytesIO) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The shape, whether the cells come column by column, and their type."""
    with warnings.catch_warnings(action="ignore"):  # about headers from Python 2
        old = npy.read_magic(file) == (1, 0)
        return (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)


def read_mostly_empty(source: Source, hints: Hints, allowance: int) -> Columns:
    """A square that packs too well to be unpacked whole. Only its pairs count towards the limit."""
    too_much = source.error(
        f"the zip data expands more than {RATIO} times; if most cells mean no pair, name their"
        " value, as in --missing 0, or else unzip it first"
    )
    file = io.BytesIO(source.head)
    try:
        shape, by_columns, kind = header_in(file)
    except Exception:  # as in array_in
        raise too_much from None
    square = len(shape) == 2 and shape[0] == shape[1] > 0 and kind.kind in "biuf"
    if not square or hints.columns or hints.format == "edges":
        raise too_much
    check_size(n := shape[0], 0)
    places, values, seen, rest = [], [], 0, b""
    source.head = file.read()
    for piece in source:
        rest += piece
        cells = np.frombuffer(rest, kind, len(rest) // kind.itemsize)
        places.append(np.flatnonzero(holds_a_pair(cells, hints.missing)) + seen)
        values.append(cells[places[-1] - seen].astype(kind.newbyteorder("=")))
        seen, rest = seen + len(cells), rest[cells.nbytes :]
        if (allowance := allowance - places[-1].nbytes - values[-1].nbytes) < 0:
            raise too_much
    if seen != n * n or rest:
        raise source.error(f"the NumPy array is damaged: it has {seen:,} cells, not {n * n:,}")
    a, b = np.divmod(np.concatenate(places), n)[:: -1 if by_columns else 1]
    return from_dense(range(n), a, b, np.concatenate(values), hints.rules(source.name))


def array_in(source: Source, data: bytes) -> NDArray[Any]:
    """A view of the file's bytes. ``numpy.load`` would reserve whatever the header promises."""
    file = io.BytesIO(data)
    try:
        shape, by_columns, kind = header_in(file)
        if kind.hasobject:
            raise source.error(
                "the array holds pickled objects, which could run any code: save it with"
                " astype(float), or as CSV"
            )
        promised, there = math.prod(shape) * kind.itemsize, len(data) - file.tell()
        if promised != there or not kind.itemsize or min(shape, default=0) < 0:
            raise ValueError(f"its header promises {promised:,} bytes, but {there:,} follow")
        cells = np.frombuffer(data, kind, offset=file.tell())
        cells = cells.reshape(shape, order="F" if by_columns else "C")
        cells = cells.astype(kind.newbyteorder("="), copy=False)
        for field in [cells[name] for name in kind.names or ()] or [cells]:
            if field.dtype.kind == "U":  # NumPy would hand any 32 bits to Python as a character
                field.tobytes().decode("utf-32")
        return cells
    except InputError:
        raise
    except Exception as error:  # the header is Python source, whose parser raises many things
        raise source.error(f"the NumPy array is damaged: {escaped(error, 200)}") from None


def read_array(source: Source, hints: Hints, cells: NDArray[Any]) -> Columns:
    """A square or condensed matrix, whose items count from 0, or an edge list."""
    if cells.dtype.names and cells.ndim == 1 and hints.format != "matrix":
        fields = {name: cells[name] for name in cells.dtype.names}
        plain = {name: x for name, x in fields.items() if x.ndim == 1 and x.dtype.kind in "biufSU"}
        return read_columns(source, hints, plain)
    if cells.dtype.kind not in "biuf" or cells.ndim not in (1, 2):
        found = f"{escaped(cells.dtype, 60)} of shape {cells.shape}"
        raise source.error(f"expected a matrix or an edge list of real numbers, not {found}")
    if not is_matrix(source, hints, cells):
        return read_rows(source, hints, cells)
    n = len(cells) if cells.ndim == 2 else math.isqrt(2 * len(cells)) + 1
    if cells.shape not in ((n, n), (n * (n - 1) // 2,)):
        raise source.error(f"a matrix must be square or condensed, not of shape {cells.shape}")
    source.explain("layout", f"a {'square' if cells.ndim == 2 else 'condensed'} matrix")
    return from_matrix(cells, None, hints.rules(source.name))


def is_matrix(source: Source, hints: Hints, cells: NDArray[Any]) -> bool:
    if hints.format or hints.columns is not None:
        return hints.format == "matrix"
    if cells.shape in ((2, 2), (3, 3)) and not np.allclose(cells, cells.T, 1e-12, 0, True):
        raise source.error(
            "this could be a matrix or pairs: say which with --format matrix or edges"
        )
    return cells.ndim == 1 or cells.shape[0] == cells.shape[1]


def read_rows(source: Source, hints: Hints, cells: NDArray[Any]) -> Columns:
    width = cells.shape[1] if cells.ndim == 2 else 0
    if hints.columns is None and width not in (2, 3):
        raise source.error(
            f"an array of shape {cells.shape} is no square, and no edge list of 2 or 3 columns:"
            " transpose it, or choose --columns"
        )
    columns = hints.columns or ([1, 2] if width == 2 else [])
    columns = [1, 2, *columns] if len(columns) == 1 else columns
    frame = {j + 1: cells[:, j] for j in range(width)}
    return read_columns(source, replace(hints, columns=columns or None), frame)


def read_columns(source: Source, hints: Hints, columns: dict[Any, NDArray[Any]]) -> Columns:
    import pandas as pd

    from fast_solver.problem.files.binary.typed_table import read_frame

    return read_frame(source, hints, pd.DataFrame(columns, copy=False))


def read_npz(source: Source, hints: Hints) -> Columns:
    """What ``scipy.sparse.save_npz`` writes. Every stored cell is a pair, zeros too."""
    archive = zipfile.ZipFile(io.BytesIO(b"".join(source)))
    names = [name.removesuffix(".npy") for name in archive.namelist()]
    if not {"format", "shape", "data"} <= set(names):
        cause = f"the archive holds the arrays {listed(list(names))}, and no sparse matrix"
        raise source.error(f"{cause}: save the one that you mean with numpy.save")
    if hints.format == "edges":
        raise source.error("this is a sparse matrix: leave out --format edges")
    parts = {name: array_in(source, archive.read(f"{name}.npy")) for name in names}
    try:
        n, a, b, values = stored_cells(source, parts)
    except InputError:
        raise
    except (KeyError, ValueError, TypeError) as error:
        raise source.error(f"the sparse matrix is damaged: {escaped(error, 200)}") from None
    return from_cells(range(n), a, b, values, hints.rules(source.name))


def stored_cells(source: Source, parts: dict[str, Any]) -> tuple[int, Any, Any, Any]:
    """The number of rows, and each cell's row, column and value."""
    layout, values = parts["format"].astype(str).item(), parts["data"]
    source.explain("layout", f"a sparse matrix, {escaped(layout, 20)}")
    if layout not in ("csr", "csc", "coo"):
        raise source.error(f"the layout {quoted(layout)} is not read: save matrix.tocsr() instead")
    shape = tuple(positions(parts["shape"]).tolist())
    if len(shape) != 2 or shape[0] != shape[1]:
        raise source.error(f"the matrix must be square, not of shape {shape}")
    check_size(n := shape[0], 0)
    if layout == "coo":
        a, b = map(
            positions, parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
        )
    else:
        starts, b = positions(parts["indptr"]), positions(parts["indices"])
        if len(starts) != n + 1 or starts[0] or starts[-1] != len(b) or (np.diff(starts) < 0).any():
            raise ValueError("indptr does not fit the shape and the indices")
        a = np.repeat(np.arange(n), np.diff(starts))
        a, b = (a, b) if layout == "csr" else (b, a)
    if values.dtype.kind not in "biuf":
        raise source.error(f"the matrix must hold real numbers, not {escaped(values.dtype, 60)}")
    if not a.shape == b.shape == values.shape or (a >= n).any() or (b >= n).any():
        raise ValueError("the indices do not fit the shape and the data")
    # Entries at one position add up, as they do in SciPy.
    keys, group = np.unique(a * n + b, return_inverse=True)
    sums = np.zeros(len(keys), values.dtype)
    np.add.at(sums, group, values)
    return n, *np.divmod(keys, max(n, 1)), sums


def positions(numbers: NDArray[Any]) -> NDArray[np.int64]:
    if numbers.dtype.kind not in "iu" or numbers.ndim != 1 or (numbers.astype(np.int64) < 0).any():
        raise ValueError("expected a row of integers from 0")
    return numbers.astype(np.int64)

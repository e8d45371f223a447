"""Cases from square matrices: NumPy, pandas, SciPy sparse or condensed, or nested lists."""

import math
import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.cells import from_cells, from_dense, from_square
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.items import is_frame, is_missing, native_names
from fast_solver.problem.convert.pivots import about_stray_labels, could_be_a_pivot, from_pivot
from fast_solver.problem.convert.values import Rules
from fast_solver.problem.errors import InputError, quoted


def from_matrix(matrix: Any, items: Iterable[Hashable] | None, rules: Rules) -> Columns:
    if is_frame(matrix):
        frame = with_labels_beside(matrix)
        if items is None and (pivot := from_pivoted_frame(frame, rules)) is not None:
            return pivot
        matrix, labels = aligned(frame)
        items = labels if items is None else items
    elif isinstance(matrix, list | tuple):
        matrix = np.array(matrix or np.empty((0, 0)), object)  # keeps large integers exact
    elif not hasattr(matrix, "tocoo"):
        matrix = np.asanyarray(matrix)
    condensed = isinstance(matrix, np.ndarray) and is_condensed(matrix)
    n = condensed_side(len(matrix)) if condensed else side(matrix.shape)
    names = range(n) if items is None else distinct(native_names(items), n)
    if condensed:
        a, b = np.triu_indices(n, 1)
        columns = from_dense(names, a, b, matrix, rules.undirected())
        return columns.both_ways() if rules.directed else columns
    if hasattr(matrix, "tocoo"):  # an explicit zero is a value
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()  # entries at one position add up, as they do in SciPy
        return from_cells(names, entries.row, entries.col, entries.data, rules)
    return from_square(names, matrix, rules)


def is_condensed(matrix: NDArray[Any]) -> bool:
    """Is this the upper triangle as one row, like SciPy's ``pdist`` gives, and no ragged list?"""
    return matrix.ndim == 1 and not any(
        isinstance(x, list | tuple | np.ndarray) for x in matrix[:1]
    )


def condensed_side(length: int) -> int:
    n = math.isqrt(2 * length) + 1
    if n * (n - 1) // 2 != length:
        raise InputError(
            f"the matrix must be square, or condensed into n(n-1)/2 numbers, not {length:,}"
        )
    return n


def side(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix must be square, not of shape {shape}")
    return shape[0]


def distinct(names: list[Any], n: int) -> list[Any]:
    if len(names) != n:
        raise InputError(f"the matrix has {n} rows, but there are {len(names)} items")
    for name, times in Counter(names).items():
        if times > 1:
            raise InputError(f"the label {quoted(name)} comes {times} times")
    return names


def with_labels_beside(given: Any) -> Any:
    """A pandas frame. Where there is no index, as in Polars, a column may hold the labels."""
    from fast_solver.problem.convert.frames import as_pandas

    frame = as_pandas(given)
    if frame is not given and list(frame) == [f"column_{j}" for j in range(frame.shape[1])]:
        return frame.set_axis(range(frame.shape[1]), axis=1)
    header = texts(frame.columns)
    for j in {0, 1, len(header) - 1} if 1 < len(frame) < len(header) else ():
        labels = set(texts(frame.iloc[:, j]))
        is_cell = [title in labels and k != j for k, title in enumerate(header)]
        notes = [x for k, x in enumerate(frame.dtypes) if not is_cell[k] and k != j]
        is_titled = isinstance(frame.columns[j], str) or frame.dtypes.iloc[j].kind in "OU"
        fits = len(labels) == len(frame) == sum(is_cell)
        if fits and is_titled and all(x.kind in "OU" for x in notes):
            return frame.loc[:, is_cell].set_axis(frame.iloc[:, j])
    first = frame.columns[0] if len(header) > 2 else None  # of a pivot, or with a faulty label
    if isinstance(first, str) and not any(frame.index.names) and first not in texts(frame.index):
        labels, titles = set(texts(frame.iloc[:, 0])), set(header[1:])
        are_words = frame.dtypes.iloc[0].kind not in "biuf"
        if (
            first not in labels
            and labels & titles
            and (are_words or all(map(str.isdecimal, titles)))
        ):
            return frame.iloc[:, 1:].set_axis(frame.iloc[:, 0])
    return frame


def texts(labels: Any) -> list[str]:
    return list(map(str, native_names(labels)))


def from_pivoted_frame(frame: Any, rules: Rules, sure: bool = False) -> Columns | None:
    """``pivot`` names its index, which tells labels 0, 1, 2 from the numbers of the rows."""
    if not any(frame.index.names):
        return None
    beside, above = native_names(frame.index), native_names(frame.columns)
    if not could_be_a_pivot(beside, above, sure):
        return None
    cells = cells_of(frame)
    if cells.dtype.kind not in "iuf" and not all(
        isinstance(x, numbers.Number) or is_missing(x) for x in cells.flat
    ):
        return None
    return from_pivot(beside, above, cells, rules, sure)


def aligned(frame: Any) -> tuple[NDArray[Any], Sequence[Any]]:
    """A DataFrame's cells, with the columns in the order of the rows, and its labels."""
    n = side(frame.shape)
    rows, columns = (distinct(native_names(labels), n) for labels in frame.axes)
    cells = cells_of(frame)
    for beside, above in (rows, columns), (texts(rows), texts(columns)):  # read_csv leaves text
        position = {label: j for j, label in enumerate(above)}
        if set(beside) == set(above) and len(position) == n:
            return cells[:, [position[label] for label in beside]], rows
    if list(range(n)) in (rows, columns):
        return cells, columns if rows == list(range(n)) else rows
    raise InputError(about_stray_labels(rows, columns))


def cells_of(frame: Any) -> NDArray[Any]:
    """Columns of several types become objects, since NumPy would round integers to floats."""
    from fast_solver.problem.convert.series import numbers, objects

    if len(kinds := set(frame.dtypes)) == 1 and isinstance(kinds.pop(), np.dtype):
        return np.asarray(frame.to_numpy())
    columns = [numbers(column) for _, column in frame.items()]
    if len({x.dtype for x in columns}) > 1:  # a narrow float keeps its type, for ``missing``
        columns = [objects(list(x) if x.dtype in ("f2", "f4") else x.tolist()) for x in columns]
    return np.column_stack(columns) if columns else np.empty(frame.shape)

"""DataFrames: cases from those with a pair a row, and results as one with an item a row."""

import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from numbers import Number
from types import NoneType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fast_solver.problem.convert import titles
from fast_solver.problem.convert.arrays import from_distinct
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.items import (
    is_frame,
    is_missing,
    library_of,
    native_names,
    refuse_two_forms,
)
from fast_solver.problem.convert.listing import from_listing
from fast_solver.problem.convert.roles import Sample, choose
from fast_solver.problem.convert.series import exact, numbers, objects
from fast_solver.problem.convert.values import Place, Rules, pair_number
from fast_solver.problem.errors import InputError, listed, quoted

SAMPLE = 1000  # rows
# Older pandas compares strings only up to a NUL or a lone surrogate, unless a gap is among them.
CONFUSES_STRINGS = len(pd.factorize(objects(["\0a", "\0b", "\ud800", "\ud801"]))[1]) < 4
UNNAMED = re.compile(r"__(null_dask_index|index_level_\d+)__")  # what a stored index is called


def as_pandas(frame: Any) -> Any:
    """A frame of Polars, Arrow or any library that narwhals knows, with its cells kept exact."""
    if isinstance(frame, pd.DataFrame):
        return frame
    if not (is_frame(frame) and library_of(frame) == "pyarrow"):  # narwhals refuses a title twice
        import narwhals.stable.v2 as nw

        found = nw.from_native(frame, pass_through=True)
        if isinstance(found, nw.DataFrame | nw.LazyFrame):
            found = found.lazy().collect()
        elif is_frame(frame) and hasattr(frame, "__arrow_c_stream__"):
            found = nw.from_arrow(frame, backend="pyarrow")
        else:
            raise TypeError(f"expected a DataFrame, not {type(frame).__name__}")
        if library_of(frame := found.to_native()) not in ("polars", "pyarrow"):
            return found.to_pandas().reset_index(drop=True)
    header = frame.schema.names if library_of(frame) == "pyarrow" else frame.columns
    columns = frame.columns if library_of(frame) == "pyarrow" else frame.get_columns()
    return pd.DataFrame(dict(enumerate(map(exact, columns))), copy=False).set_axis(header, axis=1)


def from_frame(
    frame: Any, source: Hashable, target: Hashable, weight: Hashable | None, rules: Rules
) -> Columns:
    """Named columns, under the rules of a file."""
    frame = as_pandas(frame)
    if source not in frame.columns or target not in frame.columns:
        frame = with_its_index(frame)
    first, second = named(frame, "source", source), named(frame, "target", target)
    if len({source, target, weight}) < 3:
        raise InputError("source, target and weight must be three different columns")
    values = np.ones(len(frame), int) if weight is None else numbers(named(frame, "weight", weight))

    def place(i: int) -> str:
        return f"row {quoted(native_names([frame.index[i]])[0])}"

    names, a, b = numbered(first, second, place)
    refuse_two_forms(names)
    return from_listing(names, a, b, values, place, rules)


def from_frame_of_triples(frame: Any, items: Iterable[Hashable] | None, directed: bool) -> Columns:
    """A DataFrame for ``from_pairs``, which refuses self pairs and repeats."""
    frame = as_pairs(frame)
    j, k, values = roles(frame)
    ends = titles.item_first(list(map(str, frame.columns)), (j, k)) if directed else (j, k)
    first, second, value = (frame.iloc[:, column] for column in (*ends, values))
    names, a, b = numbered(first, second, pair_number)
    if declared := [] if items is None else native_names(items):
        position = {x: i for i, x in enumerate(dict.fromkeys([*declared, *names]))}
        moved = np.array([position[x] for x in names], np.int32)
        names, a, b = list(position), moved[a], moved[b]
    refuse_two_forms(names, declared)
    return from_distinct(names, a, b, numbers(value), directed)


def as_pairs(frame: Any) -> Any:
    """A pandas frame with a pair a row. After a ``groupby``, the items are in the index."""
    frame = as_pandas(frame)
    return frame if len(frame.columns) >= 3 else with_its_index(frame)


def with_its_index(frame: Any) -> Any:
    """With the index as columns, unless it only numbers the rows."""
    names = [None if UNNAMED.fullmatch(str(name)) else name for name in frame.index.names]
    lacks_an_item = len(frame.columns) == 2 and frame.columns[1] in titles.VALUE_NAMES  # melted
    is_data = names != [None] or frame.index.dtype.kind == "O" or lacks_an_item
    return frame.rename_axis(names).reset_index(allow_duplicates=True) if is_data else frame


def sample_of(frame: Any, from_file: bool) -> Sample:
    """Rows from all over the frame, as a file would spell them."""
    step = len(frame) // SAMPLE + 1
    cells, numeric = [], set()
    must_be_values = len(frame.columns) == 3  # so one of flags or of gaps will do
    for j in range(len(frame.columns)):
        column = exact(frame.iloc[:, j]).iloc[::step].tolist()
        cells.append(list(map(spelled, column)))
        kinds = [type(x) for x in column if not is_missing(x)]
        count = sum(issubclass(x, Number) for x in kinds if x is not bool or must_be_values)
        if 2 * count >= len(kinds) and (count or must_be_values or not column):
            numeric.add(j)
    header = ["" if UNNAMED.fullmatch(title) else title for title in map(str, frame.columns)]
    return Sample(header, cells, numeric, from_file)


def spelled(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if is_missing(cell) else str(cell)


def settled_roles(header: Sequence[Any]) -> tuple[int, int, int] | None:
    """The columns, if titles such as source, target and weight leave no need to see a row."""
    words = [titles.word(str(title)) for title in header]
    ends = titles.named_ends(words)
    values = [j for j, word in enumerate(words) if word in titles.VALUE_NAMES]
    if not ends or len(values) != 1:
        return None
    return (min(ends), max(ends), values[0]) if len(header) == 3 else (*ends, values[0])


def roles(frame: Any) -> tuple[int, int, int]:
    """Where the two items and the value stand, by the rules of a file."""
    if settled := settled_roles(frame.columns):
        return settled
    a, b, value = choose(sample_of(frame, from_file=False))
    assert value is not None
    return (min(a, b), max(a, b), value) if len(frame.columns) == 3 else (a, b, value)


def named(frame: Any, role: str, title: Hashable) -> Any:
    found = [j for j, other in enumerate(frame.columns) if other == title]
    if len(found) != 1:
        fault = f"{len(found)} columns are" if found else "no column is"
        hint = "; weight=None counts every pair as 1" if role == "weight" else ""
        raise InputError(
            f"{fault} called {quoted(title)}:"
            f" choose {role}= from {listed(list(frame.columns))}{hint}"
        )
    return frame.iloc[:, found[0]]


def numbered(first: Any, second: Any, place: Place) -> tuple[list[Any], NDArray[Any], NDArray[Any]]:
    """The names in two Series, in the order in which they first come, and each cell's position."""
    first, second, m = exact(first), exact(second), len(first)
    if first.dtype != second.dtype or first.dtype in (np.float16, np.longdouble):
        first, second = first.astype(object), second.astype(object)  # or pandas might round them
    both = pd.concat([first, second], ignore_index=True)
    if CONFUSES_STRINGS and (
        both.dtype == object or getattr(both.dtype, "storage", "") == "python"
    ):
        both = np.append(both.to_numpy(object), objects([None]))
    try:
        codes, names = pd.factorize(both)
        codes = codes[: 2 * m]
    except (TypeError, NotImplementedError) as error:
        raise InputError(f"an item's name must be hashable: {error}") from None
    if m and codes.min() < 0:
        i = int((np.flatnonzero(codes < 0) % m).min())
        name = (first if codes[i] < 0 else second).iloc[i]
        raise InputError(f"{place(i)}: an item's name is missing ({quoted(name)})")

    # pandas numbered the names down one column and then the other. We go row by row.
    earliest = np.full(len(names), 2 * m)
    np.minimum.at(earliest, codes[:m], np.arange(0, 2 * m, 2))
    np.minimum.at(earliest, codes[m:], np.arange(1, 2 * m, 2))
    order = earliest.argsort()
    position = np.empty(len(names), np.int32)
    position[order] = np.arange(len(names))
    in_order = names.take(order).tolist()
    if names.dtype == object:
        in_order = native_names(in_order)
    return in_order, position[codes[:m]], position[codes[m:]]


def frame_of(items: Sequence[Any], **columns: list[Any]) -> Any:
    """A DataFrame by item. None is missing, and turns no column of integers into floats."""
    index = pd.Index(exact_array(list(items)), name="item", tupleize_cols=False)
    return pd.DataFrame({title: exact_array(cells) for title, cells in columns.items()}, index)


def exact_array(cells: list[Any]) -> Any:
    kinds, given = set(map(type, cells)), objects(cells)
    if kinds <= {float, NoneType}:
        return given.astype(float)
    if kinds == {bool}:
        return given.astype(bool)
    with suppress(OverflowError, TypeError):  # beyond 64 bits
        if kinds <= {int, NoneType}:
            return given.astype(np.int64) if kinds == {int} else pd.array(cells, "Int64")
    return given

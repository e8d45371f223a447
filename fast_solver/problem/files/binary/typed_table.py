"""A typed table from a file, with a pair a row."""

from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from fast_solver.problem.convert import frames
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.listing import from_listing
from fast_solver.problem.convert.roles import choose
from fast_solver.problem.convert.series import exact, numbers
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.tables.names import merged


def read_frame(source: Source, hints: Hints, frame: Any) -> Columns:
    """The columns are chosen as in a text file."""
    try:
        chosen = choose(
            frames.sample_of(frame, from_file=True), hints.columns or (), hints.directed
        )
    except InputError as error:
        raise source.error(str(error)) from None
    source.explain("columns", ", ".join(str(j + 1) for j in chosen if j is not None))
    first, second, value = (None if j is None else frame.iloc[:, j] for j in chosen)
    first, second = names_in(source, first), names_in(source, second)
    if (first.dtype.kind in "iuf") != (second.dtype.kind in "iuf"):  # 7 and "7" are one item
        first, second = (column.map(str, na_action="ignore") for column in (first, second))
    values = np.ones(len(first), int) if value is None else numbers(value)
    if values.dtype == object:  # Parquet's decimals, read as those in a text file are
        values = np.fromiter(map(plain, values), object, len(values))
    try:
        items, a, b = frames.numbered(first, second, row_number)
    except InputError as error:
        raise InputError(f"{source.name}, {error}") from None
    if all(isinstance(item, str) and "\0" not in item for item in items):
        items, (a, b) = merged(
            items, np.stack([a, b]), hints.names, lambda _, cause: source.error(cause)
        )
    if hints.missing is None and (gaps := np.flatnonzero(pd.isna(values) & (a != b))).size:
        cause = "the value is missing: if that means no pair, pass --missing=nan"
        raise InputError(f"{source.name}, {row_number(int(gaps[0]))}: {cause}")
    return from_listing(items, a, b, values, row_number, hints.rules(source.name))


def plain(value: object) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    return value


def row_number(i: int) -> str:
    return f"row {i + 1}"


def names_in(source: Source, column: Any) -> Any:
    """Integers and text stay as they are, whole floats become integers, and the rest text."""
    title, column = column.name, exact(column)
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object).infer_objects()
    kind = pd.api.types.infer_dtype(column)
    if kind in ("integer", "string", "empty"):
        return column
    if kind == "floating":
        floats = column.to_numpy(float, na_value=np.nan)
        if np.isnan(floats).any():
            return column  # for the usual error about an item without a name
        if len(odd := np.flatnonzero((np.trunc(floats) != floats) | (abs(floats) > 2**53))):
            cause = f"the item {floats[odd[0]]} in column {quoted(title)} is no integer"
            raise InputError(f"{source.name}, row {odd[0] + 1}: {cause}: choose other --columns")
        return column.astype(np.int64)
    if kind == "mixed" and not all(map(pd.api.types.is_hashable, column)):
        raise source.error(f"the column {quoted(title)} holds no names: choose --columns")
    return column.astype(object).map(as_text, na_action="ignore")


def as_text(name: object) -> str:
    return name.decode(errors="backslashreplace") if isinstance(name, bytes) else str(name)

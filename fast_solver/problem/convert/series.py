"""One column of pandas, Polars or Arrow, as a pandas Series that has lost nothing.

The libraries' own conversions round: integers beside a gap become floats, and nanoseconds are cut
off. Here integers stay exact, floats keep their width, and different names stay different.
"""

from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fast_solver.problem.errors import escaped


class Unreadable:
    """Fills a column whose cells can be neither names nor values. That is an error only in use."""

    def __init__(self, kind: object) -> None:
        self.kind = escaped(kind, 40)

    def __repr__(self) -> str:
        return f"<{self.kind}>"

    def __hash__(self) -> int:
        raise TypeError(f"these cells of the type {self.kind} cannot be names")


def exact(column: Any) -> Any:
    """The column in a type of NumPy's or pandas' own. Any type is taken."""
    library = type(column).__module__.partition(".")[0]
    convert = {"polars": from_polars, "pyarrow": from_arrow}.get(library, from_pandas)
    try:
        cells = convert(column)
        if cells.dtype.kind == "M":  # pandas can hold times that it cannot show
            str(cells.min()), str(cells.max())
    except (ArithmeticError, LookupError, NotImplementedError, TypeError, ValueError):
        cells = [Unreadable(column.type if library == "pyarrow" else column.dtype)] * len(column)
    return pd.Series(cells, dtype=object if isinstance(cells, list) else cells.dtype, copy=False)


def numbers(column: Any) -> NDArray[Any]:
    """The column as an array of NumPy's numbers where that is exact, and else of objects."""
    cells = exact(column)
    if isinstance(cells.dtype, pd.CategoricalDtype):
        kinds = numbers(cells.cat.categories)
        if cells.hasnans:  # a gap has the code -1
            gap = np.full(1, np.nan, kinds.dtype if kinds.dtype.kind == "f" else object)
            kinds = np.append(kinds, gap)
        return np.asarray(kinds[cells.cat.codes])
    is_plain = cells.dtype.kind == "f" or (cells.dtype.kind in "biu" and not cells.hasnans)
    return np.asarray(cells.to_numpy() if is_plain else cells.to_numpy(object))


def objects(cells: list[Any]) -> NDArray[Any]:
    return np.fromiter(cells, object, len(cells))


def from_pandas(column: Any) -> Any:
    kind = column.dtype
    if isinstance(kind, pd.ArrowDtype) and kind.kind != "U":
        return from_arrow(pd.array(column, copy=False).__arrow_array__())
    if isinstance(kind, pd.Float32Dtype | pd.Float64Dtype):
        return column.to_numpy(kind.numpy_dtype, na_value=np.nan)
    if isinstance(kind, pd.SparseDtype):
        dense = kind.subtype if kind.kind == "f" else object
        return column.astype(pd.SparseDtype(dense, kind.fill_value)).to_numpy(dense)
    return column


def from_polars(column: Any) -> Any:
    kind = column.dtype
    name = str(kind.base_type())
    if kind.is_nested():
        raise TypeError
    if name == "Date":
        return dates(column.to_numpy())
    if name == "Time":
        return times_of_day(column.to_physical().to_list())
    if name == "Datetime" and kind.time_zone:
        return pd.DatetimeIndex(column.to_numpy(), tz="UTC").tz_convert(kind.time_zone)
    fits_numpy = kind.is_integer() and "128" not in name and not column.null_count()
    if fits_numpy or kind.is_float() or kind.is_temporal():
        return column.to_numpy()
    cells = objects(column.to_list())
    return pd.Series(cells) if name in ("String", "Categorical", "Enum") else cells


def from_arrow(column: Any) -> Any:
    import pyarrow as pa
    import pyarrow.compute

    kind = column.type
    if pa.types.is_dictionary(kind):
        values = kind.value_type
        if str(values) == "string_view":  # as Polars has them; Arrow cannot look those up
            values = pa.large_string()
            column = column.cast(pa.dictionary(kind.index_type, values))
        return from_arrow(column.cast(values))
    if pa.types.is_run_end_encoded(kind):
        return from_arrow(pyarrow.compute.run_end_decode(column))
    if pa.types.is_nested(kind) and not pa.types.is_union(kind):
        raise TypeError
    if pa.types.is_date(kind):
        return dates(column.to_numpy(zero_copy_only=False))
    if kind == pa.time64("ns"):
        return times_of_day(column.cast(pa.int64()).to_pylist())
    is_text = kind in (pa.string(), pa.large_string())
    if is_text or (pa.types.is_primitive(kind) and not pa.types.is_interval(kind)):
        return column.to_pandas(integer_object_nulls=True)
    return objects(column.to_pylist())


def dates(days: NDArray[np.datetime64]) -> NDArray[Any]:
    """Python's dates, and text for those beyond its years 1 to 9999."""
    days = days.astype("datetime64[D]")
    return objects([str(days[i]) if type(x) is int else x for i, x in enumerate(days.tolist())])


def times_of_day(nanoseconds: list[int | None]) -> NDArray[Any]:
    """Python's times, and text for those between two of its microseconds."""

    def time(count: int) -> object:
        whole = (datetime.min + timedelta(microseconds=count // 1000)).time()
        return f"{whole:%H:%M:%S.%f}{count % 1000:03}" if count % 1000 else whole

    return objects([None if count is None else time(count) for count in nanoseconds])

"""Items' names: which are allowed, and in which types they are kept."""

from collections.abc import Iterable, Sequence
from numbers import Number
from typing import Any

from fast_solver.errors import quoted, warn


def native_names(items: Iterable[Any]) -> list[Any]:
    """NumPy's numbers and strings as Python's own, which are equal to them and hash alike."""
    if is_series(items):
        from fast_solver.columns.series import exact

        items = exact(items).tolist()
    return [
        x.item() if type(x).__module__ == "numpy" and x.dtype.kind in "biufU" else x for x in items
    ]


def is_missing(name: object) -> bool:
    """None, NaN or pandas' NA: what an empty cell turns into."""
    if isinstance(name, float) or type(name).__name__ in ("float32", "float16"):
        return name != name
    return name is None or type(name).__name__ in ("NAType", "NaTType")


def warn_of_two_forms(items: Sequence[Any]) -> None:
    """pandas reads a column of ids as text if one of them is ``x9``, and the others as numbers."""
    kinds = set() if isinstance(items, range) else set(map(type, items))
    if str not in kinds or not any(issubclass(kind, Number) for kind in kinds):
        return
    numbers = {x: x for x in items if isinstance(x, Number)}
    for text in (x for x in items if isinstance(x, str)):
        try:
            number: Any = int(text) if text.strip().lstrip("+-").isdecimal() else float(text)
        except ValueError:
            continue
        if number in numbers:
            warn(
                f"{quoted(numbers[number])} and {quoted(text)} count as two items: if they are one,"
                " give all names one type, as pandas.read_csv does with dtype=str for both columns"
            )
            return


def library_of(given: object) -> str:
    return type(given).__module__.partition(".")[0]


def is_series(given: object) -> bool:
    """Is it one column of pandas, Polars or Arrow?"""
    is_column = hasattr(given, "to_numpy") and not (is_frame(given) or hasattr(given, "levels"))
    return is_column and library_of(given) in ("pandas", "polars", "pyarrow")


def is_frame(given: object) -> bool:
    """Is it a table with titled columns, of any library? A lazy one is not made to compute."""
    return hasattr(type(given), "columns") and not isinstance(given, tuple)

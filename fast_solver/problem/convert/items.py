"""Items' names: which are allowed, and in which types they are kept."""

from collections.abc import Iterable, Sequence, Sized
from numbers import Number
from typing import Any

from fast_solver.problem.convert.form import check_size
from fast_solver.problem.errors import InputError, quoted


def native_names(items: Iterable[Any]) -> list[Any]:
    """NumPy's numbers and strings as Python's own, which are equal to them and hash alike."""
    if isinstance(items, Sized):
        check_size(len(items), 0)
    if is_series(items):
        from fast_solver.problem.convert.series import exact

        items = exact(items).tolist()
    return [
        x.item() if type(x).__module__ == "numpy" and x.dtype.kind in "biufU" else x for x in items
    ]


def is_missing(name: object) -> bool:
    """None, NaN or pandas' NA: what an empty cell turns into."""
    if isinstance(name, float) or type(name).__name__ in ("float32", "float16"):
        return name != name
    return name is None or type(name).__name__ in ("NAType", "NaTType")


def refuse_two_forms(items: Sequence[Any], declared: Sequence[Any] = ()) -> None:
    """Refuse 2 beside "2", unless the caller has declared both as items.

    pandas reads a column of ids as text if one of them is ``x9``, and the others as numbers.
    """
    kinds = set() if isinstance(items, range) else set(map(type, items))
    if str not in kinds or not any(issubclass(kind, Number) for kind in kinds):
        return
    numbers = {x: x for x in items if isinstance(x, Number)}
    known = set(declared)
    for text in (x for x in items if isinstance(x, str)):
        try:
            number: Any = int(text) if text.strip().lstrip("+-").isdecimal() else float(text)
        except ValueError:
            continue
        if number in numbers and not {number, text} <= known:
            raise InputError(
                f"{quoted(numbers[number])} and {quoted(text)} could be one item or two: give all"
                " names one type, as with astype(str) or networkx.relabel_nodes(G, str), or list"
                " both in items= of Instance.from_pairs or solve_chunks"
            )


def library_of(given: object) -> str:
    return type(given).__module__.partition(".")[0]


def is_series(given: object) -> bool:
    """Is it one column of pandas, Polars or Arrow?"""
    is_column = hasattr(given, "to_numpy") and not (is_frame(given) or hasattr(given, "levels"))
    return is_column and library_of(given) in ("pandas", "polars", "pyarrow")


def is_frame(given: object) -> bool:
    """Is it a table with titled columns, of any library? A lazy one is not made to compute."""
    return hasattr(type(given), "columns") and not isinstance(given, tuple)

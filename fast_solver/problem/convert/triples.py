"""Cases from ``(a, b, value)`` triples."""

from collections.abc import Hashable, Iterable
from typing import Any

from fast_solver.problem.convert.form import Columns, interleaved
from fast_solver.problem.convert.items import is_missing, native_names, refuse_two_forms
from fast_solver.problem.convert.repeats import check_distinct
from fast_solver.problem.convert.values import pack, pair_number
from fast_solver.problem.errors import InputError, quoted


def from_triples(triples: Any, items: Iterable[Hashable] | None, directed: bool) -> Columns:
    given = [] if items is None else native_names(items)
    position = {x: i for i, x in enumerate(dict.fromkeys(given))}
    a, b, values = [], [], []
    for i, triple in enumerate(triples):
        try:
            x, y, value = triple
            a.append(position.setdefault(x, len(position)))
            b.append(position.setdefault(y, len(position)))
        except (TypeError, ValueError):
            raise InputError(
                f"{pair_number(i)}: expected (a, b, value) with hashable items,"
                f" not {quoted(triple)}"
            ) from None
        values.append(value)
    names = native_names(position)
    for x, name in enumerate(names):
        if is_missing(name):
            rows = (pair_number(i) for i in range(len(a)) if x in (a[i], b[i]))
            raise InputError(f"{next(rows, 'items')}: an item's name is missing ({quoted(name)})")
    refuse_two_forms(names, given)
    check_distinct(names, a, b, pair_number, directed)
    return Columns(names, interleaved(a, b), *pack(values, pair_number), directed=directed)

"""A pivot: pairs laid out with one item beside and one above, so that the labels differ."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.cells import from_dense, holds_a_pair, refuse_totals
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.values import Rules
from fast_solver.problem.errors import quoted


def could_be_a_pivot(beside: Sequence[Any], above: Sequence[Any], sure: bool) -> bool:
    """Do the labels differ, with some on both sides unless the user says that it is a matrix?"""
    rows, columns = set(map(str, beside)), set(map(str, above))
    distinct = len(rows) == len(beside) and len(columns) == len(above)
    return distinct and rows != columns and (sure or not rows.isdisjoint(columns))


def is_like_a_square(cells: NDArray[Any], present: NDArray[Any]) -> bool:
    """Are the filled cells mirrored, or a triangle beside a constant diagonal?"""
    filled = present.copy()
    filled[present] = cells[present] != 0
    one_side = not (np.triu(filled, 1).any() and np.tril(filled, -1).any())
    constant = len(set(map(str, cells.diagonal()))) == 1
    return np.array_equal(filled, filled.T) or (one_side and constant)


def from_pivot(
    beside: Sequence[Any], above: Sequence[Any], cells: NDArray[Any], rules: Rules, sure: bool
) -> Columns | None:
    """None for a square with a faulty label: it has mirrored cells, or a diagonal in its place."""
    items = list({str(x): x for x in [*beside, *above, *beside]}.values())
    position = {str(x): i for i, x in enumerate(items)}
    places, present = [position[str(x)] for x in above], holds_a_pair(cells, rules.missing)
    refuse_totals(beside, above, np.asarray(cells), present, rules)
    i, j = np.nonzero(present)
    a, b = np.array([position[str(x)] for x in beside])[i], np.array(places)[j]
    values = np.asarray(cells)[i, j]
    filled = set(zip(*(x[values != 0].tolist() for x in (a, b, values)), strict=True))
    in_line = all(k == x or k >= len(beside) for x, k in enumerate(places))
    if len(beside) == len(above) and in_line and is_like_a_square(cells, present):
        return None
    may_be_mirrored = rules.directed and (sure or len(beside) != len(above))
    if not may_be_mirrored and any((y, x, value) in filled for x, y, value in filled):
        return None
    if not sure:
        option = "pass --format matrix" if rules.file else "reindex both axes with all the labels"
        if twins := misspelled(beside, above):
            cause = f"{quoted(twins[0])} beside and {quoted(twins[1])} above could be one item"
            raise rules.error(f"{cause}: correct the label, or if they are two, {option}")
        # A pivot has no idle label. Its diagonal is empty, or 0 like every other gap.
        idle = not (present.any(axis=0).all() and present.any(axis=1).all())
        if idle or values[a == b].any() or ((a == b).any() and not present.all()):
            cause = about_stray_labels(beside, above)
            raise rules.error(f"{cause}, or if no row or column is lost, {option}")
    return from_dense(items, a, b, values, rules, is_pivot=True)


def misspelled(beside: Sequence[Any], above: Sequence[Any]) -> tuple[str, str] | None:
    """A label of each side that the other side lacks, if they are one slip of the pen apart."""

    def slips(label: str) -> list[str]:
        plain = label.casefold()
        places = range(len(plain)) if 3 < len(plain) < 100 else ()
        return [plain, *(plain[:k] + plain[k + 1 :] for k in places if not plain[k].isdigit())]

    rows, columns = set(map(str, beside)), set(map(str, above))
    near = {slip: label for label in sorted(columns - rows) for slip in slips(label)}
    return next(((x, near[y]) for x in sorted(rows - columns) for y in slips(x) if y in near), None)


def about_stray_labels(beside: Sequence[Any], above: Sequence[Any]) -> str:
    sides = [("row", beside, set(above), "column"), ("column", above, set(beside), "row")]
    faults = [
        f"the {side} {quoted(stray)} has no {other} of that name"
        for side, labels, known, other in sides
        for stray in [label for label in labels if label not in known][:1]
    ]
    return f"{', and '.join(faults)}: give both sides the same labels"

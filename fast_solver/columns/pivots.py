"""A pivot: pairs laid out with one item beside and one above, so that the labels differ."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast_solver.columns.cells import about_zeros, from_cells, holds_a_pair
from fast_solver.columns.form import Columns
from fast_solver.columns.values import Rules
from fast_solver.errors import quoted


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
    a, j = np.nonzero(present)
    b, values = np.array(places)[j], np.asarray(cells)[a, j]
    filled = set(zip(*(x[values != 0].tolist() for x in (a, b, values)), strict=True))
    in_line = all(k == x or k >= len(beside) for x, k in enumerate(places))
    if len(beside) == len(above) and in_line and is_like_a_square(cells, present):
        return None
    if any((y, x, value) in filled for x, y, value in filled):
        return None
    columns = from_cells(items, a, b, values, rules)
    if not sure:
        on_both = set(map(str, above)) & set(map(str, beside))
        odd = next(x for x in items if str(x) not in on_both)
        advice = (
            "--format matrix confirms that"
            if rules.file
            else "give both the same labels to confirm"
        )
        rules.warn(
            f"the label {quoted(odd)} is on one side only, so this is taken as a pivot, where each"
            f" cell pairs its row's and its column's label: {advice}"
        )
    if rules.missing is None and (values[a != b] == 0).any():
        rules.warn(f"some cells hold 0: {about_zeros(rules)}")
    return columns

"""Rows in the words of the user who wrote them."""

import re
from collections.abc import Container

from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import counted, escaped
from ilp_model.proof.linear import (
    AT_LEAST,
    AT_MOST,
    BOUND,
    EQUAL,
    OUR_OWN,
    USERS_OWN,
    Exact,
    Point,
    Row,
    plainly,
)
from ilp_model.proof.objective import Measure
from ilp_model.proof.stated import Stated

NUMBERED = re.compile(r"_C\d+")  # what PuLP calls a row without a name
SENSE = {AT_MOST: "<=", EQUAL: "==", AT_LEAST: ">="}
TERMS_SHOWN = ROWS_SHOWN = 3
WAYS_OUT = "Round the numbers, or set the model's tolerance to the miss that you accept"


def of_row(stated: Stated, row: Row) -> str:
    """Such as ``max_load(6) at 'Myriel'``, ``budget``, or ``2 x[1, 2] - spare <= 1``."""
    if row.origin not in (OUR_OWN, USERS_OWN, BOUND):
        return row.origin
    if row.name and not NUMBERED.fullmatch(row.name):
        return escaped(row.name)
    if row.origin == BOUND:
        end = "upBound" if row.sense == AT_MOST else "lowBound"
        return f"{of_variable(stated, row.columns[0])}.{end} = {number(row.limit * row.unit)}"
    left = ""
    for j, c in list(row.terms())[:TERMS_SHOWN]:
        factor = "" if abs(c) * row.unit == 1 else f"{number(abs(c) * row.unit)} "
        sign = (" - " if left else "-") if c < 0 else (" + " if left else "")
        left += f"{sign}{factor}{of_variable(stated, j)}"
    if len(row.columns) > TERMS_SHOWN:
        left += f" + ... ({len(row.columns):,} terms)"
    return f"{left or 0} {SENSE[row.sense]} {number(row.limit * row.unit)}"


def of_doubt(measure: Measure, better: Point, best: Point | None, to_blame: set[int]) -> str:
    """Only the ``better`` point needs the room. Its helpers may drift into that of any row, so the
    rows that are ``to_blame`` for keeping it out come first."""

    def described(point: Point) -> str:
        noun = "quality" if measure.stated.objective.is_quality else "objective"
        cover = f" on {measure.covered(point)} items" if measure.stated.question.partial else ""
        return f"{noun} {show(measure.objective(point))}{cover}"

    other = "no function" if best is None else f"the best has {described(best)}"
    return (
        f"the answer is in doubt: a function of {described(better)}"
        f" {of_misses(measure.stated, better, to_blame)}."
        f" With the rows as given, {'there is ' * (best is None)}{other}. {WAYS_OUT}"
    )


def of_misses(stated: Stated, point: Point, to_blame: Container[int] = ()) -> str:
    missed = stated.missed(point)
    rows = [stated.rows[i] for i in [i for i in missed if i in to_blame] or missed]
    misses = [(row.miss(point) * row.unit, of_row(stated, row)) for row in rows]
    misses.sort(reverse=True)
    words = [f"the row {name} by {float(miss):.2g}" for miss, name in misses[:ROWS_SHOWN]]
    words += [counted(len(misses) - ROWS_SHOWN, "other row")] * (len(misses) > ROWS_SHOWN)
    return f"misses {' and '.join(words)}, which may be a rounding error"


def of_variable(stated: Stated, j: int) -> str:
    item_of, items = stated.question.item_of, stated.question.instance.items
    if j >= len(item_of):
        return escaped(stated.variables[j].name)
    return f"x[{of_item(items[item_of[j]])}, {of_item(items[stated.question.backup_of[j]])}]"


def of_item(item: object) -> str:
    """In full, since two rules must never read the same."""
    return escaped(repr(item))


def number(value: Exact) -> str:
    return show(plainly(value))

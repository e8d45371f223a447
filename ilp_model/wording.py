"""Rows in the words of the user who wrote them."""

from fast_solver.columns.values import show
from fast_solver.errors import escaped
from ilp_model.proof.linear import (
    AT_LEAST,
    AT_MOST,
    BOUND,
    EQUAL,
    OUR_OWN,
    USERS_OWN,
    Exact,
    Row,
    plainly,
)
from ilp_model.proof.stated import Stated, as_printed

SENSE = {AT_MOST: "<=", EQUAL: "==", AT_LEAST: ">="}
TERMS_SHOWN = 3


def of_row(stated: Stated, row: Row) -> str:
    """Such as ``max_load(6) at 'Myriel'``, ``budget``, or ``2 x[1, 2] - spare <= 1``."""
    if row.origin not in (OUR_OWN, USERS_OWN, BOUND):
        return row.origin
    if row.name and not row.name.startswith("_C"):  # PuLP numbers the nameless ones so
        return escaped(row.name)
    row = as_printed(row.given) if row.given else row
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


def of_variable(stated: Stated, j: int) -> str:
    item_of, items = stated.question.item_of, stated.question.instance.items
    if j >= len(item_of):
        return escaped(stated.variables[j].name)
    return f"x[{of_item(items[item_of[j]])}, {of_item(items[item_of[j ^ 1]])}]"


def of_item(item: object) -> str:
    """In full, since two rules must never read the same."""
    return escaped(repr(item))


def number(value: Exact) -> str:
    return show(plainly(value))

"""Rows and bounds in the words of the user who wrote them."""

from fast_solver.columns.values import show
from fast_solver.errors import quoted
from ilp_model.program.reading import Reading
from ilp_model.proof.linear import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    OUR_OWN,
    USERS_OWN,
    Exact,
    Row,
    plainly,
)

SENSE = {AT_MOST: "<=", EQUAL: "==", AT_LEAST: ">="}
TERMS_SHOWN = 3


def of_row(reading: Reading, row: Row) -> str:
    """Such as ``max_load(6) at 'Myriel'``, ``budget``, or ``2 x[1, 2] - spare <= 1``."""
    if row.origin not in (OUR_OWN, USERS_OWN):
        return row.origin
    if row.name and not row.name.startswith("_C"):  # PuLP numbers the nameless ones so
        return row.name
    left = ""
    for j, c in list(row.terms())[:TERMS_SHOWN]:
        factor = "" if abs(c) * row.unit == 1 else f"{number(abs(c) * row.unit)} "
        sign = (" - " if left else "-") if c < 0 else (" + " if left else "")
        left += f"{sign}{factor}{of_variable(reading, j)}"
    if len(row.columns) > TERMS_SHOWN:
        left += f" + ... ({len(row.columns):,} terms)"
    return f"{left or 0} {SENSE[row.sense]} {number(row.limit * row.unit)}"


def of_bound(reading: Reading, arc: int) -> str:
    """For an ``x`` that its bounds fix."""
    low = reading.program.variables[arc].low
    return f"{of_variable(reading, arc)}.{f'lowBound = {low}' if low else 'upBound = 0'}"


def of_variable(reading: Reading, j: int) -> str:
    item_of, items = reading.question.item_of, reading.question.instance.items
    if j >= len(item_of):
        return reading.program.variables[j].name
    return f"x[{quoted(items[item_of[j]])}, {quoted(items[item_of[j ^ 1]])}]"


def number(value: Exact) -> str:
    return show(plainly(value))

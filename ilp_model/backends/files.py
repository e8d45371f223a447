"""The plain form as the text of an LP or MPS file, in the dialect that every reader shares.

Each variable states both its bounds, since readers disagree on the defaults for integers.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, Exact, Row, Variable

OBJECTIVE = "OBJ"
INFINITE = 10**15  # the back ends get no bound beyond this: they differ on where infinity starts
FAR = 10**300  # a number beyond the floats is cut to this
LP_SENSE = {AT_MOST: "<=", EQUAL: "=", AT_LEAST: ">="}
MPS_SENSE = {AT_MOST: "L", EQUAL: "E", AT_LEAST: "G"}


def mps_lines(
    variables: list[Variable], rows: list[Row], costs: Sequence[float], largest: int = INFINITE
) -> Iterator[str]:
    """Free MPS that minimises: GLPK and CBC have no way to read "maximise" from the file."""
    yield from ["NAME backup_functions FREE", "ROWS", f" N {OBJECTIVE}"]
    entries = [[f"{OBJECTIVE} {text(cost)}"] for cost in costs]
    for row in rows:
        yield f" {MPS_SENSE[row.sense]} {row.name}"
        for j, c in zip(row.columns, scaled(row)[0], strict=True):
            entries[j].append(f"{row.name} {text(c)}")
    yield "COLUMNS"
    among_integers = False
    for (name, _, _, integer), column in zip(variables, entries, strict=True):
        if integer != among_integers:
            among_integers = integer
            yield f" MARK 'MARKER' '{'INTORG' if integer else 'INTEND'}'"
        yield from (f" {name} {entry}" for entry in column)
    if among_integers:
        yield " MARK 'MARKER' 'INTEND'"
    yield "RHS"
    yield from (f" RHS {row.name} {text(row.limit * row.unit)}" for row in rows)
    yield "BOUNDS"
    for name, low, high, _ in variables:
        least, most = float_bounds(low, high, largest)
        if math.isinf(least) and math.isinf(most):
            yield f" FR BND {name}"
            continue
        if math.isinf(most - least):  # this comes first, since PuLP 3 lets it reset the other
            yield f" {'MI' if math.isinf(least) else 'PL'} BND {name}"
        for kind, bound in ("LO", least), ("UP", most):
            if math.isfinite(bound):
                yield f" {kind} BND {name} {text(bound)}"
    yield "ENDATA"


def lp_lines(
    variables: list[Variable],
    rows: list[Row],
    values: Sequence[float],
    minimize: bool,
    largest: int,
) -> Iterator[str]:
    def sum_lines(terms: Iterable[tuple[int, Exact | float]]) -> Iterator[str]:
        words = [
            f"{'-' if c < 0 else '+'} {text(max(c, -c))} {variables[j].name}"
            for j, c in list(terms) or [(0, 0)]
        ]
        return (f"   {' '.join(words[k : k + 4])}" for k in range(0, len(words), 4))

    yield from ["Minimize" if minimize else "Maximize", f" {OBJECTIVE}:"]
    yield from sum_lines(enumerate(values))
    yield "Subject To"
    for row in rows:
        *lines, last = sum_lines(zip(row.columns, scaled(row)[0], strict=True))
        yield from [
            f" {row.name}:",
            *lines,
            f"{last} {LP_SENSE[row.sense]} {text(row.limit * row.unit)}",
        ]
    yield "Bounds"
    for name, low, high, _ in variables:
        least, most = float_bounds(low, high, largest)
        yield f" {text(least)} <= {name} <= {'+inf' if most == math.inf else text(most)}"
    if integers := [f" {variable.name}" for variable in variables if variable.integer]:
        yield from ["Generals", *integers]
    yield "End"


def scaled(row: Row) -> tuple[list[float], float]:
    """The coefficients and the limit, times the row's unit."""
    times, per = row.unit.as_integer_ratio()
    return [c * times / per for c in row.coefficients], row.limit * times / per


def float_bounds(
    low: Exact | None, high: Exact | None, largest: int = INFINITE
) -> tuple[float, float]:
    return (
        -math.inf if low is None or low < -largest else float(min(low, FAR)),
        math.inf if high is None or high > largest else float(max(high, -FAR)),
    )


def text(number: Exact | float) -> str:
    """The shortest decimal that gives the nearest float."""
    return repr(float(number) + 0.0).removesuffix(".0")

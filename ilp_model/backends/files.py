"""The plain form as the text of an LP or MPS file, in the dialect that every reader shares.

Each variable states both its bounds, since readers disagree on the defaults for integers.
"""

from collections.abc import Iterable, Iterator, Sequence

from ilp_model.program import AT_LEAST, AT_MOST, EQUAL, Exact, Program

OBJECTIVE = "OBJ"
INFINITE = 10**15  # a bound beyond this is written as none: readers differ on where infinity starts
LP_SENSE = {AT_MOST: "<=", EQUAL: "=", AT_LEAST: ">="}
MPS_SENSE = {AT_MOST: "L", EQUAL: "E", AT_LEAST: "G"}


def mps_lines(program: Program, costs: Sequence[float]) -> Iterator[str]:
    """Free MPS that minimises: GLPK and CBC have no way to read "maximise" from the file."""
    yield from ["NAME backup_functions FREE", "ROWS", f" N {OBJECTIVE}"]
    entries = [[f"{OBJECTIVE} {text(cost)}"] for cost in padded(program, costs)]
    for row in program.rows:
        yield f" {MPS_SENSE[row.sense]} {row.name}"
        for j, c in row.terms():
            entries[j].append(f"{row.name} {text(c)}")
    yield "COLUMNS"
    among_integers = False
    for (name, _, _, integer), column in zip(program.variables, entries, strict=True):
        if integer != among_integers:
            among_integers = integer
            yield f" MARK 'MARKER' '{'INTORG' if integer else 'INTEND'}'"
        yield from (f" {name} {entry}" for entry in column)
    if among_integers:
        yield " MARK 'MARKER' 'INTEND'"
    yield "RHS"
    yield from (f" RHS {row.name} {text(row.limit)}" for row in program.rows)
    yield "BOUNDS"
    for name, low, high, _ in program.variables:
        low, high = finite_bounds(low, high)
        if low is None and high is None:
            yield f" FR BND {name}"
            continue
        if low is None or high is None:  # this comes first, since PuLP 3 lets it reset the other
            yield f" {'MI' if low is None else 'PL'} BND {name}"
        for kind, bound in ("LO", low), ("UP", high):
            if bound is not None:
                yield f" {kind} BND {name} {text(bound)}"
    yield "ENDATA"


def lp_lines(program: Program, values: Sequence[float], minimize: bool) -> Iterator[str]:
    def sum_lines(terms: Iterable[tuple[int, Exact | float]]) -> Iterator[str]:
        words = [
            f"{'-' if c < 0 else '+'} {text(max(c, -c))} {program.variables[j].name}"
            for j, c in list(terms) or [(0, 0)]
        ]
        return (f"   {' '.join(words[k : k + 4])}" for k in range(0, len(words), 4))

    yield from ["Minimize" if minimize else "Maximize", f" {OBJECTIVE}:"]
    yield from sum_lines(enumerate(padded(program, values)))
    yield "Subject To"
    for row in program.rows:
        *lines, last = sum_lines(row.terms())
        yield from [f" {row.name}:", *lines, f"{last} {LP_SENSE[row.sense]} {text(row.limit)}"]
    yield "Bounds"
    for name, low, high, _ in program.variables:
        low, high = finite_bounds(low, high)
        least, most = "-inf" if low is None else text(low), "+inf" if high is None else text(high)
        yield f" {least} <= {name} <= {most}"
    if integers := [f" {variable.name}" for variable in program.variables if variable.integer]:
        yield from ["Generals", *integers]
    yield "End"


def padded(program: Program, costs: Sequence[float]) -> list[float]:
    """A cost for every variable: those after the arcs have none."""
    return [*costs, *[0.0] * (len(program.variables) - len(costs))]


def finite_bounds(low: Exact | None, high: Exact | None) -> tuple[Exact | None, Exact | None]:
    return (
        None if low is None or low < -INFINITE else low,
        None if high is None or high > INFINITE else high,
    )


def text(number: Exact | float) -> str:
    """The shortest decimal that gives the nearest float."""
    return repr(float(number) + 0.0).removesuffix(".0")

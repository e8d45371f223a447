"""Coefficient tightening: the same solutions in kinder numbers, for a back end to propose from.

Over binary x, y and z:

    0.25 x + 0.5 y <= 0.6     becomes   x + 2 y <= 2      which no tolerance can blur
    x + y <= 1000000 z        becomes   x + y <= 2 z      which z = 0.000002 cannot meet
    2 x + 2 y == 1            becomes   0 >= 1
    x <= 1e30                 becomes   0 >= 0
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from fast_solver.problem.errors import quoted
from ilp_model.backends.files import INFINITE
from ilp_model.clock import Clock
from ilp_model.proof.linear import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    Exact,
    Program,
    Row,
    Variable,
    magnitude,
    simplest,
)
from ilp_model.search import floats

# The numbers that HiGHS is trusted with when it branches. docs/ilp.md has the measurements.
SMALLEST_COEFFICIENT, LARGEST_COEFFICIENT = Fraction(1, 10**8), 10**9
LARGEST_LIMIT, LARGEST_INTEGER = 10**13, 10**7


def for_solvers(given: Program, clock: Clock) -> tuple[Program, str | None]:
    """The program with its rows tightened, and any number that no solver is trusted with."""
    variables, rows, odd_number = list(given.variables), list(given.rows), None
    rough = [(i, row) for i, row in enumerate(clock.watch(rows)) if not is_counting(row)]
    for _, row in rough * 2:  # twice, so that the order of two rows does not matter
        clock.tick()
        if not all(variables[j].binary for j in row.columns):
            narrow_bounds(row, variables)
    for i, row in rough:
        clock.tick()
        rows[i] = tightened(row, variables)
        if fault := out_of_range(rows[i]):
            rows[i] = floats.in_range(rows[i])
            odd_number = f"constraint {quoted(row.name or i)} has {fault}"
    for variable in (variable for variable in variables if not variable.binary):
        largest = LARGEST_INTEGER if variable.integer else LARGEST_LIMIT
        ends = [end for end in variable[1:3] if end and magnitude(end) <= INFINITE]
        if max(map(magnitude, [nearest(variable, 0), *ends])) > largest:
            odd_number = f"variable {quoted(variable.name)} has a bound beyond {largest:.0e}"
    return Program(variables, rows, given.costs), odd_number


def is_counting(row: Row) -> bool:
    """Most rows only count arcs, and there is nothing to tighten in them."""
    ones = row.coefficients.count(1)
    return ones == len(row.columns) and 0 <= row.limit <= ones and row.unit == 1


def tightened(row: Row, variables: Sequence[Variable]) -> Row:
    always, never = Row(row.name, [], [], AT_LEAST, 0), Row(row.name, [], [], AT_LEAST, 1)
    least, most = extreme(row, variables, -1), extreme(row, variables, 1)
    if row.sense != AT_LEAST and least is not None and least > row.limit:
        return never
    if row.sense != AT_MOST and most is not None and most < row.limit:
        return never
    worst = most if row.sense == AT_MOST else least
    if not row.columns:
        return always
    if row.sense != EQUAL and worst is not None:
        overshoot = row.sense * (row.limit - worst)  # by how much the row can be missed at most
        if overshoot <= 0:
            return always
        row = without_big_m(row, variables, math.ceil(overshoot))
    common = math.gcd(*row.coefficients)
    reduced = row._replace(unit=simplest(Fraction(1, common)))  # whole coefficients, and no more
    if all(variables[j].integer for j in row.columns):  # then the left side is whole
        if row.sense == EQUAL and row.limit % common:
            return never
        reduced = reduced._replace(limit=row.limit + row.sense * (-row.sense * row.limit % common))
    return row if out_of_range(reduced) else reduced


def extreme(row: Row, variables: Sequence[Variable], direction: int) -> Exact | None:
    """The least (-1) or the most (1) that the left side can be, or None if it is unbounded."""
    left: Exact = 0
    for j, c in row.terms():
        bound = variables[j].high if c * direction > 0 else variables[j].low
        if bound is None:
            return None
        left += c * bound
    return left


def narrow_bounds(row: Row, variables: list[Variable]) -> None:
    """Give variables the bounds that the row implies: ``y == x + z`` puts y in 0..2.

    Only a row over bounded variables can lose its big M.
    """
    for direction in (-1, 1) if row.sense == EQUAL else (row.sense,):
        ends = [
            variables[j].high if c * direction > 0 else variables[j].low for j, c in row.terms()
        ]
        unbounded = ends.count(None)
        rest = sum(c * (end or 0) for c, end in zip(row.coefficients, ends, strict=True))
        room = row.limit - rest
        for (j, c), end in zip(row.terms(), ends, strict=True):
            others_are_bounded = unbounded == (1 if end is None else 0)
            if others_are_bounded and not variables[j].binary:
                bound = (end or 0) + Fraction(room, c)  # rounded outward, to keep numbers plain
                if c * direction > 0:
                    low = nearest(variables[j], math.floor(bound))
                    variables[j] = variables[j]._replace(low=low)
                else:
                    high = nearest(variables[j], math.ceil(bound))
                    variables[j] = variables[j]._replace(high=high)


def nearest(variable: Variable, value: Exact) -> Exact:
    """The value, moved inside the bounds."""
    if variable.low is not None and value < variable.low:
        return variable.low
    return variable.high if variable.high is not None and value > variable.high else value


def without_big_m(row: Row, variables: Sequence[Variable], overshoot: int) -> Row:
    """Shrink each binary variable's coefficient to the least that still switches the row off."""
    coefficients, limit = list(row.coefficients), row.limit
    for k, (j, c) in enumerate(row.terms()):
        if magnitude(c) > overshoot and variables[j][1:] == (0, 1, True):
            coefficients[k] = overshoot if c > 0 else -overshoot
            if c * row.sense < 0:  # the row binds where this variable is 1
                limit += coefficients[k] - c
    return row._replace(coefficients=coefficients, limit=limit)


def out_of_range(row: Row) -> str | None:
    """Which of the row's numbers a solver cannot be trusted with, in words."""
    sizes = list(map(abs, row.coefficients))
    if max(sizes, default=0) * row.unit > LARGEST_COEFFICIENT:
        return f"a coefficient above {LARGEST_COEFFICIENT:.0e}"
    if sizes and min(sizes) * row.unit < SMALLEST_COEFFICIENT:
        return f"a coefficient below {float(SMALLEST_COEFFICIENT):.0e}"
    if abs(row.limit) * row.unit > LARGEST_LIMIT:
        return f"a constant above {LARGEST_LIMIT:.0e}"
    return None


def may_never_end(program: Program) -> bool:
    """A solver can branch for ever on ``6 u + 9 v == 31``, if u and v have room to run."""
    wide = {
        j: integer
        for j, (_, low, high, integer) in enumerate(program.variables)
        if low is None or high is None or high - low > 10**4
    }
    in_rows = ([wide[j] for j in row.columns if j in wide] for row in program.rows if wide)
    return any(len(found) > 1 and any(found) for found in in_rows)

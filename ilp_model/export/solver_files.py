"""A model as an LP or MPS file for other solvers, with its rows as they were given.

Readers take 1e-9 for 0 and refuse 1e30, so such a row is written in kinder numbers. Over binary
variables, ``x + y <= 1e30 z`` becomes ``x + y <= 2 z``. Any other is multiplied by a power of ten.
"""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import InputError, escaped, quoted
from ilp_model.backends.files import INFINITE, lp_lines, mps_lines
from ilp_model.clock import Clock
from ilp_model.export.names import FOR_SOLVERS, legend, with_plain_names
from ilp_model.proof.decide import decide
from ilp_model.proof.floats import Room
from ilp_model.proof.linear import AT_LEAST, Program, Row, magnitude
from ilp_model.proof.stated import Stated
from ilp_model.search.claim import Search
from ilp_model.search.room import long_rows
from ilp_model.search.tighten import out_of_range, tightened

NO_BOUND = 10**20  # from here on, HiGHS takes a bound for none and a cost for infinite
MEANT_AS_NONE = 10**30  # by custom
SMALLEST = Fraction(1, 10**5)  # ten times what solvers let a row be missed by


def lines(path: Path, stated: Stated, clock: Clock) -> Iterator[str]:
    minimize, given, constant, is_quality = stated.objective
    is_lp = path.suffix.lower() == ".lp"
    best, comment = "quality" if is_quality else "objective", "\\" if is_lp else "*"
    try:
        values = [as_cost(c) for c in clock.watch([*given[:-1], constant] if constant else given)]
        program = readable(one_program(stated, clock), clock)
    except Unwritable as error:
        raise InputError(f"{escaped(path)}: {error}: use other units, or write a .vipr") from None
    renamed = with_plain_names(program, FOR_SOLVERS)
    if not is_lp and not minimize:
        values = [-value for value in values]
        yield f"{comment} The values are negated: this file's minimum is minus the best {best}."
    else:
        yield f"{comment} This file's optimum is the best {best}, with the same sign."
    if stated.question.shortest_cycle > 3:
        yield f"{comment} It rules out only the short cycles that would beat that optimum."
    yield from (f"{comment} {note}" for note in legend(stated.question, program, renamed))
    if is_lp:
        yield from lp_lines(renamed.variables, renamed.rows, values, minimize, NO_BOUND - 1)
    else:
        yield from mps_lines(renamed.variables, renamed.rows, values, NO_BOUND - 1)


class Unwritable(Exception):
    """A solver would read another model than ours."""


def one_program(stated: Stated, clock: Clock) -> Program:
    """Solving finds the cuts for ``min_cycle_length``, and how many items ``partial`` covers."""
    question, rows = stated.question, stated.rows
    if stated.tolerance:
        rooms = {i: [Room({}, 0)] for i, _ in long_rows(stated)}
        rows = stated.rows_with(rooms, clock, roomy=False)
    program = Program(stated.variables, rows, [])
    if (has_cuts := question.shortest_cycle > 3) or (question.partial and question.values):
        checked = decide(stated if has_cuts else stated.without_objective(), clock, Search)
        program = program.with_rows(map(question.cycle_cut, checked.claim.cycles))
        if question.partial and (point := checked.point) is not None:
            program = question.with_cover_fixed(program, len(question.function(point)))
    return program


def as_cost(number: Any) -> float:
    if abs(number) >= NO_BOUND:
        raise Unwritable(f"solvers take {escaped(show(number), 40)} in an objective for infinite")
    if number == round(number) != float(number):
        raise Unwritable(f"solvers would round {show(number)} in the objective to a float")
    return float(number)


def readable(program: Program, clock: Clock) -> Program:
    """With tame numbers, and at least one row."""
    for name, low, high, _ in program.variables:
        for end in low and -low, high:  # positive if it is far out on its own side
            if end and magnitude(end) >= NO_BOUND and end < MEANT_AS_NONE:
                raise Unwritable(f"solvers take a bound of {quoted(name)} for infinite")
    rows = []
    for i, row in enumerate(clock.watch(program.rows)):
        rows.append(scaled(tightened(row, program.variables) if out_of_range(row) else row, i))
    return program._replace(rows=rows or [Row("unused_row", [], [], AT_LEAST, 0)])


def scaled(row: Row, position: int) -> Row:
    """Its smallest coefficient as near to SMALLEST as the largest number allows, if it is below."""
    sizes, unit = list(map(abs, row.coefficients)) or [1], row.unit
    smallest, largest = min(sizes), max(*sizes, abs(row.limit) * INFINITE // NO_BOUND)
    while smallest * unit < SMALLEST:
        unit *= 10
    while largest * unit >= INFINITE:
        unit = Fraction(unit, 10)
    if smallest * unit * 10**9 <= 1:
        which = quoted(row.name or position)
        raise Unwritable(f"the numbers of constraint {which} are too far apart for solvers to read")
    return row._replace(unit=unit)

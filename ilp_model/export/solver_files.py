"""A model as an LP or MPS file for other solvers, with its rows as they were given.

Readers refuse a number such as 1e30 in a row, so such a row is written in kinder numbers:
``x + y <= 1e30 z`` over binary variables becomes ``x + y <= 2 z``.
"""

from collections.abc import Iterator
from pathlib import Path

from fast_solver.errors import InputError, escaped, quoted, warn
from ilp_model.backends.files import INFINITE, lp_lines, mps_lines
from ilp_model.clock import Clock
from ilp_model.decide import decide
from ilp_model.export.names import FOR_SOLVERS, legend, with_plain_names
from ilp_model.program.reading import Reading
from ilp_model.program.widening import given_rows
from ilp_model.proof.linear import AT_LEAST, Program, Row, size
from ilp_model.proof.stated import as_printed
from ilp_model.search import floats
from ilp_model.search.tighten import out_of_range, tightened

NO_BOUND = 10**20  # from here on, HiGHS takes a bound for none
MEANT_AS_NONE = 10**30  # by custom


def lines(path: Path, reading: Reading, clock: Clock) -> Iterator[str]:
    question, variables, rows, (minimize, given, constant, is_quality) = reading.stated
    name, is_lp = escaped(path), path.suffix.lower() == ".lp"
    program = Program(
        variables, [as_printed(r.given) if r.given else r for r in given_rows(rows)], []
    )
    if is_quality and any(v != float(v) or abs(v) > INFINITE for v in given):
        warn(f"{name} may round the values: solvers read them as floats")
    if question.shortest_cycle > 3:
        warn(f"{name} holds only the cuts for min_cycle_length that solving has found")
    if question.partial and question.values:  # one program, with the most items covered
        answer = decide(reading.without_objective(), clock)
        program = program.with_rows(map(question.cycle_cut, answer.cycles))
        if answer.verdict.shown is not None:
            program = question.with_cover_fixed(program, answer.verdict.shown)
    renamed = with_plain_names(readable(name, program, clock), FOR_SOLVERS)
    best, comment = "quality" if is_quality else "objective", "\\" if is_lp else "*"
    try:
        values = list(map(float, [*given[:-1], constant] if constant else given))
        if not is_lp and not minimize:
            values = [-value for value in values]
            yield f"{comment} The values are negated: this file's minimum is minus the best {best}."
        else:
            yield f"{comment} This file's optimum is the best {best}, with the same sign."
        yield from (f"{comment} {note}" for note in legend(question, program, renamed))
        if is_lp:
            yield from lp_lines(renamed.variables, renamed.rows, values, minimize, NO_BOUND - 1)
        else:
            yield from mps_lines(renamed.variables, renamed.rows, values, NO_BOUND - 1)
    except OverflowError:
        raise InputError(f"{name}: the model has a number beyond the floats") from None


def readable(name: str, program: Program, clock: Clock) -> Program:
    """With tame numbers, and at least one row."""
    for variable in program.variables:
        if any(end and NO_BOUND <= size(end) < MEANT_AS_NONE for end in variable[1:3]):
            warn(f"{name} leaves out a bound of {quoted(variable.name)}: solvers take it for none")
    rows = []
    for i, row in enumerate(clock.watch(program.rows)):
        row = tightened(row, program.variables) if out_of_range(row) else row
        if max(map(abs, row.coefficients), default=0) * row.unit >= INFINITE:
            which = quoted(row.name or i)
            warn(f"{name} holds constraint {which} scaled down: solvers may lose its small numbers")
            row = floats.in_range(row)
        rows.append(row)
    return program._replace(rows=rows or [Row("unused_row", [], [], AT_LEAST, 0)])

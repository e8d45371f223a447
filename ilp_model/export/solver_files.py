"""A model as an LP or MPS file for other solvers."""

from collections.abc import Iterator

from ilp_model.backends.files import lp_lines, mps_lines
from ilp_model.export.names import legend, with_plain_names
from ilp_model.program.reading import Reading
from ilp_model.proof.linear import AT_LEAST, Program, Row, Variable
from ilp_model.search.tighten import out_of_range, tightened


def lines(reading: Reading, suffix: str) -> Iterator[str]:
    """Readers need tame numbers, and at least one variable and one row."""
    question, program, objective, _ = reading
    variables = program.variables or [Variable("unused", 0, 0, True)]
    rows = program.rows or [Row("unused_row", [], [], AT_LEAST, 0)]
    rows = [tightened(row, variables) if out_of_range(row) else row for row in rows]
    renamed = with_plain_names(Program(variables, rows, []))
    given = (
        question.values if objective.is_quality else objective.coefficients(len(question.values))
    )
    values = [*map(float, given), *[0.0] * (len(variables) - len(given))]
    minimize, best = objective.unit > 0, "quality" if objective.is_quality else "objective"
    comment = "\\" if suffix == ".lp" else "*"
    if suffix == ".mps" and not minimize:
        values = [-value for value in values]
        yield f"{comment} The values are negated: this file's minimum is minus the best {best}."
    else:
        yield f"{comment} This file's optimum is the best {best}, with the same sign."
    yield from (f"{comment} {note}" for note in legend(question, program, renamed))
    if suffix == ".lp":
        yield from lp_lines(renamed.variables, renamed.rows, values, minimize)
    else:
        yield from mps_lines(renamed.variables, renamed.rows, values)

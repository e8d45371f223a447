"""Save a model for other solvers, under names that all of them can read."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from fast_solver.errors import InputError, escaped, quoted, warn
from ilp_model.arguments import WrongType
from ilp_model.backends.files import INFINITE, lp_lines, mps_lines
from ilp_model.program import AT_LEAST, Program, Row, Variable
from ilp_model.program.question import Question
from ilp_model.search.tighten import out_of_range, tightened

COMMENT = {".lp": "\\", ".mps": "*"}
# Readers take a name that starts with inf or nan for a number, and e1 for an exponent.
PLAIN_NAME = re.compile(r"(?!inf|nan|e[0-9e]|e$)[a-z][a-z0-9_]{0,49}", re.IGNORECASE | re.ASCII)
KEYWORD = re.compile(
    r"obj(sense|name)?|name|rows|columns|rhs|ranges|bounds?|bnd|mark(er)?|end(ata)?|free|sos|s[12t]"
    r"|(min|max)(imi[sz]e|imum)?|subject|such|to|that|bin(ary|aries)?|gen(erals?)?|int(egers?)?"
    r"|semis?|sets|indicators|quadobj|qmatrix|q(c?matrix|section)|csection",
    re.IGNORECASE,
)


def checked_path(path: str | os.PathLike[str]) -> Path:
    try:
        path = Path(path)
    except TypeError:
        raise WrongType(f"expected the name of a file, not {quoted(path)}") from None
    if path.suffix.lower() not in COMMENT:
        raise InputError(f"{escaped(path)}: a model file's name must end in .lp or .mps")
    return path


def write_model(question: Question, program: Program, path: Path) -> None:
    if any(v != float(v) or abs(v) > INFINITE for v in question.values):
        warn(f"{escaped(path)} may round the values: solvers read them as floats")
    if question.shortest_cycle > 3:
        warn(f"{escaped(path)} holds only the cuts for min_cycle_length that solving has found")
    suffix = path.suffix.lower()
    readable = for_any_reader(program)
    values = list(map(float, question.values))
    negated = suffix == ".mps" and not question.minimize
    if suffix == ".lp":
        lines = lp_lines(readable, values, question.minimize)
    else:
        lines = mps_lines(readable, [-v for v in values] if negated else values)
    comments = [
        f"{COMMENT[suffix]} {note}" for note in legend(question, program, readable, negated)
    ]
    try:
        path.write_text("\n".join([*comments, *lines, ""]), "ascii")
    except OverflowError:
        raise InputError(f"{escaped(path)}: the model has a number beyond the floats") from None


def for_any_reader(program: Program) -> Program:
    """The same program with plain names, tame numbers, and at least one variable and row."""
    variables = program.variables or [Variable("unused", 0, 0, True)]
    rows = program.rows or [Row("unused_row", [], [], AT_LEAST, 0)]
    rows = [tightened(row, variables) if out_of_range(row) else row for row in rows]
    variable_names = plain_names([variable.name for variable in variables], "_v")
    row_names = plain_names([row.name for row in rows], "_r")
    return Program(
        [v._replace(name=name) for v, name in zip(variables, variable_names, strict=True)],
        [row._replace(name=name) for row, name in zip(rows, row_names, strict=True)],
    )


def plain_names(names: Sequence[str], prefix: str) -> list[str]:
    """Keep each name that is plain and new, and number the rest by position."""
    seen: Counter[str] = Counter()
    kept = []
    for position, name in enumerate(names):
        seen[name] += 1
        plain = seen[name] == 1 and PLAIN_NAME.fullmatch(name) and not KEYWORD.fullmatch(name)
        kept.append(name if plain else f"{prefix}{position}")
    return kept


def legend(question: Question, program: Program, readable: Program, negated: bool) -> Iterator[str]:
    def shown(name: object) -> str:
        return json.dumps(str(name)[:40])[:200]

    if negated:
        yield "The values are negated: this file's minimum is minus the best quality."
    else:
        yield "This file's optimum is the best quality, with the same sign."
    yield "x_I_J = 1 says that item J is the backup of item I, where"
    yield from (f"item {i} is {shown(x)}" for i, x in enumerate(question.instance.items))
    for old, new in zip(program.variables, readable.variables, strict=False):
        if old.name != new.name:
            yield f"{new.name} is the variable {shown(old.name)}"

"""Names that every reader of a model file can take, and comments that explain them.

A row called ``budget`` keeps its name. An LP reader would stop at ``End``, which becomes ``_r12``.
"""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ilp_model.proof.linear import OUR_OWN, USERS_OWN, Program
from ilp_model.proof.question import Question

# Readers take a name that starts with inf or nan for a number, and e1 for an exponent.
KEYWORDS = (
    r"obj(sense|name)?|name|rows|columns|rhs|ranges|bounds?|bnd|mark(er)?|end(ata)?|free|sos|s[12t]"
    r"|(min|max)(imi[sz]e|imum)?|subject|such|to|that|bin(ary|aries)?|gen(erals?)?|int(egers?)?"
    r"|semis?|sets|indicators|quadobj|qmatrix|q(c?matrix|section)|csection"
)
FOR_SOLVERS = re.compile(rf"(?ai)(?!inf|nan|e[0-9e]|e$|({KEYWORDS})$)[a-z][a-z0-9_]{{0,49}}")
FOR_VIPR = re.compile(r"[^\s%_]\S*")


def with_plain_names(program: Program, allowed: re.Pattern[str]) -> Program:
    """Keep each name that is allowed and new, and number the rest by position."""

    def renamed(things: Sequence[Any], prefix: str) -> Iterator[Any]:
        seen = set()
        for position, thing in enumerate(things):
            is_kept = (
                thing.name not in seen
                and thing.name.isprintable()
                and allowed.fullmatch(thing.name)
            )
            seen.add(thing.name)
            yield thing if is_kept else thing._replace(name=f"{prefix}{position}")

    variables, rows, costs = program
    return Program(list(renamed(variables, "_v")), list(renamed(rows, "_r")), costs)


def legend(question: Question, program: Program, renamed: Program) -> Iterator[str]:
    def shown(name: object) -> str:
        return json.dumps(str(name)[:100])[:200]

    yield "x_I_J = 1 says that item J is the backup of item I, where"
    yield from (f"item {i} is {shown(x)}" for i, x in enumerate(question.instance.items))
    for old, new in zip(program.variables, renamed.variables, strict=False):
        if old.name != new.name:
            yield f"{new.name} is the variable {shown(old.name)}"
    for row, renamed_row in zip(program.rows, renamed.rows, strict=False):
        if row.origin not in (OUR_OWN, USERS_OWN):
            yield f"{renamed_row.name} is the rule {shown(row.origin)}"
        elif row.name and row.name != renamed_row.name:
            yield f"{renamed_row.name} is the row {shown(row.name)}"

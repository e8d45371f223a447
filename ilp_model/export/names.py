"""Names that every reader of a model file can take, and comments that explain them."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ilp_model.proof.linear import OUR_OWN, USERS_OWN, Program
from ilp_model.proof.question import Question

# Readers take a name that starts with inf or nan for a number, and e1 for an exponent.
PLAIN_NAME = re.compile(r"(?!inf|nan|e[0-9e]|e$)[a-z][a-z0-9_]{0,49}", re.IGNORECASE | re.ASCII)
KEYWORD = re.compile(
    r"obj(sense|name)?|name|rows|columns|rhs|ranges|bounds?|bnd|mark(er)?|end(ata)?|free|sos|s[12t]"
    r"|(min|max)(imi[sz]e|imum)?|subject|such|to|that|bin(ary|aries)?|gen(erals?)?|int(egers?)?"
    r"|semis?|sets|indicators|quadobj|qmatrix|q(c?matrix|section)|csection",
    re.IGNORECASE,
)


def with_plain_names(program: Program) -> Program:
    variables, rows, costs = program
    variable_names = plain_names([variable.name for variable in variables], "_v")
    row_names = plain_names([row.name for row in rows], "_r")
    return Program(
        [v._replace(name=name) for v, name in zip(variables, variable_names, strict=True)],
        [row._replace(name=name) for row, name in zip(rows, row_names, strict=True)],
        costs,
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

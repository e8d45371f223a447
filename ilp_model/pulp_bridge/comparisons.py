"""Refuse the two comparisons that Python turns into half a row, or none, before PuLP sees them.

``1 <= e <= 2`` arrives as ``e <= 2``. ``x != 1`` arrives as True, just as the harmless
``sum([]) <= 3`` does. Only the statement that was written can tell, so that is looked at.
"""

import ast
import linecache
import sys
from functools import lru_cache
from types import CodeType
from typing import Any

import pulp

from fast_solver.problem.errors import InputError


class Problem(pulp.LpProblem):  # type: ignore[misc]
    def __init__(self, name: str = "backup_functions", *args: Any, **keywords: Any) -> None:
        super().__init__(name, *args, **keywords)

    def __iadd__(self, other: Any) -> Any:
        caller = sys._getframe(1)
        if fault := faults_in(caller.f_code, caller.f_code.co_filename).get(caller.f_lineno):
            raise InputError(fault)
        return super().__iadd__(other)


@lru_cache(maxsize=256)
def faults_in(code: CodeType, file: str) -> dict[int, str]:
    """By line. There are none where Python keeps no source. ``code`` tells two versions apart."""
    linecache.checkcache(file)
    try:
        statements = ast.walk(ast.parse("".join(linecache.getlines(file))))
    except (SyntaxError, ValueError):
        return {}
    faults = {}
    for statement in (node for node in statements if isinstance(node, ast.AugAssign)):
        row = statement.value
        row = row.elts[0] if isinstance(row, ast.Tuple) and row.elts else row
        if isinstance(row, ast.Compare) and len(row.ops) > 1:
            advice = "would keep only its last comparison: add a row for each"
        elif isinstance(row, ast.Compare) and isinstance(row.ops[0], ast.NotEq):
            advice = "is no linear row, and would add nothing: use ==, <= or >="
        else:
            continue
        faults[statement.lineno] = f"`{ast.unparse(row)}` {advice}"
    return faults

"""After a solve, put the result where PuLP's own solvers leave theirs."""

import math
from itertools import zip_longest
from typing import Any

import pulp

from ilp_model.program.widening import given_rows, rounder_row
from ilp_model.proof.linear import Point
from ilp_model.proof.stated import Stated
from ilp_model.translate import PULP_4

NO_SLACK = math.nan if PULP_4 else None  # PuLP 4 ignores None, and keeps the last slack


def put_into_pulp(
    problem: Any, handles: list[Any], stated: Stated, point: Point | None, is_settled: bool
) -> None:
    """The variables' values, each row's ``slack``, and on PuLP 3 the problem's ``status``."""
    for handle, value in zip_longest(handles, point or ()):
        handle.varValue = value if value is None or type(value) is int else float(value)
    for constraint, row in zip(problem.constraints(), given_rows(stated.rows), strict=False):
        if point is None:
            constraint.slack = NO_SLACK
        else:
            row = rounder_row(row, stated.variables)
            constraint.slack = float(-row.miss(point) * row.unit)
    if not PULP_4:
        settled = pulp.LpStatusInfeasible if point is None else pulp.LpStatusOptimal
        problem.assignStatus(settled if is_settled else pulp.LpStatusNotSolved)

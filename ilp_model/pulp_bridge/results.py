"""After a solve, put the result where PuLP's own solvers leave theirs."""

import math
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

import pulp

from ilp_model.proof.floats import allowance, meets
from ilp_model.proof.linear import Exact, Point, Row
from ilp_model.proof.question import Cycle
from ilp_model.proof.stated import Stated
from ilp_model.pulp_bridge.reading import Call, PulpProgram
from ilp_model.pulp_bridge.version import PULP_4

NO_SLACK = math.nan if PULP_4 else None  # PuLP 4 ignores None, and keeps the last slack


def put_into_pulp(
    program: PulpProgram,
    handles: list[Any],
    stated: Stated,
    point: Point | None,
    is_settled: bool = False,
) -> None:
    """The variables' values, each row's ``slack``, and on PuLP 3 the problem's ``status``."""
    with program.lock:
        for handle, value in zip_longest(handles, point or ()):
            handle.varValue = value if value is None or type(value) is int else float(value)
        for constraint, row in zip(program.problem.constraints(), stated.rows, strict=False):
            constraint.slack = NO_SLACK if point is None else float(slack_of(stated, row, point))
        if not PULP_4:
            settled = pulp.LpStatusInfeasible if point is None else pulp.LpStatusOptimal
            program.problem.assignStatus(settled if is_settled else pulp.LpStatusNotSolved)


def add_cycle_cuts(program: PulpProgram, stated: Stated, cycles: Iterable[Cycle]) -> None:
    """So that the next solve need not meet these cycles again."""
    short = (cycle for cycle in cycles if 0 < len(cycle) < stated.question.shortest_cycle)
    program.add_rule(Call("", list(map(stated.question.cycle_cut, short))))


def slack_of(stated: Stated, row: Row, point: Point) -> Exact:
    """In the user's units. Within the allowance it is 0."""
    slack = -row.miss(point) * row.unit
    if not row.long:
        return slack
    is_tight = meets(row, point, stated.tolerance) if slack < 0 else slack <= allowance(row, point)
    return 0 if is_tight else slack

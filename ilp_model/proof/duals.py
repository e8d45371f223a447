"""Proofs from a solver's duals, checked in exact arithmetic.

Take any multiplier y for each row, positive for >= and negative for <=. At every valid point,

    cost  >=  sum of y * limit  +  sum of (cost of j - sum of y * coefficient of j) * point[j]

and each variable's bounds limit its term. So wrong duals give a weak bound, never a false one.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from ilp_model.program import AT_LEAST, AT_MOST, Exact, Program, Variable

BITS = 80  # duals are rounded to this many binary places, so that the sums stay integers


def least_cost(
    program: Program, costs: Sequence[int], duals: Sequence[float], unit: int = 1
) -> Exact | None:
    """A cost that no valid point is below, or None. The duals are for ``costs / unit``."""
    reduced: list[Exact] = [cost << BITS for cost in costs]
    reduced += [0] * (len(program.variables) - len(costs))
    least: Exact = 0
    for row, dual in zip(program.rows, duals, strict=True):
        if dual and dual * row.sense >= 0 and abs(dual) < 1e100:
            y = round(math.ldexp(dual, BITS)) * unit
            least += y * row.limit - abs(y) * row.leeway
            for j, c in row.terms():
                reduced[j] -= y * c
    for variable, cost in zip(program.variables, reduced, strict=True):
        if cost:
            cheapest = variable.low if cost > 0 else variable.high
            if cheapest is None:
                return None
            least += cost * cheapest
    return Fraction(least, 1 << BITS)


def prove_impossible(program: Program, duals: Sequence[float]) -> bool:
    """If every valid point costs more than 0 although nothing has a cost, there is none."""
    least = least_cost(program, [], duals)
    return least is not None and least > 0


def elastic(program: Program) -> tuple[Program, list[float]]:
    """A program with the same rows, and costs, that asks by how little they can be missed.

    It always has a solution. If that misses a row, its duals pass ``prove_impossible``. So every
    back end can prove impossible, although only HiGHS has a call for such duals.
    """
    variables, rows = program.copy()
    start = [variable.nearest(0) for variable in variables]
    for i, row in enumerate(rows):
        if not row.allows(start):
            push = AT_LEAST if row.excess(start) < 0 else AT_MOST
            rows[i] = row._replace(
                columns=[*row.columns, len(variables)], coefficients=[*row.coefficients, push]
            )
            variables.append(Variable("", 0, None, False))
    return Program(variables, rows), [0.0] * len(start) + [1.0] * (len(variables) - len(start))

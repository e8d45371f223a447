"""Write a case as an ``ilp_model.Model``, the way that a user would."""

import operator
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np
import pulp

from fast_solver import Instance
from ilp_model import Model
from tests.constrained.rules import (
    Case,
    Comparison,
    Forbid,
    Helper,
    Linear,
    MaxLoad,
    MinCycleLength,
    Packs,
    Require,
    Side,
    Written,
)

COMPARISONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}
TYPES: dict[str, Callable[[Any], Any]] = {
    "int": int,
    "float": float,
    "int64": np.int64,
    "float32": np.float32,
    "float64": np.float64,
    "Decimal": lambda number: Decimal(str(number)),
}

# Unlike lpSum, this keeps NumPy and Decimal coefficients as they are on PuLP 3.
expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


def build(case: Case) -> Model:
    pairs = [(a, b, written(v, case.per)) for (a, b), v in case.values.items() if a < b]
    instance = Instance.from_pairs(pairs, items=range(case.items))
    model = Model(instance, minimize=case.minimize, partial=case.partial)
    for rule in case.rules:
        match rule:
            case Written():
                rule.add_to(model)
            case Require(item, backup):
                model.require(item, backup)
            case Forbid(item, backup):
                model.forbid(item, backup)
            case MaxLoad(k):
                model.max_load(k)
            case MinCycleLength(k):
                model.min_cycle_length(k)
            case Linear():
                add_rows(model, rule)
            case Comparison(left, sense, right, lp_sum):
                sides = (worked_out(model, side, lp_sum) for side in (left, right))
                model.problem += COMPARISONS[sense](*sides)
            case Packs(sizes, pack, rest, bought, sold):
                total = pulp.lpSum(size * model.x[arc] for arc, size in sizes.items())
                packs = add_helper(model, bought) - add_helper(model, sold)
                model.problem += total == pack * packs + rest
    return model


def add_helper(model: Model, helper: Helper) -> Any:
    y = model.problem.add_variable(helper.name, cat=helper.category)
    # Set afterwards, since PuLP 3 ignores the bounds that a binary variable is made with.
    y.lowBound = None if helper.low is None else float(helper.low)
    y.upBound = None if helper.high is None else float(helper.high)
    return y


def add_rows(model: Model, rule: Linear) -> None:
    ys = [add_helper(model, helper) for helper in rule.helpers]
    for row in rule.rows:
        terms = [(model.x[arc], c) for arc, c in row.costs.items()]
        terms += [(y, c) for y, c in zip(ys, row.factors, strict=True) if c]
        left = expression([(x, TYPES[row.written_as](written(c, row.per))) for x, c in terms])
        model.problem += COMPARISONS[row.sense](left, written(row.limit, row.per))


def worked_out(model: Model, side: Side, lp_sum: bool) -> Any:
    """One side of a row, by Python's and PuLP's arithmetic on floats."""
    terms = [typed(number) * model.x[arc] for number, arc in side.terms]
    total = pulp.lpSum(terms) if lp_sum and terms else sum(terms)
    if side.constant:
        total = total + typed(side.constant)
    if side.times != 1:
        total = typed(side.times) * total
    return total if side.over == 1 else total / side.over


def typed(number: Decimal) -> int | float:
    """What Python makes of these digits."""
    return float(number) if "." in str(number) else int(number)


def written(units: int, per: int) -> int | float:
    return units if per == 1 else units / per

"""An objective of the user's own, as ``maximize`` and ``minimize`` take it."""

import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple, Self

import pulp

from fast_solver.errors import InputError, quoted
from ilp_model.arguments import WrongType
from ilp_model.formulation import linear
from ilp_model.pulp_bridge.reading import PULP_4, Columns, identity, plain, read_helper


class OwnObjective(NamedTuple):
    """What was given, apart from later changes to that object."""

    minimize: bool
    terms: list[tuple[Any, Any]]
    constant: Any

    @classmethod
    def of(cls, expression: Any, minimize: bool, arcs: Sequence[Any]) -> Self:
        is_row = isinstance(expression, pulp.LpConstraint)
        is_row |= PULP_4 and getattr(expression, "sense", None) is not None
        kinds = pulp.LpAffineExpression, pulp.LpVariable, numbers.Real, Decimal
        if is_row or isinstance(expression, bool) or not isinstance(expression, kinds):
            given = "a constraint" if is_row else quoted(expression)
            raise WrongType(f"the objective must be a linear expression, not {given}")
        if isinstance(expression, pulp.LpVariable):
            expression = 1 * expression
        is_sum = isinstance(expression, pulp.LpAffineExpression)
        try:
            terms = [(handle, plain(c)) for handle, c in expression.items() if c] if is_sum else []
            constant = plain(expression.constant if is_sum else expression)
        except InputError as error:
            raise InputError(f"the objective: {error}") from None
        ours = set(map(identity, arcs))
        for handle, _ in terms:
            if PULP_4 and arcs and problem_of(handle) != problem_of(arcs[0]):
                raise InputError(f"variable {quoted(handle.name)} is from another Model")
            if identity(handle) not in ours:
                read_helper(handle)
        return cls(minimize, terms, constant)

    def put_into(self, problem: Any) -> None:
        problem.sense = pulp.LpMinimize if self.minimize else pulp.LpMaximize
        problem.setObjective(
            linear(self.terms) + (float(self.constant) if PULP_4 else self.constant)
        )

    def by_position(self, columns: Columns) -> dict[int, Any]:
        return {columns.of(handle): c for handle, c in self.terms}


def problem_of(handle: Any) -> Any:
    """In an objective, PuLP 4 takes another problem's variable for ours at the same position."""
    return handle._var.model_identity()  # noqa: SLF001


def refuse_another(problem: Any, minimize: bool, terms: dict[int, Any], columns: Columns) -> None:
    held = problem.objective.items() if hasattr(problem.objective, "items") else []
    found = {columns.get(identity(x)): c for x, c in held if c}
    is_same = found == terms or found == {j: float(c) for j, c in terms.items()}
    if not is_same or problem.sense != (pulp.LpMinimize if minimize else pulp.LpMaximize):
        raise InputError(
            "the objective of model.problem was changed, as by `problem += expression` without"
            " <=, >= or ==: if you meant that, use model.maximize or model.minimize"
        )

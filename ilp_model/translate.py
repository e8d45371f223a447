"""From a PuLP problem to the plain form, and back.

This is the only place that reads the user's problem. What the plain form cannot hold is refused
here, by name.
"""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from operator import attrgetter, eq, ge, le
from typing import Any, NamedTuple, Self

import pulp

from fast_solver.errors import InputError, quoted
from ilp_model.arguments import WrongType
from ilp_model.clock import Clock
from ilp_model.formulation import Arc, linear
from ilp_model.program.numbers import alone, as_meant, plain
from ilp_model.program.objective import Expression
from ilp_model.proof.linear import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    USERS_OWN,
    Exact,
    Row,
    Variable,
    simplest,
)

PULP_4 = hasattr(pulp.LpVariable, "id")
# What tells two variables apart. PuLP 4 makes a new object each time that it hands one out.
identity: Callable[[Any], int] = attrgetter("id") if PULP_4 else id
COMPARE = {AT_MOST: le, EQUAL: eq, AT_LEAST: ge}


class Columns(dict[int, int]):
    """The position of each PuLP variable: the arcs, and then helpers as they are met."""

    def __init__(self, arcs: Sequence[Arc]) -> None:
        self.arcs, self.handles = len(arcs), [arc.x for arc in arcs]
        super().__init__(zip(map(identity, self.handles), range(len(arcs)), strict=True))

    def of(self, handle: Any) -> int:
        j = self.setdefault(identity(handle), len(self.handles))
        if j == len(self.handles):
            self.handles.append(handle)
        return j


def read_problem(
    problem: Any, columns: Columns, origins: Mapping[str, str], clock: Clock
) -> tuple[list[Variable], list[Row]]:
    """``origins`` has the origin of each row that we added, by its name."""
    rows = []
    for i, row in enumerate(clock.watch(problem.constraints())):
        rows.append(read_row(i, row, columns, origins))
    if PULP_4 and problem.numVariables() > len(columns):  # it knows variables that are in no row
        for handle in problem.variables():
            columns.of(handle)

    variables = list(map(read_arc, clock.watch(columns.handles[: columns.arcs])))
    variables += map(read_helper, clock.watch(columns.handles[columns.arcs :]))
    for j, (name, low, high, integer) in enumerate(variables):
        if low is not None and high is not None and low > high:
            # Solvers refuse crossed bounds, but can say that a row is impossible.
            variables[j] = Variable(name, low, low, integer)
            limit, per = high.as_integer_ratio()
            origin = f"the crossed bounds of {quoted(name)}"
            rows.append(Row("", [j], [per], AT_MOST, limit, origin, simplest(Fraction(1, per))))
    return variables, rows


def refuse_other_content(problem: Any) -> None:
    if not isinstance(problem, pulp.LpProblem):
        raise InputError(f"model.problem must stay a PuLP problem, not {quoted(problem)}")
    if problem.has_sos() if PULP_4 else problem.sos1 or problem.sos2:
        raise InputError(
            "model.problem has a special ordered set (SOS), and only linear rows may be added:"
            " over binary variables, an SOS1 is the row lpSum(variables) <= 1"
        )


class OwnObjective(NamedTuple):
    """What ``maximize`` or ``minimize`` was given, apart from later changes to that object."""

    minimize: bool
    terms: list[tuple[Any, Any]]
    constant: Any

    @classmethod
    def of(cls, expression: Any, minimize: bool, arcs: Sequence[Arc]) -> Self:
        is_row = isinstance(expression, pulp.LpConstraint)
        is_row |= PULP_4 and getattr(expression, "sense", None) is not None
        kinds = pulp.LpAffineExpression, pulp.LpVariable, numbers.Real
        if is_row or isinstance(expression, bool) or not isinstance(expression, kinds):
            given = "a constraint" if is_row else quoted(expression)
            raise WrongType(f"the objective must be a linear expression, not {given}")
        try:
            expression = pulp.lpSum([expression])
            terms = [(handle, c) for handle, c in expression.items() if c]
            for number in expression.constant, *(c for _, c in terms):
                plain(number)
        except (ValueError, pulp.PulpError) as error:
            raise InputError(f"the objective: {error}") from None
        ours = {identity(arc.x) for arc in arcs}
        for handle, _ in terms:
            if PULP_4 and arcs and problem_of(handle) != problem_of(arcs[0].x):
                raise InputError(f"variable {quoted(handle.name)} is from another Model")
            if identity(handle) not in ours:
                read_helper(handle)
        return cls(minimize, terms, expression.constant)

    def put_into(self, problem: Any) -> None:
        problem.sense = pulp.LpMinimize if self.minimize else pulp.LpMaximize
        problem.setObjective(linear(self.terms) + self.constant)

    def read(self, columns: Columns) -> Expression:
        terms = {columns.of(handle): c for handle, c in self.terms}
        return Expression(self.minimize, terms, self.constant)


def problem_of(handle: Any) -> Any:
    """In an objective, PuLP 4 takes another problem's variable for ours at the same position."""
    return handle._var.model_identity()  # noqa: SLF001


def check_objective(problem: Any, expected: Expression, columns: Columns) -> None:
    terms = problem.objective.items() if hasattr(problem.objective, "items") else []
    found = {columns.get(identity(x)): c for x, c in terms if c}
    sense = pulp.LpMinimize if expected.minimize else pulp.LpMaximize
    if found != expected.terms or problem.sense != sense:
        raise InputError(
            "the objective of model.problem was changed, as by `problem += expression` without"
            " <=, >= or ==: if you meant that, use model.maximize or model.minimize"
        )


def read_row(index: int, row: Any, columns: Columns, origins: Mapping[str, str]) -> Row:
    name = row.name or ""
    origin = origins.get(name, USERS_OWN)
    try:
        if (sense := row.sense) not in (AT_MOST, EQUAL, AT_LEAST):
            raise InputError(f"its sense is {quoted(sense)}, not <=, >= or ==")
        places, given = [], []
        for handle, c in row.items():
            j = columns.get(identity(handle))
            places.append(columns.of(handle) if j is None else j)
            given.append(c)
        if given.count(1) == len(given) and row.constant == -1:  # as all of our own rows are
            return Row(name, places, [1] * len(given), sense, 1, origin)
        of_helpers = [c for j, c in zip(places, given, strict=True) if j >= columns.arcs]
        (*whole, constant), unit, leeway = as_meant([*given, row.constant], of_helpers)
    except (InputError, AttributeError) as error:
        raise InputError(f"constraint {quoted(name or index)}: {error}") from None
    places = [j for j, c in zip(places, whole, strict=True) if c]
    return Row(name, places, [c for c in whole if c], sense, -constant, origin, unit, leeway)


def read_arc(handle: Any) -> Variable:
    """An ``x`` may be fixed through its bounds, and is binary whatever they are."""
    if handle.lowBound == 0 and handle.upBound == 1 and handle.cat == pulp.LpInteger:
        return Variable(handle.name, 0, 1, True)
    variable = read_variable(handle)
    if not variable.integer:
        raise InputError(f"variable {quoted(variable.name)} is one of model.x: it must stay binary")
    return within_0_and_1(variable)


def mark_as_owned(arcs: Sequence[Arc]) -> None:
    """PuLP 3's variables belong to no problem, so another model would take these for helpers."""
    for arc in arcs:
        arc.x.of_a_model = True


def read_helper(handle: Any) -> Variable:
    if not isinstance(handle, pulp.LpVariable):
        raise InputError(f"a constraint holds {quoted(handle)}, which is no PuLP variable")
    if hasattr(handle, "of_a_model"):
        raise InputError(f"variable {quoted(handle.name)} is from the x of another Model")
    return read_variable(handle)


def read_variable(handle: Any) -> Variable:
    try:
        if handle.cat not in (pulp.LpContinuous, pulp.LpInteger, pulp.LpBinary):
            raise InputError(f"{quoted(handle.cat)} is not 'Continuous', 'Integer' or 'Binary'")
        integer = handle.cat != pulp.LpContinuous
        low = read_bound(handle.lowBound, -math.inf, math.ceil if integer else simplest)
        high = read_bound(handle.upBound, math.inf, math.floor if integer else simplest)
    except InputError as error:
        raise InputError(f"variable {quoted(handle.name)}: {error}") from None
    variable = Variable(handle.name or "", low, high, integer)
    return within_0_and_1(variable) if handle.cat == pulp.LpBinary else variable


def read_bound(given: Any, unbounded: float, inward: Callable[[Exact], Exact]) -> Exact | None:
    if given is None or (isinstance(given, numbers.Real) and given == unbounded):
        return None
    return inward(alone(given))


def within_0_and_1(variable: Variable) -> Variable:
    high = 1 if variable.high is None else min(variable.high, 1)
    return variable._replace(low=max(variable.low or 0, 0), high=high)


def as_tuples(variables: list[Variable], rows: list[Row]) -> tuple[list[Any], list[Any]]:
    """The plain form in the user's units, as pickles hold it."""
    return list(map(tuple, variables)), [
        (name, columns, [simplest(c * unit) for c in whole], sense, simplest(limit * unit))
        for name, columns, whole, sense, limit, _, unit, _ in rows
    ]


def fill_problem(
    problem: Any, arcs: Sequence[Arc], variables: list[Any], rows: list[Any]
) -> list[Any]:
    """Add what ``as_tuples`` gave to a problem that holds only the arcs. Return its variables."""
    handles = [arc.x for arc in arcs]
    for name, _, _, integer in variables[len(arcs) :]:
        handles.append(problem.add_variable(name, cat="Integer" if integer else "Continuous"))
    for handle, (_, low, high, _) in zip(handles, variables, strict=True):
        handle.lowBound, handle.upBound = for_pulp(low), for_pulp(high)
    for name, columns, coefficients, sense, limit, *_ in rows:
        left = linear((handles[j], for_pulp(c)) for j, c in zip(columns, coefficients, strict=True))
        numbered = not name or name.startswith("_C")  # PuLP numbers those itself
        problem += COMPARE[sense](left, for_pulp(limit)), None if numbered else name
    return handles


def for_pulp(number: Exact | None) -> Any:
    """The float that the number was read from, if it was."""
    if isinstance(number, Fraction) and (PULP_4 or Fraction(repr(float(number))) == number):
        return float(number)
    return number

"""Read a PuLP problem, and change no number. Anything but a linear row is refused by name."""

import math
import numbers
import operator
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import pulp

from fast_solver.problem import Instance
from fast_solver.problem.errors import InputError, WrongType, quoted
from ilp_model.clock import Clock
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof.floats import is_long, printed
from ilp_model.proof.linear import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    OUR_OWN,
    USERS_OWN,
    Row,
    Variable,
    simplest,
)
from ilp_model.proof.question import Question
from ilp_model.proof.stated import Objective, Stated, state
from ilp_model.pulp_bridge.version import PULP_4

# What tells two variables apart. PuLP 4 makes a new object each time that it hands one out.
identity: Callable[[Any], int] = operator.attrgetter("id") if PULP_4 else id
from_terms = pulp.LpAffineExpression.from_list if PULP_4 else pulp.LpAffineExpression
COMPARE = {AT_MOST: operator.le, EQUAL: operator.eq, AT_LEAST: operator.ge}


def linear(terms: Iterable[tuple[Any, Any]]) -> Any:
    return from_terms(list(terms))


def count(xs: Iterable[Any]) -> Any:
    return from_terms([(x, 1) for x in xs])


class Call(NamedTuple):
    """One use of a built-in rule."""

    name: str  # such as "max_load(7)"
    rows: Iterable[Row] = ()  # the origin of each is its words, such as "max_load(7) at 'Myriel'"
    helpers: int = 0  # binary variables of its own, which its rows number on from the arcs
    shortest_cycle: int = 3


class OwnObjective(NamedTuple):
    """What the user gave in place of the quality, apart from later changes to that object."""

    minimize: bool
    terms: list[tuple[Any, Any]]
    constant: Any


class VariableIndex(dict[int, int]):
    """The position of each PuLP variable: the arcs, and then helpers as they are met."""

    def __init__(self, arcs: Sequence[Any]) -> None:
        self.handles = list(arcs)
        super().__init__(zip(map(identity, arcs), range(len(arcs)), strict=True))

    def of(self, handle: Any) -> int:
        j = self.setdefault(identity(handle), len(self.handles))
        if j == len(self.handles):
            self.handles.append(handle)
        return j

    def by_position(self, terms: Iterable[tuple[Any, Any]]) -> dict[int, Any]:
        return {self.of(handle): c for handle, c in terms}


class PulpProgram:
    """A PuLP problem, with what we know of it: its arcs, and where each of our rows came from."""

    def __init__(
        self, instance: Instance, minimize: bool, partial: bool, problem: Any, arcs: Sequence[Any]
    ) -> None:
        """The rows that the problem has by now are the formulation's."""
        self.instance, self.minimize, self.partial = instance, minimize, partial
        self.problem, self.built, self.arcs = problem, problem, arcs
        ours = range(problem.numConstraints()) if PULP_4 else dict(keyed_rows(problem))
        self.origins: dict[Any, tuple[str, str]] = dict.fromkeys(ours, (OUR_OWN, ""))
        self.calls: dict[str, None] = {}  # of the built-in rules, in order
        self.shortest_cycle = 3
        self.own_objective: OwnObjective | None = None
        self.tolerance: Any = None
        self.lock = threading.RLock()  # held to read or change the problem, but not to solve
        for arc in () if PULP_4 else arcs:  # or another model would take these for helpers
            arc.x.of_a_model = True

    @cached_property
    @without_garbage_collection()
    def x(self) -> Mapping[tuple[Any, Any], Any]:
        items = self.instance.items
        return MappingProxyType({(items[a], items[b]): x for a, b, _, x in self.arcs})

    @cached_property
    def arc_numbers(self) -> Mapping[tuple[Any, Any], int]:
        return {ends: j for j, ends in enumerate(self.x)}

    def add_rule(self, call: Call) -> None:
        with self.lock:
            self.calls |= {call.name: None} if call.name else {}
            self.shortest_cycle = max(self.shortest_cycle, call.shortest_cycle)
            name, arcs = f"rule.{len(self.origins)}", len(self.arcs)
            add = self.problem.add_variable
            helpers = [add(f"{name}.{j}", cat="Binary") for j in range(call.helpers)]
            for row in call.rows:
                handles = (self.arcs[j].x if j < arcs else helpers[j - arcs] for j in row.columns)
                left = linear(zip(handles, map(for_pulp, row.coefficients), strict=True))
                name = f"rule.{len(self.origins)}"
                while not PULP_4 and self.problem.get_constraint_by_name(name) is not None:
                    name += "_"
                made = compared(left, row.sense, for_pulp(row.limit))
                added = self.problem.addConstraint(made, name)
                self.origins[added.id if PULP_4 else name] = row.origin, call.name

    def set_objective(self, objective: OwnObjective) -> None:
        minimize, terms, constant = objective
        with self.lock:
            self.problem.sense = pulp.LpMinimize if minimize else pulp.LpMaximize
            self.problem.setObjective(linear(terms) + (float(constant) if PULP_4 else constant))
            self.own_objective = objective

    def read(self, clock: Clock) -> tuple[Stated, list[Any]]:
        """The model in exact numbers, and the PuLP variable at each of its positions."""
        with self.lock, without_garbage_collection(), clock.timing_a_pass():
            (variables, rows, index), own = self.as_given(clock), self.own_objective
            least = self.minimize and not own
            question = Question(self.instance, least, self.partial, self.shortest_cycle)
            if own:
                terms = index.by_position(own.terms)
                numbers = [terms.get(j, 0) for j in range(len(variables))]
                objective = Objective(own.minimize, numbers, own.constant)
            else:
                numbers = question.values + [0] * (len(variables) - len(self.arcs))
                objective = Objective(least, numbers, is_quality=True)
            tolerance = None if self.tolerance is None else printed(plain(self.tolerance))
            stated = state(question, variables, rows, objective, tolerance, clock)
            return stated._replace(calls=tuple(self.calls)), index.handles

    def as_given(self, clock: Clock) -> tuple[list[Variable], list[Row], VariableIndex]:
        """With the numbers that PuLP holds."""
        problem, index = self.problem, VariableIndex([arc.x for arc in self.arcs])
        self.refuse_changes(index, clock)
        keyed = clock.watch(keyed_rows(problem), 64)
        rows = [read_row(key, row, index, self.origins, clock) for key, row in keyed]
        for handle in problem.variables() if PULP_4 else ():  # it knows those that are in no row
            index.of(handle)
        arcs, helpers = index.handles[: len(self.arcs)], index.handles[len(self.arcs) :]
        refuse_copies(helpers)
        variables = [*map(read_arc, clock.watch(arcs)), *map(read_helper, clock.watch(helpers))]
        return variables, rows, index

    def refuse_changes(self, index: VariableIndex, clock: Clock) -> None:
        """Those to the problem that we would otherwise pass over."""
        problem, own = self.problem, self.own_objective
        if not isinstance(problem, pulp.LpProblem):
            raise InputError(f"model.problem must stay a PuLP problem, not {quoted(problem)}")
        if PULP_4 and problem is not self.built:  # its variables belong to one problem
            raise InputError(
                "model.problem must stay the same PuLP problem: copy the Model instead"
            )
        if problem.has_sos() if PULP_4 else problem.sos1 or problem.sos2:
            raise InputError(
                "model.problem has a special ordered set (SOS), and only linear rows may be added:"
                " over binary variables, an SOS1 is the row lpSum(variables) <= 1"
            )
        quality = enumerate(float(arc.value) for arc in clock.watch(self.arcs))
        meant = index.by_position(own.terms) if own else {j: c for j, c in quality if c}
        held = problem.objective.items() if hasattr(problem.objective, "items") else []
        found = {index.get(identity(x)): c for x, c in clock.watch(held) if c}
        is_same = found == meant or found == {j: float(c) for j, c in meant.items()}
        if not is_same or (problem.sense == pulp.LpMinimize) != (own or self).minimize:
            raise InputError(
                "the objective of model.problem was changed, as by `problem += expression` without"
                " <=, >= or ==: if you meant that, use model.maximize or model.minimize"
            )


def keyed_rows(problem: Any) -> Iterable[tuple[Any, Any]]:
    """PuLP 4 lets two rows share a name, so there they go by position. PuLP 3 lets one be deleted,
    so there they go by the name that they were added under, which a copy of a row forgets."""
    return enumerate(problem.constraints()) if PULP_4 else problem._constraints.items()  # noqa: SLF001


def read_row(
    key: Any, row: Any, index: VariableIndex, origins: Mapping[Any, tuple[str, str]], clock: Clock
) -> Row:
    name = row.name or ("" if PULP_4 else key)
    try:
        if (sense := row.sense) not in (AT_MOST, EQUAL, AT_LEAST):
            raise InputError(f"its sense is {quoted(sense)}, not <=, >= or ==")
        places, coefficients = [], []
        terms = row.items()
        for handle, c in clock.watch(terms) if len(terms) > 1000 else terms:
            j = index.get(identity(handle))
            j = index.of(handle) if j is None else j
            if c := 1 if c == 1 else plain(c):
                places.append(j)
                coefficients.append(c)
        limit = 1 if row.constant == -1 else -plain(row.constant)
    except (InputError, AttributeError, ValueError) as error:
        raise InputError(f"constraint {quoted(name or key)}: {error}") from None
    origin, call = origins.get(key, (USERS_OWN, ""))
    return Row(name, places, coefficients, sense, limit, origin, call)


def read_objective(expression: Any, minimize: bool, arcs: Sequence[Any]) -> OwnObjective:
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
    ours = {identity(arc.x) for arc in arcs}
    for handle, _ in terms:
        if PULP_4 and arcs and problem_of(handle) != problem_of(arcs[0].x):
            raise InputError(f"variable {quoted(handle.name)} is from another Model")
        if identity(handle) not in ours:
            read_helper(handle)
    return OwnObjective(minimize, terms, constant)


def problem_of(handle: Any) -> Any:
    """In an objective, PuLP 4 takes another problem's variable for ours at the same position."""
    return handle._var.model_identity()  # noqa: SLF001


def refuse_copies(helpers: Sequence[Any]) -> None:
    """On PuLP 3, a helper and its copy would silently be two variables."""
    marks = Counter(getattr(handle, "copy_mark", None) for handle in helpers)
    for handle in helpers:
        if (mark := getattr(handle, "copy_mark", None)) and marks[mark] > 1:
            raise InputError(
                f"variable {quoted(handle.name)} is from another Model: a copy has variables of"
                " its own, in problem.variables()"
            )


def read_arc(handle: Any) -> Variable:
    if handle.lowBound == 0 and handle.upBound == 1 and handle.cat == pulp.LpInteger:
        return Variable(handle.name, 0, 1, True)
    if not (variable := read_variable(handle)).integer:
        raise InputError(f"variable {quoted(variable.name)} is one of model.x: it must stay binary")
    return variable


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
        low = None if handle.lowBound in (None, -math.inf) else plain(handle.lowBound)
        high = None if handle.upBound in (None, math.inf) else plain(handle.upBound)
    except InputError as error:
        raise InputError(f"variable {quoted(handle.name)}: {error}") from None
    if handle.cat == pulp.LpBinary:
        low, high = max(low or 0, 0), 1 if high is None else min(high, 1)
    return Variable(handle.name or "", low, high, handle.cat != pulp.LpContinuous)


def plain(number: Any) -> Any:
    """Any library's number as an int, a Fraction, or a float that is not whole."""
    if type(number) is int:
        return number
    if hasattr(number, "dtype") and number.dtype.kind in "biuf" and not number.shape:
        number = float(number) if number.dtype.kind == "f" else int(number)
    if isinstance(number, float) and math.isfinite(number):
        return int(number) if number.is_integer() else float(number)
    if isinstance(number, numbers.Rational):
        return simplest(Fraction(int(number.numerator), int(number.denominator)))
    if isinstance(number, Decimal) and number.is_finite():
        return simplest(Fraction(number))
    raise InputError(f"{quoted(number)} is not a finite number")


def compared(left: Any, sense: int, limit: Any) -> Any:
    if PULP_4:
        return COMPARE[sense](left, limit)
    left.constant = -limit  # PuLP 3's own arithmetic would make it a float
    return pulp.LpConstraint(left, sense)


def for_pulp(number: Any, was_a_float: bool = False) -> Any:
    """A float, if that is read as the same number: PuLP prints no Fraction."""
    if type(number) is Fraction:
        near = float(number)
        is_same = Fraction(repr(near)) == number and (was_a_float or not is_long(near))
        return near if PULP_4 or is_same else number
    return number

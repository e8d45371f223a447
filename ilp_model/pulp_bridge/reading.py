"""Read a PuLP problem, and change no number. Anything but a linear row is refused by name."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import Any

import pulp

from fast_solver.errors import InputError, quoted
from ilp_model.clock import Clock
from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, USERS_OWN, Row, Variable, simplest

PULP_4 = hasattr(pulp.LpVariable, "id")
# What tells two variables apart. PuLP 4 makes a new object each time that it hands one out.
identity: Callable[[Any], int] = attrgetter("id") if PULP_4 else id
Origins = Mapping[Any, tuple[str, str]]  # the origin and the call of each row of ours, by its key


class Columns(dict[int, int]):
    """The position of each PuLP variable: the arcs, and then helpers as they are met."""

    def __init__(self, arcs: Sequence[Any]) -> None:
        self.arcs, self.handles = len(arcs), list(arcs)
        super().__init__(zip(map(identity, arcs), range(len(arcs)), strict=True))

    def of(self, handle: Any) -> int:
        j = self.setdefault(identity(handle), len(self.handles))
        if j == len(self.handles):
            self.handles.append(handle)
        return j


def key_of(position: int, name: str) -> int | str:
    """What tells two rows apart. PuLP 3 lets one be deleted, and PuLP 4 lets two share a name."""
    return position if PULP_4 else name


def read_problem(
    problem: Any, columns: Columns, origins: Origins, clock: Clock
) -> tuple[list[Variable], list[Row]]:
    if problem.has_sos() if PULP_4 else problem.sos1 or problem.sos2:
        raise InputError(
            "model.problem has a special ordered set (SOS), and only linear rows may be added:"
            " over binary variables, an SOS1 is the row lpSum(variables) <= 1"
        )
    # On PuLP 3 a row goes by the name that it was added under, which a copy of it forgets.
    keyed = enumerate(problem.constraints()) if PULP_4 else problem._constraints.items()  # noqa: SLF001
    rows = [read_row(key, row, columns, origins, clock) for key, row in clock.watch(keyed, 64)]
    if PULP_4 and problem.numVariables() > len(columns):  # it knows variables that are in no row
        for handle in problem.variables():
            columns.of(handle)
    variables = list(map(read_arc, clock.watch(columns.handles[: columns.arcs])))
    return [*variables, *map(read_helper, clock.watch(columns.handles[columns.arcs :]))], rows


def read_row(key: Any, row: Any, columns: Columns, origins: Origins, clock: Clock) -> Row:
    name = row.name or ("" if PULP_4 else key)
    try:
        if (sense := row.sense) not in (AT_MOST, EQUAL, AT_LEAST):
            raise InputError(f"its sense is {quoted(sense)}, not <=, >= or ==")
        places, coefficients = [], []
        terms = row.items()
        for handle, c in clock.watch(terms) if len(terms) > 1000 else terms:
            j = columns.get(identity(handle))
            j = columns.of(handle) if j is None else j
            if c := 1 if c == 1 else plain(c):
                places.append(j)
                coefficients.append(c)
        limit = 1 if row.constant == -1 else -plain(row.constant)
    except (InputError, AttributeError, ValueError) as error:
        raise InputError(f"constraint {quoted(name or key)}: {error}") from None
    origin, call = origins.get(key, (USERS_OWN, ""))
    return Row(name, places, coefficients, sense, limit, origin, call)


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

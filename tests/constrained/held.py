"""The numbers that PuLP holds, read from a model's problem, and how far a row may be missed."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import pulp

from ilp_model import Model
from tests.constrained.rules import Arc

Key: TypeAlias = Arc | int | None  # an arc, a helper's position, or None for the constant
Terms: TypeAlias = dict[Key, Fraction]
Point: TypeAlias = Mapping[Key, Fraction | int]  # None is 1 in it, and what it lacks is 0

ALLOWED_SHARE = Fraction(1, 10**15)
MOST_ALLOWED = Fraction(1, 10**7)


class Sum(NamedTuple):
    """A linear expression. As a row, it must be at most 0."""

    terms: Terms
    long: dict[Key, float]  # the terms that are long floats
    name: str = ""

    def at(self, point: Point) -> Fraction:
        return sum((c * point[key] for key, c in self.terms.items() if key in point), Fraction())

    def size(self, point: Point, keys: Iterable[Key]) -> Fraction:
        return sum((abs(self.terms[key] * point[key]) for key in keys if key in point), Fraction())

    def allowance(self, point: Point, tolerance: Fraction) -> Fraction:
        if not self.long:
            return Fraction(0)
        return min(MOST_ALLOWED, ALLOWED_SHARE * self.size(point, self.long)) + tolerance

    def negated(self) -> "Sum":
        return self._replace(terms={key: -c for key, c in self.terms.items()})

    def eased_by(self, room: Fraction) -> Terms:
        return self.terms | {None: self.terms.get(None, Fraction()) - room}

    def moved(self, by: Callable[[float], Fraction], negative: set[Key]) -> Terms:
        """Each long float gives way, at the points where just these helpers are negative."""
        return self.terms | {
            key: self.terms[key] + (by(c) if key in negative else -by(c))
            for key, c in self.long.items()
        }


class Held:
    """Every rule's rows, with an equation as two rows and a helper's bound as one."""

    def __init__(self, model: Model) -> None:
        self.helpers: list[Any] = []
        self._keys: dict[int, Key] = {identity(x): arc for arc, x in model.x.items()}
        self.rows: list[Sum] = []
        problem = model.problem
        defining = len(model.instance.items) + len(model.x) // 2  # these say what a function is
        for k, row in enumerate(list(problem.constraints())[defining:], 1):
            left = self._read(row.items(), row.constant, f"row {k}")
            self.rows += [left] if row.sense != pulp.LpConstraintGE else []
            self.rows += [left.negated()] if row.sense != pulp.LpConstraintLE else []
        objective = self._read(problem.objective.items(), problem.objective.constant)
        self.sign = -1 if problem.sense == pulp.LpMinimize else 1
        self.gain = objective if self.sign == 1 else objective.negated()  # higher is better
        for y in self.helpers:
            for side, end in (-1, y.lowBound), (1, y.upBound):
                if end is not None and math.isfinite(end):
                    self.rows.append(self._read([(y, side)], -side * end, f"a bound of {y.name}"))
        self.integer = [y.cat != pulp.LpContinuous for y in self.helpers]

    def _read(self, items: Iterable[tuple[Any, Any]], constant: Any, name: str = "") -> Sum:
        numbers: dict[Key, Any] = {None: constant}
        for variable, c in items:
            if identity(variable) not in self._keys:
                self._keys[identity(variable)] = len(self.helpers)
                self.helpers.append(variable)
            numbers[self._keys[identity(variable)]] = c
        terms = {key: as_printed(c) for key, c in numbers.items() if c}
        return Sum(terms, {key: float(c) for key, c in numbers.items() if is_long(c)}, name)

    def has_long_floats(self) -> bool:
        return any(row.long for row in [*self.rows, self.gain])

    def as_given(self) -> list[Terms]:
        return [row.terms for row in self.rows]

    def with_allowance(self, tolerance: Fraction) -> Iterator[list[Terms]]:
        """A point is within the allowance if it meets one of these sets of rows."""
        capped = [row.eased_by(MOST_ALLOWED + tolerance) for row in self.rows if row.long]
        eased = [
            row._replace(terms=row.eased_by(tolerance)) if row.long else row for row in self.rows
        ]
        for negative in self._signs():
            yield [row.moved(allowed, negative) for row in eased] + capped

    def with_a_hair(self) -> Iterator[list[Terms]]:
        """A point is within a hair of the limits if it meets one of these sets of rows."""
        for negative in self._signs():
            yield [row.moved(hair, negative) for row in self.rows]

    def _signs(self) -> Iterator[set[Key]]:
        """Each choice of negative helpers. Given the signs, the size of a term is linear."""
        keys = {key for row in self.rows for key in row.long if isinstance(key, int)}
        free = [j for j in keys if (low := self.helpers[j].lowBound) is None or low < 0]
        for choice in product([False, True], repeat=len(free)):
            yield {j for j, is_negative in zip(free, choice, strict=True) if is_negative}


def allowed(number: float) -> Fraction:
    return ALLOWED_SHARE * abs(as_printed(number))


def hair(number: float) -> Fraction:
    """Generous: 1e-11 of the number, and 16 units of its last bit that is not 0."""
    return abs(Fraction(number)) / 10**11 + Fraction(16, number.as_integer_ratio()[1])


def identity(variable: Any) -> int:
    """PuLP 4 makes a new object each time that it hands out a variable."""
    return int(variable.id) if hasattr(pulp.LpVariable, "id") else id(variable)


def as_printed(number: Any) -> Fraction:
    if isinstance(number, Decimal):
        return Fraction(number)
    return Fraction(int(number)) if number == int(number) else Fraction(repr(float(number)))


def is_long(number: Any) -> bool:
    if isinstance(number, Decimal) or number == int(number):
        return False
    return len(Decimal(repr(float(number))).as_tuple().digits) > 12

"""The model as the user stated it: the numbers that PuLP holds, made exact."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, Self, TypeAlias

from ilp_model.clock import Clock
from ilp_model.proof import floats
from ilp_model.proof.check import require
from ilp_model.proof.floats import Room, is_long, printed
from ilp_model.proof.linear import (
    AT_LEAST,
    AT_MOST,
    BOUND,
    OUR_OWN,
    Exact,
    Point,
    Row,
    Variable,
    magnitude,
)
from ilp_model.proof.question import Question

LEFT_OUT = Row("", [], [], AT_MOST, 0)  # holds a row's place, so that the others keep theirs
# By the position of each row with a long float. Where there are several, it must hold with each.
Rooms: TypeAlias = Mapping[int, Sequence[Room]]


class Objective(NamedTuple):
    """What is optimised, with its numbers as they were given."""

    minimize: bool
    coefficients: Sequence[Any]  # one for each variable
    constant: Any = 0
    is_quality: bool = False


class Stated(NamedTuple):
    question: Question
    variables: list[Variable]
    rows: list[Row]  # PuLP's, and then those for bounds
    objective: Objective
    tolerance: Exact | None
    constrained: bool  # it has a rule or an objective of the user's
    calls: Sequence[str] = ()  # the names of the built-in rules in use, since some add no row

    @property
    def has_long_floats(self) -> bool:
        return self.constrained and any(row.long for row in self.rows)

    def allows(self, point: Point) -> bool:
        """Is the point a function that meets every row, within the allowance where there is one?"""
        return (
            len(point) == len(self.variables)
            and all(map(Variable.allows, self.variables, point))
            and all(row.miss(point) <= 0 for row in self.rows if not row.long)
            and not self.missed(point)
            and self.question.is_function(point)
        )

    def missed(self, point: Point) -> list[int]:
        """The positions of the rows with long floats that the point does not meet."""
        rows, tolerance = enumerate(self.rows), self.tolerance
        return [i for i, row in rows if row.long and not floats.meets(row, point, tolerance)]

    def rows_with(self, rooms: Rooms, clock: Clock, *, roomy: bool) -> list[Row]:
        """The rows that a proof is about: those given, with the tolerance and this room on top.

        ``roomy`` adds the allowance as well. Each row keeps its position, and new ones follow.
        """
        rows, variables = list(self.rows), self.variables
        for i, row in enumerate(self.rows):
            found = list[Row]()
            for room in rooms[i] if row.long else ():
                moves = [room.limit, *room.coefficients.values()]
                require(all(isinstance(move, Exact) for move in moves), "some room is not exact")
                require(all(move.numerator >= 0 for move in moves), "it narrows a row")
                room = room._replace(limit=room.limit + (self.tolerance or 0))
                room = floats.with_allowance(room, row, variables, clock) if roomy else room
                found += floats.loosened(row._replace(source=i), room, variables, clock)
            if row.long:
                rows[i], *more = found
                rows += more
        return rows

    def without(self, rows: Collection[int], shortest_cycle: int) -> Self:
        """The model without the rows at these positions, and with this limit on cycles."""
        asked = self.question
        if shortest_cycle != asked.shortest_cycle:
            asked = Question(asked.instance, asked.minimize, asked.partial, shortest_cycle)
        kept = [LEFT_OUT if i in rows else row for i, row in enumerate(self.rows)]
        return self._replace(question=asked, rows=kept)

    def with_arcs_fixed(self, arcs: Point) -> Self:
        variables = list(self.variables)
        for j, value in enumerate(arcs):
            variables[j] = variables[j]._replace(low=value, high=value)
        return self._replace(variables=variables)

    def without_objective(self) -> Self:
        """Any function that meets the rules is then optimal."""
        return self._replace(objective=Objective(True, [0] * len(self.variables)))


def state(
    question: Question,
    variables: Sequence[Variable],
    rows: Sequence[Row],
    objective: Objective,
    tolerance: Exact | None,
    clock: Clock,
) -> Stated:
    """From variables and rows whose numbers are ints, Fractions, and floats that are not whole."""
    variables, rows = list(variables), list(rows)
    for j, variable in enumerate(clock.watch(variables)):
        if variable[1:] != (0, 1, True):
            variables[j], bounds = state_bounds(j, variable, j < len(question.values), tolerance)
            rows += bounds
    rows = [floats.exact_row(row, clock) for row in clock.watch(rows)]
    constrained = question.shortest_cycle > 3 or not objective.is_quality
    constrained |= any(row.origin != OUR_OWN or row.long for row in rows)
    return Stated(question, variables, rows, objective, tolerance, constrained)


def state_bounds(
    j: int, variable: Variable, is_arc: bool, tolerance: Exact | None
) -> tuple[Variable, list[Row]]:
    """A bound becomes a row if it may be a rule, is long, or crosses the other."""
    ends, rows = dict[int, Any](), []
    for sense, given in (AT_LEAST, variable.low), (AT_MOST, variable.high):
        inward, outward = (math.ceil, math.floor)[::sense]
        end = None if given is None else printed(given)
        if is_long(given):  # the variable keeps a whole bound, beyond the row's allowance
            beyond = floats.SHARE * magnitude(printed(given)) + (tolerance or 0)
            ends[sense], end, is_row = outward(printed(given) - sense * beyond), given, True
        else:
            ends[sense] = end = inward(end) if variable.integer and end is not None else end
            is_row = False
        if is_arc:
            ends[sense] = 0 if sense == AT_LEAST else 1
            is_row = end is not None and sense * end > sense * ends[sense]
        if is_row:
            rows.append(Row("", [j], [1], sense, end, BOUND))  # type: ignore[arg-type]
    low, high = ends.values()
    if low is not None and high is not None and low > high:  # solvers refuse crossed bounds
        rows.append(Row("", [j], [1], AT_MOST, high, BOUND))
        high = low
    return variable._replace(low=low, high=high), rows

"""From a point of the roomy rows to one that meets the rows as given.

Continuous helpers drift to the edge of the room: the least s with ``s / 3 >= 1`` comes out as
2.9999999999997. So the integer variables are fixed, and the helpers are solved for again.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from ilp_model.clock import Clock
from ilp_model.proof.floats import Room, allowance, is_long, long_terms, printed
from ilp_model.proof.linear import Exact, Point, Program
from ilp_model.proof.objective import Measure
from ilp_model.search.room import long_rows
from ilp_model.search.simplex import Unbounded
from ilp_model.search.task import Task


def mended(measure: Measure, point: Point | None, clock: Clock) -> Point | None:
    """The plainest values for the helpers that cost next to no more than any. None if the point
    needs the room."""
    stated, valid = measure.stated, []
    if point is None or not stated.has_long_floats:
        return point
    clock.tick()
    for other in filter(stated.allows, candidates(measure, point, clock)):
        if is_as_good(measure, other, point):
            return other
        valid.append(other)
    cheapest = min(valid, key=measure.cost, default=point)
    return next((other for other in valid if is_as_good(measure, other, cheapest)), None)


def is_as_good(measure: Measure, point: Point, other: Point) -> bool:
    if (covered := measure.covered(point)) != (its_covered := measure.covered(other)):
        return covered > its_covered
    return measure.cost(point) - measure.hair(point) <= measure.cost(other)


def is_within_a_millionth(measure: Measure, point: Point, other: Point) -> bool:
    apart = measure.cost(point) - measure.cost(other)
    covers_as_many = measure.covered(point) == measure.covered(other)
    return covers_as_many and apart * 10**6 <= measure.terms(point)


def has_only_drifted(measure: Measure, point: Point, roomy: Point) -> bool:
    """Do two points of one function differ by about the room itself? That can be far more than a
    millionth of their cost: the time between two time stamps, say, or a deviation of 0."""
    stated, rows = measure.stated, [row for _, row in long_rows(measure.stated)]
    largest = max(long_terms(row, at) for row in rows for at in (point, roomy))
    costs = (
        c for c, v in zip(measure.costs.integers, stated.variables, strict=True) if not v.integer
    )
    apart = measure.cost(point) - measure.cost(roomy)
    return apart * 10**10 <= largest * max(map(abs, costs), default=0)


def candidates(measure: Measure, point: Point, clock: Clock) -> Iterator[Point]:
    """On the rows exactly as given, then within the allowance at the last point, then as it is."""
    stated, last = measure.stated, point
    for attempt in range(0 if all(variable.integer for variable in stated.variables) else 3):
        rows = stated.rows
        if attempt:
            smaller = [value * Fraction(999, 1000) for value in last]
            rooms = {i: [Room({}, allowance(row, smaller))] for i, row in long_rows(stated)}
            rows = stated.rows_with(rooms, clock, roomy=False)
        program = Program(stated.variables, rows, measure.costs.integers)
        with suppress(Unbounded):
            if (found := Task(stated.question, program, clock).point_near(point)) is not None:
                yield list(map(shortened, found))
                yield found
                last = found if attempt else last
    yield point


def shortened(value: Exact) -> Exact:
    """3 for 3.0000000000000003, which is 1 / 0.3333333333333333."""
    if isinstance(value, int) or not -1e300 < value < 1e300:
        return value
    rounded = float(f"{float(value):.15g}")
    return value if is_long(rounded) else printed(rounded)

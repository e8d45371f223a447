"""How much room each row with a long float gets. It is a hint, which only decides what is in doubt.

PuLP adds a row's floats up as it is built, so ``1001.30 * x - 1000.10 * x >= 1.20`` reaches us as
``1.1999999999999318 * x >= 1.2``. That forbids x = 1, and with room it does not. If the optimum
depends on which, the answer is in doubt.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from ilp_model.clock import Clock
from ilp_model.proof.floats import AT_MOST_BY, SHARE, Room, sign_of
from ilp_model.proof.linear import Exact, Row
from ilp_model.proof.stated import Rooms, Stated
from ilp_model.search.reach import FloatRow, Reach


def roomy(stated: Stated, clock: Clock) -> Rooms:
    """Room for what rounding may have done to each long float. With a tolerance, the user has said
    how much that is, and this only makes up the allowance of variables without bounds."""
    if not stated.has_long_floats:
        return {}
    reach, rooms = Reach(stated, clock), {}
    for i, row in clock.watch(long_rows(stated), every=100):
        floats = FloatRow.of(row)
        numbers, tight = [*(c for _, c in floats.terms), floats.limit], reach.where_tight(floats)
        largest, coefficients, limit = max(map(abs, numbers)), {}, 0.0
        for k in clock.watch(row.long):
            error = 1e-15 * abs(numbers[k])
            if stated.tolerance is None:
                error = possible_error(numbers[k], largest)
            if k < 0:
                limit += error
                continue
            most = reach.most(j := row.columns[k])
            if most > 10**6:  # then the float's last bit says little
                error = min(error, 1e-10 * abs(numbers[k]))
            if most < math.inf and sign_of(stated.variables[j]):
                coefficients[k] = roughly(error)
            else:
                limit += error * tight[k]
        rooms[i] = [Room(coefficients, roughly(limit))]
    return rooms


def possible_error(number: float, largest: float) -> float:
    """1e-13 of the float. But what a subtraction or a float32 leaves ends in binary zeros, and may
    be off by four units of its last nonzero bit, up to a millionth of the row's largest number."""
    numerator, denominator = number.as_integer_ratio()
    return max(1e-13 * abs(number), min(4 * (numerator & -numerator) / denominator, 1e-6 * largest))


def within_allowance(stated: Stated, can_drift: bool, clock: Clock) -> Rooms:
    """Room that no point can use to miss a row by more than its allowance.

    That is a share of the long terms, up to a cap, so a row with large terms must hold with each.
    A row gets none if a continuous variable could drift into it and change the cost.
    """
    reach, variables, rooms = Reach(stated, clock), stated.variables, {}
    for i, row in clock.watch(long_rows(stated), every=100):
        coefficients, limit, largest = dict[int, Exact](), Fraction(), 0.0
        is_exact = can_drift and not all(variables[j].integer for j in row.columns)
        for k in clock.watch(() if is_exact else row.long):
            share = SHARE * row.unit * abs(row.limit if k < 0 else row.coefficients[k])
            if k < 0:
                limit += share
            elif reach.most(j := row.columns[k]) < math.inf and sign_of(variables[j]):
                coefficients[k], largest = share, largest + float(share) * reach.most(j)
            else:  # moving it would let ``u / 3 - v / 3`` gain from making both large
                limit += share * roughly(0.9 * reach.least(j))
        rooms[i] = [Room(coefficients, limit)]
        if limit + 2 * Fraction(largest) > AT_MOST_BY:
            rooms[i].append(Room({}, AT_MOST_BY))
    return rooms


def long_rows(stated: Stated) -> Iterator[tuple[int, Row]]:
    return ((i, row) for i, row in enumerate(stated.rows) if row.long)


def roughly(number: float) -> Fraction:
    """To two digits, which keeps a row's numbers short."""
    return Fraction(f"{min(number, 1e300):.1e}")

"""Widen a stated row, so that it also allows what its writer probably meant.

``1.1999999999999318 * x >= 1.2`` forbids x = 1, even when loosened by 1e-14. Its rounder row is
``1.2 * x >= 1.2``. If that follows from the stated row by rounding, as it does here, it takes that
row's place. Otherwise each number becomes the looser of the two. The checker sees to it that no
row gets narrower, and warns if the answer needed the extra room.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from ilp_model.clock import Clock
from ilp_model.program.numbers import on_a_grid
from ilp_model.proof.check import Derived, Leaf, bounds_of, follows
from ilp_model.proof.linear import AT_LEAST, Exact, Row, Variable, size
from ilp_model.proof.stated import Stated, as_printed, is_long, modest_sign, printed


def widened_rows(stated: Stated, clock: Clock) -> dict[int, Derived]:
    variables, found = stated.variables, {}
    doubtful = {i: row for i, row in enumerate(stated.rows) if row.given}
    bounds = bounds_of(variables) if doubtful else {}
    for i, row in doubtful.items():
        clock.tick()
        meant = guess(row, variables)
        if (
            meant
            and all(variables[j].integer for j in row.columns)
            and keeps_large(row, meant, variables)
        ):
            whole = rounded(row, meant, variables)
            if follows(whole, [row], variables, bounds):
                found[i] = whole
                continue
        if looser := loosest(row, meant, variables):
            found[i] = in_place_of(row, looser)
    return found


def rounder_row(row: Row, variables: Sequence[Variable]) -> Row:
    """The stated row without its looseness: helpers and slacks are reported at these."""
    if not row.given:
        return row
    meant = guess(row, variables)
    given = row.given._replace(sense=row.sense)
    return row.with_numbers(meant[:-1], meant[-1]) if meant else as_printed(given)


def given_rows(rows: Iterable[Row]) -> Iterator[Row]:
    """One stated row for each that was given: of an equality's two, the first."""
    return (row for row in rows if not (row.given and row.sense == AT_LEAST != row.given.sense))


def guess(row: Row, variables: Sequence[Variable]) -> list[Exact] | None:
    of_helpers = {c for j, c in row.given.terms() if not variables[j].binary}
    return on_a_grid(row.given.coefficients, row.given.limit, of_helpers)


def keeps_large(row: Row, meant: list[Exact], variables: Sequence[Variable]) -> bool:
    """A tiny coefficient may be meant if its variable is large, as in ``y / 2**50``."""
    return all(c or modest_sign(variables[j]) for j, c in zip(row.columns, meant, strict=False))


def in_place_of(row: Row, numbers: Sequence[Exact]) -> Derived:
    """A row with these coefficients and this limit, with the stated row as its reason."""
    new = row.with_numbers(numbers[:-1], numbers[-1])
    times, per = Fraction(row.unit, new.unit).as_integer_ratio()
    terms = {j: -row.sense * c for j, c in new.terms() if c}
    return Derived(terms, -row.sense * new.limit, Leaf(per, {0: row.sense * times}))


def rounded(row: Row, meant: list[Exact], variables: Sequence[Variable]) -> Derived:
    """The rounder row in lowest terms. No bound makes up for an error beside a large variable, so
    the stated row is scaled to leave none there."""
    terms, limit, (weight, multipliers) = in_place_of(row, meant)
    for j, c in row.terms():
        if j in terms and not modest_sign(variables[j]):
            weight, multipliers = abs(c), {0: row.sense * abs(terms[j])}
    common = math.gcd(*terms.values()) or 1
    terms = {j: c // common for j, c in terms.items()}
    return Derived(terms, limit // common, Leaf(weight * common, multipliers))


def loosest(
    row: Row, meant: list[Exact] | None, variables: Sequence[Variable]
) -> list[Exact] | None:
    """Each number of the stated row or of the guess, whichever is looser. None if the stated row
    has room enough."""
    given = [*row.given.coefficients, row.given.limit]
    stated = [c * row.unit for c in [*row.coefficients, row.limit]]
    errors = [0 if meant else float_error(c) for c in given]
    target = meant or list(map(printed, given))
    # Which way each number moves to loosen the row. That of a large variable must stay.
    ways = [row.sense * modest_sign(variables[j]) for j in row.columns] + [-row.sense]
    stuck = {k: size(stated[k] - target[k]) + errors[k] for k, way in enumerate(ways) if not way}
    # A large variable's term balances the others, so they make up for its share of error.
    share = max((off / size(target[k]) for k, off in stuck.items() if target[k]), default=0)
    if len({size(target[k]) for k in stuck}) > 1 or not all(target[k] for k in stuck):
        errors[-1] += 10**6 * sum(stuck.values())  # they may balance each other too
    if not meant and all(variables[j].integer for j in row.columns):
        sizes = sum(abs(c) for c in given if is_long(c, 15))  # as for a sum of logarithms
        errors[-1] += printed(min(1e-14 * sizes, 1e-12 * abs(given[-1])))
    gains: list[Any] = [
        way and way * (new - old) + share * size(new) + error
        for way, new, old, error in zip(ways, target, stated, errors, strict=True)
    ]
    reach = (max(size(variables[j].low or 0), size(variables[j].high or 0)) for j in row.columns)
    if (
        gains[-1] + sum(gain * most for gain, most in zip(gains, reach, strict=False) if gain > 0)
        <= 0
    ):
        return None
    return [old + way * max(gain, 0) for old, way, gain in zip(stated, ways, gains, strict=True)]


def float_error(number: Any) -> Exact:
    """A computed float can print in 15 digits by chance, as 73 / 9 does, and so look typed."""
    return Fraction(f"{math.ulp(number):.1e}") if is_long(number) else 0

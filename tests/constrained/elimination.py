"""Exact optima over a few variables, by Fourier-Motzkin elimination and branching."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

Factors: TypeAlias = tuple[int, ...]
Inequality: TypeAlias = tuple[Factors, Fraction]  # the factors times the variables <= the limit
Limits: TypeAlias = dict[Factors, Fraction]

MOST_NODES = 300


class NoOptimum(Exception):
    """The objective is unbounded, or the branching does not end."""


def best_point(
    rows: Sequence[Inequality], integer: Sequence[bool], gains: Factors
) -> list[Fraction] | None:
    """A point with the largest sum of gains, or None if no point meets the rows."""
    # The objective becomes one more variable, the last, which is at most the sum of the gains.
    start = [((*factors, 0), limit) for factors, limit in rows]
    start.append(((*(-gain for gain in gains), 1), Fraction(0)))
    integer = [*integer, False]
    best: list[Fraction] | None = None
    nodes = [start]
    for _ in range(MOST_NODES):
        node = nodes.pop()
        point = relaxed_point(node, integer)
        if point is not None and (best is None or point[-1] > best[-1]):
            j = next((j for j, v in enumerate(point) if integer[j] and v.denominator > 1), None)
            if j is None:
                best = point
            else:
                unit, below = tuple(int(k == j) for k in range(len(point))), point[j] // 1
                nodes.append([*node, (negated(unit), Fraction(-below - 1))])
                nodes.append([*node, (unit, Fraction(below))])
        if not nodes:
            return None if best is None else best[:-1]
    raise NoOptimum("the branching does not end")


def relaxed_point(rows: Sequence[Inequality], integer: Sequence[bool]) -> list[Fraction] | None:
    """The last variable is as large as can be. Stops at the first integer that cannot be whole."""
    last = len(integer) - 1
    stages: list[tuple[int, Limits]] = []
    limits = tightest(rows, integer)
    for j in [*sorted(range(last), key=integer.__getitem__), last]:
        if limits is None:
            return None
        stages.append((j, limits))
        limits = tightest(without(j, limits), integer)
    if limits is None:
        return None
    point = [Fraction(0)] * len(integer)
    for j, limits in reversed(stages):
        low, high = span(j, limits, point)
        if j == last and high == math.inf:
            raise NoOptimum("the objective is unbounded")
        point[j] = value = Fraction(high if j == last else min(max(low, 0), high))
        if integer[j] and value.denominator > 1:
            whole = math.ceil(value) if value > 0 else math.floor(value)
            if not low <= whole <= high:
                break
            point[j] = Fraction(whole)
    return point


def span(
    j: int, limits: Limits, point: list[Fraction]
) -> tuple[Fraction | float, Fraction | float]:
    """What the rows leave to variable j, which is still 0 in the point."""
    low: Fraction | float = -math.inf
    high: Fraction | float = math.inf
    for factors, limit in limits.items():
        if factors[j]:
            end = (
                limit - sum(c * v for c, v in zip(factors, point, strict=True) if c and v)
            ) / factors[j]
            low, high = (low, min(high, end)) if factors[j] > 0 else (max(low, end), high)
    return low, high


def without(j: int, limits: Limits) -> list[Inequality]:
    """The rows that the other variables must meet, so that variable j has a value."""
    above = [row for row in limits.items() if row[0][j] > 0]
    below = [row for row in limits.items() if row[0][j] < 0]
    pairs = [(upper, lower) for upper in above for lower in below]
    for factors, limit in above:
        if limits.get(negated(factors)) == -limit:  # an equation, so substituting it is enough
            pairs = [((factors, limit), lower) for lower in below]
            pairs += [(upper, (negated(factors), -limit)) for upper in above]
            break
    rows = [row for row in limits.items() if row[0][j] == 0]
    for (upper, upper_limit), (lower, lower_limit) in pairs:
        a, b = -lower[j], upper[j]
        factors = tuple(a * p + b * q for p, q in zip(upper, lower, strict=True))
        rows.append((factors, a * upper_limit + b * lower_limit))
    return rows


def tightest(rows: Iterable[Inequality], integer: Sequence[bool]) -> Limits | None:
    """One row for each direction, rounded down if it holds only integers. None if one is absurd."""
    limits: Limits = {}
    for factors, limit in rows:
        divisor = math.gcd(*factors)
        if divisor == 0:
            if limit < 0:
                return None
            continue
        if divisor > 1:
            factors, limit = tuple(c // divisor for c in factors), limit / divisor
        if all(is_integer for c, is_integer in zip(factors, integer, strict=True) if c):
            limit = Fraction(math.floor(limit))
        if factors not in limits or limit < limits[factors]:
            limits[factors] = limit
    return limits


def negated(factors: Factors) -> Factors:
    return tuple(-c for c in factors)

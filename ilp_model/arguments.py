"""Checks on the arguments of the public functions."""

import math
import operator
from collections.abc import Container, Sequence
from decimal import Decimal
from itertools import count
from numbers import Real
from typing import Any

from fast_solver.errors import InputError, quoted
from fast_solver.problem import Instance

LARGEST_CASE = 1_000_000  # pairs or items


class WrongType(InputError, TypeError):
    """An argument of the wrong type. Callers may catch it as either error."""


def checked_count(k: Any) -> int:
    try:
        k = operator.index(k)
    except TypeError:
        raise WrongType(f"k must be an integer, not {quoted(k)}") from None
    if k < 0:
        raise InputError(f"k must be at least 0, not {k}")
    return int(k)


def checked_loads(
    k: Any, items: Sequence[Any], calls: Container[str]
) -> tuple[str, dict[Any, int]]:
    """The limit of each item that has one, and a name for the call that no earlier one has."""
    if not hasattr(k, "items"):
        return f"max_load({(k := checked_count(k))})", dict.fromkeys(items, k)
    limits, known = {}, set(items)
    for item, limit in k.items():
        if item not in known or item in limits:
            fault = "is named twice" if item in limits else "is not an item"
            raise InputError(f"max_load: {quoted(item)} {fault}")
        try:  # a Series turns its integers into floats at the least excuse
            limits[item] = checked_count(
                int(limit) if isinstance(limit, float) and limit.is_integer() else limit
            )
        except InputError as error:
            raise type(error)(f"max_load at {quoted(item)}: {error}") from None
    names = (f"max_load({{...}}){f' #{n}' if n > 1 else ''}" for n in count(1))
    return next(name for name in names if name not in calls), limits


def checked_gap(gap: Any, prove: bool) -> float:
    if isinstance(gap, bool) or not isinstance(gap, Real | Decimal):
        raise WrongType(f"the gap must be a number, not {quoted(gap)}")
    if not 0 <= float(gap) < math.inf:
        raise InputError(f"the gap must be at least 0, such as 0.01 for 1%, not {gap}")
    if gap and prove:
        raise InputError("prove=True asks for the optimum, so it cannot go with a gap")
    return float(gap)


def checked_tolerance(tolerance: Any) -> Any:
    if tolerance is None:
        return None
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real | Decimal):
        raise WrongType(f"the tolerance must be a number or None, not {quoted(tolerance)}")
    if not 0 <= float(tolerance) < math.inf:
        raise InputError(f"the tolerance must be at least 0, such as 1e-9, not {tolerance}")
    return tolerance


def checked_size(instance: Instance) -> Instance:
    for noun, number in ("pairs", len(instance.pairs)), ("items", len(instance.items)):
        if number > LARGEST_CASE:
            raise InputError(
                f"the case has {number:,} {noun}, and the ILP takes {LARGEST_CASE:,} at most:"
                " without rules, fast_solver solves it, and crosscheck.verify checks its proof"
            )
    return instance


def checked_seconds(seconds: Any) -> float:
    """The time limit as a float, which is infinite if there is none."""
    if seconds is None:
        return math.inf
    try:
        allowed = seconds >= 0
    except (TypeError, ArithmeticError):
        raise WrongType(f"the time limit must be a number, not {quoted(seconds)}") from None
    if not allowed:
        raise InputError(f"the time limit must be at least 0 seconds, not {seconds}")
    return float(seconds) if seconds < 10**6 else math.inf  # GLPK counts milliseconds in an int

"""Checks on the arguments of the public functions."""

import math
from decimal import Decimal
from numbers import Real
from typing import Any

from fast_solver.problem import Instance
from fast_solver.problem.errors import InputError, WrongType, quoted

LARGEST_CASE = 1_000_000  # pairs or items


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

"""How good a function is, and how far one objective is from another."""

import math
from fractions import Fraction
from typing import Any, NamedTuple


class Score(NamedTuple):
    """Of two functions, the one with the lower ``rank`` is better."""

    rank: tuple[int, Any]
    covered: int
    exact: Any  # the objective as an int or a Fraction: two float totals can round alike
    objective: Any  # the same, as a Solution gives it


def gap_between(one: Any, other: Any) -> float:
    """The difference as a share of the larger in size. It is 0 only if the two are equal."""
    if one == other:
        return 0.0
    one, other = Fraction(one), Fraction(other)
    return float(abs(one - other) / max(abs(one), abs(other))) or math.ulp(0)

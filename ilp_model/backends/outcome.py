"""What a back end says at the end of one run. All of it is a claim."""

import enum
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias


class Status(enum.Enum):
    OPTIMAL = enum.auto()
    INFEASIBLE = enum.auto()
    OUT_OF_TIME = enum.auto()  # the values may be a good point, or junk
    FAILED = enum.auto()


class Outcome(NamedTuple):
    status: Status
    values: Sequence[float] = ()  # one for each variable, if any
    duals: Sequence[float] = ()  # one for each row, from a relaxation
    bound: float = -math.inf  # a cost that no point is below, from branch and bound
    complaint: str = "it gave no reason"
    pivots: int = 0  # that HiGHS took to branch and bound
    basis: Any = None  # where HiGHS ended a relaxation, to start the next one from


OnProgress: TypeAlias = Callable[[Outcome], object]

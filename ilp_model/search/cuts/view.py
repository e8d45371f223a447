"""What a separator sees."""

import math
from collections.abc import Sequence
from functools import cache
from operator import mul

import numpy as np
from numpy.typing import NDArray

from ilp_model.proof.linear import Row
from ilp_model.search.relaxation import Relaxation
from ilp_model.search.task import Task


class View:
    """The point to cut off. The rows are the program's, and then the cuts so far."""

    def __init__(
        self, task: Task, rows: Sequence[Row], values: NDArray[np.float64], relaxation: Relaxation
    ) -> None:
        self.task, self.rows, self.values, self.relaxation = task, rows, values, relaxation
        self.variables, self.continuous = task.program.variables, task.continuous
        self.listed: list[float] = values.tolist()
        self.fractional = relaxation.fractional(values)  # the integer variables that are not whole
        self.nearer, self.slack = cache(self.end), cache(self.row_slack)

    def end(self, j: int, is_nearer: bool = True) -> tuple[int, int, float]:
        """The variable is ``bound + sign * distance``, for its nearer or farther bound, rounded
        outward. The sign is 0 if it has none."""
        (_, low, high, _), value = self.variables[j], self.listed[j]
        if high is not None and (low is None or (high - value < value - low) == is_nearer):
            return math.ceil(high), -1, math.ceil(high) - value
        return (0, 0, 1e9) if low is None else (math.floor(low), 1, value - math.floor(low))

    def is_whole(self, i: int) -> bool:
        """Whether the row's slack must be."""
        return not self.continuous or self.continuous.isdisjoint(self.rows[i].columns)

    def row_slack(self, i: int) -> float:
        row = self.rows[i]
        left: float = sum(map(mul, row.coefficients, map(self.listed.__getitem__, row.columns)))
        return abs(row.limit - left)

"""What a separator sees, and the Chvátal-Gomory step from which it can make a cut."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ilp_model.proof.check import Derived, Leaf
from ilp_model.proof.linear import Row
from ilp_model.search.relaxation import Relaxation
from ilp_model.search.task import Task


class View(NamedTuple):
    task: Task
    rows: Sequence[Row]  # the program's, and then the cuts so far
    values: NDArray[np.float64]  # the point to cut off, by variable
    fractional: list[int]  # the integer variables whose values are not whole
    relaxation: Relaxation


def chvatal_gomory(view: View, times: Mapping[int, int], divisor: int) -> Derived | None:
    """Add up rows, divide, and round down: half of ``2 x + 2 y <= 3`` gives ``x + y <= 1``.

    ``times`` says how often to take each row, by its position; negative for a ``>=`` row. Where the
    divisor leaves a remainder in a coefficient, the variable's nearer bound makes up for it.
    None if it has no such bound.
    """
    summed, limit = defaultdict[int, int](int), 0
    for i, y in times.items():
        limit += y * view.rows[i].limit
        for j, c in view.rows[i].terms():
            summed[j] += y * c
    terms, variables = {}, view.task.program.variables
    for (j, c), value in zip(summed.items(), view.values[list(summed)].tolist(), strict=True):
        _, low, high, integer = variables[j]
        rounded = c // divisor if integer else 0
        if rest := c - rounded * divisor:
            if integer and high is not None and (low is None or high - value < value - low):
                rounded, rest = rounded + 1, rest - divisor
            if (end := low if rest > 0 else high) is None:
                return None
            limit -= rest * end  # type: ignore[assignment]
        if rounded:
            terms[j] = rounded
    return Derived(terms, limit // divisor, Leaf(divisor, {i: -y for i, y in times.items()}))

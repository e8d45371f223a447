"""Chvátal-Gomory cuts from the basis.

A row of the basis inverse says which sum of rows leaves a fractional variable alone: for a cycle of
odd length, half of each of its rows. Only the fractional parts of those multipliers matter, and
rounding their sum down cuts the point off. Multipliers with large denominators are passed over,
since their cuts are dense and weak. The blossom cuts of a tour are among those that it finds.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ilp_model.proof.check import Derived
from ilp_model.proof.linear import AT_LEAST
from ilp_model.search.cuts.view import View, chvatal_gomory

MOST_TRIED = 40  # variables in a round, the most fractional first
LARGEST_DENOMINATOR = 24
MOST_ROWS = 1000  # in one sum


def separate(view: View) -> Iterator[Derived | None]:
    relaxation, seen = view.relaxation, set()
    if not relaxation.highs.getBasis().valid:
        return
    place = {j: k for k, j in enumerate(relaxation.highs.getBasicVariables()[1].tolist())}
    units = np.array([1 / row.unit.denominator for row in relaxation.rows])
    basic = [j for j in view.fractional if j in place]
    for j in sorted(basic, key=lambda j: abs(view.values[j] % 1 - 0.5))[:MOST_TRIED]:
        inverse = relaxation.highs.getBasisInverseRow(place[j])[1] * units
        (used,) = np.nonzero(np.abs(inverse - inverse.round()) > 1e-9)
        if len(used) > MOST_ROWS or not (divisor := common_denominator(inverse[used] % 1)):
            continue
        numerators = (inverse[used] % 1 * divisor).round().astype(int).tolist()
        for sign in 1, -1:  # the row's negative gives a cut too
            times = {}
            for k, y in zip(used.tolist(), numerators, strict=True):
                i, y = relaxation.keys[k], sign * y % divisor
                assert i is not None  # only a split's row can be off
                times[i] = y - divisor if view.rows[i].sense == AT_LEAST else y
            if (key := tuple(times.items())) not in seen:
                seen.add(key)
                yield chvatal_gomory(view, times, divisor)


def common_denominator(numbers: NDArray[np.float64]) -> int | None:
    divisor = 1
    while len(left := numbers[np.abs(numbers * divisor - (numbers * divisor).round()) > 1e-6]):
        more = (
            Fraction(left[0] * divisor)
            .limit_denominator(LARGEST_DENOMINATOR // divisor)
            .denominator
        )
        if more == 1:
            return None
        divisor *= more
    return divisor

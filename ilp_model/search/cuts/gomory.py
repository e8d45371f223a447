"""Gomory's cuts from the basis.

A row of the basis inverse says which sum of rows leaves a fractional variable alone: for a cycle of
odd length, half of each of its rows. Rounding that sum cuts the point off. With small denominators
and no continuous variable, it is rounded down, which keeps later bases simple: the blossom cuts of
a tour are among these. Of the other sums, the shortest give Gomory's mixed-integer cuts.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ilp_model.proof.check import Derived
from ilp_model.proof.linear import AT_LEAST
from ilp_model.search.cuts.rounding import rounded
from ilp_model.search.cuts.view import View

MOST_TRIED = 40  # variables in a round, the most fractional first
SMALL, LARGE, FINE = 24, 5000, 2**36  # denominators; the last is for multipliers that have none
MOST_ROWS = 1000  # in one sum
MOST_MIXED = 10  # cuts in a round
MOST_TERMS = 500  # in the rows of such a cut, since dense cuts slow every node down


def separate(view: View) -> Iterator[Derived | None]:
    relaxation, seen, mixed = view.relaxation, set(), []
    if not (view.fractional and relaxation.rows) or not relaxation.highs.getBasis().valid:
        return
    place = {j: k for k, j in enumerate(relaxation.highs.getBasicVariables()[1].tolist())}
    keys = np.array([i or 0 for i in relaxation.keys], int)  # a row that is off is in no sum
    units = np.array([1 / row.unit.denominator for row in relaxation.rows])
    are_whole = np.array(list(map(view.is_whole, keys.tolist())), bool)
    lengths, senses = np.array([(len(row.columns), row.sense) for row in relaxation.rows]).T
    basic = [j for j in view.fractional if j in place and 0.01 < view.values[j] % 1 < 0.99]
    for j in sorted(basic, key=lambda j: abs(view.values[j] % 1 - 0.5))[:MOST_TRIED]:
        inverse = relaxation.highs.getBasisInverseRow(place[j])[1] * units
        inverse[are_whole & (np.abs(inverse - inverse.round()) < 1e-9)] = 0  # these change no cut
        (used,) = np.nonzero(np.abs(inverse) > 1e-11 * units)
        if not 0 < len(used) <= MOST_ROWS or units[used].min() < 1e-100:
            continue
        rows, parts = keys[used].tolist(), inverse[used] % 1
        if are_whole[used].all() and (divisor := common_denominator(parts, SMALL)):
            numerators = (parts * divisor).round().astype(int)
            for y in numerators, -numerators % divisor:  # the row's negative gives a cut too
                if (key := (used.tobytes(), y.tobytes())) not in seen:
                    seen.add(key)
                    ys = (y - divisor * (senses[used] == AT_LEAST)).tolist()
                    yield rounded(view, dict(zip(rows, ys, strict=True)), divisor, down=True)
        elif not view.task.only_counts and (size := lengths[used].sum()) <= MOST_TERMS:
            mixed.append((size, j, rows, inverse[used], units[used].min()))
    for _, _, rows, inverse, unit in sorted(mixed)[:MOST_MIXED]:
        divisor = common_denominator(inverse, LARGE) or round(FINE / unit)
        times = dict(zip(rows, map(round, inverse * float(divisor)), strict=True))
        yield rounded(view, times, divisor)


def common_denominator(numbers: NDArray[np.float64], most: int) -> int | None:
    divisor = 1
    while len(left := numbers[np.abs(numbers * divisor - (numbers * divisor).round()) > 1e-7]):
        more = Fraction(left[0] * divisor).limit_denominator(most // divisor).denominator
        if more == 1:
            return None
        divisor *= more
    return divisor

"""Zero-half cuts: half the sum of some rows, rounded down.

``x + y <= 1``, ``y + z <= 1`` and ``x + z <= 1`` add up to ``2 x + 2 y + 2 z <= 3``, which gives
``x + y + z <= 1``. That works if the limit is odd and all coefficients are even, so such rows are
found by Gaussian elimination modulo 2. Each odd coefficient that is left costs its variable's
distance from a bound, and each row its slack. The cut is broken if those add up to less than 1.
"""

from collections.abc import Iterator

from ilp_model.proof.check import Derived
from ilp_model.proof.linear import AT_LEAST
from ilp_model.search.cuts.rounding import rounded
from ilp_model.search.cuts.view import View

MOST_LOST = 0.9  # so that a cut is broken by 0.05 or more
MOST_ROWS = 50  # in one sum
LONGEST_ROW = 25  # longer ones are mostly earlier cuts, whose sums are denser still


def separate(view: View) -> Iterator[Derived | None]:
    fractional, losses, rows = set(view.fractional), dict[int, float](), []
    for i, row in enumerate(view.rows):  # variable j's loss goes by j, and row i's by ~i
        if len(row.columns) > LONGEST_ROW or fractional.isdisjoint(row.columns):
            continue
        slack = view.slack(i)
        if slack < MOST_LOST and view.is_whole(i):
            lost: dict[int, float] = {~i: slack} if slack > 1e-6 else {}
            limit = row.limit
            for j, c in row.terms():
                if c % 2:
                    end, _, loss = view.nearer(j)
                    limit += end
                    if loss > 1e-6:
                        lost[j] = loss
            losses |= lost
            rows.append((round(slack, 6), len(lost), i, limit % 2, lost))

    # As bits, the larger losses come higher, and are eliminated first.
    order = sorted(losses, key=losses.__getitem__)
    bit_of, weights = {key: k for k, key in enumerate(order)}, [losses[key] for key in order]
    pivots: dict[int, tuple[int, int, frozenset[int]]] = {}
    for _, _, i, is_odd, lost in sorted(rows):
        bits, summed = sum(1 << bit_of[key] for key in lost), frozenset([i])
        while len(summed) <= MOST_ROWS:
            if is_odd and loses_little(bits, weights):
                times = {k: -1 if view.rows[k].sense == AT_LEAST else 1 for k in sorted(summed)}
                yield rounded(view, times, 2)
                break
            if (top := bits.bit_length()) not in pivots:
                pivots |= {top: (bits, is_odd, summed)} if top else {}
                break
            other = pivots[top]
            bits, is_odd, summed = bits ^ other[0], is_odd ^ other[1], summed ^ other[2]


def loses_little(bits: int, weights: list[float]) -> bool:
    lost = 0.0
    while bits and lost < MOST_LOST:
        top = bits.bit_length() - 1
        bits, lost = bits ^ (1 << top), lost + weights[top]
    return lost < MOST_LOST

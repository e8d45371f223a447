"""Mixed-integer rounding: from a sum of rows to a cut, with the split that proves it.

Take ``10 x - s <= 14``, where x is whole and s is at least 0. If x <= 1, then ``6 x - s <= 6``. If
x >= 2, the row less 4 times that says the same. So this holds on both sides, and cuts off x = 1.4.

In general each variable is measured from a bound, and each row's slack counts as a variable. The
sum is divided, here by 10. The split has the whole parts of the integer variables' coefficients. Of
what is left over, positive terms are dropped, and negative ones go into the cut, as s did.
"""

import math
from collections import defaultdict
from collections.abc import Collection
from typing import TypeAlias

from ilp_model.proof.check import Derived, Leaf, Split
from ilp_model.search.cuts.view import View

LARGEST = 2**20  # coefficient of a cut
Times: TypeAlias = dict[int, int]  # how often each row is taken, by its position


def sum_of(view: View, times: Times) -> tuple[dict[int, int], int]:
    terms, limit = defaultdict[int, int](int), 0
    for i, y in times.items():
        limit += y * view.rows[i].limit
        for j, c in view.rows[i].terms():
            terms[j] += y * c
    return {j: c for j, c in terms.items() if c}, limit


def rounded(
    view: View, times: Times, divisor: int, afar: Collection[int] = (), down: bool = False
) -> Derived | None:
    """Variables are measured from the nearer bound, but for those ``afar``. None if one lacks a
    bound. Each coefficient is rounded whichever way is stronger, unless all go ``down``."""
    summed, limit = sum_of(view, times)
    split = {
        j: c // divisor for j, c in summed.items() if c % divisor == 0 and j not in view.continuous
    }
    ends = {
        j: view.end(j, False) if j in afar else view.nearer(j) for j in summed if j not in split
    }
    most, rest = divmod(
        limit - sum(summed[j] * bound for j, (bound, _, _) in ends.items()), divisor
    )
    if not rest or not all(sign for _, sign, _ in ends.values()):
        return None
    step = divisor - rest

    def parts(c: int, is_whole: bool) -> tuple[int, int]:
        whole = (c if down else c + step - 1) // divisor if is_whole else 0
        return whole, c - whole * divisor

    first, second = Times(), Times()  # the rows' multipliers on each side
    for i, y in times.items():
        row = view.rows[i]
        whole, left = parts(-row.sense * y, view.is_whole(i))
        (first if left < 0 else second)[i] = row.sense * abs(left) if row.sense else -y
        for j, c in row.terms() if whole else ():
            split[j] = split.get(j, 0) + row.sense * whole * c
        most += row.sense * whole * row.limit
    kept, limit = sum_of(view, {i: -y for i, y in first.items()})
    for j, (bound, sign, _) in ends.items():
        whole, left = parts(sign * summed[j], j not in view.continuous)
        split[j], most = split.get(j, 0) + sign * whole, most + sign * whole * bound
        if left < 0:
            kept[j], limit = kept.get(j, 0) + sign * left, limit + sign * left * bound
    split = {j: c for j, c in split.items() if c}
    if not (kept or first):  # a Chvátal-Gomory cut: there is no point on the second side
        return Derived(split, most, [Leaf(divisor, second)])
    reasons = [Leaf(1, first | {-1: -step}), Leaf(1, second | {-1: -rest})]
    terms = kept | {j: step * c + kept.get(j, 0) for j, c in split.items()}
    by = Split(list(split), list(split.values()), most)
    return shortened(view, Derived(terms, step * most + limit, reasons, by))


def shortened(view: View, cut: Derived) -> Derived | None:
    """The cut in small numbers. Where division leaves a remainder, a bound makes up for it."""
    is_whole = view.continuous.isdisjoint(cut.terms)
    divisor = math.gcd(*cut.terms.values(), 0 if is_whole else cut.limit) or 1
    if (largest := max(map(abs, cut.terms.values()), default=0)) > LARGEST * divisor:
        divisor = largest // LARGEST + 1
    terms, limit = {}, cut.limit
    for j, c in cut.terms.items():
        short, left = divmod(c, divisor)
        if left:
            _, low, high, _ = view.variables[j]
            is_noise = abs(c) < divisor and low is not None and high is not None
            if c < 0 if is_noise else view.nearer(j)[1] < 0:
                short, left = short + 1, left - divisor
            if (end := low if left > 0 else high) is None:
                return None
            limit -= math.floor(left * end)
        if short:
            terms[j] = short
    limit = limit // divisor if view.continuous.isdisjoint(terms) else -(-limit // divisor)
    reasons = [Leaf(weight * divisor, multipliers) for weight, multipliers in cut.reasons]
    return Derived(terms, limit, reasons, cut.split)

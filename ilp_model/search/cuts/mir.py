"""Mixed-integer rounding (MIR) cuts from single rows and short sums, as Marchand and Wolsey do it.

A continuous variable that is far from its bounds spoils a row's cut, so another row is added to
cancel it. A *variable bound* such as ``flow <= 300 x`` comes first, if it is the nearest bound.
The divisors that are tried are the coefficients of the integer variables between their bounds.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache

from ilp_model.proof.check import Derived
from ilp_model.search.cuts.rounding import Times, rounded, sum_of
from ilp_model.search.cuts.view import View

LONGEST_ROW = 80
MOST_ADDED = 3  # rows, besides variable bounds
MOST_TRIED = 6  # variables of a sum, the most fractional first
LEAST_EFFICACY = 0.01
Holding = defaultdict[int, list[tuple[int, int]]]  # a variable's rows and coefficients


def separate(view: View) -> Iterator[Derived | None]:
    rows, fractional = view.task.program.rows, set(view.fractional)
    starts, tight, bounding = [], Holding(list), Holding(list)
    for i, row in enumerate(view.task.clock.watch([] if view.task.only_counts else rows)):
        is_idle = view.is_whole(i) and (
            fractional.isdisjoint(row.columns) or max(map(abs, row.coefficients)) == 1
        )
        if is_idle or len(row.columns) > LONGEST_ROW:
            continue
        continuous = [(j, c) for j, c in row.terms() if j in view.continuous]
        is_bound = len(row.columns) == 2 and len(continuous) == 1
        starts += [] if is_bound else [i]
        for j, c in continuous if is_bound or view.slack(i) < 1e-6 else ():
            (bounding if is_bound else tight)[j].append((i, c))

    @cache
    def nearest(j: int, sign: int) -> tuple[float, bool, int, int]:
        """How far the bound is, whether its term stays in the cut, and its row and coefficient."""
        ends = [(view.slack(i) / abs(c), sign * c * rows[i].sense, i, c) for i, c in bounding[j]]
        ends.append((view.nearer(j)[2], sign * view.nearer(j)[1], -1, 0))
        return min((round(distance, 6), side < 0, i, c) for distance, side, i, c in ends)

    for times in ({i: -rows[i].sense or 1} for i in starts):
        for _ in view.task.clock.watch(range(MOST_ADDED + 1), every=1):
            terms = [(j, c) for j, c in sum_of(view, times)[0].items() if j in view.continuous]
            ends = [(nearest(j, 1 if c > 0 else -1), j, c) for j, c in terms]
            bounds = [(i, its, c) for (_, _, i, its), _, c in ends if its]
            if cut := best_cut(view, cancelling(times, bounds)):
                yield cut
                break
            far = [(end[0], *row, c) for end, j, c in ends if end[0] for row in tight[j]]
            if not (others := [other for other in far if other[1] not in times]):
                break
            times = cancelling(times, [max(others)[1:]])


def cancelling(times: Times, rows: list[tuple[int, int, int]]) -> Times:
    """Add rows. Each comes with a variable's coefficient in it, and that in the sum, to cancel."""
    factor = math.lcm(*(its // math.gcd(its, c) for _, its, c in rows))
    return {i: y * factor for i, y in times.items()} | {i: -c * factor // its for i, its, c in rows}


def best_cut(view: View, times: Times) -> Derived | None:
    """Try each divisor, and then each variable's farther bound. Floats say which cut is best."""
    summed, limit = sum_of(view, times)
    if max(map(abs, [limit, *summed.values(), *times.values()])) > 1e60:
        return None
    inside = {}  # the integer variables that are off their bounds, with coefficient and distance
    kept = [(c, view.slack(i)) for i, y in times.items() if (c := -view.rows[i].sense * y) < 0]
    for j, c in summed.items():
        bound, sign, distance = view.nearer(j)
        limit -= c * bound
        if j in view.continuous:
            kept.append((min(0, sign * c), distance))
        elif distance > 1e-6:
            inside[j] = (sign * c, distance) if sign else (c, view.listed[j])
    lost = sum(c * distance for c, distance in kept)
    squares = sum(c * c for c, distance in kept if distance > 1e-6)

    def efficacy(divisor: int, afar: Collection[int] = ()) -> float:
        terms, top = dict(inside), limit
        for j in afar:
            (c, distance), width = inside[j], abs(view.end(j, False)[0] - view.nearer(j)[0])
            terms[j], top = (-c, width - distance) if width else inside[j], top - c * width
        floor, rest = divmod(top, divisor)
        step = divisor - rest
        excess, norm = lost - step * floor, squares
        for c, distance in terms.values():
            c = step * (c // divisor) + max(0, c % divisor - rest)
            excess, norm = excess + c * distance, norm + c * c
        return excess / math.sqrt(norm or 1) if 0.01 < rest / divisor < 0.99 else 0

    tried = sorted(inside, key=lambda j: -inside[j][1])[:MOST_TRIED]
    if not (divisors := {abs(inside[j][0]) for j in tried}):
        return None
    best, divisor = max((efficacy(d), d) for d in [*divisors, max(divisors) + 1])
    afar = set[int]()
    for j in tried:
        if (new := efficacy(divisor, afar | {j})) > best + 1e-9:
            best, afar = new, afar | {j}
    return rounded(view, times, divisor, afar) if best > LEAST_EFFICACY else None

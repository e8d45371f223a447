"""Exact optima from floating-point solvers.

Values become small whole costs with the same optima. A back end is trusted with costs inside
its measured range. Beyond it, the back end only proposes, and integer arithmetic decides.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import pulp

from ilp_model.formulation import count
from ilp_model.search import Function, Infeasible, Search
from ilp_model.undecided import Undecided

MOST_RIVALS = 25


def whole_costs(values: Sequence[Any], minimize: bool) -> list[int]:
    """Scale and shift values into costs from 0 up. A float counts as the decimal it prints as.

    The shift changes no optimum, since all functions compared use equally many pairs.
    """
    if any(type(v) is not int for v in values):
        as_printed = all(type(v) is float for v in values)  # among other types it could misorder
        ratios = [(Decimal(repr(v)) if as_printed else v).as_integer_ratio() for v in values]
        scale = math.lcm(*{denominator for _, denominator in ratios})
        values = [numerator * (scale // denominator) for numerator, denominator in ratios]
    best = (min if minimize else max)(values, default=0)
    costs = [abs(v - best) for v in values]
    unit = math.gcd(*costs) or 1
    return [cost // unit for cost in costs]


def optimum(search: Search, costs: list[int], branch: bool) -> Function:
    """A function of least cost. Raises Infeasible or Undecided."""
    function = None if branch else by_relaxation(search, costs)
    return by_branching(search, costs) if function is None else function


def by_relaxation(search: Search, costs: list[int]) -> Function | None:
    """Iterative refinement: solve, then solve again for what the first duals left unexplained."""
    while True:
        largest = max(map(abs, costs), default=0)
        unit = 1 << (largest // (search.backend.largest_cost + 1)).bit_length()
        function = search.minimize([cost / unit for cost in costs], branch=False)
        if function is None or unit == 1:
            return function
        gap, costs = reduced(search, costs, unit, function)
        if gap == 0:
            return function
        if max(map(abs, costs)) > largest // 2:  # no progress; GLPK gives PuLP no duals at all
            return None


def reduced(
    search: Search, costs: list[int], unit: int, function: Function
) -> tuple[int, list[int]]:
    """The function's exact distance from the dual bound, and smaller costs with the same optima.

    For any duals of the right sign, a function costs the dual bound plus penalties: |dual| for
    each unit of slack in a row, and |reduced cost| for each variable at its worse bound. Ours
    pays ``gap``, so no optimum pays a larger penalty, and capping them at gap + 1 changes none.
    """
    index = {x.name: j for j, x in enumerate(search.xs)}
    used = set(function)
    reduced_costs, inequalities, gap = list(costs), [], 0
    for row in search.problem.constraints():
        dual = round(Fraction(row.pi or 0) * unit)
        if not dual or dual * row.sense < 0 or row.constant % 1:
            continue
        if any(v.name not in index or c % 1 for v, c in row.items()):
            continue  # its slack need not be whole; a dual of 0 is always valid
        terms = [(index[v.name], int(c)) for v, c in row.items()]
        for j, c in terms:
            reduced_costs[j] -= dual * c
        if row.sense != pulp.LpConstraintEQ:
            gap += dual * (sum(c for j, c in terms if j in used) + int(row.constant))
            inequalities.append((dual, terms))
    gap += sum(max(0, d if j in used else -d) for j, d in enumerate(reduced_costs))

    def capped(penalty: int) -> int:
        return max(-gap - 1, min(penalty, gap + 1))

    smaller = list(map(capped, reduced_costs))
    for dual, terms in inequalities:
        for j, c in terms:
            smaller[j] += capped(dual) * c
    return gap, smaller


def by_branching(search: Search, costs: list[int]) -> Function:
    """Branch and bound on costs rounded down into range, which bound the true costs from below.

    Rivals are listed until that bound reaches the best true cost. In range, the first one does.
    """
    backend = search.backend
    safe = max(1, min(backend.largest_cost, backend.largest_total // (search.n or 1)))
    unit = max([0, *costs]) // (safe + 1) + 1
    rounded = [cost // unit for cost in costs]
    rivals: list[Function] = []

    def cost_of(function: Function) -> int:
        return sum(costs[j] for j in function)

    for _ in range(MOST_RIVALS):
        try:
            function = search.minimize(rounded, branch=True)
        except Infeasible:
            if rivals:
                return min(rivals, key=cost_of)
            raise
        assert function is not None
        rivals.append(function)
        best = min(rivals, key=cost_of)
        if unit * sum(rounded[j] for j in function) >= cost_of(best):
            return best
        exclude_equals(search, costs, function, len(rivals))
    raise Undecided(
        f"the values have more digits than {backend.name} can tell apart here: round them"
        f" to {len(str(safe)) - 1} digits of their range"
    )


def exclude_equals(search: Search, costs: list[int], function: Function, serial: int) -> None:
    """From now on, use some cost less often than this function does."""
    with_cost = defaultdict(list)
    for x, cost in zip(search.xs, costs, strict=True):
        with_cost[cost].append(x)
    fewer: list[Any] = []
    for cost, times in Counter(costs[j] for j in function).items():
        fewer.append(search.problem.add_variable(f"fewer_{serial}_{len(fewer)}", cat="Binary"))
        most = len(with_cost[cost]) // 2
        search.problem += count(with_cost[cost]) + (most - times + 1) * fewer[-1] <= most
    search.problem += count(fewer) >= 1

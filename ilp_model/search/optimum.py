"""Exact optima from floating-point solvers, for whole costs of any size.

The relaxation's answer counts only with a proof. Branch and bound is trusted with costs inside
the back end's measured range. Beyond it, the back end proposes and integer arithmetic decides.
"""

from collections import Counter, defaultdict
from fractions import Fraction

from ilp_model.program import AT_LEAST, AT_MOST, EQUAL, Exact, Program, Row, Variable, counting_row
from ilp_model.search.findings import Found
from ilp_model.search.propose import Infeasible, OnBound, Relaxed, Search
from ilp_model.undecided import Undecided

MOST_RIVALS = 25


def optimum(search: Search, costs: list[int], branch: bool, on_bound: OnBound) -> Found:
    """A function of least cost. Raises Infeasible or Undecided."""
    found = None if branch else by_relaxation(search, costs, on_bound)
    return by_branching(search, costs, on_bound) if found is None else found


def ignore(bound: Exact) -> None:
    """For a bound on other costs than those that the caller asked about."""


def by_relaxation(search: Search, costs: list[int], on_bound: OnBound) -> Found | None:
    """Iterative refinement: solve, then solve again for what the first duals left unexplained."""
    while True:
        largest = max(map(abs, costs), default=0)
        unit = 1 << (largest // (search.backend.largest_cost + 1)).bit_length()
        relaxed = search.relax(costs, unit, on_bound)
        if relaxed is None:
            return None
        if relaxed.proven:
            return relaxed.found
        costs, on_bound = refined(search.program, costs, unit, relaxed), ignore
        if max(map(abs, costs), default=0) >= largest / 2:  # no progress
            return None


def refined(program: Program, costs: list[int], unit: int, relaxed: Relaxed) -> list[int]:
    """Smaller costs with the same optima.

    For any duals of the right sign, a function costs the dual bound plus penalties: |dual| for
    each unit of slack in a row, and |reduced cost| for each variable at its worse bound. Ours
    pays ``gap``, so no optimum pays a larger penalty, and capping them at gap + 1 changes none.
    """
    point = relaxed.found.point
    reduced, inequalities, gap = list(costs), [], 0
    for row, scaled_dual in zip(program.rows, relaxed.duals, strict=True):
        dual = round(Fraction(scaled_dual) * unit) if scaled_dual else 0
        if not dual or dual * row.sense < 0 or not has_whole_slack(row, len(costs)):
            continue  # a dual of 0 is always valid
        for j, c in row.terms():
            reduced[j] -= dual * int(c)
        if row.sense != EQUAL:
            gap += dual * int(row.excess(point))
            inequalities.append((dual, row))
    for j, variable in enumerate(program.variables[: len(costs)]):
        if variable.low == variable.high:  # it costs every function the same
            reduced[j] = 0
        gap += max(0, reduced[j] if point[j] else -reduced[j])

    def capped(penalty: int) -> int:
        return max(-gap - 1, min(penalty, gap + 1))

    smaller = list(map(capped, reduced))
    for dual, row in inequalities:
        for j, c in row.terms():
            smaller[j] += capped(dual) * int(c)
    return smaller


def has_whole_slack(row: Row, arcs: int) -> bool:
    """Does every function meet the row's limit, or miss it by a whole number?"""
    whole = all(c.denominator == 1 for c in [*row.coefficients, row.limit])
    return whole and not row.leeway and all(j < arcs for j in row.columns)


def by_branching(search: Search, costs: list[int], on_bound: OnBound) -> Found:
    """Branch and bound on costs rounded down into range, which bound the true costs from below.

    Say the unit is 1,000, and the first function costs 7,400 but rounds down to 7. Another might
    cost 7,100, so this one is ruled out and the next best found. Once that rounds to 8, none left
    can beat 7,400. For costs in range the unit is 1, and the first function is the answer.
    """
    backend, items = search.backend, len(search.question.instance.items)
    safe = max(1, min(backend.largest_cost, backend.largest_total // (items or 1)))
    unit = max([0, *costs]) // (safe + 1) + 1
    rounded = [cost // unit for cost in costs]
    best: Found | None = None

    def on_rounded_bound(bound: Exact) -> None:
        on_bound(unit * bound if best is None else min(unit * bound, best.cost(costs)))

    for _ in range(MOST_RIVALS):
        try:
            rival = search.branch(rounded, on_rounded_bound)
        except Infeasible:
            if best is None:
                raise
            return best
        if best is None or rival.cost(costs) < best.cost(costs):
            best = rival
        if unit * rival.cost(rounded) >= best.cost(costs):
            return best
        exclude_equals(search.program, costs, rival)
    raise Undecided(
        f"the values have more digits than {backend.name} can tell apart here: round them"
        f" to {len(str(safe)) - 1} digits of their range"
    )


def exclude_equals(program: Program, costs: list[int], found: Found) -> None:
    """From now on, use some cost less often than this function does."""
    with_cost = defaultdict(list)
    for j, cost in enumerate(costs):
        with_cost[cost].append(j)
    switches = []  # a binary variable for each cost, which is 1 if that one is used less often
    for cost, times in Counter(costs[j] for j in found.function).items():
        switches.append(len(program.variables))
        program.variables.append(Variable("", 0, 1, True))
        arcs, most = with_cost[cost], len(with_cost[cost]) // 2
        weights = [1] * len(arcs) + [most - times + 1]
        program.rows.append(Row("", [*arcs, switches[-1]], weights, AT_MOST, most))
    program.rows.append(counting_row("", switches, AT_LEAST, 1))

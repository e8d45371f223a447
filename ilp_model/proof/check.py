"""The proof checker. It has one rule of inference, and knows no solver and no floats.

Take a multiplier y for some rows, positive for >= and negative for <=. Wherever they hold,

    weight * cost  >=  sum of y * limit  +  sum of reduced[j] * point[j]
    where reduced[j] = weight * costs[j] - sum of y * coefficient of j

and each variable's bounds limit its term. Wrong multipliers give a weak bound, never a false one.
A cost that must be whole is rounded up. With a weight of 0, a bound above 0 says that there is no
point at all: a Farkas proof.

A proof uses that rule twice. First it derives new rows, such as cuts. Then it splits all points
into regions, as branch and bound does, and bounds the cost in each.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from operator import mul
from typing import Any, NamedTuple, TypeAlias

from ilp_model.clock import Clock
from ilp_model.proof.linear import AT_MOST, Exact, Program, Row, Variable
from ilp_model.proof.question import Cycle, Question

Bounds: TypeAlias = dict[int, tuple[Any, Any]]  # by variable; one that is left out is 0


class Leaf(NamedTuple):
    """The rule's numbers. Rows count from 0, and the splits above a leaf from -1 at the root."""

    weight: int
    multipliers: dict[int, int]


class Split(NamedTuple):
    """A sum that must be whole is at most ``limit``, or else at least ``limit + 1``."""

    columns: Sequence[int]
    coefficients: Sequence[int]
    limit: int

    def other_way(self) -> "Split":
        """The same split, with its second side first."""
        return Split(self.columns, [-c for c in self.coefficients], -self.limit - 1)

    def row(self) -> Row:
        return Row("", self.columns, self.coefficients, AT_MOST, self.limit)


class Derived(NamedTuple):
    """The terms add up to at most ``limit``: the rule shows it, with minus their sum as cost.

    There is one reason, or with a split one for each of its sides, which is row -1 there.
    """

    terms: dict[int, int]
    limit: int
    reasons: Sequence[Leaf]
    split: Split | None = None

    def row(self) -> Row:
        return Row("", list(self.terms), list(self.terms.values()), AT_MOST, self.limit)


class Proof(NamedTuple):
    cuts: Sequence[Derived | Cycle]  # each adds a row, after the program's own
    tree: Sequence[Split | Leaf]  # a split, then the tree of its first side, then of its second


class Rejected(Exception):
    """The proof does not hold."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def lower_bound(question: Question, program: Program, proof: Proof, clock: Clock) -> Exact | float:
    """A cost that no function is below, if it meets the rows. Infinity says that there is none."""
    variables, rows, costs = program.variables, list(program.rows), program.costs
    everywhere = bounds_of(variables)
    for cut in proof.cuts:
        clock.tick()
        if isinstance(cut, Derived):
            require(follows(cut, rows, variables, everywhere), "a derived row does not follow")
            rows.append(cut.row())
        else:
            is_short = 0 < len(cut) < question.shortest_cycle and min(cut) >= 0
            require(is_short, "it cuts off a cycle that is allowed")
            rows.append(question.cycle_cut(cut))

    bound: Exact | float = math.inf
    rounds_up, regions = program.has_whole_cost(), [(everywhere, list[Row]())]
    for node in proof.tree:
        clock.tick()
        bounds, splits = regions.pop()
        if isinstance(node, Split):
            sides = reversed(sides_of(node, variables))
            regions += [(narrowed(bounds, side), [side.row(), *splits]) for side in sides]
        else:
            here = {j: costs[j] for j in bounds}
            bound = min(bound, least(here, node, rows, splits, bounds, rounds_up))
    require(not regions, "a branch is missing")
    return bound


def follows(new: Derived, rows: Sequence[Row], variables: list[Variable], bounds: Bounds) -> bool:
    """A Chvátal-Gomory step, or one on each side of a split, in time linear in its nonzeros."""
    require(are_ints([new.limit, *new.terms.values()]), "a derived row is not in whole numbers")
    costs, rounds_up = {j: -c for j, c in new.terms.items()}, are_integer(new.terms, variables)
    cases = [[]] if new.split is None else [[side.row()] for side in sides_of(new.split, variables)]
    return all(
        least(costs, reason, rows, splits, bounds, rounds_up) >= -new.limit
        for reason, splits in zip(new.reasons, cases, strict=True)
    )


def sides_of(split: Split, variables: list[Variable]) -> tuple[Split, Split]:
    """Every point is on the first side of one of these."""
    require(are_ints([split.limit, *split.coefficients]), "a split is not in whole numbers")
    require(all(split.coefficients), "a split has a coefficient of 0")
    require(are_integer(split.columns, variables), "a split's sum need not be whole")
    return split, split.other_way()


def least(
    costs: Mapping[int, int],
    leaf: Leaf,
    rows: Sequence[Row],
    splits: Sequence[Row],
    bounds: Bounds,
    rounds_up: bool,
) -> Exact | float:
    """The rule itself."""
    weight, multipliers = leaf
    require(are_ints([weight, *multipliers.values()]), "a multiplier is not whole")
    require(weight >= 0, "the weight is negative")
    reduced = {j: weight * c for j, c in costs.items()}
    total: Exact = 0
    for i, y in multipliers.items():
        row = rows[i] if i >= 0 else splits[i]
        require(y * row.sense >= 0, "a multiplier has the wrong sign")
        total += y * row.limit
        for j, c in zip(row.columns, row.coefficients, strict=True):
            if j in bounds:
                reduced[j] = reduced.get(j, 0) - y * c
    for j, cost in reduced.items():
        if cost:
            if (cheapest := bounds[j][cost < 0]) is None:
                return -math.inf
            total += cost * cheapest
    if weight == 0:
        return math.inf if total > 0 else -math.inf
    return -(-total // weight) if rounds_up else Fraction(total, weight)


def narrowed(bounds: Bounds, split: Split) -> Bounds:
    """The bounds on a split's first side."""
    ends = [bounds.get(j, (0, 0)) for j in split.columns]
    lowest = [end[c < 0] for end, c in zip(ends, split.coefficients, strict=True)]
    if list(split.coefficients) == [1]:
        ends = [
            (low, split.limit if high is None else min(high, split.limit)) for low, high in ends
        ]
    elif list(split.coefficients) == [-1]:
        ends = [(-split.limit if low is None else max(low, -split.limit), hi) for low, hi in ends]
    elif None not in lowest and sum(map(mul, split.coefficients, lowest)) == split.limit:
        ends = [(end, end) for end in lowest]  # no variable has any room to move
    bounds = bounds | dict(zip(split.columns, ends, strict=True))
    for j, end in zip(split.columns, ends, strict=True):
        if end == (0, 0):  # most variables end here, and later leaves need not look at them
            bounds.pop(j, None)
    return bounds


def bounds_of(variables: Iterable[Variable]) -> Bounds:
    return {j: (variable.low, variable.high) for j, variable in enumerate(variables)}


def are_ints(numbers: Iterable[Any]) -> bool:
    return set(map(type, numbers)) <= {int}


def are_integer(columns: Iterable[int], variables: Sequence[Variable]) -> bool:
    return all(j >= 0 and variables[j].integer for j in columns)

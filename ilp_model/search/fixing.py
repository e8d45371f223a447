"""Reduced-cost fixing and propagation, written so that the checker can follow.

Say a region's bound is 100, the cutoff is 110, and x and y have reduced costs of 12 and 30. No
point that uses either can win. So split on ``x + y``. If that is 0, both are fixed. If it is at
least 1, the region's own leaf gives a bound of 112, once it has a multiplier of 12 for that row.
"""

from operator import mul
from typing import NamedTuple

from ilp_model.proof.check import Leaf, Split
from ilp_model.proof.linear import AT_LEAST, AT_MOST, Exact, Program
from ilp_model.search.region import Region


class Fixing(NamedTuple):
    split: Split
    second_side: Leaf


def by_cost(
    program: Program, region: Region, leaf: Leaf, reduced: dict[int, int], room: Exact
) -> Fixing | None:
    """The variables whose reduced cost alone is more than the room that is left."""
    variables, bounds = program.variables, region.bounds
    dear = {
        j: cost
        for j, cost in reduced.items()
        if abs(cost) > room and variables[j].integer and bounds[j][0] != bounds[j][1]
    }
    if len(dear) < 2:
        return None
    signs = [1 if cost > 0 else -1 for cost in dear.values()]
    limit = sum(sign * region.ends(j)[sign < 0] for j, sign in zip(dear, signs, strict=True))
    multipliers = leaf.multipliers | {~region.depth: -min(map(abs, dear.values()))}
    return Fixing(Split(list(dear), signs, limit), Leaf(leaf.weight, multipliers))


def by_rows(program: Program, region: Region) -> Fixing | None:
    """The variables of rows that have no room, such as an item's last possible backup."""
    multipliers, signs = {}, dict[int, int]()
    for i, row in enumerate(region.rows):
        for sense in (row.sense,) if row.sense else (AT_MOST, AT_LEAST):
            if not row.columns:
                break
            pushed = {j: -sense * c for j, c in row.terms()}  # positive: to the lower bound
            ends = [region.bounds[j][c < 0] for j, c in pushed.items()]
            tight = None not in ends and row.limit == sum(map(mul, row.coefficients, ends))
            if tight and all(signs.get(j, c) * c > 0 for j, c in pushed.items()):
                multipliers[i] = sense
                signs |= pushed
                break
    return by_cost(program, region, Leaf(0, multipliers), signs, room=0)

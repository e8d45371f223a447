"""The greedy in plain Python: the kernel's specification, for any comparable values.

The pairs that a backup function uses form one cycle in each component::

    d --> a --> b        Such sets are the bases of the bicircular matroid, so taking
          ^     |        pairs from best to worst, while they fit, is optimal.
    e --> c <---+
"""

from collections.abc import Sequence
from typing import Any

NONE = -1


def solve(
    n: int, a: Sequence[int], b: Sequence[int], values: Sequence[Any], minimize: bool
) -> tuple[list[int], list[int]]:
    """For each item, the pair it uses and the pair whose value is its price, or ``NONE``."""
    best_first = sorted(range(len(values)), key=values.__getitem__, reverse=not minimize)
    chosen, priced_by = choose(n, a, b, best_first)
    return orient(n, a, b, chosen), priced_by


def choose(
    n: int, a: Sequence[int], b: Sequence[int], best_first: list[int]
) -> tuple[list[int], list[int]]:
    """Take every pair unless both its ends already lie in components with a cycle."""
    chosen: list[int] = []
    priced_by = [NONE] * n  # set once the item's component has a cycle
    tree = list(range(n))  # until then, one item that stands for the component
    members: dict[int, list[int]] = {}  # of each tree with more than one
    for pair in best_first:
        x, y = a[pair], b[pair]
        if priced_by[x] != NONE:
            if priced_by[y] != NONE:
                continue
            x, y = y, x
        chosen.append(pair)
        joining = members.pop(tree[x], [x])
        if tree[x] == tree[y] or priced_by[y] != NONE:
            for item in joining:
                priced_by[item] = pair
        else:
            others = members.pop(tree[y], [y])
            small, large = (joining, others) if len(joining) < len(others) else (others, joining)
            for item in small:
                tree[item] = large[0]
            large += small
            members[large[0]] = large
        if len(chosen) == n:
            break
    return chosen, priced_by


def orient(n: int, a: Sequence[int], b: Sequence[int], chosen: list[int]) -> list[int]:
    """Point the trees toward their cycles, then go round each cycle."""
    used = [NONE] * n
    degree = [0] * n  # chosen pairs at the item that nobody uses yet
    free = [0] * n  # their XOR: with one pair left, that pair
    for pair in chosen:
        for x in a[pair], b[pair]:
            degree[x] += 1
            free[x] ^= pair

    def follow(x: int, pair: int) -> None:
        """Let x use the pair, and go on while the next item is left with only one."""
        while True:
            y = a[pair] + b[pair] - x
            used[x], degree[x] = pair, 0
            degree[y] -= 1
            free[y] ^= pair
            if degree[y] != 1:
                return
            x, pair = y, free[y]

    for x in range(n):
        if degree[x] == 1:
            follow(x, free[x])
    for pair in reversed(chosen):  # a cycle runs the way its last pair is written
        if degree[a[pair]] == degree[b[pair]] == 2:
            follow(a[pair], pair)
    return used

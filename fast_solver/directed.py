"""The solver for values that differ by direction: shortest augmenting paths, in whole numbers.

Each item needs a pair of its own. Items join one by one, and a newcomer may take a pair from the
item at its other end, which then takes another, and so on until a pair is free. Dijkstra's method
finds the chain that loses least. Prices keep its steps from being negative, and are the proof.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

NONE = -1
Option = tuple[int, int, int]  # an arc's value, its backup, and its position


class Assignment(NamedTuple):
    used: list[int]  # each item's arc, or NONE
    prices: list[int]
    stranded: list[int]  # they lack as many pairs as there are items without an arc


def solve(n: int, a: Sequence[int], b: Sequence[int], values: Sequence[int]) -> Assignment:
    """Cover the most items, for the largest total. Arc k makes ``b[k]`` the backup of ``a[k]``.

    >>> solve(3, [0, 1, 1, 2], [1, 0, 2, 0], [5, 9, 4, 3]).used
    [0, 2, 3]
    """
    options: list[list[Option]] = [[] for _ in range(n)]  # the best first
    for k in sorted(range(len(values)), key=values.__getitem__, reverse=True):
        options[a[k]].append((values[k], b[k], k))
    # Going without a backup is a last option, so bad that it never pays.
    least, most = min(values, default=0), max(values, default=0)
    nothing = least - n * (most - least) - 1, n, NONE
    for its_options in options:
        its_options.append(nothing)

    backup, value, used, price = [NONE] * (n + 1), [0] * n, [NONE] * n, [0] * n
    order = list(range(n))
    Random(0).shuffle(order)  # in sorted order, each item of a ring could move all before it
    for newcomer in order:
        x, option, step_to = cheapest_chain(newcomer, options, backup, value, price)
        while x != NONE:
            value[x], backup[x], used[x] = option
            x, option = step_to[x]

    stranded = reached_from([x for x in range(n) if used[x] == NONE], options, backup)
    if stranded:
        raise_prices(stranded, options, backup, value, price)
    return Assignment(used, price, sorted(stranded))


def cheapest_chain(
    newcomer: int,
    options: list[list[Option]],
    backup: list[int],
    value: list[int],
    price: list[int],
) -> tuple[int, Option, dict[int, tuple[int, Option]]]:
    """The last item with its free option, and for each item who takes its pair, by which option.

    It lowers the prices of the items that it looked at, so that the chain loses nothing on them.
    """
    last, free = newcomer, options[newcomer][-1]
    best, step_to = -free[0], {newcomer: (NONE, free)}
    loss, done, waiting = {newcomer: 0}, [], list[tuple[int, int]]()
    lost, x = 0, newcomer
    while True:
        done.append(x)
        for option in options[x]:
            v, y, _ = option
            if (total := lost + price[x] - v) >= best:
                break
            if backup[y] == x:
                total += value[y] - price[y]
                if total < best and total < loss.get(y, best):
                    loss[y], step_to[y] = total, (x, option)
                    heappush(waiting, (total, y))
            elif backup[x] != y:
                best, last, free = total, x, option
        while waiting and waiting[0][0] > loss[waiting[0][1]]:
            heappop(waiting)
        if not waiting or waiting[0][0] >= best:
            break
        lost, x = heappop(waiting)
    for x in done:
        price[x] -= best - loss[x]
    return last, free, step_to


def reached_from(uncovered: list[int], options: list[list[Option]], backup: list[int]) -> set[int]:
    """These items, those whose pairs they could take, and so on."""
    found = set(uncovered)
    while uncovered:
        x = uncovered.pop()
        for _, y, _ in options[x]:
            if backup[y] == x and y not in found:
                found.add(y)
                uncovered.append(y)
    return found


def raise_prices(
    stranded: set[int],
    options: list[list[Option]],
    backup: list[int],
    value: list[int],
    price: list[int],
) -> None:
    """Stranded items have prices near that of going without. Lift them as far as the proof allows,
    which leaves numbers the size of the values."""
    least = min(price)
    limits = [value[x] - price[x] for x in stranded if backup[x] < len(price)]
    for x in set(range(len(price))) - stranded:
        limits.append(price[x] - least)
        rivals = ((v, y) for v, y, _ in options[x] if y in stranded and backup[y] == x)
        limits += (price[x] + value[y] - price[y] - v for v, y in rivals)
    lift = min(limits, default=-least)
    for x in stranded:
        price[x] += lift

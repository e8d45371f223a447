"""The solver for values that differ by direction: shortest augmenting paths, in whole numbers.

Each item needs a pair of its own. Items join one by one, and a newcomer may take a pair from the
item at its other end, which then takes another, and so on until a pair is free. Dijkstra's method
finds the chain that loses least. Prices keep its steps from being negative, and are the proof.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Any

import numpy as np
from numpy.typing import NDArray

NONE = -1


class Assignment:
    """The most items covered, for the largest total. Arc k makes ``b[k]`` the backup of ``a[k]``.

    >>> found = Assignment(3, *np.array([[0, 1, 1, 2], [1, 0, 2, 0], [5, 9, 4, 3]]))
    >>> found.backup, found.used
    ([1, 2, 0], [0, 2, 3])

    Attributes
    ----------
    used : list
        Each item's arc, or NONE.
    price : list
    stranded : set
        These items lack as many pairs as there are items without an arc.
    """

    def __init__(self, n: int, a: NDArray[Any], b: NDArray[Any], values: NDArray[Any]) -> None:
        # The arcs of item x are first[x] to first[x + 1], the best first.
        order = (~values).argsort(kind="stable")
        order = order[(a[order].astype(np.int64) << 32 | np.arange(len(a))).argsort()]
        self.first = [0, *np.bincount(a, minlength=n).cumsum().tolist()]
        self.heads, self.values = b[order].tolist(), values[order].tolist()
        # Going without a backup is a last option, so bad that it never pays.
        least, most = (int(values.min()), int(values.max())) if len(values) else (0, 0)
        self.nothing = least - n * (most - least) - 1
        self.arc, self.backup, self.value, self.price = [NONE] * n, [NONE] * n, [0] * n, [0] * n
        # In sorted order, each item of a ring could move all that came before it.
        for newcomer in np.random.RandomState(0).permutation(n).tolist():
            self.add(newcomer)
        self.used: list[int] = np.append(order, NONE)[self.arc].tolist()
        self.stranded = self.reached_from([x for x in range(n) if self.arc[x] == NONE])
        if self.stranded:
            self.lift_stranded()

    def add(self, newcomer: int) -> None:
        first, heads, values = self.first, self.heads, self.values
        backup, value, price = self.backup, self.value, self.price
        k = first[newcomer]
        if k < first[newcomer + 1] and backup[heads[k]] != newcomer:  # its best pair is free
            self.take(newcomer, k)
            price[newcomer] = values[k]
            return

        best, last, last_arc = -self.nothing, newcomer, NONE  # the cheapest chain so far
        loss, taken_by = {newcomer: 0}, {newcomer: (NONE, NONE)}
        done: list[int] = []
        waiting = [(0, newcomer)]
        while waiting:
            lost, x = heappop(waiting)
            if done and lost >= best:
                break
            if lost > loss[x]:
                continue
            done.append(x)
            lost += price[x]
            if lost - self.nothing < best:
                best, last, last_arc = lost - self.nothing, x, NONE
            for k in range(first[x], first[x + 1]):
                if (total := lost - values[k]) >= best:
                    break
                if backup[y := heads[k]] == x:
                    total += value[y] - price[y]
                    if total < best and total < loss.get(y, best):
                        loss[y], taken_by[y] = total, (x, k)
                        heappush(waiting, (total, y))
                elif backup[x] != y:
                    best, last, last_arc = total, x, k
        for x in done:  # so that the chain loses nothing against the prices
            price[x] -= best - loss[x]
        while last != NONE:
            self.take(last, last_arc)
            last, last_arc = taken_by[last]

    def take(self, x: int, k: int) -> None:
        self.arc[x] = k
        self.backup[x], self.value[x] = (NONE, 0) if k == NONE else (self.heads[k], self.values[k])

    def rivals(self, x: int) -> Iterator[tuple[int, int]]:
        """The items whose pairs x could take, each with what that pair is worth to x."""
        arcs = range(self.first[x], self.first[x + 1])
        return ((y, self.values[k]) for k in arcs if self.backup[y := self.heads[k]] == x)

    def reached_from(self, uncovered: list[int]) -> set[int]:
        """These items, their rivals, and so on."""
        found = set(uncovered)
        while uncovered:
            new = {y for y, _ in self.rivals(uncovered.pop())} - found
            found |= new
            uncovered += new
        return found

    def lift_stranded(self) -> None:
        """Their prices are near the value of nothing. Lifted as far as the proof allows, they are
        numbers the size of the values."""
        stranded, price, value, least = self.stranded, self.price, self.value, min(self.price)
        limits = [value[x] - price[x] for x in stranded if self.arc[x] != NONE]
        for x in set(range(len(price))) - stranded:
            limits.append(price[x] - least)
            limits += (
                price[x] + value[y] - price[y] - v for y, v in self.rivals(x) if y in stranded
            )
        lift = min(limits, default=-least)
        for x in stranded:
            price[x] += lift

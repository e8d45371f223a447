"""About how large each variable can be: its bounds as the rows tighten them, in floats.

From ``n == 40100`` and ``w == 10000 * n`` follows that w reaches 4e8, though it has no bounds of
its own and no number in the model is that large. These are hints, and no proof rests on them.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from ilp_model.clock import Clock
from ilp_model.proof.linear import AT_LEAST, AT_MOST, Exact, Row
from ilp_model.proof.stated import Stated

FAR = 1e150  # larger numbers are cut to this, so that a product is still a float
VISITS = 10  # to each row, on average, before tightening stops


class FloatRow(NamedTuple):
    terms: list[tuple[int, float]]
    sense: int
    limit: float

    @classmethod
    def of(cls, row: Row) -> "FloatRow":
        terms = [(j, as_float(c, row.unit)) for j, c in row.terms()]
        return cls(terms, row.sense, as_float(row.limit, row.unit))


def as_float(number: Exact, unit: Exact = 1) -> float:
    try:
        value = (number.numerator * unit.numerator) / (number.denominator * unit.denominator)
    except OverflowError:
        value = FAR if number > 0 else -FAR
    return max(-FAR, min(value, FAR))


class Reach:
    def __init__(self, stated: Stated, clock: Clock) -> None:
        self.clock, self.low, self.high = clock, dict[int, float](), dict[int, float]()
        for j, variable in enumerate(clock.watch(stated.variables)):
            if not variable.binary:
                self.low[j] = -math.inf if variable.low is None else as_float(variable.low)
                self.high[j] = math.inf if variable.high is None else as_float(variable.high)
        helpers, rows = self.low.keys(), clock.watch(stated.rows, every=100)
        self.rows = [FloatRow.of(row) for row in rows if not helpers.isdisjoint(row.columns)]
        self.holding = defaultdict[int, list[int]](list)  # the rows of each helper
        for i, row in enumerate(self.rows):
            for j in (j for j, _ in row.terms if j in helpers):
                self.holding[j].append(i)
        self.tighten()
        self.guessed = self.guesses()

    def ends(self, j: int) -> tuple[float, float]:
        return self.low.get(j, 0.0), self.high.get(j, 1.0)

    def most(self, j: int) -> float:
        """Infinite if the rows leave the variable unbounded."""
        return max(map(abs, self.ends(j)))

    def least(self, j: int) -> float:
        low, high = self.ends(j)
        return max(0.0, low, -high) if low <= high else 0.0

    def where_tight(self, row: FloatRow) -> list[float]:
        """The reach of each of a row's variables, at the points where that row can matter."""
        found = [self.most(j) for j, _ in row.terms]
        if found.count(math.inf) == 1:  # then it only has to balance the others
            terms = zip(row.terms, found, strict=True)
            rest = abs(row.limit) + sum(abs(c) * most for (_, c), most in terms if most < math.inf)
            k = found.index(math.inf)
            found[k] = min(FAR, rest / abs(row.terms[k][1]))
        terms = zip(row.terms, found, strict=True)
        return [self.guessed[j] if most == math.inf else most for (j, _), most in terms]

    def tighten(self) -> None:
        """A row is looked at again when one of its variables has become much narrower."""
        waiting = deque(range(len(self.rows)))
        queued = set(waiting)
        for _ in range(VISITS * len(self.rows)):
            if not waiting:
                break
            self.clock.tick()
            queued.remove(i := waiting.popleft())
            for j, low, high in list(self.implied(self.rows[i])):
                old = self.ends(j)
                new = self.low[j], self.high[j] = max(old[0], low), min(old[1], high)
                if not all(map(partial(math.isclose, rel_tol=0.5), old, new)):
                    waiting += (fresh := [k for k in self.holding[j] if k not in queued])
                    queued.update(fresh)

    def implied(self, row: FloatRow) -> Iterator[tuple[int, float, float]]:
        """Bounds on the row's helpers, with the other terms at their most helpful."""
        for sense in (row.sense,) if row.sense else (AT_MOST, AT_LEAST):
            terms = [c * self.ends(j)[c * sense > 0] if c else 0.0 for j, c in row.terms]
            # Sums of the terms before and after each: taking 1e12 off a total would lose 1e-6.
            before = [0.0, *accumulate(terms)]
            after = [*accumulate(reversed(terms), initial=0.0)][::-1]
            for k, (j, c) in enumerate(row.terms):
                if c and j in self.low and math.isfinite(others := before[k] + after[k + 1]):
                    rounding = 1e-15 * (abs(before[k]) + abs(after[k + 1]) + abs(row.limit))
                    end = max(-FAR, min((row.limit - others - sense * rounding) / c, FAR))
                    yield (j, end, math.inf) if c * sense > 0 else (j, -math.inf, end)

    def guesses(self) -> dict[int, float]:
        """For unbounded helpers: the most that any of those linked by rows needs, to balance a row.

        With ``k >= 10000 * x`` and ``w >= 10000 * k``, that is 1e8 for both. A big M elsewhere in
        the model plays no part.
        """
        found = dict[int, float]()
        for start in self.low:
            if start not in found and self.most(start) == math.inf:
                group, rows = self.linked_to(start)
                found |= dict.fromkeys(group, self.needed(group, rows))
        return found

    def linked_to(self, start: int) -> tuple[set[int], set[int]]:
        group, rows, waiting = {start}, set[int](), [start]
        while waiting:
            self.clock.tick()
            for i in set(self.holding[waiting.pop()]) - rows:
                rows.add(i)
                new = {j for j, _ in self.rows[i].terms if self.most(j) == math.inf} - group
                group |= new
                waiting += new
        return group, rows

    def needed(self, group: set[int], rows: set[int]) -> float:
        """Outward from the bounded variables, each helper gets its size from the first rows that
        say anything about it."""
        sizes = {j: least for j in group if (least := self.least(j))}
        while rows:
            new = dict[int, float]()
            for i in self.clock.watch(rows, every=100):
                terms, _, limit = self.rows[i]
                known = (
                    abs(c) * (sizes.get(j, 0) if j in group else self.most(j)) for j, c in terms
                )
                if rest := abs(limit) + sum(known):
                    for j, c in terms:
                        if c and j in group and j not in sizes:
                            new[j] = max(new.get(j, 0), min(FAR, rest / abs(c)))
            sizes |= new
            rows = {i for j in new for i in self.holding[j]}
        return max(sizes.values(), default=1.0)

"""A good tour, long before the best is known: a walk along the relaxation, then local search.

No stretch of the tour is turned round, so this suits directed cases too. The tour may break other
rules, and is checked like any other point.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from ilp_model.search.task import BestSoFar, Task

NEAREST = 10  # backups that local search tries for an item


def with_tour(task: Task, known: BestSoFar, values: Sequence[float]) -> BestSoFar:
    """Only where ``min_cycle_length`` leaves room for just one cycle."""
    question, costs, n = task.question, task.program.costs, len(task.question.instance.items)
    if question.shortest_cycle <= max(3, n // 2) or not 0 < len(costs) == len(values):
        return known
    arcs = [  # by item and backup, the cheapest first
        {question.backup_of[j]: j for j in sorted(out, key=costs.__getitem__)}
        for out in task.clock.watch(question.leaving, 16)
    ]
    used = {(a, b): values[j] for a in range(n) for b, j in arcs[a].items() if values[j]}
    tour, left = [0], set(range(1, n))
    while left:
        ahead = [(tour[-1], b) for b in arcs[tour[-1]] if b in left] or [(0, min(left))]
        tour.append(max(ahead, key=lambda arc: used.get(arc, 0) + used.get(arc[::-1], 0))[1])
        left.remove(tour[-1])
    prices, missing = [{b: costs[j] for b, j in out.items()} for out in arcs], n * max(costs) + 1
    while better := exchanged(tour, prices, missing):
        task.clock.tick()
        tour = better
    chosen, count = {arcs[a].get(b) for a, b in pairwise([*tour, tour[0]])}, len(question.values)
    point = [*(int(j in chosen) for j in range(count)), *values[count:]]
    return task.with_point(known, task.point_near(point))


def exchanged(tour: list[int], prices: list[dict[int, int]], missing: int) -> list[int] | None:
    """A cheaper tour, if it can be cut into three stretches that are better in the other order."""
    place, n, laps = {item: k for k, item in enumerate(tour)}, len(tour), tour * 3

    def leads(k: int, gain: int) -> Iterator[tuple[int, int]]:
        """The later places to which the item before place k may lead, while that still gains."""
        gain += prices[laps[k - 1]].get(laps[k], missing)
        for to, price in islice(prices[laps[k - 1]].items(), NEAREST):
            if price < gain and (ahead := (place[to] - k) % n):
                yield k + ahead, gain - price

    for first in range(n):
        for second, gain in leads(first, 0):
            for third, more in leads(second, gain):
                new, old = (prices[laps[third - 1]].get(laps[k], missing) for k in (first, third))
                if third < first + n and new < old + more:
                    return laps[third : first + n] + laps[second:third] + laps[first:second]
    return None

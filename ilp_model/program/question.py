"""What is asked of the oracle, and how a set of arcs answers it."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from fast_solver.columns.values import total
from fast_solver.problem import Instance, Solution
from fast_solver.problem.instance import columns_of

Function: TypeAlias = list[int]  # the arcs in use, by position


class Question:
    def __init__(
        self, instance: Instance, minimize: bool, partial: bool, shortest_cycle: int = 3
    ) -> None:
        self.instance, columns = instance, columns_of(instance)
        self.minimize, self.partial, self.shortest_cycle = minimize, partial, shortest_cycle
        # By arc: its item and its value. Its backup is the item of arc ``j ^ 1``, the way back.
        self.item_of: list[int] = memoryview(columns.ends).cast("i").tolist()
        self.values: list[Any] = [value for value in columns.lists()[2] for _ in range(2)]

    def is_function(self, used: Sequence[int]) -> bool:
        """Checked apart from the rows, which a user can edit."""
        items = {self.item_of[j] for j in used}
        pairs = {j // 2 for j in used}
        covered = self.partial or len(items) == len(self.instance.items)
        return covered and len(items) == len(pairs) == len(used)

    def short_cycles(self, function: Function) -> Iterator[frozenset[int]]:
        """The items of each cycle that ``min_cycle_length`` forbids."""
        if self.shortest_cycle <= 3:
            return
        backup = {self.item_of[j]: self.item_of[j ^ 1] for j in function}
        while backup:
            x = next(reversed(backup))
            path = []
            while x in backup:
                path.append(x)
                x = backup.pop(x)
            if x in path and len(cycle := path[path.index(x) :]) < self.shortest_cycle:
                yield frozenset(cycle)

    def arcs_within(self, groups: Sequence[frozenset[int]]) -> list[list[int]]:
        """For each of these disjoint sets of items, the arcs between its members."""
        group_of = {item: g for g, group in enumerate(groups) for item in group}
        inside: list[list[int]] = [[] for _ in groups]
        for j, item in enumerate(self.item_of):
            if item in group_of and group_of[item] == group_of.get(self.item_of[j ^ 1]):
                inside[group_of[item]].append(j)
        return inside

    def solution(self, function: Function | None) -> Solution:
        items = self.instance.items
        arcs = sorted(function or (), key=self.item_of.__getitem__)
        return Solution(
            self.instance,
            function is not None and len(arcs) == len(items),
            None if function is None else total([self.values[j] for j in arcs]),
            backup={items[self.item_of[j]]: items[self.item_of[j ^ 1]] for j in arcs},
            minimize=self.minimize,
            partial=self.partial,
        )

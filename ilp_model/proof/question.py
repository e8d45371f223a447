"""What is asked of the oracle, and how a set of arcs answers it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, TypeAlias

from fast_solver.problem import Instance
from fast_solver.problem.instance import columns_of
from ilp_model.proof.linear import AT_MOST, CYCLE_CUT, EQUAL, Point, Program, Row

Function: TypeAlias = list[int]  # the arcs in use, by position
Cycle: TypeAlias = frozenset[int]  # its items, by position


class Question:
    def __init__(
        self, instance: Instance, minimize: bool, partial: bool, shortest_cycle: int = 3
    ) -> None:
        self.instance, columns = instance, columns_of(instance)
        self.minimize, self.partial, self.shortest_cycle = minimize, partial, shortest_cycle
        # By arc: its item and its value. Its backup is the item of arc ``j ^ 1``, the way back.
        self.item_of: list[int] = memoryview(columns.ends).cast("i").tolist()
        self.values: list[Any] = [value for value in columns.lists()[2] for _ in range(2)]

    def function(self, point: Point) -> Function:
        return [j for j in range(len(self.item_of)) if point[j]]

    def is_answered(self, program: Program, point: Point) -> bool:
        return program.allows(point) and self.is_function(point)

    def is_function(self, point: Point) -> bool:
        """The rows should see to that, but a user can edit them."""
        used = self.function(point)
        items, pairs = {self.item_of[j] for j in used}, {j // 2 for j in used}
        covered = self.partial or len(items) == len(self.instance.items)
        return (
            covered and len(items) == len(pairs) == len(used) and not any(self.short_cycles(used))
        )

    def short_cycles(self, function: Function) -> Iterator[Cycle]:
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

    def cycle_cut(self, items: Cycle) -> Row:
        """If these items are too few for any cycle, one of them has no backup among them."""
        inside = [j for x in items for j in self.leaving[x] if self.item_of[j ^ 1] in items]
        return Row("", sorted(inside), [1] * len(inside), AT_MOST, len(items) - 1, CYCLE_CUT)

    def counting_items(self, program: Program) -> Program:
        """With ``partial``, the first of two programs: cover as many items as possible."""
        arcs = len(self.item_of)
        return program._replace(costs=[-1] * arcs + [0] * (len(program.variables) - arcs))

    def with_cover_fixed(self, program: Program, covered: int) -> Program:
        """The second: cover so many, at the least cost."""
        arcs = len(self.item_of)
        return program.with_rows([Row("items_covered", range(arcs), [1] * arcs, EQUAL, covered)])

    @cached_property
    def leaving(self) -> list[list[int]]:
        arcs: list[list[int]] = [[] for _ in self.instance.items]
        for j, item in enumerate(self.item_of):
            arcs[item].append(j)
        return arcs

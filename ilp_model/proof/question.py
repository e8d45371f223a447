"""What is asked of the oracle, and how a set of arcs answers it."""

from collections.abc import Iterator
from functools import cached_property
from typing import TypeAlias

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
        self.item_of, self.backup_of, self.values = columns.arcs()  # by arc

    def pair_of(self, arc: int) -> int:
        """Its position in the instance's ``pairs``."""
        return arc if self.instance.directed else arc // 2

    def backups(self, function: Function) -> dict[int, int]:
        return {self.item_of[j]: self.backup_of[j] for j in function}

    def function(self, point: Point) -> Function:
        return [j for j in range(len(self.item_of)) if point[j]]

    def is_answered(self, program: Program, point: Point) -> bool:
        return program.allows(point) and self.is_function(point)

    def is_function(self, point: Point) -> bool:
        """The rows should see to that, but a user can edit them."""
        backup = self.backups(used := self.function(point))
        return (
            len(backup) == len(used)
            and (self.partial or len(backup) == len(self.instance.items))
            and all(backup.get(y) != x for x, y in backup.items())
            and not any(self.short_cycles(used))
        )

    def short_cycles(self, function: Function) -> Iterator[Cycle]:
        """The items of each cycle that ``min_cycle_length`` forbids."""
        if self.shortest_cycle <= 3:
            return
        backup = self.backups(function)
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
        inside = [j for x in items for j in self.leaving[x] if self.backup_of[j] in items]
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

"""Grow a proof, depth first. A better function that turns up on the way becomes the answer."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from ilp_model.proof.check import Goal, least
from ilp_model.proof.linear import Exact, Variable
from ilp_model.proof.tree import Leaf, Proof, Region, Split
from ilp_model.search import fixing, floats
from ilp_model.search.branching import Splitter, Sum
from ilp_model.search.effort import Effort, OutOfEffort
from ilp_model.search.known import Known, Task
from ilp_model.search.relaxation import Relaxation
from ilp_model.undecided import Undecided

FIRST_HOPE = 24  # variables; see ``hopes``
WORTH_LEANING = 60  # variables; see ``Relaxation.lean``


class Open(NamedTuple):
    """A region whose relaxation is fractional, and too cheap to close it."""

    region: Region
    values: Any  # where the relaxation is cheapest
    cost_bits: int | None  # as in Relaxed
    leaf: Leaf
    bound: Exact | None
    reduced: dict[int, int]
    fractional: dict[Sum, Any]


class Tree:
    def __init__(self, task: Task, basis: Any = None) -> None:
        self.task, self.program, self.effort = task, task.program, Effort(task.clock)
        self.splitter = Splitter(task.program)
        self.root = Region.of(task.program)
        self.at_root = Relaxation(task.program, self.root, self.effort, basis)
        self.rows = list(task.program.rows)  # and the cuts
        self.known, self.goal = Known(), Goal.of(task.program, None)
        self.best_cost: Exact | None = None
        self.open_root: Open | None = None

    def grow(self, known: Known, effort: float) -> tuple[Known, Proof | None]:
        """There is no proof if the effort runs out first.

        The nearer the goal is to the root's bound, the more variables can be fixed. So the first
        goals are hopes, that only a few variables need to move. If the tree shows that nothing is
        that cheap, the next hope is more modest.
        """
        self.effort.left = effort
        self.learn(known)
        self.hope_for(None)
        try:
            root = self.settle(self.root, self.at_root)
            if isinstance(root, Leaf):
                return self.known, Proof(self.known.best, self.known.cycles, [root])
            self.open_root = root
            for hope in hopes(root, self.goal.whole):
                self.effort.check()
                self.hope_for(hope)
                steps = Descent(self).below(root)
                if hope is None or self.goal.cost == self.best_cost:
                    return self.known, Proof(self.known.best, self.known.cycles, steps)
                self.learn(self.known.with_bound(hope))
        except OutOfEffort:
            pass
        return self.known, None

    def within(self, cost: Exact | None) -> list[Variable]:
        """The variables, with those fixed that the root shows cannot move at this cost or less."""
        variables, root = list(self.program.variables), self.open_root
        if root and root.bound is not None and cost is not None:
            room = max(0, cost * root.leaf.weight - root.bound)
            for j, reduced in root.reduced.items():
                if abs(reduced) > room and variables[j].integer:
                    end = root.region.ends(j)[reduced < 0]
                    variables[j] = variables[j]._replace(low=end, high=end)
        return variables

    def hope_for(self, cost: Exact | None) -> None:
        costs = [c for c in (cost, self.best_cost) if c is not None]
        self.goal = self.goal._replace(cost=min(costs, default=None))

    def learn(self, known: Known) -> None:
        self.rows += map(self.task.question.cycle_cut, known.cycles[len(self.known.cycles) :])
        if known.best is not None and known.best is not self.known.best:
            self.best_cost = self.program.cost(known.best)
            self.hope_for(self.goal.cost)
        self.known = known
        self.task.report(known)

    def room(self, node: Open) -> Exact | None:
        """By how much the bound may rise, times the leaf's weight, and still leave it open."""
        if node.bound is None or self.goal.cost is None:
            return None
        return max(0, (self.goal.cost - self.goal.whole) * node.leaf.weight - node.bound)

    def settle(self, region: Region, relaxation: Relaxation) -> Leaf | Open:
        """Solve a region's relaxation as precisely as it takes to close it or to see a fraction."""
        relaxed, is_root = None, region is self.root
        while True:
            if relaxed is None:
                cuts = map(region.without_fixed, self.rows[len(region.rows) :])
                region = region._replace(rows=[*region.rows, *cuts])
                relaxation.move_to(region)
                relaxed = relaxation.solve()
            leaf, values, cost_bits = relaxed
            bound, reduced = least(region, leaf) if leaf else (None, {})
            if leaf and self.goal.is_met(bound, leaf.weight):
                return leaf
            if leaf and values is not None:
                if is_root and bound is not None:
                    self.learn(self.known.with_bound(Fraction(bound, leaf.weight)))
                fractional = self.splitter.fractional(values)
                node = Open(region, values, cost_bits, leaf, bound, reduced, fractional)
                if not node.fractional:
                    cuts_before = len(self.rows)
                    point = self.task.point_near(values.tolist())
                    self.learn(self.task.with_point(self.known, point))
                    if len(self.rows) > cuts_before:
                        self.effort.check()
                        relaxed = None
                        continue
                    if self.goal.is_met(bound, leaf.weight):
                        return leaf
                room = self.room(node)
                if cost_bits and room is not None and room * 32 < leaf.weight << cost_bits:
                    finer = floats.excess_bits([int(room // leaf.weight)], 15)
                    relaxed = relaxation.zoom(leaf, reduced, finer)
                    continue
                # Only exact multipliers give a bound beside an unbounded variable, or meet a tie.
                scale = leaf.weight << (cost_bits or 0)
                is_tied = not self.goal.whole and room is not None and room < scale >> 20
                if node.fractional and (cost_bits is None or not (bound is None or is_tied)):
                    return node
            if cost_bits is None:
                raise Undecided("the rows allow what is no function: one of ours was changed")
            relaxed = relaxation.solve_exactly()


class Descent:
    """One pass through all the regions below the root, which writes down a proof's steps."""

    def __init__(self, tree: Tree) -> None:
        self.tree, self.program, self.effort = tree, tree.program, tree.effort
        self.steps: list[Split | Leaf] = []
        # Last in, first out: regions with the relaxation that suits them, and finished leaves.
        self.waiting: list[tuple[Region, Relaxation] | Leaf] = []

    def below(self, root: Open) -> list[Split | Leaf]:
        self.waiting.append((self.fix(root), self.tree.at_root))
        while self.waiting:
            if isinstance(top := self.waiting.pop(), Leaf):
                self.steps.append(top)
                continue
            self.effort.check()
            region, relaxation = top
            if has_shrunk := len(region.bounds) < len(relaxation.columns):
                relaxation = Relaxation(self.program, region, self.effort)
            node = self.tree.settle(region, relaxation)
            if isinstance(node, Leaf):
                self.steps.append(node)
            else:
                self.divide(node, relaxation, has_shrunk)
        return self.steps

    def divide(self, node: Open, relaxation: Relaxation, has_shrunk: bool) -> None:
        """Fix what can be fixed. If that leaves much the same region, split it."""
        room, unit = self.tree.room(node), node.leaf.weight << relaxation.cost_bits
        gap = math.inf if room is None else float(room / unit)
        floats_suffice = node.cost_bits == relaxation.cost_bits
        if floats_suffice and room and has_shrunk and len(node.region.bounds) > WORTH_LEANING:
            leaf = relaxation.lean(node.values, gap).leaf
            if leaf and leaf.weight:
                bound, reduced = least(node.region, leaf)
                node = node._replace(leaf=leaf, bound=bound, reduced=reduced)
            relaxation.solve()
        region = self.fix(node)
        if len(region.bounds) < len(node.region.bounds):
            self.waiting.append((region, relaxation))
            return
        prober = relaxation if floats_suffice else None
        split = self.tree.splitter.choose(node.fractional, prober, gap)
        self.steps.append(split)
        self.waiting.append((region.first_side(split.other_way()), relaxation))
        self.waiting.append((region.first_side(split), relaxation))

    def fix(self, node: Open) -> Region:
        """What is left of a region once the variables that cannot move are fixed."""
        region, room = node.region, self.tree.room(node)
        if room is None:
            return region
        found = fixing.by_cost(self.program, region, node.leaf, node.reduced, room)
        while found:
            self.steps.append(found.split)
            self.waiting.append(found.second_side)
            before, region = len(region.bounds), region.first_side(found.split).shortened()
            if len(region.bounds) == before:
                break
            found = fixing.by_rows(self.program, region)
            self.effort.spend_on_building(len(region.rows))
        return region


def hopes(root: Open, whole: bool) -> list[Exact | None]:
    """The costs within which 24, 36, 54, ... variables could leave their bounds, and then any."""
    found: dict[Exact | None, None] = {}
    if root.bound is not None:
        noise = (root.leaf.weight << (root.cost_bits or 0)) >> 20
        reduced = sorted(cost for cost in map(abs, root.reduced.values()) if cost > noise)
        count = FIRST_HOPE
        while count < len(reduced) // 2:
            hope = Fraction(root.bound + reduced[count], root.leaf.weight)
            found[math.ceil(hope) if whole else hope] = None
            count += count // 2
    return [*found, None]

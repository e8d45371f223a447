"""Branch and bound, depth first, written down as a proof's tree.

The nearer the cutoff is to the root's bound, the more variables their reduced costs fix, and the
smaller the tree. So the search deepens iteratively. With a root bound of 100 it may first look only
for a function under 103. If there is none, the tree proves a bound of 103, and the next *target* is
105. The pass that finds a function also proves it optimal.
"""

import math
from contextlib import suppress
from fractions import Fraction

from ilp_model.proof.check import Leaf, Split
from ilp_model.search import fixing
from ilp_model.search.effort import OutOfEffort
from ilp_model.search.node import Node, solve_node
from ilp_model.search.region import Region
from ilp_model.search.relaxation import Relaxation
from ilp_model.search.root import Root
from ilp_model.search.task import BestSoFar, Cost, Task

FIRST_TARGET = 24  # variables; see ``next_target``

# Parts of the gap, and the share of the effort that closing each may take.
PACE = (Fraction(3, 10), 0.2), (Fraction(6, 10), 0.2), (Fraction(8, 10), 0.5)
WORTH_PERTURBING = 60  # variables; see ``Relaxation.perturbed``


def deepen(task: Task, root: Root, known: BestSoFar, steps: float) -> BestSoFar:
    """Raise the bound until the task is done, or so many steps of effort are spent."""
    effort = root.relaxation.effort
    effort.left = 3 * steps / 2
    while not task.is_done(known) and effort.left >= steps:  # a pass costs more than all before
        known = Pass(task, known, root, next_target(root.node, known.bound)).run()
    return known


def close(task: Task, root: Root, known: BestSoFar, steps: float) -> BestSoFar:
    """Prove an incumbent that is thought to be optimal, or give up early.

    A tree grows exponentially with the gap that it closes. So passes that close a part of it, at
    little cost, show whether the bound moves fast enough. If so, the last may take twice the steps.
    """
    effort, start, spent = root.relaxation.effort, root.node.bound, 1.0
    if isinstance(start, float) or isinstance(task.cutoff(known), float) or steps == math.inf:
        return deepen(task, root, known, steps)
    for part, share in PACE:
        if known.bound < (target := start + part * (task.cutoff(known) - start)):
            effort.left = share * steps
            known = Pass(task, known, root, target).run()
            if effort.left < 0 or task.is_done(known):
                return known
            before, spent = spent, share * steps - effort.left + 1
            if part > 1 / 2 and spent * min(10, (spent / before) ** 2) <= steps:
                break
    effort.left = 2 * steps
    return Pass(task, known, root, math.inf).run()


def next_target(root: Node, bound: Cost) -> Cost:
    """The first cost above the bound within which 24, 36, 54, ... variables could move."""
    if root.total is not None and root.leaf.weight:
        noise = (root.leaf.weight << (root.relaxed.cost_bits or 0)) >> 20
        reduced = sorted(cost for cost in map(abs, root.reduced.values()) if cost > noise)
        count = FIRST_TARGET
        while count < len(reduced) // 2:
            if (target := Fraction(root.total + reduced[count], root.leaf.weight)) > bound:
                return target
            count += count // 2
    return math.inf


class Pass:
    """One tree, whose every leaf reaches the target or the cutoff."""

    def __init__(self, task: Task, known: BestSoFar, root: Root, target: Cost) -> None:
        self.task, self.known, self.root, self.target = task, known, root, target
        self.tree: list[Split | Leaf] = []
        # Last in, first out: regions with the relaxation that suits them, and finished leaves.
        self.waiting: list[tuple[Region, Relaxation] | Leaf] = []

    def cutoff(self) -> Cost:
        return min(self.target, self.task.cutoff(self.known))

    def run(self) -> BestSoFar:
        """If the effort runs out, the bound stays as it was."""
        with suppress(OutOfEffort):
            self.known = self.below(self.root)
        self.task.report(self.known.incumbent, self.known.bound)
        return self.known

    def below(self, root: Root) -> BestSoFar:
        self.waiting.append((self.fix(root.node, root.relaxation), root.relaxation))
        while self.waiting:
            if self.task.is_done(self.known):
                return self.known
            if isinstance(top := self.waiting.pop(), Leaf):
                self.tree.append(top)
                continue
            region, relaxation = top
            relaxation.effort.check()
            if has_shrunk := len(region.bounds) < len(relaxation.columns):
                relaxation = Relaxation(self.task.program, region, relaxation.effort)
            node, self.known = solve_node(self.task, region, relaxation, self.known, self.target)
            if node.bound >= self.cutoff():
                self.tree.append(node.leaf)
            else:
                self.divide(node, relaxation, has_shrunk)
        bound = self.cutoff()
        is_whole = self.task.has_whole_cost and not isinstance(bound, float)
        return self.known.with_bound(math.ceil(bound) if is_whole else bound, self.tree)

    def divide(self, node: Node, relaxation: Relaxation, has_shrunk: bool) -> None:
        """Fix what can be fixed. If that leaves much the same region, split it."""
        room, (_, values, cost_bits) = node.room(self.cutoff()), node.relaxed
        assert values is not None
        gap = node.gap(self.cutoff(), relaxation.cost_bits)
        floats_suffice = cost_bits == relaxation.cost_bits
        if floats_suffice and room and has_shrunk and len(node.region.bounds) > WORTH_PERTURBING:
            relaxed = relaxation.perturbed(values, gap)
            if relaxed.leaf and relaxed.leaf.weight:
                node = Node.of(node.region, relaxed, node.has_whole_cost)
            relaxation.solve()
        region = self.fix(node, relaxation)
        if len(region.bounds) < len(node.region.bounds):
            self.waiting.append((region, relaxation))
            return
        candidates = self.root.brancher.candidates(relaxation.fractional(values), values)
        can_probe = cost_bits in (None, relaxation.cost_bits) and not relaxation.has_other_costs
        split = self.root.brancher.choose(candidates, relaxation if can_probe else None, gap)
        self.tree.append(split)
        self.waiting.append((region.first_side(split.other_way()), relaxation))
        self.waiting.append((region.first_side(split), relaxation))

    def fix(self, node: Node, relaxation: Relaxation) -> Region:
        """What is left of a region once the variables that cannot move are fixed."""
        region, room = node.region, node.room(self.cutoff())
        if room is None:
            return region
        found = fixing.by_cost(self.task.program, region, node.leaf, node.reduced, room)
        while found:
            self.tree.append(found.split)
            self.waiting.append(found.second_side)
            before, region = len(region.bounds), region.first_side(found.split).shortened()
            if len(region.bounds) == before:
                break
            found = fixing.by_rows(self.task.program, region)
            relaxation.effort.spend_on_building(len(region.rows))
        return region

"""The best function and bound so far, for the progress line and for when time runs out."""

import copy
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from fast_solver.problem.convert.values import show
from ilp_model.backends import BACKENDS
from ilp_model.backends.threads import in_background
from ilp_model.clock import Clock, OutOfTime
from ilp_model.proof.check import Leaf, Proof
from ilp_model.proof.checked import Claim, Evidence
from ilp_model.proof.linear import Point, Program
from ilp_model.proof.objective import Measure
from ilp_model.proof.stated import Rooms
from ilp_model.score import gap_between
from ilp_model.search.mending import is_as_good, mended
from ilp_model.search.propose import propose
from ilp_model.search.simplex import Unbounded
from ilp_model.search.task import BestSoFar, Cost, Task

SCOUT_AFTER = 0.1  # of the time limit


class Progress:
    def __init__(self, measure: Measure, rooms: Rooms) -> None:
        self.measure = measure
        self.points: list[Point] = []  # the latest is the best, but it may need a row's room
        self.least_cost: Cost = -math.inf  # on a solver's word, or that of an unchecked tree
        from_bounds = Evidence(rooms, Proof([], [Leaf(1, {})]))  # those of the variables alone
        self.root_evidence: Callable[[], Evidence] = lambda: from_bounds

    def hear(self, point: Point | None, bound: Cost) -> None:
        self.least_cost = max(self.least_cost, bound)
        self.hear_point(point)

    def hear_point(self, point: Point | None, _: Cost = 0) -> None:
        if point is not None and not (self.points and point is self.points[-1]):
            self.points.append(point)

    def keep(self, root_evidence: Callable[[], Evidence]) -> None:
        self.root_evidence = root_evidence

    def so_far(self) -> "Progress":
        """A search that was given up may go on for a moment."""
        frozen = copy.copy(self)
        frozen.points = list(self.points)
        return frozen

    def for_points_only(self) -> "Progress":
        """Its points are ours too. A bound on narrower rows is not."""
        return copy.copy(self)

    @contextmanager
    def scouting(self, program: Program, clock: Clock) -> Iterator[None]:
        """The search raises its bound before it has a function. So if a tenth of the time limit
        passes without one, HiGHS looks for any function, on a second thread."""
        own, is_over = clock.with_grace(0), threading.Event()

        def hear(point: Point | None, _: Cost) -> None:
            self.hear_point(None if self.points else point)
            if self.points:
                raise OutOfTime

        def scout() -> None:
            if not is_over.wait(max(0.1, SCOUT_AFTER * own.left())) and not self.points:
                task = Task(self.measure.stated.question, program, own, hear)
                with suppress(OutOfTime, Unbounded):
                    propose(task, BACKENDS["highs"], BestSoFar(), None)

        def stop() -> None:
            own.limit = 0
            is_over.set()

        try:
            if clock.limit < math.inf:
                in_background(scout, stop)
            yield
        finally:
            stop()

    def claim(self, clock: Clock) -> Claim:
        """The latest point that meets the rows as given, if there is time to find it."""
        points, point = self.points[::-1], None
        found = (mended(self.measure, point, clock) for point in points)
        with suppress(OutOfTime):
            point = next((point for point in found if point is not None), None)
        return Claim(self.measure.costs, point, Evidence({}))

    def lacks_only_a_proof(self, point: Point | None) -> bool:
        if point is None or not self.points:
            return self.least_cost == math.inf and not self.points
        measure, last, least = self.measure, self.points[-1], self.least_cost
        program = Program(measure.stated.variables, [], measure.costs.integers)
        if program.has_whole_cost() and not isinstance(least, float):
            least = math.ceil(least)
        return least == measure.cost(last) and is_as_good(measure, point, last)

    def bound(self, point: Point | None) -> Any:
        """What no function can beat, or None."""
        measure, question = self.measure, self.measure.stated.question
        bound, arcs, costs = self.least_cost, len(question.values), measure.costs.integers
        if bound == -math.inf and not question.partial and not any(costs[arcs:]):
            bound = sum(min((costs[j] for j in out), default=0) for out in question.leaving)
        if point is not None and measure.cost(point) < bound:
            return None  # a function in hand shows that a solver's bound is false
        most = max(map(measure.covered, self.points[-1:]), default=len(question.instance.items))
        return measure.bound(bound, most)

    def summary(self, point: Point | None) -> str:
        """Such as "best 350, bound 352, gap 0.57%"."""
        best = None if point is None else self.measure.objective(point)
        bound = self.bound(point)
        words = ["no function found" if best is None else f"best {show(best)}"]
        words.append("no bound" if bound is None else f"bound {show(bound)}")
        if best is not None and bound is not None:
            words.append(f"gap {100 * gap_between(best, bound):.3g}%")
        return ", ".join(words)

    def line(self) -> str:
        return self.summary(self.points[-1] if self.points else None)

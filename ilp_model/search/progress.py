"""The best function and bound so far, for the progress line and for when time runs out."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from fast_solver.columns.values import show
from ilp_model.backends import BACKENDS
from ilp_model.clock import Clock, OutOfTime
from ilp_model.program.reading import Reading, gap_between
from ilp_model.proof.check import Rejected
from ilp_model.proof.linear import Point, Program
from ilp_model.proof.verdict import Claim, Verdict
from ilp_model.search.known import Cost, Known, Task
from ilp_model.search.propose import propose
from ilp_model.search.simplex import Unbounded
from ilp_model.undecided import Undecided

SCOUT_AFTER = 0.1  # of the time limit


class Progress:
    """No answer is taken from here."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.point: Point | None = None
        self.least_cost: Cost = -math.inf

    def hear(self, point: Point | None, bound: Cost) -> None:
        self.least_cost = max(self.least_cost, bound)
        self.hear_point(point)

    def hear_point(self, point: Point | None, _: Cost = 0) -> None:
        self.point = self.point if point is None else point

    @contextmanager
    def scouting(self, clock: Clock) -> Iterator[None]:
        """The search raises its bound before it has a function. So if a tenth of the time limit
        passes without one, HiGHS looks for any function, on a second thread."""
        own = clock.with_grace(0)

        def scout() -> None:
            def hear(point: Point | None, _: Cost) -> None:
                self.hear_point(self.point or point)
                if self.point:
                    raise OutOfTime

            task = Task(self.reading.question, self.reading.program(), own, hear)
            with suppress(OutOfTime, Unbounded):
                if self.point is None:
                    propose(task, BACKENDS["highs"], Known(), None)

        timer = threading.Timer(max(0.1, SCOUT_AFTER * clock.left()), scout)
        timer.daemon = True
        try:
            if clock.limit < math.inf:
                timer.start()
            yield
        finally:
            timer.cancel()
            own.limit = 0

    def undecided(self, reason: str) -> Undecided:
        reading, best, point = self.reading, None, self.point
        try:
            claim = Claim(reading.costs, reading.widened, point)
            verdict = Verdict(reading.stated, claim, Clock(quiet=True))
            best = None if point is None else reading.solution(verdict)
        except Rejected:
            self.point = None
        return Undecided(f"{reason} ({self.summary()})", best=best, bound=self.bound())

    def bound(self) -> Any:
        """What no function can beat, or None."""
        (question, variables, _, _), costs = self.reading.stated, self.reading.costs.whole
        bound, arcs = self.least_cost, len(question.values)
        if bound == -math.inf and not question.partial and not any(costs[arcs:]):
            bound = sum(min((costs[j] for j in out), default=0) for out in question.leaving)
        if self.point is not None and Program(variables, [], costs).cost(self.point) < bound:
            return None  # a function in hand shows that a solver's bound is false
        return self.reading.bound(bound, self.point)

    def summary(self) -> str:
        """Such as "best 350, bound 352, gap 0.57%"."""
        best = None if self.point is None else self.reading.objective(self.point)
        bound = self.bound()
        words = ["no function found" if best is None else f"best {show(best)}"]
        words.append("no bound" if bound is None else f"bound {show(bound)}")
        if best is not None and bound is not None:
            words.append(f"gap {float(100 * gap_between(best, bound)):.3g}%")
        return ", ".join(words)

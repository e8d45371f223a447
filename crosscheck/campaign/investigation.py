"""From a failure as it was found to one that helps: see whether it recurs, and shrink it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from crosscheck.campaign.shrink import Shrinker
from crosscheck.cases.values import EVERY
from crosscheck.checking.reference import RulesFailed
from crosscheck.failure import Failure, failure_of, pairs_in
from crosscheck.judging import verdicts
from crosscheck.judging.clocks import monotonic
from crosscheck.judging.judge import Judge
from fast_solver.problem import Instance

QUICK_PAIRS, QUICK_SECONDS = 2000, 0.4  # no sensible solver takes so long over so few
MOST_RUNS = 10  # of one failing input, to see whether it is flaky
STEADY_SECONDS, FLAKY_SECONDS = 1, 10  # for those runs: while all fail, and once one has passed


class Investigation:
    """Reruns and shrinks ``failure``, which is always one that the real judge has seen happen."""

    def __init__(
        self, failure: Failure, judge: Judge, values: Sequence[Any] | None = EVERY
    ) -> None:
        """``values`` is as for a Shrinker."""
        self._values = values
        if failure.verdict != verdicts.MISMATCH:
            judge = judge.without_second_opinion()  # the proof is enough on the way
        self.failure, self._judge, self._stopped = failure, judge, False

    def stop(self) -> None:
        """From another thread: keep ``failure`` as it is, whatever runs now."""
        self._stopped = True

    def run(self, seconds: float) -> None:
        found = self.failure.instances
        self._count_recurrences()
        if seconds <= 0 or (self.failure.flaky and self.failure.flaky[0] == 1):
            return
        deadline = monotonic() + seconds
        for judge in self._judges():
            if self._shrink(judge, deadline):
                break
        if self.failure.instances != found:
            self._count_recurrences()
        if self.failure.flaky:  # a smaller input may have passed by luck
            self.failure = replace(self.failure, minimal=False)

    def _judges(self) -> list[Judge]:
        """The judges to shrink with, each in turn until the real one confirms the result."""
        judge = self._judge
        if self.failure.verdict != verdicts.TIME_LIMIT or not judge.solver:
            return [judge]
        # Keep a margin, or the result would sit on the limit and replay only sometimes. On a
        # small input it is a hang, and a short wait finds it as well as a long one.
        limit = judge.solver.time_limit
        judges = [judge.with_time_limit(1.5 * limit)]
        if pairs_in(self.failure.instances) <= QUICK_PAIRS and limit > QUICK_SECONDS:
            judges.insert(0, judge.with_time_limit(QUICK_SECONDS))
        return judges

    def _count_recurrences(self) -> None:
        """Run the failing input again, and mark the failure as flaky if it ever passes."""
        failed, runs, started = 1, 1, monotonic()
        while runs < MOST_RUNS:
            failed += self._failure_on(self._judge, self.failure.instances) is not None
            runs += 1
            if monotonic() - started > (STEADY_SECONDS if failed == runs else FLAKY_SECONDS):
                break
        self.failure = replace(self.failure, flaky=(failed, runs) if failed < runs else None)

    def _shrink(self, judge: Judge, deadline: float) -> bool:
        """Return False if the real judge does not confirm what this one found."""
        original = self.failure

        def fails(instances: list[Instance]) -> bool:
            failure = self._failure_on(judge, instances)
            if failure and judge is self._judge:
                self.failure = failure
            return failure is not None

        has_rules = judge.reference.rules is not None
        shrinker = Shrinker(original.instances, fails, deadline, has_rules, self._values)
        finished = shrinker.run(original.case and original.case - 1)
        smallest = tuple(map(shrinker.coding.instance, shrinker.best))
        if smallest != self.failure.instances:
            confirmed = self._failure_on(self._judge, smallest)
            if confirmed is None:
                return False
            self.failure = confirmed
        self.failure = replace(self.failure, minimal=finished, ran_out_of_time=not finished)
        return True

    def _failure_on(self, judge: Judge, instances: Sequence[Instance]) -> Failure | None:
        """The failure on these cases, if it has the same verdict."""
        try:
            assessment = judge.check(instances)
        except RulesFailed:  # they may need an item or a pair that shrinking took away
            return None
        if self._stopped:
            raise KeyboardInterrupt
        if not assessment.fault or assessment.fault.verdict != self.failure.verdict:
            return None
        return failure_of(instances, assessment)

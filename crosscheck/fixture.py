"""What the ``backup_case`` fixture hands to a test."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from crosscheck.campaign.investigation import Investigation
from crosscheck.cases.recipe import Recipe
from crosscheck.cases.schedule import DEFAULT_RUN, Schedule
from crosscheck.checking.mismatch import Mismatch
from crosscheck.failure import failure_of
from crosscheck.judging.judge import Judge, Solver, proven_solutions
from fast_solver.problem import Instance, Solution

SHRINK_SECONDS = 2.0  # for each failing test


@dataclass(frozen=True)
class BackupCase:
    """One case on the items 1..N, and its answer, checked by proof and by the ILP.

    Attributes
    ----------
    instance : Instance
    solution : Solution
    """

    instance: Instance
    solution: Solution

    @property
    def quality(self) -> Any:
        """The expected answer, or None for impossible."""
        return self.solution.quality

    def check(self, solver: Solver) -> None:
        """Raise Mismatch, with a shrunk case, unless the solver gets this case right.

        Parameters
        ----------
        solver : callable or list of str
            A function or a command, as in ``crosscheck.stress``.
        """
        __tracebackhide__ = True
        if solver is None:
            raise TypeError("check needs a solver")
        judge = Judge.of(solver, ilp_up_to=-1)
        assessment = judge.check([self.instance])
        if assessment.fault:
            investigation = Investigation(failure_of([self.instance], assessment), judge)
            investigation.run(SHRINK_SECONDS)
            raise Mismatch(str(investigation.failure))


def nth_case(index: int, cases: int, seed: int, max_items: int) -> BackupCase:
    """Spread the cases evenly over a default run, so that they go from small to large."""
    pool = recipes(seed, max_items, cases)
    instance = pool[index * len(pool) // cases].build().instance
    return BackupCase(instance, proven_solutions([instance])[0])


@cache
def recipes(seed: int, max_items: int, at_least: int) -> list[Recipe]:
    """A default run's recipes, and more if it has too few."""
    schedule = Schedule(seed, max_items=max_items)
    found: list[Recipe] = []
    batch = 0
    while batch < len(DEFAULT_RUN) or len(found) < at_least:
        found += schedule.recipes(batch)
        batch += 1
    return found

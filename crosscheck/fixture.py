"""What the ``backup_case`` fixture hands to a test."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from crosscheck.campaign.investigation import Investigation
from crosscheck.campaign.options import Options, check_sizes
from crosscheck.cases.recipe import Recipe
from crosscheck.cases.schedule import DEFAULT_RUN, Schedule
from crosscheck.cases.statement import FEWEST_ITEMS
from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.reference import Rules
from crosscheck.failure import failure_of, headline
from crosscheck.judging.judge import Solver, proven_solutions
from fast_solver.problem import Instance, Solution
from fast_solver.problem.errors import warn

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

    def check(
        self,
        solver: Solver,
        *,
        rules: Rules | None = None,
        minimize: bool = False,
        partial: bool = False,
        gap: float | None = None,
    ) -> None:
        """Raise Mismatch, with a shrunk case, unless the solver gets this case right.

        If the oracle has no proof under the rules, and the answer is not plainly wrong, it warns.

        Parameters
        ----------
        solver : callable or list of str
            A function or a command, as in ``crosscheck.stress``.
        rules, minimize, partial, gap
            The question, as in ``crosscheck.stress``.
        """
        __tracebackhide__ = True
        if solver is None or isinstance(solver, Path):
            raise TypeError("check needs a solver: a callable, or a command such as ['./a.out']")
        judge = Options.among(locals()).judge(solver).without_second_opinion()
        assessment = judge.check([self.instance])
        if assessment.fault:
            investigation = Investigation(failure_of([self.instance], assessment), judge)
            investigation.run(SHRINK_SECONDS)
            failure = investigation.failure
            mismatch = Mismatch(str(failure))
            vars(mismatch)["_gist"] = failure.verdict, headline(failure)  # for the plugin
            raise mismatch
        for reason in assessment.undecided.values():
            warn(f"this case is undecided, so the answer may be wrong: {reason}")


def nth_case(index: int, cases: int, seed: int, max_items: int) -> BackupCase:
    """Spread the cases evenly over a default run, so that they go from small to large."""
    pool = recipes(seed, max_items, cases)
    chosen = [pool[k * len(pool) // cases] for k in range(cases)]
    if all(recipe.n < max_items for recipe in chosen):
        chosen[-1] = max(pool, key=lambda recipe: recipe.n)
    instance = chosen[index].build().instance
    return BackupCase(instance, proven_solutions([instance])[0])


@cache
def recipes(seed: int, max_items: int, at_least: int) -> list[Recipe]:
    """A default run's recipes, and more if it has too few."""
    check_sizes(FEWEST_ITEMS, max_items)
    schedule = Schedule(seed, max_items=max_items)
    found: list[Recipe] = []
    batch = 0
    while batch < len(DEFAULT_RUN) or len(found) < at_least:
        found += schedule.recipes(batch)
        batch += 1
    return found

"""Establish the expected answers, then hold the solver under test to them."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from crosscheck.cases import statement
from crosscheck.checking.answers import confirm, proven
from crosscheck.checking.mismatch import Mismatch
from crosscheck.judging import verdicts
from crosscheck.judging.callables import CallableSolver
from crosscheck.judging.programs import MEMORY_LIMIT, CommandSolver
from crosscheck.judging.verdicts import Fault, Trial
from fast_solver.errors import InputError
from fast_solver.problem import Instance, Solution
from ilp_model.undecided import Undecided

Solver: TypeAlias = Callable[[Instance], object] | Sequence[str | os.PathLike[str]] | None
ILP_UP_TO = 1000  # pairs


@dataclass
class Assessment:
    """What a judge found on one batch: the expected answers, and any fault."""

    expected: list[Solution] = field(default_factory=list)  # each has passed its proof
    confirmed: set[int] = field(default_factory=set)  # the cases, from 1, that the ILP agreed on
    undecided: dict[int, str] = field(default_factory=dict)
    fault: Fault | None = None
    trial: Trial | None = None  # of the solver under test, if it ran


@dataclass(frozen=True)
class Judge:
    """Picklable, so it travels to workers. With no solver under test, it checks our own two."""

    solver: CommandSolver | CallableSolver | None
    ilp_up_to: int | None
    backend: str = "highs"
    branch: bool = False
    ilp_time_limit: float | None = None
    minimize: bool = False
    partial: bool = False

    @classmethod
    def of(
        cls,
        solver: Solver,
        time_limit: float | None = None,
        memory_limit: int = MEMORY_LIMIT,
        ilp_up_to: int | None = ILP_UP_TO,
        backend: str = "highs",
        branch: bool = False,
        sanitize: bool = False,
    ) -> "Judge":
        if solver is None:
            return cls(None, ilp_up_to, backend, branch, time_limit)
        seconds = checked_limit(time_limit) or statement.TIME_LIMIT
        if callable(solver):
            return cls(CallableSolver(solver, seconds), ilp_up_to, backend, branch)
        if isinstance(solver, str | bytes | os.PathLike) or not solver:
            raise TypeError("a solver is a callable, or a command as a list such as ['./a.out']")
        command = tuple(os.fspath(word) for word in solver)
        program = CommandSolver(command, seconds, memory_limit, sanitize=sanitize)
        return cls(program, ilp_up_to, backend, branch)

    def check(self, instances: Sequence[Instance]) -> Assessment:
        """Prove the answers to these cases, then hold the solver under test to them."""
        return self.try_solver(self.prove(instances))

    def prove(self, instances: Sequence[Instance]) -> Assessment:
        """The expected answers, which any number of solvers can then be held to."""
        assessment = Assessment()
        known: dict[int, Solution] = {}  # a batch may hold one object several times
        for case, instance in enumerate(instances, 1):
            try:
                best = known.get(id(instance)) or proven(instance, self.minimize, self.partial)
                assessment.expected.append(known.setdefault(id(instance), best))
                if self.asks_the_ilp(instance):
                    confirm(
                        best,
                        backend=self.backend,
                        branch=self.branch,
                        time_limit=self.ilp_time_limit,
                    )
                    assessment.confirmed.add(case)
            except Undecided as undecided:
                assessment.undecided[case] = str(undecided)
            except Mismatch as mismatch:
                assessment.fault = Fault(verdicts.MISMATCH, str(mismatch), case)
                return assessment
        return assessment

    def asks_the_ilp(self, instance: Instance) -> bool:
        return self.ilp_up_to is None or len(instance.pairs) <= self.ilp_up_to

    def try_solver(self, assessment: Assessment, text: bytes | None = None) -> Assessment:
        """Run the solver under test. ``text`` is the cases as a file, if that is at hand."""
        if assessment.fault or not self.solver:
            return assessment
        trial = self.solver.try_on(assessment.expected, text)
        return replace(assessment, fault=trial.fault, trial=trial)

    def with_time_limit(self, seconds: float) -> "Judge":
        assert self.solver
        return replace(self, solver=replace(self.solver, time_limit=seconds))


def proven_solutions(instances: Sequence[Instance]) -> list[Solution]:
    """Raise Mismatch or Undecided unless the proofs hold and, on small cases, the ILP agrees."""
    assessment = Judge.of(None).check(instances)
    if assessment.fault:
        raise Mismatch(assessment.fault.detail)
    if assessment.undecided:
        raise Undecided(next(iter(assessment.undecided.values())))
    return assessment.expected


def checked_limit(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds <= 10**6:
        raise InputError(f"the time limit must be above 0 and at most 10**6 s, not {seconds}")
    return seconds

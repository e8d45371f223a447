"""Get the expected answers from a reference, then hold the solver under test to them."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from crosscheck.checking.answer_key import AnswerKey, Reached, is_number
from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.reference import Reference
from crosscheck.judging import verdicts
from crosscheck.judging.callables import CallableSolver
from crosscheck.judging.programs import CommandSolver
from crosscheck.judging.verdicts import Fault, Trial
from fast_solver.problem import Instance, Solution
from ilp_model.undecided import Undecided

Solver: TypeAlias = Callable[[Instance], object] | Sequence[str | os.PathLike[str]] | None


@dataclass
class Assessment:
    """What a judge found on one batch: the expected answers, and any fault. Cases count from 1."""

    answer_keys: list[AnswerKey] = field(default_factory=list)
    confirmed: set[int] = field(default_factory=set)  # the cases that the ILP proved or agreed on
    undecided: dict[int, str] = field(default_factory=dict)
    fault: Fault | None = None
    trial: Trial | None = None  # of the solver under test, if it ran
    reached: dict[int, Reached] = field(default_factory=dict)  # by each answer that was checked
    bare_numbers: int = 0  # how many answers under a gap showed no function

    @property
    def expected(self) -> list[Solution]:
        return [key.best for key in self.answer_keys]


@dataclass(frozen=True)
class Judge:
    """Picklable, so it travels to workers. With no solver under test, it checks the reference."""

    solver: CommandSolver | CallableSolver | None
    reference: Reference = field(default_factory=Reference)
    gap: float | None = None  # by which the solver may fall short
    measures: bool = False  # each answer's gap
    keeps_rows: bool = True  # and a row for it, which makes a report grow with its run

    def check(self, instances: Sequence[Instance]) -> Assessment:
        """Prove the answers to these cases, then hold the solver under test to them."""
        return self.try_solver(self.prove(instances))

    def prove(self, instances: Sequence[Instance], solved: Iterable[AnswerKey] = ()) -> Assessment:
        """The expected answers, which any number of solvers can then be held to.

        ``solved`` has those that the reference has given already.
        """
        assessment = Assessment()
        known = {id(key.instance): key for key in solved}
        for case, instance in enumerate(instances, 1):
            try:
                if id(instance) not in known:  # a batch may hold one object several times
                    known[id(instance)] = self.reference.answer_key(instance)
                assessment.answer_keys.append(key := known[id(instance)])
                if self.reference.confirm(key, by_brute_force=not self.solver):
                    assessment.confirmed.add(case)
            except Undecided as undecided:
                assessment.undecided[case] = str(undecided)
            except Mismatch as mismatch:
                assessment.fault = Fault(verdicts.MISMATCH, str(mismatch), case)
                return assessment
        return assessment

    def try_solver(self, proven: Assessment, text: bytes | None = None) -> Assessment:
        """Run the solver under test. ``text`` is the cases as a file, if that is at hand."""
        if proven.fault or not self.solver:
            return proven
        assessment = replace(proven, undecided=dict(proven.undecided), reached={})

        def hold(case: int, answer: object) -> None:
            assessment.reached[case] = reached = Reached()
            assessment.bare_numbers += self.gap is not None and is_number(answer)
            try:
                assessment.answer_keys[case - 1].check(answer, self.gap, reached)
            except Undecided as undecided:
                assessment.undecided[case] = str(undecided)

        is_variant = self.reference.rules is not None or self.gap is not None
        held = hold if is_variant or self.measures else None
        trial = self.solver.try_on(assessment.expected, text, held, is_variant)
        return replace(assessment, fault=trial.fault, trial=trial)

    def with_time_limit(self, seconds: float) -> "Judge":
        assert self.solver
        return replace(self, solver=replace(self.solver, time_limit=seconds))

    def without_second_opinion(self) -> "Judge":
        return replace(self, reference=replace(self.reference, ilp_up_to=-1))


def proven_solutions(instances: Sequence[Instance]) -> list[Solution]:
    """Raise Mismatch or Undecided unless the proofs hold and, on small cases, the ILP agrees."""
    assessment = Judge(None).check(instances)
    if assessment.fault:
        raise Mismatch(assessment.fault.detail)
    if assessment.undecided:
        raise Undecided(next(iter(assessment.undecided.values())))
    return assessment.expected

"""Get the expected answers from a reference, then hold the solver under test to them."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from crosscheck.cases import statement
from crosscheck.checking.answers import kind_of
from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.reference import Reference
from crosscheck.checking.standard import Standard, parse_answer
from crosscheck.judging import verdicts
from crosscheck.judging.callables import CallableSolver
from crosscheck.judging.programs import MEMORY_LIMIT, CommandSolver
from crosscheck.judging.verdicts import Fault, Trial
from fast_solver.errors import InputError, escaped, quoted
from fast_solver.problem import Instance, Solution
from ilp_model.undecided import Undecided

Solver: TypeAlias = Callable[[Instance], object] | Sequence[str | os.PathLike[str]] | None


@dataclass
class Assessment:
    """What a judge found on one batch: the expected answers, and any fault. Cases count from 1."""

    standards: list[Standard] = field(default_factory=list)
    confirmed: set[int] = field(default_factory=set)  # the cases that the ILP proved or agreed on
    undecided: dict[int, str] = field(default_factory=dict)
    fault: Fault | None = None
    trial: Trial | None = None  # of the solver under test, if it ran
    gaps: list[float] = field(default_factory=list)  # where a case has a proven optimum
    only_numbers: bool = False  # some function was not seen

    @property
    def expected(self) -> list[Solution]:
        return [standard.best for standard in self.standards]


@dataclass(frozen=True)
class Judge:
    """Picklable, so it travels to workers. With no solver under test, it checks the reference."""

    solver: CommandSolver | CallableSolver | None
    reference: Reference = field(default_factory=Reference)
    gap: float | None = None  # by which the solver may fall short

    @classmethod
    def of(
        cls,
        solver: Solver,
        time_limit: float | None = None,
        memory_limit: int = MEMORY_LIMIT,
        sanitize: bool = False,
    ) -> "Judge":
        if solver is None:
            return cls(None)
        seconds = checked_limit(time_limit) or statement.TIME_LIMIT
        if callable(solver):
            return cls(CallableSolver(solver, seconds))
        if isinstance(solver, str | bytes | os.PathLike) or not solver:
            raise TypeError("a solver is a callable, or a command as a list such as ['./a.out']")
        command = tuple(os.fspath(word) for word in solver)
        return cls(CommandSolver(command, seconds, memory_limit, sanitize=sanitize))

    def check(self, instances: Sequence[Instance]) -> Assessment:
        """Prove the answers to these cases, then hold the solver under test to them."""
        return self.try_solver(self.prove(instances))

    def prove(self, instances: Sequence[Instance], solved: Iterable[Standard] = ()) -> Assessment:
        """The expected answers, which any number of solvers can then be held to.

        ``solved`` has those that the reference has given already.
        """
        assessment = Assessment()
        known = {id(standard.instance): standard for standard in solved}
        for case, instance in enumerate(instances, 1):
            try:
                if id(instance) not in known:  # a batch may hold one object several times
                    known[id(instance)] = self.reference.standard(instance)
                assessment.standards.append(standard := known[id(instance)])
                if self.reference.confirm(standard, by_brute_force=not self.solver):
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
        assessment = replace(proven, undecided=dict(proven.undecided), gaps=[])
        if self.reference.rules is None and self.gap is None:
            trial = self.solver.try_on(assessment.expected, text)
        elif isinstance(self.solver, CommandSolver):
            trial = self._try_program(self.solver, assessment, text)
        else:
            trial = self._try_function(self.solver, assessment)
        return replace(assessment, fault=trial.fault, trial=trial)

    # A solver's own ``try_on`` compares with the free problem's answers. These two tell it to
    # expect "impossible", so that it only runs the solver, and hold the answers to the standards.

    def _try_program(
        self, program: CommandSolver, assessment: Assessment, text: bytes | None
    ) -> Trial:
        cases = [Solution(standard.instance, False, None) for standard in assessment.standards]
        trial = program.try_on(cases, text)
        ran = trial.fault or Fault(verdicts.WRONG_ANSWER, "", output="impossible\n" * len(cases))
        lines = [line.rstrip() for line in ran.output.rstrip().split("\n")]
        if ran.verdict not in (verdicts.WRONG_ANSWER, verdicts.MALFORMED):
            return trial
        try:
            answers = list(zip(cases, map(parse_answer, lines), strict=True))
        except ValueError:  # a line that is no number, or the wrong number of lines
            return trial
        for case, (_, answer) in enumerate(answers, 1):
            if fault := self._hold(assessment, case, answer):
                return trial._replace(fault=fault._replace(output=ran.output, errors=ran.errors))
        return trial._replace(fault=None)

    def _try_function(self, function: CallableSolver, assessment: Assessment) -> Trial:
        answers: list[object] = []

        def listen(instance: Instance) -> None:
            answer = function.solver(instance)
            answers.append(dict(answer) if isinstance(answer, Mapping) else answer)

        listening, seconds = replace(function, solver=listen), 0.0
        for case, standard in enumerate(assessment.standards, 1):
            trial = listening.try_on([Solution(standard.instance, False, None)])
            seconds = max(seconds, trial.seconds)
            if fault := trial.fault or self._hold(assessment, case, answers[-1]):
                output = "".join(f"{in_words(answer)}\n" for answer in answers)
                return Trial(fault._replace(case=case, output=output), seconds, None)
        return Trial(None, seconds, None)

    def _hold(self, assessment: Assessment, case: int, answer: object) -> Fault | None:
        """Hold one answer to its standard, and note its gap."""
        if (kind := kind_of(answer)) is None:
            detail = f"returned {quoted(answer)}, not a number, None, a mapping or a Solution"
            return Fault(verdicts.MALFORMED, detail, case)
        try:
            gap = assessment.standards[case - 1].check(answer, self.gap)
        except Undecided as undecided:
            assessment.undecided[case] = str(undecided)
            return None
        except Mismatch as mismatch:
            detail = str(mismatch) if kind == "answer" else f"the {kind} is wrong: {mismatch}"
            return Fault(verdicts.WRONG_ANSWER, detail, case)
        if gap is not None:
            assessment.gaps.append(gap)
            assessment.only_numbers |= kind == "answer"
        return None

    def with_time_limit(self, seconds: float) -> "Judge":
        assert self.solver
        return replace(self, solver=replace(self.solver, time_limit=seconds))

    def without_second_opinion(self) -> "Judge":
        return replace(self, reference=replace(self.reference, ilp_up_to=-1))


def in_words(answer: object) -> str:
    if isinstance(answer, Solution):
        answer = None if answer.quality is None else answer.backup
    if isinstance(answer, Mapping):
        return escaped(", ".join(f"{x}->{y}" for x, y in answer.items()) or "{}", 1000)
    return "impossible" if answer is None else escaped(answer, 100)


def proven_solutions(instances: Sequence[Instance]) -> list[Solution]:
    """Raise Mismatch or Undecided unless the proofs hold and, on small cases, the ILP agrees."""
    assessment = Judge(None).check(instances)
    if assessment.fault:
        raise Mismatch(assessment.fault.detail)
    if assessment.undecided:
        raise Undecided(next(iter(assessment.undecided.values())))
    return assessment.expected


def checked_limit(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds <= 10**6:
        raise InputError(f"the time limit must be above 0 and at most 10**6 s, not {seconds}")
    return seconds

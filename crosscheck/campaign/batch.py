"""One batch of cases: proven once, and given to each solver that is still in the run."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from crosscheck.campaign.pools import side_by_side
from crosscheck.cases.recipe import Case
from crosscheck.cases.sizes import band
from crosscheck.checking.answer_key import Reached
from crosscheck.failure import Failure, failure_of
from crosscheck.judging.judge import Assessment, Judge
from crosscheck.judging.programs import program_input
from crosscheck.judging.verdicts import Trial
from crosscheck.report import Coverage, measured
from fast_solver.problem.errors import InputError

Task = tuple[Callable[[], list[Case]], dict[int, Judge]]  # what builds a batch, and who gets it


class BatchResult(NamedTuple):
    """What one batch showed of one solver."""

    coverage: Coverage
    why_undecided: str | None = None  # of its first undecided case
    failure: Failure | None = None
    trial: Trial | None = None
    obstacle: str | None = None  # why the solver cannot be run at all


def run_batch(threads: int, task: Task) -> dict[int, BatchResult]:
    """A worker's whole job. It builds its own cases, and returns counts unless one fails."""
    build, judges = task
    return try_cases(judges, build(), threads)


def try_cases(judges: dict[int, Judge], cases: list[Case], threads: int) -> dict[int, BatchResult]:
    """Each judge's result, under its own key. The judges differ only in their solvers."""
    first = next(iter(judges.values()))
    cases = [case.solved_by(first.reference) for case in cases]
    instances = [case.instance for case in cases]
    proven = first.prove(instances, [case.answer_key for case in cases if case.answer_key])
    built_in = list(map(first.reference.built_in_rules, proven.answer_keys))
    text = None
    with suppress(InputError):  # each program will say so for itself
        text = program_input(instances) if len(judges) > 1 else None

    def result_for(judge: Judge) -> BatchResult:
        try:
            found = judge.try_solver(proven, text)
        except InputError as error:
            return BatchResult(Coverage(), obstacle=str(error))
        why_undecided = next(iter(found.undecided.values()), None)
        failure = found.fault and failure_of(instances, found)
        coverage = coverage_of(cases, found, built_in)
        if judge.measures and (failure or cases[0].shape != "saved"):
            for one in measures(cases, found, judge.keeps_rows):
                coverage.add(one)
        return BatchResult(coverage, why_undecided, failure, found.trial)

    results = side_by_side(result_for, list(judges.values()), threads)
    return dict(zip(judges, results, strict=True))


def coverage_of(
    cases: Sequence[Case], assessment: Assessment, built_in: list[dict[str, bool]]
) -> Coverage:
    sizes = [(len(case.instance.items), len(case.instance.pairs)) for case in cases]
    return Coverage(
        cases=len(cases),
        impossible=sum(not solution.feasible for solution in assessment.expected),
        changed_by_rules=sum(case.rules_matter for case in cases),
        checked_by_proof=sum(not key.why_unproven for key in assessment.answer_keys),
        checked_by_ilp=len(assessment.confirmed),
        undecided=len(assessment.undecided),
        largest_items=max((items for items, _ in sizes), default=0),
        largest_pairs=max((pairs for _, pairs in sizes), default=0),
        shapes=Counter(case.shape for case in cases),
        values=Counter(case.values for case in cases),
        sizes=Counter(band(*size) for size in sizes),
        _bare_numbers=assessment.bare_numbers,
        _own_objective=sum(
            key.noun != "quality" and key.best.objective != key.best.quality
            for key in assessment.answer_keys
        ),
        _calls=Counter(call for calls in built_in for call in calls),
        _broken=Counter(call for calls in built_in for call in calls if calls[call]),
    )


def measures(cases: Sequence[Case], assessment: Assessment, rows: bool) -> Iterator[Coverage]:
    """Each answer's row, and its gap if it has one."""
    times = dict(enumerate(assessment.trial.times if assessment.trial else (), 1))
    for k, (case, best) in enumerate(zip(cases, assessment.expected, strict=False), 1):
        if reached := assessment.reached.get(k, None if assessment.trial else Reached()):
            answer: Any = reached.objective
            if isinstance(answer, Decimal) and not isinstance(best.objective, Decimal):
                is_whole = answer.is_finite() and answer.adjusted() < 99 and answer == int(answer)
                answer = int(answer) if is_whole else float(answer)
            instance, gap = case.instance, reached.gap
            size = len(instance.items), len(instance.pairs)
            row = case.name or case.shape, *size, best.objective, answer, gap, times.get(k)
            yield measured((*row, best.proven) if rows else None, gap, instance)

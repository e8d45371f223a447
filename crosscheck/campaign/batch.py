"""One batch of cases: proven once, and given to each solver that is still in the run."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from crosscheck.campaign.pools import side_by_side
from crosscheck.cases.recipe import Case
from crosscheck.cases.series import CaseSeries
from crosscheck.cases.sizes import band
from crosscheck.failure import Failure, failure_of
from crosscheck.judging.judge import Assessment, Judge
from crosscheck.judging.verdicts import Trial
from crosscheck.report import Coverage
from fast_solver.problem.errors import InputError
from fast_solver.problem.files.contest.plain import contest_text

Task = tuple[tuple[int, int], dict[int, Judge]]  # a batch's number and size, and who gets it


class BatchResult(NamedTuple):
    """What one batch showed of one solver."""

    coverage: Coverage
    why_undecided: str | None = None  # of its first undecided case
    failure: Failure | None = None
    trial: Trial | None = None
    obstacle: str | None = None  # why the solver cannot be run at all


def run_batch(series: CaseSeries, threads: int, task: Task) -> dict[int, BatchResult]:
    """A worker's whole job. It gets a seed and two numbers, and returns counts unless one fails."""
    batch, judges = task
    return try_cases(judges, series.build(*batch), threads)


def try_cases(judges: dict[int, Judge], cases: list[Case], threads: int) -> dict[int, BatchResult]:
    """Each judge's result, under its own key. The judges differ only in their solvers."""
    first = next(iter(judges.values()))
    cases = [case.solved_by(first.reference) for case in cases]
    instances = [case.instance for case in cases]
    proven = first.prove(instances, [case.answer_key for case in cases if case.answer_key])
    text = contest_text(instances).encode() if len(judges) > 1 else None

    def result_for(judge: Judge) -> BatchResult:
        try:
            found = judge.try_solver(proven, text)
        except InputError as error:
            return BatchResult(Coverage(), obstacle=str(error))
        why_undecided = next(iter(found.undecided.values()), None)
        failure = found.fault and failure_of(instances, found)
        return BatchResult(coverage_of(cases, found), why_undecided, failure, found.trial)

    results = side_by_side(result_for, list(judges.values()), threads)
    return dict(zip(judges, results, strict=True))


def coverage_of(cases: Sequence[Case], assessment: Assessment) -> Coverage:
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
        _measured=len(assessment.gaps),
        _optimal=assessment.gaps.count(0),
        _total_gap=sum(assessment.gaps),
        _largest_gap=max(assessment.gaps, default=0.0),
        _bare_numbers=assessment.bare_numbers,
    )

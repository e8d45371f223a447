"""From a stated model to a checked answer, or ``Undecided``.

The search is given the model and hands back a claim. The checker is given the same model.
"""

from contextlib import suppress
from typing import NamedTuple

from fast_solver.problem.instance import columns_of
from ilp_model.clock import Clock, OutOfTime
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof import wording
from ilp_model.proof.check import Rejected
from ilp_model.proof.question import Cycle
from ilp_model.proof.stated import Stated
from ilp_model.proof.verdict import Verdict
from ilp_model.search.claim import ANYTHING, Goal, Hints, Search
from ilp_model.search.optimum import Method
from ilp_model.undecided import Undecided

DEFAULT, OPTIMUM = Method(), Goal()


class Answer(NamedTuple):
    verdict: Verdict
    cycles: tuple[Cycle, ...] = ()  # the short cycles that were met


def decide(
    stated: Stated,
    clock: Clock,
    method: Method = DEFAULT,
    goal: Goal = OPTIMUM,
    hints: Hints | None = None,
) -> Answer:
    answer = checked(stated, clock, method, goal, hints)
    if (columns := columns_of(stated.question.instance)).about_zeros and answer.verdict.point:
        pairs = [j // 2 for j in stated.question.function(answer.verdict.point)]
        columns.refuse_zeros("the function that was found uses", pairs)
    return answer


def checked(
    stated: Stated, clock: Clock, method: Method, goal: Goal, hints: Hints | None
) -> Answer:
    with without_garbage_collection():
        search = Search(stated, hints or Hints.of(stated, clock), clock, method)
    # To end within a second of the time limit, leave room for two passes: to check and to save.
    early = max(0, 2 * clock.one_pass - 0.5)
    try:
        result = search.run_in_time(goal, early)
        with without_garbage_collection():
            verdict = Verdict(stated, result.claim, clock.with_grace(0.3 - early / 2))
        if result.is_proven and not verdict.proven:
            raise Rejected("it leaves room for a better function")
    except (Rejected, OutOfTime, Undecided) as error:
        with without_garbage_collection():
            return unfinished(stated, search, goal, error, clock.with_grace(0.5 - early / 2))
    if result.claim.needs_room is None:
        return Answer(verdict, result.cycles)
    goal.if_undecided(verdict.point)
    to_blame = verdict.as_given.rows_used() if verdict.as_given else set()
    raise Undecided(
        wording.of_doubt(verdict.measure, result.claim.needs_room, verdict.point, to_blame),
        best=None if verdict.point is None else verdict.solution(),
        bound=verdict.measure.bound(verdict.roomy.cost, verdict.roomy.covered),
    )


def unfinished(
    stated: Stated, search: Search, goal: Goal, error: Exception, clock: Clock
) -> Answer:
    """Undecided, unless time ran out with only the proof unfinished."""
    progress = search.progress.so_far()
    claim, verdict = progress.claim(clock), None
    reason = str(error) or f"{search.method.name} ran out of time"
    if isinstance(error, Rejected):
        reason = f"the proof failed its check, which is a bug: {error}"
    if is_answer := isinstance(error, OutOfTime) and progress.lacks_only_a_proof(claim.point):
        reason = "the proof ran out of time, though no better function is expected"
        with suppress(Rejected, OutOfTime):
            verdict = Verdict(stated, claim._replace(roomy=progress.root_evidence()), clock)
    if verdict is None and claim.point is not None:
        with suppress(Rejected):
            verdict = Verdict(stated, claim, Clock(quiet=True))
    if verdict and is_answer and (verdict.proven or not search.method.prove):
        return Answer(verdict)
    goal.if_undecided(point := verdict.point if verdict else None)
    best = verdict.solution() if verdict and point is not None else None
    raise Undecided(f"{reason} ({progress.summary(point)})", best=best, bound=progress.bound(point))


def any_function(stated: Stated, clock: Clock) -> Answer:
    """Some point that meets the rules, or a proof that there is none."""
    return decide(stated.without_objective(), clock, goal=ANYTHING)

"""From a stated model to a checked answer, or ``Undecided``.

The search is given the model and hands back a claim. The checker is given the same model.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

from fast_solver.problem.instance import columns_of
from ilp_model.clock import Clock, OutOfTime
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof import wording
from ilp_model.proof.check import Rejected
from ilp_model.proof.checked import CheckedClaim, Claim, Evidence
from ilp_model.proof.linear import Point
from ilp_model.proof.stated import Stated
from ilp_model.undecided import Undecided


class Unfinished(NamedTuple):
    """What a search has when it is stopped."""

    claim: Claim  # of the best point, with no proof
    root: Evidence | None  # if only the proof was unfinished: a weaker one that is quick to check
    reason: str
    bound: Any  # for Undecided; a solver may have said it


class Search(Protocol):
    def run(self, seconds_early: float) -> Claim: ...
    def unfinished(self, error: Exception, clock: Clock) -> Unfinished: ...


def decide(
    stated: Stated,
    clock: Clock,
    start_search: Callable[[Stated, Clock], Search],
    if_undecided: Callable[[Point | None], None] = lambda _: None,
) -> CheckedClaim:
    """``if_undecided`` is given the best point before Undecided is raised."""
    search = start_search(stated, clock)
    # To end within a second of the time limit, leave room for two passes: to check and to save.
    early = max(0, 2 * clock.one_pass - 0.5)
    try:
        claim = search.run(early)
        with without_garbage_collection():
            checked = CheckedClaim(stated, claim, clock.with_grace(0.3 - early / 2))
    except (Rejected, OutOfTime, Undecided) as error:
        with without_garbage_collection():
            checked = salvage(
                stated, search, error, clock.with_grace(0.5 - early / 2), if_undecided
            )
    if better := checked.claim.needs_room:
        if_undecided(checked.point)
        to_blame = checked.as_given.rows_used() if checked.as_given else set()
        raise Undecided(
            wording.of_doubt(checked.measure, better, checked.point, to_blame),
            best=None if checked.point is None else checked.solution(),
            bound=checked.measure.bound(checked.roomy.cost, checked.roomy.covered),
        )
    if (columns := columns_of(stated.question.instance)).about_zeros and checked.point:
        pairs = map(stated.question.pair_of, stated.question.function(checked.point))
        columns.refuse_zeros("the function that was found uses", pairs)
    return checked


def salvage(
    stated: Stated,
    search: Search,
    error: Exception,
    clock: Clock,
    if_undecided: Callable[[Point | None], None],
) -> CheckedClaim:
    """Undecided, unless time ran out with only the proof unfinished."""
    claim, root, reason, bound = search.unfinished(error, clock)
    best = None
    with suppress(Rejected):
        if root:
            with suppress(OutOfTime):
                return CheckedClaim(stated, claim._replace(roomy=root), clock)
            return CheckedClaim(stated, claim, Clock(quiet=True))
        best = CheckedClaim(stated, claim, Clock(quiet=True)).solution() if claim.point else None
    if_undecided(claim.point if best else None)
    raise Undecided(reason, best=best, bound=bound)

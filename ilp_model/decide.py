"""From a model as it was read to a checked answer, or ``Undecided``."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from fast_solver.errors import InputError, quoted
from fast_solver.problem import Solution
from ilp_model.backends.highs import keeping_ctrl_c
from ilp_model.clock import Clock, OutOfTime
from ilp_model.program.reading import Reading
from ilp_model.program.widening import rounder_row
from ilp_model.proof.check import Derived, Leaf, Rejected
from ilp_model.proof.linear import Exact, Point, size
from ilp_model.proof.question import Cycle
from ilp_model.proof.verdict import Claim, Verdict, cost_nearly_the_same
from ilp_model.search.known import Cost, Known, Task
from ilp_model.search.optimum import Method, optimum
from ilp_model.search.progress import Progress
from ilp_model.search.simplex import Unbounded
from ilp_model.undecided import Undecided

SECONDS_TO_CHECK = 0.5  # for an answer that is ready when the time limit comes


class Goal(NamedTuple):
    """What is enough, short of the optimum."""

    gap: float = 0
    rival: tuple[Cost, Cost] = (
        -math.inf,
        -math.inf,
    )  # minus the items that it covers, and its cost
    start: Point | None = None  # a valid point to begin with
    if_undecided: Callable[[Point | None], None] = lambda _: None  # is given the best point then


DEFAULT, OPTIMUM = Method(), Goal()


class Answer(NamedTuple):
    reading: Reading
    verdict: Verdict
    cycles: tuple[Cycle, ...] = ()  # the short cycles that were met

    def solution(self) -> Solution:
        self.verdict.warn(self.reading.name_of)
        return self.reading.solution(self.verdict)


class UnboundedObjective(InputError):
    """The model has functions, and none is the best."""


def decide(
    reading: Reading, clock: Clock, method: Method = DEFAULT, goal: Goal = OPTIMUM
) -> Answer:
    """Helper variables drift to the edge of a widened row, though nothing may need the room. So
    the stated rows are tried too, and if they give next to the same objective, that stands."""
    answer = attempt(reading, clock, method, goal)
    verdict, arcs = answer.verdict, len(reading.question.values)
    if not any(max(row.columns, default=0) >= arcs for row, _ in verdict.misses()):
        return answer
    try:
        strict = attempt(reading._replace(widened={}), clock, method, Goal(goal.gap, goal.rival))
    except Undecided:
        return answer
    one, other = verdict.claim.point, strict.verdict.claim.point
    if one is None or other is None or strict.verdict.proven < verdict.proven:
        return answer
    is_as_good = sum(one[:arcs]) == sum(other[:arcs])
    if not (is_as_good and cost_nearly_the_same(verdict.program, one, other)):
        return answer
    if verdict.proven:
        return strict
    # The widened rows may allow a better function, so the bound must stay theirs.
    claim = verdict.claim._replace(point=other, rounder=strict.verdict.claim.rounder)
    with suppress(OutOfTime):
        return answer._replace(verdict=Verdict(reading.stated, claim, clock))
    return answer


def any_function(reading: Reading, clock: Clock, prove: bool = False) -> Answer:
    """Some point that meets the rules, or a proof that there is none."""
    anything = Goal(rival=(math.inf, math.inf))
    return decide(reading.without_objective(), clock, Method(prove=prove), anything)


def attempt(reading: Reading, clock: Clock, method: Method, goal: Goal) -> Answer:
    progress = Progress(reading)
    clock.describe = lambda: f"{method.name}, {progress.summary()}"
    try:
        with keeping_ctrl_c(), progress.scouting(clock):
            claim, cycles, is_claimed = search(reading, clock, method, goal, progress)
            claim = claim._replace(rounder=at_rounder_rows(reading, claim.point, clock))
        verdict = Verdict(reading.stated, claim, clock.with_grace(SECONDS_TO_CHECK))
        if not verdict.proven and is_claimed:
            raise Rejected("it leaves room for a better function")
        return Answer(reading, verdict, cycles)
    except Unbounded as ray:  # of a relaxation: the model is then unbounded, or else impossible
        answer = any_function(reading, clock, method.prove)
        if answer.verdict.shown is None:
            claim = answer.verdict.claim._replace(costs=reading.costs)
            return Answer(reading, Verdict(reading.stated, claim, clock))
        raise UnboundedObjective(
            "the objective is unbounded: it improves without end as"
            f" {quoted(reading.stated.variables[ray.variable].name)} moves,"
            " so give that variable a bound or a constraint"
        ) from None
    except Rejected as error:
        reason = f"the proof failed its check, which is a bug: {error}"
    except (OutOfTime, Undecided) as error:
        reason = str(error) or f"{method.name} ran out of time"
    failure = progress.undecided(reason)
    goal.if_undecided(progress.point)
    raise failure


def search(
    reading: Reading, clock: Clock, method: Method, goal: Goal, progress: Progress
) -> tuple[Claim, tuple[Cycle, ...], bool]:
    """The claim, the short cycles that were met, and whether the search thinks it proven."""
    question, program = reading.question, reading.program()
    claim, known = Claim(reading.costs, reading.widened), Known()
    point, (rivals_cover, rivals_cost), covers_most = goal.start, goal.rival, True
    if question.partial:
        counting = question.counting_items(program)
        task = Task(question, counting, clock, progress.hear_point, rival=rivals_cover)
        known = optimum(task, method, task.with_point(known, point))
        point, covers_most = known.incumbent, known.bound >= known.cost
        claim = claim._replace(point=point, cover_proof=known.proof(len(program.rows)))
        if point is None or known.cost < rivals_cover:
            return claim, known.cycles(), covers_most and point is None
        program = question.with_cover_fixed(program, point)
    covered = len(question.instance.items if point is None else question.function(point))
    share = Fraction(goal.gap) * Fraction(999_999, 10**6)  # a bound in floats is rounded outward

    def leeway(cost: Exact) -> Exact:
        return share * size(reading.worth(cost, covered) / Fraction(reading.costs.unit))

    task = Task(question, program, clock, progress.hear, leeway if share else None, rivals_cost)
    known = optimum(task, method, task.with_point(Known(cuts=known.cycles()), point))
    claim = claim._replace(point=known.incumbent, proof=known.proof(len(program.rows)))
    return claim, known.cycles(), covers_most and known.bound >= known.cost


def at_rounder_rows(reading: Reading, point: Point | None, clock: Clock) -> Point | None:
    """The least s with ``s / 3 >= 1`` is 3, where the stated row allows 2.99999999999997."""
    question, variables, rows, _ = reading.stated
    if point is None or all(v.integer for v in variables) or not any(row.given for row in rows):
        return None
    rounder = reading.program()._replace(rows=[rounder_row(row, variables) for row in rows])
    with suppress(Unbounded, OutOfTime):
        return Task(question, rounder, clock).point_near(point)
    return None


def rows_used(verdict: Verdict) -> set[int]:
    """The positions of the rows that a proof rests on, and -1 if it rests on a limit on cycles."""
    used, rows = set(), len(verdict.program.rows)
    for cuts, tree in filter(None, [verdict.claim.cover_proof, verdict.claim.proof]):
        leaves = [cut.reason for cut in cuts if isinstance(cut, Derived)]
        used |= {-1} if len(leaves) < len(cuts) else set()
        leaves += [node for node in tree if isinstance(node, Leaf)]
        used |= {i for leaf in leaves for i in leaf.multipliers if 0 <= i < rows}
    return used

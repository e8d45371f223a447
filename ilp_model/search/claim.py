"""From a stated model to a claim for the checker: the roomy rows first, then those as given."""

import math
from fractions import Fraction
from typing import NamedTuple, Self

from fast_solver.problem.errors import InputError, quoted
from ilp_model.backends.highs import keeping_ctrl_c
from ilp_model.backends.threads import in_time
from ilp_model.clock import Clock, OutOfTime
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof import wording
from ilp_model.proof.check import Rejected
from ilp_model.proof.checked import Claim, Evidence
from ilp_model.proof.decide import Unfinished
from ilp_model.proof.linear import Exact, Point, Program, magnitude
from ilp_model.proof.objective import Costs, Measure
from ilp_model.proof.question import Cycle
from ilp_model.proof.stated import Rooms, Stated
from ilp_model.search import room
from ilp_model.search.costs import costs_of
from ilp_model.search.mending import has_only_drifted, is_as_good, is_within_a_millionth, mended
from ilp_model.search.optimum import Method, optimum
from ilp_model.search.progress import Progress
from ilp_model.search.simplex import Unbounded
from ilp_model.search.task import BestSoFar, Cost, Task
from ilp_model.undecided import Undecided

NO_RIVAL = -math.inf, -math.inf


class Goal(NamedTuple):
    """What is enough, short of the optimum."""

    gap: float = 0
    rival: tuple[Cost, Cost] = NO_RIVAL  # minus the items that it covers, and its cost
    start: Point | None = None  # a valid point to begin with

    @property
    def stops_early(self) -> bool:
        return self.gap > 0 or self.rival != NO_RIVAL


OPTIMUM, ANYTHING, DEFAULT = Goal(), Goal(rival=(math.inf, math.inf)), Method()


class Hints(NamedTuple):
    """What the search chooses before it starts. The checker holds both to the stated model."""

    costs: Costs
    rooms: Rooms

    @classmethod
    @without_garbage_collection()
    def of(cls, stated: Stated, clock: Clock, costs: Costs | None = None) -> Self:
        return cls(costs or costs_of(stated, clock), room.roomy(stated, clock))

    def program(self, stated: Stated, clock: Clock, roomy: bool = True) -> Program:
        rows = stated.rows_with(self.rooms, clock, roomy=roomy) if self.rooms else stated.rows
        return Program(stated.variables, rows, self.costs.integers)


class Found(NamedTuple):
    """The end of the search on one set of rows."""

    point: Point | None
    evidence: Evidence
    bound: Cost
    is_proven: bool
    cycles: tuple[Cycle, ...]


class UnboundedObjective(InputError):
    """The model has functions, and none is the best."""


class Search:
    """What ``proof.decide`` runs."""

    def __init__(
        self,
        stated: Stated,
        clock: Clock,
        method: Method = DEFAULT,
        goal: Goal = OPTIMUM,
        hints: Hints | None = None,
    ) -> None:
        self.stated, self.clock, self.method, self.goal = stated, clock, method, goal
        self.hints = hints or Hints.of(stated, clock)
        self.measure = Measure(stated, self.hints.costs)
        self.progress = Progress(self.measure, self.hints.rooms)

    def run(self, seconds_early: float) -> Claim:
        clock = self.clock
        clock.describe = lambda: f"{self.method.name}, {self.progress.line()}"
        if clock.limit == math.inf:
            return self.claim()
        self.clock = clock.with_grace(-seconds_early)
        return in_time(self.claim, self.clock, clock)

    def unfinished(self, error: Exception, clock: Clock) -> Unfinished:
        progress, root = self.progress.so_far(), None
        claim = progress.claim(clock)
        reason = str(error) or f"{self.method.name} ran out of time"
        if isinstance(error, Rejected):
            reason = f"the proof failed its check, which is a bug: {error}"
        if isinstance(error, OutOfTime) and progress.lacks_only_a_proof(claim.point):
            reason = "the proof ran out of time, though no better function is expected"
            root = None if self.method.prove else progress.root_evidence()
        reason += f" ({progress.summary(claim.point)})"
        return Unfinished(claim, root, reason, progress.bound(claim.point))

    def claim(self) -> Claim:
        program = self.hints.program(self.stated, self.clock)
        with keeping_ctrl_c(), self.progress.scouting(program, self.clock):
            try:
                claim = self.on_both_readings(program, self.goal)
                if claim.needs_room and self.goal.stops_early:
                    claim = self.on_both_readings(program, Goal(start=claim.point))
            except Unbounded as ray:
                return self.if_unbounded(ray.variable)
        return claim

    def on_both_readings(self, program: Program, aim: Goal) -> Claim:
        """Each search stops at the ``aim``. The answer has to be good enough for the goal."""
        measure, costs = self.measure, self.hints.costs
        roomy = self.optimum(program, self.hints.rooms, aim, self.progress)
        point = mended(measure, roomy.point, self.clock)
        claim = Claim(costs, point, roomy.evidence, cycles=roomy.cycles)
        if roomy.point is None or self.suffices(point, roomy):
            return claim._replace(is_complete=roomy.is_proven and self.reaches(point, roomy))

        as_given = self.on_rows_as_given(aim._replace(start=point or aim.start))
        other = mended(measure, as_given.point, self.clock)
        drifted = point is not None and has_only_drifted(measure, point, roomy.point)
        if point is None or (other is not None and self.is_preferred(other, point, roomy.point)):
            point = other
        cycles = tuple(dict.fromkeys([*roomy.cycles, *as_given.cycles]))
        claim = Claim(costs, point, roomy.evidence, as_given.evidence, cycles=cycles)
        if self.suffices(point, roomy):
            return claim._replace(is_complete=roomy.is_proven and self.reaches(point, roomy))
        is_near = point and (drifted or is_within_a_millionth(measure, point, roomy.point))
        stands = self.stated.tolerance is not None or (
            is_near and measure.can_drift() and not aim.stops_early
        )
        if stands and self.reaches(point, as_given):
            return claim._replace(is_complete=as_given.is_proven)
        return claim._replace(needs_room=roomy.point)

    def is_preferred(self, as_given: Point, point: Point, roomy: Point) -> bool:
        """Of one function's helpers, those that meet the rows exactly are the better to report,
        unless the allowance gains more than all the rest of the room does."""
        cost, function = self.measure.cost, self.stated.question.function
        is_drift = cost(as_given) - cost(point) <= cost(point) - cost(roomy)
        is_same = is_drift and function(as_given) == function(point)
        return is_same or is_as_good(self.measure, as_given, point)

    def on_rows_as_given(self, aim: Goal) -> Found:
        rooms = room.within_allowance(self.stated, self.measure.can_drift(), self.clock)
        program = self.hints._replace(rooms=rooms).program(self.stated, self.clock, roomy=False)
        return self.optimum(program, rooms, aim, self.progress.for_points_only())

    def reaches(self, point: Point | None, found: Found) -> bool:
        if point is None or found.point is None:
            return found.point is None
        return is_as_good(self.measure, point, found.point)

    def suffices(self, point: Point | None, roomy: Found) -> bool:
        if point is None or point is roomy.point or self.reaches(point, roomy):
            return point is not None
        covered, cost = self.measure.covered(point), self.measure.cost(point)
        if (-covered, cost) < self.goal.rival:
            return True
        leeway = self.leeway(self.goal.gap, covered, cost)
        return covered == self.measure.covered(roomy.point or ()) and cost - leeway <= roomy.bound

    def leeway(self, gap: float, covered: int, cost: Exact) -> Exact:
        share = Fraction(gap) * Fraction(999_999, 10**6)  # a bound in floats is rounded outward
        return share * magnitude(
            self.measure.worth(cost, covered) / Fraction(self.hints.costs.unit)
        )

    def optimum(self, program: Program, rooms: Rooms, aim: Goal, progress: Progress) -> Found:
        """With ``partial``, first the most items that can be covered, and then the least cost."""
        question, clock, method = self.stated.question, self.clock, self.method
        evidence, known, point, covers_most = Evidence(rooms), BestSoFar(), aim.start, True
        covered, (rivals_cover, rivals_cost) = len(question.instance.items), aim.rival
        if question.partial:
            counting = question.counting_items(program)
            task = Task(question, counting, clock, progress.hear_point, rival=rivals_cover)
            known = optimum(task, method, task.with_point(known, point))
            point, covers_most = known.incumbent, known.bound >= known.cost
            evidence = evidence._replace(cover_proof=known.proof(len(program.rows)))
            if point is None or known.cost < rivals_cover:
                is_impossible = covers_most and point is None
                return Found(point, evidence, -math.inf, is_impossible, known.cycles())
            evidence = evidence._replace(covered=(covered := len(question.function(point))))
            program = question.with_cover_fixed(program, covered)

        def with_proof(known: BestSoFar) -> Evidence:
            return evidence._replace(proof=known.proof(len(program.rows)))

        leeway = (lambda cost: self.leeway(aim.gap, covered, cost)) if aim.gap else None
        task = Task(
            question,
            program,
            clock,
            progress.hear,
            leeway,
            rivals_cost,
            lambda known: progress.keep(lambda: with_proof(known)),
        )
        known = optimum(task, method, task.with_point(BestSoFar(cuts=known.cycles()), point))
        is_proven = covers_most and known.bound >= known.cost
        return Found(known.incumbent, with_proof(known), known.bound, is_proven, known.cycles())

    def if_unbounded(self, variable: int) -> Claim:
        """A relaxation was unbounded. The model is then unbounded too, or else impossible."""
        aimless, costs = self.stated.without_objective(), self.hints.costs
        hints = self.hints._replace(costs=Costs([0] * len(costs.integers), 1, 0))
        claim = Search(
            aimless, self.clock, Method(prove=self.method.prove), ANYTHING, hints
        ).claim()
        if claim.point is None:
            return claim._replace(costs=costs)
        name = quoted(self.stated.variables[variable].name)
        try:
            if self.hints.rooms:
                self.on_rows_as_given(Goal())
                raise Undecided(
                    f"the answer is in doubt: within a rounding error of the rows, {name} can"
                    f" improve the objective without end. {wording.WAYS_OUT}, or bound it"
                )
        except Unbounded:
            pass
        raise UnboundedObjective(
            f"the objective is unbounded: it improves without end as {name} moves,"
            " so give that variable a bound or a constraint"
        )

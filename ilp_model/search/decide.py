"""From the plain form of a model to its answer, or ``Undecided``."""

from fractions import Fraction
from typing import Any, NamedTuple

from fast_solver.columns.values import show
from fast_solver.errors import InputError, quoted
from fast_solver.problem import Solution
from ilp_model.backends import BACKENDS
from ilp_model.backends.highs import keeping_ctrl_c
from ilp_model.clock import Clock, OutOfTime
from ilp_model.program.reading import Reading
from ilp_model.proof.linear import EQUAL, Point, Program, counting_row
from ilp_model.proof.question import Cycle, Question
from ilp_model.proof.tree import Proof
from ilp_model.search.known import Known, Task
from ilp_model.search.optimum import Method, optimum
from ilp_model.search.simplex import Unbounded
from ilp_model.undecided import Undecided


class Answer(NamedTuple):
    point: Point | None  # the optimum, or with a ``failure`` the best so far
    cycles: tuple[Cycle, ...]
    # Each program that was solved, and its proof if any. With ``partial``, the first one is about
    # how many items can be covered.
    stages: list[tuple[Program, Proof | None]]
    failure: Undecided | None = None

    @property
    def proven(self) -> bool:
        return not self.failure and all(proof for _, proof in self.stages)

    def solution(self, reading: Reading) -> Solution:
        if self.failure:
            raise self.failure
        return reading.solution(self.point, self.proven)


def decide(reading: Reading, method: Method, clock: Clock) -> Answer:
    question, program, progress = reading.question, reading.program, Progress(reading)
    clock.describe = lambda: f"{method.backend.name}, {progress.summary()}"
    known, stages = Known(), []
    try:
        with keeping_ctrl_c():
            if question.partial:
                counting = counting_items(question, program)
                known, proof = optimum(
                    Task(question, counting, clock, progress.hear), method, known
                )
                stages.append((counting, proof))
                if known.best is None:
                    return Answer(None, known.cycles, stages)
                program = with_cover_fixed(question, program, known.best)
                progress.hear(known := known._replace(bound=None))
            task = Task(question, program, clock, progress.hear_with_bound)
            known, proof = optimum(task, method, known)
            return Answer(known.best, known.cycles, [*stages, (program, proof)])
    except Unbounded as ray:  # of a relaxation: the model is then unbounded, or else impossible
        if (answer := any_function(reading, clock, method.prove)).point is None:
            return answer
        name = quoted(program.variables[ray.variable].name)
        raise InputError(
            f"the objective is unbounded: it improves without end as {name} moves,"
            " so give that variable a bound or a constraint"
        ) from None
    except (OutOfTime, Undecided) as error:
        reason = str(error) or f"{method.backend.name} ran out of time"
        return Answer(progress.known.best, progress.known.cycles, [], progress.undecided(reason))


def settled(reading: Reading, clock: Clock, prove: bool = True) -> Answer:
    """The answer on HiGHS. It raises Undecided, and so has no ``failure``."""
    answer = decide(reading, Method(BACKENDS["highs"], branch=False, prove=prove), clock)
    if answer.failure:
        raise answer.failure
    return answer


def any_function(reading: Reading, clock: Clock, prove: bool = False) -> Answer:
    """Some point that meets the rules, or None. It need not cover the most items."""
    task = Task(reading.question, reading.without_costs().program, clock, lambda _: None)
    try:
        with keeping_ctrl_c():
            known, proof = optimum(task, Method(BACKENDS["highs"], False, prove), Known())
    except OutOfTime:
        raise Undecided("highs ran out of time") from None
    return Answer(known.best, known.cycles, [(task.program, proof)])


def counting_items(question: Question, program: Program) -> Program:
    arcs = len(question.values)
    return program._replace(costs=[-1] * arcs + [0] * (len(program.variables) - arcs))


def with_cover_fixed(question: Question, program: Program, point: Point) -> Program:
    arcs, covered = range(len(question.values)), len(question.function(point))
    return program.with_rows([counting_row("items_covered", arcs, EQUAL, covered)])


class Progress:
    """The search's latest report, in the user's terms. No answer is taken from here."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.known = Known()

    def hear(self, known: Known) -> None:
        self.known = known._replace(bound=None)

    def hear_with_bound(self, known: Known) -> None:
        earlier = self.known.bound
        self.known = known if earlier is None else known.with_bound(earlier)

    def best(self) -> Any:
        if self.known.best is None:
            return None
        return self.reading.solution(self.known.best, proven=False)

    def bound(self) -> Any:
        """What no function can beat, or None."""
        best, bound, _ = self.known
        if bound is None or (best is not None and self.reading.program.cost(best) < bound):
            return None  # a function in hand shows that a solver's bound is false
        question = self.reading.question
        covered = len(question.instance.items if best is None else question.function(best))
        return self.reading.bound(bound, covered)

    def summary(self) -> str:
        """Such as "best 350, bound 352, gap 0.57%"."""
        point, bound = self.known.best, self.bound()
        best = None if point is None else self.reading.worth(point)
        words = ["no function found" if best is None else f"best {show(best)}"]
        words.append("no bound" if bound is None else f"bound {show(bound)}")
        if best is not None and bound is not None:
            gap = abs(Fraction(bound) - Fraction(best))
            size = max(abs(Fraction(bound)), abs(Fraction(best))) or 1
            words.append(f"gap {float(100 * gap / size):.3g}%")
        return ", ".join(words)

    def undecided(self, reason: str) -> Undecided:
        return Undecided(f"{reason} ({self.summary()})", best=self.best(), bound=self.bound())

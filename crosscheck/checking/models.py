"""``verify`` on a ``Model``: hold an answer to its rules, and to an optimum that is proven."""

from collections.abc import Iterator, Mapping
from typing import Any

from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.proof import BackupFunction, check_claims
from fast_solver.columns.values import show
from fast_solver.problem import Solution
from fast_solver.problem.instance import columns_of
from ilp_model.clock import Clock
from ilp_model.program import wording
from ilp_model.program.linear import Point, size
from ilp_model.program.reading import Reading
from ilp_model.search.decide import settled


def check_on_model(reading: Reading, answer: Solution | Mapping[Any, Any], clock: Clock) -> None:
    question, program = reading.question, reading.program
    if isinstance(answer, Solution) and answer.quality is None:
        if answer.feasible or answer.backup:
            raise Mismatch("the quality is missing")
        if (best := settled(reading, clock).point) is not None:
            quality = show(reading.solution(best, proven=True).quality)
            raise Mismatch(f"it says impossible, but a function of quality {quality} exists")
        return
    if isinstance(answer, Solution):
        check_claims(question.instance, answer)
        answer = answer.backup
    backup_of = BackupFunction(columns_of(question.instance), answer, question.partial).backup_of
    item_of, backups = question.item_of, backup_of.tolist()
    arcs = [int(backups[item_of[j]] == item_of[j ^ 1]) for j in range(len(item_of))]
    for rule in broken_rules(reading, arcs):
        raise Mismatch(f"it breaks the rule {rule}")
    point = completed(reading, arcs, clock)
    best = settled(reading, clock).point
    if best is None or (-sum(arcs), program.cost(point)) < rank(reading, best):
        raise Mismatch(
            "it is valid yet beats the proof, so the checker has a bug: please report it"
        )
    if sum(arcs) < (most := len(question.function(best))):
        raise Mismatch(f"it covers {sum(arcs)} items, but {most} can be covered")
    if gap := size(reading.objective.unit) * (program.cost(point) - program.cost(best)):
        its, optimum = (show(reading.worth(p)) for p in (point, best))
        what = "quality" if reading.objective.is_quality else "objective"
        raise Mismatch(
            f"its {what} is {its}, but the proven optimum is {optimum}"
            f" (off by {wording.number(gap)})"
        )


def rank(reading: Reading, point: Point) -> tuple[int, Any]:
    return -len(reading.question.function(point)), reading.program.cost(point)


def broken_rules(reading: Reading, arcs: list[int]) -> Iterator[str]:
    """Among those that have no helper variable."""
    question, program = reading.question, reading.program
    for j, value in enumerate(arcs):
        if not program.variables[j].allows(value):
            yield wording.of_bound(reading, j)
    if any(question.short_cycles(question.function(arcs))):
        yield f"min_cycle_length({question.shortest_cycle})"
    for row in program.rows:
        if max(row.columns, default=-1) < len(arcs) and not row.allows(arcs):
            yield wording.of_row(reading, row)


def completed(reading: Reading, arcs: list[int], clock: Clock) -> Point:
    """The arcs, and the best values that the helper variables can have beside them."""
    variables = list(reading.program.variables)
    if len(variables) == len(arcs):
        return arcs
    for j, value in enumerate(arcs):
        variables[j] = variables[j]._replace(low=value, high=value)
    fixed = reading._replace(program=reading.program._replace(variables=variables))
    if (point := settled(fixed, clock).point) is None:
        raise Mismatch("no values of the model's own variables meet the rules beside it")
    return point

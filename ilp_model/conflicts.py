"""Why a model is impossible: rules that cannot hold together, none of which can be left out."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fast_solver.errors import warn
from ilp_model.clock import Clock
from ilp_model.program import wording
from ilp_model.program.reading import Reading
from ilp_model.proof.linear import CYCLE_CUT, OUR_OWN, Row
from ilp_model.proof.question import Question
from ilp_model.search.decide import Answer, any_function

NO_RULE = (
    "no rule is to blame: the case is impossible without any, and partial=True covers part of it"
)


class Rule(NamedTuple):
    """Rows, or the bounds of one arc, or a limit on cycles with the cuts that it has caused."""

    words: str
    rows: Sequence[Row] = ()
    arc: int | None = None
    shortest_cycle: int = 3


def conflict(reading: Reading, clock: Clock) -> list[str]:
    """Halve the list of rules to find the first with which it turns impossible. Keep that one, and
    do the same with those before it, until the rules kept are impossible by themselves."""

    def answer_under(rules: list[Rule]) -> Answer:
        return any_function(under(reading, rules), clock)

    suspects, needed = list(rules_of(reading)), list[Rule]()
    clock.describe = lambda: f"{len(needed)} rules found, {len(suspects):,} still suspected"
    if answer_under(suspects).point is not None:
        return []
    while (answer := answer_under(needed)).point is not None:
        last = bisect_left(
            range(len(suspects) - 1),
            True,
            key=lambda k: answer_under([*suspects[: k + 1], *needed]).point is None,
        )
        needed.insert(0, suspects[last])
        del suspects[last:]
    if not answer.proven:
        warn("it is not proven that these rules conflict: that rests on a solver's word")
    return [rule.words for rule in needed] or [NO_RULE]


def rules_of(reading: Reading) -> Iterator[Rule]:
    question, (variables, rows, _) = reading.question, reading.program
    for j in range(len(question.values)):
        if (variables[j].low, variables[j].high) != (0, 1):
            yield Rule(wording.of_bound(reading, j), arc=j)
    for row in rows:
        if row.origin not in (OUR_OWN, CYCLE_CUT):
            yield Rule(wording.of_row(reading, row), [row])
    if (k := question.shortest_cycle) > 3:  # last, since a model is slower to solve with it
        cuts = [row for row in rows if row.origin == CYCLE_CUT]
        yield Rule(f"min_cycle_length({k})", cuts, shortest_cycle=k)


def under(reading: Reading, rules: list[Rule]) -> Reading:
    """The model with these rules and no others."""
    asked, program = reading.question, reading.program
    variables, bounded = list(program.variables), {rule.arc for rule in rules}
    for j in range(len(asked.values)):
        if j not in bounded and (variables[j].low, variables[j].high) != (0, 1):
            variables[j] = variables[j]._replace(low=0, high=1)
    rows = [row for row in program.rows if row.origin == OUR_OWN]
    rows += (row for rule in rules for row in rule.rows)
    shortest_cycle = max((rule.shortest_cycle for rule in rules), default=3)
    return reading._replace(
        question=Question(asked.instance, asked.minimize, asked.partial, shortest_cycle),
        program=program._replace(variables=variables, rows=rows),
    )

"""Why a model is impossible: an irreducible infeasible subsystem (IIS) of its rules.

This is a deletion filter. Leave a rule out: if the rest is still impossible it stays out, and else
it is part of the conflict. Each proof of "impossible" also clears the rules that it did not use,
so most rules never cost a solve.
"""

from fast_solver.errors import warn
from ilp_model.clock import Clock
from ilp_model.decide import Answer, any_function, rows_used
from ilp_model.program.reading import Reading
from ilp_model.rules import Rule, leaving_out, needed_by

NO_RULE = (
    "no rule is to blame: the case is impossible without any, and partial=True covers part of it"
)


def conflict(reading: Reading, rules: list[Rule], clock: Clock) -> list[Rule] | None:
    """None if the model has a function."""

    def answer_under(kept: list[Rule]) -> Answer:
        clock.heading = f"{len(needed)} rules found, {len(suspects):,} still suspected; "
        return any_function(leaving_out(reading, rules, set(rules) - set(kept)), clock)

    suspects, needed, batch = list(rules), list[Rule](), 0
    while True:
        rest = suspects[: max(0, len(suspects) - batch)]
        answer = answer_under([*rest, *needed])
        if answer.verdict.shown is None:
            proven = answer.verdict.proven
            suspects = needed_by(reading, rest, rows_used(answer.verdict)) if proven else rest
            batch = 2 * batch or 1  # where no proof clears them, try more at a time
        elif batch == 0:
            answer.verdict.warn(reading.name_of)
            return None
        elif batch == 1:
            needed.insert(0, suspects.pop())
        else:
            batch = 1
        if not suspects:
            break
    if not proven:
        warn("it is not proven that these rules conflict: that rests on a solver's result")
    return needed

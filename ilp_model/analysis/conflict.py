"""Why a model is impossible: an irreducible infeasible subsystem (IIS) of its rules.

This is a deletion filter. Leave a rule out: if the rest is still impossible it stays out, and else
it is part of the conflict. Each proof of "impossible" also clears the rules that it did not use,
so most rules never cost a solve.
"""

from collections import defaultdict
from functools import partial

from fast_solver.problem.errors import listed
from ilp_model.clock import Clock
from ilp_model.proof.decide import decide
from ilp_model.proof.linear import BOUND
from ilp_model.proof.stated import Stated
from ilp_model.proof.without import Rule, leaving_out, needed_by, rules_of
from ilp_model.proof.wording import of_variable
from ilp_model.search.claim import ANYTHING, Search
from ilp_model.undecided import Undecided

NO_RULE = (
    "no rule is to blame: the case is impossible without any, and partial=True covers part of it"
)


def conflict(stated: Stated, clock: Clock) -> list[str]:
    """If no rule is to blame, a helper's bounds may be."""
    found = smallest_conflict(stated, rules := rules_of(stated, clock), clock)
    if found == [] and (bounds := helpers_bounds(stated)):
        found = smallest_conflict(leaving_out(stated, rules, rules), bounds, clock)
    return [] if found is None else [rule.words for rule in found] or [NO_RULE]


def helpers_bounds(stated: Stated) -> list[Rule]:
    """Those that may leave a helper no value are rows."""
    rows = defaultdict[int, list[int]](list)
    for i, row in enumerate(stated.rows):
        if row.origin == BOUND and row.columns[0] >= len(stated.question.values):
            rows[row.columns[0]].append(i)
    words = {j: f"the bounds of {of_variable(stated, j)}, which leave it no value" for j in rows}
    return [Rule(words[j], words[j], tuple(its)) for j, its in rows.items()]


def smallest_conflict(stated: Stated, rules: list[Rule], clock: Clock) -> list[Rule] | None:
    """None if the model has a function."""
    suspects, needed, batch = list(rules), list[Rule](), 0
    while True:
        rest = suspects[: max(0, len(suspects) - batch)]
        clock.heading = f"{len(needed)} rules found, {len(suspects):,} still suspected; "
        kept = leaving_out(stated, rules, set(rules) - {*rest, *needed})
        checked = decide(kept.without_objective(), clock, partial(Search, goal=ANYTHING))
        if checked.point is None:
            proven = checked.proven
            suspects = needed_by(stated, rest, checked.rows_used()) if proven else rest
            batch = 2 * batch or 1  # where no proof clears them, try more at a time
        elif batch == 0:
            return None
        elif batch == 1:
            needed.insert(0, suspects.pop())
        else:
            batch = 1
        if not suspects:
            break
    if not proven:
        names = listed([rule.words for rule in needed], 50)
        raise Undecided(f"HiGHS finds that these rules conflict, but no proof was found: {names}")
    return needed

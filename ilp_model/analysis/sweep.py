"""The optimum at each of several limits of one rule.

It goes from the loosest limit to the tightest. A function and its proof often still hold at the
next one, and a bound always does, so the limits that time does not reach have one too.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from fast_solver.problem.errors import InputError, WrongType, listed, quoted
from ilp_model import rules as built_in
from ilp_model.analysis.explain import bound_without_rules, series, tightest
from ilp_model.clock import Clock, OutOfTime, is_late
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof.check import Rejected
from ilp_model.proof.checked import CheckedClaim
from ilp_model.proof.decide import decide
from ilp_model.proof.floats import is_long, printed
from ilp_model.proof.linear import AT_LEAST, AT_MOST, BOUND, Row, Variable
from ilp_model.proof.stated import Stated
from ilp_model.proof.without import leaving_out, named, rules_of
from ilp_model.pulp_bridge.reading import Call, PulpProgram, plain
from ilp_model.rules import WITH_DEMAND
from ilp_model.search.claim import Goal, Search
from ilp_model.undecided import Undecided

CALLS: dict[str, tuple[Callable[[PulpProgram, int], Call], int]] = {
    "max_load": (built_in.max_load, AT_MOST),
    "max_depth": (built_in.max_depth, AT_MOST),
    "min_cycle_length": (lambda _, k: built_in.min_cycle_length(k), AT_LEAST),
}


class Family(NamedTuple):
    """The models that differ in one limit."""

    at: Callable[[Any], Stated]
    check: Callable[[Any], Any]  # refuses what is no limit
    sense: int  # EQUAL if neither way loosens it


def sweep(program: PulpProgram, rule: str, limits: Iterable[Any], gap: float, clock: Clock) -> Any:
    stated = program.read(clock)[0]
    family = family_of(program, stated, rule, clock)
    limits = [family.check(plain(limit)) for limit in limits]
    lines, last = dict[Any, dict[str, Any]](), None
    bound = free_bound = bound_without_rules(stated, clock)
    order = sorted(set(limits), reverse=family.sense == AT_MOST)
    for number, limit in enumerate(order, 1):
        clock.heading = f"limit {number} of {len(order)}; "
        if not family.sense or stated.question.partial:  # there, fewer items may bring more
            bound = free_bound
        solution: Any
        try:
            clock.tick()
            last = solved(family.at(limit), last, gap, clock)
            solution = last.solution()
            found = solution.bound
        except (Undecided, OutOfTime) as error:
            if not is_late(error):
                raise Undecided(f"at the limit {limit}, {error}") from None
            solution, found = getattr(error, "best", None), getattr(error, "bound", None)
        is_proven = solution is not None and solution.proven
        bound = tightest(stated, found, None if is_proven else bound)
        objective = solution and solution.objective
        lines[limit] = {
            "objective": objective,
            "bound": bound,
            "proven": is_proven,
            "solution": solution,
        }
    cells = {
        x: series([lines[limit][x] for limit in limits]) for x in ("objective", "bound", "proven")
    }
    cells["solution"] = pd.Series([lines[limit]["solution"] for limit in limits], dtype=object)
    return pd.DataFrame(cells).set_axis(pd.Index(limits, name="limit"))


def solved(stated: Stated, last: CheckedClaim | None, gap: float, clock: Clock) -> CheckedClaim:
    """The checker decides whether what was found at the last limit holds at this one."""
    if last and last.proven and not stated.has_long_floats:
        with suppress(Rejected):
            return CheckedClaim(stated, last.claim._replace(is_complete=True), clock)
    point = last and last.point
    start = point if point and stated.allows(point) else None
    return decide(stated, clock, partial(Search, goal=Goal(gap, start=start)))


def family_of(program: PulpProgram, stated: Stated, rule: str, clock: Clock) -> Family:
    if not isinstance(rule, str):
        raise WrongType(f"a rule goes by its name, not by {quoted(rule)}")
    rules = rules_of(stated, clock)
    if rule in CALLS and not any(r.words == rule for r in rules):
        is_earlier = re.compile(rf"{rule}\([^{{].*").fullmatch
        earlier = [call for call in stated.calls if is_earlier(call)]
        if not any(WITH_DEMAND in call for call in earlier):
            rest = leaving_out(stated, rules, (r for r in rules if r.call in earlier))
            make, sense = CALLS[rule]
            return Family(
                lambda k: with_call(rest, make(program, k), clock), built_in.checked_count, sense
            )
        if len(earlier) > 1:
            raise InputError(f"max_load could mean any of {listed([*earlier])}: name one")
        rule = earlier[0]
    found = named(rules, rule, clock)[rule]
    calls = {call for call in stated.calls if WITH_DEMAND not in call}
    rows = {i for r in found if r.call not in calls for i in r.rows}
    if len(rows) < len(found) or any(stated.rows[i].origin == BOUND for i in rows):
        raise InputError(f"sweep takes a row of yours, or {listed([*CALLS])}, not {quoted(rule)}")
    senses = {stated.rows[i].sense for i in rows}

    def at(limit: Any) -> Stated:
        changed = (with_limit(x, limit) if i in rows else x for i, x in enumerate(stated.rows))
        return stated._replace(rows=list(changed))

    return Family(at, plain, senses.pop() if len(senses) == 1 else 0)


def with_limit(row: Row, limit: Any) -> Row:
    long = [k for k in row.long if k >= 0] + [-1] * is_long(limit)
    coefficients = [c * row.unit for c in row.coefficients]
    return row._replace(long=long).with_numbers(coefficients, printed(limit))


@without_garbage_collection()
def with_call(stated: Stated, call: Call, clock: Clock) -> Stated:
    """As if the model had had this call, whose numbers are all whole."""
    arcs, known = len(stated.question.values), len(stated.variables)
    rows = [
        row._replace(columns=[j if j < arcs else j - arcs + known for j in row.columns])
        for row in clock.watch(call.rows)
    ]
    costs = [*stated.objective.coefficients, *[0] * call.helpers]
    return stated.without((), max(call.shortest_cycle, stated.question.shortest_cycle))._replace(
        variables=stated.variables + [Variable("", 0, 1, True)] * call.helpers,
        rows=stated.rows + rows,
        objective=stated.objective._replace(coefficients=costs),
        constrained=True,
    )

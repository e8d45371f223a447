"""What each rule costs: the optimum without it, against the optimum with it."""

import math
from collections import Counter
from contextlib import suppress
from functools import partial
from typing import Any

import networkx as nx
import pandas as pd

from fast_solver.problem.structure import depths
from ilp_model.clock import Clock, OutOfTime, is_late
from ilp_model.proof.checked import CheckedClaim
from ilp_model.proof.decide import decide
from ilp_model.proof.linear import Exact, Point, magnitude, plainly
from ilp_model.proof.stated import Stated
from ilp_model.proof.without import Rule, leaving_out, named, needed_by, rules_of
from ilp_model.pulp_bridge.results import slack_of
from ilp_model.search.claim import Goal, Hints, Search, UnboundedObjective
from ilp_model.undecided import Undecided

COLUMNS = ["slack", "objective_without", "cost", "pairs_changed", "proven"]


def by_call(rules: list[Rule]) -> dict[str, list[Rule]]:
    """A line for each call, and one for each row of the user's, even where two read the same."""
    lines, seen = dict[str, list[Rule]](), Counter[str]()
    for rule in rules:
        seen[rule.call] += rule.words == rule.call and not rule.name.startswith("rule.")
        repeat = f" #{seen[rule.call]}" if seen[rule.call] > 1 else ""
        lines.setdefault(rule.call + repeat, []).append(rule)
    return lines


def explain(stated: Stated, patterns: Any, last: Point | None, gap: float, clock: Clock) -> Any:
    """Where several functions are optimal, the table is about the one that was ``last`` seen."""
    rules = rules_of(stated, clock)
    lines = by_call(rules) if patterns is None else named(rules, patterns, clock)
    start = last if last and len(last) == len(stated.variables) else None
    best = decide(stated, clock, partial(Search, goal=Goal(gap, start=start)))
    used, unchanged = best.rows_used(), difference(best, best)
    table = {name: {"slack": slack(best, its_rules)} for name, its_rules in lines.items()}
    free_bound = bound_without_rules(stated, clock)
    for number, (name, its_rules) in enumerate(lines.items(), 1):
        clock.heading = f"rule {number} of {len(lines)}; "
        if best.proven and not needed_by(stated, its_rules, used):
            table[name] |= unchanged  # the proof holds without them
            continue
        try:
            clock.tick()
            table[name] |= difference(best, solved_without(its_rules, rules, best, gap, clock))
        except UnboundedObjective:
            endless = -math.inf if stated.objective.minimize else math.inf
            table[name] |= {"objective_without": endless, "cost": math.inf, "proven": False}
        except (Undecided, OutOfTime) as error:  # its best and bound are not those of the model
            if not is_late(error):
                raise Undecided(f"without {name}, {error}") from None
            bound = tightest(stated, free_bound, getattr(error, "bound", None))
            table[name] |= {"proven": False, "bound_without": bound}
    columns = COLUMNS + ["covered_without"] * stated.question.partial
    columns += ["bound_without"] * bool(gap or clock.limit < math.inf)
    order = sorted(table, key=lambda name: dearness(table[name]), reverse=True)
    cells = {column: series([table[name].get(column) for name in order]) for column in columns}
    return pd.DataFrame(cells).set_axis(pd.Index(order, name="rule", dtype=object))


def solved_without(
    gone: list[Rule], rules: list[Rule], best: CheckedClaim, gap: float, clock: Clock
) -> CheckedClaim:
    relaxed = leaving_out(best.stated, rules, gone)
    hints = Hints.of(relaxed, clock, best.claim.costs)
    return decide(relaxed, clock, partial(Search, goal=Goal(gap, start=best.point), hints=hints))


def bound_without_rules(stated: Stated, clock: Clock) -> Any:
    """For the lines that time does not reach. Under ``partial`` it would cover other items."""
    if clock.limit < math.inf and not stated.question.partial:
        with (
            suppress(UnboundedObjective, Undecided, OutOfTime),
            clock.for_at_most(clock.left() / 2),
        ):
            rules = rules_of(stated, clock)
            return decide(leaving_out(stated, rules, rules), clock, Search).solution().bound
    return None


def tightest(stated: Stated, *bounds: Any) -> Any:
    known = [bound for bound in bounds if bound is not None]
    return (max if stated.objective.minimize else min)(known, default=None)


def difference(best: CheckedClaim, other: CheckedClaim) -> dict[str, Any]:
    """The search began from the best point, and kept it unless it found a better one."""
    measure, question, one, two = best.measure, best.stated.question, best.point, other.point
    line: dict[str, Any] = {"proven": best.proven and other.proven}
    if two is not None:
        pairs = set(map(question.pair_of, question.function(two)))
        line |= {"objective_without": measure.objective(two), "covered_without": len(pairs)}
        line["bound_without"] = line["objective_without"] if other.proven else other.best_possible()
    if one is not None and two is not None:
        before = set(map(question.pair_of, question.function(one)))
        worths = [measure.worth(measure.cost(p), measure.covered(p)) for p in (one, two)]
        gain = (worths[1] - worths[0]) * (-1 if measure.costs.unit > 0 else 1)
        is_same = len(pairs) == len(before) and gain <= measure.hair(one) * magnitude(
            measure.costs.unit
        )
        line |= {"cost": 0, "pairs_changed": 0}
        line |= {} if is_same else {"cost": plainly(gain), "pairs_changed": len(pairs - before)}
    return line


def dearness(line: dict[str, Any]) -> tuple[Any, ...]:
    return "objective_without" in line, line.get("covered_without", math.inf), line.get("cost", 0)


def slack(best: CheckedClaim, rules: list[Rule]) -> Any:
    stated, point = best.stated, best.point
    if point is None:
        return None
    rooms: list[Exact] = []
    for rule in rules:
        if rule.deepest is None:
            rooms += (slack_of(stated, stated.rows[i], point) for i in rule.rows)
        else:
            backup = stated.question.backups(stated.question.function(point))
            parents = [backup.get(x, x) for x in range(len(stated.question.instance.items))]
            rooms += (rule.deepest - depth for depth in depths(parents))
        if rule.shortest_cycle > 3:
            cycles = nx.simple_cycles(nx.DiGraph(list(best.solution().backup.items())))
            rooms += (len(cycle) - rule.shortest_cycle for cycle in cycles)
    return plainly(min(rooms)) if rooms else None


def series(cells: list[Any]) -> Any:
    """Gaps are NaN, unless floats would round the other cells."""
    is_exact = all(cell is None or cell == float(cell) for cell in cells)
    return pd.Series(
        [math.nan if c is None else c for c in cells], dtype=None if is_exact else object
    )

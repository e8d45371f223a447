"""What each rule costs: the optimum without it, against the optimum with it."""

import math
from collections import Counter
from functools import partial
from typing import Any

import networkx as nx
import pandas as pd

from ilp_model.clock import Clock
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


def explain(stated: Stated, patterns: Any, last: Point | None, clock: Clock) -> Any:
    """Where several functions are optimal, the table is about the one that was ``last`` seen."""
    rules = rules_of(stated, clock)
    lines = by_call(rules) if patterns is None else named(rules, patterns, clock)
    start = last if last and len(last) == len(stated.variables) else None
    best = decide(stated, clock, partial(Search, goal=Goal(start=start)))
    used, table = best.rows_used(), {}
    unchanged = difference(best, best)
    for number, (name, its_rules) in enumerate(clock.watch(lines.items(), every=100), 1):
        clock.heading = f"rule {number} of {len(lines)}; "
        line = table[name] = {"slack": slack(best, its_rules)}
        if best.proven and not needed_by(stated, its_rules, used):
            line |= unchanged  # the proof holds without them
            continue
        relaxed = leaving_out(stated, rules, its_rules)
        try:
            hints = Hints.of(relaxed, clock, best.claim.costs)
            other = decide(
                relaxed, clock, partial(Search, goal=Goal(start=best.point), hints=hints)
            )
        except UnboundedObjective:
            endless = -math.inf if stated.objective.minimize else math.inf
            line |= {"objective_without": endless, "cost": math.inf, "proven": False}
        except Undecided as error:  # its best and bound are not those of the model
            raise Undecided(f"without {name}, {error}") from None
        else:
            line |= difference(best, other)
    columns = COLUMNS + ["covered_without"] * stated.question.partial
    order = sorted(table, key=lambda name: dearness(table[name]), reverse=True)
    cells = {column: series([table[name].get(column) for name in order]) for column in columns}
    return pd.DataFrame(cells).set_axis(pd.Index(order, name="rule", dtype=object))


def difference(best: CheckedClaim, other: CheckedClaim) -> dict[str, Any]:
    """The search began from the best point, and kept it unless it found a better one."""
    measure, question, one, two = best.measure, best.stated.question, best.point, other.point
    line: dict[str, Any] = {"proven": best.proven and other.proven}
    if two is not None:
        pairs = set(map(question.pair_of, question.function(two)))
        line |= {"objective_without": measure.objective(two), "covered_without": len(pairs)}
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
        rooms += (slack_of(stated, stated.rows[i], point) for i in rule.rows)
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

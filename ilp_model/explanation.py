"""What each rule costs: the optimum without it, against the optimum with it."""

import math
from collections import Counter
from typing import Any

import networkx as nx
import pandas as pd

from fast_solver.problem import Solution
from ilp_model.clock import Clock
from ilp_model.decide import Answer, Goal, UnboundedObjective, decide, rows_used
from ilp_model.program.reading import Reading
from ilp_model.program.widening import rounder_row
from ilp_model.proof.linear import EQUAL, Exact, Point, plainly
from ilp_model.rules import Rule, leaving_out, needed_by

COLUMNS = ["slack", "objective_without", "cost", "pairs_changed", "proven"]


def by_call(rules: list[Rule]) -> dict[str, list[Rule]]:
    """A line for each call, and one for each row of the user's, even where two read the same."""
    lines, seen = dict[str, list[Rule]](), Counter[str]()
    for rule in rules:
        seen[rule.call] += rule.words == rule.call and not rule.name.startswith("rule.")
        repeat = f" #{seen[rule.call]}" if seen[rule.call] > 1 else ""
        lines.setdefault(rule.call + repeat, []).append(rule)
    return lines


def explain(
    reading: Reading,
    rules: list[Rule],
    lines: dict[str, list[Rule]],
    last: Point | None,
    clock: Clock,
) -> Any:
    """Where several functions are optimal, the table is about the one that was ``last`` seen."""
    start = last if last and len(last) == len(reading.stated.variables) else None
    solution = (best := decide(reading, clock, goal=Goal(start=start))).solution()
    used, table = rows_used(best.verdict), {}
    for number, (name, its_rules) in enumerate(lines.items(), 1):
        clock.heading = f"rule {number} of {len(lines)}; "
        line = table[name] = {"slack": slack(best, solution, its_rules)}
        if solution.proven and not needed_by(reading, its_rules, used):
            line |= difference(best, best)  # the proof holds without them
            continue
        relaxed = leaving_out(reading, rules, its_rules)
        try:
            other = decide(relaxed, clock, goal=Goal(start=best.verdict.claim.point))
        except UnboundedObjective:
            endless = -math.inf if reading.stated.objective.minimize else math.inf
            line |= {"objective_without": endless, "cost": math.inf, "proven": False}
        else:
            other.verdict.warn(reading.name_of)
            line |= difference(best, other)
    columns = COLUMNS + ["covered_without"] * reading.question.partial
    order = sorted(table, key=lambda name: dearness(table[name]), reverse=True)
    cells = {column: series([table[name].get(column) for name in order]) for column in columns}
    return pd.DataFrame(cells).set_axis(pd.Index(order, name="rule", dtype=object))


def difference(best: Answer, other: Answer) -> dict[str, Any]:
    """The search began from the best point, and kept it unless it found a better one."""
    reading, one, two = best.reading, best.verdict.shown, other.verdict.shown
    line: dict[str, Any] = {"proven": best.verdict.proven and other.verdict.proven}
    if two is not None:
        pairs = {j // 2 for j in reading.question.function(two)}
        line |= {"objective_without": reading.objective(two), "covered_without": len(pairs)}
    if one is not None and two is not None:
        before = {j // 2 for j in reading.question.function(one)}
        gain = (other.verdict.worth() - best.verdict.worth()) * (
            -1 if reading.costs.unit > 0 else 1
        )
        is_same = gain == 0 and len(pairs) == len(before)
        line |= {"cost": plainly(gain), "pairs_changed": 0 if is_same else len(pairs - before)}
    return line


def dearness(line: dict[str, Any]) -> tuple[Any, ...]:
    return "objective_without" in line, line.get("covered_without", math.inf), line.get("cost", 0)


def slack(best: Answer, solution: Solution, rules: list[Rule]) -> Any:
    (_, variables, rows, _), point = best.reading.stated, best.verdict.shown
    if point is None:
        return None
    rooms: list[Exact] = []
    for rule in rules:
        for row in (rounder_row(rows[i], variables) for i in rule.rows):
            rooms.append(0 if row.sense == EQUAL else max(0, -row.miss(point) * row.unit))
        if rule.shortest_cycle > 3:
            cycles = nx.simple_cycles(nx.DiGraph(list(solution.backup.items())))
            rooms += (len(cycle) - rule.shortest_cycle for cycle in cycles)
    return plainly(min(rooms)) if rooms else None


def series(cells: list[Any]) -> Any:
    """Gaps are NaN, unless floats would round the other cells."""
    is_exact = all(cell is None or cell == float(cell) for cell in cells)
    return pd.Series(
        [math.nan if c is None else c for c in cells], dtype=None if is_exact else object
    )

"""A model's rules by name, for ``without``, ``explain`` and ``conflict``."""

import difflib
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from fast_solver.errors import InputError, listed, quoted
from ilp_model.arguments import WrongType
from ilp_model.program.reading import Reading
from ilp_model.proof.linear import BOUND, CYCLE_CUT, OUR_OWN

CYCLE_LIMIT = re.compile(r"min_cycle_length\((\d+)\)")
RENAMING = str.maketrans("-+[] ", "_____")  # what PuLP does to a row's name


class Rule(NamedTuple):
    """The smallest part that can be left out: a row of the user's, or one of a call's rows."""

    words: str  # such as "budget", or "max_load(7) at 'Myriel'"
    call: str  # such as "max_load(7)", and else the words again
    rows: Sequence[int] = ()  # positions among the stated rows: an equality may be two
    shortest_cycle: int = 3
    name: str = ""  # PuLP's, such as "_C1"


def rules_of(reading: Reading, calls: Iterable[str]) -> list[Rule]:
    """``calls`` are all that were made, since some add no row. A helper's bounds are no rule."""
    found, arcs, last = list[Rule](), len(reading.question.values), None
    for i, row in enumerate(reading.stated.rows):
        if row.origin in (OUR_OWN, CYCLE_CUT) or (row.origin == BOUND and row.columns[0] >= arcs):
            continue
        if row.given and row.given is last:
            found[-1] = found[-1]._replace(rows=(i - 1, i))
        else:
            words, last = reading.name_of(row), row.given
            found.append(Rule(words, row.call or words, (i,), name=row.name))
    with_rows = {rule.call for rule in found}
    for call in (call for call in calls if call not in with_rows):
        limit = CYCLE_LIMIT.fullmatch(call)
        found.append(Rule(call, call, shortest_cycle=int(limit[1]) if limit else 3))
    return found


def named(rules: list[Rule], patterns: Any) -> dict[str, list[Rule]]:
    """The rules that each name stands for. In a pattern, * stands for any text."""
    if isinstance(patterns, str) or not isinstance(patterns, Iterable):
        patterns = [patterns]
    found = {}
    for pattern in patterns:
        if not isinstance(pattern, str):
            raise WrongType(f"a rule goes by its name, not by {quoted(pattern)}")
        spellings = pattern, pattern.translate(RENAMING)
        exact = "|".join(map(re.escape, spellings))
        for regex in exact, exact.replace(r"\*", ".*").replace(r"\?", "."):
            matches = re.compile(regex, re.DOTALL).fullmatch
            if hits := [
                r
                for r in rules
                if matches(r.words) or matches(r.call) or (r.name and r.name == pattern)
            ]:
                found[pattern] = hits
                break
        else:
            names = list(dict.fromkeys(rule.call for rule in rules))
            near = difflib.get_close_matches(pattern, names, 5) or names
            hint = f"did you mean {listed([*near])}?" if near else "the model has none"
            raise InputError(f"no rule is called {quoted(pattern)}: {hint}")
    return found


def leaving_out(reading: Reading, rules: list[Rule], gone: Iterable[Rule]) -> Reading:
    """The cuts that a limit on cycles has caused go with it."""
    gone = set(gone)
    shortest = max([3, *(rule.shortest_cycle for rule in rules if rule not in gone)])
    rows = {i for rule in gone for i in rule.rows}
    if shortest < reading.question.shortest_cycle:
        stated = enumerate(reading.stated.rows)
        rows |= {i for i, row in stated if row.origin == CYCLE_CUT and row.limit + 1 >= shortest}
    return reading.without(rows, shortest)


def needed_by(reading: Reading, rules: Iterable[Rule], used: set[int]) -> list[Rule]:
    """Those of the rules that a proof with these rows rests on."""
    on_cycles = any(i < 0 or reading.stated.rows[i].origin == CYCLE_CUT for i in used)
    return [
        rule
        for rule in rules
        if not used.isdisjoint(rule.rows) or (on_cycles and rule.shortest_cycle > 3)
    ]

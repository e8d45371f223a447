"""A model's rules by name, for ``without``, ``explain`` and ``conflict``."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from fast_solver.problem.errors import InputError, WrongType, listed, quoted
from ilp_model.clock import Clock
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof.linear import BOUND, CYCLE_CUT, OUR_OWN
from ilp_model.proof.stated import Stated
from ilp_model.proof.wording import of_row

CYCLE_LIMIT = re.compile(r"min_cycle_length\((\d+)\)")
DEPTH_LIMIT = re.compile(r"max_depth\((\d+)\)")
RENAMING = str.maketrans("-+[] ", "_____")  # what PuLP does to a row's name


class Rule(NamedTuple):
    """The smallest part that can be left out: a row of the user's, or one of a call's rows."""

    words: str  # such as "budget", or "max_load(7) at 'Myriel'"
    call: str  # such as "max_load(7)", and else the words again
    rows: Sequence[int] = ()  # positions among the stated rows
    shortest_cycle: int = 3
    name: str = ""  # PuLP's, such as "_C1"

    @property
    def deepest(self) -> int | None:
        """The limit, if it is a call of ``max_depth``. That is one rule, with all of its rows."""
        found = not self.name and DEPTH_LIMIT.fullmatch(self.call)
        return int(found[1]) if found else None


def without_named(stated: Stated, patterns: Any, clock: Clock) -> Stated:
    """The very same object if there are no patterns."""
    if patterns is None or (isinstance(patterns, tuple) and not patterns):
        return stated
    rules = rules_of(stated, clock)
    gone = [rule for found in named(rules, patterns, clock).values() for rule in found]
    return leaving_out(stated, rules, gone)


def rules_of(stated: Stated, clock: Clock) -> list[Rule]:
    """A helper's bounds are no rule."""
    found, arcs = list[Rule](), len(stated.question.values)
    whole = {call: list[int]() for call in stated.calls if DEPTH_LIMIT.fullmatch(call)}
    with without_garbage_collection():
        for i, row in enumerate(clock.watch(stated.rows)):
            is_a_helpers_bound = row.origin == BOUND and row.columns[0] >= arcs
            if row.call in whole:
                whole[row.call].append(i)
            elif row.origin not in (OUR_OWN, CYCLE_CUT) and not is_a_helpers_bound:
                words = of_row(stated, row)
                found.append(Rule(words, row.call or words, (i,), name=row.name))
    with_rows = {rule.call for rule in found}
    for call in (call for call in stated.calls if call not in with_rows):
        limit = CYCLE_LIMIT.fullmatch(call)
        found.append(Rule(call, call, tuple(whole.get(call, ())), int(limit[1]) if limit else 3))
    return found


def named(rules: list[Rule], patterns: Any, clock: Clock) -> dict[str, list[Rule]]:
    """The rules that each name stands for. In a pattern, * stands for any text."""
    if isinstance(patterns, str) or not isinstance(patterns, Iterable):
        patterns = [patterns]
    called, found = defaultdict[str, list[Rule]](list), {}
    for rule in clock.watch(rules):
        for name in {rule.words, rule.call, rule.name} - {""}:
            called[name].append(rule)
    for pattern in patterns:
        clock.tick()
        if not isinstance(pattern, str):
            raise WrongType(f"a rule goes by its name, not by {quoted(pattern)}")
        spellings = dict.fromkeys([pattern, pattern.translate(RENAMING)])
        hits = list(dict.fromkeys(rule for name in spellings for rule in called.get(name, ())))
        if not hits:
            regex = "|".join(map(re.escape, spellings)).replace(r"\*", ".*").replace(r"\?", ".")
            matches = re.compile(regex, re.DOTALL).fullmatch
            hits = [r for r in clock.watch(rules) if matches(r.words) or matches(r.call)]
        if not hits:
            names = list(dict.fromkeys(rule.call for rule in rules))
            near = difflib.get_close_matches(pattern, names[:2000], 5) or names
            hint = f"did you mean {listed([*near])}?" if near else "the model has none"
            raise InputError(f"no rule is called {quoted(pattern)}: {hint}")
        found[pattern] = hits
    return found


def leaving_out(stated: Stated, rules: list[Rule], gone: Iterable[Rule]) -> Stated:
    """The cuts that a limit on cycles has caused go with it."""
    gone = set(gone)
    shortest = max(
        [3, *(r.shortest_cycle for r in rules if r.shortest_cycle > 3 and r not in gone)]
    )
    rows = {i for rule in gone for i in rule.rows}
    if shortest < stated.question.shortest_cycle:
        cuts = ((i, row) for i, row in enumerate(stated.rows) if row.origin == CYCLE_CUT)
        rows |= {i for i, row in cuts if row.limit + 1 >= shortest}
    return stated.without(rows, shortest)


def needed_by(stated: Stated, rules: Iterable[Rule], used: set[int]) -> list[Rule]:
    """Those of the rules that a proof with these rows rests on."""
    on_cycles = any(i < 0 or stated.rows[i].origin == CYCLE_CUT for i in used)
    return [
        rule
        for rule in rules
        if not used.isdisjoint(rule.rows) or (on_cycles and rule.shortest_cycle > 3)
    ]

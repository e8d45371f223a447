"""The built-in rules. Each takes the program and its arguments, and returns the rows of one call.

To add one, write such a function here, and a method of ``Model`` that hands its result to
``add_rule``. From there on, ``without``, ``explain``, ``conflict`` and copies know it by its name.
"""

import itertools
import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from fast_solver.problem.errors import InputError, WrongType, quoted
from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, Row
from ilp_model.proof.wording import of_item
from ilp_model.pulp_bridge.reading import Call, PulpProgram, plain

MOST_HELPERS = 2_000_000  # as many as the largest case has arcs
WITH_DEMAND = ", demand=..."  # in the name of a call


def require(program: PulpProgram, a: Hashable, b: Hashable) -> Call:
    name = f"require({of_item(a)}, {of_item(b)})"
    return Call(name, [row(name, [arc_number(program, a, b)], AT_LEAST, 1)])


def forbid(program: PulpProgram, a: Hashable, b: Hashable) -> Call:
    name = f"forbid({of_item(a)}, {of_item(b)})"
    return Call(name, [row(name, [arc_number(program, a, b)], AT_MOST, 0)])


def max_load(program: PulpProgram, k: Any, demand: Any = None) -> Call:
    items, is_by_item = program.instance.items, hasattr(k, "items")
    check = checked_count if demand is None else checked_amount
    limits = (
        by_item(program, k, check, "max_load")
        if is_by_item
        else dict.fromkeys(items, k := check(k))
    )
    rest = "" if demand is None else WITH_DEMAND
    name = f"max_load({'{...}' if is_by_item else k}{rest})"
    demands = [1] * len(items) if demand is None else demands_of(program, demand)
    rows = []
    for item, arcs in zip(items, arcs_at(program, "backup"), strict=True):
        # A row with demands stays even if it cannot be broken, since ``sweep`` may lower its limit.
        if item in limits and len(arcs) > (limits[item] if demand is None else 0):
            loads = [demands[program.arcs[j].item] for j in arcs]
            words = f"max_load({limits[item]}{rest}) at {of_item(item)}"
            rows.append(Row("", arcs, loads, AT_MOST, limits[item], words))
    return Call(unused_name(program, name) if is_by_item or rest else name, rows)


def max_depth(program: PulpProgram, k: int) -> Call:
    k, n = checked_count(k), len(program.instance.items)
    name, helpers = f"max_depth({k})", (k + 1) * (len(program.arcs) + n)
    if k >= n - 1:
        return Call(name)
    if helpers > MOST_HELPERS:
        raise InputError(f"{name} needs {helpers:,} variables, and {MOST_HELPERS:,} is the most")
    return Call(name, rows_by_level(program, k, name), helpers)


def rows_by_level(program: PulpProgram, k: int, name: str) -> Iterator[Row]:
    """Each arc in use has one level, its item's depth. A pair's two arcs share the rows that tie a
    level to the one before, which makes proofs on 60 items several times as fast.

    ``y(j, d)`` is 1 if arc j is used at level d, and ``z(a, d)`` if item a uses one at that level.
    """
    arcs, levels, leaving = program.arcs, range(k + 1), arcs_at(program, "item")

    def y(j: int, d: int) -> int:
        return len(arcs) + j * (k + 1) + d

    def z(a: int, d: int) -> int:
        return y(len(arcs) + a, d)

    for a, arriving in enumerate(arcs_at(program, "backup")):
        for d in levels:
            yield row(name, [y(j, d) for j in leaving[a]], EQUAL, 0, [z(a, d)])
        yield row(name, [y(j, 0) for j in arriving], EQUAL, 0, [z(a, 0)])  # level 0 is the cycles
    numbers = {(arc.item, arc.backup): j for j, arc in enumerate(arcs)}
    for (a, b), j in numbers.items():
        yield row(name, [y(j, d) for d in levels], EQUAL, 0, [j])
        for d in levels[1:]:
            # b is a level lower, but not through a. Level 1 may also hang from an uncovered b.
            used = [y(j, d), *([y(numbers[b, a], d - 1)] if (b, a) in numbers else [])]
            used += [y(j, 0)] if d == 1 else []
            if d == 1 and program.partial:
                yield row(name, used + [z(b, e) for e in levels[1:]], AT_MOST, 1)
            else:
                yield row(name, used, AT_MOST, 0, [z(b, d - 1)])


def min_cycle_length(k: int) -> Call:
    """It has no rows of its own: solving adds a cut for each short cycle that it meets."""
    return Call(f"min_cycle_length({checked_count(k)})", shortest_cycle=checked_count(k))


def row(words: str, plus: list[int], sense: int, limit: int, minus: Sequence[int] = ()) -> Row:
    return Row("", [*plus, *minus], [1] * len(plus) + [-1] * len(minus), sense, limit, words)


def arcs_at(program: PulpProgram, end: str) -> list[list[int]]:
    """For each item, the arcs whose ``item`` or ``backup`` it is."""
    found: list[list[int]] = [[] for _ in program.instance.items]
    for j, arc in enumerate(program.arcs):
        found[getattr(arc, end)].append(j)
    return found


def arc_number(program: PulpProgram, a: Hashable, b: Hashable) -> int:
    try:
        return program.arc_numbers[a, b]
    except (KeyError, TypeError) as error:
        kind = InputError if isinstance(error, KeyError) else WrongType
        if program.instance.directed:
            raise kind(f"there is no arc from {quoted(a)} to {quoted(b)}") from None
        raise kind(f"{quoted(a)} and {quoted(b)} are not a pair") from None


def unused_name(program: PulpProgram, name: str) -> str:
    """The name, or if an earlier call has that, the name with #2, #3 and so on."""
    names = itertools.chain([name], (f"{name} #{n}" for n in itertools.count(2)))
    return next(name for name in names if name not in program.calls)


def demands_of(program: PulpProgram, given: Any) -> list[Any]:
    """Every item needs one, so a name that is no item can be passed over."""
    if not hasattr(given, "items"):
        raise WrongType(f"demand must be a mapping or Series by item, not {quoted(given)}")
    demands = by_item(program, given, checked_amount, "demand", others_too=True)
    try:
        return [demands[item] for item in program.instance.items]
    except KeyError as error:
        raise InputError(f"demand: the item {quoted(error.args[0])} has none") from None


def by_item(
    program: PulpProgram,
    given: Any,
    check: Callable[[Any], Any],
    what: str,
    others_too: bool = False,
) -> dict[Any, Any]:
    found, known = {}, set(program.instance.items)
    for item, number in given.items():
        if item in found or not (item in known or others_too):
            fault = "is named twice" if item in found else "is not an item"
            raise InputError(f"{what}: {quoted(item)} {fault}")
        try:  # a Series holds whole numbers as floats
            if item in known:
                is_whole_float = isinstance(number, float) and number.is_integer()
                found[item] = check(int(number) if is_whole_float else number)
        except InputError as error:
            raise type(error)(f"{what} at {quoted(item)}: {error}") from None
    return found


def checked_amount(amount: Any) -> Any:
    if not 0 <= (amount := plain(amount)) <= 2**53:  # PuLP 4 would round a larger one
        raise InputError(f"expected an amount from 0 to 2**53, not {amount}")
    return amount


def checked_count(k: Any) -> int:
    try:
        k = operator.index(k)
    except TypeError:
        raise WrongType(f"k must be an integer, not {quoted(k)}") from None
    if k < 0:
        raise InputError(f"k must be at least 0, not {k}")
    return int(k)

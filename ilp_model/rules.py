"""The built-in rules. Each takes the program and its arguments, and returns the rows of one call.

To add one, write such a function here, and a method of ``Model`` that hands its result to
``add_rule``. From there on, ``without``, ``explain``, ``conflict`` and copies know it by its name.
"""

import itertools
import operator
from collections.abc import Hashable, Mapping
from typing import Any

from fast_solver.problem.errors import InputError, WrongType, quoted
from ilp_model.proof.wording import of_item
from ilp_model.pulp_bridge.reading import Call, PulpProgram, count


def require(program: PulpProgram, a: Hashable, b: Hashable) -> Call:
    name = f"require({of_item(a)}, {of_item(b)})"
    return Call(name, {name: variable(program, a, b) >= 1})


def forbid(program: PulpProgram, a: Hashable, b: Hashable) -> Call:
    name = f"forbid({of_item(a)}, {of_item(b)})"
    return Call(name, {name: variable(program, a, b) <= 0})


def max_load(program: PulpProgram, k: int | Mapping[Any, int]) -> Call:
    items = program.instance.items
    if hasattr(k, "items"):
        name, limits = unused_name(program, "max_load({...})"), limits_by_item(program, k)
    else:
        name, limits = f"max_load({checked_count(k)})", dict.fromkeys(items, checked_count(k))
    arriving: list[list[Any]] = [[] for _ in items]
    for arc in program.arcs:
        arriving[arc.backup].append(arc.x)
    rows = {
        f"max_load({limits[item]}) at {of_item(item)}": count(xs) <= limits[item]
        for item, xs in zip(items, arriving, strict=True)
        if item in limits and len(xs) > limits[item]
    }
    return Call(name, rows)


def min_cycle_length(k: int) -> Call:
    """It has no rows of its own: solving adds a cut for each short cycle that it meets."""
    return Call(f"min_cycle_length({checked_count(k)})", {}, shortest_cycle=checked_count(k))


def variable(program: PulpProgram, a: Hashable, b: Hashable) -> Any:
    try:
        return program.x[a, b]
    except (KeyError, TypeError) as error:
        kind = InputError if isinstance(error, KeyError) else WrongType
        if program.instance.directed:
            raise kind(f"there is no arc from {quoted(a)} to {quoted(b)}") from None
        raise kind(f"{quoted(a)} and {quoted(b)} are not a pair") from None


def unused_name(program: PulpProgram, name: str) -> str:
    """The name, or if an earlier call has that, the name with #2, #3 and so on."""
    names = itertools.chain([name], (f"{name} #{n}" for n in itertools.count(2)))
    return next(name for name in names if name not in program.calls)


def limits_by_item(program: PulpProgram, given: Any) -> dict[Any, int]:
    limits, known = {}, set(program.instance.items)
    for item, limit in given.items():
        if item not in known or item in limits:
            fault = "is named twice" if item in limits else "is not an item"
            raise InputError(f"max_load: {quoted(item)} {fault}")
        is_whole_float = isinstance(limit, float) and limit.is_integer()  # as a Series holds them
        try:
            limits[item] = checked_count(int(limit) if is_whole_float else limit)
        except InputError as error:
            raise type(error)(f"max_load at {quoted(item)}: {error}") from None
    return limits


def checked_count(k: Any) -> int:
    try:
        k = operator.index(k)
    except TypeError:
        raise WrongType(f"k must be an integer, not {quoted(k)}") from None
    if k < 0:
        raise InputError(f"k must be at least 0, not {k}")
    return int(k)

"""A PuLP problem as plain tuples and back, for copies and pickles. PuLP 4 cannot pickle its own.

The tuples hold the numbers as they were given, so a copy is read as its original is.
"""

import uuid
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import pulp

from fast_solver.errors import InputError, quoted
from ilp_model.formulation import Arc, linear
from ilp_model.proof.floats import is_long
from ilp_model.proof.linear import AT_LEAST, AT_MOST, CYCLE_CUT, OUR_OWN, USERS_OWN, Row, Variable
from ilp_model.proof.wording import NUMBERED
from ilp_model.pulp_bridge.reading import PULP_4, key_of

# What PuLP 3 keeps beside a variable's bounds, for unfixValue, and our own mark on a helper.
REMEMBERED = "_lowbound_original", "_upbound_original", "copy_mark"


def mark_as_owned(arcs: Sequence[Arc]) -> None:
    """PuLP 3's variables belong to no problem, so another model would take these for helpers."""
    for arc in arcs:
        arc.x.of_a_model = True


def refuse_mixed(helpers: Sequence[Any]) -> None:
    """On PuLP 3, a helper and its copy would silently be two variables."""
    marks = Counter(getattr(handle, "copy_mark", None) for handle in helpers)
    for handle in helpers:
        if (mark := getattr(handle, "copy_mark", None)) and marks[mark] > 1:
            raise InputError(
                f"variable {quoted(handle.name)} is from another Model: a copy has variables of"
                " its own, in problem.variables()"
            )


def as_tuples(
    variables: list[Variable], rows: list[Row], handles: list[Any], arcs: int
) -> tuple[list[Any], list[Any]]:
    for handle in () if PULP_4 else handles[arcs:]:
        vars(handle).setdefault("copy_mark", uuid.uuid4().hex)
    return [
        (
            *variable,
            handle.varValue,
            {k: getattr(handle, k) for k in REMEMBERED if hasattr(handle, k)},
        )
        for variable, handle in zip(variables, handles, strict=True)
    ], [row[:7] for row in rows]


def fill_problem(
    problem: Any, arcs: Sequence[Arc], variables: list[Any], rows: list[Any]
) -> tuple[list[Any], dict[Any, tuple[str, str]]]:
    """Add the tuples to a problem that holds only the arcs. Return its variables and origins."""
    handles, origins, names = [arc.x for arc in arcs], {}, set()
    for name, _, _, integer, *_ in variables[len(arcs) :]:
        handles.append(problem.add_variable(name, cat="Integer" if integer else "Continuous"))
    for handle, (_, low, high, _, value, remembered) in zip(handles, variables, strict=True):
        handle.lowBound, handle.upBound, handle.varValue = for_pulp(low), for_pulp(high), value
        if not PULP_4:
            ends = handle.lowBound, handle.upBound
            vars(handle).update(dict(zip(REMEMBERED, ends, strict=False)) | remembered)
    for i, (name, columns, coefficients, sense, limit, origin, call) in enumerate(rows):
        left = linear((handles[j], for_pulp(c)) for j, c in zip(columns, coefficients, strict=True))
        name = f"{name}_{i}" if name in names and not PULP_4 else name
        names.add(name or None)
        numbered = not name or NUMBERED.fullmatch(name)
        if PULP_4 and name.startswith("_") and not numbered:  # it refuses that name, so we keep it
            origin, call, numbered = name, name, True
        problem.addConstraint(compared(left, sense, for_pulp(limit)), None if numbered else name)
        if origin != USERS_OWN:
            origins[key_of(i, name)] = origin, call
    return handles, origins


def compared(left: Any, sense: int, limit: Any) -> Any:
    if PULP_4:
        return (
            left <= limit
            if sense == AT_MOST
            else left >= limit
            if sense == AT_LEAST
            else left == limit
        )
    left.constant = -limit  # PuLP 3's own arithmetic would make it a float
    return pulp.LpConstraint(left, sense)


def for_pulp(number: Any, was_a_float: bool = False) -> Any:
    """A float, if that is read as the same number: PuLP prints no Fraction."""
    if isinstance(number, Fraction):
        near = float(number)
        is_same = Fraction(repr(near)) == number and (was_a_float or not is_long(near))
        return near if PULP_4 or is_same else number
    return number


def from_version_3(
    program: Any, origins: dict[str, tuple[str, str]]
) -> tuple[list[Any], list[Any]]:
    """Formats 2 and 3 hold Fractions, of which the long ones were floats, and origins by name."""
    variables, rows = program
    return [
        (name, for_pulp(low, True), for_pulp(high, True), integer, None, {})
        for name, low, high, integer in variables
    ], [
        (
            name,
            columns,
            [for_pulp(c, True) for c in numbers],
            sense,
            for_pulp(limit, True),
            *origins.pop(name, (USERS_OWN, "")),
        )
        for name, columns, numbers, sense, limit, *_ in rows
    ]


def old_origins(names: Sequence[str], rules: dict[str, str]) -> dict[str, tuple[str, str]]:
    """From the names of the formulation's rows, and the words of each rule by its row's name."""
    origins = dict.fromkeys(names, (OUR_OWN, ""))
    for name, words in rules.items():
        call = words.partition(" at ")[0] if words.startswith("max_load") else words
        origins[name] = words, "" if words == CYCLE_CUT else call
    return origins

"""A program as plain data and back, for copies and pickles. PuLP 4 cannot pickle its own objects.

The data holds the numbers as they were given, so a copy is read as its original is.
"""

import uuid
from typing import Any

from ilp_model.clock import Clock
from ilp_model.proof.linear import USERS_OWN
from ilp_model.proof.wording import NUMBERED
from ilp_model.pulp_bridge.reading import (
    OwnObjective,
    PulpProgram,
    compared,
    for_pulp,
    linear,
    plain,
)
from ilp_model.pulp_bridge.version import PULP_4

# What PuLP 3 keeps beside a variable's bounds, for unfixValue, and our own mark on a helper.
REMEMBERED = "_lowbound_original", "_upbound_original", "copy_mark"


def as_state(program: PulpProgram) -> dict[str, Any]:
    with program.lock:
        variables, rows, index = program.as_given(Clock(quiet=True))
        for handle in () if PULP_4 else index.handles[len(program.arcs) :]:
            vars(handle).setdefault("copy_mark", uuid.uuid4().hex)
        held = [
            (*variable, x.varValue, {k: getattr(x, k) for k in REMEMBERED if hasattr(x, k)})
            for variable, x in zip(variables, index.handles, strict=True)
        ]
        own = program.own_objective
        return {
            "instance": program.instance,
            "_minimize": program.minimize,
            "_partial": program.partial,
            "_shortest_cycle": program.shortest_cycle,
            "_tolerance": program.tolerance,
            "_calls": dict(program.calls),
            "_tuples": (held, [row[:7] for row in rows]),
            "_expression": own and (own.minimize, index.by_position(own.terms), own.constant),
        }


def fill(program: PulpProgram, state: dict[str, Any]) -> None:
    """The program has only its arcs so far. This takes its keys out of the state."""
    program.shortest_cycle, program.calls = state.pop("_shortest_cycle"), state.pop("_calls")
    program.tolerance, (variables, rows) = state.pop("_tolerance"), state.pop("_tuples")
    add_rows(program, handles := add_helpers(program, variables), rows)
    if expression := state.pop("_expression", None):
        minimize, terms, constant = expression
        held = [(handles[j], plain(c)) for j, c in terms.items()]
        program.set_objective(OwnObjective(minimize, held, plain(constant)))


def add_helpers(program: PulpProgram, variables: list[Any]) -> list[Any]:
    """All variables get their bounds and values, and are returned by position."""
    handles = [arc.x for arc in program.arcs]
    for name, _, _, integer, *_ in variables[len(handles) :]:
        handles.append(
            program.problem.add_variable(name, cat="Integer" if integer else "Continuous")
        )
    for handle, (_, low, high, _, value, remembered) in zip(handles, variables, strict=True):
        handle.lowBound, handle.upBound, handle.varValue = for_pulp(low), for_pulp(high), value
        if not PULP_4:
            ends = handle.lowBound, handle.upBound
            vars(handle).update(dict(zip(REMEMBERED, ends, strict=False)) | remembered)
    return handles


def add_rows(program: PulpProgram, handles: list[Any], rows: list[Any]) -> None:
    names = set[str]()
    for i, (name, columns, coefficients, sense, limit, origin, call) in enumerate(rows):
        left = linear((handles[j], for_pulp(c)) for j, c in zip(columns, coefficients, strict=True))
        if NUMBERED.fullmatch(name):
            name = ""
        elif PULP_4 and name.startswith("_"):  # it refuses such a name, so we keep that ourselves
            name, origin, call = "", name, name
        elif name and name in names and not PULP_4:
            name = f"{name}_{i}"
        names.add(name)
        added = program.problem.addConstraint(compared(left, sense, for_pulp(limit)), name or None)
        if origin != USERS_OWN:
            program.origins[added.id if PULP_4 else name] = origin, call

"""Open a pickled ``Model`` of any version. ``pulp_bridge/copies.py`` has today's form.

version 1      PuLP 3's own objects
versions 2, 3  variables and rows in Fractions, and each built-in rule by the name of its row
version 4      today's, but for ``tolerance``
"""

from typing import Any

from fast_solver.problem import Instance
from fast_solver.problem.instance import columns_of
from ilp_model.clock import Clock
from ilp_model.formulation import add_arcs
from ilp_model.proof.linear import CYCLE_CUT, OUR_OWN, USERS_OWN
from ilp_model.pulp_bridge import copies
from ilp_model.pulp_bridge.comparisons import Problem
from ilp_model.pulp_bridge.reading import PulpProgram, for_pulp

State = dict[str, Any]


def program_from(state: State) -> PulpProgram:
    """It takes its keys out of the state."""
    if "_tuples" not in state:
        origins = origins_by_name(state["instance"], state.pop("_rules", {}))
        state["_calls"] = {call: None for _, call in origins.values() if call}
        if state["_shortest_cycle"] > 3:
            state["_calls"][f"min_cycle_length({state['_shortest_cycle']})"] = None
        if "problem" in state:
            return from_version_1(state, origins)
        state["_tuples"] = from_version_3(state.pop("_program"), origins)
    state.setdefault("_tolerance", None)
    instance, minimize, problem = state.pop("instance"), state.pop("_minimize"), Problem()
    arcs = add_arcs(problem, instance, minimize, Clock(quiet=True))
    program = PulpProgram(instance, minimize, state.pop("_partial"), problem, arcs)
    copies.fill(program, state)
    return program


def from_version_1(state: State, origins: dict[str, tuple[str, str]]) -> PulpProgram:
    keys = "instance", "_minimize", "_partial", "problem", "_arcs"
    program = PulpProgram(*map(state.pop, keys))
    program.origins, program.calls = origins, state.pop("_calls")
    program.shortest_cycle = state.pop("_shortest_cycle")
    state.pop("x", None)
    return program


def from_version_3(program: Any, origins: dict[str, tuple[str, str]]) -> tuple[Any, Any]:
    """Of its Fractions, the long ones were floats."""

    def number(old: Any) -> Any:
        return for_pulp(old, was_a_float=True)

    variables, rows = list[Any](), list[Any]()
    for name, low, high, integer in program[0]:
        variables.append((name, number(low), number(high), integer, None, {}))
    for name, columns, coefficients, sense, limit, *_ in program[1]:
        origin = origins.pop(name, (USERS_OWN, ""))
        rows.append((name, columns, list(map(number, coefficients)), sense, number(limit), *origin))
    return variables, rows


def origins_by_name(instance: Instance, rules: dict[str, str]) -> dict[str, tuple[str, str]]:
    """For the formulation's rows, and for those whose rule is given in words."""
    names = [f"item_{item}" for item in range(len(instance.items))]
    names += (f"pair_{a}_{b}" for a, b, _ in zip(*columns_of(instance).lists(), strict=True))
    origins = dict.fromkeys(names, (OUR_OWN, ""))
    for name, words in rules.items():
        call = words.partition(" at ")[0] if words.startswith("max_load") else words
        origins[name] = words, "" if words == CYCLE_CUT else call
    return origins

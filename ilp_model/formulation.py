"""The integer program. ``x[a, b] = 1`` says that b is the backup of a.

maximise    sum of  v * x[a, b]           over the arcs (a, b, v); a pair is an arc each way
subject to  sum of  x[a, b]  over b  = 1  for each item a    (<= 1 when partial)
            x[a, b] + x[b, a]       <= 1  wherever there are both
            x binary
"""

from typing import Any, NamedTuple

import pulp

from fast_solver.problem import Instance
from fast_solver.problem.instance import columns_of
from ilp_model.clock import Clock
from ilp_model.pulp_bridge.reading import count, linear
from ilp_model.undecided import Undecided


class Arc(NamedTuple):
    """A pair in one direction. Items go by position, since PuLP mangles names until they clash."""

    item: int
    backup: int
    value: Any
    x: Any


def add_arcs(problem: Any, instance: Instance, minimize: bool, clock: Clock) -> list[Arc]:
    """The variables and the objective."""
    arcs = [
        Arc(item, backup, value, problem.add_variable(f"x_{item}_{backup}", cat="Binary"))
        for item, backup, value in clock.watch(zip(*columns_of(instance).arcs(), strict=True))
    ]
    problem.sense = pulp.LpMinimize if minimize else pulp.LpMaximize
    try:
        problem.setObjective(linear((arc.x, float(arc.value)) for arc in clock.watch(arcs)))
    except (OverflowError, pulp.PulpError):
        raise Undecided("a value is beyond the floats that PuLP works in") from None
    return arcs


def add_rows(
    problem: Any, instance: Instance, arcs: list[Arc], partial: bool, clock: Clock
) -> None:
    leaving: list[list[Any]] = [[] for _ in instance.items]
    for arc in arcs:
        leaving[arc.item].append(arc.x)
    for item, xs in enumerate(clock.watch(leaving)):
        problem.addConstraint(count(xs) <= 1 if partial else count(xs) == 1, f"item_{item}")

    earlier: dict[tuple[int, int], Any] = {}
    for item, backup, _, x in clock.watch(arcs):
        if (back := earlier.pop((backup, item), None)) is None:
            earlier[item, backup] = x
        else:
            problem.addConstraint(count([back, x]) <= 1, f"pair_{backup}_{item}")

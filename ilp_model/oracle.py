"""``solve``: the model without side constraints, in one call."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from fast_solver.columns.values import Weight
from fast_solver.problem import Graph, Instance, Solution, as_instance
from ilp_model import backends
from ilp_model.clock import Clock
from ilp_model.formulation import formulate
from ilp_model.program import Program
from ilp_model.program.question import Question
from ilp_model.search.decide import decide, timed
from ilp_model.search.findings import Findings
from ilp_model.translate import read_problem


def solve(
    g: Graph,
    *,
    weight: Weight = "weight",
    minimize: bool = False,
    partial: bool = False,
    backend: str = "highs",
    time_limit: float | None = None,
    branch: bool = False,
) -> Solution:
    """Solve the integer program exactly. The solution carries no proof.

    Parameters
    ----------
    g, weight, minimize, partial
        As in ``fast_solver.solve``.
    backend : {"highs", "cbc", "glpk"}
    time_limit : float, optional
        Seconds of wall time for the whole call.
    branch : bool
        Go straight to branch and bound. By default the relaxation comes first, and settles the
        case if it is integral or infeasible, with a proof in exact arithmetic.

    Raises
    ------
    Undecided
        If neither optimality nor impossibility was established.

    Examples
    --------
    >>> import networkx as nx
    >>> solve(nx.les_miserables_graph()).quality
    390
    """
    with timed(time_limit) as clock:
        solver, instance = backends.find(backend), as_instance(g, weight)
        if len(instance.items) > 2 * len(instance.pairs) and not partial:
            # Some item is in no pair, so its row reads 0 = 1. A header alone must not cost memory.
            return Solution(instance, False, None, minimize=minimize)
        with without_garbage_collection():
            question, program = set_up(instance, minimize, partial, clock)
        found = decide(program, Findings(question), solver, branch, clock)
        return question.solution(None if found is None else found.function)


def set_up(
    instance: Instance, minimize: bool, partial: bool, clock: Clock
) -> tuple[Question, Program]:
    """Build the PuLP problem and read it. None of PuLP's objects are kept."""
    problem, arcs = formulate(instance, minimize, partial, clock)
    program, _ = read_problem(problem, arcs, minimize, clock)
    return Question(instance, minimize, partial), program


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Python would walk all of PuLP's new objects again and again, and find no garbage."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()

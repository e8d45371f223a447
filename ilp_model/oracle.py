"""``solve``: the model without side constraints, in one call."""

import time

from fast_solver.problem import Graph, Solution, as_instance
from ilp_model import backends
from ilp_model.model import Model, checked_limit


def solve(
    g: Graph,
    *,
    weight: str | None = "weight",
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
        Seconds of wall time.
    branch : bool
        Go straight to branch and bound. By default the relaxation comes first, and settles the
        case if it is integral or infeasible.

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
    started, time_limit = time.monotonic(), checked_limit(time_limit)
    backends.find(backend)
    instance = as_instance(g, weight)
    if len(instance.items) > 2 * len(instance.pairs) and not partial:
        # Some item is in no pair, so its row reads 0 = 1. A header alone must not cost memory.
        return Solution(instance, False, None, minimize=minimize)
    model = Model(instance, minimize=minimize, partial=partial)
    if time_limit is not None:
        time_limit = max(0, time_limit - (time.monotonic() - started))
    return model.solve(backend=backend, time_limit=time_limit, branch=branch)

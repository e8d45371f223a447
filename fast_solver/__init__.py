"""Backup Functions in near-linear time, with a proof for every answer.

>>> import networkx as nx
>>> import fast_solver
>>> fast_solver.solve(nx.karate_club_graph()).quality
124
"""

from fast_solver.problem.version import __version__ as __version__

__all__ = [
    "InputError",
    "InputWarning",
    "Instance",
    "Solution",
    "ranges",
    "read",
    "solve",
    "solve_chunks",
]

TYPE_CHECKING = False  # importing typing would slow the command's start
if TYPE_CHECKING:
    from fast_solver.chunks import solve_chunks
    from fast_solver.problem import InputError, Instance, Solution
    from fast_solver.problem.errors import InputWarning
    from fast_solver.reader import read
    from fast_solver.sensitivity import ranges
    from fast_solver.solver import solve
else:
    from fast_solver.problem.lazy import exports

    __getattr__, __dir__ = exports(
        __name__,
        chunks=["solve_chunks"],
        **{"problem.errors": ["InputWarning"]},
        problem=["InputError", "Instance", "Solution"],
        reader=["read"],
        sensitivity=["ranges"],
        solver=["solve"],
    )

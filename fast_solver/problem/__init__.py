"""The problem's types, and the ways in and out. Nothing here knows how to solve it.

This is all that the oracle, the checkers and brute force may import from ``fast_solver``.
"""

__all__ = ["Graph", "InputError", "Instance", "Solution", "as_instance"]

TYPE_CHECKING = False  # the command reads a contest file without any of these
if TYPE_CHECKING:
    from fast_solver.problem.errors import InputError
    from fast_solver.problem.instance import Graph, Instance, as_instance
    from fast_solver.problem.solution import Solution
else:
    from fast_solver.problem.lazy import exports

    __getattr__, __dir__ = exports(
        __name__,
        errors=["InputError"],
        instance=["Graph", "Instance", "as_instance"],
        solution=["Solution"],
    )

"""The problem's types. Nothing here knows how to solve it."""

from fast_solver.errors import InputError
from fast_solver.problem.instance import Graph, Instance, as_instance
from fast_solver.problem.solution import Solution

__all__ = ["Graph", "InputError", "Instance", "Solution", "as_instance"]

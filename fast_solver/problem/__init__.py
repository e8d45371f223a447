"""The problem's types. Nothing here knows how to solve it."""

from fast_solver.errors import InputError
from fast_solver.problem.instance import Graph as Graph
from fast_solver.problem.instance import Instance
from fast_solver.problem.instance import as_instance as as_instance
from fast_solver.problem.solution import Solution

__all__ = ["InputError", "Instance", "Solution"]

"""Stored pickles know ``InputError`` by this module's name."""

from fast_solver.problem.errors import InputError as InputError

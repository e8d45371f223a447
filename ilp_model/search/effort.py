"""Work counted in steps and not in seconds, so that a model gives the same result on every run.

A step is about a microsecond on the benchmark machine: a pivot of the simplex method on a program
with 1,000 variables and rows counts as 13. The allowances below are for the tree alone.
"""

import math

from ilp_model.clock import Clock
from ilp_model.proof.linear import Program

IN_A_SECOND = 100_000  # at least, even on a slow machine
LAST_RESORT = 10_000_000  # more steps, where no back end's result could stand in for the proof


def at_first(program: Program, with_a_gap: bool, cycles: int) -> int:
    """Before a back end branches: about what that would take on an easy model of this size.

    Within a gap, the root's bound mostly does, and a back end is quicker to find the function.
    But it must start anew whenever it meets a short cycle, so the root's ``cycles`` count.
    """
    size = len(program.variables) + len(program.rows)
    return (150_000 + (0 if with_a_gap else 70) * size) * (1 + min(cycles, 20))


def at_last(program: Program, its_pivots: int) -> int:
    """After it: more for a model that the back end found hard."""
    return 3_000_000 + 250 * (len(program.variables) + len(program.rows)) + 300 * its_pivots


class OutOfEffort(Exception):
    """The proof has had the work that it was allowed."""


class Effort:
    """The steps that are left. ``size`` is the number of variables and rows."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.left = clock, math.inf

    def check(self) -> None:
        self.clock.tick()
        if self.left < 0:
            raise OutOfEffort

    def spend_on_building(self, size: int) -> None:
        self.left -= 50 + 2 * size

    def spend_on_simplex(self, pivots: int, size: int) -> None:
        self.left -= 100 + size // 8 + pivots * (3 + size // 100)

    def spend_on_fractions(self, size: int) -> None:
        self.left -= 15 * size

    def spend_on_a_pivot(self, size: int) -> None:
        self.spend_on_fractions(size)
        self.check()

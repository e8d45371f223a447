"""Work counted in steps and not in seconds, so that a model gives the same result on every run."""

import math

from ilp_model.clock import Clock
from ilp_model.proof.linear import Program

LAST_RESORT = 10_000_000  # more steps, where no solver's word could stand in for the proof


def at_first(program: Program) -> int:
    """Before a back end branches: about what that would take on an easy model of this size."""
    return 150_000 + 70 * (len(program.variables) + len(program.rows))


def at_last(program: Program, its_steps: int) -> int:
    """After it: more for a model that the back end found hard."""
    return 100_000 + 250 * (len(program.variables) + len(program.rows)) + 400 * its_steps


class OutOfEffort(Exception):
    """The proof has had the work that it was allowed."""


class Effort:
    """The weights below make a step about a microsecond on the benchmark machine."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.left = clock, math.inf

    def check(self) -> None:
        self.clock.tick()
        if self.left < 0:
            raise OutOfEffort

    def spend_on_building(self, size: int) -> None:
        self.left -= 50 + 2 * size

    def spend_on_simplex(self, steps: int, size: int) -> None:
        self.left -= 100 + size // 8 + steps * (3 + size // 100)

    def spend_on_fractions(self, size: int) -> None:
        self.left -= 15 * size

    def spend_on_a_pivot(self, size: int) -> None:
        self.spend_on_fractions(size)
        self.check()

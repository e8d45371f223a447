"""``Undecided``: what the oracle says instead of guessing."""

from typing import Any

from fast_solver.problem import Solution


class Undecided(RuntimeError):
    """Neither optimality nor impossibility was established.

    Attributes
    ----------
    best : Solution or None
        The best function found that meets every constraint. It may not be optimal.
    bound : number or None
        A quality that no function can beat, or None if there is none yet. After ``maximize``
        or ``minimize``, it bounds that objective. With ``partial``, it is about the functions that
        cover the most items.
    """

    bound: Any = None  # for pickles that lack it

    def __init__(self, reason: str, *, best: Solution | None = None, bound: Any = None) -> None:
        super().__init__(reason)
        self.best, self.bound = best, bound

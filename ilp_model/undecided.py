"""``Undecided``: what the oracle says instead of guessing."""

from fast_solver.problem import Solution


class Undecided(RuntimeError):
    """Neither optimality nor impossibility was established.

    Attributes
    ----------
    best : Solution or None
        The best function found that meets every constraint. It may not be optimal.
    """

    def __init__(self, reason: str, *, best: Solution | None = None) -> None:
        super().__init__(reason)
        self.best = best

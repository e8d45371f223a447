"""The reference oracle: Backup Functions as an integer program in PuLP.

It shares no logic with the greedy. A solver proposes each answer, and an exact proof decides.
"""

__all__ = ["Model", "Undecided", "solve"]

TYPE_CHECKING = False  # PuLP is imported only when needed, so that --help is quick
if TYPE_CHECKING:
    from ilp_model.model import Model, solve
    from ilp_model.undecided import Undecided
else:
    from fast_solver.problem.lazy import exports

    __getattr__, __dir__ = exports(__name__, model=["Model", "solve"], undecided=["Undecided"])

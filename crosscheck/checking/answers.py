"""``verify`` and ``compare``: hold answers against a proven optimum."""

import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, cast

import fast_solver
import ilp_model
from crosscheck.checking.mismatch import Mismatch, blaming
from crosscheck.checking.proof import check_claims, check_function, check_proof
from fast_solver.columns.values import Weight, show, total
from fast_solver.errors import InputError
from fast_solver.problem import Graph, Instance, Solution, as_instance
from fast_solver.problem.solution import is_constrained, values_used


def verify(
    g: "Graph | ilp_model.Model",
    solution: Solution | Mapping[Any, Any],
    *,
    weight: Weight = "weight",
    minimize: bool | None = None,
    partial: bool | None = None,
) -> None:
    """Raise Mismatch unless the solution is valid and optimal, or rightly says impossible.

    A Solution is checked by its proof alone. One without a proof is checked against an optimum
    whose proof is checked first.

    Parameters
    ----------
    g : Instance, networkx graph or ilp_model.Model
        A Model brings its rules, and is solved as with ``prove=True``.
    solution : Solution, or mapping from each item to its backup
    weight
        As in ``fast_solver.solve``.
    minimize, partial : bool, optional
        The question. By default it is the Model's, or what a Solution says of itself, or False.

    Examples
    --------
    >>> menu = Instance.from_pairs([(1, 2, 1), (2, 3, 2), (1, 3, 3)])
    >>> verify(menu, {1: 2, 2: 3, 3: 1})
    >>> verify(menu, {1: 2, 2: 1, 3: 1})
    Traceback (most recent call last):
    crosscheck.proof.Mismatch: the function is wrong: items 1 and 2 back each other up
    """
    if not isinstance(solution, Solution | Mapping):
        raise TypeError(f"expected a Solution or a mapping, not {type(solution).__name__}")
    if "ilp_model.model" in sys.modules and isinstance(g, ilp_model.Model):  # PuLP loads slowly
        verify_on_model(g, solution, minimize, partial)
        return
    instance = as_instance(cast(Graph, g), weight)
    if isinstance(solution, Mapping):
        best = proven(instance, bool(minimize), bool(partial))
        with blaming("the function"):
            check_as_good(check_function(instance, solution, best.partial), best)
        return
    with blaming("the solution"):
        check_question(solution, minimize, partial)
        if solution.prices or solution.stranded:
            check_proof(instance, solution)
            return
    best = proven(instance, solution.minimize, solution.partial)
    try:
        with blaming("the solution"):
            check_against(solution, best)
    except Mismatch:
        if not is_constrained(solution):
            raise
        raise Mismatch(
            "the solution answers a Model with rules of its own, which a graph lacks:"
            " pass the model, as in verify(model, solution)"
        ) from None


def verify_on_model(
    model: "ilp_model.Model",
    solution: Solution | Mapping[Any, Any],
    minimize: bool | None,
    partial: bool | None,
) -> None:
    from crosscheck.checking.models import check_on_model
    from ilp_model.clock import Clock
    from ilp_model.referee import Referee

    with Clock() as clock:
        referee = Referee(model, clock)
        least = referee.minimize and not referee.has_own_objective
        if minimize not in (None, least) or partial not in (None, referee.partial):
            raise InputError("a Model has its own minimize and partial: leave them out")
        with blaming("the solution" if isinstance(solution, Solution) else "the function"):
            if isinstance(solution, Solution):
                asked = None if referee.has_own_objective else least
                check_question(solution, asked, referee.partial)
            check_on_model(referee, solution)


def check_question(solution: Solution, minimize: bool | None, partial: bool | None) -> None:
    for name, asked in ("minimize", minimize), ("partial", partial):
        if asked not in (None, answered := getattr(solution, name)):
            raise Mismatch(
                f"it does not answer the question with {name}={asked},"
                f" but the one with {name}={answered}"
            )


def compare(
    g: Graph,
    *,
    weight: Weight = "weight",
    minimize: bool = False,
    partial: bool = False,
    backend: str = "highs",
    time_limit: float | None = None,
    branch: bool = False,
) -> Solution:
    """Run both solvers, check both functions and the proof, and return the proven solution.

    Parameters
    ----------
    g, weight, minimize, partial
        As in ``fast_solver.solve``.
    backend, time_limit, branch
        As in ``ilp_model.solve``.

    Raises
    ------
    Mismatch
        If a side is wrong. The message says which, and why.
    ilp_model.Undecided
        If the ILP did not finish. That is never a pass.
    """
    best = proven(as_instance(g, weight), minimize, partial)
    confirm(best, backend=backend, time_limit=time_limit, branch=branch)
    return best


def proven(instance: Instance, minimize: bool = False, partial: bool = False) -> Solution:
    """The fast solver's answer, once its proof has passed."""
    solution = fast_solver.solve(instance, minimize=minimize, partial=partial)
    with blaming("the fast solver"):
        if solution.minimize != minimize or solution.partial != partial:
            raise Mismatch("it answered another question")
        check_proof(instance, solution)
    return solution


def confirm(best: Solution, **options: Any) -> None:
    """Have the ILP solve the same case, and hold it to the proven answer."""
    other = ilp_model.solve(best.instance, minimize=best.minimize, partial=best.partial, **options)
    with blaming("the ILP"):
        check_against(other, best)


def check_against(solution: Solution, best: Solution) -> None:
    """Check that a solution is valid and as good as ``best``, without looking at its proof."""
    if function := check_claims(best.instance, solution):
        check_as_good(function.values.tolist(), best)
    elif best.quality is not None:
        raise Mismatch(f"it says impossible, but a function of quality {show(best.quality)} exists")


def check_as_good(values: list[Any], best: Solution) -> None:
    """Compare exact sums: two floating-point totals can round alike and still differ."""
    best_values = [value for value in values_used(best) if value is not None]
    if best.quality is None or len(values) > len(best_values):
        raise Mismatch(
            "it is valid yet beats the proof, so the checker has a bug: please report it"
        )
    if len(values) < len(best_values):
        raise Mismatch(f"it covers {len(values)} items, but {len(best_values)} can be covered")
    if gap := abs(exact_sum(best_values) - exact_sum(values)):
        shown = round(gap) if isinstance(gap, int) or gap > sys.float_info.max else float(gap)
        raise Mismatch(
            f"its quality is {show(total(values))}, but the proven optimum is {show(best.quality)}"
            f" (off by {show(shown)})"
        )


def exact_sum(values: list[Any]) -> Any:
    return sum(v if type(v) is int else Fraction(v) for v in values)

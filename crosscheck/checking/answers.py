"""``verify`` and ``compare``: hold answers against a proven optimum."""

import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import fast_solver
import ilp_model
from crosscheck.checking.mismatch import Mismatch, blaming
from crosscheck.checking.proof import check_claims, check_function, check_proof
from fast_solver.columns.values import Weight, show, total
from fast_solver.problem import Graph, Instance, Solution, as_instance
from fast_solver.problem.solution import values_used


def verify(
    g: Graph,
    solution: Solution | Mapping[Any, Any],
    *,
    weight: Weight = "weight",
    minimize: bool | None = None,
    partial: bool | None = None,
) -> None:
    """Raise Mismatch unless the solution is valid and optimal, or rightly says impossible.

    A Solution is checked by its proof alone. One without a proof, or a plain ``{item: backup}``
    mapping, is checked against an optimum whose proof is checked first.

    ``minimize`` and ``partial`` state the question. They default to what a Solution says of
    itself, and to False for a mapping.

    >>> menu = Instance.from_pairs([(1, 2, 1), (2, 3, 2), (1, 3, 3)])
    >>> verify(menu, {1: 2, 2: 3, 3: 1})
    >>> verify(menu, {1: 2, 2: 1, 3: 1})
    Traceback (most recent call last):
    crosscheck.proof.Mismatch: the function is wrong: items 1 and 2 back each other up
    """
    instance = as_instance(g, weight)
    if isinstance(solution, Solution):
        with blaming("the solution"):
            for name, asked in ("minimize", minimize), ("partial", partial):
                if asked not in (None, answered := getattr(solution, name)):
                    raise Mismatch(
                        f"it does not answer the question with {name}={asked},"
                        f" but the one with {name}={answered}"
                    )
            if solution.prices or solution.stranded:
                check_proof(instance, solution)
                return
        best = proven(instance, solution.minimize, solution.partial)
        with blaming("the solution"):
            check_against(solution, best)
    elif isinstance(solution, Mapping):
        best = proven(instance, bool(minimize), bool(partial))
        with blaming("the function"):
            check_as_good(check_function(instance, solution, best.partial), best)
    else:
        raise TypeError(f"expected a Solution or a mapping, not {type(solution).__name__}")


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

    The arguments are those of ``ilp_model.solve``.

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

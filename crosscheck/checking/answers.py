"""``verify`` and ``compare``: hold answers against a proven optimum."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import product
from operator import ne
from typing import Any, cast

import fast_solver
import ilp_model
from crosscheck.checking.answer_key import AnswerKey, as_gap, check_question, how_to_ask, is_number
from crosscheck.checking.mismatch import Mismatch, blaming
from crosscheck.checking.models import ModelAnswerKey, is_model, rule_checker_of
from crosscheck.checking.prices import check_proof
from fast_solver.problem import Graph, Instance, Solution, as_instance
from fast_solver.problem.convert.values import Weight
from fast_solver.problem.errors import InputError
from fast_solver.problem.solution import is_constrained
from ilp_model.clock import Clock


def verify(
    g: "Graph | ilp_model.Model",
    solution: Solution | Mapping[Any, Any] | float | Fraction | Decimal | None,
    *,
    weight: Weight = "weight",
    minimize: bool | None = None,
    partial: bool | None = None,
    gap: float | str | None = None,
    time_limit: float | None = None,
) -> None:
    """Raise Mismatch unless the solution is valid and optimal, or rightly says impossible.

    A Solution is checked by its proof alone. One without a proof is checked against an optimum
    whose proof is checked first.

    Parameters
    ----------
    g : Instance, networkx graph or ilp_model.Model
        A Model brings its rules. It is solved as with ``prove=True``, or until a better function
        than the given one turns up.
    solution : Solution, mapping from each item to its backup, number or None
        A number claims to be the optimum, and None that the case is impossible.
    weight
        As in ``fast_solver.solve``.
    minimize, partial : bool, optional
        The question. By default it is the Model's, and else the maximum that covers every item,
        whatever a Solution says of itself.
    gap : float, optional
        The share by which a valid function or a number may fall short, as in ``stress``.
    time_limit : float, optional
        Seconds of wall time for checking against a Model, after which it raises Undecided.

    Examples
    --------
    >>> menu = Instance.from_pairs([(1, 2, 1), (2, 3, 2), (1, 3, 3)])
    >>> verify(menu, {1: 2, 2: 3, 3: 1})
    >>> verify(menu, {1: 2, 2: 1, 3: 1})
    Traceback (most recent call last):
    crosscheck.proof.Mismatch: the function is wrong: items 1 and 2 back each other up
    >>> verify(menu, None)
    Traceback (most recent call last):
    crosscheck.proof.Mismatch: the answer is wrong: expected 6, got impossible
    """
    if (kind := kind_of(solution)) is None:
        raise TypeError(
            f"expected a Solution, a mapping, a number or None, not {type(solution).__name__}"
        )
    gap = as_gap(gap)
    with Clock(time_limit) as clock:
        if is_model(g):
            key = ModelAnswerKey(rule_checker_of(g, clock, minimize, partial), prove=True)
            with blaming(f"the {kind}"):
                key.check(solution, gap)
            return
    instance, asked = as_instance(cast(Graph, g), weight), (bool(minimize), bool(partial))
    with blaming(f"the {kind}"):
        if isinstance(solution, Solution):
            check_question(solution, *asked)
            if solution.prices or solution.stranded:
                check_proof(instance, solution)
                return
    best = proven(instance, *asked)
    try:
        with blaming(f"the {kind}"):
            check_answer(AnswerKey(best), solution, gap)
    except Mismatch:
        if not (isinstance(solution, Solution) and is_constrained(solution)):
            raise
        raise Mismatch(
            "the solution answers a Model with rules of its own, which a graph lacks:"
            " pass the model, as in verify(model, solution)"
        ) from None


def check_answer(key: AnswerKey, answer: object, gap: float | None) -> None:
    """A number or a mapping does not say what it answers, so if it fails, try each question."""
    try:
        key.check(answer, gap)
    except Mismatch as mismatch:
        asked, right = (key.minimize, key.partial), []
        is_free = type(key) is AnswerKey and not isinstance(answer, Solution)
        for question in product([False, True], [False, True]) if is_free else ():
            with suppress(Mismatch, InputError):
                AnswerKey(proven(key.instance, *question)).check(answer)
                right.append(question)
        if not right:
            raise
        nearest = min(right, key=lambda question: sum(map(ne, question, asked)))
        advice = how_to_ask(nearest, asked)
        raise Mismatch(f"{mismatch}. It answers another question: {advice}") from None


def kind_of(answer: object) -> str | None:
    """What a message calls it, or None if it is no answer."""
    if isinstance(answer, Solution | Mapping):
        return "solution" if isinstance(answer, Solution) else "function"
    return "answer" if answer is None or is_number(answer) else None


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
        AnswerKey(best).check(other)

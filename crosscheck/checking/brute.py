"""A third opinion that assumes nothing: try every function."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from crosscheck.checking.models import is_model, rule_checker_of
from crosscheck.checking.prices import check_function
from fast_solver.problem import Graph, Instance, Solution, as_instance
from fast_solver.problem.convert.values import Weight, total
from fast_solver.problem.errors import InputError
from fast_solver.problem.instance import columns_of
from fast_solver.problem.solution import OracleFigures
from ilp_model.clock import Clock
from ilp_model.score import Score
from ilp_model.undecided import Undecided

if TYPE_CHECKING:
    from ilp_model import Model
    from ilp_model.rule_checker import RuleChecker

MOST_FUNCTIONS = 10**7


class Choice(NamedTuple):
    """What one item can do."""

    backup: int  # its position, or -1 for none
    gain: Any  # the value in exact numbers, signed so that more is better


Function = tuple[Choice, ...]


class Candidate(NamedTuple):
    function: Function
    score: Score


def brute_force(
    g: "Graph | Model", *, weight: Weight = "weight", minimize: bool = False, partial: bool = False
) -> Solution:
    """Solve a tiny case by enumeration.

    The solution carries no proof. More than ten million candidates is an InputError.

    Parameters
    ----------
    g : Instance, networkx graph or ilp_model.Model
        A Model brings its rules and its question. Helper variables are an InputError.
    weight, minimize, partial
        As in ``fast_solver.solve``.
    """
    if is_model(g):
        checker = rule_checker_of(g, Clock(quiet=True), minimize or None, partial or None)
        return best_under_rules(checker)
    instance = as_instance(cast(Graph, g), weight)
    best = max(functions(instance, minimize, partial), key=merit, default=None)
    return solution_of(instance, best, minimize=minimize, partial=partial)


def best_under_rules(checker: "RuleChecker", most: int = MOST_FUNCTIONS) -> Solution:
    if checker.has_helpers:
        raise InputError("brute force tries functions only, and this model has helper variables")
    own, partial = checker.has_own_objective, checker.partial
    minimize, best, doubtful = checker.minimize and not own, None, None
    for function in functions(checker.instance, minimize, partial, most):
        if own or best is None or merit(function) > merit(best.function):  # the checker is slow
            backups = positions(function)
            if checker.needs_room(backups):
                doubtful = better(doubtful, function, checker.score_at(checker.arcs(backups)))
            elif score := checker.score(backups):
                best = better(best, function, score)
    chosen, objective = (best.function, best.score.objective) if best else (None, None)
    figures = OracleFigures(backup_of(checker.instance, chosen or ()), own, objective, objective)
    marks = {"_constrained": True, "_figures": figures}
    solution = solution_of(checker.instance, chosen, minimize=minimize, partial=partial, **marks)
    if doubtful is None or (best and best.score.rank <= doubtful.score.rank):
        return solution
    words = checker.why_undecided(positions(doubtful.function), best and positions(best.function))
    bound = doubtful.score.objective
    unproven = replace(solution, proven=False, _figures=figures._replace(bound=bound))
    raise Undecided(words, best=best and unproven, bound=bound)


def positions(function: Function) -> list[int]:
    return [choice.backup for choice in function]


def better(so_far: Candidate | None, function: Function, score: Score) -> Candidate:
    return so_far if so_far and so_far.score.rank <= score.rank else Candidate(function, score)


def functions(
    instance: Instance, minimize: bool, partial: bool, most: int = MOST_FUNCTIONS
) -> Iterator[Function]:
    choices = [[Choice(-1, 0)] * partial for _ in instance.items]
    for a, b, value in zip(*columns_of(instance).arcs(), strict=True):
        gain = (-1 if minimize else 1) * (value if type(value) is int else Fraction(value))
        choices[a].append(Choice(b, gain))
    if all(choices) and sum(math.log(len(c)) for c in choices) > math.log(most):
        raise InputError(f"too large for brute force: over {most:,} functions to try")
    for f in product(*choices):
        if all(c.backup < 0 or f[c.backup].backup != x for x, c in enumerate(f)):
            yield f


def merit(function: Function) -> tuple[int, Any]:
    return sum(c.backup >= 0 for c in function), sum(c.gain for c in function)


def backup_of(instance: Instance, function: Function) -> dict[Any, Any]:
    items = instance.items
    return {items[x]: items[c.backup] for x, c in enumerate(function) if c.backup >= 0}


def solution_of(instance: Instance, function: Function | None, **fields: Any) -> Solution:
    if function is None:
        return Solution(instance, False, None, proven=True, **fields)
    backup = backup_of(instance, function)
    quality = total(check_function(instance, backup, partial=True))
    feasible = len(backup) == len(instance.items)
    return Solution(instance, feasible, quality, backup=backup, proven=True, **fields)

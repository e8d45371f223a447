"""Solve one case with the ILP, and hold what it says against brute force."""

import warnings
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from fast_solver import Solution
from ilp_model import Undecided
from tests.constrained.build import build
from tests.constrained.rules import Case, Function

SECONDS = 30  # GLPK can search for ever on a tiny model, which then counts as undecided


class Verdict(NamedTuple):
    kind: Literal["right", "undecided", "wrong", "wrong with a warning"]
    reason: str = ""
    proven: bool = False  # only a right answer counts as proven
    warned: bool = False


def judge(case: Case, optimum: Function | None, backend: str, gap: float = 0) -> Verdict:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            model = build(case)
            solution = model.solve(backend=backend, branch=case.branch, time_limit=SECONDS, gap=gap)
        except Undecided as undecided:
            fault = fault_in_undecided(case, optimum, undecided)
            return Verdict("wrong", fault) if fault else Verdict("undecided", str(undecided))
        except Exception as error:
            return Verdict("wrong", f"raised {type(error).__name__}: {error}")
    fault = fault_in_answer(case, optimum, solution, gap) or fault_in_bound(
        case, optimum, solution.bound
    )
    if fault:
        fault = f"{fault}, and says that it is proven" if solution.proven else fault
        return Verdict("wrong with a warning" if caught else "wrong", fault, warned=bool(caught))
    return Verdict("right", proven=solution.proven, warned=bool(caught))


def fault_in_answer(
    case: Case, optimum: Function | None, solution: Solution, gap: float
) -> str | None:
    if solution.quality is None:
        if optimum is not None:
            return f"called impossible, but {described(case, optimum)} is allowed"
        if solution.feasible or solution.backup:
            return "has no quality, yet is feasible or has backups"
        return None
    if fault := fault_in_function(case, solution):
        return fault
    function = dict(solution.backup)
    if gap and optimum is not None and len(function) == len(optimum):
        worth, bound = case.worth(function), Fraction(solution.bound)
        is_close = abs(worth - bound) <= gap * max(abs(worth), abs(bound)) + rounding(case)
        if is_close and not solution.proven:
            return None
    if optimum is None or case.rank(function) != case.rank(optimum):
        return f"called {described(case, function)} optimal, not {described(case, optimum)}"
    return None


def fault_in_undecided(case: Case, optimum: Function | None, undecided: Undecided) -> str | None:
    if undecided.best is not None and (fault := fault_in_function(case, undecided.best)):
        return f"Undecided.best {fault}"
    fault = fault_in_bound(case, optimum, undecided.bound)
    return fault and f"Undecided.{fault}"


def fault_in_bound(case: Case, optimum: Function | None, bound: Any) -> str | None:
    if bound is not None and optimum is not None:
        sign = -1 if case.minimize else 1
        if not sign * case.worth(optimum) - rounding(case) <= sign * bound:
            return f"bound {bound} is beaten by {described(case, optimum)}"
    return None


def fault_in_function(case: Case, solution: Solution) -> str | None:
    """Why the solution is not an allowed function, truly described. It need not be optimal."""
    function = dict(solution.backup)
    if not case.allows(function):
        return f"breaks a rule with {function}"
    quality, slack = case.quality(function), rounding(case)
    if solution.quality is None or not quality - slack <= solution.quality <= quality + slack:
        return f"gives the quality {solution.quality} for {described(case, function)}"
    if solution.feasible != (len(function) == case.items):
        return f"says feasible={solution.feasible} of {described(case, function)}"
    return None


def rounding(case: Case) -> Fraction:
    """How far a reported quality may be off: a sum of floats is rounded, one of integers is not."""
    return Fraction(0 if case.per == 1 and not case.objective else 1, 10**9)


def described(case: Case, function: Function | None) -> str:
    if function is None:
        return "impossible"
    return f"{function} (quality {float(case.quality(function)):.15g})"

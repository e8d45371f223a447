"""Solve one case with the ILP, and hold what it says against brute force."""

from fractions import Fraction
from typing import Literal, NamedTuple

from fast_solver import Solution
from ilp_model import Undecided
from tests.constrained.build import build
from tests.constrained.rules import Case, Function

SECONDS = 30  # GLPK can search for ever on a tiny model, which then counts as undecided


class Verdict(NamedTuple):
    kind: Literal["right", "undecided", "wrong"]
    reason: str = ""
    proven: bool = False  # only a right answer counts as proven


def judge(case: Case, optimum: Function | None, backend: str) -> Verdict:
    try:
        solution = build(case).solve(backend=backend, branch=case.branch, time_limit=SECONDS)
    except Undecided as undecided:
        fault = fault_in_undecided(case, optimum, undecided)
        return Verdict("wrong", fault) if fault else Verdict("undecided", str(undecided))
    except Exception as error:
        return Verdict("wrong", f"raised {type(error).__name__}: {error}")
    fault = fault_in_answer(case, optimum, solution)
    proven = solution.proven
    if fault:
        return Verdict("wrong", f"{fault}, and says that it is proven" if proven else fault)
    return Verdict("right", proven=proven)


def fault_in_answer(case: Case, optimum: Function | None, solution: Solution) -> str | None:
    if solution.quality is None:
        if optimum is not None:
            return f"called impossible, but {described(case, optimum)} is allowed"
        if solution.feasible or solution.backup:
            return "has no quality, yet is feasible or has backups"
        return None
    if fault := fault_in_function(case, solution):
        return fault
    function = dict(solution.backup)
    if optimum is None or case.rank(function) != case.rank(optimum):
        return f"called {described(case, function)} optimal, not {described(case, optimum)}"
    return None


def fault_in_undecided(case: Case, optimum: Function | None, undecided: Undecided) -> str | None:
    if undecided.best is not None and (fault := fault_in_function(case, undecided.best)):
        return f"Undecided.best {fault}"
    bound = getattr(undecided, "bound", None)
    if bound is not None and optimum is not None:
        sign = -1 if case.minimize else 1
        if not sign * case.quality(optimum) - rounding(case) <= sign * bound:
            return f"Undecided.bound {bound} is beaten by {described(case, optimum)}"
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
    return Fraction(0 if case.per == 1 else 1, 10**9)


def described(case: Case, function: Function | None) -> str:
    if function is None:
        return "impossible"
    return f"{function} (quality {float(case.quality(function)):.15g})"

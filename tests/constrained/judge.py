"""Solve one case with the ILP, and hold what it says against brute force.

Right means right for the numbers that PuLP holds. A model that is in doubt is solved again with the
case's tolerance, and must then give the answer that was meant.
"""

import warnings
from typing import Literal, NamedTuple

from fast_solver import Solution
from ilp_model import Model, Undecided
from tests.constrained.build import build
from tests.constrained.faults import Checks, Fault
from tests.constrained.rules import Case, Function

SECONDS = 30  # GLPK can search for ever on a tiny model, which then counts as undecided


class Verdict(NamedTuple):
    kind: Literal["right", "in doubt", "undecided", "wrong"]
    reason: str = ""
    proven: bool = False  # only a right answer counts as proven


def judge(case: Case, optimum: Function | None, backend: str, gap: float = 0) -> Verdict:
    """``optimum`` is that of the rules as they were meant."""
    first = attempt(case, optimum, backend, gap, None)
    if first.kind != "in doubt":
        return first
    tolerance = case.tolerance or 0
    second = attempt(case, optimum, backend, 0, tolerance)
    if second.kind == "right":
        return first
    kind = "wrong" if second.kind == "in doubt" else second.kind
    return Verdict(kind, f"with tolerance={tolerance}: {second.reason}")


def attempt(
    case: Case, optimum: Function | None, backend: str, gap: float, tolerance: float | None
) -> Verdict:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            verdict = solved(case, optimum, backend, gap, tolerance)
        except Fault as fault:
            return Verdict("wrong", str(fault))
        except Undecided as undecided:  # from a solve that is part of building the model
            verdict = Verdict("wrong" if is_in_doubt(undecided) else "undecided", str(undecided))
        except Exception as error:
            return Verdict("wrong", f"raised {type(error).__name__}: {error}")
    return Verdict("wrong", f"warned: {caught[0].message}") if caught else verdict


def solved(
    case: Case, optimum: Function | None, backend: str, gap: float, tolerance: float | None
) -> Verdict:
    model = build(case)
    if tolerance is not None:
        model.tolerance = tolerance
    checks = Checks(case, optimum, model, tolerance or 0)
    try:
        solution = model.solve(backend=backend, branch=case.branch, time_limit=SECONDS, gap=gap)
    except Undecided as undecided:
        checks.undecided(undecided, is_in_doubt(undecided))
        return Verdict("in doubt" if is_in_doubt(undecided) else "undecided", str(undecided))
    try:
        checks.answer(solution, gap)
        if tolerance:
            check_as_meant(case, optimum, solution)
    except Fault as fault:
        raise Fault(f"{fault}{', and says that it is proven' * solution.proven}") from None
    return Verdict("right", proven=solution.proven)


def check_as_meant(case: Case, optimum: Function | None, solution: Solution) -> None:
    function = None if solution.quality is None else dict(solution.backup)
    if function is None or optimum is None:
        is_meant = function == optimum
    else:
        is_meant = case.allows(function) and case.rank(function) == case.rank(optimum)
    if not is_meant:
        raise Fault(f"gives {function}, where {optimum} was meant")


def is_in_doubt(undecided: Undecided) -> bool:
    return "in doubt" in str(undecided)


def beyond_doubt(case: Case) -> Model:
    """The case's model, with its tolerance if it needs one."""
    try:
        build(case).solve()
    except Undecided:
        model = build(case)
        model.tolerance = case.tolerance or 0
        return model
    return build(case)

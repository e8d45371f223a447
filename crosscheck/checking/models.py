"""``verify`` on a ``Model``: hold an answer to its rules, and to an optimum that is proven."""

import sys
from collections.abc import Mapping
from typing import Any

from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.proof import BackupFunction, check_claims
from fast_solver.columns.values import show
from fast_solver.problem import Solution
from fast_solver.problem.instance import columns_of
from ilp_model.referee import Referee


def check_on_model(referee: Referee, answer: Solution | Mapping[Any, Any]) -> None:
    if isinstance(answer, Solution) and answer.quality is None:
        if answer.feasible or answer.backup:
            raise Mismatch("the quality is missing")
        if (quality := referee.optimum(prove=True).solution.quality) is not None:
            raise Mismatch(f"it says impossible, but a function of quality {show(quality)} exists")
        return
    if isinstance(answer, Solution):
        check_claims(referee.instance, answer)
        answer = answer.backup
    function = BackupFunction(columns_of(referee.instance), answer, referee.partial)
    backups = function.backup_of.tolist()
    if (its := referee.worth(backups)) is None:
        raise Mismatch(f"it breaks the rule {referee.broken_rules(backups)[0]}")
    best = referee.optimum(prove=True).worth
    if best is None or its.rank < best.rank:
        raise Mismatch(
            "it is valid yet beats the proof, so the checker has a bug: please report it"
        )
    if its.covered < best.covered:
        raise Mismatch(f"it covers {its.covered} items, but {best.covered} can be covered")
    gap: Any = abs(its.exact - best.exact)
    if gap:
        what = "objective" if referee.has_own_objective else "quality"
        shown = round(gap) if gap == round(gap) or gap > sys.float_info.max else float(gap)
        raise Mismatch(
            f"its {what} is {show(its.objective)}, but the proven optimum is {show(best.objective)}"
            f" (off by {show(shown)})"
        )

"""The answer key for a ``Model``: its rules, and the optimum that the oracle finds under them."""

import math
import sys
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeGuard

from crosscheck.checking.answer_key import AnswerKey
from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.prices import BackupFunction
from fast_solver.problem import Solution
from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import InputError, escaped
from fast_solver.problem.instance import columns_of
from ilp_model.clock import Clock
from ilp_model.score import Score
from ilp_model.undecided import Undecided

if TYPE_CHECKING:  # PuLP loads slowly, so only whoever has a Model pays for it
    from ilp_model import Model
    from ilp_model.rule_checker import RuleChecker

NOISE = 1e-9  # in a sum of floats, as a share of it


def is_model(g: object) -> TypeGuard["Model"]:
    return "ilp_model.model" in sys.modules and isinstance(g, sys.modules["ilp_model"].Model)


def rule_checker_of(
    model: "Model", clock: Clock, minimize: bool | None = None, partial: bool | None = None
) -> "RuleChecker":
    """``minimize`` and ``partial`` are what a caller passed beside the model, if anything."""
    from ilp_model.rule_checker import RuleChecker

    checker = RuleChecker(model, clock)
    least = checker.minimize and not checker.has_own_objective
    if minimize not in (None, least) or partial not in (None, checker.partial):
        raise InputError("a Model has its own minimize and partial: leave them out")
    return checker


class ModelAnswerKey(AnswerKey):
    """It solves the model when the optimum is first needed: a broken rule is found without."""

    def __init__(self, checker: "RuleChecker", *, prove: bool) -> None:
        question = {"minimize": checker.minimize, "partial": checker.partial}
        super().__init__(Solution(checker.instance, False, None, **question))  # type: ignore[arg-type]
        self.noun = "objective" if checker.has_own_objective else "quality"
        self.checker, self._prove = checker, prove
        self._solved = False
        self._score: Score | None = None

    def score(self, function: BackupFunction) -> Score:
        backups = function.backup_of.tolist()
        if (score := self.checker.score(backups)) is None:
            rules = [escaped(rule) for rule in self.checker.broken_rules(backups)]
            raise Mismatch(f"it breaks the rule{'s' * (len(rules) > 1)} {'; '.join(rules)}")
        return score

    def score_to_beat(self, rival: Score | None = None) -> Score | None:
        if not self._solved:
            self._solve(rival)
            self._solved = True
        return self._score

    def _solve(self, rival: Score | None) -> None:
        try:
            optimum = self.checker.optimum(self._prove, rival)
            self.best, self._score, self.spread = optimum
            self.why_unproven = None if self.best.proven else "the oracle found no proof"
        except Undecided as undecided:
            self.why_unproven = str(undecided)
            if best := undecided.best:
                function = BackupFunction(columns_of(self.instance), best.backup, self.partial)
                self._score = self.checker.score(function.backup_of.tolist())
                self.best = best

    def check_bound(self, number: Any) -> None:
        sign, noise = -1 if self.minimize else 1, Fraction(NOISE)
        for bound in self.best.bound, self.checker.bound_without_rows():
            if bound is not None:
                edge = Fraction(bound) + sign * (type(bound) is not int) * noise * abs(
                    Fraction(bound)
                )
                if number != edge and (number < edge) == self.minimize:
                    got = f"got {escaped(number, 40)}, but no function can beat {show(bound)}"
                    raise Mismatch(got)

    def is_optimum(self, number: Any, best: Score) -> bool:
        is_optimum = super().is_optimum if self.noun == "quality" else self.is_objective
        return is_optimum(number, best)

    def is_objective(self, number: Any, score: Score) -> bool:
        """Two right programs add up an objective with fractions in it to different last digits."""
        if (equal := number in (score.exact, score.objective)) or not -1e300 < number < 1e300:
            return equal
        if float(number).is_integer() and score.objective == round(score.objective):
            return False
        near_zero = 0 if score.objective else NOISE
        return math.isclose(number, score.objective, rel_tol=NOISE, abs_tol=near_zero)

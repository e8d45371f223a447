"""``Reference``: the question that a run asks of every case, and who supplies the answers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ilp_model
from crosscheck.checking.answer_key import AnswerKey
from crosscheck.checking.answers import confirm, proven
from crosscheck.checking.brute import best_under_rules
from crosscheck.checking.mismatch import Mismatch, blaming
from crosscheck.checking.models import ModelAnswerKey, rule_checker_of
from crosscheck.checking.prices import BackupFunction
from fast_solver.problem import Instance, Solution
from fast_solver.problem.errors import InputError, counted, escaped
from fast_solver.problem.instance import columns_of
from ilp_model.clock import Clock
from ilp_model.undecided import Undecided

Rules = Callable[["ilp_model.Model"], object]
ILP_UP_TO = 1000  # pairs
FEW_FUNCTIONS = 5000  # brute force tries so many in about the time of a few solves


class RulesFailed(InputError):
    """The user's rules raised, or made a model that the oracle refuses."""


@dataclass(frozen=True)
class Reference:
    """The greedy answers and the ILP confirms. Under ``rules``, the ILP answers."""

    rules: Rules | None = None
    minimize: bool = False
    partial: bool = False
    ilp_up_to: int | None = ILP_UP_TO
    backend: str = "highs"
    branch: bool = False
    time_limit: float | None = None  # for the ILP on each case

    def answer_key(self, instance: Instance) -> AnswerKey:
        """The case with its best answer. Mismatch means that the greedy's proof is wrong."""
        if self.rules is None:
            return AnswerKey(proven(instance, self.minimize, self.partial))
        try:
            checker = rule_checker_of(self.model(instance), Clock(self.time_limit, quiet=True))
            key = ModelAnswerKey(checker, prove=False)
            key.score_to_beat()
        except Undecided as undecided:
            nothing = Solution(instance, False, None, minimize=self.minimize, partial=self.partial)
            return AnswerKey(nothing, why_unproven=str(undecided))
        except RulesFailed:
            raise
        except InputError as error:
            raise rules_failed(instance, str(error)) from error
        return key

    def model(self, instance: Instance) -> "ilp_model.Model":
        from ilp_model.model import apply_rules  # PuLP loads slowly

        assert self.rules
        model = ilp_model.Model(instance, minimize=self.minimize, partial=self.partial)
        try:
            apply_rules(self.rules, model)
        except InputError as error:
            raise rules_failed(instance, str(error)) from error
        except Exception as error:
            raise rules_failed(instance, f"{type(error).__name__}: {error}") from error
        return model

    def asks_the_ilp(self, instance: Instance) -> bool:
        return self.ilp_up_to is None or len(instance.pairs) <= self.ilp_up_to

    def confirm(self, key: AnswerKey, by_brute_force: bool = False) -> bool:
        """Get a second opinion, and say whether the ILP has now proven or confirmed the answer.

        Under rules, that is the opinion of another back end or of brute force, where asked for.
        """
        if key.why_unproven:
            raise Undecided(key.why_unproven)
        instance, is_asked = key.instance, self.asks_the_ilp(key.instance)
        ilp: dict[str, Any] = {"backend": self.backend, "branch": self.branch}
        if self.rules is None:
            if is_asked:
                confirm(key.best, **ilp, time_limit=self.time_limit)
            return is_asked
        if (self.backend != "highs" or self.branch) and is_asked:
            with blaming("the ILP"):
                key.check(self.model(instance).solve(**ilp, time_limit=self.time_limit))
        if by_brute_force and isinstance(key, ModelAnswerKey):
            try:
                other = best_under_rules(key.checker, FEW_FUNCTIONS)
            except InputError:  # too many functions, or helper variables
                return True
            with blaming("brute force or the ILP"):
                key.check(other)
        return True

    def rules_matter(self, key: AnswerKey) -> bool:
        """Whether the rules leave a function, but none as good as the best one without them."""
        best = key.best
        if self.rules is None or best.quality is None:
            return False
        free = proven(key.instance, self.minimize, self.partial)
        if key.noun == "quality":
            return (best.quality, len(best.backup)) != (free.quality, len(free.backup))
        try:  # the qualities say nothing of another objective
            key.check(free.backup)
        except (Mismatch, Undecided) as verdict:
            return isinstance(verdict, Mismatch)
        return False

    def built_in_rules(self, key: AnswerKey) -> dict[str, bool]:
        """Each one's name, and whether the best function without rules breaks it."""
        if not (isinstance(key, ModelAnswerKey) and key.checker.stated.calls):
            return {}
        free, broken = proven(key.instance, self.minimize, self.partial), set[str]()
        if free.quality is not None:
            function = BackupFunction(columns_of(key.instance), free.backup, self.partial)
            broken = {r.call for r in key.checker.plainly_broken(function.backup_of.tolist())[0]}
        return {call: call in broken for call in key.checker.stated.calls}


def rules_failed(instance: Instance, cause: str) -> RulesFailed:
    return RulesFailed(
        f"the rules failed: {escaped(cause, 500)}\n"
        f"  The case has {counted(len(instance.items), 'item')} and {pairs_in_words(instance, 60)}"
    )


def pairs_in_words(instance: Instance, most: int) -> str:
    """Such as "the pairs [(1, 2, 5), (1, 3, 0)]"."""
    shown = [escaped(pair) for pair in instance.pairs[:most]]
    return f"the pairs [{', '.join(shown + ['...'] * (len(instance.pairs) > most))}]"

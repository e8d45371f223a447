"""A solver under test that is a Python callable, from an Instance to its answer."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice

from crosscheck.checking.answer_key import AnswerKey
from crosscheck.checking.answers import kind_of
from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.prices import check_proof
from crosscheck.judging import verdicts
from crosscheck.judging.alarms import OtherAlarm, OutOfTime, alarm
from crosscheck.judging.verdicts import Fault, Hold, Trial
from fast_solver.problem import Instance, Solution
from fast_solver.problem.errors import InputError, escaped, quoted


@dataclass(frozen=True)
class CallableSolver:
    solver: Callable[[Instance], object]
    time_limit: float  # for each case

    @property
    def name(self) -> str:
        solver = getattr(self.solver, "func", self.solver)  # inside a functools.partial
        return str(getattr(solver, "__qualname__", type(solver).__qualname__))

    def try_on(
        self,
        expected: Sequence[Solution],
        text: bytes | None = None,
        hold: Hold | None = None,
        is_variant: bool = False,
    ) -> Trial:
        """Call it on each case in turn. The arguments are as for a CommandSolver."""
        hold = hold or (lambda case, answer: AnswerKey(expected[case - 1]).check(answer))
        answers: list[object] = []
        times = [0.0]
        for case, best in enumerate(expected, 1):
            fault = self._call(best.instance, answers, times)
            if fault := fault or fault_in(answers[-1], best, partial(hold, case)):
                output = "".join(f"{in_words(answer)}\n" for answer in answers)
                return Trial(
                    fault._replace(case=case, output=output), max(times), None, "", times[1:]
                )
        return Trial(None, max(times), None, "", times[1:])

    def _call(self, instance: Instance, answers: list[object], times: list[float]) -> Fault | None:
        """Its answer is added to ``answers``, and its time to ``times``."""
        try:
            with alarm(self.time_limit, times):
                answers.append(self.solver(instance))
        except OtherAlarm as carrier:
            raise carrier.args[0].with_traceback(carrier.__traceback__) from None
        except OutOfTime:
            return Fault(verdicts.TIME_LIMIT, f"still running after {self.time_limit:g} s")
        except MemoryError:
            return Fault(verdicts.MEMORY_LIMIT, "raised MemoryError")
        except (Exception, SystemExit) as error:
            detail = f"raised {type(error).__name__}: {escaped(error, 200)}"
            return Fault(verdicts.CRASH, detail, errors=traceback.format_exc(limit=-5))
        return None


def fault_in(answer: object, best: Solution, check: Callable[[object], object]) -> Fault | None:
    if (kind := kind_of(answer)) is None:
        detail = f"returned {quoted(answer)}, not a number, None, a mapping or a Solution"
        return Fault(verdicts.MALFORMED, detail)
    try:
        check(answer)
        if isinstance(answer, Solution) and (answer.prices or answer.stranded):
            check_proof(best.instance, answer)
    except Mismatch as mismatch:
        whose = "" if kind == "answer" else f"the {kind} is wrong: "
        detail = f"{whose}{mismatch}"
        if kind == "function" and best.quality is None and best.stranded:
            detail += "; the case is impossible, for which the answer is None"
        return Fault(verdicts.WRONG_ANSWER, detail)
    except InputError:  # the case is in doubt, not the answer
        raise
    except Exception as error:  # its backups may be any objects, such as arrays
        return Fault(verdicts.MALFORMED, f"returned no backup function: {escaped(error, 200)}")
    return None


def in_words(answer: object) -> str:
    if isinstance(answer, Solution):
        answer = None if answer.quality is None else answer.backup
    if isinstance(answer, Mapping):
        with suppress(Exception):  # it is the solver's own object
            return escaped(", ".join(f"{x}->{y}" for x, y in islice(answer.items(), 200)) or "{}")
    if isinstance(answer, str):  # or "impossible" would look like the right answer
        return quoted(answer)
    return "impossible" if answer is None else escaped(answer, 100)

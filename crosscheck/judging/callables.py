"""A solver under test that is a Python callable, from an Instance to its answer."""

import numbers
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crosscheck.checking.answers import check_against, check_as_good
from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.proof import check_function, check_proof
from crosscheck.judging import verdicts
from crosscheck.judging.alarms import OtherAlarm, OutOfTime, alarm
from crosscheck.judging.verdicts import Fault, Trial
from fast_solver.columns.values import show, total
from fast_solver.errors import escaped, quoted
from fast_solver.problem import Instance, Solution


@dataclass(frozen=True)
class CallableSolver:
    solver: Callable[[Instance], object]
    time_limit: float  # for each case

    @property
    def name(self) -> str:
        solver = getattr(self.solver, "func", self.solver)  # inside a functools.partial
        return str(getattr(solver, "__qualname__", type(solver).__qualname__))

    def try_on(self, expected: Sequence[Solution], text: bytes | None = None) -> Trial:
        """Call it on each case in turn. ``text`` is only of use to a CommandSolver."""
        lines: list[str] = []
        times = [0.0]
        for case, best in enumerate(expected, 1):
            if fault := self._try(best, lines, times):
                output = "".join(f"{line}\n" for line in lines)
                return Trial(fault._replace(case=case, output=output), max(times), None)
        return Trial(None, max(times), None)

    def _try(self, best: Solution, lines: list[str], times: list[float]) -> Fault | None:
        """One call. Its answer is added to ``lines``, and its time to ``times``."""
        try:
            with alarm(self.time_limit, times):
                answer = self.solver(best.instance)
        except OtherAlarm as carrier:
            raise carrier.args[0].with_traceback(carrier.__traceback__) from None
        except OutOfTime:
            return Fault(verdicts.TIME_LIMIT, f"still running after {self.time_limit:g} s")
        except MemoryError:
            return Fault(verdicts.MEMORY_LIMIT, "raised MemoryError")
        except (Exception, SystemExit) as error:
            detail = f"raised {type(error).__name__}: {escaped(error, 200)}"
            return Fault(verdicts.CRASH, detail, errors=traceback.format_exc(limit=-5))
        if isinstance(answer, Solution | Mapping):
            return function_fault(answer, best, lines)
        if isinstance(answer, bool) or not isinstance(answer, numbers.Number | None):
            detail = f"returned {quoted(answer)}, not a number, None, a mapping or a Solution"
            return Fault(verdicts.MALFORMED, detail)
        if isinstance(answer, np.generic):  # NumPy would round the expected answer to its type
            answer = answer.item()
        lines.append("impossible" if answer is None else str(answer))
        if answer != best.quality:
            return Fault(verdicts.WRONG_ANSWER, f"expected {show(best.quality)}, got {lines[-1]}")
        return None


def function_fault(
    answer: Solution | Mapping[object, object], best: Solution, lines: list[str]
) -> Fault | None:
    """Hold a backup function to the question that ``best`` answers, and add its quality."""
    try:
        if isinstance(answer, Solution):
            lines.append("impossible" if answer.quality is None else str(answer.quality))
            check_solution(answer, best)
        elif best.quality is None:
            raise Mismatch("the case is impossible, for which the answer is None")
        else:
            values = check_function(best.instance, answer, best.partial)
            lines.append(show(total(values)))
            check_as_good(values, best)
    except Mismatch as mismatch:
        kind = "Solution" if isinstance(answer, Solution) else "function"
        return Fault(verdicts.WRONG_ANSWER, f"the {kind} is wrong: {mismatch}")
    except Exception as error:  # its backups may be any objects, such as arrays
        return Fault(verdicts.MALFORMED, f"returned no backup function: {escaped(error, 200)}")
    return None


def check_solution(answer: Solution, best: Solution) -> None:
    for name in "minimize", "partial":
        if getattr(answer, name) != getattr(best, name):
            raise Mismatch(f"it answers another question, with {name}={getattr(answer, name)}")
    check_against(answer, best)
    if answer.prices or answer.stranded:
        check_proof(best.instance, answer)

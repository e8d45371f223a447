"""``Failure``: an input on which a solver fails, and its story in words."""

import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crosscheck.cases.text import whole_text
from crosscheck.judging import verdicts
from crosscheck.judging.callables import in_words
from crosscheck.judging.judge import Assessment
from crosscheck.judging.verdicts import block
from crosscheck.stored import OpensVersion1
from fast_solver.problem import Instance, Solution
from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import counted, escaped
from fast_solver.problem.solution import stranded_in_order


@dataclass(frozen=True)
class Failure(OpensVersion1):
    """An input on which the solver under test fails. ``str`` tells the whole story.

    Attributes
    ----------
    verdict, detail : str
    instances : tuple of Instance
        The cases, in the order that one process gets them.
    case : int or None
        The one to blame, from 1, if that is known.
    expected : tuple of Solution
        The best answers. After a reference mismatch they stop short of the case at fault.
    output, errors : str
        The start of what the solver answered, and the end of its standard error or traceback.
    minimal : bool
        Whether shrinking ran until no step helped.
    ran_out_of_time : bool
        Whether shrinking was cut short by its budget.
    flaky : tuple of int, or None
        If this input does not always fail: in how many runs it did, and how many there were.
    path : Path or None
        The saved input file.
    replay : str or None
        A shell line that runs the saved file again.
    """

    verdict: str
    detail: str
    instances: tuple[Instance, ...]
    case: int | None
    expected: tuple[Solution, ...]
    output: str
    errors: str
    minimal: bool = False
    path: Path | None = None
    replay: str | None = None
    ran_out_of_time: bool = False
    flaky: tuple[int, int] | None = None

    def __str__(self) -> str:
        lines = [headline(self), *block("Input", whole_text(self.instances, self.case))]
        lines += block("Expected", answer_lines(self.expected))
        if self.verdict != verdicts.MISMATCH:
            lines += block("Got", self.output or "(nothing)")
        lines += block("Standard error or traceback", self.errors)
        for case, solution in enumerate(self.expected, 1):
            if case == (self.case or len(self.instances)):
                lines += explanation(case, solution)
        if self.flaky:
            lines.append("Flaky: look for unset memory, randomness, or a time close to the limit.")
        if self.ran_out_of_time:
            lines.append("Shrinking ran out of time, so a smaller input may fail: --shrink-seconds")
        if self.path:
            lines.append(f"Saved: {escaped(self.path)}")
        if self.replay:
            lines.append(f"Replay: {on_one_line(self.replay)}")
        return "\n".join(lines)

    def __getstate__(self) -> dict[str, Any]:
        """With the path as text, which every system can load."""
        return vars(self) | {"path": self.path and Path(self.path).as_posix()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        vars(self).update(state, path=state.get("path") and Path(state["path"]))

    def __repr__(self) -> str:
        return f"<Failure: {headline(self)}>"


def failure_of(instances: Sequence[Instance], assessment: Assessment) -> Failure:
    assert assessment.fault
    verdict, detail, case, output, errors = assessment.fault
    return Failure(
        verdict, detail, tuple(instances), case, tuple(assessment.expected), output, errors
    )


def headline(failure: Failure) -> str:
    where = f" in case {failure.case}" if failure.case and len(failure.instances) > 1 else ""
    flaky = ", flaky: it failed in {} of {} runs".format(*failure.flaky) if failure.flaky else ""
    return f"{failure.verdict}{where}: {escaped(failure.detail, 1000)} ({size_of(failure)}){flaky}"


def on_one_line(command: str) -> str:
    """A shell line that does the same, and holds no line break or other control character."""
    if escaped(command) == command or sys.platform == "win32":
        return escaped(command)
    spelled = (
        "".join(f"\\{byte:03o}" for byte in c.encode(errors="surrogateescape"))
        if escaped(c) != c or c in "\\%'"
        else c
        for c in command
    )
    return f'eval "$(printf {shlex.quote("".join(spelled))})"'


def size_of(failure: Failure) -> str:
    """Such as "1 case, 4 items, 3 pairs"."""
    items = sum(len(instance.items) for instance in failure.instances)
    noun = "arc" if failure.instances[0].directed else "pair"
    sizes = (len(failure.instances), "case"), (items, "item"), (pairs_in(failure.instances), noun)
    return ", ".join(counted(*size) for size in sizes)


def pairs_in(instances: Sequence[Instance]) -> int:
    return sum(len(instance.pairs) for instance in instances)


def answer_lines(solutions: Sequence[Solution]) -> str:
    return "".join(f"{show(s.objective)}{'' if s.proven else ' (not proven)'}\n" for s in solutions)


def explanation(case: int, solution: Solution) -> list[str]:
    """Why the expected answer is right: an optimal function, or the stranded items."""
    if solution.quality is not None:
        which = "An optimal function" if solution.proven else "The best function found"
        return block(f"{which} for case {case}", in_words(solution))
    if not solution.stranded:
        return [f"No function meets the rules in case {case}"] if solution.proven else []
    names = ", ".join(map(str, stranded_in_order(solution)))
    return block(f"Stranded in case {case} (they may use fewer pairs than they number)", names)

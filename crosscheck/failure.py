"""A failure: narrowed down, described, and saved for next time."""

import hashlib
import os
import shlex
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from crosscheck import statement
from crosscheck.judging import verdicts
from crosscheck.judging.judge import Hearing, Judge
from crosscheck.judging.programs import MEMORY_LIMIT, Program
from crosscheck.shrink import Shrinker
from fast_solver.errors import counted, inert
from fast_solver.formats.contest import contest_text
from fast_solver.problem import Instance, Solution
from fast_solver.problem.values import show

LINES_SHOWN = 60
QUICK_PAIRS = 2000  # no sensible solver takes long over so few


@dataclass(frozen=True)
class Failure:
    """An input on which the solver under test fails. ``str`` tells the whole story.

    Attributes
    ----------
    verdict, detail : str
    instances : tuple of Instance
        The cases, in the order that one process gets them.
    case : int or None
        The one to blame, from 1, if that is known.
    expected : tuple of Solution
        The proven answers. After a reference mismatch they stop short of the unproven one.
    output, errors : str
        The start of what the solver answered, and the end of its standard error or traceback.
    minimal : bool
        Whether shrinking ran until no step helped.
    path : Path or None
        The saved ``.in`` file.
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

    def __str__(self) -> str:
        lines = [headline(self), *block("Input", contest_text(self.instances))]
        lines += block("Expected", answers(self.expected))
        if self.verdict != verdicts.MISMATCH:
            lines += block("Got", self.output or "(nothing)")
        lines += block("Standard error or traceback", self.errors)
        for case, solution in enumerate(self.expected, 1):
            if case == (self.case or len(self.instances)):
                lines += explanation(case, solution)
        if self.path:
            lines.append(f"Saved: {inert(self.path)}")
        if self.replay:
            lines.append(f"Replay: {inert(self.replay)}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Failure: {headline(self)}>"


def failure_of(instances: Sequence[Instance], hearing: Hearing) -> Failure:
    assert hearing.fault
    verdict, detail, case, output, errors = hearing.fault
    return Failure(verdict, detail, tuple(instances), case, tuple(hearing.expected), output, errors)


def headline(failure: Failure) -> str:
    items = sum(len(instance.items) for instance in failure.instances)
    sizes = (len(failure.instances), "case"), (items, "item"), (pairs_in(failure.instances), "pair")
    where = f" in case {failure.case}" if failure.case and len(failure.instances) > 1 else ""
    size = ", ".join(counted(*size) for size in sizes)
    return f"{failure.verdict}{where}: {inert(failure.detail)} ({size})"


def pairs_in(instances: Sequence[Instance]) -> int:
    return sum(len(instance.pairs) for instance in instances)


def answers(solutions: Sequence[Solution]) -> str:
    return "".join(f"{show(solution.quality)}\n" for solution in solutions)


def explanation(case: int, solution: Solution) -> list[str]:
    if solution.feasible:
        steps = ", ".join(f"{x}->{y}" for x, y in solution.backup.items())
        return block(f"An optimal function for case {case}", steps)
    names = ", ".join(map(str, solution._stranded_in_order()))
    return block(f"Stranded in case {case} (fewer pairs touch them than they number)", names)


def block(title: str, text: str) -> list[str]:
    """Indented and inert. The bar keeps a solver's ``::command`` lines from steering a CI log."""
    lines = text.replace("\r\n", "\n").rstrip("\n").split("\n", LINES_SHOWN) if text else []
    shown = [f"  | {inert(line, 300)}".rstrip() for line in lines[:LINES_SHOWN]]
    if len(lines) > LINES_SHOWN:
        shown.append(f"  ... and {counted(len(lines[-1].splitlines()), 'more line')}")
    return [f"{title}:", *shown] if shown else []


class Narrowing:
    """Shrinks a failure. ``failure`` is always one that the real judge has seen happen."""

    def __init__(self, failure: Failure, judge: Judge) -> None:
        self.failure, self._judge = failure, judge

    def run(self, seconds: float) -> None:
        deadline, judge = time.monotonic() + seconds, self._judge
        if self.failure.verdict != verdicts.MISMATCH:
            judge = replace(judge, ilp_up_to=-1)  # the proof is enough on the way
        judges = [judge]
        if self.failure.verdict == verdicts.TIME_LIMIT and judge.subject:
            # Keep a margin, or the result would sit on the limit and replay only sometimes. On a
            # small input it is a hang, and a short wait finds it as well as a long one.
            limit = judge.subject.time_limit
            judges = [judge.with_time_limit(1.5 * limit)]
            if pairs_in(self.failure.instances) <= QUICK_PAIRS and limit > 0.4:
                judges.insert(0, judge.with_time_limit(0.4))
        for judge in judges:
            if self._shrink(judge, deadline):
                return

    def _shrink(self, judge: Judge, deadline: float) -> bool:
        """Return False if the real judge does not confirm what this one found."""
        original = self.failure

        def fails(instances: list[Instance]) -> bool:
            return self._recurs(judge, instances, keep=judge.subject == self._judge.subject)

        shrinker = Shrinker(original.instances, fails, deadline)
        minimal = shrinker.run(original.case and original.case - 1)
        smallest = [draft.instance() for draft in shrinker.best]
        if tuple(smallest) != original.instances and not self._recurs(self._judge, smallest, True):
            self.failure = original
            return False
        self.failure = replace(self.failure, minimal=minimal)
        return True

    def _recurs(self, judge: Judge, instances: list[Instance], keep: bool) -> bool:
        hearing = judge.hear(instances)
        if not hearing.fault or hearing.fault.verdict != self.failure.verdict:
            return False
        if keep:
            self.failure = failure_of(instances, hearing)
        return True


def save(failure: Failure, folder: Path, judge: Judge) -> Failure:
    text = contest_text(failure.instances)
    digest = hashlib.sha256(text.encode()).hexdigest()[:10]
    path = folder / f"{failure.verdict.replace(' ', '-')}-{digest}.in"
    complete = len(failure.expected) == len(failure.instances)
    write_pair(path, text, answers(failure.expected) if complete else None)
    return located(failure, path, judge)


def located(failure: Failure, path: Path, judge: Judge) -> Failure:
    """The failure with its file, and the command that replays it where a command can."""
    words = ["crosscheck", "compare", f"./{path}" if str(path).startswith("-") else str(path)]
    if judge.backend != "highs":
        words += ["--backend", judge.backend]
    if judge.branch:
        words += ["--branch"]
    if judge.ilp_up_to is not None and pairs_in(failure.instances) > max(judge.ilp_up_to, 1000):
        words += ["--ilp-up-to", str(judge.ilp_up_to)]
    if isinstance(program := judge.subject, Program):
        if program.time_limit != statement.TIME_LIMIT:
            words += ["--time-limit", f"{program.time_limit:g}"]
        if program.memory_limit != MEMORY_LIMIT:
            words += ["--memory-limit", str(program.memory_limit)]
        words += ["--", *program.command]
    elif judge.subject:
        return replace(failure, path=path)
    return replace(failure, path=path, replay=shlex.join(words))


def saved_inputs(folder: Path) -> Iterator[Path]:
    return iter(sorted(folder.glob("*.in"), key=lambda path: (path.stat().st_size, path)))


def write_pair(path: Path, text: str, answer: str | None) -> None:
    """The answer first: whoever sees NAME.in finds NAME.ans beside it."""
    if answer is not None:
        write_atomically(path.with_suffix(".ans"), answer)
    write_atomically(path, text)


def write_atomically(path: Path, text: str) -> None:
    if path.exists() and not path.is_file():  # such as /dev/stdout, which must not be replaced
        path.write_bytes(text.encode())
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(text.encode())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)

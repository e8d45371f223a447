"""Failures on disk, and the line that replays one."""

import hashlib
import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from crosscheck.cases.text import whole_text
from crosscheck.failure import Failure, answer_lines, pairs_in
from crosscheck.judging.advice import as_argument, shell_line
from crosscheck.judging.judge import Judge, proven_solutions
from crosscheck.judging.programs import MEMORY_LIMIT, CommandSolver, default_limit
from fast_solver.problem import Instance
from fast_solver.problem.errors import InputError
from fast_solver.problem.files import saving
from fast_solver.reader import read
from ilp_model.cli import FlaggedRules, name_of


def save(failure: Failure, folder: Path, judge: Judge) -> Failure:
    """Write the input and its answers under a name that depends on the input alone."""
    text, kept = whole_text(failure.instances, failure.case), slice(None)
    if is_json := text.startswith("{"):
        kept = slice(blamed := (failure.case or len(failure.instances)) - 1, blamed + 1)
        if not is_read_back(text, failure.instances[blamed]):
            raise InputError("no file keeps these names or values: use failure.instances")
    digest = hashlib.sha256(text.encode()).hexdigest()[:10]
    name = f"{failure.verdict.replace(' ', '-')}-{digest}{'.json' if is_json else '.in'}"
    write_pair(folder / name, text, answers_of(failure, kept))
    return with_replay(failure, folder / name, judge)


def answers_of(failure: Failure, kept: slice = slice(None)) -> str | None:
    """None unless every one is proven."""
    proven = [solution for solution in failure.expected[kept] if solution.proven]
    return answer_lines(proven) if len(proven) == len(failure.instances[kept]) else None


def is_read_back(text: str, instance: Instance) -> bool:
    with suppress(InputError):
        return [*read(io.StringIO(text), directed=instance.directed)] == [instance]
    return False


def read_saved(path: Path) -> Iterator[Instance]:
    if path.suffix == ".in":
        return read(path, format="contest")
    return read(path, directed=path.read_bytes().startswith(b'{"directed": true'))


def with_replay(failure: Failure, path: Path, judge: Judge) -> Failure:
    """The failure with its file, and the command that replays it if its functions have names."""
    try:
        words = [*question_flags(judge), *oracle_flags(judge, failure), *solver_flags(judge)]
    except LookupError:
        return replace(failure, path=path)
    words[:0] = ["--directed"] * failure.instances[0].directed
    replay = shell_line(["crosscheck", "compare", as_argument(path), *words])
    return replace(failure, path=path, replay=replay)


def question_flags(judge: Judge) -> list[str]:
    reference, rules = judge.reference, judge.reference.rules
    words = ["--minimize"] * reference.minimize + ["--partial"] * reference.partial
    if isinstance(rules, FlaggedRules):
        words += rules.flags()
    elif rules is not None:
        words += ["--rules", as_argument(name_of(rules))]
    return words if judge.gap is None else [*words, "--gap", repr(judge.gap)]


def oracle_flags(judge: Judge, failure: Failure) -> list[str]:
    reference, most = judge.reference, judge.reference.ilp_up_to
    words = ["--backend", reference.backend] if reference.backend != "highs" else []
    if most is not None and pairs_in(failure.instances) > max(most, 1000):
        words += ["--ilp-up-to", str(most)]
    return words + ["--branch"] * reference.branch


def solver_flags(judge: Judge) -> list[str]:
    if (solver := judge.solver) is None:
        return []
    limit = ["--time-limit", f"{solver.time_limit:g}"]
    if not isinstance(solver, CommandSolver):
        words = [] if solver.time_limit == default_limit(None) else limit
        return [*words, "--solver", as_argument(name_of(solver.solver))]
    words = [] if solver.time_limit == default_limit(solver.source, solver.sanitize) else limit
    if solver.memory_limit != MEMORY_LIMIT:
        words += ["--memory-limit", str(solver.memory_limit)]
    words += ["--sanitize"] * solver.sanitize
    if solver.source is None:
        return [*words, "--", *solver.command]
    return [*words, "--solver", as_argument(solver.source)]


def saved_inputs(folder: Path) -> list[str]:
    """Their names, the smallest file first."""
    paths = [*folder.glob("*.in"), *folder.glob(f"*-{'[0-9a-f]' * 10}.json")]
    return [name for _, name in sorted((path.stat().st_size, path.name) for path in paths)]


def write_proven(path: Path, text: str, instances: list[Instance]) -> None:
    """Write test data, or raise Mismatch or Undecided unless every answer is proven."""
    write_pair(path, text, answer_lines(proven_solutions(instances)))


def write_pair(path: Path, text: str, answer: str | None) -> None:
    """The answer first: whoever sees NAME.in finds NAME.ans beside it."""
    write_answers(path, answer)
    try:
        saving.save(path, text.encode(), parents=True)
    except BaseException:
        if not path.is_file():
            write_answers(path, None)
        raise


def write_answers(path: Path, answer: str | None) -> None:
    """Beside this input. Those that are there may answer another question, so they never stay."""
    path = path.with_suffix(".ans")
    if answer is None:
        path.unlink(missing_ok=True)
    elif not (path.is_file() and path.read_bytes() == answer.encode()):
        saving.save(path, answer.encode(), parents=True)

"""Failures on disk, and the line that replays one."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

from crosscheck.failure import Failure, answer_lines, pairs_in
from crosscheck.judging.advice import as_argument, shell_line
from crosscheck.judging.judge import Judge
from crosscheck.judging.programs import MEMORY_LIMIT, CommandSolver, default_limit
from fast_solver.formats.contest.plain import contest_text


def save(failure: Failure, folder: Path, judge: Judge) -> Failure:
    """Write the input and its answers under a name that depends on the input alone."""
    text = contest_text(failure.instances)
    digest = hashlib.sha256(text.encode()).hexdigest()[:10]
    path = folder / f"{failure.verdict.replace(' ', '-')}-{digest}.in"
    complete = len(failure.expected) == len(failure.instances)
    write_pair(path, text, answer_lines(failure.expected) if complete else None)
    return with_replay(failure, path, judge)


def with_replay(failure: Failure, path: Path, judge: Judge) -> Failure:
    """The failure with its file, and the command that replays it where a command can."""
    words = ["crosscheck", "compare", as_argument(path)]
    if judge.backend != "highs":
        words += ["--backend", judge.backend]
    if judge.branch:
        words += ["--branch"]
    if judge.ilp_up_to is not None and pairs_in(failure.instances) > max(judge.ilp_up_to, 1000):
        words += ["--ilp-up-to", str(judge.ilp_up_to)]
    if isinstance(program := judge.solver, CommandSolver):
        if program.time_limit != default_limit(program.source, program.sanitize):
            words += ["--time-limit", f"{program.time_limit:g}"]
        if program.memory_limit != MEMORY_LIMIT:
            words += ["--memory-limit", str(program.memory_limit)]
        if program.sanitize:
            words += ["--sanitize"]
        if program.source is None:
            words += ["--", *program.command]
        else:
            words += ["--solver", as_argument(program.source)]
    elif judge.solver:
        return replace(failure, path=path)
    return replace(failure, path=path, replay=shell_line(words))


def saved_inputs(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.in"), key=lambda path: (path.stat().st_size, path))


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

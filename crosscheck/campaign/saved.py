"""Failures on disk, and the line that replays one."""

import hashlib
from dataclasses import replace
from pathlib import Path

from crosscheck.failure import Failure, answer_lines, pairs_in
from crosscheck.judging.advice import as_argument, shell_line
from crosscheck.judging.judge import Judge, proven_solutions
from crosscheck.judging.programs import MEMORY_LIMIT, CommandSolver, default_limit
from fast_solver.problem import Instance
from fast_solver.problem.files import saving
from fast_solver.problem.files.contest.plain import contest_text
from ilp_model.cli import FlaggedRules, name_of


def save(failure: Failure, folder: Path, judge: Judge) -> Failure:
    """Write the input and its answers under a name that depends on the input alone."""
    text = contest_text(failure.instances)
    digest = hashlib.sha256(text.encode()).hexdigest()[:10]
    path = folder / f"{failure.verdict.replace(' ', '-')}-{digest}.in"
    complete = sum(solution.proven for solution in failure.expected) == len(failure.instances)
    write_pair(path, text, answer_lines(failure.expected) if complete else None)
    return with_replay(failure, path, judge)


def with_replay(failure: Failure, path: Path, judge: Judge) -> Failure:
    """The failure with its file, and the command that replays it if its functions have names."""
    try:
        words = [*question_flags(judge), *oracle_flags(judge, failure), *solver_flags(judge)]
    except LookupError:
        return replace(failure, path=path)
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
    return [name for _, name in sorted((p.stat().st_size, p.name) for p in folder.glob("*.in"))]


def write_proven(path: Path, text: str, instances: list[Instance]) -> None:
    """Write test data, or raise Mismatch or Undecided unless every answer is proven."""
    write_pair(path, text, answer_lines(proven_solutions(instances)))


def write_pair(path: Path, text: str, answer: str | None) -> None:
    """The answer first: whoever sees NAME.in finds NAME.ans beside it."""
    if answer is not None:
        saving.save(path.with_suffix(".ans"), answer.encode(), parents=True)
    saving.save(path, text.encode(), parents=True)

"""Solve files both ways and check the proofs; with a solver, hold it to those answers too."""

import argparse
from collections.abc import Iterator
from itertools import islice

from crosscheck.cases.statement import MOST_CASES
from crosscheck.checking.answer_key import percent
from crosscheck.commands.options import (
    PROGRAM,
    add_judge_options,
    find_solvers,
    options_from,
    solvers_from,
    testable,
)
from crosscheck.judging.judge import Assessment, Judge
from crosscheck.judging.programs import CommandSolver
from crosscheck.judging.verdicts import block
from fast_solver.problem import Instance, console
from fast_solver.problem.console import options
from fast_solver.problem.console.loop import cases_from
from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import InputError, escaped
from fast_solver.problem.files.opening.source import Source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] FILE... [--solver SOLVER | -- COMMAND...]"
    parser.add_argument("files", nargs="+", metavar="FILE", help="or - for standard input")
    parser.add_argument(
        "--solver", metavar="SOLVER", help="a source file, an executable or MODULE:NAME"
    )
    options.add_question(parser)
    add_judge_options(parser, ilp_up_to=None)
    options.add_hints(parser)


def run(args: argparse.Namespace) -> int:
    found, functions = find_solvers([] if args.solver is None else [args.solver])
    paths = testable(found)
    codes = {console.UNDECIDED} if len(paths) < len(found) else set()
    with options_from(args).judges(solvers_from(args, [*paths, *functions])) as built:
        for i, judge in enumerate(built):
            if isinstance(judge, InputError):
                raise judge
            suffix = f", {escaped(paths[i])}" if len(paths) > 1 else ""
            for file in args.files:
                with Source(file) as source:
                    name = source.name + suffix
                    codes |= compare(judge, name, cases_from(source, args))
    return min(codes, default=console.DONE)  # a failure outranks undecided


def compare(judge: Judge, name: str, cases: Iterator[Instance]) -> set[int]:
    """Check one file's cases, print what was found, and return the exit codes that apply."""
    codes, done = set(), 0
    while batch := list(islice(cases, MOST_CASES if judge.solver else 1)):
        assessment = judge.check(batch)
        if assessment.fault:
            codes.add(console.CHECK_FAILED)
            verdict, detail, case, _, errors = assessment.fault
            where = f"case {done + (case or 1)}"
            if not case and len(batch) > 1:
                where = f"cases {done + 1} to {done + len(batch)}"
            lines = [f"{name}, {where}: {verdict}: {escaped(detail)}", *block("Its errors", errors)]
            console.say(PROGRAM, "\n".join(lines))
        else:
            print_agreement(judge, name, done, assessment)
        if assessment.trial and assessment.trial.sanitizer and not assessment.fault:
            lines = block(f"{name}: a sanitizer reported", assessment.trial.sanitizer)
            console.say(PROGRAM, "\n".join(lines))
        for case, reason in assessment.undecided.items():
            codes.add(console.UNDECIDED)
            console.say(PROGRAM, f"{name}, case {done + case}: undecided: {reason}")
        done += len(batch)
    if not done:
        raise InputError(f"{name} holds no case")
    return codes


def print_agreement(judge: Judge, name: str, done: int, assessment: Assessment) -> None:
    for case, solution in enumerate(assessment.expected, 1):
        undecided = case in assessment.undecided
        if judge.reference.rules:
            checks = ["undecided" if undecided else "proven by the ILP under the rules"]
        else:
            ilp = "ILP undecided" if undecided else "ILP not run"
            checks = ["proof checked", "ILP agrees" if case in assessment.confirmed else ilp]
        if judge.solver and solution.proven:
            kind = "command" if isinstance(judge.solver, CommandSolver) else "function"
            checks.append(f"{kind} {'agrees' if judge.gap is None else 'is within the gap'}")
            if judge.gap is not None and (its := assessment.reached[case]).gap is not None:
                checks[-1] += f": it gives {show(its.objective)}, a gap of {percent(its.gap)}"
        answer = show(solution.objective) if solution.proven else "unknown"
        print(f"{name}, case {done + case}: {answer} ({', '.join(checks)})", flush=True)

"""Check saved solutions, as JSON lines or as answer lines, against their cases."""

import argparse
import re
from collections.abc import Iterator
from itertools import zip_longest

from crosscheck.checks import proven, verify
from crosscheck.commands.options import PROGRAM
from crosscheck.proof import Mismatch
from fast_solver import command
from fast_solver.errors import InputError, quoted
from fast_solver.formats import arguments
from fast_solver.formats.jsonl import from_json
from fast_solver.formats.reading import read_cases
from fast_solver.formats.source import Source
from fast_solver.formats.text import read_text
from fast_solver.problem import Instance
from fast_solver.problem.values import show

ANSWER = re.compile(r"impossible|-?[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the cases")
    parser.add_argument("solutions", metavar="SOLUTIONS", help="or - for standard input")
    arguments.add_question(parser)
    arguments.add_hints(parser)


def run(args: argparse.Namespace) -> int:
    if args.file == args.solutions == "-":
        raise InputError("only one of FILE and SOLUTIONS can be standard input")
    code = command.DONE
    with Source(args.file) as source, Source(args.solutions) as answers:
        both = zip_longest(read_cases(source, arguments.hints_from(args)), lines_of(answers))
        for case, (instance, answer) in enumerate(both, 1):
            if answer is None:
                raise answers.error(f"there is no solution for case {case}")
            line, text = answer
            if instance is None:
                raise answers.error(f"{source.name} has no case {case}", line)
            try:
                print(f"{source.name}, case {case}: {check(args, case, instance, text)}")
            except InputError as error:
                raise answers.error(str(error), line) from None
            except Mismatch as mismatch:
                command.say(PROGRAM, f"{answers.name}, line {line}, case {case}: {mismatch}")
                code = command.CHECK_FAILED
    return code


def check(args: argparse.Namespace, case: int, instance: Instance, text: str) -> str:
    """Check one line, and say what was established."""
    if text.startswith("{"):
        solution = from_json(text, case, instance)
        verify(instance, solution, minimize=args.minimize or None, partial=args.partial or None)
        own = solution.prices or solution.stranded
        return f"{solution._summary()} ({'proof checked' if own else 'matches a proven answer'})"
    if not ANSWER.fullmatch(text):
        raise InputError(f"expected a JSON solution, a number or 'impossible', not {quoted(text)}")
    expected = show(proven(instance, args.minimize, args.partial).quality)
    if text != expected:
        raise Mismatch(f"the answer is wrong: it is {text[:40]}, but {expected} is proven")
    return f"{expected} (matches a proven answer)"


def lines_of(source: Source) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers."""
    for number, line in enumerate(read_text(source, breaks=b"\r\n,").split("\n"), 1):
        if text := line.strip():
            yield number, text

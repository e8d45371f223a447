"""Check saved solutions, as JSON lines or as answer lines, against their cases."""

import argparse
import decimal
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest

from crosscheck.checking.answers import proven, verify
from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.proof import check_function
from crosscheck.commands.options import PROGRAM
from fast_solver import command
from fast_solver.columns.values import show, total
from fast_solver.command import options
from fast_solver.command.loop import cases_from
from fast_solver.errors import InputError, escaped, quoted
from fast_solver.formats.jsonl import from_json
from fast_solver.formats.opening.source import Source
from fast_solver.formats.opening.text import read_text
from fast_solver.problem import Instance, Solution
from fast_solver.problem.solution import summary

NUMBER = re.compile(r"[+-]?(?P<digits>[0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the cases")
    parser.add_argument("solutions", metavar="SOLUTIONS", help="or - for standard input")
    add_question(parser)
    options.add_hints(parser)


def add_question(parser: argparse.ArgumentParser) -> None:
    """``minimize`` and ``partial`` are True, False, or None where no flag insists."""
    group = parser.add_argument_group(
        "the question",
        "Without these, a JSON solution is checked against the question that it states itself, and"
        " an answer line as with --maximize --no-partial.",
    )
    goal, cover = group.add_mutually_exclusive_group(), group.add_mutually_exclusive_group()
    for choice, flag, name, value, text in [
        (goal, "--maximize", "minimize", False, "insist on the largest quality"),
        (goal, "--minimize", "minimize", True, "insist on the smallest quality"),
        (cover, "--no-partial", "partial", False, "insist on covering every item, or 'impossible'"),
        (cover, "--partial", "partial", True, "insist on covering as many items as possible"),
    ]:
        choice.add_argument(flag, dest=name, action="store_const", const=value, help=text)


def run(args: argparse.Namespace) -> int:
    if args.file == args.solutions == "-":
        raise InputError("only one of FILE and SOLUTIONS can be standard input")
    code = command.DONE
    with Source(args.file) as source, Source(args.solutions) as answers:
        both = zip_longest(cases_from(source, args), lines_of(answers))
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
        verify(instance, solution, minimize=args.minimize, partial=args.partial)
        how = "proof checked" if solution.prices or solution.stranded else "matches a proven answer"
        return f"{summary(solution)} ({how}); {question(solution)}"
    answer = parse_answer(text)
    best = proven(instance, bool(args.minimize), bool(args.partial))
    expected = show(best.quality)
    if not is_right(answer, best):
        raise Mismatch(
            f"the answer is wrong: it is {escaped(text, 40)}, but {expected} is proven;"
            f" {question(best)}"
        )
    return f"{expected} (matches a proven answer); {question(best)}"


def question(solution: Solution) -> str:
    goal = "smallest" if solution.minimize else "largest"
    cover = "as many items as possible" if solution.partial else "every item"
    return f"question: the {goal} quality that covers {cover}"


def parse_answer(text: str) -> Decimal | None:
    """An answer line's number, unrounded, or None for impossible."""
    if text == "impossible":
        return None
    if not (match := NUMBER.fullmatch(text)):
        raise InputError(f"expected a JSON solution, a number or 'impossible', not {quoted(text)}")
    try:
        return Decimal(text)  # unlike a Fraction, it does not work out 1e999999999
    except decimal.InvalidOperation:  # an exponent beyond 10**18: zero, or equal to no quality
        return Decimal("NaN" if Decimal(match["digits"]) else 0)


def is_right(answer: Decimal | None, best: Solution) -> bool:
    """Whether the answer is the proven quality. There is no tolerance.

    A float has several right spellings. With the values 0.1 and 0.2, they are the float total to
    15 digits or more, such as 0.30000000000000004, and the total of the decimals, 0.3.
    """
    if answer is None or not isinstance(best.quality, float):
        return bool(answer == best.quality)
    lengths = 15, 16, 17, max(17, len(answer.as_tuple().digits))
    spellings = [repr(best.quality), *(f"{best.quality:.{length}g}" for length in lengths)]
    if answer in map(Decimal, spellings):
        return True
    values = check_function(best.instance, best.backup, best.partial)
    return answer == total([Decimal(str(value)) for value in values])


def lines_of(source: Source) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers."""
    for number, line in enumerate(read_text(source, breaks=b"\r\n,").split("\n"), 1):
        if text := line.strip():
            yield number, text

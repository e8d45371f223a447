"""Options that several subcommands share."""

import argparse
import os
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from crosscheck.campaign.options import Options
from crosscheck.cases.statement import FEWEST_ITEMS, MOST_ITEMS
from crosscheck.judging.advice import check_one_program
from crosscheck.judging.judge import Solver
from crosscheck.judging.programs import MEMORY_LIMIT
from crosscheck.judging.submissions import Submission, find_submissions
from fast_solver.problem import Instance, console
from fast_solver.problem.console.loop import cases_from
from fast_solver.problem.console.options import seconds
from fast_solver.problem.errors import InputError, escaped
from fast_solver.problem.files.opening.source import Source
from ilp_model.cli import FUNCTION_NAME, NamedFunction, add_oracle_options, add_rules, rules_from

PROGRAM = "crosscheck"


def positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise argparse.ArgumentTypeError(f"expected at least 1, not {number}")
    return number


def integers(text: str) -> Sequence[int]:
    """Such as "1,2,5", or "1..100" with both ends."""
    if ".." in text:
        low, high = map(int, text.split(".."))
        return range(low, high + 1)
    return [int(word) for word in text.split(",")]


def add_case_options(parser: argparse.ArgumentParser, cases: str) -> None:
    add = parser.add_argument_group("cases").add_argument
    add("--seed", type=int, metavar="S", help="default: a new one, which is printed")
    add("--cases", type=positive, metavar="N", help=cases)
    add("--min-items", type=int, default=FEWEST_ITEMS, metavar="N", help="default: %(default)s")
    reach = f"even a short run reaches it (default: up to {MOST_ITEMS}, under rules 12)"
    add("--max-items", type=int, metavar="N", help=reach)
    add("--exhaustive", type=int, metavar="N", help="every graph of up to N items, 7 at most")
    add("--values", type=integers, metavar="V,V", help="to draw from: 1..100, or --values=-1,0,1")


def options_from(args: argparse.Namespace) -> Options:
    rules = rules_from(args) if "rules" in args else None
    return Options.among(vars(args) | {"rules": rules, "read": partial(cases_at, args)})


def cases_at(args: argparse.Namespace, path: str) -> Iterator[Instance]:
    with Source(path) as source:
        yield from cases_from(source, args)


def add_gap(parser: argparse.ArgumentParser) -> None:
    text = "how far a heuristic may fall short, such as 0.05 or 5%%; inf only measures"
    parser.add_argument("--gap", metavar="SHARE", help=text)


def add_judge_options(parser: argparse.ArgumentParser, ilp_up_to: int | None) -> None:
    parser.add_argument(
        "--time-limit",
        type=seconds,
        metavar="S",
        help="for each run of a solver (default: 5, in Java and JavaScript 10, in Python 25);"
        " without one, for the ILP on each case",
    )
    parser.add_argument(
        "--memory-limit",
        type=positive,
        default=MEMORY_LIMIT,
        metavar="MIB",
        help="resident memory for a solver (default: %(default)s)",
    )
    parser.add_argument(
        "--ilp-up-to",
        type=int,
        default=ilp_up_to,
        metavar="PAIRS",
        help=f"larger cases are checked by proof alone (default: {ilp_up_to or 'no limit'})",
    )
    parser.add_argument(
        "--sanitize",
        action="store_true",
        help="build C and C++ under AddressSanitizer and UBSan, and fail on a sanitizer's report",
    )
    add_gap(parser)
    add_rules(parser)
    add_oracle_options(parser)


def find_solvers(words: Sequence[str]) -> tuple[list[Submission], list[NamedFunction]]:
    """The programs that these words name, and the Python functions."""
    names = [word for word in words if FUNCTION_NAME.fullmatch(word) and not os.path.exists(word)]
    found = find_submissions([word for word in words if word not in names])
    return found, list(map(NamedFunction, dict.fromkeys(names)))


def testable(found: Sequence[Submission]) -> list[Path]:
    """Those that can be tested. Of the others, it says why not."""
    for path, _, obstacle in found:
        if obstacle:
            remedy = "If it is no submission, move it away, or name the programs one by one"
            console.say(PROGRAM, f"{escaped(path)} is not tested: {obstacle}\n  {remedy}")
    return [submission.path for submission in found if not submission.obstacle]


def solvers_from(args: argparse.Namespace, named: Sequence[Solver | Path]) -> list[Solver | Path]:
    """Those that are named, or else the command after --, which is None if there is none."""
    if named and args.command:
        raise InputError("give solvers, or a command after --, but not both")
    if args.command:
        check_one_program(args.command)
    return list(named) or [args.command]

"""Options that several subcommands share."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from crosscheck.campaign.pools import side_by_side
from crosscheck.cases.series import CaseSeries, choose_series
from crosscheck.cases.statement import FEWEST_ITEMS, MOST_ITEMS
from crosscheck.judging.advice import wildcard_warning
from crosscheck.judging.building import build
from crosscheck.judging.judge import Judge, checked_limit
from crosscheck.judging.programs import MEMORY_LIMIT, is_sanitized
from fast_solver.command.options import seconds
from fast_solver.errors import InputError, warn
from ilp_model.cli import add_oracle_options

PROGRAM = "crosscheck"


def positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise argparse.ArgumentTypeError(f"expected at least 1, not {number}")
    return number


def integers(text: str) -> list[int]:
    return [int(word) for word in text.split(",")]


def add_case_options(parser: argparse.ArgumentParser, cases: str) -> None:
    add = parser.add_argument_group("cases").add_argument
    add("--seed", type=int, metavar="S", help="default: a new one, which is printed")
    add("--cases", type=positive, metavar="N", help=cases)
    add("--min-items", type=int, default=FEWEST_ITEMS, metavar="N", help="default: %(default)s")
    add("--max-items", type=int, default=MOST_ITEMS, metavar="N", help="default: %(default)s")
    add("--exhaustive", type=int, metavar="N", help="every graph of up to N items, 7 at most")
    add("--values", type=integers, metavar="V,V", help="for --exhaustive; default: --values=-1,0,1")


def series_from(args: argparse.Namespace, within_statement: bool) -> CaseSeries:
    return choose_series(
        args.seed, args.min_items, args.max_items, args.exhaustive, args.values, within_statement
    )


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
    add_oracle_options(parser)


@contextmanager
def judges_from(
    args: argparse.Namespace, paths: list[Path], threads: int = 1
) -> Iterator[Sequence[Judge | InputError]]:
    """A judge for each solver, or why it cannot be built. Without any: the command's."""
    ilp = args.ilp_up_to, args.backend, args.branch
    if paths and args.command:
        raise InputError("give solvers, or a command after --, but not both")
    if args.sanitize and not any(is_sanitized(str(path), True) for path in paths):
        warn("--sanitize builds only C and C++ sources under the sanitizers, and there is none")
    if not paths:
        if args.command and (warning := wildcard_warning(args.command)):
            warn(warning)
        yield [Judge.of(args.command, args.time_limit, args.memory_limit, *ilp, args.sanitize)]
        return
    limits = checked_limit(args.time_limit), args.memory_limit, args.sanitize
    with TemporaryDirectory(prefix="crosscheck-") as scratch:

        def judge_of(path: Path) -> Judge | InputError:
            try:
                return Judge(build(path, Path(scratch), *limits), *ilp)
            except InputError as error:
                return error

        yield side_by_side(judge_of, paths, threads)

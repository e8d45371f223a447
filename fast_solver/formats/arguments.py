"""Command-line options that the three commands share."""

import argparse
import math

from fast_solver import __version__

EXIT_CODES = "exit codes: 0 done, 1 a check failed, 2 bad input or usage, 3 undecided"


def new_parser(program: str, purpose: str, version: str = __version__) -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a later release adds an option.
    parser = argparse.ArgumentParser(
        program, description=purpose, epilog=EXIT_CODES, allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"{program} {version}")
    return parser


def solver_parser(
    program: str, purpose: str, version: str = __version__
) -> argparse.ArgumentParser:
    parser = new_parser(program, purpose, version)
    parser.add_argument(
        "file", nargs="?", default="-", metavar="FILE", help="default: standard input"
    )
    parser.add_argument(
        "--output",
        choices=["quality", "table", "csv", "json"],
        default="quality",
        help="one answer line a case (the default), or the function itself",
    )
    add_question(parser)
    return parser


def add_question(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--minimize", action="store_true", help="look for the smallest quality")
    parser.add_argument(
        "--partial", action="store_true", help="cover as many items as possible if not all can be"
    )


def seconds(text: str) -> float:
    if not 0 < (value := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"expected seconds above 0, not {text!r}")
    return value

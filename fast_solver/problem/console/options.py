"""Command-line options that the three commands share."""

import argparse
import math
import sys
from typing import Any

from fast_solver.problem.convert.values import MERGES
from fast_solver.problem.files.hints import FORMATS, NAME_RULES
from fast_solver.problem.version import __version__

EXIT_CODES = "exit codes: 0 done, 1 a check failed, 2 bad input or usage, 3 undecided"


class Parser(argparse.ArgumentParser):
    """Accepts ``--missing -inf``, where argparse would take the value for an option."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = list(sys.argv[1:] if args is None else args)
        options_end = words.index("--") if "--" in words else len(words)
        for i in reversed(range(options_end - 1)):
            if words[i] == "--missing" and not words[i + 1].startswith("--"):
                words[i : i + 2] = [f"--missing={words[i + 1]}"]
        return super().parse_known_args(words, namespace)


def new_parser(program: str, purpose: str, version: str = __version__) -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a later release adds an option.
    parser = Parser(program, description=purpose, epilog=EXIT_CODES, allow_abbrev=False)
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
    parser.add_argument(
        "--draw",
        metavar="PICTURE",
        help="also save a picture, such as out.png or out.svg; case 2 goes to out-2.png, and so on",
    )
    add_hints(parser)
    return parser


def add_hints(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading", "needed only where a message asks for them"
    ).add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("--columns", metavar="A,B,VALUE", help="names or numbers from 1; A,B counts each pair as 1")
    add("--merge", choices=MERGES, help="combine the values of a pair that is listed twice")
    either = argparse.BooleanOptionalAction
    add("--directed", action=either, help="A,B only lets B be the backup of A; a matrix's row is A")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--header", type=int, metavar="LINE", help="the header's line, or 0 for none")
    add("--delimiter", metavar="CHAR", help="one character, tab or space")
    add("--comments", metavar="CHARS", help="what starts a comment line (default: #%%)")
    add("--missing", type=number, metavar="VALUE", help="what means no pair, such as 0 or inf")
    add("--names", choices=NAME_RULES, help="whether Cake and cake are two items or one")
    add("--encoding", metavar="NAME", help="of the text, such as cp1251 or shift-jis")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--explain", action="store_true", help="say on standard error how the file was read")


def number(text: str) -> float:
    """An integer stays one, so that a large one is exact."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def add_question(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--minimize", action="store_true", help="look for the smallest quality")
    parser.add_argument(
        "--partial", action="store_true", help="cover as many items as possible if not all can be"
    )


def seconds(text: str) -> float:
    if not 0 < (value := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"expected seconds above 0, not {text!r}")
    return value

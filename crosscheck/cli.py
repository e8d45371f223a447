"""The ``crosscheck`` command. Each subcommand is a module of ``crosscheck.commands``."""

import glob
import sys

from crosscheck.commands import compare, generate, stress, validate, verify
from crosscheck.commands.options import PROGRAM
from fast_solver.problem import console
from fast_solver.problem.console.options import EXIT_CODES, new_parser
from fast_solver.problem.console.signals import ending_like_ctrl_c

COMMANDS = {
    "compare": compare,
    "verify": verify,
    "stress": stress,
    "generate": generate,
    "validate": validate,
}


def main(argv: list[str] | None = None) -> int:
    return console.run(PROGRAM, lambda: run(sys.argv[1:] if argv is None else argv))


def run(words: list[str]) -> int:
    parser = new_parser(PROGRAM, "Check answers to Backup Functions, and find bugs in solvers.")
    subparsers = parser.add_subparsers(dest="name", required=True)
    for name, module in COMMANDS.items():
        text = module.__doc__
        module.add_arguments(
            subparsers.add_parser(
                name, help=text, description=text, epilog=EXIT_CODES, allow_abbrev=False
            )
        )
    solver = None
    if "--" in words and words[0] in ("compare", "stress"):
        words, solver = words[: words.index("--")], words[words.index("--") + 1 :]
        if not solver:
            parser.error("expected a command after --")
    args, extra = parser.parse_known_args(words)
    if args.name == "stress" and not any(word.startswith("-") for word in extra):
        args.solvers, extra = args.solvers + extra, []  # those that came after an option
    if extra:
        hint = " (a command with arguments goes after --)" if args.name == "stress" else ""
        parser.error(f"unrecognized arguments: {' '.join(extra)}{hint}")
    if sys.platform == "win32":  # whose shells leave a * to the program
        for name in filter(vars(args).get, ["files", "solvers", "instances"]):
            setattr(args, name, [path for word in getattr(args, name) for path in matches(word)])
    args.command = solver
    with console.printing_warnings(PROGRAM), ending_like_ctrl_c():
        code: int = COMMANDS[args.name].run(args)
        return code


def matches(word: str) -> list[str]:
    """What a wildcard stands for. Without a match it stays, and is reported as missing."""
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]

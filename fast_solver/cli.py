"""The ``fast-solver`` command.

A full-size file takes less time than importing argparse and typing, so the plain use, a contest
file in and answer lines out, imports next to nothing. tests/fast_solver/test_cli.py holds that.
"""

import sys

from fast_solver import __version__, kernel
from fast_solver.problem import console
from fast_solver.problem.files.contest.errors import Faults
from fast_solver.problem.files.contest.marker import opens_like_a_contest
from fast_solver.problem.files.opening.source import Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse

PROGRAM = "fast-solver"


def main(argv: list[str] | None = None) -> int:
    return console.run(PROGRAM, lambda: run(sys.argv[1:] if argv is None else argv))


def run(words: list[str]) -> int:
    rest = [word for word in words if word not in ("--minimize", "--partial")]
    plain = not rest or (len(rest) == 1 and (rest == ["-"] or not rest[0].startswith("-")))
    args = None if plain else parse(words)
    with Source(args.file if args else rest[0] if rest else "-") as source:
        if plain and kernel.native and opens_like_a_contest(source):
            print_qualities(source, "--minimize" in words, "--partial" in words)
        else:
            solve_in_full(source, args or parse(words))
    return console.DONE


def print_qualities(source: Source, minimize: bool, partial: bool) -> None:
    """Go from bytes to answers inside the kernel, without building instances or functions."""
    assert kernel.native
    reader = kernel.native.Reader(Faults(source.name), minimize, partial)
    for chunks in source, [b" "]:
        for chunk in chunks:
            reader.feed(chunk)
            try:
                reader.answer()
            finally:  # the answers before a fault stand
                if reader.qualities:
                    lines = "\n".join(map(str, reader.qualities)).replace("None", "impossible")
                    reader.qualities.clear()
                    sys.stdout.write(f"{lines}\n")
                    sys.stdout.flush()
    reader.finish()


def parse(words: list[str]) -> "argparse.Namespace":
    from fast_solver.problem.console.options import solver_parser

    path = "plain Python, no compiled kernel"
    if kernel.native:
        path = f"compiled kernel, {kernel.native.vectors() or 'a line at a time'}"
    purpose = "Solve Backup Functions with a greedy whose every answer carries a proof."
    return solver_parser(PROGRAM, purpose, f"{__version__} ({path})").parse_args(words)


def solve_in_full(source: Source, args: "argparse.Namespace") -> None:
    from fast_solver.problem.console.loop import answer_all
    from fast_solver.reader import scan_contest
    from fast_solver.solver import solve

    answer_all(
        PROGRAM,
        args,
        source,
        lambda _, instance: solve(instance, minimize=args.minimize, partial=args.partial),
        scan_contest,
    )

"""Hold files to the statement's exact limits and layout."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

from crosscheck.cases.statement import validate
from crosscheck.commands.options import PROGRAM
from fast_solver.problem import console
from fast_solver.problem.errors import InputError, counted, escaped

ICPC_VALID, ICPC_INVALID = 42, 43


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        default=["-"],
        metavar="FILE",
        help="a file, or a folder for every .in file under it (default: standard input)",
    )
    parser.add_argument(
        "--icpc",
        action="store_true",
        help=f"be an ICPC input validator: exit {ICPC_VALID} if valid and {ICPC_INVALID} if not",
    )


def run(args: argparse.Namespace) -> int:
    valid = True
    for path in [path for given in args.files for path in files_meant_by(given)]:
        name = "<stdin>" if path == "-" else escaped(path)
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            try:
                print(f"{name}: valid, {counted(validate(file, name), 'case')}")
            except InputError as error:
                console.say(PROGRAM, error)
                valid = False
    if args.icpc:
        return ICPC_VALID if valid else ICPC_INVALID
    return console.DONE if valid else console.CHECK_FAILED


def files_meant_by(given: str) -> list[str]:
    if given == "-" or not os.path.isdir(given):
        return [given]
    if files := list(inputs_under(given, set())):
        return files
    raise InputError(f"{escaped(given)}: no .in file in this folder or its sub-folders")


def inputs_under(folder: str, visited: set[Path]) -> Iterator[str]:
    """Unlike a glob, this follows links to folders, and fails on a folder that it cannot read."""
    visited.add(Path(folder).resolve())
    for name in sorted(os.listdir(folder)):
        path = os.path.join(folder, name)
        if os.path.isdir(path):
            if Path(path).resolve() not in visited:
                yield from inputs_under(path, visited)
        elif name.endswith(".in"):
            yield path

"""The loop of both solver commands: read a case, solve it, write the result."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from fast_solver import command
from fast_solver.formats.contest import read_contest
from fast_solver.formats.faults import Faults
from fast_solver.formats.results import WRITERS
from fast_solver.formats.source import Source
from fast_solver.problem import Instance, Solution


def answer_all(
    program: str,
    args: argparse.Namespace,
    source: Source,
    solve: Callable[[int, Instance], Solution],
    contest_reader=read_contest,
) -> None:
    with command.printing_warnings(program):
        for case, instance in enumerate(contest_reader(source, Faults(source.name)), 1):
            WRITERS[args.output](sys.stdout, case, solve(case, instance))
            sys.stdout.flush()


def path_for_case(name: str, case: int) -> Path:
    """The name itself for the first case, then NAME-2.EXT and so on."""
    path = Path(name)
    return path if case == 1 else path.with_stem(f"{path.stem}-{case}")

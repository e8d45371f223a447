"""The loop of both solver commands: read a case, solve it, write the result."""

import argparse
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from fast_solver.problem import Instance, Solution, console
from fast_solver.problem.console.signals import ending_like_ctrl_c
from fast_solver.problem.errors import counted, escaped, listed
from fast_solver.problem.files.contest.plain import read_contest
from fast_solver.problem.files.dispatch import ContestReader, read_cases
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.results import WRITERS
from fast_solver.problem.files.saving import check_writable, save
from fast_solver.problem.solution import as_drawn, is_constrained, stranded_in_order


def answer_all(
    program: str,
    args: argparse.Namespace,
    source: Source,
    solve: Callable[[int, Instance], Solution],
    contest_reader: ContestReader = read_contest,
) -> None:
    if args.draw:
        from fast_solver.problem import drawing

        drawing.check_can_save(args.draw)
        check_writable(args.draw)
    if args.output == "csv" and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # a file for other programs, whatever the locale
    with console.printing_warnings(program), ending_like_ctrl_c(then_die=True):
        for case, instance in enumerate(cases_from(source, args, contest_reader), 1):
            solution = solve(case, instance)
            WRITERS[args.output](sys.stdout, case, solution)
            sys.stdout.flush()
            if solution.quality is None and source.format != "contest" and args.output != "table":
                console.say(program, advice(solution))
            if args.draw:
                path = path_for_case(args.draw, case)
                save(path, drawing.picture(as_drawn(solution), path.suffix))


def cases_from(
    source: Source, args: argparse.Namespace, contest_reader: ContestReader = read_contest
) -> Iterator[Instance]:
    """The cases, read as the options say. ``--explain`` also tells how far a failure got."""
    cases = read_cases(source, Hints.among(vars(args)), contest_reader)
    if not args.explain:
        yield from cases
        return
    try:
        for case, instance in enumerate(cases, 1):
            pairs = counted(len(instance.pairs), "arc" if instance.directed else "pair")
            source.explain(f"case {case}", f"{counted(len(instance.items), 'item')}, {pairs}")
            print_explanation(source)
            yield instance
    finally:
        print_explanation(source)


def print_explanation(source: Source) -> None:
    """Print what has been decided since the last time, the format first."""
    for topic in sorted(source.explanation, key=lambda topic: topic != "format"):
        text = escaped(source.explanation.pop(topic))
        print(f"{source.name}: {topic}: {text}", file=sys.stderr, flush=True)


def advice(solution: Solution) -> str:
    """In a contest, impossible is an ordinary answer. On real data, people want to know why."""
    if is_constrained(solution):
        remedy = "" if solution.partial else ": --partial covers as many items as they allow"
        return f"no function meets the rules{remedy}"
    stranded = listed(stranded_in_order(solution)) or "fast-solver names them"
    return f"some items are stranded ({stranded}): --partial covers as many as possible"


def path_for_case(name: str, case: int) -> Path:
    """The name itself for the first case, then NAME-2.EXT and so on."""
    path = Path(name)
    return path if case == 1 else path.with_stem(f"{path.stem}-{case}")

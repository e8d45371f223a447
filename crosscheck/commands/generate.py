"""Write the cases that stress would run: to standard output, a folder or a problem package."""

import argparse
import io
import sys
from itertools import islice
from pathlib import Path

from crosscheck.campaign.saved import write_proven
from crosscheck.cases.series import CaseSeries, batches
from crosscheck.cases.statement import FEWEST_ITEMS, MOST_CASES, MOST_ITEMS, TOP
from crosscheck.checking.mismatch import Mismatch
from crosscheck.commands import options
from crosscheck.commands.package.writer import write_package
from fast_solver.problem import console
from fast_solver.problem.errors import InputError, counted, escaped, warn
from fast_solver.problem.files.contest.plain import case_text, contest_text
from ilp_model.undecided import Undecided

FILES_COUNTED = 100_000  # beforehand, for the width of their names; more are only estimated


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_case_options(parser, f"default: {MOST_CASES}, or with --out a whole default run")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--out", type=Path, metavar="DIR", help="write 001.in, 001.ans and so on to this folder")
    add(
        "--package",
        type=Path,
        metavar="DIR",
        help="write an ICPC problem package to this new or empty folder; takes only --seed",
    )


def run(args: argparse.Namespace) -> int:
    if args.package:
        refuse_case_options(args)
    chosen = options.options_from(args)
    series, pool = chosen.series(within_statement=True), chosen.pool()
    if pool and max(-pool[0], pool[-1]) > TOP:
        raise InputError(f"the statement allows values in {-TOP:,}..{TOP:,}")
    if args.seed is None:
        console.say(options.PROGRAM, f"seed {series.seed}")
    is_whole_run = args.out or args.exhaustive
    cases = args.cases or (series.default_cases() if is_whole_run else MOST_CASES)
    if not series.endless:
        cases = min(cases, series.default_cases())
    try:
        if args.package:
            sizes = write_package(args.package, series.seed)
            secret = f"{counted(sum(sizes), 'secret case')} in {counted(len(sizes), 'file')}"
            console.say(
                options.PROGRAM, f"wrote a package with {secret} to {escaped(args.package)}"
            )
        elif args.out:
            write_files(args.out, series, cases)
        else:
            print_cases(series, cases)
    except Mismatch as mismatch:
        console.say(options.PROGRAM, mismatch)
        return console.CHECK_FAILED
    except Undecided as undecided:
        console.say(options.PROGRAM, f"undecided: {undecided}")
        return console.UNDECIDED
    return console.DONE


def refuse_case_options(args: argparse.Namespace) -> None:
    given = {
        "--cases": args.cases is not None,
        "--min-items": args.min_items != FEWEST_ITEMS,
        "--max-items": args.max_items not in (None, MOST_ITEMS),
        "--exhaustive": args.exhaustive is not None,
        "--values": args.values is not None,
    }
    if flags := [flag for flag in given if given[flag]]:
        raise InputError(f"--package chooses its own cases: drop {', '.join(flags)}, or use --out")


def print_cases(series: CaseSeries, cases: int) -> None:
    if cases > MOST_CASES:
        warn(f"the statement allows {MOST_CASES} cases a file: --out splits them")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(newline="\n")  # Windows would write CRLF, which is not valid
    print(cases)
    for task in batches(series, cases):
        sys.stdout.writelines(case_text(case.instance) for case in series.build(*task))


def write_files(folder: Path, series: CaseSeries, cases: int) -> None:
    files = sum(1 for _ in islice(batches(series, cases), FILES_COUNTED))
    digits = max(3, len(str(max(files, cases // MOST_CASES))))
    for batch, size in batches(series, cases):
        instances = [case.instance for case in series.build(batch, size)]
        path, text = folder / f"{batch + 1:0{digits}}.in", contest_text(instances)
        if path.exists() and path.read_bytes() != text.encode():
            raise InputError(f"{escaped(path)} holds other cases: remove it or use another folder")
        write_proven(path, text, instances)
    done = f"{counted(cases, 'case')} in {counted(batch + 1, 'pair')} of files"
    console.say(options.PROGRAM, f"wrote {done} to {escaped(folder)}")

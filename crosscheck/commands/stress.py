"""Look for a case that a solver gets wrong; without one, check the fast solver and the ILP."""

import argparse
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from crosscheck.campaign import pools
from crosscheck.campaign.options import SHRINK_SECONDS, new_seed
from crosscheck.campaign.run import Campaign
from crosscheck.checking.reference import ILP_UP_TO
from crosscheck.commands import options
from crosscheck.commands.junit import to_junit
from crosscheck.commands.progress import Progress
from crosscheck.commands.table import NOT_BUILT, NOT_TESTED, table_of
from crosscheck.judging.clocks import cores
from crosscheck.judging.judge import Judge
from crosscheck.report import Report
from fast_solver.problem import console
from fast_solver.problem.console.options import add_hints, add_question, seconds
from fast_solver.problem.errors import InputError, escaped
from fast_solver.problem.files.saving import check_writable, descriptor_named_by, save
from ilp_model.cli import name_of

EXIT_CODES = {  # with several solvers, the first of these that applies
    "failed": console.CHECK_FAILED,
    "interrupted": console.INTERRUPTED,
    "undecided": console.UNDECIDED,
    "passed": console.DONE,
}
MOST_AT_ONCE = 8  # solvers, each of which may use all of its memory limit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] [SOLVER... | -- COMMAND...]"
    add = parser.add_argument
    add(
        "solvers",
        nargs="*",
        metavar="SOLVER",
        help="a source file, an executable, a folder, or a Python function as MODULE:NAME",
    )
    add_question(parser)
    options.add_case_options(parser, "default: one run from tiny to full size")
    add("--instances", nargs="+", action="extend", metavar="PATH", help="your own files or folders")
    add("--seconds", type=seconds, metavar="S", help="stop after the batch that ends past this")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=options.positive, metavar="J", help="local processes")
    where("--dask", metavar="ADDRESS", help="run on this Dask scheduler")
    options.add_judge_options(parser, ILP_UP_TO)
    add(
        "--shrink-seconds",
        type=float,
        default=SHRINK_SECONDS,
        metavar="S",
        help="the budget for shrinking a failure, 0 for none (default: %(default)g)",
    )
    add(
        "--failures",
        type=Path,
        default="crosscheck-failures",
        metavar="DIR",
        help="failures are saved here, and run first next time (default: %(default)s)",
    )
    add("--junit", type=Path, metavar="FILE", help="write the reports as JUnit XML")
    add("--json", type=Path, metavar="FILE", help="write the report as JSON; several, one a line")
    add_hints(parser)


class Reports:
    """The run's reports as far as they are known, which reach their files however it ends."""

    def __init__(self, args: argparse.Namespace) -> None:
        self.all, self.several = [Report(seed=args.seed, interrupted=True)], False
        named = (args.json, self.as_json), (args.junit, to_junit)
        self.files = [(path.absolute(), text_of) for path, text_of in named if path]

    def as_json(self, reports: Sequence[Report]) -> str:
        lines = (f"{json.dumps(json.loads(report.to_json()))}\n" for report in reports)
        return "".join(lines) if self.several else reports[0].to_json()

    def prepare(self) -> None:
        """Fail now if a file cannot be written. An earlier "passed" goes, in case we are killed."""
        for path, text_of in self.files:
            check_writable(path, parents=True)
            if path.is_file() and descriptor_named_by(path) is None:
                save(path, text_of(self.all).encode())

    def save(self) -> list[OSError]:
        errors = []
        for path, text_of in self.files:
            try:
                save(path, text_of(self.all).encode(), parents=True)
            except OSError as error:
                errors.append(error)
        return errors


def run(args: argparse.Namespace) -> int:
    args.seed = new_seed() if args.seed is None else args.seed
    reports, all_built = Reports(args), True
    try:
        reports.prepare()
        with suppress(KeyboardInterrupt):  # until the run has ended, its reports say so
            all_built = try_solvers(args, reports)
    except Exception as error:
        for report in reports.all:
            report.interrupted, report.trouble = False, str(error) or type(error).__name__
        raise
    finally:
        errors = reports.save()
    for unwritten in errors:
        console.say(options.PROGRAM, f"{escaped(unwritten.filename)}: {unwritten.strerror}")
    print(table_of(reports.all) if reports.several else reports.all[0])
    statuses = {report.status for report in reports.all}
    code = next(code for status, code in EXIT_CODES.items() if status in statuses)
    return console.BAD_INPUT if not all_built or (errors and code == console.DONE) else code


def try_solvers(args: argparse.Namespace, reports: Reports) -> bool:
    """Fill in the reports, and say whether every solver could be built."""
    chosen, (found, functions) = options.options_from(args), options.find_solvers(args.solvers)
    paths = options.testable(found)
    solvers = options.solvers_from(args, [*paths, *functions])
    campaign = Campaign(chosen, chosen.series(within_statement=solvers != [None]))
    reports.several = len(solvers) > 1 or any(Path(word).is_dir() for word in args.solvers)
    names = [*map(str, paths), *map(name_of, functions)]
    if names:
        reports.all = [Report(seed=args.seed, solver=name, interrupted=True) for name in names]
    threads = 1 if functions else args.jobs or min(cores(), MOST_AT_ONCE)  # see judging.alarms
    with chosen.judges(solvers, threads) as built:
        refusals = {i: error for i, error in enumerate(built) if isinstance(error, InputError)}
        if refusals and not reports.several:
            raise refusals[0]
        progress = Progress(campaign.cases, reports.several, args.shrink_seconds)
        campaign.listener = progress
        where = pools.dask_pool(args.dask) if args.dask else pools.pool_of(None, args.jobs or 1)
        with progress.shown(), where as pool:
            progress.say(f"Seed {args.seed}")
            for path, helpers, _ in found:
                if helpers:
                    progress.say(f"{escaped(path)} uses {', '.join(map(escaped, helpers))}")
            judges = [replace(j, keeps_rows=False) for j in built if isinstance(j, Judge)]
            reports.all = campaign.run(judges, pool, threads)
            for i, error in refusals.items():
                trouble = f"{NOT_BUILT}: {error}"
                reports.all.insert(i, Report(seed=args.seed, solver=names[i], trouble=trouble))
            for i, (path, _, obstacle) in enumerate(found):
                if obstacle:
                    trouble = f"{NOT_TESTED}: {obstacle}"
                    reports.all.insert(i, Report(seed=args.seed, solver=str(path), trouble=trouble))
    return not refusals

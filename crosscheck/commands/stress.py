"""Look for a case that a solver gets wrong; without one, check the fast solver and the ILP."""

import argparse
import json
import sys
from contextlib import ExitStack
from pathlib import Path

from tqdm import tqdm

from crosscheck.campaign import pools
from crosscheck.campaign.run import SHRINK_SECONDS, Campaign
from crosscheck.campaign.saved import write_atomically
from crosscheck.commands import options
from crosscheck.commands.junit import to_junit
from crosscheck.commands.table import NOT_BUILT, NOT_TESTED, table_of
from crosscheck.failure import headline
from crosscheck.judging.clocks import cores
from crosscheck.judging.judge import ILP_UP_TO, Judge
from crosscheck.judging.submissions import find_submissions
from crosscheck.report import Report
from fast_solver import command
from fast_solver.command.options import seconds
from fast_solver.errors import InputError, escaped

EXIT_CODES = {  # with several solvers, the first of these that applies
    "failed": command.CHECK_FAILED,
    "interrupted": command.INTERRUPTED,
    "undecided": command.UNDECIDED,
    "passed": command.DONE,
}
MOST_AT_ONCE = 8  # solvers, each of which may use all of its memory limit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] [SOLVER... | -- COMMAND...]"
    add = parser.add_argument
    add("solvers", nargs="*", metavar="SOLVER", help="a source file, an executable or a folder")
    options.add_case_options(parser, "default: one run from tiny to full size")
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


def run(args: argparse.Namespace) -> int:
    series = options.series_from(args, within_statement=bool(args.command or args.solvers))
    found = find_submissions(args.solvers)
    paths = [submission.path for submission in found if not submission.obstacle]
    several = len(paths) > 1 or any(Path(word).is_dir() for word in args.solvers)
    threads = args.jobs or min(cores(), MOST_AT_ONCE)
    with options.judges_from(args, paths, threads) as built:
        refusals = [judge for judge in built if isinstance(judge, InputError)]
        if refusals and not several:
            raise refusals[0]
        judges = [judge for judge in built if isinstance(judge, Judge)]
        campaign = Campaign(
            series, judges, args.cases, args.seconds, args.shrink_seconds, args.failures, threads
        )
        print(f"Seed {series.seed}", flush=True)
        for path, helpers, _ in found:
            if helpers:
                print(f"{escaped(path)} uses {', '.join(map(escaped, helpers))}", flush=True)
        reports = run_with_progress(args, campaign, several)
    for i, judge in enumerate(built):
        if isinstance(judge, InputError):
            trouble = f"{NOT_BUILT}: {judge}"
            reports.insert(i, Report(seed=series.seed, solver=str(paths[i]), trouble=trouble))
    statuses = {report.status for report in reports}
    for i, (path, _, obstacle) in enumerate(found):
        if obstacle:
            trouble = f"{NOT_TESTED}: {obstacle}"
            reports.insert(i, Report(seed=series.seed, solver=str(path), trouble=trouble))
    try:
        if args.json:
            lines = (f"{json.dumps(json.loads(report.to_json()))}\n" for report in reports)
            write_atomically(args.json, "".join(lines) if several else reports[0].to_json())
        if args.junit:
            write_atomically(args.junit, to_junit(reports))
    finally:
        print(table_of(reports) if several else reports[0])
    if refusals:
        return command.BAD_INPUT
    return next(code for status, code in EXIT_CODES.items() if status in statuses)


def run_with_progress(args: argparse.Namespace, campaign: Campaign, several: bool) -> list[Report]:
    with ExitStack() as stack:
        where = pools.dask_pool(args.dask) if args.dask else pools.pool_of(None, args.jobs or 1)
        pool = stack.enter_context(where)
        quiet = not sys.stderr.isatty()
        bar = tqdm(total=campaign.cases, unit="case", leave=False, disable=quiet)
        stack.enter_context(bar)

        def announce(report: Report) -> None:
            assert report.failure
            bar.clear()
            who = f" in {escaped(report.solver)}" if several else ""
            print(f"Found{who}: {headline(report.failure)}", flush=True)
            if args.shrink_seconds > 0 and not several:
                print(f"Shrinking for up to {args.shrink_seconds:g} s\n", flush=True)

        campaign.on_progress, campaign.on_failure = bar.update, announce
        return campaign.run(pool)

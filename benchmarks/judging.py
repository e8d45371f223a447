"""Default stress runs: against the program alone, and under a rule against plain PuLP."""

import sys
import time
from pathlib import Path
from statistics import median
from typing import Any

import pulp

from benchmarks.timing import FOLDER, TEXTBOOK, against, heading, ms, process, row
from crosscheck import stress
from crosscheck.cases.schedule import Schedule
from crosscheck.cases.series import batches
from fast_solver.problem import Instance
from fast_solver.problem.files.contest.plain import contest_text

ROUNDS = 3


def judging() -> None:
    series, files = Schedule(1), []
    for task in batches(series, series.default_cases()):
        files.append(FOLDER / f"batch-{task[0]}.in")
        files[-1].write_text(contest_text([case.instance for case in series.build(*task)]))
    command = [
        sys.executable,
        "-m",
        "crosscheck",
        "stress",
        "--seed=1",
        f"--failures={FOLDER}/none",
    ]
    runs, programs = [], []
    for _ in range(ROUNDS):
        runs.append(
            process([*command, str(Path("benchmarks/baselines/textbook.cpp"))], files[0]).wall
        )
        programs.append(sum(process([TEXTBOOK], file).wall for file in files))
    for file in files:
        file.unlink()
    heading("Job", "Wall", "÷ the program")
    row("textbook.cpp on the files of a default run", ms(median(programs)), "")
    ratio = against(median(runs) / median(programs), "≤", 3)
    row("`crosscheck stress textbook.cpp`, compiling included", ms(median(runs)), ratio)
    under_a_rule()


def under_a_rule() -> None:
    """The solver under test is plain PuLP, so its time is that of the very same cases."""
    theirs = 0.0

    def timed(instance: Instance) -> int | None:
        nonlocal theirs
        started = time.process_time()
        quality = plain_pulp(instance, load=2)
        theirs += time.process_time() - started
        return quality

    started = time.process_time()
    report = stress(timed, rules=lambda model: model.max_load(2), seed=1)
    ours = time.process_time() - started - theirs
    if not report:
        raise SystemExit(str(report))
    heading("Job", "CPU", "÷ plain PuLP")
    row(
        f"Plain PuLP on the {report.cases} cases of a default run under `max_load(2)`",
        ms(theirs),
        "",
    )
    row("That run, without its solver", ms(ours), against(ours / theirs, "≤", 1))


def plain_pulp(instance: Instance, load: int) -> int | None:
    problem = pulp.LpProblem("plain", pulp.LpMaximize)
    leaving: dict[int, list[Any]] = {item: [] for item in instance.items}
    arriving: dict[int, list[Any]] = {item: [] for item in instance.items}
    terms = []
    for a, b, value in instance.pairs:
        for item, backup in (a, b), (b, a):
            x = problem.add_variable(f"x_{item}_{backup}", cat="Binary")
            leaving[item].append(x)
            arriving[backup].append(x)
            terms.append((value, x))
        problem += leaving[a][-1] + leaving[b][-1] <= 1
    for item in instance.items:
        problem += pulp.lpSum(leaving[item]) == 1
        problem += pulp.lpSum(arriving[item]) <= load
    problem += pulp.lpSum(value * x for value, x in terms)
    result = problem.solve(pulp.HiGHS(msg=False, gapRel=0, gapAbs=0))
    if int(getattr(result, "status", result)) != 1:
        return None
    return int(sum(value for value, x in terms if x.varValue > 0.5))

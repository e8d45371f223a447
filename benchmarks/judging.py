"""A default stress run, against the time that the program spends on the same files."""

import sys
from pathlib import Path
from statistics import median

from benchmarks.timing import FOLDER, TEXTBOOK, against, heading, ms, process, row
from crosscheck.cases.schedule import Schedule
from crosscheck.cases.series import batches
from fast_solver.formats.contest.plain import contest_text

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

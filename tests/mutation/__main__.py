"""Run every mutant on a default run's files until one kills it, and account for the survivors."""

import argparse
import os
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from crosscheck.cases.schedule import DEFAULT_RUN, Schedule
from crosscheck.cases.statement import MOST_CASES, TIME_LIMIT
from crosscheck.checking.answers import proven
from crosscheck.judging.programs import MEMORY_LIMIT, CommandSolver
from fast_solver.problem import Solution
from fast_solver.problem.files.contest.plain import contest_text
from tests.mutation.mutants import mutants

HERE = Path(__file__).parent
# An index out of bounds traps, so that the score depends on the cases and not on memory layout.
COMPILE = ["gcc", "-O2", "-w", "-fsanitize=bounds", "-fsanitize-undefined-trap-on-error", "-xc"]
SMALL_FILE, SMALL_FILE_SECONDS = 100_000, 0.5  # bytes; an endless loop need not cost five seconds
KILLED, SURVIVED, INVALID = "killed", "survived", "does not compile"


class File(NamedTuple):
    expected: list[Solution]
    text: bytes


def default_run(seed: int) -> Iterator[File]:
    for batch in range(len(DEFAULT_RUN)):
        instances = [case.instance for case in Schedule(seed).build(batch, MOST_CASES)]
        best = {instance: proven(instance, False, False) for instance in set(instances)}
        yield File([best[instance] for instance in instances], contest_text(instances).encode())


def fate(files: list[File], source: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/mutant"
        command = [*COMPILE, "-", "-o", path]
        if subprocess.run(command, input=source.encode(), capture_output=True).returncode:
            return INVALID
        for file in files:
            seconds = SMALL_FILE_SECONDS if len(file.text) < SMALL_FILE else TIME_LIMIT
            if CommandSolver((path,), seconds, MEMORY_LIMIT).try_on(file.expected, file.text).fault:
                return KILLED
    return SURVIVED


def account_for(path: Path, files: list[File], listed: dict[str, dict[str, str]]) -> Counter[str]:
    """Print each survivor, and count the mutants by what became of them."""
    source = path.read_text()
    if (outcome := fate(files, source)) != SURVIVED:
        sys.exit(f"{path.name} itself should pass, but: {outcome}")
    counts = Counter[str]()
    found = list(mutants(source))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        fates = pool.map(partial(fate, files), [mutant.source for mutant in found])
        for mutant, outcome in zip(found, fates, strict=True):
            if outcome == SURVIVED:
                outcome = next((kind for kind in listed if mutant.name in listed[kind]), "unlisted")
                print(f"{path.name}: {outcome}: {mutant.name}", flush=True)
            elif any(mutant.name in names for names in listed.values()):
                print(f"{path.name}: listed, yet {outcome}: {mutant.name}", flush=True)
            counts[outcome] += 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    files = list(default_run(parser.parse_args().seed))
    listed = tomllib.loads((HERE / "survivors.toml").read_text())
    counts = Counter[str]()
    for path in sorted(HERE.glob("*.c")):
        counts += account_for(path, files, listed.get(path.stem, {}))
    compiled = counts.total() - counts[INVALID]
    wrong = compiled - counts["equivalent"]
    print(f"{compiled} mutants compile, and {counts['equivalent']} of them are equivalent.")
    print(f"Killed {counts[KILLED]} of the other {wrong}: {counts[KILLED] / wrong:.1%}.")
    if counts["unlisted"]:
        print(f"{counts['unlisted']} survivors need a new case, or a reason in survivors.toml.")
    return 1 if counts["unlisted"] else 0


if __name__ == "__main__":
    sys.exit(main())

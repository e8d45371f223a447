"""Interleaved runs, their medians, and Markdown tables."""

import gc
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

FOLDER = Path("build/bench")
FAST_SOLVER, PYTHON = (str(FOLDER / "venv/bin" / name) for name in ("fast-solver", "python"))
TEXTBOOK, TUNED = str(FOLDER / "textbook"), str(FOLDER / "tuned")
BURST = 0.1  # seconds; as in timeit, a quicker function is repeated


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    output: bytes


def processes(commands: Sequence[Sequence[str]], file: Path, rounds: int) -> list[Cost]:
    """Each command's medians, with the file on standard input. One round warms the caches."""
    runs = [[process(command, file) for command in commands] for _ in range(rounds + 1)][1:]
    return [
        Cost(
            median(run.wall for run in own),
            median(run.cpu for run in own),
            median(run.megabytes for run in own),
            own[0].output,
        )
        for own in zip(*runs, strict=True)
    ]


def process(command: Sequence[str], file: Path) -> Cost:
    with file.open("rb") as stdin, (FOLDER / "output").open("w+b") as stdout:
        measured = [str(FOLDER / "measure"), *command]
        done = subprocess.run(
            measured, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, check=True
        )
        stdout.seek(0)
        wall, cpu, kibibytes = map(float, done.stderr.split())
        return Cost(wall, cpu, kibibytes * 1024 / 1e6, stdout.read())


def calls(
    functions: Mapping[str, Callable[[], Any]], rounds: int, agree: bool = True
) -> list[float]:
    """Each function's median seconds. Unless told otherwise, they must return the same."""
    seconds: dict[str, list[float]] = {name: [] for name in functions}
    for _ in range(rounds):
        results = {}
        for name, function in functions.items():
            gc.collect()
            started, runs = time.perf_counter(), 0
            while (spent := time.perf_counter() - started) < BURST:
                results[name], runs = function(), runs + 1
            seconds[name].append(spent / runs)
        if agree:
            must_agree(results)
    return list(map(median, seconds.values()))


def must_agree(results: Mapping[str, Any]) -> None:
    first, *others = results.values()
    if any(other != first for other in others):
        raise SystemExit(f"the answers differ: {str(results)[:1000]}")


def heading(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *["--:"] * (len(titles) - 1))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.{0 if seconds > 0.02 else 1}f} ms"


def against(figure: float, sign: str, target: float) -> str:
    met = figure <= target if sign == "≤" else figure >= target
    return f"{figure:.{2 if figure < 10 else 0}f} ({sign} {target:g}{'' if met else ', MISSED'})"

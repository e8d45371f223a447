"""Every way in and out on a million pairs, and more pairs than fit in memory."""

import io
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.io import mmread, mmwrite
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree

from benchmarks.inputs import random_case
from benchmarks.timing import FOLDER, against, calls, heading, ms, row
from crosscheck import verify
from fast_solver import Instance, ranges, read, solve
from fast_solver.problem.files.results import WRITERS

N, M, DENSE = 200_000, 1_000_000, 3000
Job = Callable[[], Any]
# Run in a new process. Linux's VmHWM, unlike ru_maxrss, does not count the parent's memory.
PEAK_OF_READING = """
import re, sys, pandas, fast_solver
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
before = peak()
list(fast_solver.read(sys.argv[1]))
print(peak() - before)
"""


def ratio(label: str, ours: Job, theirs: Job, target: float | None) -> None:
    mine, other = calls({"ours": ours, "theirs": theirs}, rounds=7, agree=False)
    figure = f"{mine / other:.1f}" if target is None else against(mine / other, "≤", target)
    row(label, ms(mine), ms(other), figure)


def proven(instance: Instance) -> None:
    verify(instance, solve(instance))


def tree_of(frame: pd.DataFrame) -> Any:
    """What people do today: number the names, and take SciPy's spanning tree."""
    codes, names = pd.factorize(pd.concat([frame.source, frame.target]))
    ends, size = (codes[: len(frame)], codes[len(frame) :]), (len(names), len(names))
    return minimum_spanning_tree(coo_array((frame.weight.to_numpy(), ends), shape=size))


def ways() -> None:
    heading("Job, against", "Ours", "Theirs", "Ours ÷ theirs")
    rng = np.random.default_rng(1)
    n, a, b, _ = random_case(rng, N, M)
    values = rng.random(M).round(6) + 1
    names = np.array([f"dish{x}" for x in range(n)], object)
    frame = pd.DataFrame({"source": names[a], "target": names[b], "weight": values})
    csv, market = FOLDER / "million.csv", FOLDER / "million.mtx"
    frame.to_csv(csv, index=False)
    mmwrite(market, coo_array((values, (a, b)), shape=(n, n)))
    dense = rng.random((DENSE, DENSE))
    dense += dense.T

    instance = Instance.from_pandas(frame)
    solution = solve(instance)

    def solving() -> Any:
        return solve(instance)

    ratio("`verify`, our `solve`", lambda: verify(instance, solution), solving, 1)
    ratio(
        "Read, solve and verify a named CSV; `read_csv`, `factorize` and SciPy's tree",
        lambda: proven(next(read(csv))),
        lambda: tree_of(pd.read_csv(csv)),
        1.5,
    )
    ratio(
        "The same from a DataFrame; `factorize` and SciPy's tree",
        lambda: proven(Instance.from_pandas(frame)),
        lambda: tree_of(frame),
        1.2,
    )
    ratio(
        "The same from Matrix Market; `mmread` and SciPy's tree",
        lambda: proven(next(read(market))),
        lambda: minimum_spanning_tree(mmread(market)),
        1,
    )
    ratio(
        f"The same from a dense matrix of {DENSE:,} rows; SciPy's tree",
        lambda: proven(Instance.from_matrix(dense)),
        lambda: minimum_spanning_tree(dense),
        0.33,
    )
    ratio("`ranges`, our `solve`", lambda: ranges(instance), solving, 10)
    keys = names[a].tolist(), names[b].tolist()
    ratio(
        "A bare dict with its keys, our `solve`",
        lambda: dict.fromkeys(zip(*keys, strict=True)),
        solving,
        None,
    )
    ratio("`to_pandas`, our `solve`", solution.to_pandas, solving, 10)
    for name, target in ("csv", 10), ("json", None), ("table", None):

        def writing(name: str = name) -> None:
            WRITERS[name](io.StringIO(), 1, solution)

        ratio(f"`--output {name}`, our `solve`", writing, solving, target)
    peak = int(subprocess.check_output([sys.executable, "-c", PEAK_OF_READING, csv]))
    row("Reading the CSV: bytes a pair at the peak", "", "", against(peak / M, "≤", 200))


def chunks() -> None:
    subprocess.run([sys.executable, "-m", "benchmarks.vectors", "20000"], check=True)

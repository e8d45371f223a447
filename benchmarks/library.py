"""The Python interface against other libraries, in one process."""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

import crosscheck
import ilp_model
from benchmarks import rivals
from benchmarks.inputs import contest_file, random_case
from benchmarks.timing import (
    FOLDER,
    TEXTBOOK,
    against,
    calls,
    heading,
    ms,
    must_agree,
    process,
    row,
)
from crosscheck.cases.schedule import Schedule
from crosscheck.cases.series import batches
from fast_solver import Instance, read, solve
from ilp_model.clock import Clock
from ilp_model.model import build

N, M = 10_000, 50_000
Job = Callable[[], Any]


def race(
    label: str, ours: Job, theirs: Job, target: float, rounds: int, agree: bool = True
) -> None:
    mine, other = calls({"ours": ours, "theirs": theirs}, rounds, agree)
    row(label, ms(mine), ms(other), against(other / mine, "≥", target))


def library() -> None:
    heading("Job, against", "Ours", "Theirs", "Times as fast")
    case = random_case(np.random.default_rng(1), N, M)

    def from_arrays() -> Any:
        return solve(Instance.from_arrays(*case)).quality

    race("From arrays, OR-Tools' min-cost flow", from_arrays, lambda: rivals.flow(*case), 100, 15)
    race("From arrays, SciPy's matching", from_arrays, lambda: rivals.matching(*case), 100, 15)

    n, a, b, values = case
    floats, integers = values / 7 + np.sin(values), contest_file(FOLDER, "random", 30, N, M)
    race(
        "30 cases of floats from arrays, textbook.cpp on integers",
        lambda: [solve(Instance.from_arrays(n, a, b, floats)) for _ in range(30)],
        lambda: process([TEXTBOOK], integers),
        target=1,
        rounds=5,
        agree=False,
    )

    named = Instance.from_pairs(
        (f"dish{x}", f"dish{y}", v / 100) for x, y, v in zip(a, b, values, strict=True)
    )
    graph, path = named.to_networkx(), FOLDER / "named.csv"
    path.write_text("".join(f"{x},{y},{v}\n" for x, y, v in named.pairs))
    race(
        "From a graph, `maximum_spanning_edges`",
        lambda: solve(graph),
        lambda: list(nx.maximum_spanning_edges(graph)),
        target=4,
        rounds=15,
        agree=False,
    )
    race(
        "Read and solve a CSV, `read_weighted_edgelist` alone",
        lambda: [solve(instance) for instance in read(path)],
        lambda: nx.read_weighted_edgelist(path, delimiter=","),
        target=1,
        rounds=15,
        agree=False,
    )


def oracle() -> None:
    heading("Job, against", "Ours", "Theirs", "Times as fast")
    rng = np.random.default_rng(1)
    for label, count, n, m, rounds in (
        ("200 cases, N = 8", 200, 8, 14, 7),
        ("full size", 1, N, M, 3),
    ):
        race_oracle(
            label, [Instance.from_arrays(*random_case(rng, n, m)) for _ in range(count)], rounds
        )

    series = Schedule(1, max_items=12)
    small = [case.instance for task in batches(series, 1500) for case in series.build(*task)]

    def campaign(cases: int, jobs: int) -> Job:
        return lambda: crosscheck.stress(seed=1, cases=cases, max_items=12, jobs=jobs).passed

    race(
        "Stress 1,500 small cases, a loop over plain PuLP",
        campaign(len(small), 1),
        lambda: all(rivals.plain_pulp(case) == solve(case).quality for case in small),
        target=3,
        rounds=7,
    )
    race("Stress 15,000 on two cores, one core", campaign(15_000, 2), campaign(15_000, 1), 1.6, 3)
    against_highs(Instance.from_arrays(*random_case(rng, N, M)))


def against_highs(case: Instance) -> None:
    """The oracle against HiGHS on the same relaxation, and how much of its time is PuLP's."""

    def building() -> None:
        build(case, minimize=False, partial=False, clock=Clock(quiet=True))

    jobs: dict[str, Job] = {
        "ours": lambda: ilp_model.solve(case).quality,
        "HiGHS": lambda: rivals.relaxation(case),
    }
    must_agree({name: job() for name, job in jobs.items()})
    ours, highs, built = calls({**jobs, "PuLP": building}, rounds=7, agree=False)
    heading("Job, at full size", "Time", "÷ HiGHS")
    row("HiGHS, given the relaxation in one call", ms(highs), "")
    row("Building the PuLP problem, and no more", ms(built), f"{built / highs:.2f}")
    row("`ilp_model.solve`", ms(ours), against(ours / highs, "≤", 4))


def race_oracle(label: str, cases: list[Instance], rounds: int) -> None:
    race(
        f"The oracle, {label}, plain PuLP",
        lambda: [ilp_model.solve(case).quality for case in cases],
        lambda: [rivals.plain_pulp(case) for case in cases],
        target=2,
        rounds=rounds,
    )

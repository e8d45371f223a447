"""The oracle under side constraints, against plain PuLP, CP-SAT and SCIP, in CPU seconds."""

import math
import os
import re
import resource
import shutil
import subprocess
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import highspy
import networkx as nx
import pulp
from ortools.sat.python import cp_model

from benchmarks import hard_models as hard
from benchmarks import helper_models
from benchmarks.real_models import MODELS
from benchmarks.timing import FOLDER, against, heading, must_agree, row
from ilp_model import Model
from ilp_model.clock import Clock
from ilp_model.model import stated_of
from ilp_model.proof.objective import Measure
from ilp_model.search.costs import costs_of

Build = Callable[[], Model]
SEEDS = 1, 2, 3
RIVAL_SECONDS = 30  # for CP-SAT and SCIP
HELPER_SECONDS = 10  # for SCIP on each model with helpers; plain PuLP gets three times that
FLOOR = 0.1  # seconds that plain PuLP counts as at least, on those models
TITLES = "Model", "Pairs", "Ours", "Proven", "Plain PuLP", "Ours ÷ plain", "Worst", "CP-SAT", "SCIP"


def constrained() -> None:
    heading(*TITLES)
    ratios = [race(str(real), [real.build] * 3, 3) for real in MODELS]
    row("Median", "", "", "", "", against(median(ratios), "≤", 1), "", "", "")


def cuts() -> None:
    """TSPLIB=kroA100.tsp in the environment adds that file as a tour."""
    heading(*TITLES)
    for n, most in (60, 3), (200, 3), (600, 5):
        race(f"{n} shops", [partial(hard.shops, n, seed) for seed in SEEDS], most)
    race("2,000 shops, `gap=0.001`", [partial(hard.shops, 2000, 1)], 1, gap=0.001)
    for depth in 1, 2, 3:
        race(f"Depth {depth}, 60 items", [partial(hard.depth, depth, seed) for seed in SEEDS], 3)
    race("Full size, `max_load(2)`", [partial(hard.ring, 10_000, 2, 1)], 0.5)
    race("A tour of 60 cities", [partial(hard.tour, hard.random_cities(60, s)) for s in SEEDS], 1)
    if name := os.environ.get("TSPLIB"):
        race(f"{Path(name).stem} as a tour", [partial(hard.tour, hard.cities_in(Path(name)))], 1)


def planning() -> None:
    heading("Job", "Ours", "Proven", "Against", "Theirs", "Ours ÷ theirs", "Worst")
    for k in 1, 2, 3:
        ours, plain, proven = [], [], 0
        for seed in range(100, 130):
            (model := hard.near_neighbours(seed)).max_depth(k)
            seconds, solution = cpu_seconds(Model.solve, model)
            theirs, quality = cpu_seconds(plain_pulp, model)
            must_be_close(quality, solution.quality)
            ours.append(seconds)
            plain.append(theirs)
            proven += solution.proven
        compared(f"`max_depth({k})`", ours, proven, "Plain PuLP", plain, 2)

    ours, fresh, proven = [], [], 0
    for seed in range(1, 13):  # each takes a third of a second, so three would mostly show noise
        limits, model = range(2200, 3200, 100), hard.budgeted(seed, 0)
        seconds, table = cpu_seconds(partial(Model.sweep, rule="budget", limits=limits), model)
        each = [cpu_seconds(Model.solve, hard.budgeted(seed, limit)) for limit in limits]
        must_agree(
            {"sweep": [x.quality for x in table["solution"]], "each": [x.quality for _, x in each]}
        )
        ours.append(seconds)
        fresh.append(sum(seconds for seconds, _ in each))
        proven += bool(table["proven"].all())
    compared("A sweep of ten budgets", ours, proven, "Ten solves", fresh, 1)


def compared(
    job: str, ours: list[float], proven: int, rival: str, theirs: list[float], most: float
) -> None:
    ratios = [a / b for a, b in zip(ours, theirs, strict=True)]
    cells = f"{median(ours):.2f} s", f"{proven} of {len(ours)}", rival, f"{median(theirs):.2f} s"
    row(job, *cells, against(median(ratios), "≤", most), f"{max(ratios):.2f}")


def helpers() -> None:
    """Medians over the seeds, and the worst seed's ratio, which has the target."""
    ratio = f"Ours ÷ plain (at least {FLOOR} s)"
    heading("Model", "Ours", "Proven", "Plain PuLP", ratio, "Worst", "SCIP", "Sooner than SCIP")
    FOLDER.mkdir(parents=True, exist_ok=True)
    for title, build, n, most in helper_models.KINDS:
        ours, plain, scip, proven = [], [], [], 0
        for seed in SEEDS:
            seconds, solution = cpu_seconds(Model.solve, model := build(n, seed))
            ours.append(seconds)
            proven += solution.proven
            capped = partial(plain_pulp, seconds=3 * HELPER_SECONDS)
            seconds, objective = cpu_seconds(capped, build(n, seed))
            plain.append(seconds)
            must_be_close(objective, solution.objective)
            if shutil.which("scip"):
                scip.append(scip_seconds(model, objective, HELPER_SECONDS))
        ratios = [a / max(FLOOR, b) for a, b in zip(ours, plain, strict=True)]
        sooner = sum(a < b for a, b in zip(ours, scip, strict=False))
        row(
            f"{title}, {n} items",
            f"{median(ours):.2f} s",
            f"{proven} of {len(SEEDS)}",
            f"{median(plain):.2f} s",
            f"{median(ratios):.2f}",
            against(max(ratios), "≤", most),
            in_words(median(scip), HELPER_SECONDS) if scip else "not on PATH",
            f"{sooner} of {len(scip)}" if scip else "",
        )


def explaining() -> None:
    heading("Job", "Ours", "Against", "Theirs", "Ours ÷ theirs")
    for seed in 2, 3:  # on which the relaxation has no point
        ours, rules = cpu_seconds(Model.conflict, model := hard.closed_shops(seed))
        model.write(FOLDER / "model.lp")
        theirs = cpu_seconds(highs_subsystem, model)[0]
        ratio = against(ours / max(0.3, theirs), "≤", 5)
        row(
            f"`conflict()`, {len(rules)} rules",
            f"{ours:.2f} s",
            "HiGHS's IIS",
            f"{theirs:.2f} s",
            ratio,
        )
    for model in hard.shops(60, 1), MODELS[-1].build():
        ours, table = cpu_seconds(Model.explain, model)
        theirs = sum(cpu_seconds(partial(Model.solve, without=n), model)[0] for n in table.index)
        theirs += cpu_seconds(Model.solve, model)[0]
        ratio = against(ours / theirs, "≤", 1)
        row(
            f"`explain()`, {len(table)} lines",
            f"{ours:.2f} s",
            "A solve each",
            f"{theirs:.2f} s",
            ratio,
        )


def race(title: str, builds: list[Build], most: float, gap: float = 0) -> float:
    """Medians over the builds. CP-SAT and SCIP get only the last."""
    ours, plain, proven = [], [], 0
    for build in builds:
        seconds, solution = cpu_seconds(partial(Model.solve, gap=gap), model := build())
        ours.append(seconds)
        seconds, quality = cpu_seconds(plain_pulp, build())
        plain.append(seconds)
        must_be_close(quality, solution.quality, gap)
        proven += solution.proven
    ratios = [a / b for a, b in zip(ours, plain, strict=True)]
    is_same = builds[0] == builds[-1]  # rounds of one model differ only by noise
    row(
        title,
        f"{len(model.instance.pairs):,}",
        f"{median(ours):.2f} s",
        f"{proven} of {len(builds)}",
        f"{median(plain):.2f} s",
        f"{median(ours) / median(plain):.2f}",
        against(median(ratios) if is_same else max(ratios), "≤", most),
        cp_sat(builds[-1](), quality),
        in_words(scip_seconds(model, quality)) if shutil.which("scip") else "not on PATH",
    )
    return median(ratios)


def cpu_seconds(job: Callable[[Model], Any], model: Model) -> tuple[float, Any]:
    started = time.process_time()
    result = job(model)
    return time.process_time() - started, result


def plain_pulp(model: Model, seconds: float | None = None) -> Any:
    """For a tour, the usual loop: solve, cut off each short cycle, and solve again."""
    shortest = model._program.shortest_cycle  # noqa: SLF001
    while True:
        model.problem.solve(pulp.HiGHS(msg=False, gapRel=0, gapAbs=0, timeLimit=seconds))
        used = [arc for arc, x in model.x.items() if shortest > 3 and x.varValue > 0.5]
        short = [cycle for cycle in nx.simple_cycles(nx.DiGraph(used)) if len(cycle) < shortest]
        if not short:
            return pulp.value(model.problem.objective)
        for cycle in short:
            inside = (model.x[a, b] for a in cycle for b in cycle if (a, b) in model.x)
            model.problem += pulp.lpSum(inside) <= len(cycle) - 1


def cp_sat(model: Model, quality: Any) -> str:
    """On one worker. It needs whole costs, so long ones are cut to nine digits."""
    stated = stated_of(model, Clock())
    measure, item_of = Measure(stated, costs_of(stated, Clock())), stated.question.item_of
    variables, rows, costs = stated.variables, stated.rows, measure.costs.integers
    sat, solver = cp_model.CpModel(), cp_model.CpSolver()
    xs = [sat.new_int_var(variable.low, variable.high, "") for variable in variables]
    for _, columns, coefficients, sense, limit, *_ in rows:
        left = cp_model.LinearExpr.weighted_sum([xs[j] for j in columns], coefficients)
        sat.add(left <= limit if sense < 0 else left >= limit if sense > 0 else left == limit)
    if stated.question.shortest_cycle > 3:
        sat.add_circuit(list(zip(item_of, stated.question.backup_of, xs, strict=False)))
    unit = max(costs) // 10**9 + 1
    sat.minimize(cp_model.LinearExpr.weighted_sum(xs, [cost // unit for cost in costs]))
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, RIVAL_SECONDS
    solver.parameters.linearization_level = 2  # or one worker hardly uses the relaxation
    seconds, status = cpu_seconds(lambda _: solver.solve(sat), model)
    if status != cp_model.OPTIMAL:
        return f"over {RIVAL_SECONDS} s"
    must_be_close(measure.objective(list(map(solver.value, xs))), quality)
    return f"{seconds:.2f} s"


def highs_subsystem(model: Model) -> None:
    """Of the relaxation, in the file that was written of the model."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(FOLDER / "model.lp"))
    count = highs.getNumCol()
    highs.changeColsIntegrality(count, range(count), [highspy.HighsVarType.kContinuous] * count)
    highs.setOptionValue("iis_strategy", int(highspy.IisStrategy.kIisStrategyIrreducible) + 2)
    if not highs.getIis()[1].row_index_:
        raise SystemExit("HiGHS found no subsystem")


def scip_seconds(model: Model, quality: Any, most: float = RIVAL_SECONDS) -> float:
    """In its exact mode. Infinite if it runs out of time."""
    model.write(path := FOLDER / "model.lp")
    limit = f"set timing clocktype 1 set limits time {most}"  # in CPU seconds
    script = f"set exact enable TRUE {limit} read {path} optimize quit"
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    log = subprocess.run(["scip", "-c", script], capture_output=True, text=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if "time limit reached" in log:
        return math.inf
    if not (found := re.search(r"Exact Primal Bound *: (\S+)", log)):
        raise SystemExit("this SCIP has no exact mode: take it off PATH")
    must_be_close(float(Fraction(found[1])), quality)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def in_words(seconds: float, most: float = RIVAL_SECONDS) -> str:
    return f"{seconds:.2f} s" if seconds < math.inf else f"over {most} s"


def must_be_close(theirs: float, ours: float, gap: float = 0) -> None:
    if not math.isclose(theirs, ours, rel_tol=gap or 1e-6):
        raise SystemExit(f"the answers differ: {theirs} against our {ours}")

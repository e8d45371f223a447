"""The oracle under side constraints, against plain PuLP and SCIP's exact mode, in CPU seconds."""

import math
import re
import resource
import shutil
import subprocess
import time
from collections.abc import Callable
from fractions import Fraction
from statistics import median
from typing import Any

import pulp

from benchmarks.real_models import MODELS, RealModel
from benchmarks.timing import FOLDER, against, heading, row
from ilp_model import Model

ROUNDS = 3
LEAST_SECONDS = 0.1  # plain PuLP counts as at least this
SCIP_SECONDS = 30


def constrained() -> None:
    heading("Model", "Pairs", "Ours", "Proven", "Plain PuLP", "Ours ÷ plain", "SCIP, exact")
    ratios = list(map(race, MODELS))
    row("Median", "", "", "", "", against(median(ratios), "≤", 1.5), "")
    row("Worst", "", "", "", "", against(max(ratios), "≤", 5), "")


def race(real: RealModel) -> float:
    ours, plain = [], []
    for _ in range(ROUNDS):
        model = real.build()
        seconds, solution = cpu_seconds(Model.solve, model)
        ours.append(seconds)
        seconds, quality = cpu_seconds(plain_pulp, real.build())
        plain.append(seconds)
        must_be_close(quality, solution.quality)
    ratio = median(ours) / max(LEAST_SECONDS, median(plain))
    row(
        str(real),
        f"{len(model.instance.pairs):,}",
        f"{median(ours):.2f} s",
        "yes" if solution.proven else "no",
        f"{median(plain):.2f} s",
        f"{ratio:.2f}",
        exact_scip(model, solution.quality) if shutil.which("scip") else "not on PATH",
    )
    return ratio


def cpu_seconds(job: Callable[[Model], Any], model: Model) -> tuple[float, Any]:
    started = time.process_time()
    result = job(model)
    return time.process_time() - started, result


def plain_pulp(model: Model) -> Any:
    model.problem.solve(pulp.HiGHS(msg=False, gapRel=0, gapAbs=0))
    return pulp.value(model.problem.objective)


def exact_scip(model: Model, quality: Any) -> str:
    model.write(path := FOLDER / "model.lp")
    script = f"set exact enable TRUE set limits time {SCIP_SECONDS} read {path} optimize quit"
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    log = subprocess.run(["scip", "-c", script], capture_output=True, text=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if "time limit reached" in log:
        return f"over {SCIP_SECONDS} s"
    if not (found := re.search(r"Exact Primal Bound *: (\S+)", log)):
        return "this SCIP has no exact mode"
    must_be_close(float(Fraction(found[1])), quality)
    return f"{after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime:.2f} s"


def must_be_close(theirs: float, ours: float) -> None:
    if not math.isclose(theirs, ours, rel_tol=1e-7):
        raise SystemExit(f"the answers differ: {theirs} against our {ours}")

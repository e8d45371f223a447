"""Write the problem as an LP or MPS file for other solvers."""

import json
import os
from pathlib import Path
from typing import Any

from fast_solver.errors import InputError, inert, warn
from fast_solver.problem import Instance

COMMENT = {".lp": "\\", ".mps": "*"}


def write_problem(
    problem: Any, instance: Instance, path: str | os.PathLike[str], lacks_cuts: bool
) -> None:
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in COMMENT:
        raise InputError(f"{inert(path)}: a model file's name must end in .lp or .mps")
    if any(v != float(f"{float(v):.12g}") for v in instance._columns()[2]):
        warn(f"{inert(path)} may round the values: PuLP writes as few as 12 digits")
    if lacks_cuts:
        warn(f"{inert(path)} holds only the cuts for min_cycle_length that solving has found")

    if suffix == ".lp":
        problem.copy().writeLP(str(path))
    else:  # without OBJSENSE, readers minimise
        problem.copy().writeMPS(str(path), with_objsense=True)
    legend = ["x_I_J = 1 says that item J is the backup of item I, where"]
    legend += [f"item {i} is {json.dumps(str(x)[:40])[:200]}" for i, x in enumerate(instance.items)]
    path.write_text("".join(f"{COMMENT[suffix]} {line}\n" for line in legend) + path.read_text())

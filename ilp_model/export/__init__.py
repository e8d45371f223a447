"""Files for other programs: the model as LP or MPS, and its proof as a VIPR certificate."""

import os
from functools import partial
from pathlib import Path

from fast_solver.problem.errors import InputError, WrongType, escaped, quoted
from fast_solver.problem.files.saving import check_writable, save
from fast_solver.problem.instance import columns_of
from ilp_model.clock import Clock
from ilp_model.export import solver_files, vipr
from ilp_model.proof.decide import decide
from ilp_model.proof.linear import Variable
from ilp_model.proof.stated import Stated
from ilp_model.search.claim import Search
from ilp_model.search.optimum import Method


def checked_path(path: str | os.PathLike[str]) -> Path:
    try:
        path = Path(path)
    except TypeError:
        raise WrongType(f"expected the name of a file, not {quoted(path)}") from None
    if path.suffix.lower() not in (".lp", ".mps", ".vipr"):
        raise InputError(f"{escaped(path)}: a model file's name must end in .lp or .mps, or .vipr")
    check_writable(path)
    return path


def write(path: Path, stated: Stated, clock: Clock) -> None:
    columns_of(stated.question.instance).refuse_zeros("a model file holds every pair, also")
    if stated.objective.constant or not stated.variables:
        stated = with_a_variable_for_the_constant(stated)
    if path.suffix.lower() == ".vipr":
        checked = decide(stated, clock, partial(Search, method=Method(prove=True)))
        lines = vipr.lines(vipr.build(checked, clock))
    else:
        lines = solver_files.lines(path, stated, clock)
    save(path, (f"{line}\n".encode() for line in clock.watch(lines)))


def with_a_variable_for_the_constant(stated: Stated) -> Stated:
    """VIPR has no constant in its objective, and readers of LP and MPS disagree on it. They all
    need at least one variable."""
    return stated._replace(
        variables=[*stated.variables, Variable("objective_constant", 1, 1, True)],
        objective=stated.objective._replace(coefficients=[*stated.objective.coefficients, 0]),
    )

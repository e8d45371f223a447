"""Files for other programs: the model as LP or MPS, and its proof as a VIPR certificate."""

import os
from pathlib import Path

from fast_solver.errors import InputError, escaped, quoted
from fast_solver.formats.saving import check_writable, save
from ilp_model.arguments import WrongType
from ilp_model.clock import Clock
from ilp_model.decide import decide
from ilp_model.export import solver_files, vipr
from ilp_model.program.reading import Reading
from ilp_model.proof.linear import Variable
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


def write(path: Path, reading: Reading, clock: Clock) -> None:
    if reading.stated.objective.constant or not reading.stated.variables:
        reading = with_a_variable_for_the_constant(reading)
    if path.suffix.lower() == ".vipr":
        verdict = decide(reading, clock, Method(prove=True)).verdict
        verdict.warn(reading.name_of)
        lines = vipr.certificate(verdict, clock)
    else:
        lines = solver_files.lines(path, reading, clock)
    save(path, (f"{line}\n".encode() for line in clock.watch(lines)))


def with_a_variable_for_the_constant(reading: Reading) -> Reading:
    """VIPR has no constant in its objective, and readers of LP and MPS disagree on it. They all
    need at least one variable."""
    (_, variables, _, objective), costs = reading.stated, reading.costs
    stated = reading.stated._replace(
        variables=[*variables, Variable("objective_constant", 1, 1, True)],
        objective=objective._replace(coefficients=[*objective.coefficients, 0]),
    )
    return reading._replace(stated=stated, costs=costs._replace(whole=[*costs.whole, 0]))

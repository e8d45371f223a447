"""Files for other programs: the model as LP or MPS, and its proof as a VIPR certificate."""

import os
from pathlib import Path

from fast_solver.errors import InputError, escaped, quoted, warn
from ilp_model.arguments import WrongType
from ilp_model.backends.files import INFINITE
from ilp_model.clock import Clock
from ilp_model.export import solver_files, vipr
from ilp_model.program.reading import Reading
from ilp_model.proof.linear import Program, Variable
from ilp_model.search.decide import settled, with_cover_fixed


def checked_path(path: str | os.PathLike[str]) -> Path:
    try:
        path = Path(path)
    except TypeError:
        raise WrongType(f"expected the name of a file, not {quoted(path)}") from None
    if path.suffix.lower() not in (".lp", ".mps", ".vipr"):
        raise InputError(f"{escaped(path)}: a model file's name must end in .lp or .mps, or .vipr")
    return path


def write(path: Path, reading: Reading, clock: Clock) -> None:
    """The file is opened last, so that a failure leaves an earlier one as it was."""
    if reading.objective.constant:
        reading = with_a_variable_for_the_constant(reading)
    if path.suffix.lower() == ".vipr":
        stages = [(program, proof) for program, proof in settled(reading, clock).stages if proof]
        lines = list(vipr.certificate(reading, stages))
    else:
        lines = for_a_solver(path, reading, clock)
    with path.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in lines)


def with_a_variable_for_the_constant(reading: Reading) -> Reading:
    """VIPR has no constant in its objective, and readers of LP and MPS disagree on it."""
    variables, rows, costs = reading.program
    one = Variable("objective_constant", 1, 1, True)
    return reading._replace(program=Program([*variables, one], rows, [*costs, 0]))


def for_a_solver(path: Path, reading: Reading, clock: Clock) -> list[str]:
    question, program = reading.question, reading.program
    values = question.values if reading.objective.is_quality else []
    if any(v != float(v) or abs(v) > INFINITE for v in values):
        warn(f"{escaped(path)} may round the values: solvers read them as floats")
    if question.shortest_cycle > 3:
        warn(f"{escaped(path)} holds only the cuts for min_cycle_length that solving has found")
    if question.partial and program.variables:  # one program, with the most items covered
        answer = settled(reading.without_costs(), clock, prove=False)
        program = program.with_rows(map(question.cycle_cut, answer.cycles))
        if answer.point is not None:
            program = with_cover_fixed(question, program, answer.point)
    try:
        return list(solver_files.lines(reading._replace(program=program), path.suffix.lower()))
    except OverflowError:
        raise InputError(f"{escaped(path)}: the model has a number beyond the floats") from None

"""CBC and GLPK, as child processes on an MPS file.

PuLP finds them, but does not run them: it leaves them running after Ctrl-C, reads a complaint as
"infeasible", and drops GLPK's duals and half of CBC's digits.
"""

import atexit
import math
import os
import subprocess
import tempfile
from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from operator import mul
from pathlib import Path
from typing import NamedTuple

import psutil

from fast_solver.problem.errors import InputError, escaped
from ilp_model.backends.files import mps_lines
from ilp_model.backends.outcome import OnProgress, Outcome, Status
from ilp_model.clock import Clock
from ilp_model.proof.linear import Program
from ilp_model.pulp_bridge.solvers import path_of

INSTALL = {
    "cbc": "apt install coinor-cbc, brew install cbc, or pip install 'pulp[cbc]'",
    "glpk": "apt install glpk-utils, or brew install glpk",
}
SECONDS_TO_WRITE = 0.3  # a solver is asked to stop early, so that it can still write its best point
running: set[subprocess.Popen[bytes]] = set()


def locate(name: str) -> str:
    if not (path := path_of(name)):
        raise InputError(f"the {name} back end is not installed: {INSTALL[name]}")
    return os.path.abspath(str(path))


def cbc_command(branch: bool, seconds: float, preprocess: str = "off") -> list[str]:
    words = [locate("cbc"), "model.mps"]
    if seconds < math.inf:
        words += ["-timeMode", "elapsed", "-seconds", str(seconds)]
    if branch:  # its preprocessing calls some feasible budgets impossible
        words += ["-preprocess", preprocess, "-ratioGap", "0", "-allowableGap", "0", "-solve"]
    else:
        words += ["-initialSolve"]
    return [*words, "-solution", "answer.txt", "-saveSolution", "answer.bin"]


def read_cbc(folder: Path) -> Outcome:
    """The text file starts with the status. The binary one has every digit of the numbers."""
    checked = (folder / "answer.txt").read_text().partition(" - ")[0]
    if checked in ("Infeasible", "Integer infeasible"):
        return Outcome(Status.INFEASIBLE)
    data = (folder / "answer.bin").read_bytes()
    rows, columns = array("i", data[:8])
    numbers = array("d", data[16:]).tolist()  # by row: sums, then duals; by column: values, ...
    duals, values = numbers[rows : 2 * rows], numbers[2 * rows : 2 * rows + columns]
    if checked.startswith("Optimal"):
        return Outcome(Status.OPTIMAL, values, duals)
    status = Status.OUT_OF_TIME if checked.startswith("Stopped on time") else Status.FAILED
    return Outcome(status, values, complaint=checked)


def glpk_command(branch: bool, seconds: float) -> list[str]:
    # With its presolver, GLPK calls an infeasible relaxation "undefined".
    words = [locate("glpk"), "--freemps", "model.mps", "--nopresol", "--write", "answer.txt"]
    return words if seconds == math.inf else [*words, "--tmlim", str(max(1, round(seconds - 0.2)))]


def read_glpk(folder: Path) -> Outcome:
    """After a status line, "i" lines are rows and "j" lines are variables."""
    lines = [line.split() for line in (folder / "answer.txt").read_text().splitlines()]
    (_, kind, _, _, *marks, _) = next(line for line in lines if line[0] == "s")
    relaxed = kind == "bas"
    values = [float(line[3 if relaxed else 2]) for line in lines if line[0] == "j"]
    duals = [float(line[4]) for line in lines if line[0] == "i" and relaxed]
    if marks in (["o"], ["f", "f"]):  # optimal, or feasible on both the primal and the dual side
        return Outcome(Status.OPTIMAL, values, duals)
    if marks[0] == "n":
        return Outcome(Status.INFEASIBLE)
    log = (folder / "log").read_text(errors="replace")
    status = Status.OUT_OF_TIME if "TIME LIMIT EXCEEDED" in log else Status.FAILED
    return Outcome(status, values, complaint="it stopped without an answer")


class Solver(NamedTuple):
    command: Callable[[bool, float], list[str]]
    read: Callable[[Path], Outcome]
    after_a_crash: "Solver | None" = None

    def relax(self, program: Program, costs: Sequence[float], clock: Clock) -> Outcome:
        return solve_in_folder(self, program, costs, clock, branch=False)

    def branch(
        self,
        program: Program,
        costs: Sequence[float],
        clock: Clock,
        on_progress: OnProgress,
        enough: float,
    ) -> Outcome:
        outcome = solve_in_folder(self, program, costs, clock, branch=True)
        if outcome.status is Status.FAILED and self.after_a_crash:
            return self.after_a_crash.branch(program, costs, clock, on_progress, enough)
        return outcome


# Without its preprocessing, CBC 2.10.8 crashes on some impossible models.
CBC = Solver(cbc_command, read_cbc, Solver(partial(cbc_command, preprocess="on"), read_cbc))
GLPK = Solver(glpk_command, read_glpk)


def solve_in_folder(
    solver: Solver, program: Program, costs: Sequence[float], clock: Clock, branch: bool
) -> Outcome:
    """Write the program into a scratch folder, run the solver there, and read its answer."""
    variables = [
        variable._replace(name=f"v{j}", integer=branch and variable.integer)
        for j, variable in enumerate(clock.watch(program.variables))
    ]
    rows = [row._replace(name=f"r{i}") for i, row in enumerate(clock.watch(program.rows))]
    text = "\n".join(clock.watch(mps_lines(variables, rows, costs)))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.mps").write_text(f"{text}\n")
        seconds, started_with = max(clock.left() - SECONDS_TO_WRITE, 0.0), clock.left()
        try:
            code = execute(solver.command(branch, seconds), folder, clock)
            outcome = solver.read(folder) if code == 0 else None
            cause = f"it ended with code {code}"
        except (OSError, ValueError, IndexError, StopIteration) as error:
            outcome, cause = None, f"it left no answer to read: {error}"
        if outcome is None:
            log = (folder / "log").read_text(errors="replace").strip().splitlines()
            last_words = escaped(log[-1] if log else cause, 200)
            return Outcome(Status.FAILED, complaint=last_words)
    if outcome.status is Status.INFEASIBLE:
        timed_out = started_with - clock.left() >= seconds  # CBC then calls it infeasible
        return Outcome(Status.OUT_OF_TIME) if timed_out else outcome
    if branch:  # CBC may have dropped rows by then
        outcome = outcome._replace(duals=())
    if len(outcome.values) != len(variables) or (outcome.duals and len(outcome.duals) != len(rows)):
        return Outcome(Status.FAILED, complaint="its answer does not fit the model")
    if branch and outcome.status is Status.OPTIMAL:
        return outcome._replace(bound=math.fsum(map(mul, costs, outcome.values)))
    return outcome


def execute(command: list[str], folder: Path, clock: Clock) -> int:
    """Run to the end and return the exit code. On any way out, the process is gone."""
    with (folder / "log").open("wb") as log:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
        try:
            running.add(process)
            while process.returncode is None:
                clock.tick()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.02)
            return process.returncode
        finally:
            kill(process)
            process.wait()
            running.discard(process)


def kill(process: subprocess.Popen[bytes]) -> None:
    """The cbc of ``pulp[cbc]`` is a script, and the solver is its child."""
    if process.poll() is None:
        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.kill()


@atexit.register
def kill_running() -> None:
    """Ctrl-C reaches only the main thread, and Python exits without unwinding daemon threads."""
    for process in list(running):
        kill(process)

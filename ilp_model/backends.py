"""Run a PuLP problem on HiGHS, CBC or GLPK, and learn truthfully how that ended."""

import enum
import math
import os
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import pulp

from fast_solver.errors import InputError, quoted


class Status(enum.Enum):
    OPTIMAL = enum.auto()
    INFEASIBLE = enum.auto()
    STOPPED = enum.auto()  # the variables may hold a good point, or junk


class Backend(NamedTuple):
    """A solver and the integer coefficients it is trusted with. See docs/ilp.md."""

    name: str
    largest_cost: int
    largest_total: int  # of the objective in branch and bound, where pruning is relative
    largest_in_row: int
    install: str


BACKENDS = {
    "highs": Backend("highs", 10**7, 10**12, 10**9, "pip install highspy"),
    "cbc": Backend(
        "cbc",
        10**6,
        10**10,
        10**6,
        "apt install coinor-cbc, brew install cbc, or pip install 'pulp[cbc]'",
    ),
    "glpk": Backend("glpk", 10**6, 10**6, 10**9, "apt install glpk-utils, or brew install glpk"),
}


def find(name: str) -> Backend:
    backend = BACKENDS.get(name.lower())
    if backend is None:
        raise InputError(f"unknown back end {quoted(name)}: choose from {', '.join(BACKENDS)}")
    if not configure(backend, False, None).available():
        raise InputError(f"the {backend.name} back end is not installed: {backend.install}")
    return backend


def configure(backend: Backend, branch: bool, seconds: float | None) -> Any:
    # The default gaps let a solver stop at a wrong answer and call it optimal.
    options = {"msg": False, "mip": branch, "timeLimit": seconds, "gapRel": 0, "gapAbs": 0}
    if backend.name == "highs":  # presolve is slower on this model, and overruns time limits
        return InterruptibleHiGHS(**options, presolve="off")
    if backend.name == "glpk":  # with its presolver, GLPK calls an infeasible LP "undefined"
        limit = None if seconds is None else math.ceil(seconds)
        return pulp.GLPK_CMD(msg=False, mip=branch, timeLimit=limit, options=["--nopresol"])
    solver = pulp.COIN_CMD(**options)
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)  # PuLP 3 only
    return solver if solver.available() or not bundled else pulp.COIN_CMD(**options, path=bundled)


def run(problem: Any, backend: Backend, branch: bool, seconds: float | None) -> Status:
    """Solve the problem, or its relaxation. Raises PulpSolverError if the solver breaks."""
    solver = configure(backend, branch, seconds)
    if backend.name == "highs":
        with keeping_ctrl_c():
            return status_of(problem, problem.solve(solver))

    # CBC's command line is split at spaces, and a solver that fails leaves its files behind.
    parent = "/tmp" if " " in tempfile.gettempdir() and os.path.isdir("/tmp") else None
    started = time.monotonic()
    with tempfile.TemporaryDirectory(dir=parent) as solver.tmpDir:
        status = status_of(problem, problem.solve(solver))
    if seconds is not None:
        # At the limit, CBC may claim infeasibility, and PuLP 3 reads GLPK's incumbent as optimal.
        if backend.name == "cbc" and status is Status.INFEASIBLE:
            return Status.STOPPED
        if time.monotonic() - started >= seconds:
            return Status.STOPPED
    return status


def status_of(problem: Any, result: Any) -> Status:
    """PuLP 3 returns an int that calls a time-out optimal; PuLP 4 returns an object."""
    if isinstance(result, int):  # sol_status misses CBC's "integer infeasible"
        code = result if result == -1 else problem.sol_status
    else:
        code = result.status
    return {1: Status.OPTIMAL, -1: Status.INFEASIBLE}.get(int(code), Status.STOPPED)


@contextmanager
def keeping_ctrl_c() -> Iterator[None]:
    """highspy turns a KeyboardInterrupt into a TypeError if it comes while arguments convert."""
    heard = False

    def interrupt(*_: object) -> None:
        nonlocal heard
        heard = True
        raise KeyboardInterrupt

    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if heard:
            raise KeyboardInterrupt


class InterruptibleHiGHS(pulp.HiGHS):  # type: ignore[misc]
    """Runs what may take long on a second thread, since HiGHS itself ignores Ctrl-C."""

    def callSolver(self, lp: Any, **_: object) -> None:
        highs = lp.solverModel
        if not self.mip and highs.getNumCol() < 2000:
            highs.run()
            return
        highs.HandleUserInterrupt = True
        done = threading.Event()

        def work() -> None:
            try:
                highs.run()
            finally:
                done.set()

        threading.Thread(target=work).start()
        try:
            done.wait()
        except BaseException:
            highs.cancelSolve()
            done.wait()
            raise

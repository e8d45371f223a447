"""HiGHS, in this process. It gets the whole matrix in one call."""

import math
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import highspy
import numpy as np

from ilp_model.backends.files import INFINITE, padded
from ilp_model.backends.outcome import OnProgress, Outcome, Status
from ilp_model.clock import Clock
from ilp_model.program import AT_LEAST, AT_MOST, Program

OPTIONS = {
    "output_flag": False,
    "presolve": "off",  # it is slower on this model, and overruns time limits
    "mip_rel_gap": 0.0,  # by default HiGHS stops within 0.01% of its bound, and calls that optimal
    "mip_abs_gap": 0.0,
}
STATUS = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kTimeLimit: Status.OUT_OF_TIME,
}
SMALL = 2000  # entries in the matrix
UNWATCHED_SECONDS = 1.0  # Ctrl-C waits so long for a relaxation, which then goes on under watch
POLL_SECONDS = 0.1


def run(
    program: Program, costs: Sequence[float], clock: Clock, on_progress: OnProgress | None
) -> Outcome:
    with keeping_ctrl_c():
        highs = highspy.Highs()
        for option, value in OPTIONS.items():
            highs.setOptionValue(option, value)
        if (
            load(highs, program, costs, branch=on_progress is not None)
            == highspy.HighsStatus.kError
        ):
            return Outcome(Status.FAILED, complaint="it refused the model's numbers")
        small = highs.getNumNz() < SMALL
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", not small)  # 8 ms at any size
        if on_progress is None:  # watching costs a Python call for each step of the simplex method
            highs.setOptionValue("time_limit", min(max(clock.left(), 0.0), UNWATCHED_SECONDS))
            highs.run()
        if on_progress or STATUS.get(highs.getModelStatus()) is Status.OUT_OF_TIME:
            highs.setOptionValue("time_limit", highs.getRunTime() + max(clock.left(), 0.0))
            run_watched(highs, clock, on_progress)
        status, solution = highs.getModelStatus(), highs.getSolution()
        return Outcome(
            STATUS.get(status, Status.FAILED),
            solution.col_value if solution.value_valid else (),
            solution.row_dual if solution.dual_valid else (),
            highs.getInfo().mip_dual_bound if on_progress else -math.inf,
            highs.modelStatusToString(status),
        )


def load(highs: Any, program: Program, costs: Sequence[float], branch: bool) -> Any:
    variables, rows = program
    lower = [-math.inf if v.low is None or v.low < -INFINITE else v.low for v in variables]
    upper = [math.inf if v.high is None or v.high > INFINITE else v.high for v in variables]
    limits = np.array([row.limit for row in rows], float)
    senses = np.array([row.sense for row in rows])
    starts = np.cumsum([0, *(len(row.columns) for row in rows)], dtype=np.int32)
    return highs.passModel(
        len(variables),
        len(rows),
        int(starts[-1]),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,  # the objective's constant
        np.array(padded(program, costs), float),
        np.array(lower, float),
        np.array(upper, float),
        np.where(senses == AT_MOST, -math.inf, limits),
        np.where(senses == AT_LEAST, math.inf, limits),
        starts,
        np.fromiter(chain.from_iterable(row.columns for row in rows), np.int32),
        np.fromiter(chain.from_iterable(row.coefficients for row in rows), float),
        np.array([branch and variable.integer for variable in variables], np.int32),
    )


def run_watched(highs: Any, clock: Clock, on_progress: OnProgress | None) -> None:
    """Run on a second thread, since HiGHS ignores Ctrl-C and can overrun its time limit.

    If this thread leaves early, HiGHS is told to stop, and does so at its next check.
    """
    done, cancelled = threading.Event(), threading.Event()
    news: dict[str, Any] = {"bound": -math.inf}

    def on_check(event: Any) -> None:
        if cancelled.is_set():
            event.interrupt()

    def on_node(event: Any) -> None:
        on_check(event)
        news["bound"] = event.data_out.mip_dual_bound

    def on_better(event: Any) -> None:
        news["values"] = event.data_out.mip_solution.tolist()

    def work() -> None:
        try:
            highs.run()
        finally:
            done.set()

    highs.cbSimplexInterrupt += on_check
    highs.cbIpmInterrupt += on_check
    highs.cbMipInterrupt += on_node
    highs.cbMipImprovingSolution += on_better
    try:
        threading.Thread(target=work).start()
        while not done.wait(POLL_SECONDS):
            if on_progress:
                values, bound = news.pop("values", ()), news["bound"]
                on_progress(Outcome(Status.OUT_OF_TIME, values, bound=bound))
            clock.tick()
    finally:
        cancelled.set()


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

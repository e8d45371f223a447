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

from ilp_model.backends.files import float_bounds, scaled
from ilp_model.backends.outcome import OnProgress, Outcome, Status
from ilp_model.backends.threads import POLL_SECONDS, in_background
from ilp_model.clock import Clock, OutOfTime
from ilp_model.proof.linear import AT_LEAST, AT_MOST, OUR_OWN, Program

BRANCHING = {  # by default HiGHS stops within 0.01% of its bound, and calls that optimal
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
}
STATUS = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kTimeLimit: Status.OUT_OF_TIME,
}
SMALL = 2000  # entries in the matrix
PIVOTS_BETWEEN_TICKS = 10_000


def relax(program: Program, costs: Sequence[float], clock: Clock) -> Outcome:
    """Where the dual simplex method takes long, as on a degenerate program, the interior point
    method takes over. Its crossover still ends at a basis."""
    highs = load(program, costs)
    run_simplex(highs, clock, 3000 + 2 * len(program.rows) // 5)
    if highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit:
        highs.setOptionValue("solver", "ipx")
        highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        run_watched(highs, clock, lambda _: None)
    return relaxed(highs)._replace(basis=highs.getBasis())


def relaxed(highs: Any) -> Outcome:
    """If there is no point, the duals are those that show it."""
    outcome = outcome_of(highs)
    if outcome.status is not Status.INFEASIBLE:
        return outcome
    with leaving_threads_unchosen(highs):  # it may solve again
        _, found, ray = highs.getDualRay()
    return outcome._replace(duals=ray.tolist() if found else ())


def branch(
    program: Program,
    costs: Sequence[float],
    clock: Clock,
    on_progress: OnProgress,
    enough: float,
    nodes: int = highspy.kHighsIInf,
) -> Outcome:
    highs = load(program, costs, with_integers=True)
    largest = np.abs(highs.getLp().a_matrix_.value_).max(initial=1)
    options = BRANCHING | {
        # By default 0.999999 counts as 1, and beside a coefficient of 1e7 that breaks a row by 10.
        "mip_feasibility_tolerance": float(np.clip(0.1 / largest, 1e-10, 1e-6)),
        "presolve": "off" if all(row.origin == OUR_OWN for row in program.rows) else "on",
        "mip_heuristic_run_feasibility_jump": highs.getNumNz() >= SMALL,  # 8 ms at any size
        "time_limit": max(clock.left(), 0.0),
        "objective_target": enough + 1e-6,
        "mip_max_nodes": nodes,
        "mip_allow_restart": nodes == highspy.kHighsIInf,
    }
    for option, value in options.items():
        highs.setOptionValue(option, value)
    run_watched(highs, clock, on_progress)
    info = highs.getInfo()
    pivots = max(0, info.simplex_iteration_count) if info.valid else 0
    return outcome_of(highs)._replace(bound=info.mip_dual_bound, pivots=pivots)


def outcome_of(highs: Any) -> Outcome:
    status, solution = highs.getModelStatus(), highs.getSolution()
    return Outcome(
        STATUS.get(status, Status.FAILED),
        solution.col_value if solution.value_valid else (),
        solution.row_dual if solution.dual_valid else (),
        complaint=highs.modelStatusToString(status),
    )


def load(program: Program, costs: Sequence[float], with_integers: bool = False) -> Any:
    """If HiGHS refuses the numbers, it is left empty, and every run of it fails."""
    variables, rows, _ = program
    bounds = np.tile([0.0, 1.0], (len(variables), 1))
    for j, (_, low, high, _) in enumerate(variables):
        if low != 0 or high != 1:
            bounds[j] = float_bounds(low, high)
    limits = np.array([row.limit if row.unit == 1 else scaled(row)[1] for row in rows], float)
    entries = (row.coefficients if row.unit == 1 else scaled(row)[0] for row in rows)
    senses = np.array([row.sense for row in rows])
    starts = np.cumsum([0, *(len(row.columns) for row in rows)], dtype=np.int32)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    status = highs.passModel(
        len(variables),
        len(rows),
        int(starts[-1]),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,  # the objective's constant
        np.array(costs, float),
        bounds[:, 0].copy(),
        bounds[:, 1].copy(),
        np.where(senses == AT_MOST, -math.inf, limits),
        np.where(senses == AT_LEAST, math.inf, limits),
        starts,
        np.fromiter(chain.from_iterable(row.columns for row in rows), np.int32),
        np.fromiter(chain.from_iterable(entries), float),
        np.array(
            [v.integer for v in variables] if with_integers else [0] * len(variables), np.int32
        ),
    )
    if status == highspy.HighsStatus.kError:
        highs.clearModel()
    return highs


def run_simplex(highs: Any, clock: Clock, most: int = 0) -> int:
    """Solve a relaxation from its last basis, and say how many pivots that took."""
    most = most or 100 * (1 + highs.getNumRow() + highs.getNumCol())  # wild numbers make it cycle
    highs.setOptionValue("simplex_iteration_limit", min(most, PIVOTS_BETWEEN_TICKS))
    pivots = 0
    while True:
        clock.tick()
        highs.setOptionValue("time_limit", highs.getRunTime() + max(clock.left(), 0.0))
        with leaving_threads_unchosen(highs):
            highs.run()
        validity, count = highs.getInfoValue("simplex_iteration_count")
        pivots += count if validity == highspy.HighsStatus.kOk else 0
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            raise OutOfTime
        if status != highspy.HighsModelStatus.kIterationLimit or pivots >= most:
            return pivots


@contextmanager
def leaving_threads_unchosen(highs: Any) -> Iterator[None]:
    """HiGHS fixes its number of threads on a thread's first run. Leave that choice to the user."""
    unchosen = not highs.getThreadSchedulerNumThreads()
    highs.setOptionValue("threads", 1 if unchosen else 0)
    try:
        yield
    finally:
        if unchosen:
            highs.resetThreadScheduler(True)


def run_watched(highs: Any, clock: Clock, on_progress: OnProgress) -> None:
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
            highs.resetThreadScheduler(False)  # as highspy does, against a deadlock on Windows
            done.set()

    highs.cbSimplexInterrupt += on_check
    highs.cbIpmInterrupt += on_check
    highs.cbMipInterrupt += on_node
    highs.cbMipImprovingSolution += on_better
    try:
        clock.tick()
        in_background(work, cancelled.set)
        while not done.wait(POLL_SECONDS):
            on_progress(Outcome(Status.OUT_OF_TIME, news.pop("values", ()), bound=news["bound"]))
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

"""Where work runs: here, in threads, in local processes, on Dask or on the caller's executor."""

import logging
import multiprocessing.connection
import os
import signal
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import NamedTuple, TypeVar

from crosscheck.judging import watchdog
from crosscheck.judging.clocks import monotonic
from fast_solver.problem.errors import InputError, escaped, warn

Task = TypeVar("Task")
Result = TypeVar("Result")
POLL_SECONDS = 1.0  # seconds between asking whether a pool still has workers


class PoolLost(Exception):
    """The pool will not finish the work."""


class Pool(NamedTuple):
    executor: Executor
    workers: int
    has_workers: Callable[[], bool] = lambda: True


def in_order(
    work: Callable[[Task], Result], tasks: Iterable[Task], pool: Pool | None, deadline: float
) -> Generator[Result, None, None]:
    """Results in task order, so no report depends on timing. Only a window of tasks is out."""
    if pool is None:
        yield from map(work, tasks)
        return
    pending: deque[Future[Result]] = deque()
    try:
        for task in tasks:
            pending.append(pool.executor.submit(partial(work, task)))
            if len(pending) >= 16 * max(pool.workers, 4):
                yield result_of(pending[0], pool, deadline)
                pending.popleft()
        while pending:
            yield result_of(pending[0], pool, deadline)
            pending.popleft()
    except (InputError, PoolLost):
        raise
    except Exception as error:  # each kind of executor has errors of its own
        cause = f"{type(error).__name__}: {escaped(error, 300)}".removesuffix(": ")
        if "pickle" in cause.lower() or "local object" in cause:  # as Python 3.13 words it
            advice = "define the solver and the rules at the top level of a module"
            raise PoolLost(f"other processes cannot get a function: {advice} ({cause})") from error
        raise PoolLost(f"a worker or the scheduler was lost ({cause})") from error
    finally:
        for future in pending:
            future.cancel()


def result_of(future: Future[Result], pool: Pool, deadline: float) -> Result:
    """Wait for a result. A pool without workers may get some, so it has until the deadline."""
    warned = False
    while not wait([future], POLL_SECONDS).done and not future.cancelled():
        if not pool.has_workers():
            if monotonic() >= deadline:
                raise PoolLost("the scheduler has no workers")
            if not warned:
                warn("the scheduler has no workers: waiting for one")
            warned = True
    return future.result()


def side_by_side(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    threads: int,
    stop: Callable[[], object] = lambda: None,
) -> list[Result]:
    """Do work that mostly waits for child processes. Ctrl-C calls ``stop``, and kills those."""
    if threads == 1 or len(tasks) < 2:
        return list(map(work, tasks))
    with ThreadPoolExecutor(threads) as executor:
        futures: list[Future[Result]] = []
        try:
            futures.extend(executor.submit(work, task) for task in tasks)
            return [future.result() for future in futures]
        except BaseException:
            stop()
            started = [future for future in futures if not future.cancel()]
            while wait(started, 0.05).not_done:
                watchdog.kill_running()
            raise


@contextmanager
def pool_of(executor: Executor | None, jobs: int) -> Iterator[Pool | None]:
    """The caller's executor, or local processes, or None to work in this process.

    Local processes stop at once when the block ends, along with what they started.
    """
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    if executor is not None or jobs == 1:
        yield None if executor is None else Pool(executor, jobs)
        return
    context = multiprocessing.get_context("spawn")  # HiGHS's threads do not survive a fork
    lifeline, our_end = context.Pipe(duplex=False)
    with tempfile.TemporaryDirectory(prefix="crosscheck-", ignore_cleanup_errors=True) as scratch:
        pool = ProcessPoolExecutor(jobs, context, start_worker, (lifeline, scratch))
        try:
            yield Pool(pool, jobs)
        finally:
            our_end.close()
            pool.shutdown(cancel_futures=True)
            lifeline.close()


def start_worker(
    lifeline: "multiprocessing.connection.Connection[None, None]", scratch: str
) -> None:
    """Make a worker leave Ctrl-C to its parent, and end when the parent closes the pipe."""
    tempfile.tempdir = scratch  # the parent removes it: a worker ends without cleaning up
    signal.signal(signal.SIGINT, lambda *_: None)  # not SIG_IGN, which commands would inherit

    def leave_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        watchdog.stop_all()
        os._exit(0)

    threading.Thread(target=leave_with_parent, daemon=True).start()


@contextmanager
def dask_pool(address: str) -> Iterator[Pool]:
    """The workers of a running scheduler. Dask reruns a lost worker's tasks."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--dask needs Dask: pip install distributed") from None
    try:
        client = Client(address, set_as_default=False, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler at {escaped(address)}: {escaped(error)}") from None

    def has_workers() -> bool:
        if client.status != "running":
            raise PoolLost("the scheduler has closed")
        return bool(client.nthreads())

    logging.disable(logging.ERROR)  # Dask logs tracebacks where our report has one line
    try:
        yield Pool(client.get_executor(pure=False), sum(client.nthreads().values()), has_workers)
    finally:
        with suppress(OSError):  # the scheduler may be gone
            client.close()
        logging.disable(logging.NOTSET)

"""The ILP confirms the expected answers in a second process, while this one runs the programs.

No verdict rests on that. A batch is run again the ordinary way, with nothing beside it, unless the
ILP agreed with all of it and no program reached its time limit.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import NamedTuple

from crosscheck.campaign.batch import BatchResult, Task, run_batch, try_cases
from crosscheck.judging import verdicts
from crosscheck.judging.clocks import cores
from crosscheck.judging.judge import Judge
from fast_solver.problem import Instance

FEWEST_CASES = 1000  # a shorter run is over before a second process pays
MOST_AHEAD = 100  # batches
AGREED = b"yes\n"


class Unconfirmed(NamedTuple):
    task: Task
    results: dict[int, BatchResult]
    asked: int  # of its cases
    agrees: Future[bool]


def pays(cases: int | None) -> bool:
    return (cases or 0) >= FEWEST_CASES and cores() > 1 and bool(sys.executable)


def in_order(threads: int, tasks: Iterable[Task]) -> Generator[dict[int, BatchResult], None, None]:
    """What ``run_batch`` gives for each task."""
    waiting: deque[Unconfirmed] = deque()

    def finished(batch: Unconfirmed) -> dict[int, BatchResult]:
        failures = [result.failure for result in batch.results.values() if result.failure]
        if not batch.agrees.result() or any(f.verdict == verdicts.TIME_LIMIT for f in failures):
            for later in waiting:
                later.agrees.result()
            return run_batch(1, batch.task)
        for result in batch.results.values():
            result.coverage.checked_by_ilp = 0 if result.obstacle else batch.asked
        return batch.results

    with second_process() as ask:
        for task in tasks:
            cases, judges = task[0](), task[1]
            judge = replace(next(iter(judges.values())), solver=None)
            small = list(filter(judge.reference.asks_the_ilp, (case.instance for case in cases)))
            agrees = ask(judge, small)
            without_ilp = {i: judge.without_second_opinion() for i, judge in judges.items()}
            results = try_cases(without_ilp, cases, threads)
            waiting.append(Unconfirmed(task, results, len(small), agrees))
            has_news = any(result.failure or result.obstacle for result in results.values())
            while waiting and (has_news or len(waiting) > MOST_AHEAD or waiting[0].agrees.done()):
                yield finished(waiting.popleft())
        while waiting:
            yield finished(waiting.popleft())


@contextmanager
def second_process() -> Iterator[Callable[[Judge, list[Instance]], Future[bool]]]:
    """It is not from multiprocessing, which would run the caller's own script again."""
    command = [sys.executable, "-P", "-c", f"import {__name__} as m; m.serve()"]
    process = subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )

    def agrees(judge: Judge, instances: list[Instance]) -> bool:
        assert process.stdin
        assert process.stdout
        with suppress(OSError):  # if it has died, the checks are made in this process
            pickle.dump((judge, instances), process.stdin)
            process.stdin.flush()
            return process.stdout.readline() == AGREED
        return False

    thread = ThreadPoolExecutor(1)
    try:
        yield lambda judge, instances: thread.submit(agrees, judge, instances)
    finally:
        process.kill()
        thread.shutdown(cancel_futures=True)
        with suppress(OSError):
            process.communicate()


def serve() -> None:
    while True:  # until it is killed, or its input ends
        judge, instances = pickle.load(sys.stdin.buffer)
        agreed = len(judge.prove(instances).confirmed) == len(instances)
        sys.stdout.buffer.write(AGREED if agreed else b"no\n")
        sys.stdout.flush()

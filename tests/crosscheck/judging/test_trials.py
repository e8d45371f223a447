"""What a trial measures, and what a Python function may return."""

import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest

from crosscheck import stress
from crosscheck.checking.answers import proven
from crosscheck.judging import alarms, clocks, watchdog
from crosscheck.judging.callables import CallableSolver
from crosscheck.judging.programs import CommandSolver
from fast_solver import Instance, Solution, solve

CASE = Instance.from_pairs([(1, 2, 1), (2, 3, 2), (1, 3, 3), (3, 4, 5), (2, 4, 0)])
PATH = Instance.from_pairs([(1, 2, 1), (2, 3, 2)])
BEST = proven(CASE)
WORK = "import time\nwhile time.process_time() < 0.15: pass\nprint(11)"
linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells")


def python(code):
    return (sys.executable, "-S", "-c", code)


def trial(command, seconds=20, memory=1024):
    return CommandSolver(tuple(command), seconds, memory).try_on([BEST])


@pytest.fixture
def busy():
    """This thread and what it starts share one core with five loops."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    loop = ["sh", "-c", "while :; do :; done"]
    loops = [subprocess.Popen(loop, start_new_session=True) for _ in range(5)]
    yield
    os.sched_setaffinity(0, cores)
    for loop in loops:
        loop.kill()
        loop.wait()


@linux
@pytest.mark.parametrize("wrapper", [(), ("sh", "-c", '"$@"; exit', "sh")])
@pytest.mark.long
def test_waiting_for_a_core_does_not_count_against_a_command(busy, wrapper):
    started = time.monotonic()
    result = trial(wrapper + python(WORK))
    assert result.fault is None
    assert 0.1 <= result.seconds < (time.monotonic() - started) / 2  # it gets a sixth of the core


@linux
@pytest.mark.long
def test_waiting_for_a_core_does_not_count_against_a_function(busy):
    def work(_):
        until = time.thread_time() + 0.15
        while time.thread_time() < until:
            pass
        return 11

    started = time.monotonic()
    result = CallableSolver(work, 20).try_on([BEST])
    assert result.fault is None
    assert 0.1 <= result.seconds < (time.monotonic() - started) / 2


@pytest.mark.posix
def test_an_alarm_that_rings_before_the_time_is_used_up_waits_for_the_rest(monkeypatch):
    readings = iter([0, 0.005, 0.009, 0.011])
    monkeypatch.setattr(alarms, "thread_clock", lambda: next(readings, 0.011))
    assert CallableSolver(lambda _: time.sleep(60), 0.01).try_on([BEST]).seconds == 0.011
    assert next(readings, None) is None


@pytest.fixture
def frozen(monkeypatch):
    """What freezegun does: it replaces these functions in every module that holds them."""
    ours = [module for name, module in sys.modules.items() if name.startswith("crosscheck")]
    for name in "time", "monotonic", "perf_counter":
        real = getattr(time, name)
        for module in [time, *ours]:
            for attribute in [key for key, value in vars(module).items() if value is real]:
                monkeypatch.setattr(module, attribute, lambda: 1000.0)


def test_a_run_and_its_shrinking_end_while_time_is_frozen(frozen):
    assert stress(proven, seed=1, cases=300, seconds=1e-9).cases == 30
    assert stress(lambda _: 0.5, seed=1, shrink_seconds=1e-9).failure.ran_out_of_time


def test_limits_hold_while_time_is_frozen(frozen):
    function = CallableSolver(lambda _: time.sleep(20), 0.05)
    assert function.try_on([BEST]).fault.verdict == "time limit"
    assert trial(python("import time; time.sleep(20)"), 0.05).fault.verdict == "time limit"


@pytest.fixture
def their_alarm():
    """Set an alarm as pytest-timeout does."""
    before = signal.getsignal(signal.SIGALRM)

    def set_alarm(handler, *seconds):
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, *seconds)

    yield set_alarm
    set_alarm(before, 0)


@pytest.mark.posix
def test_an_earlier_alarm_rings_on_time_and_is_no_fault_of_the_solver(their_alarm):
    def give_up(*_):
        raise TimeoutError

    slept = []
    their_alarm(give_up, 0.1)
    with pytest.raises(TimeoutError):
        CallableSolver(lambda _: slept.append(time.sleep(20)), 60).try_on([BEST])
    assert not slept


@pytest.mark.posix
def test_other_alarms_and_ours_all_go_on(their_alarm):
    rings = []

    def wait_for_three(_):
        while len(rings) < 3:
            time.sleep(0.001)
        return 11

    their_alarm(lambda *_: rings.append(1), 0.01, 0.01)
    assert CallableSolver(wait_for_three, 20).try_on([BEST]).fault is None
    endless = CallableSolver(lambda _: time.sleep(20), 0.05)
    assert endless.try_on([BEST]).fault.verdict == "time limit"
    their_alarm(signal.SIG_DFL, 1000)
    endless.try_on([BEST])
    assert 900 < signal.getitimer(signal.ITIMER_REAL)[0] < 1000


@pytest.mark.posix
@pytest.mark.parametrize(
    "command",
    [
        ["sleep", "99"],
        ["timeout", "99", "sleep", "99"],
        ["sh", "-c", "exec >&- 2>&-; sleep 99"],
        ["sh", "-c", "while :; do :; done"],
        ["sh", "-c", "while :; do env true; done"],
    ],
)
def test_sleeping_and_spinning_both_count(command):
    result = trial(command, seconds=0.2)
    assert result.fault.verdict == "time limit"
    assert 0.2 < result.seconds < 10  # the last resort, on wall time, comes after 30 s


@linux
@pytest.mark.parametrize(
    ("ready", "cores", "seconds"), [(1, 2, 8), (2, 2, 4), (4, 2, 4), (2, 1, 8)]
)
def test_threads_that_run_at_once_are_not_added_up(monkeypatch, ready, cores, seconds):
    clock = clocks.CommandClock()
    monkeypatch.setattr(clocks, "cores", lambda: cores)
    monkeypatch.setattr(clocks, "cpu_seconds", lambda _: 8)
    monkeypatch.setattr(clocks.CommandClock, "wall", 100)
    clock.look([], ready)
    assert clock.seconds == seconds


@linux
@pytest.mark.long
def test_a_command_is_seen_to_run_two_threads_at_once(monkeypatch):
    seen = []
    monkeypatch.setattr(clocks.CommandClock, "look", lambda _, family, ready: seen.append(ready))
    code = """import hashlib, threading, time
def work(data=bytes(10**7)):
    while time.thread_time() < 0.3: hashlib.md5(data)
threading.Thread(target=work).start(); work(); print(11)"""
    assert trial(python(code)).fault is None
    assert max(seen) == 2


@linux
def test_peak_memory_is_the_programs_own_however_short_its_life():
    assert 0.1 < trial(["echo", "11"]).peak_mib < 8
    assert 40 < trial(python("b'x' * (40 << 20); print(11)")).peak_mib < 60


@pytest.mark.posix
def test_peak_memory_is_unknown_rather_than_ours(monkeypatch):
    monkeypatch.setattr("crosscheck.judging.child_process.can_adopt", lambda: False)
    result = CommandSolver(("echo", "11"), 20, 1024, "echo").try_on([BEST])
    assert result.fault is None
    assert result.peak_mib is None


@pytest.mark.posix
@pytest.mark.long
def test_threads_judge_at_once_and_leave_no_process():
    before = psutil.Process().children()
    with ThreadPoolExecutor(4) as pool:
        faults = list(pool.map(lambda n: trial(["echo", str(n)]).fault, range(100, 200)))
    assert [fault.output for fault in faults] == [f"{n}\n" for n in range(100, 200)]
    assert psutil.Process().children() == before


@pytest.mark.posix
def test_kill_running_allows_new_commands():
    with ThreadPoolExecutor(1) as pool:
        sleeper = pool.submit(trial, ["sh", "-c", ": > started; sleep 99"])
        while not Path("started").exists() and not sleeper.done():
            time.sleep(0.01)
        watchdog.kill_running()
        assert "signal 9" in sleeper.result().fault.detail
    assert trial(["echo", "11"]).fault is None


@pytest.mark.posix
@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_a_sanitizers_report_is_kept_amid_other_text():
    Path("a.c").write_text("""#include <stdio.h>
        void chatter() { for (int i = 0; i < 20000; i++) fputs("debugging\\n", stderr); }
        int main(int n, char **v) { chatter(); n += 2147483647; chatter(); puts("11"); }""")
    subprocess.run(["gcc", "-fsanitize=undefined", "a.c"], check=True)
    result = trial(["./a.out"])
    assert result.fault is None
    assert result.sanitizer.startswith("a.c:3:")


@pytest.mark.parametrize(
    ("text", "is_report"),
    [
        (b"==7==ERROR: AddressSanitizer: heap-buffer-overflow\n", True),
        (b"WARNING: ThreadSanitizer: data race\n", True),
        (b"panic: runtime error: index out of range\n", False),
    ],
)
def test_a_report_is_found_across_reads(text, is_report):
    run = watchdog.CommandResult()
    for byte in b"before\n" + text:
        run.add_errors(bytes([byte]))
    assert run.sanitizer == (text if is_report else b"")


class Unreadable(dict):
    def items(self):
        raise RuntimeError


@pytest.mark.parametrize(
    ("case", "answer", "verdict"),
    [
        (CASE, {1: 2, 2: 3, 3: 1, 4: 3}, None),
        (CASE, BEST, None),
        (CASE, Solution(CASE, True, 11, backup=BEST.backup), None),
        (PATH, solve(PATH), None),
        (PATH, Solution(PATH, False, None), None),
        (CASE, {1: 2, 2: 3, 3: 1, 4: 2}, "wrong answer"),
        (CASE, {1: 3, 2: 1, 3: 4, 4: 3}, "wrong answer"),
        (CASE, {}, "wrong answer"),
        (PATH, {}, "wrong answer"),
        (CASE, Solution(CASE, True, 11), "wrong answer"),
        (CASE, Solution(CASE, False, None), "wrong answer"),
        (CASE, replace(BEST, quality=12), "wrong answer"),
        (CASE, replace(BEST, prices=dict.fromkeys(CASE.items, 99)), "wrong answer"),
        (CASE, solve(CASE, minimize=True), "wrong answer"),
        (CASE, solve(CASE, partial=True), "wrong answer"),
        (PATH, solve(PATH, partial=True), "wrong answer"),
        (CASE, {1: np.array([2, 3])}, "wrong answer"),
        (CASE, Unreadable(), "malformed output"),
    ],
)
def test_a_returned_function_is_checked_as_one(case, answer, verdict):
    fault = CallableSolver(lambda _: answer, 20).try_on([proven(case)]).fault
    assert (fault and fault.verdict) == verdict


def test_a_function_is_told_how_to_say_impossible():
    def fault(answer, case):
        return CallableSolver(lambda _: answer, 20).try_on([proven(case)]).fault

    assert fault({}, PATH).detail.endswith("the answer is None")
    assert "None" not in fault({}, CASE).detail
    assert fault("impossible", PATH).output == "'impossible'\n"


@pytest.mark.parametrize(("kind", "large"), [(np.float32, 2**24), (np.float64, 2**53)])
def test_a_total_that_numpy_rounded_is_a_wrong_answer(kind, large):
    def trial_of(total):
        best = proven(Instance.from_pairs([(1, 2, total), (2, 3, 0), (1, 3, 0)]))
        return CallableSolver(lambda _: kind(total), 20).try_on([best])

    assert trial_of(large).fault is None
    assert trial_of(large + 1).fault.verdict == "wrong answer"

import json
import signal
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest

from crosscheck import stress
from crosscheck.campaign.options import Options
from crosscheck.cases.recipe import Recipe
from fast_solver import InputError, read

SPAWN = (
    "import os, subprocess, time; child = subprocess.Popen(['sleep', '99']);"
    "open('p', 'w').write(f'{os.getpid()} {child.pid}'); os.rename('p', 'pids'); time.sleep(99)"
)


def python(code):
    return [sys.executable, "-c", code]


def all_gone():
    def alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return eventually(lambda: not any(alive(int(p)) for p in Path("pids").read_text().split()))


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


@pytest.mark.parametrize(
    ("code", "verdict"),
    [
        (r"print('6 \r\nimpossible\t\r\n19\n\n')", None),
        (r"print('6\nimpossible\n18')", "wrong answer"),
        (r"print('6\nimpossible')", "malformed output"),
        (r"print('6\nimpossible\n19\n0')", "malformed output"),
        (r"print('6.0\nimpossible\n19')", "malformed output"),
        (r"print('6\nimpossible\n19'); exit(1)", "crash"),
        ("import os; os.abort()", "crash"),
        ("import time; x = b'x' * 2**29; time.sleep(99)", "memory limit"),
        ("while True: print('1' * 9999)", "output limit"),
        ("import sys\nwhile True: sys.stderr.write('1' * 99999)", "output limit"),
    ],
)
def test_verdicts_on_a_command(sample, code, verdict):
    judge = Options(time_limit=60, memory_limit=200).judge(python(code))
    fault = judge.check(list(read(sample))).fault
    assert (fault and fault.verdict) == verdict


def forever(_):
    while True:
        time.sleep(0.01)


@pytest.mark.parametrize(
    ("solver", "verdict"),
    [
        (lambda _: 12345, "wrong answer"),
        (lambda _: "6", "malformed output"),
        (lambda _: 1 / 0, "crash"),
        (lambda _: sys.exit(), "crash"),
        (lambda _: bytes(2**60), "memory limit"),
        (forever, "time limit"),
    ],
)
def test_verdicts_on_a_callable(solver, verdict):
    assert stress(solver, seed=1, time_limit=0.3, shrink_seconds=0).failure.verdict == verdict


@pytest.mark.posix
@pytest.mark.long
def test_a_time_out_kills_the_whole_group_though_the_input_was_never_read():
    large = Recipe("connected", "uniform", 10_000, 50_000, False, "up", 1).build().instance
    assert Options(time_limit=2).judge(python(SPAWN)).check([large]).fault.verdict == "time limit"
    assert all_gone()


@pytest.mark.posix
@pytest.mark.parametrize(
    ("jobs", "number"), [(1, signal.SIGINT), (2, signal.SIGINT), (1, signal.SIGTERM)]
)
def test_ctrl_c_kills_the_solver_and_leaves_a_report(start, jobs, number):
    words = ["--jobs", jobs, "--cases", 30, "--time-limit", 99, "--json", "r.json"]
    process = start("crosscheck", "stress", *words, "--", *python(SPAWN))
    assert eventually(Path("pids").exists)
    process.send_signal(number)
    out, err = process.communicate(timeout=60)
    assert process.returncode == 130
    assert b"INTERRUPTED" in out
    assert err == b""
    assert json.loads(Path("r.json").read_text())["status"] == "interrupted"
    assert all_gone()


@pytest.mark.posix
def test_no_shell_is_involved():
    with pytest.raises(InputError, match="cannot run"):
        stress(["true; touch x"], seed=1)
    assert stress(["echo", "$(touch x)"], seed=1, shrink_seconds=0).failure.output == "$(touch x)\n"


def test_what_a_solver_prints_stays_inert(run):
    noisy = python(r"import os; [os.write(f, b'\x1b[2J\0\xff]]><a>\n::error::x') for f in (1, 2)]")
    words = ["--junit", "r.xml", "--json", "r.json", "--shrink-seconds", 0]
    code, out, _ = run("crosscheck", "stress", *words, "--", *noisy)
    assert code == 1
    assert "\x1b" not in out
    assert "\n::error" not in out
    assert "]]><a>" in ElementTree.parse("r.xml").find(".//failure").text
    assert json.loads(Path("r.json").read_text())["failure"]["verdict"] == "malformed output"

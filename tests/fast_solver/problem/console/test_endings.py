"""How the three commands end when their streams fail, or when a signal comes."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from fast_solver.problem.console.signals import ending_like_ctrl_c

pytestmark = pytest.mark.posix
full = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def in_a_shell(line):
    words = ["sh", "-c", f'exec "$0" -m {line}', sys.executable]
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    return subprocess.run(words, capture_output=True, text=True, env=environment)


@pytest.fixture(autouse=True)
def _inputs(sample):
    Path("sample.in").symlink_to(sample)
    Path("stranded.csv").write_text("a,b,1\n")


@pytest.mark.parametrize(
    "line",
    [
        "fast_solver sample.in >&-",
        "ilp_model sample.in >&-",
        "crosscheck validate sample.in >&-",
        pytest.param("fast_solver sample.in --output json >/dev/full", marks=full),
        pytest.param("fast_solver --help >/dev/full", marks=full),
    ],
)
def test_lost_output_is_exit_2_and_one_line(line):
    ran = in_a_shell(line)
    assert ran.returncode == 2
    assert ran.stderr.count("\n") == 1
    assert ": standard output: " in ran.stderr


@pytest.mark.parametrize("errors", ["2>&-", pytest.param("2>/dev/full", marks=full)])
@pytest.mark.parametrize(
    ("line", "code", "output"),
    [
        ("fast_solver stranded.csv --explain", 0, "impossible\n"),
        ("fast_solver nowhere.in", 2, ""),
        ("fast_solver --nonsense", 2, ""),
        ("fast_solver sample.in >&-", 2, ""),
    ],
)
def test_lost_messages_change_neither_the_output_nor_the_exit_code(errors, line, code, output):
    ran = in_a_shell(f"{line} {errors}")
    assert (ran.returncode, ran.stdout) == (code, output)


def test_closed_input_is_empty():
    assert in_a_shell("crosscheck validate <&-").stderr.startswith("crosscheck: <stdin>, line 1")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_ends_the_back_end_and_removes_its_folder(start, tmp_path, monkeypatch, name):
    number = getattr(signal, name)
    Path("glpsol").write_text(f'#!/bin/sh\necho $$ >"{tmp_path}/pid"; exec sleep 60\n')
    Path("glpsol").chmod(0o755)
    Path("pid").touch()
    Path("temporary").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    default = {"preexec_fn": lambda: signal.signal(number, signal.SIG_DFL)}
    process = start("ilp_model", "sample.in", "--backend", "glpk", **default)
    wait_until(Path("pid").read_text)
    back_end = psutil.Process(int(Path("pid").read_text()))
    wait_until(lambda: back_end.name() == "sleep")
    process.send_signal(number)
    assert (process.wait(60), process.stderr.read()) == (-number, b"")
    assert not back_end.is_running()
    assert os.listdir("temporary") == []


def test_a_second_signal_does_not_cut_the_cleaning_short():
    cleaned = []

    def work():
        try:
            signal.raise_signal(signal.SIGTERM)
        finally:
            signal.raise_signal(signal.SIGTERM)
            cleaned.append(True)

    with pytest.raises(KeyboardInterrupt), ending_like_ctrl_c():
        work()
    assert cleaned
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_generate_writes_as_it_goes(start):
    endless = "crosscheck", "generate", "--seed", 1, "--cases", 10**11
    printing = start(*endless)
    start(*endless, "--out", "data")
    wait_until(Path("data/0000000001.in").exists)
    assert printing.stdout.readline() == b"100000000000\n"
    printing.stdout.close()
    assert printing.wait(60) == 141

"""CBC and GLPK as child processes: they may break, hang or answer for another model."""

import signal
import struct
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import networkx as nx
import psutil
import pytest

from ilp_model import Undecided, clock, solve
from ilp_model.backends import commands
from ilp_model.model import stated_of
from ilp_model.proof.linear import Program

EXTERNAL = pytest.mark.parametrize("backend", ["cbc", "glpk"], indirect=True)


def fake_solver(script):
    if sys.platform == "win32":
        pytest.skip("needs sh")
    path = Path("solver").absolute()
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


@pytest.mark.posix
@pytest.mark.parametrize(
    "call",
    [
        "try: work()\nexcept KeyboardInterrupt: os._exit(0)",
        "threading.Thread(target=work, daemon=True).start()\nwhile True: time.sleep(0.01)",
    ],
)
def test_no_solver_outlives_ctrl_c(call):
    code = f"""
import os, threading, time, networkx
from ilp_model import clock, solve
from ilp_model.backends import commands
commands.locate = lambda name: {fake_solver("exec sleep 600")!r}
clock.Clock.tick = lambda _: [os.write(1, b"%d\\n" % process.pid) for process in commands.running]
work = lambda: solve(networkx.cycle_graph(3), backend="cbc")
{call}"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as python:
        solver = psutil.Process(int(python.stdout.readline()))
        python.send_signal(signal.SIGINT)
        python.communicate(timeout=60)
    deadline = time.monotonic() + 60
    with suppress(psutil.NoSuchProcess):
        while solver.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.01)


@pytest.mark.posix
@pytest.mark.usefixtures("no_proof")
@pytest.mark.parametrize("backend", ["cbc", "glpk"])
@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("echo bad bounds; exit 1", "failed: bad bounds"),
        ("echo Infeasible - > answer.txt; echo s mip 1 1 n 0 >> answer.txt; exit 1", "failed"),
        ("true", "failed: it left no answer"),
        ("kill -ABRT $$", "failed: it ended with code -6"),
        ("echo junk > answer.txt; echo junk > answer.bin", "failed"),
        (": > $STARTED; exec sleep 600", "ran out of time"),
    ],
)
def test_a_solver_that_breaks_or_hangs_is_undecided(
    four, monkeypatch, time_is_up_when, backend, script, words
):
    path, started = fake_solver(script), Path("started").absolute()
    monkeypatch.setenv("STARTED", str(started))
    time_is_up_when(started.exists)
    monkeypatch.setattr(commands, "locate", lambda name: path)
    with pytest.raises(Undecided, match=f"{backend} {words}"):
        four.solve(backend=backend, time_limit=600)


def test_an_answer_for_another_model_is_undecided(four, monkeypatch, no_proof):
    path = fake_solver("echo s mip 1 1 o 0 > answer.txt; echo j 1 1 >> answer.txt")
    monkeypatch.setattr(commands, "locate", lambda name: path)
    with pytest.raises(Undecided, match="does not fit"):
        four.solve(backend="glpk")


@EXTERNAL
def test_a_temporary_folder_with_a_space(backend, tmp_path, monkeypatch, no_proof):
    (folder := tmp_path / "a b").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert solve(nx.cycle_graph(3), backend=backend).quality == 3
    assert not list(folder.iterdir())


def test_duals_for_another_model_are_not_used(four, monkeypatch):
    values = "".join(f"echo j {j} b 0 0 >> answer.txt\n" for j in range(12))
    path = fake_solver(f"echo s bas 1 1 f f 0 > answer.txt\necho i 1 b 0 0 >> answer.txt\n{values}")
    monkeypatch.setattr(commands, "locate", lambda name: path)
    stated = stated_of(four, clock.Clock())
    program = Program(stated.variables, stated.rows, [0] * 12)
    outcome = commands.GLPK.relax(program, program.costs, clock.Clock())
    assert "does not fit" in outcome.complaint


@pytest.mark.parametrize("seconds", [1.4, 2.2, 3, 100])
def test_glpk_is_given_all_but_a_second_of_the_time(monkeypatch, seconds):
    monkeypatch.setattr(commands, "locate", str)
    assert seconds - 1 <= int(commands.glpk_command(True, seconds - commands.SECONDS_TO_WRITE)[-1])


@pytest.mark.posix
def test_cbc_may_drop_rows_report_a_tolerance_and_crash_without_preprocessing(
    four, monkeypatch, no_proof
):
    four.solve()
    values = [x.varValue for x in four.x.values()]
    Path("answer").write_bytes(struct.pack("2i27d", 1, 12, 0, 0, 0, *values, *[0] * 12))
    script = f"""case "$*" in *"preprocess off"*) kill -SEGV $$;; esac
echo "Optimal (within gap tolerance) - objective value 6" > answer.txt
cp '{Path("answer").absolute()}' answer.bin"""
    path = fake_solver(script)
    monkeypatch.setattr(commands, "locate", lambda name: path)
    assert four.solve(backend="cbc", branch=True).quality == 30


@pytest.mark.posix
def test_a_solver_behind_a_script_is_stopped_too(four, monkeypatch, time_is_up_when):
    pid = Path("pid").absolute()
    path = fake_solver(f"sleep 600 & echo $! > '{pid}.new'; mv '{pid}.new' '{pid}'; wait")
    monkeypatch.setattr(commands, "locate", lambda name: path)
    time_is_up_when(pid.exists)
    with pytest.raises(Undecided):
        four.solve(backend="cbc")
    deadline = time.monotonic() + 60
    with suppress(psutil.NoSuchProcess):
        while psutil.Process(int(pid.read_text())).status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline

"""What differs between systems. ``make platforms`` also runs these under Wine."""

import os
import pickle
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from crosscheck import stress
from crosscheck.judging.advice import shell_line

ROOT = Path(__file__).parents[1]
DEEP = ROOT / "tests/platforms/deep.cpp"
WRONG = ROOT / "examples/solutions/wrong.py"
on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


def judged(run, sample, code, *options):
    Path("sol.py").write_text(code)
    return run("crosscheck", "compare", sample, "--solver", "sol.py", *options)


@pytest.mark.parametrize(
    ("code", "options", "words"),
    [
        ("while True: pass", ["--time-limit", 0.5], "time limit"),
        ("x = b'x' * (300 << 20)", ["--memory-limit", 100], "memory limit"),
        ("while True: print('x' * 1000)", [], "output limit"),
        ("import sys; sys.exit(3)", [], "exit code 3"),
        ("raise KeyError('lost')", [], "KeyError: 'lost'"),
        ("print(6, 5, 19, sep=chr(10))", [], "expected impossible, got 5"),
        ("open('output.txt', 'w').write('6')", [], "wrote 'output.txt'"),
    ],
)
def test_verdicts(run, sample, code, options, words):
    ran = judged(run, sample, code, *options)
    assert ran.code == 1
    assert words in ran.err
    assert not Path("output.txt").exists()


def test_no_process_outlives_the_program(run, sample, tmp_path):
    """Not even one whose parent has ended."""
    grandchild = "import time; time.sleep(600)"
    child = (
        f"import subprocess as s, sys; print(s.Popen([sys.executable, '-c', {grandchild!r}]).pid)"
    )
    code = f"import subprocess as s, sys; s.run([sys.executable, '-c', {child!r}],"
    judged(run, sample, f"{code} stdout=open({str(tmp_path / 'pid')!r}, 'w'))")
    pid, deadline = int(Path("pid").read_text()), time.monotonic() + 30
    with pytest.raises(psutil.NoSuchProcess):
        wait_for_the_end(pid, deadline)


def wait_for_the_end(pid, deadline):
    while time.monotonic() < deadline:
        if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
            raise psutil.ZombieProcess(pid)
        time.sleep(0.05)


def test_a_script_has_a_large_stack_and_its_helpers(run, sample):
    Path("helper.py").write_text("ANSWERS = '6\\nimpossible\\n19'")
    code = (
        "import functools, sys, helper\n"
        "sys.setrecursionlimit(10**6)\n"
        "down = lambda n: n and max(map(down, [n - 1]))\n"
        f"down({30_000 if sys.version_info < (3, 12) else 100})\n"  # later ones limit C's depth
        "if __name__ == '__main__': print(helper.ANSWERS)\n"
    )
    assert judged(run, sample, code).code == 0


def test_cpp_has_a_large_stack_and_the_header_of_everything(run, sample):
    if not (os.environ.get("CXX") or shutil.which("g++")):
        pytest.skip("needs a C++ compiler")
    assert run("crosscheck", "compare", sample, "--solver", DEEP).code == 0


@pytest.mark.skipif("BUILT_PROGRAM" not in os.environ, reason="needs deep.cpp as an executable")
def test_an_exe_has_a_large_stack_and_is_not_changed(run, sample):
    Path("programs").mkdir()
    program = Path(shutil.copy(os.environ["BUILT_PROGRAM"], "programs/my sol.exe"))
    before = program.read_bytes()
    assert run("crosscheck", "stress", "programs", "--cases", 60, "--seed", 1).code == 0
    assert program.read_bytes() == before
    assert run("crosscheck", "compare", sample, "--", program).code == 1


@pytest.mark.parametrize(("variable", "name"), [("CC", "sol.c"), ("CXX", "sol.cpp")])
def test_the_compiler_is_the_users_choice(run, sample, monkeypatch, variable, name):
    Path(name).write_text("int main() {}")
    monkeypatch.setenv(variable, "no-such-compiler -O1")
    ran = run("crosscheck", "compare", sample, "--solver", name)
    assert f"needs no-such-compiler on PATH, or another in {variable}" in ran.err


@pytest.mark.parametrize("wait", [lambda: time.sleep(600), lambda: [0 for _ in iter(int, 1) if 0]])
def test_a_function_is_stopped_at_its_limit(wait):
    report = stress(lambda _: wait(), cases=1, seed=1, time_limit=0.1, shrink_seconds=0)
    assert report.failure.verdict == "time limit"


def test_the_shell_can_run_a_replay_line(run):
    shutil.copy(WRONG, name := "Ann & Bo's (2).py")
    ran = run("crosscheck", "stress", name, "--seed", 1, "--shrink-seconds", 0)
    (line,) = [x for x in ran.out.splitlines() if x.startswith("Replay: crosscheck")]
    line = line.replace("Replay:", shell_line([sys.executable, "-m"]))
    replayed = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert replayed.returncode == 1
    assert "wrong answer" in replayed.stderr


def test_a_pickled_failure_names_no_system():
    failure = stress(lambda _: 0.5, cases=1, seed=1, failures="saved").failure
    data = pickle.dumps(failure)
    assert b"pathlib" not in data
    assert pickle.loads(data).path.samefile(failure.path)


def test_a_closed_pipe_ends_the_command_quietly(start):
    Path("many.in").write_text("100000\n" + "3 3 1 2 1 2 3 1 1 3 1\n" * 100_000)
    process = start("fast_solver", "many.in")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


@on_windows
def test_redirected_output_is_utf_8(start):
    process = start("fast_solver", "--output", "table", "--partial")
    assert "чай" in process.communicate("чай,кофе,1\n".encode())[0].decode()


@on_windows
def test_a_script_for_another_system_gets_advice_that_fits(run, sample):
    Path("solve").write_text("#!/bin/sh\n")
    assert "Windows reads no #! line" in run("crosscheck", "compare", sample, "--", "./solve").err


@on_windows
def test_a_wildcard_is_expanded(run):
    assert run("crosscheck", "validate", ROOT / "examples" / "sample*.in").code == 0
    assert run("crosscheck", "validate", "none*.in").code == 2

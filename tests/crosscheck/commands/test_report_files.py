"""However a run ends, its reports say so, and no earlier "passed" stays in their place."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from crosscheck.campaign.investigation import Investigation
from crosscheck.commands import progress

FILES = ["--json", "r.json", "--junit", "r.xml"]
QUICK = ["--seed", 1, "--cases", 3]
RIGHT, WRONG = "fast_solver:solve", "builtins:id"


@pytest.fixture(autouse=True)
def _an_earlier_pass(run, _in_a_scratch_folder, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    assert run("crosscheck", "stress", *QUICK, *FILES, RIGHT).code == 0
    assert reported() == ("passed", [])


def reported():
    """The status in JSON, and what JUnit has against it."""
    tags = [node.tag for node in ElementTree.parse("r.xml").find("testsuite/testcase")]
    return json.loads(Path("r.json").read_text())["status"], tags[:-1]


def script(name, text):
    Path(name).write_text(f"#!/bin/sh\n{text}\n")
    Path(name).chmod(0o755)
    return Path(name).absolute()


def wait_for(name, process):
    while not Path(name).exists():
        assert process.poll() is None
        time.sleep(0.02)


@pytest.mark.posix
@pytest.mark.parametrize(("name", "code"), [("SIGTERM", 130), ("SIGKILL", -9)])
def test_a_signal_during_compilation(start, name, code):
    compiler = script(
        "cc", f"touch '{Path.cwd()}/started'\nwhile kill -0 $PPID; do sleep 0.1; done"
    )
    Path("sol.c").write_text("int main() {}")
    env = os.environ | {"CC": str(compiler), "TMPDIR": str(Path.cwd())}
    process = start("crosscheck", "stress", "sol.c", *FILES, env=env)
    wait_for("started", process)
    process.send_signal(getattr(signal, name))
    assert process.wait(30) == code
    assert reported() == ("interrupted", ["error"])


@pytest.mark.posix
@pytest.mark.long
def test_a_reader_that_leaves_costs_neither_the_reports_nor_the_failure(start):
    solver = script("late", "while [ ! -e go ]; do sleep 0.02; done")
    process = start("crosscheck", "stress", *QUICK, *FILES, "--shrink-seconds", 0, "--", solver)
    assert process.stdout.readline() == b"Seed 1\n"
    process.stdout.close()
    Path("go").touch()
    assert process.wait(30) == 141
    assert reported() == ("failed", ["failure"])
    assert list(Path("crosscheck-failures").glob("*.in"))


@pytest.mark.parametrize("words", [["broken.py"], ["missing.cpp"], ["--max-items", 2]])
def test_bad_input_replaces_the_pass(run, words):
    Path("broken.py").write_text("def (:")
    assert run("crosscheck", "stress", *FILES, *words).code == 2
    assert reported() == ("undecided", ["error"])


def test_a_file_that_cannot_be_written_is_noticed_before_the_run(run):
    ran = run("crosscheck", "stress", "--json", "r.json/below", "--junit", "r.xml")
    assert (ran.code, ran.out) == (2, "")
    assert "below" in ran.err
    assert reported()[1] == ["error"]


@pytest.mark.parametrize(("answer", "code", "tags"), [("0.5", 1, ["failure"]), ("best", 2, [])])
def test_a_file_that_fails_at_the_end_costs_nothing_else(run, answer, code, tags):
    Path("sol.py").write_text(
        "import os, fast_solver\n"
        "def solve(case):\n"
        "    os.makedirs('new.json', exist_ok=True)\n"
        "    best = fast_solver.solve(case)\n"
        f"    return {answer}\n"
    )
    ran = run("crosscheck", "stress", *QUICK, "--json=new.json", "--junit=r.xml", "sol.py:solve")
    assert (ran.code, reported()[1]) == (code, tags)
    assert "new.json" in ran.err


def test_reports_do_not_follow_a_solver_to_another_folder(run):
    here = Path.cwd()
    Path("away").mkdir()
    Path("sol.py").write_text(f"import os\ndef solve(case): os.chdir({str(here / 'away')!r})")
    assert run("crosscheck", "stress", *QUICK, *FILES, "sol.py:solve").code == 1
    os.chdir(here)
    assert reported() == ("failed", ["failure"])
    assert not list(Path("away").iterdir())


@pytest.mark.posix
def test_standard_output_is_appended_to_and_a_mode_is_kept(start):
    Path("log").write_text("earlier\n")
    Path("r.xml").chmod(0o600)
    with Path("log").open("a") as log:
        words = [*QUICK, "--json", "/dev/stdout", "--junit", "r.xml", RIGHT]
        assert start("crosscheck", "stress", *words, stdout=log).wait(60) == 0
    text = Path("log").read_text()
    assert text.startswith("earlier\nSeed 1\n{")
    assert re.findall(r'"status": "(\w+)"', text) == ["passed"]
    assert Path("r.xml").stat().st_mode & 0o777 == 0o600


@pytest.mark.posix
@pytest.mark.long
def test_a_signal_leaves_no_folder_of_a_worker(start):
    Path("tmp").mkdir()
    Path("sol.py").write_text(f"import time; open('{Path.cwd()}/started', 'w'); time.sleep(60)")
    env = os.environ | {"TMPDIR": str(Path("tmp").absolute())}
    process = start("crosscheck", "stress", "sol.py", "--jobs", 2, env=env)
    wait_for("started", process)
    process.terminate()
    assert process.wait(30) == 130
    assert list(Path("tmp").iterdir()) == []


@pytest.mark.posix
@pytest.mark.long
def test_the_manuals_workflow_reports_when_only_its_shell_is_signalled():
    page = (Path(__file__).parents[3] / "docs/stress.md").read_text("utf-8")
    assert "if: failure() || cancelled()" in page
    script("slow", f"touch '{Path.cwd()}/started'; sleep 60")
    step = re.search(r"run: (.*crosscheck stress.*)", page)[1].replace("solution.cpp", "slow")
    shell = subprocess.Popen([script("step", step.replace("report.", "r."))])
    wait_for("started", shell)
    shell.send_signal(signal.SIGINT)
    assert shell.wait(30) == 130
    assert reported() == ("interrupted", ["error"])


def test_junit_counts_one_test_whatever_the_verdict(run):
    for solver, code in (RIGHT, 0), (WRONG, 1):
        assert run("crosscheck", "stress", *QUICK, *FILES, solver).code == code
        suite = ElementTree.parse("r.xml").find("testsuite")
        assert (suite.get("tests"), suite.get("failures")) == ("1", str(code))
        assert suite.find("testcase").get("name") == "stress"
        shapes = [p for p in suite.iter("property") if p.get("name").startswith("shape.")]
        assert sum(int(shape.get("value")) for shape in shapes) == 3


def test_each_verdict_comes_at_once_and_ctrl_c_while_shrinking_is_reported(
    run, monkeypatch, capsys
):
    real, seen = Investigation.run, []

    def slow_and_then_interrupted(investigation, seconds):
        if not seen:
            seen.append("")
            return real(investigation, seconds)
        while "still working: 3 cases run, 1 of 2 failures shrunk" not in "".join(seen):
            time.sleep(0.01)
            seen.extend(capsys.readouterr())
            assert len(seen) < 4000
        raise KeyboardInterrupt

    monkeypatch.setattr(progress, "LOG_SECONDS", 0.01)
    monkeypatch.setattr(Investigation, "run", slow_and_then_interrupted)
    ran = run("crosscheck", "stress", *QUICK, WRONG, RIGHT, "builtins:hash")
    for line in f"Found in {WRONG}: ", f"Passed: {RIGHT}\n", f"Shrunk 1 of 2, in {WRONG}: ":
        assert line in "".join(seen)
    assert ran.code == 1
    *_, first, _, last, _ = ran.out.splitlines()
    assert "interrupted" not in first
    assert last.endswith("(shrinking was interrupted)")


def test_a_wide_name_does_not_shift_the_table(run):
    for name in "王小明", "abcdef":
        Path(f"{name}.py").write_text("from fast_solver import solve")
    out = run("crosscheck", "stress", *QUICK, "王小明.py:solve", "abcdef.py:solve").out
    *_, wide, plain, _ = out.splitlines()
    assert wide.index("passed") + 3 == plain.index("passed")

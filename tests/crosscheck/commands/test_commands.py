import io
import json
import shlex
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

WRONG = Path(__file__).parents[1] / "wrong_solutions.py"


def test_compare(run, sample, menu):
    code, out, _ = run("crosscheck", "compare", sample, menu)
    assert code == 0
    assert out.count("proof checked, ILP agrees") == 4
    assert run("crosscheck", "compare", sample, "--time-limit", 1e-9).code == 3
    assert run("crosscheck", "compare", "nowhere.in").code == 2
    assert run("crosscheck", "compare", sample, "--", sys.executable, "-m", "fast_solver").code == 0


@pytest.mark.long
def test_compare_at_full_size(run):
    text = run("crosscheck", "generate", "--seed", 1, "--cases", 30, "--min-items", 10_000).out
    cases = text.split("\n\n")[1:]
    largest = max(cases, key=len)
    assert largest.startswith("10000 ")
    code, out, _ = run("crosscheck", "compare", "-", stdin=f"1\n{largest}")
    assert code == 0
    assert "ILP agrees" in out


@pytest.mark.parametrize("solver", ["fast-solver", "ilp-model"])
@pytest.mark.parametrize("output", ["json", "quality"])
@pytest.mark.parametrize("flags", [[], ["--partial", "--minimize"]])
def test_verify_accepts_what_the_solvers_write(run, sample, menu, solver, output, flags):
    for file in sample, menu:
        answers = run(solver, file, "--output", output, *flags).out
        assert run("crosscheck", "verify", file, "-", *flags, stdin=answers).code == 0


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        ('"quality": 19', '"quality": 20', 1, "line 3, case 3: the solution is wrong"),
        ("[5, 6]", "[5]", 1, "line 2, case 2"),
        ('"format_version": 1', '"format_version": 99', 2, "line 1: format version 99"),
        ('"1": 2,', '"1": 2, "1": 3,', 2, "comes twice"),
        ("}\n", "\n", 2, "line 1: not a JSON solution"),
    ],
)
def test_verify_rejects(run, sample, old, new, code, message):
    answers = run("fast-solver", sample, "--output", "json").out.replace(old, new, 1)
    ran = run("crosscheck", "verify", sample, "-", stdin=answers)
    assert ran.code == code
    assert message in ran.err


def test_verify_needs_one_answer_a_case(run, sample):
    assert "no solution for case 2" in run("crosscheck", "verify", sample, "-", stdin="6\n").err


@pytest.mark.posix
def test_stress_prints_the_seed_first_and_a_line_that_replays(run):
    solver = [sys.executable, WRONG, "zero_means_impossible"]
    code, out, err = run("crosscheck", "stress", "--seed", 4, "--failures", "a b", "--", *solver)
    assert code == 1
    assert out.startswith("Seed 4\nFound: wrong answer")
    assert err == ""
    assert "An optimal function" in out
    (replay,) = (line[8:] for line in out.splitlines() if line.startswith("Replay: "))
    again = run(*shlex.split(replay))
    assert again.code == 1
    assert "expected 0, got impossible" in again.err


def test_stress_reports_a_pass(run):
    assert run("crosscheck", "stress", "--cases", 40, "--junit=r.xml", "--json=r.json").code == 0
    assert ElementTree.parse("r.xml").find("testsuite").get("failures") == "0"
    report = json.loads(Path("r.json").read_text())
    assert report["format_version"] == 1
    assert report["status"] == "passed"
    assert report["cases"] == 40


def test_generate_and_validate(run):
    text = run("crosscheck", "generate", "--seed", 1).out
    assert text == run("crosscheck", "generate", "--seed", 1).out
    for flags, valid, invalid in ([], 0, 1), (["--icpc"], 42, 43):
        assert run("crosscheck", "validate", *flags, stdin=text).code == valid
        assert run("crosscheck", "validate", *flags, stdin=text + "\n").code == invalid
    assert run("crosscheck", "generate", "--seed", 1, "--cases", 40, "--out", "d").code == 0
    assert run("crosscheck", "verify", "d/002.in", "d/002.ans").out.count("matches") == 10
    assert run("crosscheck", "generate", "--seed", 2, "--cases", 40, "--out", "d").code == 2


def test_generate_writes_lf_where_the_system_writes_crlf(run, monkeypatch):
    def open_as_on_windows(file, mode="r", buffering=-1, encoding=None, errors=None, newline=None):
        if "w" in mode and "b" not in mode and newline is None:
            newline = "\r\n"
        return open(file, mode, buffering, encoding, errors, newline)

    written = io.BytesIO()
    with monkeypatch.context() as patch:
        patch.setattr(io, "open", open_as_on_windows)
        patch.setattr(sys, "stdout", stdout := io.TextIOWrapper(written, newline="\r\n"))
        assert run("crosscheck", "generate", "--seed", 1, "--cases", 2).code == 0
        assert run("crosscheck", "generate", "--seed", 1, "--cases", 2, "--out", "d").code == 0
    stdout.flush()
    assert written.getvalue().startswith(b"2\n\n")
    assert written.getvalue() == Path("d/001.in").read_bytes()
    assert b"\r" not in written.getvalue() + Path("d/001.ans").read_bytes()


@pytest.mark.posix
def test_validate_takes_a_folder(run, sample):
    Path("data/deep.in").mkdir(parents=True)
    Path("data/notes.txt").write_text("no input")
    ran = run("crosscheck", "validate", "data")
    assert ran.code == 2
    assert "data: no .in file" in ran.err

    for name in "data/b.in", "data/deep.in/a.in":
        Path(name).write_bytes(sample.read_bytes())
    ran = run("crosscheck", "validate", "data")
    assert ran.code == 0
    assert ran.out == "data/b.in: valid, 3 cases\ndata/deep.in/a.in: valid, 3 cases\n"

    Path("elsewhere").mkdir()
    Path("elsewhere/bad.in").write_text("0\n")
    Path("data/a-link").symlink_to("../elsewhere")
    Path("data/loop").symlink_to(".")
    ran = run("crosscheck", "validate", "--icpc", "data")
    assert ran.code == 43
    assert "data/a-link/bad.in" in ran.err
    assert ran.out.count(": valid") == 2


@pytest.mark.long
def test_the_pytest_plugin():
    Path("test_mine.py").write_text(
        "import sys\n"
        "def test_a_unrelated():\n"
        "    assert not {'pulp', 'networkx', 'crosscheck.fixture'} & set(sys.modules)\n"
        "def test_right(backup_case):\n"
        "    backup_case.check(lambda instance: backup_case.quality)\n"
        "def test_wrong(backup_case):\n"
        "    backup_case.check(lambda instance: 0.5)\n"
    )
    command = [sys.executable, "-m", "pytest", "--backup-cases=2", "-p", "no:cacheprovider"]
    out = subprocess.run(command, capture_output=True, text=True).stdout
    assert "2 failed, 3 passed" in out
    assert "(1 case, 3 items, 3 pairs)" in out

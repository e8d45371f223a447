"""Rules and Python functions on the command line, and the lines that replay their failures."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from crosscheck import stress
from fast_solver import solve
from ilp_model import Model

FOUR = "1\n\n4 6\n1 2 9\n2 3 8\n1 3 7\n3 4 6\n2 4 2\n1 4 1\n"
FREE = [sys.executable, Path(__file__).parents[3] / "examples/solutions/right.py"]
MINE = """
import fast_solver, ilp_model
from {shared} import LOAD

def rules(model):
    model.max_load(LOAD)

def ignoring(instance):
    return fast_solver.solve(instance).backup or None

def right(instance):
    rules(model := ilp_model.Model(instance))
    return model.solve()
"""
HALVES = "def rules(model):\n    model.minimize(model.problem.objective * 0.5 + 0.25)\n"
QUICK = ["--seed", 1, "--cases", 30, "--shrink-seconds", 0]


@pytest.fixture(autouse=True)
def _four(_in_a_scratch_folder, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("four.in").write_text(FOUR)
    Path("halves.py").write_text(HALVES)


@pytest.fixture
def mine(tmp_path):
    """The name of a module of the user's, which imports another. No other test has that name."""
    name = f"mine_{abs(hash(tmp_path))}"
    Path(f"{name}_data.py").write_text("LOAD = 1")
    Path(f"{name}.py").write_text(MINE.format(shared=f"{name}_data"))
    return name


def replay_in(output):
    (line,) = (line for line in output.splitlines() if line.startswith("Replay: "))
    return line.removeprefix("Replay: ")


@pytest.mark.parametrize(
    ("flags", "answer"),
    [
        ("--max-load 1", "24"),
        ("--max-load 0", "impossible"),
        ("--max-load 0 --partial", "0"),
        ("--min-cycle-length 4", "24"),
        ("--min-cycle-length 4 --minimize", "18"),
        ("--rules halves.py", "8.25"),
        ("--rules halves.py --minimize", "8.25"),
        ("--rules halves.py:rules --max-load 1", "9.25"),
    ],
)
def test_the_commands_agree_under_rules(run, flags, answer):
    flags = flags.split()
    assert run("ilp-model", "four.in", *flags)[:2] == (0, f"{answer}\n")
    assert f"case 1: {answer} (proven" in run("crosscheck", "compare", "four.in", *flags).out
    for output in "quality", "json", "csv":
        ours = run("ilp-model", "four.in", *flags, "--output", output).out
        assert run("crosscheck", "verify", "four.in", "-", *flags, stdin=ours).code == 0
        free = run("fast-solver", "four.in", "--output", output).out
        assert run("crosscheck", "verify", "four.in", "-", *flags, stdin=free).code == 1


@pytest.mark.parametrize("output", ["quality", "table"])
@pytest.mark.parametrize("flags", [["--max-load=0"], ["--partial", "--rules=never.py"]])
def test_impossible_under_rules_blames_no_item(run, menu, output, flags):
    Path("never.py").write_text("def rules(m):\n    m.problem += sum(m.x.values()) >= 999\n")
    said = "".join(run("ilp-model", menu, "--output", output, *flags)[1:])
    assert "no function meets the rules" in said.lower()
    assert "fast-solver" not in said
    assert ("--partial" in said) == ("--partial" not in flags)


def test_a_written_model_has_the_rules_and_obeys_the_time_limit(run, monkeypatch):
    assert run("ilp-model", "four.in", "--max-load", 1, "--write-model", "p.vipr").code == 0
    assert "RTP range 24 24" in Path("p.vipr").read_text()
    monkeypatch.setattr(Model, "solve", lambda *_, **__: pytest.fail("writing took no heed"))
    assert run("ilp-model", "four.in", "--write-model", "q.vipr", "--time-limit", 1e-9).code == 3
    assert not Path("q.vipr").exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "r.py: no such file"),
        ("rules = 5", "r.py defines no function rules"),
        ("def rules(:", "cannot load r.py:rules: SyntaxError"),
        ("\nimport no_such_module", "r.py, line 2)"),
        ("raise SystemExit(0)", "cannot load r.py:rules: SystemExit"),
        ("def rules(model):\n    model.x[9, 9]", "the rules failed: KeyError: (9, 9)"),
        ("def rules(model):\n    model.forbid(1, 1)", "r.py, line 2)"),
    ],
)
def test_bad_rules_are_bad_input(run, text, words):
    if text:
        Path("r.py").write_text(text)
    for command in "ilp-model four.in", "crosscheck verify four.in -", "crosscheck stress":
        ran = run(*command.split(), "--rules", "r.py", stdin="30")
        assert ran.code == 2
        assert words in ran.err


@pytest.mark.posix
def test_a_program_is_judged_under_rules_and_its_replay_carries_them(run):
    flags = ["--max-load", 1, "--min-cycle-length", 3, "--gap", 0.01]
    ran = run("crosscheck", "stress", *QUICK, *flags, "--json=r.json", "--junit=r.xml", FREE[1])
    assert ran.code == 1
    assert " --max-load 1 --min-cycle-length 3 --gap 0.01 " in replay_in(ran.out)
    assert run(*shlex.split(replay_in(ran.out))).code == 1
    assert json.loads(Path("r.json").read_text())["changed_by_rules"] > 0
    assert ElementTree.parse("r.xml").find("testsuite").get("failures") == "1"


@pytest.mark.posix
@pytest.mark.parametrize(
    ("printed", "gap", "words"),
    [
        ("8.25", [], "command agrees"),
        ("8.250000000001", [], "command agrees"),
        ("8.26", [], "wrong answer: expected 8.25, got 8.26"),
        ("8.26", ["--gap", 0.01], "command is within the gap"),
        ("8.24", ["--gap", 0.01], "no function reaches"),
        ("1e999999999", ["--gap", 0.5], "a gap of 100%"),
        ("impossible", ["--gap", 1], "expected 8.25, got impossible"),
        ("8.25\n8.25", [], "malformed output"),
        ("nan", [], "malformed output"),
    ],
)
def test_a_program_prints_the_objective(run, printed, gap, words):
    ran = run("crosscheck", "compare", "four.in", "--rules=halves.py", *gap, "--", "echo", printed)
    assert words in ran.out + ran.err
    assert ran.code == ("command" not in words)


def test_under_a_gap_the_report_says_that_a_programs_function_was_not_seen(run):
    ran = run("crosscheck", "stress", *QUICK, "--gap", 0, "--", *FREE)
    assert ran.code == 0
    assert "its function was not seen" in ran.out
    assert "Gap: mean 0%, worst 0%" in ran.out


@pytest.mark.posix
@pytest.mark.parametrize("suffix", ["", ".py"])
def test_a_function_is_named_on_the_command_line(run, mine, suffix):
    words = ["crosscheck", "stress", *QUICK, "--rules", f"{mine}.py"]
    assert run(*words, f"{mine}{suffix}:right", "--jobs", 1 + bool(suffix)).code == 0
    ran = run(*words, f"{mine}{suffix}:ignoring")
    assert f"Solver: {mine}{suffix}:ignoring" in ran.out
    again = run(*shlex.split(replay_in(ran.out)))
    assert (ran.code, again.code) == (1, 1)
    assert "wrong answer" in again.err
    both = run(*words, f"{mine}{suffix}:right", f"{mine}{suffix}:ignoring")
    assert both.out.endswith("1 of 2 passed\n")


def test_a_function_that_is_not_there_is_bad_input(run, mine):
    assert "defines no function lost" in run("crosscheck", "stress", f"{mine}:lost").err
    assert "No module named 'lost'" in run("crosscheck", "stress", "lost:solve").err


@pytest.mark.posix
def test_a_failure_in_python_has_a_replay_if_its_functions_have_names(mine, monkeypatch):
    monkeypatch.syspath_prepend(".")
    module, options = __import__(mine), {"seed": 1, "failures": "f", "shrink_seconds": 0}
    replay = stress(module.ignoring, rules=module.rules, **options).failure.replay
    again = subprocess.run(replay, shell=True, capture_output=True, text=True)
    assert again.returncode == 1
    assert "wrong answer" in again.stderr
    assert stress(solve, minimize=True, **options).failure.replay.endswith(
        " --minimize --solver fast_solver.solver:solve"
    )
    assert stress(lambda _: 0.5, **options).failure.replay is None
    assert stress(solve, rules=lambda model: model.max_load(0), **options).failure.replay is None


@pytest.mark.posix
@pytest.mark.parametrize("word", ["a\nb\n", "a\tb", "\\n 100% 'x' \"y\" $HOME \x1b\u2028 é"])
def test_a_printed_replay_runs_the_same_words(run, word):
    Path("show").write_text('#!/bin/sh\nprintf %s "$1" > word\n')
    Path("show").chmod(0o755)
    replay = replay_in(run("crosscheck", "stress", *QUICK, "--", "./show", word).out)
    assert replay.isprintable()
    Path("word").unlink()
    Path("bin").mkdir()  # this stands in for crosscheck, and runs what follows the --
    Path("bin/crosscheck").write_text('#!/bin/sh\nshift 3\nexec "$@"\n')
    Path("bin/crosscheck").chmod(0o755)
    subprocess.run(replay, shell=True, check=True, env={"PATH": f"bin:{os.defpath}"})
    assert Path("word").read_bytes() == word.encode()


@pytest.mark.posix
@pytest.mark.parametrize(
    ("printed", "flags", "words"),
    [
        ("24 2 3 4 1", "--max-load=1", "command agrees"),
        ("18 3 4 2 1", "--max-load=1 --gap=25%", "is within the gap: it gives 18, a gap of 25%"),
        ("18 3 4 2 1", "--max-load=1", "its quality is 18, but the proven optimum is 24"),
        ("24 3 4 2 1", "--max-load=1", "its quality is 18, not 24 as claimed"),
        ("30 2 3 1 3", "--max-load=1", "breaks the rule max_load(1) at 3"),
        ("24 2 3 4 5", "--max-load=1", "there is no item 5"),
        ("24 2 3 1 0", "--gap=1", "item 4 has no backup"),
        ("0 0 0 0 0", "--max-load=0 --partial", "command agrees"),
        ("8.25 4 4 1 3", "--rules=halves.py", "command agrees"),
        ("24 2 3 4", "--max-load=1", "malformed output: line 1 has 3 backups for 4 items"),
        ("30 2 3 1 3", "", "malformed output"),
    ],
)
def test_a_program_may_print_its_function(run, printed, flags, words):
    ran = run("crosscheck", "compare", "four.in", *flags.split(), "--", "echo", printed)
    assert words in ran.out + ran.err
    assert ran.code == ("command" not in words and "within" not in words)


@pytest.mark.long
def test_functions_may_be_longer_than_the_usual_output_limit(run):
    n = 200_000
    Path("ring.in").write_text(
        f"1\n{n} {n}\n" + "".join(f"{x + 1} {(x + 1) % n + 1} 0\n" for x in range(n))
    )
    program = [sys.executable, "-c", f"print(0, ' '.join(map(str, range(2, {n + 1}))), 1)"]
    assert (
        run("crosscheck", "compare", "ring.in", "--gap=0", "--ilp-up-to=0", "--", *program).code
        == 0
    )


@pytest.mark.posix
@pytest.mark.parametrize(("four", "code"), [(4, 0), (7, 1)])
def test_items_that_are_named_1_to_n_keep_their_numbers(run, four, code):
    rows = f"3,{four},6\n2,{four},2\n1,2,9\n2,3,8\n1,3,7\n1,{four},1\n"
    Path("a.csv").write_text(f"source,target,weight\n{rows}")
    Path("r.py").write_text("def rules(model):\n    model.require('1', '2')\n")
    program = "grep -qx '1 2 9' && echo 30 2 3 1 3"
    ran = run("crosscheck", "compare", "a.csv", "--rules=r.py", "--", "sh", "-c", program)
    assert ran.code == code
    assert ("it got the items as 1..N, in order" in ran.err) == bool(code)


def test_a_file_without_a_case_is_no_pass(run):
    Path("none.in").write_text("0\n")
    for words in ["compare", "none.in"], ["verify", "none.in", "-"]:
        ran = run("crosscheck", *words, stdin="")
        assert ran.code == 2
        assert "none.in holds no case" in ran.err


def test_a_gap_on_the_command_line(run):
    assert "at most 1" in run("crosscheck", "stress", "fast_solver:solve", "--gap", 5).err
    for output in "quality", "json", "csv":
        answer = run("ilp-model", "four.in", "--max-load=1", "--output", output).out
        for gap, code in ("20%", 0), ("0.19", 1):
            assert (
                run("crosscheck", "verify", "four.in", "-", "--gap", gap, stdin=answer).code == code
            )


def test_returned_rows_are_refused_on_the_command_line(run):
    Path("r.py").write_text("def rules(model):\n    return model.x[1, 2] <= 0\n")
    assert (
        "rows that they do not add" in run("crosscheck", "compare", "four.in", "--rules=r.py").err
    )

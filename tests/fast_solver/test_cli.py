import csv
import io
import json
import os
import re
import signal
import subprocess
import sys

import pytest

from fast_solver import kernel

TRIANGLE = b"\n3 3\n1 2 1\n2 3 2\n1 3 3\n"
NAMES = 'from,to,value\n=1+1,"a,b",3\n"a,b",\x1b[2J,2\n=1+1,\x1b[2J,-1\n'


def test_flags_on_the_plain_use(run, either_path, sample):
    assert run("fast-solver", sample, "--minimize").out == "6\nimpossible\n-41\n"
    assert run("fast-solver", "--partial", sample).out == "6\n0\n19\n"


def test_version_says_which_path_is_in_use(run, either_path):
    assert ("plain Python" in run("fast-solver", "--version").out) == (kernel.native is None)


def test_table(run, sample):
    out = run("fast-solver", sample, "--output", "table").out
    assert "Case 1: quality 6, 3 items\n  item  backup  value\n  1     2           1\n" in out
    assert "Stranded: 5, 6\n" in out
    assert "there is 1 pair for 2 stranded items" in out


def test_json(run, sample):
    first, second, _ = map(json.loads, run("fast-solver", sample, "--output=json").out.splitlines())
    assert first["backup"] == {"1": 2, "2": 3, "3": 1}
    assert first["prices"] == dict.fromkeys("123", 1)
    assert second["format_version"] == 1
    assert second["quality"] is None
    assert second["stranded"] == [5, 6]


def test_names_stay_text(run):
    rows = list(csv.DictReader(io.StringIO(run("fast-solver", "--output=csv", stdin=NAMES).out)))
    assert [row["item"] for row in rows] == ["'=1+1", "a,b", "\\x1b[2J"]
    assert sorted(int(row["value"]) for row in rows) == [-1, 2, 3]
    for output in "table", "json":
        assert "\x1b" not in run("fast-solver", "--output", output, stdin=NAMES).out


@pytest.mark.parametrize("command", ["fast-solver", "ilp-model"])
def test_real_data(run, menu, command):
    assert run(command, menu) == (0, "67.5\n", "")
    code, out, err = run(command, stdin="a,b,1\n")
    assert code == 0
    assert out == "impossible\n"
    assert "stranded" in err
    assert "--partial" in err


@pytest.mark.parametrize("words", [["nowhere.in"], ["."], ["--min"]])
def test_bad_usage_is_exit_2(run, words):
    code, out, err = run("fast-solver", *words)
    assert code == 2
    assert out == ""
    assert words[-1] in err


def test_the_plain_use_imports_next_to_nothing(native, sample):
    script = (
        "import sys; before = set(sys.modules); from fast_solver.cli import main; main();"
        "print(*set(sys.modules) - before)"
    )
    done = subprocess.run([sys.executable, "-c", script, sample], capture_output=True, text=True)
    imported = set(done.stdout.split())
    assert "fast_solver.kernel._native" in imported
    assert imported.isdisjoint({"numpy", "networkx", "pulp", "argparse", "typing", "threading"})


@pytest.mark.posix
def test_answers_come_case_by_case_and_ctrl_c_is_quiet(start):
    process = start("fast_solver")
    process.stdin.write(b"2\n" + TRIANGLE)
    process.stdin.flush()
    assert process.stdout.readline() == b"6\n"
    process.send_signal(signal.SIGINT)
    assert process.wait(20) == 130
    assert process.stderr.read() == b""


def test_a_closed_pipe_is_quiet(start, sample):
    reading, writing = os.pipe()
    os.close(reading)
    process = start("fast_solver", sample, stdout=writing)
    os.close(writing)
    assert process.wait(20) == 141
    assert process.stderr.read() == b""


@pytest.mark.parametrize("name", ["x;=1+1;", 'x;""=1+1', "x; @a,b", "x\t=1+1", '""=1'])
def test_no_spreadsheet_finds_a_formula_wherever_it_splits(run, name):
    table = f'source,target,weight\n"{name}",b,5\nb,c,4\nc,"{name}",3\n'
    code, out, _ = run("fast-solver", "--output", "csv", stdin=table)
    assert code == 0
    assert not re.search(r'[,;\t][ "]*[=@]', out)

"""What the manual promises, and neither its examples nor test_docs_names.py try."""

import inspect
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import crosscheck
import fast_solver
import ilp_model
from fast_solver import Instance

PAIRS = [(1, 2, 9), (2, 3, 8), (1, 3, 6), (3, 4, 7), (2, 4, 1)]  # 30 at best, and 22 at least
CASE = Instance.from_pairs(PAIRS)
GRAPH = nx.Graph([(a, b, {"cost": value}) for a, b, value in PAIRS])
QUESTION = {"weight": "cost", "minimize": True, "partial": True}

READING = "format columns merge missing decimal header delimiter comments encoding sheet explain"
ORACLE = "minimize partial backend branch time-limit max-load min-cycle-length rules"
JUDGING = f"{ORACLE} memory-limit ilp-up-to sanitize gap"
CASES = "seed cases min-items max-items exhaustive values"
FLAGS = {
    "fast-solver": f"{READING} minimize partial output draw version",
    "ilp-model": f"{READING} {ORACLE} output draw write-model version",
    "crosscheck compare": f"{READING} {JUDGING} solver",
    "crosscheck verify": f"{READING} minimize maximize partial no-partial rules",
    "crosscheck stress": f"{CASES} {JUDGING} seconds jobs dask shrink-seconds failures junit json",
    "crosscheck generate": f"{CASES} out package",
    "crosscheck validate": "icpc",
}


def model_solve(g, **question):
    return ilp_model.Model(g=g, **question).solve()


@pytest.mark.parametrize(
    "solve",
    [fast_solver.solve, ilp_model.solve, model_solve, crosscheck.brute_force, crosscheck.compare],
)
def test_every_solver_takes_the_question(solve):
    def doubled(a, b, attributes):
        return None if {a, b} == {1, 2} else 2 * attributes["cost"]

    assert solve(CASE).quality == 30
    assert solve(GRAPH, weight=None).quality == 4
    assert solve(GRAPH, weight=doubled).quality == 44
    assert solve(g=GRAPH, **QUESTION).quality == 22


def test_verify_and_ranges_take_the_question():
    least = fast_solver.solve(GRAPH, **QUESTION)
    for claim in least, dict(least.backup), 22:
        crosscheck.verify(GRAPH, claim, **QUESTION)
    for claim in dict(least.backup), 22, None:
        with pytest.raises(crosscheck.Mismatch):
            crosscheck.verify(CASE, claim)
    assert fast_solver.ranges(GRAPH, **QUESTION)[2, 1] == (8, float("inf"))


def test_the_builders_agree():
    expected = Instance.from_pairs([(0, 1, 5)], range(3))
    assert (list(expected.items), list(expected.pairs)) == ([0, 1, 2], [(0, 1, 5)])
    assert Instance.from_arrays(3, [0], [1], [5]) == expected
    assert Instance.from_networkx(expected.to_networkx()) == expected
    cells = np.array([[0, 5, -1], [4, 0, -1], [-1, -1, 0]])
    assert Instance.from_matrix(cells, range(3), merge="max", missing=-1) == expected
    frame = pd.DataFrame(PAIRS, columns=["x", "y", "v"])
    assert Instance.from_pandas(frame, source="x", target="y", weight="v") in {CASE}


@pytest.mark.parametrize(
    ("function", "positional"),
    [
        (fast_solver.solve, "g"),
        (fast_solver.read, "path_or_file"),
        (ilp_model.Model, "g"),
        (crosscheck.verify, "g solution"),
        (crosscheck.verify_chunks, "chunks solution"),
        (crosscheck.stress, "solver"),
    ],
)
def test_the_order_of_arguments(function, positional):
    assert " ".join(inspect.signature(function).parameters).startswith(positional)


def test_what_catches_each_exception():
    assert issubclass(fast_solver.InputError, ValueError)
    assert issubclass(fast_solver.InputWarning, UserWarning)
    assert issubclass(crosscheck.Mismatch, AssertionError)
    assert issubclass(ilp_model.Undecided, RuntimeError)


def test_a_json_report_has_the_values_of_its_attributes():
    report = crosscheck.stress(lambda case: 0.5, seed=1, cases=3, shrink_seconds=0, failures="f")
    record, failure = json.loads(report.to_json()), report.failure
    for name in "status", "seed", "solver", "cases", "impossible", "shapes", "trouble":
        assert getattr(report, name) == record[name]
    for name in "verdict", "detail", "case", "output", "minimal", "flaky", "replay":
        assert getattr(failure, name) == record["failure"][name]
    assert tuple(fast_solver.read(failure.path)) == failure.instances


@pytest.mark.parametrize("command", FLAGS)
def test_each_command_has_its_flags(run, command):
    listed = run(*command.split(), "--help").out.replace(",", " ").split()
    assert {f"--{name}" for name in FLAGS[command].split()} <= set(listed)


@pytest.mark.parametrize("package", ["fast_solver", "ilp_model", "crosscheck"])
def test_python_dash_m(start, package):
    out, _ = start(package, "--version").communicate()
    assert out.decode().startswith(package.replace("_", "-"))


def test_exit_codes(run, sample):
    assert run("fast-solver", sample) == (0, "6\nimpossible\n19\n", "")
    assert run("crosscheck", "verify", sample, "-", stdin="6\nimpossible\n20\n").code == 1
    assert run("fast-solver", "missing.in").code == run("fast-solver", "--no-such-flag").code == 2
    assert run("ilp-model", sample, "--time-limit", "1e-9").code == 3


@pytest.mark.parametrize("command", ["fast-solver", "ilp-model", "crosscheck compare"])
def test_a_warning_is_one_line_on_standard_error(run, command):
    Path("self.csv").write_text("source,target,weight\na,b,1\nb,c,2\na,c,3\nc,c,4\n")
    ran = run(*command.split(), "self.csv")
    (line,) = ran.err.splitlines()
    assert line.startswith(f"{command.split()[0]}: warning: ")
    assert ran.code == 0


def test_the_environment_turns_the_kernel_off(start, monkeypatch):
    monkeypatch.setenv("FAST_SOLVER_KERNEL", "0")
    assert "plain Python" in start("fast_solver", "--version").communicate()[0].decode()

"""Every name, keyword, attribute and flag that the second release (commit 1935ea0) added.

Programs were written against these calls: never change one to suit new code.
"""

import json
from io import StringIO
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import crosscheck
import fast_solver
import ilp_model
from crosscheck import Mismatch
from fast_solver import Instance
from ilp_model import Model, Undecided

PAIRS = [(1, 2, 9), (2, 3, 8), (1, 3, 6), (3, 4, 7), (2, 4, 1)]
CASE = Instance.from_pairs(PAIRS)
CHUNKS = [([1, 2], [2, 3], [9, 8]), pd.DataFrame(PAIRS[2:])]
FRAME = pd.DataFrame({"source": [*"aba"], "target": [*"bcc"], "weight": [1, 2, 3]})
CELLS = np.array([[0, 1, 3, -1], [1, 0, 2, -1], [3, 2, 0, 4], [-1, -1, 4, 0]])  # of quality 10
TRIANGLE = {  # of quality 6, in each format
    "gexf": "\n".join(nx.generate_gexf(nx.from_pandas_edgelist(FRAME, edge_attr="weight"))),
    "json": json.dumps({"links": FRAME.to_dict("records")}),
    "pajek": "*Vertices 3\n*Edges\n1 2 1\n2 3 2\n1 3 3\n",
    "dimacs": "p edge 3 3\ne 1 2 1\ne 2 3 2\ne 1 3 3\n",
    "phylip": "3\na\nb 1\nc 3 2\n",
}
READING = {  # for each of the files below: its keywords, and its quality
    "gaps.npy": ({"missing": -1}, 10),
    "russian.csv": ({"encoding": "cp1251"}, 6),
    "book.xlsx": ({"sheet": "second"}, 6),
}
each_file = pytest.mark.parametrize("name", READING)


@pytest.fixture
def files():
    np.save("gaps.npy", CELLS)
    Path("russian.csv").write_text("чай,суп,1\nсуп,щи,2\nчай,щи,3\n", "cp1251")  # noqa: RUF001
    with pd.ExcelWriter("book.xlsx") as book:
        FRAME[:1].to_excel(book, sheet_name="first", index=False)
        FRAME.to_excel(book, sheet_name="second", index=False)


@pytest.fixture
def right():
    """A solver's source file, in a folder of its own."""
    path = Path("solvers/right.py")
    path.parent.mkdir()
    path.write_text("import runpy\nrunpy.run_module('fast_solver', run_name='__main__')\n")
    return path


@pytest.mark.parametrize(
    ("package", "name"), [(fast_solver, "solve_chunks"), (crosscheck, "verify_chunks")]
)
def test_a_star_import_gives_every_name(package, name):
    imported = {}
    exec(f"from {package.__name__} import *", imported)
    assert name in imported


def test_chunks():
    assert fast_solver.solve_chunks(CHUNKS).quality == 30
    least = fast_solver.solve_chunks(chunks=CHUNKS, items=[0], minimize=True, partial=True)
    assert (least.quality, least.feasible) == (22, False)
    crosscheck.verify_chunks(chunks=CHUNKS, solution=least)
    with pytest.raises(Mismatch):
        crosscheck.verify_chunks([*CHUNKS, ([1], [4], [-5])], least)


@pytest.mark.parametrize(
    "solve",
    [
        fast_solver.solve,
        ilp_model.solve,
        crosscheck.brute_force,
        crosscheck.compare,
        lambda g, weight: Model(g, weight=weight).solve(),
        lambda g, weight: fast_solver.solve(Instance.from_networkx(g, weight=weight)),
    ],
)
def test_weight_may_be_a_function(solve):
    def doubled(a, b, attributes):
        return None if {a, b} == {1, 2} else 2 * attributes["weight"]

    assert solve(CASE.to_networkx(), weight=doubled).quality == 44


def test_from_pandas():
    assert Instance.from_pandas(FRAME).pairs == [("a", "b", 1), ("b", "c", 2), ("a", "c", 3)]
    assert [value for *_, value in Instance.from_pandas(FRAME, weight=None).pairs] == [1, 1, 1]
    twice = pd.DataFrame({"v": [1, 5], "x": [1, 2], "y": [2, 1]})
    case = Instance.from_pandas(df=twice, source="x", target="y", weight="v", merge="sum")
    assert case.pairs == [(1, 2, 6)]


def test_from_matrix():
    assert len(Instance.from_matrix(CELLS, missing=-1).pairs) == 4
    assert Instance.from_matrix(np.array([1, 3, 2])) == Instance.from_matrix(CELLS[:3, :3])


def test_to_pandas():
    frame = fast_solver.solve(CASE).to_pandas()
    assert set(frame.columns) >= {"backup", "value", "price", "stranded"}
    assert frame.loc[4, "backup"] == 3
    assert frame["value"].sum() == 30


def test_undecided_has_a_bound():
    assert Undecided("why").bound is None
    assert Undecided(reason="why", best=None, bound=30).bound == 30


def test_the_report_and_its_failure():
    report = crosscheck.stress(lambda instance: 0.5, seed=1, cases=3, shrink_seconds=0)
    record = json.loads(report.to_json())
    for name in "solver", "slowest_seconds", "peak_mib", "sanitizer", "sizes":
        assert getattr(report, name) == record[name]
    assert report.warnings == tuple(record["warnings"])
    for name in "ran_out_of_time", "flaky":
        assert getattr(report.failure, name) == record["failure"][name]


@pytest.mark.parametrize("kind", [Path, str])
def test_stress_takes_a_source_file(right, kind):
    assert crosscheck.stress(kind(right), seed=1, cases=1, time_limit=60)


@each_file
def test_the_reading_keywords(files, name):
    keywords, quality = READING[name]
    (case,) = fast_solver.read(name, **keywords)
    assert fast_solver.solve(case).quality == quality


@each_file
def test_the_reading_flags(run, files, name):
    keywords, quality = READING[name]
    flags = ["--explain", *(f"--{flag}={value}" for flag, value in keywords.items())]
    for program in "fast-solver", "ilp-model":
        ran = run(program, name, *flags)
        assert ran.out == f"{quality}\n"
        assert "format" in ran.err
    assert run("crosscheck", "compare", name, *flags).code == 0
    assert run("crosscheck", "verify", name, "-", *flags, stdin=str(quality)).code == 0


@pytest.mark.parametrize("format", TRIANGLE)
def test_text_formats(run, format):
    assert run("fast-solver", "--format", format, stdin=TRIANGLE[format]).out == "6\n"
    assert len(next(fast_solver.read(StringIO(TRIANGLE[format]), format=format)).pairs) == 3


def save_sparse(path):
    sparse = pytest.importorskip("scipy.sparse")
    sparse.save_npz(path, sparse.csr_array(CELLS[:3, :3]))


@pytest.mark.parametrize(
    ("format", "save"),
    [
        ("npy", lambda path: np.save(path, CELLS[:3, :3])),
        ("npz", save_sparse),
        ("xlsx", lambda path: FRAME.to_excel(path, index=False)),
        ("parquet", lambda path: pytest.importorskip("pyarrow") and FRAME.to_parquet(path)),
    ],
)
def test_binary_formats(run, format, save):
    save(f"case.{format}")
    assert run("fast-solver", "--format", format, f"case.{format}").out == "6\n"


@pytest.mark.parametrize(
    ("solved", "insisted"), [("--minimize", "--maximize"), ("--partial", "--no-partial")]
)
def test_verify_can_insist_on_the_question(run, sample, solved, insisted):
    def verified(*flags):
        solutions = run("fast-solver", sample, "--output", "json", *flags).out
        return run("crosscheck", "verify", sample, "-", insisted, stdin=solutions).code

    assert (verified(), verified(solved)) == (0, 1)


def test_compare_takes_a_solver(run, sample, right):
    assert run("crosscheck", "compare", sample, "--solver", right, "--time-limit", 60).code == 0


def test_stress_takes_files_and_folders(run, right):
    Path("wrong.py").write_text("print('impossible')\n")
    flags = ["--seed", 1, "--cases", 1, "--time-limit", 60, "--shrink-seconds", 0]
    ran = run("crosscheck", "stress", right.parent, "wrong.py", *flags, "--json", "out.json")
    assert ran.code == 1
    reports = map(json.loads, Path("out.json").read_text().splitlines())
    assert sorted(report["status"] for report in reports) == ["failed", "passed"]


def test_the_package_flag_takes_a_folder(run):
    """Writing a package is slow, and crosscheck/test_package.py does it."""
    assert "--package: expected one argument" in run("crosscheck", "generate", "--package").err


def test_validate_takes_a_folder(run):
    assert run("crosscheck", "generate", "--seed", 1, "--cases", 3, "--out", "data").code == 0
    assert run("crosscheck", "validate", "data").code == 0
    Path("data/bad.in").write_text("0\n")
    assert run("crosscheck", "validate", "data").code == 1

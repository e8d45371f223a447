"""``stress`` on a user's own cases, on values of their choice, and on directed cases."""

import json
import math
import pickle
import shlex
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import networkx as nx
import pytest

from crosscheck import Mismatch, brute_force, compare, stress, verify
from fast_solver import InputError, Instance, read, solve
from ilp_model import Model

FREE = [sys.executable, str(Path(__file__).parents[3] / "examples/solutions/right.py")]
# The best function has 30, and the worst 16. Under max_load(1), the best has 24.
FOUR = Instance.from_pairs([(1, 2, 9), (2, 3, 8), (1, 3, 7), (3, 4, 6), (2, 4, 2), (1, 4, 1)])
TRIANGLE = Instance.from_pairs([("a", "b", 1), ("b", "c", 2), ("a", "c", 4)])


def worst(case):
    return solve(case, minimize=True).backup or None


def undirected(case):
    """It takes the better value of each pair for both ways."""
    best = {frozenset(pair[:2]): pair for pair in sorted(case.pairs, key=lambda pair: pair[2])}
    return solve(Instance.from_pairs(best.values(), case.items)).quality


def load_1(model):
    model.max_load(1)


def under_load_1(case):
    load_1(model := Model(case))
    return brute_force(model)


def clique(names, value=lambda rng: rng.randint(10, 99), directed=False):
    rng, graph = Random(1), nx.complete_graph(names, nx.DiGraph if directed else nx.Graph)
    return Instance.from_pairs([(*e, value(rng)) for e in graph.edges], names, directed=directed)


def test_a_heuristics_table():
    path = nx.path_graph(3)
    report = stress(worst, instances={"triangle": TRIANGLE, "four": FOUR, "path": path}, gap="50%")
    assert report
    assert not report.warnings
    assert "Nothing above" not in str(report)
    assert (report.worst, report.worst_gap, report.share_optimal) == (FOUR, 14 / 30, 0.5)
    table = pickle.loads(pickle.dumps(report)).to_pandas()
    assert table.iloc[:2, :6].to_numpy().tolist() == [
        ["triangle", 3, 3, 7, 7, 0],
        ["four", 4, 6, 30, 16, 14 / 30],
    ]
    assert table.loc[2, ["expected", "answer", "gap"]].isna().all()
    assert table.seconds.between(0, 5).all()
    assert "\n4 6\n1 2 9\n" in json.loads(report.to_json())["worst"]
    assert "after 1 of the 2 cases" in stress(solve, instances=[FOUR] * 2, cases=1).warnings[0]
    with pytest.raises(InputError, match="no rows"):
        stress(solve, seed=1, cases=1).to_pandas()


@pytest.mark.parametrize("solver", [worst, lambda case: solve(case, minimize=True).quality])
def test_a_run_that_fails_on_a_gap_counts_it(solver):
    report = stress(solver, instances=[TRIANGLE, FOUR, FOUR], gap=0.1, shrink_seconds=0)
    assert (report.status, report.worst_gap, report.worst) == ("failed", 14 / 30, FOUR)
    assert report.to_pandas().answer.tolist() == [7, 16]
    assert "worst 46.7%, allowed 10%" in str(report)


@pytest.mark.parametrize(
    ("names", "value", "suffix"),
    [
        ("abcdef", lambda rng: rng.randint(10, 99), ".json"),
        ([50, 40, 30, 20, 10], Random.random, ".json"),
        (range(6), lambda rng: 2**60 + rng.randrange(9), ".json"),
        ([5, 3, 1, 2, 4], lambda rng: rng.randint(10, 99), ".in"),
        ("53124", lambda rng: rng.randint(10, 99), ".json"),
        ("abcde", lambda rng: Fraction(1, rng.randint(3, 9)), None),
    ],
)
def test_a_failure_keeps_its_names_and_values_and_is_replayed(run, names, value, suffix):
    case = clique(names, value)
    report = stress(worst, instances=case, failures="f")
    (small,), values = report.failure.instances, [v for *_, v in case.pairs]
    assert len(small.pairs) <= 6
    assert set(small.items) <= set(names)
    assert all(min(values) <= v <= max(values) for *_, v in small.pairs)
    if suffix is None:
        assert "no file keeps these names or values" in report.trouble
        assert not Path("f").exists()
        return
    assert (report.failure.path.suffix, *read(report.failure.path)) == (suffix, small)
    assert run(*shlex.split(report.failure.replay)).code == 1
    assert stress(worst, instances=case, failures="f").failure.path == report.failure.path
    mended = stress(solve, instances=case, failures="f")
    assert (mended.cases, len(mended.to_pandas())) == (2, 1)
    assert stress(solve, instances=clique("xyz"), failures="f").cases == 1
    assert stress(solve, seed=1, cases=1, failures="f").cases == 1 + (suffix == ".in")


def test_files_and_folders_on_the_command_line(run):
    assert run("crosscheck", "generate", "--cases=3", "--seed=1", "--out=data").code == 0
    Path("menu.csv").write_text("a,b,v\ntea,cake,5\ncake,soup,4\ntea,soup,3\ncake,tea,6\n")
    words = ["crosscheck", "stress", "fast_solver:solve", "--instances", "data", "menu.csv"]
    assert "--merge" in run(*words).err
    assert run(*words, "--merge=max", "--json=r.json", "--junit=r.xml").code == 0
    assert json.loads(Path("r.json").read_text())["cases"] == 4
    assert stress(instances="data").to_pandas().case[2] == f"{Path('data/001.in')}, case 3"
    assert stress(solve, instances="menu.csv", directed=True).largest_pairs == 4


def test_a_programs_failure_on_named_items_is_a_contest_file():
    report = stress(FREE, instances=clique("abcd"), minimize=True, failures="f", shrink_seconds=0)
    assert report.failure.path.read_text().startswith("1\n\n4 6\n1 2 ")
    (row,) = stress(FREE, instances=TRIANGLE).to_pandas().itertuples()
    assert (row.answer, row.gap) == (7, 0)
    assert row.seconds > 0


@pytest.mark.long
def test_given_cases_give_one_report_wherever_they_run():
    options = {"instances": [TRIANGLE, FOUR, clique("abcde")], "gap": math.inf, "seed": 1}
    assert stress(worst, **options, jobs=2) == stress(worst, **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"instances": []}, "holds no case"),
        ({"instances": "empty"}, "empty holds no case"),
        ({"instances": [FOUR, "none.in"]}, "none.in holds no case"),
        ({"instances": FOUR, "max_items": 9}, "run as they are"),
        ({"instances": FOUR, "values": [1]}, "run as they are"),
        ({"instances": [(1, 2, 3)]}, "expected instances, graphs"),
        ({"values": range(0)}, "values is empty"),
        ({"values": [math.nan]}, "values"),
        ({"directed": True, "exhaustive": 3}, "no directed graphs"),
        ({"directed": True, "solver": FREE}, "contest format has no directions"),
        ({"values": [0.5], "solver": FREE}, "integers only"),
    ],
)
def test_what_is_refused(options, words):
    Path("empty").mkdir()
    Path("none.in").write_text("0\n")
    with pytest.raises((InputError, TypeError), match=words):
        stress(**{"solver": solve, "seed": 1, "cases": 1} | options)


@pytest.mark.parametrize("options", [{}, {"rules": load_1}, {"directed": True}])
@pytest.mark.parametrize("values", [range(10**12, 10, -3), [7, 0.5, 2]])
def test_cases_and_failures_keep_to_the_values(values, options):
    seen = set()

    def solver(case):
        seen.update(v for *_, v in case.pairs)
        return worst(case)

    assert stress(solver, values=values, seed=1, cases=20, shrink_seconds=0.1, **options).failure
    assert len(seen) > 2
    assert all(v in values for v in seen)


@pytest.mark.parametrize(
    ("options", "runs"),
    [
        ({"values": [0.5, 1.5, 2]}, True),
        ({"values": [0.5, 2]}, False),
        ({}, False),
        ({"instances": FOUR}, True),
        ({"instances": FOUR, "solver": FREE}, False),
    ],
)
def test_a_saved_failure_runs_only_where_its_values_could_come_up(options, runs):
    case = Instance.from_pairs([(1, 2, 0.5), (2, 3, 1.5), (1, 3, 0.5)])
    assert stress(lambda _: 0, instances=case, failures="f", shrink_seconds=0).failure.path
    report = stress(**{"solver": solve, "seed": 1, "cases": 1, "failures": "f"} | options)
    assert report.shapes["saved"] == runs


def test_a_zero_that_may_be_no_pair_is_refused_and_not_blamed_on_the_solver():
    case = Instance.from_matrix([[0, 1, 2, 0], [1, 0, 3, 4], [2, 3, 0, 5], [0, 4, 5, 0]])
    with pytest.raises(InputError, match="missing=0"):
        stress(lambda _: {0: 3, 1: 2, 2: 0, 3: 1}, instances=case, gap=1)


def test_generated_values_keep_to_a_range_and_to_the_statement(run):
    Path("a.in").write_text(run("crosscheck", "generate", "--seed=1", "--values=4..6").out)
    assert {v for case in read("a.in") for *_, v in case.pairs} == {4, 5, 6}
    assert "the statement allows" in run("crosscheck", "generate", "--values=0..100001").err


@pytest.mark.parametrize("question", [{}, {"minimize": True, "partial": True}])
def test_directed_cases_agree_in_every_check(question):
    seen = []

    def solver(case):
        seen.append(case)
        return brute_force(case, **question)

    report = stress(solver, directed=True, seed=1, cases=40, **question)
    assert report.checked_by_ilp == 40
    assert report
    assert 0 < report.impossible < 30
    arcs = [{(a, b): v for a, b, v in case.pairs} for case in seen]
    ways = {
        (v == its[b, a]) if (b, a) in its else None for its in arcs for (a, b), v in its.items()
    }
    assert ways == {True, False, None}
    for case in seen[:10]:
        best = compare(case.to_networkx(), **question)
        for answer in best, best.quality, brute_force(case, **question):
            verify(case, answer, **question)


def test_a_function_may_not_use_an_arc_backwards():
    ring = nx.cycle_graph(3, nx.DiGraph)
    verify(ring, {0: 1, 1: 2, 2: 0})
    with pytest.raises(Mismatch, match="no such arc"):
        verify(ring, {1: 0, 2: 1, 0: 2})


@pytest.mark.parametrize(
    ("wrong", "right", "options"),
    [
        (undirected, solve, {"directed": True, "cases": 30}),
        (undirected, solve, {"instances": clique("abcde", directed=True)}),
        (solve, under_load_1, {"directed": True, "rules": load_1, "cases": 30}),
    ],
)
def test_a_directed_failure_is_shrunk_saved_and_replayed(run, wrong, right, options):
    failure = stress(wrong, seed=1, failures="f", **options).failure
    (case,) = failure.instances
    assert case.directed
    assert len(case.pairs) <= 4
    assert "arcs)" in repr(failure)
    assert list(read(failure.path, directed=True)) == [case]
    assert "wrong answer" in run(*shlex.split(failure.replay)).err
    assert stress(wrong, seed=2, failures="f", **options).failure.path == failure.path
    assert stress(right, seed=1, failures="f", **options).shapes["saved"] == 1
    assert stress(solve, seed=1, cases=1, failures="f").cases == 1

"""Written files give the same optimum in HiGHS, CBC, GLPK and PuLP's own reader."""

import re
import subprocess
from pathlib import Path

import highspy
import networkx as nx
import pulp
import pytest

from fast_solver import InputError, Instance, read
from ilp_model import Model
from ilp_model.backends.commands import locate


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(path) != highspy.HighsStatus.kError
    highs.run()
    infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    return None if infeasible else highs.getObjectiveValue()


def by_cbc(path):
    subprocess.run([locate("cbc"), path, "solve", "solu", "out"], check=True, capture_output=True)
    first = Path("out").read_text().splitlines()[0]
    return None if "nfeasible" in first else float(first.removeprefix("Optimal - objective value"))


def by_glpk(path):
    kind = "--lp" if path.endswith(".lp") else "--freemps"
    subprocess.run([locate("glpk"), kind, path, "-w", "out"], check=True, capture_output=True)
    status, optimum = re.search(r"^s mip \d+ \d+ (.) (.*)", Path("out").read_text(), re.M).groups()
    return {"n": None, "o": float(optimum)}[status]


def by_pulp(path):
    _, problem = pulp.LpProblem.fromMPS(path)
    result = problem.solve(pulp.HiGHS(msg=False))
    optimal = int(getattr(result, "status", result)) == 1
    return problem.objective.valueOrDefault() if optimal else None


def quality_in(path, reader):
    optimum = reader(path)
    negated = "minus the best" in Path(path).read_text().splitlines()[0]
    return optimum and round(-optimum if negated else optimum, 6)


def with_helpers():
    graph = nx.wheel_graph(6)
    graph[0][5]["weight"] = graph[0][3]["weight"] = 2
    model = Model(graph)
    x, add = model.x, model.problem.add_variable
    names = ["End", "inflow", "e1", "x_0_1", "RHS", "a" * 300, "é:", "y", "y"]
    for name, (low, high) in zip(names, [(None, None), (None, 7), (-2.5, None)] * 3, strict=True):
        model.problem += add(name, low, high, "Integer") == 5 * x[1, 0] + 2
    model.problem += add("below", None, -1) + x[2, 0] >= -3, "Bounds"
    model.problem += add("half", 0, 0.5, "Integer") >= x[3, 0], "a:b"
    model.problem += add("far", -1e30, 1e30) >= x[3, 0]
    model.problem += add("capped", None, 0.5) >= x[5, 0]
    model.problem += x[4, 0] <= 1e30
    model.require(1, 0)
    return model


def impossible(partial=False):
    model = Model(nx.cycle_graph(3), partial=partial)
    model.problem += model.x[0, 1] >= 1e30
    return model


MODELS = {
    "maximum": (lambda: Model(nx.les_miserables_graph()), 390),
    "minimum": (lambda: Model(nx.karate_club_graph(), minimize=True), 70),
    "partial": (
        lambda: Model(Instance.from_pairs([(1, 2, -5.25), (2, 3, 4)]), partial=True),
        -1.25,
    ),
    "helpers": (with_helpers, 7),
    "impossible": (impossible, None),
    "no pairs": (lambda: Model(nx.empty_graph(2)), None),
    "nothing to cover": (lambda: Model(nx.empty_graph(2), partial=True), 0),
    "partial and impossible": (lambda: impossible(partial=True), None),
    "no items": (lambda: Model(nx.Graph()), 0),
}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
def test_every_reader_finds_the_same_optimum(backend, path, name):
    build, quality = MODELS[name]
    model = build()
    model.write(path)
    assert model.solve().quality == quality
    assert quality_in(path, {"highs": by_highs, "cbc": by_cbc, "glpk": by_glpk}[backend]) == quality
    if backend == "highs" and path == "m.mps":  # PuLP has no reader for LP files
        assert quality_in(path, by_pulp) == quality


@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
def test_every_reader_finds_the_users_own_objective(backend, four, path):
    over = four.problem.add_variable("over", 0)
    four.problem += four.x[3, 2] <= over
    four.maximize(four.problem.objective - 2.5 * over + 100)
    four.write(path)
    reader = {"highs": by_highs, "cbc": by_cbc, "glpk": by_glpk}[backend]
    assert quality_in(path, reader) == 127.5


@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
def test_names_of_items_stay_in_the_comments(path, sample):
    names = dict(enumerate(["a b", "a-b", "x\nEnd", "é <= 1"], 1))
    *_, last = read(sample)
    Model(nx.relabel_nodes(last.to_networkx(), names)).write(path)
    assert quality_in(path, by_highs) == 19
    assert '"x\\nEnd"' in Path(path).read_text()


def test_plain_names_are_kept_and_the_others_explained():
    with_helpers().write("m.lp")
    text = Path("m.lp").read_text()
    assert "<= below <= -1" in text
    assert "items_covered" not in text
    assert 'is the variable "inflow"' in text


def test_the_command_writes_one_model_a_case(run, sample):
    assert run("ilp-model", sample, "--write-model", "m.lp") == (0, "6\nimpossible\n19\n", "")
    assert by_highs("m.lp") == 6
    assert by_highs("m-3.lp") == 19


def test_what_a_file_cannot_hold_gets_a_warning(four):
    four.min_cycle_length(4)
    with pytest.warns(UserWarning, match="only the cuts"):
        four.write("m.lp")
    assert by_highs("m.lp") == 30
    assert four.solve().quality == 24
    with pytest.warns(UserWarning, match="only the cuts"):
        four.write("m.lp")
    assert by_highs("m.lp") == 24
    with pytest.warns(UserWarning, match="may round"):
        Model(Instance.from_pairs([(0, 1, 2**53 + 1)])).write("m.lp")


@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
def test_huge_bounds_and_coefficients_are_kept_or_get_a_warning(four, path):
    y = four.problem.add_variable("y", 0, 1e16)
    four.problem += 1e16 * four.problem.add_variable("z") + y >= four.x[3, 2], "huge"
    with pytest.warns(UserWarning, match="'huge' scaled down"):
        four.write(path)
    assert "1e+16" in Path(path).read_text()
    assert quality_in(path, by_highs) == 30
    y.upBound = 1e25
    with pytest.warns(UserWarning, match="scaled down"), pytest.warns(match="a bound of 'y'"):
        four.write(path)


@pytest.mark.parametrize("path", ["model.txt", None])
def test_a_bad_name_is_refused(four, path):
    with pytest.raises(InputError, match=r"\.lp or \.mps|name of a file"):
        four.write(path)

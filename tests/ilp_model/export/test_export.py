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
    nx.set_edge_attributes(graph, 1, "weight")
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


@pytest.mark.parametrize("path", ["model.txt", None])
def test_a_bad_name_is_refused(four, path):
    with pytest.raises(InputError, match=r"\.lp or \.mps|name of a file"):
        four.write(path)


@pytest.mark.parametrize("partial", [False, True])
def test_a_file_holds_the_cuts_that_its_optimum_needs(partial):
    for seed in range(15):
        graph = nx.gnm_random_graph(8, 15, seed)
        nx.set_edge_attributes(
            graph, {(a, b): (a * b + seed) % 7 for a, b in graph.edges}, "weight"
        )
        model = Model(graph, partial=partial)
        model.min_cycle_length(5)
        model.write("m.lp")
        assert quality_in("m.lp", by_highs) == model.solve().quality


@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
@pytest.mark.parametrize(
    "row",
    [
        lambda x, y: 1e-9 * x + 1e-9 * y <= 0,
        lambda x, y: 1e-12 * x + y <= 0,
        lambda x, y: 1e-8 * x <= -1e-8 * y,
        lambda x, y: 1e16 * y + 1e16 * x <= 5,
    ],
)
def test_a_row_in_extreme_units_is_scaled(backend, four, path, row):
    four.problem += row(four.x[3, 2], four.problem.add_variable("y", 0, 1e16))
    four.write(path)
    assert "1e+16" in Path(path).read_text()
    reader = {"highs": by_highs, "cbc": by_cbc, "glpk": by_glpk}[backend]
    assert quality_in(path, reader) == four.solve().quality == 26


def test_a_file_has_the_tolerance_in_its_rows(four):
    four.problem += 10 / 3 * four.x[3, 2] <= 3.33
    four.tolerance = 0.01
    four.write("m.lp")
    assert by_highs("m.lp") == four.solve().quality == 30


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m, y: m.maximize(1e20 * m.x[0, 1]), "for infinite"),
        (lambda m, y: setattr(y, "upBound", 1e25), "a bound of 'y' for infinite"),
        (lambda m, y: m.problem.addConstraint(1e-12 * m.x[0, 1] + 1e14 * y >= 1), "too far apart"),
    ],
)
def test_what_solvers_would_misread_is_refused(four, change, words):
    four.problem += (y := four.problem.add_variable("y")) >= 0
    change(four, y)
    with pytest.raises(InputError, match=words):
        four.write("m.lp")
    assert not Path("m.lp").exists()


def test_a_whole_value_that_no_float_holds_is_refused():
    with pytest.raises(InputError, match="would round 9007199254740993"):
        Model(Instance.from_pairs([(0, 1, 2**53 + 1)])).write("m.lp")

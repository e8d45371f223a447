"""A stored Model still opens, with its rules, its objective and its answer."""

import pickle

import networkx as nx
import pytest

from ilp_model import Undecided
from ilp_model.pulp_bridge.version import PULP_4
from tests.test_stored import V1, V2, V3, V4, load, twice


@pytest.mark.skipif(PULP_4, reason="it holds PuLP 3's own objects; none could be made with PuLP 4")
def test_a_pickled_model_keeps_its_rules():
    """Made from complete_graph(4), with max_load(1) and min_cycle_length(4)."""
    model = pickle.loads((V1 / "model-pulp-3.pickle").read_bytes())
    assert nx.is_strongly_connected(model.solve().to_networkx())
    model.require(0, 1)
    model.require(2, 1)
    assert model.solve().quality is None


MODELS = {  # the best quality of each, by enumeration; make.py has their rules
    "plain": 30,
    "require": 24,
    "forbid": 26,
    "max-load": 24,
    "min-cycle-length": 24,
    "cycle-cuts": 24,
    "rows": 25,
    "helpers": 24,
    "bound-on-x": 26,
    "rounded": 26,
    "crossed-bounds": None,
    "partial-least": 23,
    "names": 18.25,
}


def load_model(name):
    return load(f"model-{name}", V2)


def variables(model):
    return {variable.name: variable for variable in model.problem.variables()}


@pytest.mark.parametrize(("name", "quality"), MODELS.items())
def test_a_model_keeps_its_answer_also_when_saved_again(name, quality):
    model = load_model(name)
    again = pickle.loads(pickle.dumps(model))
    assert model.solve().quality == again.solve().quality == quality


def test_a_model_takes_new_rules_beside_its_own():
    model = load_model("forbid")
    model.problem += model.x[3, 1] <= 0
    assert model.solve().quality == 25
    model.require(3, 2)
    assert model.solve().quality is None


def test_a_model_keeps_its_items():
    assert load_model("names").solve().backup == {"tea": "pie", "cake": "tea", "pie": "cake"}


def test_a_model_keeps_its_question():
    solution = load_model("partial-least").solve()
    assert (solution.minimize, solution.partial, solution.feasible) == (True, True, False)
    assert solution.backup.keys() == {0, 1, 2, 3}


def test_a_model_keeps_a_rows_name():
    model = load_model("rows")
    assert "budget" in [row.name for row in model.problem.constraints()]


def test_a_model_keeps_its_helper_variables():
    model = load_model("helpers")
    model.solve()
    share, crates, switch = (variables(model)[name] for name in ["share", "crates", "switch"])
    assert (share.varValue, crates.varValue, switch.varValue) == (0.25, -1, 1)
    assert (share.cat, crates.cat) == ("Continuous", "Integer")
    assert (share.lowBound, share.upBound, switch.lowBound, switch.upBound) == (0, 0.25, 0, 1)


def test_a_model_keeps_the_bounds_on_its_x():
    model = load_model("bound-on-x")
    assert model.solve().backup == {0: 2, 1: 0, 2: 1, 3: 1}
    model.x[3, 2].upBound = 1
    assert model.solve().quality == 30


@pytest.mark.parametrize("name", ["min-cycle-length", "cycle-cuts"])
def test_a_model_goes_on_cutting_short_cycles(name):
    model = load_model(name)
    for item, backup in (0, 1), (1, 3), (3, 0):  # a cycle that no solve has met
        model.require(item, backup)
    assert model.solve().quality is None


def test_a_model_whose_prices_cancel_needs_a_tolerance():
    models = [load_model("cancelled"), load("model-guessed", V3), *twice("model-widened")]
    for model in models:
        assert model.tolerance is None
        model.tolerance = 1e-9
        assert model.solve().quality == 30
    with pytest.raises(Undecided, match="misses the row margin"):
        load("model-widened", V4).solve()


def test_a_model_keeps_its_objective_also_when_saved_again():
    old = load("model-objective", V3)
    for model in old, pickle.loads(pickle.dumps(old)):
        solution = model.solve()
        assert (solution.quality, solution.objective, solution.proven) == (26, 125.75, True)
        assert variables(model)["over"].varValue == 1


def test_a_model_keeps_the_names_of_its_rules():
    old = load("model-conflict", V3)
    for model in old, pickle.loads(pickle.dumps(old)):
        assert model.conflict() == ["require(0, 1)", "two_more", "min_cycle_length(4)"]


@pytest.mark.parametrize("name", ["guessed", "no-step"])
def test_a_model_keeps_the_reading_of_its_floats(name):
    old = load(f"model-{name}", V3)
    for model in old, pickle.loads(pickle.dumps(old)):
        assert model.solve().quality == 30


@pytest.mark.parametrize("made_on", ["", "-pulp-4"])
def test_a_model_from_either_pulp_keeps_its_objective_and_rules(made_on):
    for model in twice(f"model-objective{made_on}"):
        assert variables(model)["over"].varValue == 1
        assert model.solve().objective == 125.75
        assert list(model.explain().index) == ["forbid(3, 2)", "overtime", "max_load({...})"]
    for model in twice(f"model-conflict{made_on}"):
        assert model.conflict() == ["require(0, 1)", "two_more", "min_cycle_length(4)"]


def test_a_row_keeps_a_name_that_pulp_4_refuses():
    for model in twice("model-underscore"):
        assert (model.solve().quality, model.solve(without="_budget").quality) == (23, 16)


def test_solutions_under_constraints():
    solution = load("ilp-constrained", V2)
    assert (solution.feasible, solution.quality) == (True, 26)
    assert solution.backup == {0: 1, 1: 2, 2: 0, 3: 1}
    assert solution.instance == load_model("forbid").instance
    assert repr(solution).startswith("<Solution: quality 26, 4 items")
    impossible = load("ilp-constrained-impossible", V2)
    assert (impossible.feasible, impossible.quality, impossible.backup) == (False, None, {})
    assert pickle.loads(pickle.dumps([solution, impossible])) == [solution, impossible]

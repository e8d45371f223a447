"""A copy or a pickle holds the rows as given, and a rule is never mistaken for another."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

from fast_solver import InputError
from ilp_model import Model
from ilp_model.clock import Clock
from ilp_model.formulation import linear
from ilp_model.model import stated_of
from ilp_model.pulp_bridge.version import PULP_4
from tests.constrained.build import build
from tests.constrained.kinds import KINDS, of_kind
from tests.constrained.models import generate

PULP_3_ONLY = pytest.mark.skipif(PULP_4, reason="PuLP 4 holds floats, and owns its variables")


def pickled(model):
    return pickle.loads(pickle.dumps(model))


def variable(model, name):
    return next(v for v in model.problem.variables() if v.name == name)


def test_a_copy_is_read_as_its_original_is():
    def read(model):
        _, variables, rows, *rest = stated_of(model, Clock())
        return variables, [row[1:] for row in rows], rest

    for case in [*map(generate, range(60)), *(of_kind(k, s) for k in KINDS for s in range(2))]:
        model = build(case)
        assert read(pickled(copy.copy(model))) == read(model)


def test_a_copy_holds_a_tiny_row(four):
    four.problem += 0.5**24 * four.x[3, 2] <= 0.5**27, "risk"
    twin = pickled(four)
    row = twin.problem.get_constraint_by_name("risk")
    assert ([c for _, c in row.items()], row.constant) == ([0.5**24], -(0.5**27))


@PULP_3_ONLY
def test_a_copy_keeps_an_exact_limit(four):
    v = 2**53 + 1
    four.problem += v * four.x[3, 2] + v * four.x[3, 1] == v
    assert copy.copy(four).solve().quality == four.solve().quality == 30


@PULP_3_ONLY
@pytest.mark.parametrize("clone", [copy.copy, pickled])
def test_a_helper_and_its_copy_do_not_mix(four, clone):
    most = four.problem.add_variable("most")
    four.problem += four.x[3, 2] <= most
    twin = clone(four)
    four.problem += variable(twin, "most") <= 0
    twin.problem += most <= 0
    for model in four, twin:
        with pytest.raises(InputError, match="'most' is from another Model"):
            model.solve()


@PULP_3_ONLY
def test_two_models_may_still_share_a_helper(four):
    other = Model(four.instance)
    most = four.problem.add_variable("most", 0, 0)
    for model in four, other:
        model.problem += model.x[3, 2] <= most
    assert copy.copy(four).solve().quality == other.solve().quality == 26


@PULP_3_ONLY
@pytest.mark.parametrize("fixed_first", [False, True])
def test_a_copys_helper_can_be_fixed_and_unfixed(four, fixed_first):
    four.problem += four.x[3, 2] <= (y := four.problem.add_variable("y", 0, 0.5))
    four.solve()
    if fixed_first:
        y.fixValue()
    its = variable(copy.copy(four), "y")
    its.fixValue()
    assert its.lowBound == its.upBound == y.varValue
    its.unfixValue()
    assert (its.lowBound, its.upBound) == (0, 0.5)


def test_crossed_bounds_can_be_mended_in_a_copy(four):
    four.problem += four.x[3, 2] <= (y := four.problem.add_variable("y", 0, 1))
    y.lowBound = 2
    twin = copy.copy(four)
    assert twin.solve().quality is None
    variable(twin, "y").upBound = 3
    assert twin.solve().quality == 30


@pytest.mark.parametrize("name", ["rule.0", "rule.1", *(["item_0", "pair_0_1"] * PULP_4)])
@pytest.mark.parametrize("clone", [lambda model: model, pickled])
def test_a_users_row_is_not_taken_for_ours(four, name, clone):
    four.problem += four.x[3, 2] >= 1, name
    four.forbid(0, 1)
    four.forbid(3, 2)
    assert clone(four).conflict() == [name, "forbid(3, 2)"]


def test_long_names_are_told_apart():
    a, b, c, d = (f"{'a very long name ' * 4}{k}" for k in range(4))
    model = Model(nx.complete_graph([a, b, c, d]))
    model.require(a, b)
    model.require(a, c)
    assert model.conflict() == [f"require({a!r}, {b!r})", f"require({a!r}, {c!r})"]


@pytest.mark.parametrize("kind", [Decimal, Fraction])
def test_an_objective_in_exact_types(four, kind):
    four.maximize(kind("0.1") * four.x[3, 0])
    assert four.solve().objective == pickled(four).solve().objective == 0.1
    four.maximize(linear([(four.x[3, 0], kind("0.1")), (four.x[3, 1], kind("0.2"))]))
    assert four.solve().backup[3] == 1
    four.minimize(kind("2.5"))
    assert pickled(four).solve().objective == 2.5


@PULP_3_ONLY
def test_rules_keep_their_names_in_pulps_own_copy_of_the_problem():
    model = Model(nx.les_miserables_graph())
    model.max_load(7)
    model.problem += model.x["Javert", "Valjean"] >= 1, "mine"
    model.problem = model.problem.deepcopy()
    assert model.solve(without=["max_load(7)", "mine"]).quality == 390

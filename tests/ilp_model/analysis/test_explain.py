"""What each rule costs, against enumeration."""

import copy
import math
import re
from collections import Counter
from random import Random

import networkx as nx
import pandas as pd
import pulp
import pytest

from fast_solver import InputError
from ilp_model import Model, Undecided
from ilp_model.analysis import explain as explanation
from ilp_model.pulp_bridge.version import PULP_4
from tests.constrained.build import build
from tests.constrained.models import unconstrained
from tests.constrained.rules import MaxLoad, MinCycleLength, spent


def add_rules(model, rng):
    """By the name of each rule: whether a function meets it, and the room that it leaves."""
    rules, (a, b) = {}, rng.choice(list(model.x))
    model.forbid(a, b)
    rules[f"forbid({a}, {b})"] = lambda f: f.get(a) != b, lambda f: 0
    for k in rng.sample(range(1, 5), 2):
        model.max_load(k)
        busy = [b for b, degree in Counter(b for _, b in model.x).items() if degree > k]
        rules[f"max_load({k})"] = (
            MaxLoad(k).allows,
            lambda f, k=k, busy=busy: min((k - Counter(f.values())[b] for b in busy), default=None),
        )
    for k in rng.sample(range(3, 6), rng.randint(0, 2)):
        model.min_cycle_length(k)
        rules[f"min_cycle_length({k})"] = MinCycleLength(k).allows, None
    for name in "budget", "hours":
        cents, limit = {arc: rng.randint(0, 900) for arc in model.x}, rng.randint(1500, 3500)
        model.problem += (
            pulp.lpSum(cents[arc] / 100 * x for arc, x in model.x.items()) <= limit / 100,
            name,
        )
        rules[name] = (
            lambda f, cents=cents, limit=limit: spent(cents, f) <= limit,
            lambda f, cents=cents, limit=limit: (limit - spent(cents, f)) / 100,
        )
    return rules


def pairs(function):
    return set(map(frozenset, function.items()))


def cell(value):
    return None if pd.isna(value) else pytest.approx(value)


def test_among_equal_optima_it_is_about_the_one_that_was_returned(backend):
    model, rng = Model(nx.complete_graph(7)), Random(1)
    hours = {arc: rng.randint(1, 99) for arc in model.x}
    model.problem += pulp.lpSum(hours[arc] * x for arc, x in model.x.items()) <= 600, "hours"
    model.min_cycle_length(6)
    room = 600 - spent(hours, model.solve(backend=backend, branch=True).backup)
    model.solve(without="hours")
    for same in model, copy.deepcopy(model):
        assert same.explain("hours").loc["hours", "slack"] == room
    model.problem += model.problem.add_variable("later", 0, 1) <= 1
    model.problem += pulp.lpSum(hours[arc] * x for arc, x in model.x.items()) <= 599 - room
    assert model.explain("hours").loc["hours", "slack"] > room


@pytest.mark.parametrize("seeds", [range(25), pytest.param(range(25, 250), marks=pytest.mark.long)])
def test_seeded_models(seeds):
    costs = Counter()
    for seed in seeds:
        case = unconstrained(rng := Random(seed))
        model, functions = build(case), case.candidates()
        rules = add_rules(model, rng)
        solution, table = model.solve(), model.explain()
        assert set(table.index) == set(rules), seed
        assert table["proven"].all(), seed
        best = None if solution.quality is None else dict(solution.backup)
        for name, line in table.iterrows():
            others = [allows for other, (allows, _) in rules.items() if other != name]
            allowed = [f for f in functions if all(allows(f) for allows in others)]
            quality = float(case.quality(allowed[0])) if allowed else None
            assert quality == cell(line["objective_without"]), (seed, name)
            assert quality == cell(model.solve(without=name).quality), (seed, name)
            if best is None:
                assert line[["slack", "cost", "pairs_changed"]].isna().all(), (seed, name)
                continue
            cost = (quality - float(case.quality(best))) * (-1 if case.minimize else 1)
            assert cost == pytest.approx(line["cost"], abs=1e-9), (seed, name)
            assert not case.partial or line["covered_without"] == len(allowed[0]), (seed, name)
            optima = [f for f in allowed if case.rank(f) == case.rank(allowed[0])]
            changes = {0} if best in optima else {len(pairs(f) - pairs(best)) for f in optima}
            assert line["pairs_changed"] in changes, (seed, name)
            assert not rules[name][1] or rules[name][1](best) == cell(line["slack"]), (seed, name)
            costs[cost > 0] += 1
        assert case.partial or best is None or table["cost"].is_monotonic_decreasing, seed
    assert min(costs[True], costs[False]) > 10


@pytest.fixture
def ruled(four):
    four.problem += four.x[3, 2] <= 0, "room 2"
    four.problem += four.x[3, 1] <= 0, "room-1"
    four.problem += four.x[0, 1] + 2 * four.x[1, 0] <= 5
    four.max_load(9)
    return four


@pytest.mark.parametrize(
    ("without", "quality"),
    [
        ((), 25),
        ([], 25),
        ("max_load(9)", 25),
        ("room 2", 30),
        ("room_2", 30),
        (["room-1"], 26),
        ("room_*", 30),
        ("room ?", 30),
        (iter(["room_1"]), 26),
        ("x[0, 1] + 2 x[1, 0] <= 5", 25),
    ],
)
def test_names_and_patterns(ruled, without, quality):
    before = repr(ruled)
    assert ruled.solve(without=without).quality == quality
    assert (repr(ruled), ruled.solve().quality) == (before, 25)


def test_a_mistyped_name_lists_the_near_ones(ruled):
    for call in lambda name: ruled.solve(without=name), lambda name: ruled.explain([name]):
        with pytest.raises(InputError, match="'rom_2': did you mean 'room_2', 'room_1'"):
            call("rom_2")
        with pytest.raises(InputError, match="no rule is called 'item_0'"):
            call("item_0")
        with pytest.raises(InputError, match="goes by its name"):
            call(7)


def test_a_line_for_each_pattern(ruled):
    table = copy.copy(ruled).explain(["max_load(9)", "room_*"])
    assert list(table.columns) == ["slack", "objective_without", "cost", "pairs_changed", "proven"]
    assert table.index.name == "rule"
    assert list(table["cost"].items()) == [("room_*", 5), ("max_load(9)", 0)]


def test_a_model_without_rules_has_no_lines(four):
    assert four.explain().shape == (0, 5)


def test_rules_that_the_proof_does_not_use_cost_no_solve(four, monkeypatch):
    for k in range(20):
        four.problem += four.x[0, 1] <= 1 + k
        four.problem += four.x[0, 1] <= 1 + k
    four.forbid(3, 2)
    solves, real = [], explanation.decide
    monkeypatch.setattr(explanation, "decide", lambda *a, **k: solves.append(1) or real(*a, **k))
    assert (len(four.explain()), len(solves)) == (41, 2)


def test_a_rule_that_keeps_the_objective_bounded(four):
    four.problem += (y := four.problem.add_variable("y")) <= 3, "cap"
    four.maximize(y)
    assert four.explain().loc["cap", "cost"] == math.inf


def test_a_limit_on_cycles_goes_with_its_cuts(four):
    four.min_cycle_length(4)
    assert four.solve().quality == 24
    assert four.solve(without="min_cycle_length(4)").quality == 30
    assert four.explain().iloc[0].tolist() == [0, 30, 6, 1, True]


def test_a_line_without_a_proof_says_so(four, no_proof):
    four.problem += 2 * four.x[3, 2] <= 1
    assert four.explain()[["cost", "proven"]].iloc[0].tolist() == [4, False]


def test_the_time_limit(ruled):
    with pytest.raises(Undecided, match="ran out of time"):
        ruled.explain(time_limit=0)


def test_pulps_own_habits(four):
    four.problem += 2.5 * four.x[3, 2] <= 4, "under"
    four.problem += four.x[3, 2] / 3 == 1 / 3, "just"
    four.problem += 3 * four.x[3, 2] >= 1, "over"
    rows = [four.problem.get_constraint_by_name(name) for name in ["under", "just", "over"]]
    four.solve()
    assert [row.slack for row in rows] == [1.5, 0, 2]
    assert PULP_4 or pulp.LpStatus[four.problem.status] == "Optimal"
    four.forbid(3, 2)
    four.solve()
    assert pd.isna(rows[0].slack)
    assert PULP_4 or pulp.LpStatus[four.problem.status] == "Infeasible"


@pytest.mark.parametrize("kind", [dict, pd.Series, lambda k: pd.Series(k, dtype=float)])
def test_a_load_for_each_item(kind):
    model = Model(nx.les_miserables_graph())
    model.max_load(kind({"Valjean": 6, "Myriel": 7}))
    assert Counter(model.solve().backup.values())["Valjean"] == 6
    model.max_load(kind({"Myriel": 6}))
    assert model.conflict() == ["max_load(6) at 'Myriel'"]
    assert list(model.explain().index) == ["max_load({...}) #2", "max_load({...})"]


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({0: 1, "0": 1}, "'0' is not an item"),
        ({0: 1, 1: -1}, "at 1: k must be at least 0"),
        ({0: 1.5}, "at 0: k must be an integer"),
        (pd.Series({0: 1, 1: None}), "at 1: k must be an integer, not nan"),
        (pd.Series([1, 2], index=[0, 0]), "0 is named twice"),
    ],
)
def test_bad_loads_are_refused_and_change_nothing(four, limits, words):
    with pytest.raises(InputError, match=re.escape(words)):
        four.max_load(limits)
    assert four.explain().empty

"""Demands, depth and sweeps against enumeration, and what a planner does with the result."""

import json
import math
import pickle
from decimal import Decimal
from itertools import combinations, permutations
from pathlib import Path
from random import Random

import networkx as nx
import numpy as np
import pandas as pd
import pulp
import pytest

from crosscheck import Mismatch, brute_force, stress, verify
from fast_solver import InputError, Instance, solve
from ilp_model import Model, Undecided
from ilp_model.analysis import explain, sweep
from ilp_model.proof.decide import decide
from tests.fast_solver.test_directed import check_is_best, functions

TAIL = [(0, 1, 9), (1, 2, 9), (0, 2, 9), (2, 3, 8), (3, 4, 7), (4, 5, 6), (0, 4, 2), (0, 5, 1)]


def drawn(seed):
    """A case, its arcs, a question, and all its functions."""
    rng = Random(seed)
    n, directed = rng.randint(3, 6), bool(seed % 2)
    ends = (permutations if directed else combinations)(range(n), 2)
    pairs = [(a, b, rng.randint(-9, 20)) for a, b in ends if rng.random() < 3 / n]
    case = Instance.from_pairs(pairs, range(n), directed=directed)
    arcs = Instance.from_networkx(case.to_networkx(), directed=True)
    question = {"minimize": rng.random() < 0.5, "partial": rng.random() < 0.4}
    return case, arcs, question, list(functions(arcs, question["partial"]))


def walk(function, x):
    path = [x]
    while path[-1] in function and path[-1] not in path[:-1]:
        path.append(function[path[-1]])
    return path


def depth(function):
    return max((walk(function, x).index(walk(function, x)[-1]) for x in function), default=0)


def shortest_cycle(function):
    paths = (walk(function, x) for x in function)
    return min((len(p) - 1 for p in paths if p[0] == p[-1]), default=math.inf)


def load(function, demand=None):
    sums = (
        sum(demand[a] if demand else 1 for a in function if function[a] == b)
        for b in function.values()
    )
    return max(sums, default=0)


def quick_and_long(quick, long):
    ranges = [range(quick), pytest.param(range(quick, long), marks=pytest.mark.long)]
    return pytest.mark.parametrize("seeds", ranges)


@quick_and_long(100, 2500)
def test_depth_and_demands_agree_with_enumeration(seeds):
    for seed in seeds:
        case, arcs, question, every = drawn(seed)
        rng, model = Random(-seed), Model(case, **question)
        k, most = rng.randint(0, 2), rng.choice([6, 9, 14, 99])
        demand = {x: rng.randint(0, 16) / 2 for x in case.items}
        model.max_depth(k)
        model.max_load(most, demand=demand)
        light = [f for f in every if load(f, demand) <= most]
        allowed = [f for f in light if depth(f) <= k]
        for solution in model.solve(), brute_force(model):
            check_is_best(solution, arcs, allowed, question["minimize"])
        check_is_best(model.solve(without=f"max_depth({k})"), arcs, light, question["minimize"])
        assert (model.conflict() == []) == bool(allowed)
        for function in [f for f in light if depth(f) > k][:1]:
            with pytest.raises(Mismatch, match=rf"breaks the rule max_depth\({k}\)$"):
                verify(model, function)


@quick_and_long(60, 2100)
def test_a_sweep_agrees_with_enumeration(seeds):
    for seed in seeds:
        case, arcs, question, every = drawn(seed)
        rng, model = Random(-seed), Model(case, **question)
        demand = {x: rng.randint(1, 5) for x in case.items}
        spent = pulp.lpSum(demand[b] * x for (_, b), x in model.x.items())
        rule, limits, allows = [
            ("max_load", [2, 0, 3, 1], lambda f, k: load(f) <= k),
            ("max_depth", [0, 1, 2, 9], lambda f, k: depth(f) <= k),
            ("min_cycle_length", [5, 3, 4], lambda f, k: shortest_cycle(f) >= k),
            ("max_load", [3, 5.5, 8, 30], lambda f, k, d=demand: load(f, d) <= k),
            ("row", [8, 11.5, 14, 30], lambda f, k, d=demand: sum(map(d.get, f.values())) <= k),
            ("row", [0, 11, 14, 30], lambda f, k, d=demand: sum(map(d.get, f.values())) >= k),
            ("row", [10, 11, 12], lambda f, k, d=demand: sum(map(d.get, f.values())) == k),
        ][kind := seed % 7]
        if kind > 3:
            model.problem += [spent <= 1, spent >= 99, spent == 1][kind - 4], "row"
        else:
            getattr(model, rule)([1, 0, 6, 4][kind], **({"demand": demand} if kind == 3 else {}))
        before, rows = model.solve(), model.problem.numConstraints()
        table = model.sweep(rule, limits)
        assert (list(table.index), table["proven"].all()) == (limits, True)
        for k, solution, objective in zip(
            limits, table["solution"], table["objective"], strict=True
        ):
            allowed = [f for f in every if allows(f, k)]
            check_is_best(solution, arcs, allowed, question["minimize"])
            assert objective == solution.quality if allowed else math.isnan(objective)
        assert (model.problem.numConstraints(), model.solve().quality) == (rows, before.quality)


def test_the_rows_for_depth_allow_just_the_functions_that_they_should():
    for seed in range(12):
        case, _, question, every = drawn(seed)
        for function in every[:: len(every) // 6 + 1]:
            model = Model(case, **question)
            for a, b in model.x:
                (model.require if function.get(a) == b else model.forbid)(a, b)
            table = model.sweep("max_depth", range(4))
            assert table["objective"].notna().tolist() == [depth(function) <= k for k in range(4)]


@pytest.fixture
def tail():
    """48 at best, which leaves item 5 at a depth of 3."""
    return Model(Instance.from_pairs(TAIL))


def test_depth_is_one_rule_and_its_helpers_never_show(tail):
    tail.max_depth(1)
    tail.max_depth(2)
    tail = pickle.loads(pickle.dumps(tail))
    table = tail.explain()
    assert table["slack"].to_dict() == {"max_depth(1)": 0, "max_depth(2)": 1}
    assert table.loc["max_depth(1)", "objective_without"] == tail.solve(without="*(1)").quality
    tail.require(5, 4)
    tail.require(4, 3)
    tail.forbid(0, 5)
    tail.forbid(0, 4)
    assert [x for x in tail.conflict() if "depth" in x] in (["max_depth(1)"], ["max_depth(2)"])


def test_depth_beside_helpers_of_the_users(tail):
    tail.max_depth(1)
    tail.problem += tail.x[3, 2] <= tail.problem.add_variable("open", 0, 1)
    verify(tail, dict(tail.solve().backup))
    with pytest.raises(Mismatch, match=r"breaks the rule max_depth\(1\)$"):
        verify(tail, solve(tail.instance))


def test_depth_on_the_command_line_and_in_a_stress_run(run, tail):
    Path("tail.csv").write_text(
        "from,to,weight\n" + "".join(f"n{a},n{b},{v}\n" for a, b, v in TAIL)
    )
    tail.max_depth(1)
    assert run("ilp-model", "tail.csv", "--max-depth", "1").out == f"{brute_force(tail).quality}\n"
    report = stress(solve, rules=lambda model: model.max_depth(1), seed=1)
    assert "breaks the rule max_depth(1)" in report.failure.detail


def test_a_depth_that_needs_too_many_variables_is_refused_at_once():
    with pytest.raises(InputError, match=r"max_depth\(900\) needs"):
        Model(nx.cycle_graph(1000)).max_depth(900)


@pytest.mark.parametrize(
    "kind", ["int64", "uint8", "float32", "Int64", "Float64", "int64[pyarrow]"]
)
def test_demands_and_limits_of_any_type(four, kind):
    demand = pd.Series([5, 5, 5, 6], dtype=kind)
    four.max_load(pd.Series({2: 5}, dtype=kind), demand=demand)
    four.max_load(np.float32(11), demand=dict(enumerate(demand.to_numpy())) | {"other": None})
    four.max_load(Decimal("11.5"), demand=demand)
    assert four.solve().quality == brute_force(four).quality == 26


@pytest.mark.parametrize("bad", [math.nan, None, pd.NA, "5", -1, math.inf, 2**53 + 1, "absent"])
def test_a_faulty_demand_names_its_item(four, bad):
    demand = {0: 1, 1: 1, 3: 1} | ({} if str(bad) == "absent" else {2: bad})
    with pytest.raises(InputError, match=r"demand( at|: the item) 2"):
        four.max_load(5, demand=demand)


def test_what_a_sweep_refuses(four):
    four.forbid(0, 1)
    four.max_load(2)
    four.max_load(9, demand=dict.fromkeys(range(4), 3))
    for rule, limit, words in [
        ("forbid(0, 1)", 1, "takes a row of yours"),
        ("budget", 1, "no rule is called"),
        ("max_load", 1, "could mean any of"),
        ("max_depth", 1.5, "must be an integer"),
        ("max_load(9, demand=...)", math.nan, "not a finite number"),
    ]:
        with pytest.raises(InputError, match=words):
            four.sweep(rule, [limit])
    assert four.sweep("max_load(9, demand=...)", [2, 6])["objective"].notna().tolist() == [
        False,
        True,
    ]


def test_a_limit_in_doubt_is_named(four):
    four.problem += 19.99 * four.x[3, 2] <= 0, "budget"
    with pytest.raises(Undecided, match=r"at the limit 19\.98999.* in doubt"):
        four.sweep("budget", [250020.09 - 250000.10])


def with_time_for(solves, module, monkeypatch):
    """The clock runs out as the next solve starts."""
    calls = []

    def counting(stated, clock, search):
        calls.append(stated)
        clock.limit = 0 if len(calls) > solves else clock.limit
        return decide(stated, clock, search)

    monkeypatch.setattr(module, "decide", counting)
    return calls


def test_a_sweep_reuses_a_proof_that_still_holds(four, monkeypatch):
    four.problem += 5 * four.x[3, 2] <= 0, "budget"
    calls = with_time_for(9, sweep, monkeypatch)
    assert four.sweep("budget", [4, 6, 7, 8])["objective"].tolist() == [26, 30, 30, 30]
    assert len(calls) == 2


def test_a_sweep_out_of_time_keeps_its_lines_and_bounds_the_rest(monkeypatch):
    with_time_for(1, sweep, monkeypatch)
    table = Model(nx.les_miserables_graph()).sweep("max_load", [7, 8, 9], time_limit=60)
    assert table["proven"].tolist() == [False, False, True]
    assert table["bound"].tolist() == [381, 381, 381]
    assert table["objective"].notna().tolist() == [False, False, True]


def test_a_sweep_with_no_line_in_time_has_the_bound_without_rules(monkeypatch):
    with_time_for(0, sweep, monkeypatch)
    table = Model(nx.les_miserables_graph()).sweep("max_depth", [1, 2], time_limit=60)
    assert table["bound"].tolist() == [390, 390]


def test_explain_out_of_time_keeps_its_lines_and_bounds_the_rest(monkeypatch):
    model = Model(nx.les_miserables_graph())
    model.max_load(7)
    model.require("Valjean", "Javert")
    rough = model.explain(gap=0.5).loc["max_load(7)"]
    assert rough["objective_without"] <= 377 <= rough["bound_without"]
    with_time_for(3, explain, monkeypatch)
    table = model.explain(time_limit=60)
    assert table["bound_without"].tolist() == [377, 390]
    assert (table["proven"].tolist(), table["cost"].notna().tolist()) == ([True, False],) * 2


def test_the_structure_of_a_plan():
    case = Instance.from_pairs([*TAIL, (6, 7, 1)])
    table = solve(case, partial=True).to_pandas(structure=True)
    assert table["load"].tolist()[:6] == [1, 1, 2, 1, 1, 0]
    assert table["depth"].tolist()[:6] == [0, 0, 0, 1, 2, 3]
    assert (sorted(table["depth"][-2:]), table["group"].tolist()) == ([0, 1], [0] * 6 + [1] * 2)
    assert solve(case).to_pandas(structure=True)["depth"].isna().all()


def test_verify_accepts_the_json_of_a_plan(run, tail):
    Path("tail.csv").write_text("from,to,weight\n" + "".join(f"{a},{b},{v}\n" for a, b, v in TAIL))
    tail.max_depth(1)
    text = tail.solve().to_json()
    assert run("crosscheck", "verify", "tail.csv", "-", "--max-depth", "1", stdin=text).code == 0
    assert run("crosscheck", "verify", "tail.csv", "-", stdin=text).code == 1
    grid = json.loads(solve(nx.grid_2d_graph(2, 2)).to_json())
    assert grid["backup"]["(0, 0)"] in ("(0, 1)", "(1, 0)")
    with pytest.raises(InputError, match="share"):
        solve(Instance.from_pairs([], [1, "1"])).to_json()


def test_a_map_has_each_item_at_its_place_and_an_honest_title(tail, no_proof):
    pos = {x: (100 + x, x * x) for x in range(6)}
    tail.max_load(1)
    tail.maximize(tail.problem.objective + 1000)
    solution = tail.solve(branch=True)
    for ax in solution.draw(), solution.draw(pos=pos):
        assert ax.get_title().startswith(f"Objective {solution.objective}, quality")
        assert "not proven" in ax.get_title()
    assert {text.get_text(): tuple(text.xy) for text in ax.texts} == {str(x): pos[x] for x in pos}
    assert len(ax.patches) == 6
    for faulty in {**pos, 4: (math.nan, 0)}, {x: pos[x] for x in range(4)}:
        with pytest.raises(InputError, match="no place for 4"):
            solution.draw(pos=faulty)


def test_no_bound_is_passed_on_where_it_need_not_hold(four, monkeypatch):
    four.problem += 1 * four.x[3, 2] == 0, "fixed"  # 26, and 30 at the limit 1
    with_time_for(1, sweep, monkeypatch)
    assert four.sweep("fixed", [0, 1], time_limit=60)["bound"].tolist() == [26, 30]
    with_time_for(1, sweep, monkeypatch)
    table = Model(four.instance, minimize=True, partial=True).sweep(
        "max_load", [0, 3], time_limit=60
    )
    assert table["bound"].notna().tolist() == [False, True]


def test_the_command_refuses_rules_that_return_a_row_and_add_none(run, sample):
    Path("rules.py").write_text("def rules(model):\n    return model.x[1, 2] <= 0\n")
    code, out, err = run("ilp-model", sample, "--rules", "rules.py")
    assert (code, out, "do not add" in err) == (2, "", True)

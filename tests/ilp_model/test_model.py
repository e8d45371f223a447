"""Side constraints against enumeration, with values where a default gap goes wrong."""

import random
from collections import Counter
from itertools import combinations, product
from pathlib import Path

import highspy
import networkx as nx
import pulp
import pytest

from fast_solver import InputError, Instance, read
from ilp_model import Model


def near_equal(seed, n=7, m=12):
    rng = random.Random(seed)
    ends = {tuple(sorted((x, (x + 1) % n))) for x in range(n)}
    ends |= set(rng.sample(sorted(set(combinations(range(n), 2)) - ends), m - n))
    return Instance.from_pairs([(a, b, rng.randint(99_980, 100_000)) for a, b in sorted(ends)]), rng


def enumerated(instance, allowed, minimize=False, partial=False):
    graph = instance.to_networkx()
    best = None
    for choice in product(*([*graph[x]] + [None] * partial for x in graph)):
        f = {x: y for x, y in zip(graph, choice, strict=True) if y is not None}
        if all(f.get(y) != x for x, y in f.items()):
            quality = sum(graph[x][y]["weight"] for x, y in f.items())
            score = len(f), -quality if minimize else quality, quality
            if (best is None or score > best) and allowed(f):
                best = score
    return best and best[2]


def require(model, rng):
    a, b = rng.choice(list(model.x))
    model.require(a, b)
    return lambda f: f.get(a) == b


def forbid(model, rng):
    arcs = rng.sample(list(model.x), 7)
    for arc in arcs:
        model.forbid(*arc)
    return lambda f: not f.items() & set(arcs)


def max_load(model, rng):
    model.max_load(1)
    return lambda f: max(Counter(f.values()).values(), default=0) <= 1


def min_cycle_length(model, rng):
    model.min_cycle_length(k := rng.randint(4, 8))
    return lambda f: all(len(c) >= k for c in nx.simple_cycles(nx.DiGraph(list(f.items()))))


def budget(model, rng):
    cost = {arc: rng.randint(1, 30) for arc in model.x}
    model.problem += pulp.lpSum(cost[arc] * x for arc, x in model.x.items()) <= 85
    return lambda f: sum(map(cost.get, f.items())) <= 85


CONSTRAINTS = [require, forbid, max_load, min_cycle_length, budget]


@pytest.mark.parametrize("constrain", CONSTRAINTS)
@pytest.mark.parametrize("seed", range(6))
def test_each_constraint(constrain, seed):
    instance, rng = near_equal(seed)
    question = {"minimize": seed == 4, "partial": seed == 5}
    model = Model(instance, **question)
    allowed = constrain(model, rng)
    solution = model.solve()
    assert solution.quality == enumerated(instance, allowed, **question)
    assert solution.quality is None or allowed(dict(solution.backup))


@pytest.mark.parametrize("seed", range(4))
def test_constraints_add_up_between_solves(backend, seed):
    instance, rng = near_equal(seed)
    model, rules = Model(instance), []
    for constrain in rng.sample(CONSTRAINTS, 3):
        rules.append(constrain(model, rng))
        expected = enumerated(instance, lambda f: all(rule(f) for rule in rules))
        assert model.solve(backend=backend).quality == expected


def test_no_gap_is_left():
    """Adding a constant to every value moves no optimum, but hides it within a relative gap."""

    def optimum(seed, shift):
        instance, rng = near_equal(seed, 30, 70)
        model = Model(Instance.from_pairs((a, b, v - shift) for a, b, v in instance.pairs))
        for _ in range(2):
            model.problem += pulp.lpSum(rng.randint(1, 50) * x for x in model.x.values()) <= 600
        return model.solve().quality + 30 * shift

    assert [optimum(seed, 0) for seed in range(3)] == [optimum(seed, 99_990) for seed in range(3)]


def test_a_fractional_relaxation_of_an_impossible_model(backend):
    model = Model(nx.cycle_graph(3))
    model.problem += 2 * model.x[0, 1] == 1
    assert model.solve(backend=backend).quality is None


def test_the_variables_hold_the_solution_and_users_may_add_their_own():
    model = Model(nx.wheel_graph(5))
    load = model.problem.add_variable("load", lowBound=4, cat="Integer")
    model.problem += pulp.lpSum(model.x[x, 0] for x in range(1, 5)) >= load - 1
    solution = model.solve()
    assert {arc for arc, x in model.x.items() if x.varValue} == solution.backup.items()
    assert (load.varValue, list(solution.backup.values()).count(0)) == (4, 3)


def test_mistakes_are_named():
    model = Model(nx.cycle_graph(4))
    with pytest.raises(InputError, match="0 and 2 are not a pair"):
        model.require(0, 2)
    with pytest.raises(InputError, match="at least 0"):
        model.max_load(-1)
    with pytest.raises(InputError, match=r"\.lp or \.mps"):
        model.write("model.txt")
    model.problem.setObjective(1 * model.x[0, 1])
    with pytest.raises(InputError, match=r"objective .* was changed"):
        model.solve()


def solved_file(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_written_model_has_the_same_optimum_whatever_the_names(suffix, sample):
    names = dict(enumerate(["a b", "a-b", "x\nEnd", "é <= 1"], 1))
    *_, last = read(sample)
    Model(nx.relabel_nodes(last.to_networkx(), names)).write(f"m{suffix}")
    assert solved_file(f"m{suffix}") == 19
    assert '"x\\nEnd"' in Path(f"m{suffix}").read_text()
    Model(Instance.from_pairs([(1, 2, -5), (2, 3, 4)]), partial=True).write(f"p{suffix}")
    assert solved_file(f"p{suffix}") == -1


def test_the_command_writes_one_model_a_case(run, sample):
    assert run("ilp-model", sample, "--write-model", "m.lp") == (0, "6\nimpossible\n19\n", "")
    assert (solved_file("m.lp"), solved_file("m-3.lp")) == (6, 19)

"""Each conflict is one, and is minimal, by brute force."""

import pickle
from collections import Counter
from random import Random

import networkx as nx
import pulp
import pytest

from ilp_model import Model, Undecided
from ilp_model.analysis import conflict as conflicts
from tests.constrained.build import build
from tests.constrained.models import unconstrained
from tests.constrained.rules import MinCycleLength, spent


def add_rules(model, rng):
    """Each rule in the words that a conflict has for it, with whether a function meets it."""
    rules, arcs = {}, rng.sample(list(model.x), 6)
    for a, b in arcs[: rng.randint(0, 2)]:
        model.forbid(a, b)
        rules[f"forbid({a}, {b})"] = lambda f, a=a, b=b: f.get(a) != b
    for a, b in arcs[2 : rng.randint(2, 4)]:
        model.require(a, b)
        rules[f"require({a}, {b})"] = lambda f, a=a, b=b: f.get(a) == b
    for (a, b), end, value in zip(arcs[4:], ["upBound", "lowBound"], [0, 1], strict=True):
        if rng.random() < 0.5:
            setattr(model.x[a, b], end, value)
            rules[f"x[{a}, {b}].{end} = {value}"] = lambda f, a=a, b=b, v=value: (
                (f.get(a) == b) == v
            )
    model.max_load(load := rng.randint(1, 3))
    for item in model.instance.items:
        rules[f"max_load({load}) at {item}"] = lambda f, b=item: Counter(f.values())[b] <= load
    model.min_cycle_length(k := rng.randint(3, 6))
    rules[f"min_cycle_length({k})"] = MinCycleLength(k).allows
    costs, rest = {arc: rng.randint(0, 9) for arc in model.x}, rng.randrange(5)
    total = pulp.lpSum(costs[arc] * x for arc, x in model.x.items())
    model.problem += total <= 28, "budget"
    model.problem += total == 5 * model.problem.add_variable("n", cat="Integer") + rest, "packs"
    return rules | {
        "budget": lambda f: spent(costs, f) <= 28,
        "packs": lambda f: spent(costs, f) % 5 == rest,
    }


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 600), marks=pytest.mark.long)])
def test_seeded_models(seeds):
    sizes = Counter()
    for seed in seeds:
        case = unconstrained(rng := Random(seed))
        model, functions = build(case), case.candidates()
        rules = add_rules(model, rng)
        if seed % 2:  # with the cuts that solving leaves, and through a pickle
            model.solve()
            model = pickle.loads(pickle.dumps(model))

        def can_hold(names, rules=rules, functions=functions):
            return any(all(rules[name](f) for name in names) for f in functions)

        found = model.conflict()
        sizes[len(found)] += 1
        if not functions:
            assert found == [conflicts.NO_RULE], seed
        elif can_hold(rules):
            assert found == [], seed
        else:
            assert not can_hold(found), seed
            assert all(can_hold(set(found) - {name}) for name in found), seed
    assert sizes.keys() >= {0, 1, 2, 3, 4}


def test_one_bad_rule_among_a_thousand_takes_few_solves(monkeypatch):
    model, solves = Model(nx.complete_graph(40)), []
    for k, (a, b) in enumerate(arc for arc in model.x if 2 < abs(arc[0] - arc[1]) < 20):
        model.forbid(a, b)
        if k == 617:
            model.problem += model.x[0, 1] + model.x[1, 0] >= 2
    assert k > 950
    real = conflicts.decide
    monkeypatch.setattr(conflicts, "decide", lambda *a: solves.append(1) or real(*a))
    assert model.conflict() == ["x[0, 1] + x[1, 0] >= 2"]
    assert len(solves) < 15


def test_a_long_row_without_a_name_is_cut_short(four):
    four.problem += pulp.lpSum(0.5 * x for x in four.x.values()) >= 2.5
    assert four.conflict() == ["0.5 x[0, 1] + 0.5 x[1, 0] + 0.5 x[1, 2] + ... (12 terms) >= 2.5"]


def test_an_impossible_solution_points_to_conflict(four):
    four.max_load(0)
    solution = four.solve()
    assert "conflict()" in repr(solution)
    assert "conflict()" in solution._repr_html_()
    assert "partial" not in solution._repr_html_()
    assert "conflict" not in repr(Model(nx.path_graph(3)).solve())


def test_a_conflict_on_a_solvers_word_is_undecided(four, no_proof):
    four.problem += 2 * four.x[0, 1] == 1, "half"
    with pytest.raises(Undecided, match="no proof was found: 'half'"):
        four.conflict()


@pytest.mark.parametrize(
    "bounds", [(2, 1), (0.25, 0.75, "Integer"), (2 / 3, 1 / 3), (1 / 3, 2 / 3, "Integer")]
)
def test_a_helper_whose_bounds_leave_it_no_value_is_named(four, bounds):
    four.problem += four.problem.add_variable("fine", 1 / 3, 2 / 3) >= 0
    y = four.problem.add_variable("y", 0, 1, *bounds[2:])
    y.lowBound, y.upBound = bounds[:2]
    four.problem += y + four.x[0, 1] <= 9
    assert four.conflict() == ["the bounds of y, which leave it no value"]


def test_the_time_limit(four, tamper):
    def then_time_is_up(outcome, call):
        call.clock.limit = 0
        call.clock.tick()

    four.max_load(0)
    tamper(then_time_is_up)
    with pytest.raises(Undecided, match="ran out of time"):
        four.conflict(time_limit=60)

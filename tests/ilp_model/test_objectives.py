"""Objectives of the user's own, against brute force."""

import copy
import pickle
from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random

import networkx as nx
import pulp
import pytest

from crosscheck import Mismatch, verify
from fast_solver import InputError
from ilp_model import Model, Undecided
from ilp_model.backends.outcome import Status
from tests.constrained.build import build
from tests.constrained.models import generate
from tests.constrained.rules import Comparison, spent
from tests.ilp_model.export.vipr_rules import Certificate

OTHER = Model(nx.cycle_graph(3))

# Each kind adds to a model, and returns something to minimise and its least value at a function.


def directed(model, rng):
    per = rng.choice([1, 100, 31, 997])
    units = {arc: rng.randint(-50, 50) + rng.choice([0, 0, 10**9]) * (per == 1) for arc in model.x}
    expression = pulp.lpSum(units[arc] / per * x for arc, x in model.x.items())
    return expression, lambda f: Fraction(spent(units, f), per)


def soft_limit(model, rng):
    sizes, limit = {arc: rng.randint(0, 9) for arc in model.x}, rng.randint(5, 25)
    whole, penalty = rng.random() < 0.4, rng.choice(["1", "0.35", "20"])
    over = model.problem.add_variable("over", 0, cat="Integer" if whole else "Continuous")
    model.problem += pulp.lpSum(sizes[arc] * x for arc, x in model.x.items()) <= limit + 3 * over

    def value(f):
        excess = max(0, spent(sizes, f) - limit)
        return Fraction(penalty) * (-(-excess // 3) if whole else Fraction(excess, 3))

    return float(penalty) * over, value


def largest_load(model, rng):
    kind = rng.choice(["Continuous", "Integer"])
    most = model.problem.add_variable("most", rng.choice([None, 0]), cat=kind)
    for item in model.instance.items:
        model.problem += pulp.lpSum(x for (_, b), x in model.x.items() if b == item) <= most
    return most, lambda f: max(Counter(f.values()).values(), default=0)


def constant(model, rng):
    number = rng.choice(["7", "-0.125", "1000000.01"])
    return float(number), lambda f: Fraction(number)


def with_an_objective(seed):
    """A model, its expression, and how good each allowed function is: higher is better."""
    case, rng = generate(seed), Random(seed)
    model, sign = build(case), rng.choice([1, -1])
    if any(isinstance(rule, Comparison) for rule in case.rules):  # PuLP rounds those
        model.tolerance = case.tolerance
    kinds = rng.sample([directed, soft_limit, largest_load, constant], rng.randint(1, 3))
    parts, values = zip(*(kind(model, rng) for kind in kinds), strict=True)
    expression = sign * pulp.lpSum(parts)
    (model.minimize if sign > 0 else model.maximize)(expression)
    allowed = filter(case.allows, case.candidates())
    ranks = {frozenset(f.items()): (len(f), -sum(v(f) for v in values)) for f in allowed}
    best = -sign * max(ranks.values())[1] if ranks else None
    return case, model, expression, ranks, best


def check_seed(seed, backend="highs"):
    case, model, expression, ranks, best = with_an_objective(seed)
    solution = model.solve(backend=backend, branch=case.branch, time_limit=30)
    assert solution.proven, seed
    if best is None:
        assert solution.quality is None, seed
    else:
        assert ranks[frozenset(solution.backup.items())] == max(ranks.values()), seed
        assert solution.objective == solution.bound == pytest.approx(float(best), abs=1e-6), seed
        assert pulp.value(expression) == pytest.approx(float(best), abs=1e-6), seed
        assert solution.quality == pytest.approx(float(case.quality(dict(solution.backup)))), seed


def test_seeded_objectives(backend):
    for seed in range(120 if backend == "highs" else 20):
        check_seed(seed, backend)


@pytest.mark.long
def test_many_seeded_objectives():
    for seed in range(120, 1500):
        check_seed(seed)


def test_certificates_copies_and_verify_keep_the_objective():
    for seed in range(30):
        _, model, _, ranks, best = with_an_objective(seed)
        twin = pickle.loads(pickle.dumps(copy.deepcopy(model)))
        twin.write("proof.vipr")
        assert Certificate(Path("proof.vipr").read_text()).claim == pytest.approx(best), seed
        verify(model, twin.solve())
        if len(set(ranks.values())) > 1:
            with pytest.raises(Mismatch, match=r"its objective is|can be covered"):
                verify(model, dict(min(ranks, key=ranks.get)))


def test_the_last_objective_counts_and_later_changes_to_its_expression_do_not(four):
    quality, expression = four.problem.objective, 1 * four.x[3, 0]
    four.maximize(expression)
    expression += 5 * four.x[3, 1]
    assert four.solve().backup[3] == 0
    four.minimize(quality)
    assert repr(four.solve()) == "<Solution: objective 16, quality 16, 4 items>"


@pytest.mark.parametrize("branch", [False, True])
@pytest.mark.parametrize("kind", ["Continuous", "Integer"])
def test_an_unbounded_objective_is_an_error_unless_the_model_is_impossible(
    backend, four, kind, branch
):
    profit = four.problem.add_variable("profit", 0, cat=kind)
    four.problem += profit >= four.x[3, 2]
    four.maximize(profit)
    with pytest.raises(InputError, match=r"unbounded.*'profit'"):
        four.solve(backend=backend, branch=branch)
    four.problem += 2 * four.x[0, 1] == 1
    solution = four.solve(backend=backend, branch=branch)
    assert (solution.quality, solution.proven) == (None, True)


def test_undecided_bounds_the_objective(four, tamper, no_proof):
    four.minimize(100 - 0.5 * four.problem.objective)
    tamper(lambda o, _: o._replace(status=Status.OUT_OF_TIME, bound=o.bound - 2))
    with pytest.raises(Undecided, match=r"best 85, bound 8[34]") as caught:
        four.solve(branch=True)
    assert caught.value.bound == pytest.approx(84)
    assert caught.value.best.quality == 30


def test_no_word_is_taken_on_a_huge_objective(four, no_proof):
    four.maximize(1e6 * four.problem.add_variable("y", 0, 1e12) + four.x[0, 1])
    with pytest.raises(Undecided, match="larger than highs is trusted with"):
        four.solve(branch=True)


@pytest.mark.parametrize(
    ("objective", "words"),
    [
        (lambda m: m.x[0, 1] <= 1, "not a constraint"),
        (lambda m: "weight", "not 'weight'"),
        (lambda m: list(m.x.values()), "must be a linear expression"),
        (lambda m: float("nan"), "the objective: "),
        (lambda m: OTHER.x[0, 1], "another Model"),
    ],
)
def test_a_bad_objective_is_refused_and_changes_nothing(four, objective, words):
    with pytest.raises(InputError, match=words):
        four.minimize(objective(four))
    assert four.solve().quality == 30


def test_dead_ends_point_to_the_methods(four):
    four.maximize(four.x[0, 1])
    four.problem.setObjective(1 * four.x[1, 0])
    with pytest.raises(InputError, match=r"model\.maximize or model\.minimize"):
        four.solve()

"""Directed cases: both solvers against enumeration, and the checker against false proofs."""

import io
import json
import math
import pickle
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path
from random import Random

import networkx as nx
import pytest

import ilp_model
from crosscheck import Mismatch, brute_force, compare, verify
from fast_solver import InputError, Instance, ranges, solve
from ilp_model import Model
from tests.ilp_model.export.test_export import by_highs
from tests.ilp_model.export.vipr_rules import Certificate

LIKES = [(1, 2, 5), (2, 1, 1), (2, 3, 4), (3, 1, 2), (1, 3, 9), (3, 2, 3), (4, 1, 6)]  # 19 at best
SHORT = [*LIKES, (5, 6, 8), (6, 5, 3), (7, 5, 1)]  # 5 and 6 share one pair
VALUES = [
    lambda rng: rng.randint(0, 2),
    lambda rng: rng.randint(-50, 50),
    lambda rng: 10**30 + rng.randint(-3, 3),
    lambda rng: rng.choice([-(2**63), 2**63 - 1, 0, 1]),
    lambda rng: rng.randint(1, 5) / 10,
    lambda rng: rng.choice([1e16, 1.0, 2.0, -1e16, 1e-300]),
    lambda rng: Fraction(rng.randint(1, 9), rng.randint(1, 9)),
    lambda rng: Decimal(rng.randint(-99, 99)) / 100,
]


def directed(arcs, items=None):
    return Instance.from_pairs(arcs, items, directed=True)


def drawn(seed):
    rng = Random(seed)
    n, share, value = rng.randint(0, 5), rng.choice([0.3, 0.6, 0.9]), VALUES[seed % len(VALUES)]
    arcs = [(a, b, value(rng)) for a, b in permutations(range(n), 2) if rng.random() < share]
    question = {"minimize": rng.random() < 0.5, "partial": rng.random() < 0.5}
    return directed(rng.sample(arcs, len(arcs)), range(n)), question


def rank(case, function, minimize):
    value = {(a, b): Fraction(v) for a, b, v in case.pairs}
    return len(function), (-1 if minimize else 1) * sum(value[arc] for arc in function.items())


def functions(case, partial):
    choices = [[b for a, b, _ in case.pairs if a == x] + [None] * partial for x in case.items]
    for backups in product(*choices):
        if all(b is None or backups[b] != a for a, b in enumerate(backups)):
            yield {a: b for a, b in enumerate(backups) if b is not None}


def check_is_best(solution, case, allowed, minimize):
    best = max((rank(case, function, minimize) for function in allowed), default=None)
    assert (None if solution.quality is None else rank(case, solution.backup, minimize)) == best
    assert solution.proven


@pytest.mark.parametrize(
    "seeds", [range(400), pytest.param(range(400, 6000), marks=pytest.mark.long)]
)
def test_every_solver_agrees_with_enumeration(seeds):
    for seed in seeds:
        case, question = drawn(seed)
        allowed = list(functions(case, question["partial"]))
        for solver in solve, ilp_model.solve, brute_force:
            solution = solver(case, **question)
            check_is_best(solution, case, allowed, question["minimize"])
            verify(case, solution, **question)


@pytest.mark.parametrize(
    "seeds", [range(120), pytest.param(range(120, 3000), marks=pytest.mark.long)]
)
def test_rules_agree_with_enumeration(seeds):
    for seed in seeds:
        case, question = drawn(8 * seed + seed % 2)
        model, first = Model(case, **question), [(a, b) for a, b, _ in case.pairs[:1]]
        model.max_load(1 + seed % 2)
        model.min_cycle_length(4)
        for arc in first:
            model.forbid(*arc)

        def allows(f, most=1 + seed % 2, forbidden=first):
            has_a_triangle = any(f.get(f.get(f[x])) == x for x in f)
            loads = [list(f.values()).count(y) for y in f.values()]
            return (
                not has_a_triangle and max(loads, default=0) <= most and not f.items() & forbidden
            )

        allowed = list(filter(allows, functions(case, question["partial"])))
        for solution in model.solve(), brute_force(model):
            check_is_best(solution, case, allowed, question["minimize"])
        assert (model.conflict() == []) == bool(allowed)


def test_no_prices_prove_a_worse_function_and_no_set_proves_too_few():
    rejected = 0
    for seed in range(300):
        case, question = drawn(seed)
        best, rng = solve(case, **question), Random(seed)
        top = rank(case, best.backup, best.minimize)
        for function in list(functions(case, best.partial))[:10]:
            if rank(case, function, best.minimize) < top:
                values = [v for a, b, v in case.pairs if function.get(a) == b]
                claim = replace(
                    best,
                    backup=function,
                    quality=math.fsum(values) if seed % 8 in (4, 5) else sum(values),
                    feasible=len(function) == len(case.items),
                    prices={x: p + rng.choice([0, 0, 1, -1]) for x, p in best.prices.items()},
                    stranded=rng.choice([best.stranded, set(case.items) - set(function)]),
                )
                with pytest.raises(Mismatch, match=r"leave room|does not show"):
                    verify(case, claim, **question)
                rejected += 1
    assert rejected > 500


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s: {"backup": dict(s.backup) | {1: 4}}, "back each other up"),
        (lambda s: {"backup": {1: 4}}, "no such arc"),
        (lambda s: {"quality": s.quality + 1}, "the quality is"),
        (lambda s: {"prices": dict(s.prices) | {4: s.prices[4] + 1}}, "better by 1"),
        (lambda s: {"prices": dict(s.prices) | {4: -math.inf}}, "not a finite number"),
        (lambda s: {"prices": dict(s.prices) | {4: math.nan}}, "number"),
        (lambda s: {"prices": dict(s.prices) | {9: 0}}, "just the items"),
        (lambda s: {"prices": {1: 0}}, "just the items"),
        (lambda s: {"stranded": set()}, "does not show that 1"),
        (lambda s: {"stranded": {5, 7}}, "may use 2 pairs"),
        (lambda s: {"stranded": {5, 6, 9}}, "is no item"),
    ],
)
def test_each_kind_of_false_proof(change, words):
    solution = solve(case := directed(SHORT), partial=True)
    verify(case, solution, partial=True)
    with pytest.raises(Mismatch, match=words):
        verify(case, replace(solution, **change(solution)), partial=True)


def test_a_false_impossible_is_rejected():
    impossible = solve(directed(SHORT))
    assert (impossible.quality, impossible.stranded) == (None, {5, 6})
    with pytest.raises(Mismatch, match="does not show"):
        verify(directed([*SHORT, (6, 1, 0)]), impossible)
    with pytest.raises(Mismatch, match="yet has prices"):
        verify(impossible.instance, replace(impossible, prices={1: 0}))


def test_prices_are_the_size_of_the_values():
    assert max(map(abs, solve(directed(SHORT), partial=True).prices.values())) < 20


def test_a_digraph_goes_wherever_a_graph_does():
    graph = nx.DiGraph([(a, b, {"weight": value}) for a, b, value in LIKES])
    solution = compare(graph)
    assert (solution.quality, solution.instance.directed) == (19, True)
    assert nx.utils.graphs_equal(solution.instance.to_networkx(), graph)
    assert set(Model(graph).x) == set(graph.edges)
    assert solve(solution.instance, weight=None).quality == 4
    assert solve(solution.instance, weight=lambda a, b, _: None if a == 4 else 1).quality is None
    assert pickle.loads(pickle.dumps(solution.instance)) == solution.instance
    assert directed(LIKES[2:5:2]) != Instance.from_pairs(LIKES[2:5:2])


def test_each_view_shows_the_arcs_own_value():
    value = {(a, b): v for a, b, v in LIKES}
    for solution in solve(directed(LIKES)), ilp_model.solve(directed(LIKES)):
        expected = [value[arc] for arc in solution.backup.items()]
        assert solution.to_pandas()["value"].tolist() == expected
        assert [v for *_, v in solution.to_networkx().edges(data="weight")] == expected
        assert "19" in solution.draw().get_title()


def test_a_model_explains_writes_and_copies_its_own_arcs():
    model = Model(directed(LIKES))
    with pytest.raises(InputError, match="no arc from 1 to 4"):
        model.forbid(1, 4)
    model.forbid(1, 3)
    model = pickle.loads(pickle.dumps(model))
    assert model.explain()["cost"].to_dict() == {"forbid(1, 3)": 2}
    for name in "m.lp", "m.vipr":
        model.write(name)
    assert by_highs("m.lp") == Certificate(Path("m.vipr").read_text()).claim == 17
    model.forbid(1, 2)
    assert model.conflict() == ["forbid(1, 3)", "forbid(1, 2)"]


def test_ranges_refuse_and_say_why():
    with pytest.raises(InputError, match="rest on the greedy"):
        ranges(directed(LIKES))


@pytest.mark.parametrize("flags", [[], ["--minimize", "--partial"]])
def test_json_carries_the_proof_exactly(run, flags):
    rows = "".join(f"{a},{b},{value / 10 + 1e6 * (a == 1)}\n" for a, b, value in LIKES)
    Path("likes.csv").write_text(f"from,to,weight\n{rows}")
    text = run("fast-solver", "likes.csv", "--directed", "--output", "json", *flags).out
    record = json.load(io.StringIO(text))
    assert (record["format_version"], record["directed"]) == (2, True)

    def verified(text, *more):
        return run("crosscheck", "verify", "likes.csv", "-", *flags, *more, stdin=text)

    assert "proof checked" in verified(text, "--directed").out
    assert "read FILE with --directed" in verified(text, "--merge", "max").err
    record["prices"]["1"] = str(Fraction(record["prices"]["1"]) + (-1 if flags else 1) * 10**6)
    assert verified(json.dumps(record), "--directed").code == 1
    for output in "csv", "quality":
        answer = run("fast-solver", "likes.csv", "--directed", "--output", output, *flags).out
        assert verified(answer, "--directed").code == 0

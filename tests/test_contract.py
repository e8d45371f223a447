"""What every solver promises: the kernel, the plain greedy, the ILP both ways, and brute force."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fast_solver
import ilp_model
from crosscheck import brute_force, verify
from crosscheck.strategies import instances
from fast_solver import InputError, Instance, kernel, read

SOLVERS = ["kernel", "plain", "relaxation", "branching"]


@pytest.fixture(params=[*SOLVERS, "brute force"])
def solve(request, monkeypatch):
    if request.param == "kernel":
        request.getfixturevalue("native")
    if request.param == "plain":
        monkeypatch.setattr(kernel, "native", None)
    return {
        "relaxation": ilp_model.solve,
        "branching": partial(ilp_model.solve, branch=True),
        "brute force": brute_force,
    }.get(request.param, fast_solver.solve)


def clique(values):
    ends = combinations("abcd", 2)
    return Instance.from_pairs((a, b, v) for (a, b), v in zip(ends, values, strict=True))


def test_the_statements_sample(solve, sample):
    assert [solve(case).quality for case in read(sample)] == [6, None, 19]
    assert [solve(case, minimize=True).quality for case in read(sample)] == [6, None, -41]
    assert [solve(case, partial=True).quality for case in read(sample)] == [6, 0, 19]


def test_impossible_is_an_answer(solve):
    solution = solve(nx.path_graph(4))
    assert solution.feasible is False
    assert solution.quality is None
    assert solution.backup == {}


def test_partial_covers_most_before_it_gains_most(solve):
    solution = solve(Instance.from_pairs([(1, 2, -5), (2, 3, 4)], items=[9]), partial=True)
    assert solution.feasible is False
    assert solution.quality == -1
    assert len(solution.backup) == 2


def test_no_items_and_no_pairs(solve):
    assert solve(nx.Graph()).feasible is True
    assert solve(nx.Graph()).quality == 0
    assert solve(nx.empty_graph(2)).quality is None
    assert solve(nx.empty_graph(2), partial=True).quality == 0


def test_a_bridge_between_two_cycles_is_used_in_place_of_their_worst_pair(solve):
    graph = nx.barbell_graph(3, 0)
    nx.set_edge_attributes(graph, 5, "weight")
    graph[2][3]["weight"], graph[0][1]["weight"] = 9, 1
    assert solve(graph).quality == 34


@pytest.mark.parametrize(
    ("values", "quality"),
    [
        ([0] * 6, 0),
        ([2**63 - k for k in range(1, 7)], 2**65 - 10),
        ([k - 2**63 for k in range(6)], 14 - 2**65),
        ([2**63 - 1, -(2**63), 1, 2, 3, 4], 2**63 + 8),
        ([10**30 + k for k in range(6)], 4 * 10**30 + 14),
        ([0.1, 0.2, 0.3, 0.4, -0.0, -0.5], math.fsum([0.1, 0.2, 0.3, 0.4])),
        ([Fraction(1, k) for k in range(1, 7)], Fraction(25, 12)),
        ([Decimal(k) / 10 for k in range(6)], Decimal("1.4")),
    ],
)
def test_totals_are_exact_and_keep_their_type(solve, values, quality):
    found = solve(clique(values)).quality
    assert found == quality
    assert type(found) is type(quality)


def test_any_hashable_names(solve):
    names = ["a b", "a-b", (1, 2), frozenset(), 0, "0"]
    graph = nx.cycle_graph(names)
    with pytest.raises(InputError, match=r"0 and '0' could be one item or two: .* items="):
        solve(graph)
    solution = solve(Instance.from_pairs(graph.edges(data="weight", default=1), items=graph))
    assert set(solution.backup) == set(solution.backup.values()) == set(names)


@pytest.mark.parametrize("solve", SOLVERS, indirect=True)
@settings(max_examples=60)
@given(instances(min_items=0, max_items=6, min_pairs=0), st.booleans(), st.booleans())
def test_agrees_with_brute_force_and_the_proof(solve, instance, minimize, partial):
    solution = solve(instance, minimize=minimize, partial=partial)
    expected = brute_force(instance, minimize=minimize, partial=partial)
    assert solution.quality == expected.quality
    assert len(solution.backup) == len(expected.backup)
    verify(instance, solution, minimize=minimize, partial=partial)

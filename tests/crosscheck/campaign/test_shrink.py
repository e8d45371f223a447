"""Shrinking makes an input as simple as the fault allows."""

import math
import random

import networkx as nx
import pytest

from crosscheck import stress
from crosscheck.campaign.shrink import Shrinker
from fast_solver import Instance, solve


def shrunk_values(values, fails):
    ends = [(1, 2), (1, 3), (2, 3)]
    triangle = Instance.from_pairs((a, b, v) for (a, b), v in zip(ends, values, strict=True))
    shrinker = Shrinker([triangle], lambda cases: fails([v for *_, v in cases[0].pairs]), math.inf)
    assert shrinker.run(None)
    return sorted(v for *_, v in shrinker.best[0].pairs)


@pytest.mark.parametrize(
    ("fails", "simplest"),
    [
        pytest.param(lambda values: max(values) >= 1234, [0, 0, 1234], id="a threshold"),
        pytest.param(lambda values: min(values) <= -777, [-777, 0, 0], id="a negative threshold"),
        pytest.param(lambda values: min(values) < 0, [-1, 0, 0], id="a sign"),
        pytest.param(lambda values: 0 not in values, [1, 1, 1], id="no zero"),
        pytest.param(lambda values: values[0] > values[1] > 0, [0, 1, 2], id="an order"),
    ],
)
def test_values_shrink_to_the_edge_of_the_fault(fails, simplest):
    assert shrunk_values([99_991, 54_321, -87_654], fails) == simplest


def test_a_stress_run_reports_the_smallest_values():
    def overflows(instance):
        quality = solve(instance).quality
        return quality and min(quality, 2**15 - 1)

    (instance,) = stress(overflows, seed=1, ilp_up_to=0).failure.instances
    assert sum(abs(value) for *_, value in instance.pairs) == 2**15


def test_minus_one_is_not_mistaken_for_minus_two():
    """The two have the same hash. Only -1 and -4 fail here, and halving tries -2 first."""
    assert shrunk_values([0, 0, -4], lambda v: v[2] in (-4, -1) and v[:2] == [0, 0]) == [-1, 0, 0]
    assert shrunk_values([-3, 1, 0], lambda v: v[0] in (-3, -2) and v[1] == 1) == [-2, 0, 1]


def test_a_large_fault_loses_its_spare_pairs_in_few_tries():
    """A solver of full-size cases allows about a hundred tries. This is a tenth of that size."""
    rng = random.Random(1)
    ends = {*nx.gnm_random_graph(1000, 4000, 1).edges, *nx.cycle_graph(1000).edges}
    pairs = [(a + 1, b + 1, rng.randint(1, 99)) for a, b in sorted(ends)]
    tries = []

    def fails(cases):
        tries.append(None)
        if len(tries) > 60:
            raise TimeoutError
        return len(cases[0].pairs) >= 1000 and solve(cases[0]).feasible

    shrinker = Shrinker([Instance.from_pairs(pairs, items=range(1, 1001))], fails, math.inf)
    assert not shrinker.run(0)
    assert len(shrinker.best[0].pairs) < 1100


def test_minimal_means_that_every_pair_was_tried():
    ring = [(x, x + 1, 7) for x in range(1, 120)] + [(1, 120, 7)]
    case = Instance.from_pairs([(1, 3, 0), *ring], items=range(1, 121))

    def fails(cases):
        return len(cases[0].items) == 120 and set(ring[1:]) <= set(cases[0].pairs)

    shrinker = Shrinker([case], fails, math.inf)
    assert shrinker.run(0)
    assert len(shrinker.best[0].pairs) == 119

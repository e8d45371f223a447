import random
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crosscheck import verify
from crosscheck.cases.recipe import Recipe
from crosscheck.cases.shapes import SHAPES
from crosscheck.cases.values import VALUES
from crosscheck.strategies import instances
from fast_solver import Instance, kernel, solve

WIDE = st.integers(-(2**63), 2**63 - 1)
FLOATS = st.floats(-1e300, 1e300)


def check_both_paths(instance, minimize):
    compiled = solve(instance, minimize=minimize, partial=True)
    with patch.object(kernel, "native", None):
        assert solve(instance, minimize=minimize, partial=True) == compiled
    verify(instance, compiled, minimize=compiled.minimize, partial=compiled.partial)


@given(
    instances(max_items=25) | instances(max_items=25, values=WIDE) | instances(values=FLOATS),
    st.booleans(),
)
def test_the_kernel_gives_the_plain_greedys_function_and_prices(native, instance, minimize):
    check_both_paths(instance, minimize)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_kernel_does_so_when_it_works_in_batches(native, shape):
    for seed, values in enumerate(VALUES):
        instance = (
            Recipe(shape, values, 600, 4000, seed % 3 == 0, "shuffled", seed).build().instance
        )
        check_both_paths(instance, minimize=seed % 2 == 0)


@pytest.mark.parametrize("draw", [lambda r: r.getrandbits(64) - 2**63, lambda r: r.gauss(0, 1)])
def test_wide_keys_in_batches(native, draw):
    rng = random.Random(1)
    pairs = [(a, b, draw(rng)) for a, b in nx.gnm_random_graph(3000, 20_000, 1).edges]
    check_both_paths(Instance.from_pairs(pairs), minimize=False)


def test_ties_go_by_input_order(either_path):
    solution = solve(nx.complete_graph(4))
    assert set(map(frozenset, solution.backup.items())) == set(
        map(frozenset, [(0, 1), (0, 2), (0, 3), (1, 2)])
    )


def test_a_price_is_the_value_that_first_gave_the_item_a_cycle(either_path):
    pairs = [(1, 2, 9), (2, 3, 8), (3, 4, 7), (1, 3, 6), (4, 5, 2), (6, 7, 1)]
    solution = solve(Instance.from_pairs(pairs), partial=True)
    assert solution.prices == {1: 6, 2: 6, 3: 6, 4: 6, 5: 2, 6: -np.inf, 7: -np.inf}
    assert solution.stranded == {6, 7}


def test_a_long_path_needs_no_recursion(either_path):
    n = 50_000
    a, b = np.r_[np.arange(n - 1), 0], np.r_[np.arange(1, n), 2]
    assert solve(Instance.from_arrays(n, a, b, np.ones(n, int))).backup[n - 1] == n - 2


def test_threads_do_not_disturb_each_other():
    cases = [
        Recipe("connected", "uniform", 3000, 15_000, False, "up", s).build()[0] for s in (1, 2)
    ]
    with ThreadPoolExecutor(4) as pool:
        qualities = [solution.quality for solution in pool.map(solve, cases * 20)]
    assert qualities == [solve(case).quality for case in cases] * 20


@pytest.mark.parametrize(
    ("n", "ends", "values"),
    [
        (3, [0, 3], [1]),
        (3, [-1, 0], [1]),
        (3, [1, 1], [1]),
        (3, [0, 1, 1, 2], [1]),
        (3, [0, 1], [1, 2]),
        (-1, [], []),
        (2**40, [], []),
    ],
)
def test_the_kernel_trusts_no_caller(native, n, ends, values):
    columns = np.array(ends, np.int32), np.array(values, np.int64)
    with pytest.raises(ValueError, match=r"pair|size"):
        native.solve(n, *(column.tobytes() for column in columns), False, False)
    with pytest.raises(TypeError):
        native.solve(n, *columns, False, False)

"""Values that differ by direction, against SciPy's assignment and OR-Tools' minimum-cost flow."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python import min_cost_flow
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from benchmarks.timing import against, calls, heading, ms, row
from fast_solver import Instance, solve

Arcs: TypeAlias = tuple[int, NDArray[Any], NDArray[Any], NDArray[Any]]  # N, items, backups, values
N, MOST = 10_000, 100_000
# From independent values for the two directions of each pair, those of each kind.
VALUES: dict[str, Callable[[NDArray[Any], NDArray[Any]], tuple[NDArray[Any], NDArray[Any]]]] = {
    "independent": lambda there, back: (there, back),
    "nearly symmetric": lambda there, back: (there, there + back % 50),
    "tied": lambda there, back: (1 + there % 3, 1 + back % 3),
}
SORTED: dict[str, Callable[[NDArray[Any]], tuple[NDArray[Any], NDArray[Any]]]] = {
    "ring": lambda items: (items, np.roll(items, -1)),
    "path": lambda items: (items[:-1], items[1:]),
    "star": lambda items: (0 * items[1:], items[1:]),
}


def directed() -> None:
    heading("100,000 arcs", "Ours", "SciPy", "OR-Tools", "Ours ÷ SciPy")
    for kind in VALUES:
        arcs = both_ways(N, *random_pairs(N), kind)
        jobs = {job.__name__: partial(job, *arcs) for job in (ours, by_scipy, by_flow)}
        mine, scipy, flow = calls(jobs, rounds=5)
        row(f"Values: {kind}", ms(mine), ms(scipy), ms(flow), against(mine / scipy, "≤", 0.5))

    heading("Directed case", "Ours", "÷ random, with 10,000 items")
    cases = {"random": both_ways(N, *random_pairs(N), "independent")}
    for shape, ends in SORTED.items():
        cases |= {f"A {shape}, {kind}": both_ways(N, *ends(np.arange(N)), kind) for kind in VALUES}
    cases["Ten times the size"] = both_ways(10 * N, *random_pairs(10 * N), "independent")
    jobs = {name: partial(ours, *arcs) for name, arcs in cases.items()}
    base, *others = calls(jobs, rounds=5, agree=False)
    for name, seconds in zip(list(cases)[1:], others, strict=True):
        row(name, ms(seconds), against(seconds / base, "≤", 5 if cases[name][0] == N else 20))


def random_pairs(n: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Five for each item, among them a ring through all."""
    rng, items = np.random.default_rng(1), np.arange(n)
    a, b = np.sort([np.tile(items, 6), [*np.roll(items, -1), *rng.integers(0, n, 5 * n)]], axis=0)
    first = np.sort(np.unique(a * n + b, return_index=True)[1])
    kept = rng.permutation(first[(a != b)[first]][: 5 * n])
    return a[kept], b[kept]


def both_ways(n: int, a: NDArray[Any], b: NDArray[Any], kind: str) -> Arcs:
    values = VALUES[kind](*np.random.default_rng(2).integers(1, MOST, (2, len(a))))
    return n, np.append(a, b), np.append(b, a), np.concatenate(values)


def ours(n: int, a: NDArray[Any], b: NDArray[Any], values: NDArray[Any]) -> Any:
    return solve(Instance.from_arrays(n, a, b, values, directed=True), partial=True).quality


def pair_numbers(n: int, a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    return np.unique(np.minimum(a, b) * n + np.maximum(a, b), return_inverse=True)[1]


def by_scipy(n: int, a: NDArray[Any], b: NDArray[Any], values: NDArray[Any]) -> int:
    matrix = csr_array((values.astype(float), (a, pair_numbers(n, a, b))))
    return int(matrix[min_weight_full_bipartite_matching(matrix, maximize=True)].sum())


def by_flow(n: int, a: NDArray[Any], b: NDArray[Any], values: NDArray[Any]) -> int:
    """From each item, through one of its pairs, to a sink."""
    flow, pairs = min_cost_flow.SimpleMinCostFlow(), n + pair_numbers(n, a, b)
    add, sink = flow.add_arcs_with_capacity_and_unit_cost, int(pairs.max()) + 1
    each = np.arange(n, sink)
    add(a, pairs, np.ones(len(a), int), -values)
    add(each, np.full(len(each), sink), np.ones(len(each), int), np.zeros(len(each), int))
    flow.set_nodes_supplies(np.append(np.arange(n), sink), np.append(np.ones(n, int), -n))
    flow.solve()
    return -int(flow.optimal_cost())

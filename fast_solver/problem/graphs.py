"""Instances from networkx graphs."""

import numbers
from itertools import chain, compress
from operator import itemgetter, methodcaller
from typing import Any

import networkx as nx
import numpy as np

from fast_solver.errors import counted, listed, quoted, warn
from fast_solver.problem.instance import Instance, trusted
from fast_solver.problem.triples import native_names
from fast_solver.problem.values import pack

VALUES = methodcaller("values")


def from_graph(graph: "nx.Graph[Any]", weight: str | None) -> Instance:
    if not isinstance(graph, nx.Graph):
        raise TypeError(
            f"expected an Instance or a networkx graph, not {type(graph).__name__}:"
            " see Instance.from_pairs, from_arrays and from_matrix"
        )
    if graph.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    if graph.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")

    # The same pairs in the same order as graph.edges, with the loops run in C.
    adjacency = dict(graph.adjacency())
    rows = adjacency.values()
    position = {x: i for i, x in enumerate(adjacency)}
    a = np.repeat(np.arange(len(rows), dtype=np.int32), list(map(len, rows)))
    b = np.fromiter(map(position.__getitem__, chain.from_iterable(rows)), np.int32, len(a))
    items = native_names(adjacency)
    if len(loops := a[a == b]):
        warn(f"skipped {counted(len(loops), 'self pair')}, the first at {quoted(items[loops[0]])}")
    forward = a < b
    ends = np.column_stack([a.compress(forward), b.compress(forward)])
    edges = list(compress(chain.from_iterable(map(VALUES, rows)), forward.tobytes()))

    def place(i: int) -> str:
        return f"edge ({quoted(items[ends[i, 0]])}, {quoted(items[ends[i, 1]])})"

    return trusted(items, ends.tobytes(), *pack(weights(edges, weight), place))


def weights(edges: list[dict[str, Any]], weight: str | None) -> list[Any]:
    if weight is None:
        return [1] * len(edges)
    try:
        return list(map(itemgetter(weight), edges))
    except KeyError:
        bare = [edge for edge in edges if weight not in edge]
    if others := numeric_attributes(bare):
        warn(
            f"{quoted(weight)} is missing from {counted(len(bare), 'edge')} and counts as 1;"
            f" to use {listed(list(others))} instead, pass weight={quoted(others[0])}"
        )
    return [edge.get(weight, 1) for edge in edges]


def numeric_attributes(edges: list[dict[str, Any]]) -> list[str]:
    found = {
        key: None
        for edge in edges
        for key, value in edge.items()
        if isinstance(value, numbers.Number) and not isinstance(value, bool)
    }
    return list(found)

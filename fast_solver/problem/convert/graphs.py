"""Cases from networkx graphs."""

import numbers
from contextlib import suppress
from itertools import chain
from operator import itemgetter, methodcaller
from typing import Any

import networkx as nx
import numpy as np

from fast_solver.problem.convert.arrays import ends_of, packed
from fast_solver.problem.convert.form import Columns, as_array, interleaved
from fast_solver.problem.convert.items import native_names, refuse_two_forms
from fast_solver.problem.convert.listing import from_listing, skipped
from fast_solver.problem.convert.titles import is_measure
from fast_solver.problem.convert.values import Place, Rules, Weight, pack
from fast_solver.problem.errors import InputError, counted, listed, quoted, warn


def from_graph(graph: "nx.Graph[Any]", weight: Weight, directed: bool | None) -> Columns:
    if not isinstance(graph, nx.Graph):
        raise TypeError(
            f"expected an Instance or a networkx graph, not {type(graph).__name__}:"
            " see Instance.from_pairs, from_arrays and from_matrix"
        )
    if graph.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
    refuse_two_forms(list(graph))
    columns = None
    if not callable(weight) and not graph.is_directed():
        with suppress(InputError):  # the slow path names the first faulty edge
            columns = in_bulk(graph, weight)
    columns = columns or edge_by_edge(graph, weight)
    if directed is None or bool(directed) == columns.directed:
        return columns
    return columns.both_ways() if directed else as_pairs(columns)


def as_pairs(arcs: Columns) -> Columns:
    try:
        return from_listing(arcs.items, *arcs.arrays(), "edge {}".format, Rules(None, None, False))
    except InputError as error:  # two values for a pair, and there is no ``merge`` to advise
        raise InputError(f"{str(error).rpartition(': ')[0]}: leave out directed=False") from None


def edge_by_edge(graph: "nx.Graph[Any]", weight: Weight) -> Columns:
    """As in networkx, ``weight(a, b, attributes)`` gives an edge's value, or None to hide it."""
    items, position = native_names(graph), {x: i for i, x in enumerate(graph)}
    if loops := list(nx.nodes_with_selfloops(graph)):
        warn(skipped(len(loops), items[position[loops[0]]]))
    edges = [edge for edge in graph.edges(data=True) if edge[0] != edge[1]]

    def place(i: int) -> str:
        return f"edge ({quoted(items[a[i]])}, {quoted(items[b[i]])})"

    if callable(weight):
        edges = [(x, y, value) for x, y, data in edges if (value := weight(x, y, data)) is not None]
    a, b = [position[x] for x, _, _ in edges], [position[y] for _, y, _ in edges]
    data = [edge[2] for edge in edges]
    values = data if callable(weight) else weights(data, weight, place)
    return Columns(items, interleaved(a, b), *pack(values, place), directed=graph.is_directed())


def in_bulk(graph: "nx.Graph[Any]", weight: str | None) -> Columns | None:
    """The same result with the loops run in C. None for a graph with a self loop.

    networkx shares an edge's attribute dict between its two ends. Matching addresses finds the
    other end without looking up a name, and visits memory in order. On 50,000 edges, that makes a
    whole solve 1.8 times as fast.
    """
    adjacency = dict(graph.adjacency())
    rows, items = adjacency.values(), native_names(adjacency)
    a = np.repeat(np.arange(len(rows), dtype=np.int32), list(map(len, rows)))
    data = np.fromiter(chain.from_iterable(map(methodcaller("values"), rows)), object, len(a))
    addresses = np.frombuffer(data.tobytes(), np.uintp)  # an object array holds pointers
    order = addresses.argsort()
    one, other = addresses[order[0::2]], addresses[order[1::2]]
    if not np.array_equal(one, other) or (one[1:] == one[:-1]).any():
        return None
    first, second = np.minimum(order[0::2], order[1::2]), np.maximum(order[0::2], order[1::2])
    values = as_array(*pack(weights(data[first].tolist(), weight, str), str))
    order = first.argsort()
    return Columns(items, ends_of(a[first[order]], a[second[order]]), *packed(values[order], str))


def weights(edges: list[dict[str, Any]], weight: str | None, place: Place) -> list[Any]:
    """Every edge has the attribute, or else none has any number and each counts as 1."""
    if weight is None:
        return [1] * len(edges)
    try:
        return list(map(itemgetter(weight), edges))
    except KeyError:
        bare = [i for i, edge in enumerate(edges) if weight not in edge]
    advice = "weight=None to count every pair as 1"
    if len(bare) < len(edges):
        raise InputError(
            f"{place(bare[0])}: {quoted(weight)} is missing from {counted(len(bare), 'edge')}:"
            f" pass weight=lambda a, b, data: data.get({quoted(weight)}, 1) to count those as 1,"
            f" the same without the 1 to leave them out, or {advice}"
        )
    if others := numeric_attributes(edges):
        advice = f"weight={quoted(others[0])} (they have {listed([*others])}), or {advice}"
    if others or weight != "weight":
        raise InputError(f"no edge has the attribute {quoted(weight)}: pass {advice}")
    return [1] * len(edges)


def numeric_attributes(edges: list[dict[str, Any]]) -> list[str]:
    """Those that hold numbers, or text under a name such as ``cost``."""
    kinds = {(key, type(value)) for edge in edges for key, value in edge.items()}
    found = {
        key
        for key, kind in kinds
        if (kind is not bool and issubclass(kind, numbers.Number))
        or (issubclass(kind, str) and is_measure(str(key)))
    }
    return sorted(found, key=str)

"""Cases from networkx graphs."""

import numbers
from collections.abc import Callable
from itertools import chain
from operator import itemgetter, methodcaller
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from fast_solver.problem.convert.form import Columns, interleaved
from fast_solver.problem.convert.items import native_names, refuse_two_forms
from fast_solver.problem.convert.listing import skipped
from fast_solver.problem.convert.titles import is_measure
from fast_solver.problem.convert.values import Place, Weight, pack
from fast_solver.problem.errors import InputError, counted, listed, quoted, warn


def from_graph(graph: "nx.Graph[Any]", weight: Weight) -> Columns:
    if not isinstance(graph, nx.Graph):
        raise TypeError(
            f"expected an Instance or a networkx graph, not {type(graph).__name__}:"
            " see Instance.from_pairs, from_arrays and from_matrix"
        )
    if graph.is_directed():
        raise nx.NetworkXNotImplemented(
            "not implemented for directed type: for values that depend on direction, give"
            " ilp_model.Model the graph's to_undirected(), and use its maximize or minimize"
        )
    if graph.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
    refuse_two_forms(list(graph))
    if callable(weight):
        return by_function(graph, weight)

    # The same pairs in the same order as graph.edges, with the loops run in C.
    adjacency = dict(graph.adjacency())
    rows, items = adjacency.values(), native_names(adjacency)
    a = np.repeat(np.arange(len(rows), dtype=np.int32), list(map(len, rows)))
    data = np.fromiter(chain.from_iterable(map(methodcaller("values"), rows)), object, len(a))
    if listings := both_listings(data):
        first, b = listings[0], a[listings[1]]
    else:
        position = {x: i for i, x in enumerate(adjacency)}
        b = np.fromiter(map(position.__getitem__, chain.from_iterable(rows)), np.int32, len(a))
        if len(loops := a[a == b]):
            warn(skipped(len(loops), items[loops[0]]))
        first = np.flatnonzero(a < b)
        b = b[first]
    ends = np.column_stack([a[first], b])

    def place(i: int) -> str:
        return f"edge ({quoted(items[ends[i, 0]])}, {quoted(items[ends[i, 1]])})"

    values, floats = pack(weights(data[first].tolist(), weight, place), place)
    order = first.argsort()
    if isinstance(values, bytes):
        values = np.frombuffer(values, np.int64)[order].tobytes()
    else:
        values = tuple(values[i] for i in order)
    return Columns(items, ends[order].tobytes(), values, floats)


def by_function(graph: "nx.Graph[Any]", weight: Callable[..., Any]) -> Columns:
    """As in networkx, ``weight(a, b, attributes)`` gives an edge's value, or None to hide it."""
    if loops := list(nx.nodes_with_selfloops(graph)):
        warn(skipped(len(loops), loops[0]))
    edges = [(x, y, weight(x, y, data)) for x, y, data in graph.edges(data=True) if x != y]
    edges = [edge for edge in edges if edge[2] is not None]
    position = {x: i for i, x in enumerate(graph)}
    ends = interleaved([position[x] for x, _, _ in edges], [position[y] for _, y, _ in edges])

    def place(i: int) -> str:
        return f"edge ({quoted(edges[i][0])}, {quoted(edges[i][1])})"

    return Columns(native_names(graph), ends, *pack([value for _, _, value in edges], place))


def both_listings(data: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]] | None:
    """Where each edge's attribute dict comes first and second, if each comes exactly twice.

    networkx shares that dict between an edge's two ends. Matching addresses finds the other end
    without looking up a name, and visits memory in order. On 50,000 edges, that makes a whole
    solve 1.8 times as fast.
    """
    addresses = np.frombuffer(data.tobytes(), np.uintp)  # an object array holds pointers
    order = addresses.argsort()
    one, other = addresses[order[0::2]], addresses[order[1::2]]
    if not np.array_equal(one, other) or (one[1:] == one[:-1]).any():
        return None
    return np.minimum(order[0::2], order[1::2]), np.maximum(order[0::2], order[1::2])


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

import copy
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from fast_solver import InputError, Instance, solve

PAIRS = [(0, 1, 2), (0, 2, 0), (1, 2, -1)]
A, B, V = map(np.array, zip(*PAIRS, strict=True))
MATRIX = np.array([[7, 2, 0], [2, 7, -1], [0, -1, 7]])
FRAME = pd.DataFrame(MATRIX)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "build",
    [
        lambda: Instance.from_pairs(iter(PAIRS)),
        lambda: Instance.from_pairs(np.array(PAIRS)),
        lambda: Instance.from_pairs(pd.DataFrame(PAIRS)),
        lambda: Instance.from_arrays(
            np.int8(3), A.tolist(), pd.Series(B), pd.Series(V, dtype="Int64")
        ),
        lambda: Instance.from_arrays(3, A.astype(">u2"), B.astype(float), V.astype(np.int8)),
        lambda: Instance.from_arrays(3, A.repeat(2)[::2], B[::-1].copy()[::-1], read_only(V)),
        lambda: Instance.from_matrix(MATRIX),
        lambda: Instance.from_matrix(MATRIX.tolist()),
        lambda: Instance.from_matrix(np.ma.masked_array(MATRIX, np.tri(3))),
        lambda: Instance.from_matrix(FRAME[[2, 0, 1]]),
        lambda: Instance.from_matrix(FRAME.astype("Int64").mask(np.tri(3, dtype=bool))),
        lambda: Instance.from_matrix(FRAME.rename(columns=str)),
        lambda: Instance.from_matrix(scipy.sparse.csr_array((V, (A, B)), shape=(3, 3))),
        lambda: Instance.from_networkx(Instance.from_pairs(PAIRS).to_networkx()),
    ],
)
def test_every_way_in_gives_the_same_instance_of_native_numbers(build):
    instance = build()
    assert instance == Instance.from_pairs(PAIRS)
    solution = solve(Instance.from_pairs(instance.pairs))
    numbers = [*np.array(list(instance.pairs), object).flat, solution.quality, solution.prices[0]]
    assert set(map(type, numbers)) == {int}


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Instance.from_pairs([(1, 1, 0)]), "pair 0 .* with itself"),
        (lambda: Instance.from_pairs([(1, 2, 0), (2, 1, 0)]), "pair 1 .* repeats pair 0"),
        (lambda: Instance.from_pairs([(1, 2)]), "expected .a, b, value."),
        (lambda: Instance.from_pairs([(1, np.nan, 0)]), "name is missing"),
        *[
            (lambda v=v: Instance.from_pairs([(1, 2, v)]), "not a finite number|is text")
            for v in [np.nan, np.inf, "3", None, 1j, pd.NA]
        ],
        (lambda: Instance.from_arrays(2, A, B, V), "pair 1 .* b is 2, not an item in 0..1"),
        (lambda: Instance.from_arrays(3, A - 1, B, V), "a is -1"),
        (lambda: Instance.from_arrays(3, A + 2**32, B, V), "a is 4294967296"),
        (lambda: Instance.from_arrays(3, A + 0.5, B, V), "a is 0.5"),
        (lambda: Instance.from_arrays(3, A, B, V[:2]), "equally long"),
        (lambda: Instance.from_arrays(3, A, A, V), "with itself"),
        (lambda: Instance.from_arrays(3, [0, 1], [1, 0], [1, 1]), "repeats"),
        (lambda: Instance.from_arrays(3, MATRIX, B, V), "one dimension"),
        (lambda: Instance.from_arrays(3, A, B, V.astype(str)), "is text"),
        (lambda: Instance.from_arrays(10**9, A, B, V), "50,000,000 items"),
        (lambda: Instance.from_matrix(MATRIX[:2]), "square"),
        (lambda: Instance.from_matrix(np.triu(MATRIX)), "row 1, column 0: .* merge="),
        (lambda: Instance.from_matrix(MATRIX, "aab"), "'a' comes 2 times"),
        (lambda: Instance.from_matrix(np.full((2, 2), np.inf)), "not a finite number"),
        (lambda: Instance.from_matrix(pd.DataFrame(MATRIX, [*"abc"], [*"abd"])), "row 'c'"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_matrix_labels_gaps_and_merging():
    frame = pd.DataFrame([[0, 1.5, None], [2, 0, 0], [None, None, 0]], [*"abc"], [*"abc"])
    assert Instance.from_matrix(frame, merge="max").pairs == [("a", "b", 2), ("b", "c", 0)]


def test_instances_are_immutable_and_pickle_with_their_solutions():
    values = V.copy()
    instance = Instance.from_arrays(3, A, B, values)
    values[0] = 99
    assert instance.pairs == PAIRS
    with pytest.raises(AttributeError):
        instance.items = ()
    for thing in instance, solve(instance):
        assert pickle.loads(pickle.dumps(thing)) == thing


def test_a_graph_keeps_lone_nodes_and_is_left_alone():
    graph = nx.karate_club_graph()
    graph.add_node("alone")
    before = copy.deepcopy(graph)
    solution = solve(graph, partial=True)
    assert solution.quality == 124
    assert solution.stranded == {"alone"}
    assert nx.utils.graphs_equal(graph, before)
    assert solution.to_networkx().size("weight") == 124


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
def test_multigraphs_are_refused_as_networkx_refuses_them(kind):
    with pytest.raises(nx.NetworkXNotImplemented):
        solve(nx.cycle_graph(3, kind))


@pytest.mark.parametrize("value", [5, "5"])
def test_weights_under_another_name(value):
    graph = nx.cycle_graph(3)
    nx.set_edge_attributes(graph, "7", "id")
    assert solve(graph).quality == 3
    with pytest.raises(InputError, match="no edge has the attribute 'cost': pass weight=None"):
        solve(graph, weight="cost")
    nx.set_edge_attributes(graph, value, "value")
    with pytest.raises(InputError, match=r"pass weight='value' .* or weight=None"):
        solve(graph)
    assert solve(graph, weight=None).quality == 3
    nx.set_edge_attributes(graph, 5, "value")
    assert solve(graph, weight="value").quality == 15


def test_only_some_edges_have_a_weight():
    graph = nx.Graph([(0, 1, {"weight": 5}), (1, 2, {"weight": 4}), (0, 2, {})])
    with pytest.raises(
        InputError, match=r"edge \(0, 2\): 'weight' is missing from 1 edge"
    ) as error:
        solve(graph)
    assert "weight=lambda a, b, data: data.get('weight', 1)" in str(error.value)
    assert solve(graph, weight=lambda a, b, data: data.get("weight", 1)).quality == 10
    assert solve(graph, weight=lambda a, b, data: data.get("weight")).quality is None


class Thin(nx.Graph):
    shared = {"weight": 2}  # noqa: RUF012

    def edge_attr_dict_factory(self):
        return self.shared


def test_pairs_come_as_in_graph_edges_however_the_graph_stores_them():
    graph = nx.les_miserables_graph()
    view = nx.DiGraph(graph).to_undirected(as_view=True)
    for g in graph, graph.subgraph(list(graph)[:30]), view, Thin(list(graph.edges)):
        assert Instance.from_networkx(g).pairs == list(g.edges(data="weight"))


def test_a_graphs_self_pairs_are_skipped():
    with pytest.warns(UserWarning, match="skipped 1 self pair"):
        assert solve(nx.Graph([(0, 1), (1, 1)])).stranded == {0, 1}


@pytest.mark.parametrize("graph", [nx.cycle_graph, nx.path_graph])
def test_reprs_stay_short_and_names_stay_text(graph):
    solution = solve(graph(["<b>$x$", *range(5000)]))
    for thing in solution, solution.instance:
        assert len(repr(thing)) < 80
        html = thing._repr_html_()
        assert len(html) < 2000
        assert "&lt;b&gt;$x$" in html
        assert "mathjax_ignore" in html

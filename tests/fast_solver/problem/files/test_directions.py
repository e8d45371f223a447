"""Every way in either keeps a direction, or asks which reading is meant."""

import io
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from fast_solver import InputError, Instance, read, solve, solve_chunks
from fast_solver.problem.files.contest.plain import case_text

ONE_WAY = [(1, 2, 5), (2, 3, 4), (1, 3, 9), (4, 1, 6), (3, 4, 2), (4, 3, 2)]  # 21, and 24 as pairs
TWO_VALUES = [*ONE_WAY, (2, 1, 8), (3, 1, 3)]  # 25
BOTH_WAYS = sorted({*ONE_WAY, *((b, a, v) for a, b, v in ONE_WAY)})


def graph(arcs, kind=nx.DiGraph):
    made = kind()
    made.add_nodes_from(range(1, 5))
    made.add_weighted_edges_from(arcs)
    return made


def frame(arcs):
    return pd.DataFrame(arcs, columns=["source", "target", "weight"])


def square(arcs):
    return nx.to_pandas_adjacency(graph(arcs), nonedge=np.nan)


def saving(write):
    def saved(thing):
        write(thing, file := io.BytesIO())
        return file.getvalue()

    return saved


def dimacs(g):
    kind, mark = ("sp", "a") if g.is_directed() else ("edge", "e")
    edges = "".join(f"{mark} {a} {b} {v}\n" for a, b, v in g.edges(data="weight"))
    return f"p {kind} 4 {g.size()}\n{edges}".encode()


def market(g, file):
    symmetry = "general" if g.is_directed() else "symmetric"
    scipy.io.mmwrite(file, nx.to_scipy_sparse_array(g), symmetry=symmetry)


def graphology(g):
    edges = [{"source": a, "target": b, "attributes": data} for a, b, data in g.edges(data=True)]
    options = {"type": "directed" if g.is_directed() else "undirected"}
    return json.dumps(
        {"options": options, "nodes": [{"key": x} for x in g], "edges": edges}
    ).encode()


def node_link(g):
    links = [{"source": str(a), "target": str(b), **data} for a, b, data in g.edges(data=True)]
    return json.dumps({"directed": g.is_directed(), "links": links}).encode()


DECLARING = {
    "graphml": saving(nx.write_graphml),
    "gml": saving(nx.write_gml),
    "gexf": saving(nx.write_gexf),
    "pajek": saving(nx.write_pajek),
    "json": node_link,
    "graphology": lambda g: graphology(nx.relabel_nodes(g, str)),
    "dimacs": dimacs,
    "mtx": saving(market),
}
MATRICES = {
    "csv": lambda g: (
        square(g.edges(data="weight"))
        .rename("n{}".format)
        .rename(columns="n{}".format)
        .to_csv()
        .encode()
    ),
    "npy": saving(lambda g, file: np.save(file, nx.to_numpy_array(g, nonedge=np.nan))),
    "npz": saving(lambda g, file: scipy.sparse.save_npz(file, nx.to_scipy_sparse_array(g))),
}


def arcs_of(case):
    assert case.directed
    rank = {x: k for k, x in enumerate(sorted(case.items), 1)}
    return sorted((rank[a], rank[b], value) for a, b, value in case.pairs)


@pytest.mark.parametrize("kind", DECLARING | MATRICES)
def test_arcs_are_refused_until_one_reading_is_chosen_and_the_advice_works(run, kind):
    def answer(arcs, *options):
        Path("case").write_bytes((DECLARING | MATRICES)[kind](graph(arcs)))
        return run("fast-solver", "case", *options)

    code, _, err = answer(ONE_WAY)
    assert (code, "--directed" in err, "--no-directed" in err) == (2, True, True)
    assert answer(ONE_WAY, "--directed") == (0, "21\n", "")
    assert answer(ONE_WAY, "--no-directed") == answer(ONE_WAY, "--merge", "max") == (0, "24\n", "")
    code, _, err = answer(TWO_VALUES)
    assert (code, "--directed" in err, "--merge" in err) == (2, True, True)
    assert answer(TWO_VALUES, "--directed") == (0, "25\n", "")
    assert arcs_of(*read("case", directed=True)) == sorted(TWO_VALUES)
    assert answer(BOTH_WAYS) == answer(BOTH_WAYS, "--directed") == (0, "24\n", "")


@pytest.mark.parametrize("kind", DECLARING)
def test_what_a_file_calls_undirected_goes_both_ways(kind):
    file = io.BytesIO(DECLARING[kind](graph(ONE_WAY, nx.Graph)))
    assert arcs_of(*read(file, directed=True)) == BOTH_WAYS


def test_edges_beside_arcs():
    text = "*Vertices 3\n*Edges\n1 2 5\n*Arcs\n2 3 4\n"
    assert arcs_of(*read(io.StringIO(text), directed=True)) == [(1, 2, 5), (2, 1, 5), (2, 3, 4)]
    with pytest.raises(InputError, match=r"line 5.*2 leads to 3, but not back"):
        list(read(io.StringIO(text)))
    assert next(read(io.StringIO(f"{text}3 2 4\n"))).pairs == [(1, 2, 5), (2, 3, 4)]


def test_a_triangle_of_distances_goes_both_ways():
    both = [(1, 2, 7), (1, 3, 1), (2, 1, 7), (2, 3, 4), (3, 1, 1), (3, 2, 4)]
    assert arcs_of(Instance.from_matrix([7, 1, 4], directed=True)) == both
    assert arcs_of(*read(io.StringIO("3\nash\nbirch 7\ncedar 1 4\n"), directed=True)) == both


@pytest.mark.parametrize(
    "titles",
    [
        "source,target",
        "from,to",
        "u,v",
        "node1,node2",
        "item,backup",
        "airport,backup",
        "shop,Backup shop",
        "from_id,to_id",
    ],
)
@pytest.mark.parametrize("order", [[0, 1, 2], [1, 0, 2], [2, 1, 0]])
def test_titles_say_which_column_is_the_item(titles, order):
    table = frame(TWO_VALUES).set_axis([*titles.split(","), "weight"], axis=1).iloc[:, order]
    table.to_parquet("arcs.parquet")
    assert arcs_of(Instance.from_pairs(table, directed=True)) == sorted(TWO_VALUES)
    for file in io.StringIO(table.to_csv(index=False)), "arcs.parquet":
        assert arcs_of(*read(file, directed=True)) == sorted(TWO_VALUES)


def test_a_pivot_keeps_its_directions():
    arcs = [arc for arc in TWO_VALUES if arc[1] != 2]
    pivot = frame(arcs).pivot(index="source", columns="target", values="weight")
    assert arcs_of(Instance.from_matrix(pivot, directed=True)) == sorted(arcs)


@pytest.mark.parametrize(
    "build",
    [
        lambda arcs, **how: Instance.from_pairs(arcs, **how),
        lambda arcs, **how: Instance.from_pairs(frame(arcs), **how),
        lambda arcs, **how: Instance.from_arrays(4, *(np.array(arcs) - [1, 1, 0]).T, **how),
        lambda arcs, **how: Instance.from_pandas(frame(arcs), **how),
        lambda arcs, **how: Instance.from_matrix(square(arcs), **how),
    ],
)
def test_each_builder_advises_directed_and_takes_it(build):
    with pytest.raises(InputError, match="directed=True"):
        build(TWO_VALUES)
    assert arcs_of(build(TWO_VALUES, directed=True)) == sorted(TWO_VALUES)


def test_an_arc_that_comes_twice():
    twice = [*ONE_WAY, (1, 2, 7)]
    with pytest.raises(InputError, match=r"repeats pair 0 \(from 0\)$"):
        Instance.from_pairs(twice, directed=True)
    with pytest.raises(InputError, match="row 0: say how to combine"):
        Instance.from_pandas(frame(twice), directed=True)
    assert (1, 2, 12) in Instance.from_pandas(frame(twice), merge="sum", directed=True).pairs


def test_a_graph_can_be_read_the_other_way():
    assert arcs_of(Instance.from_networkx(graph(ONE_WAY, nx.Graph), directed=True)) == BOTH_WAYS
    assert solve(Instance.from_networkx(graph(ONE_WAY), directed=False)).quality == 24
    with pytest.raises(InputError, match="leave out directed=False"):
        Instance.from_networkx(graph(TWO_VALUES), directed=False)


def test_a_zero_that_an_answer_uses_is_still_in_doubt():
    cells = square(ONE_WAY).fillna(0)
    with pytest.raises(InputError, match="missing=0"):
        solve(Instance.from_matrix(cells, directed=True), minimize=True)
    assert solve(Instance.from_matrix(cells, directed=True, missing=0)).quality == 21


def test_what_has_no_directions_says_so(run, sample):
    case = Instance.from_pairs(TWO_VALUES, directed=True)
    for chunks in case, [case], graph(TWO_VALUES), [frame(TWO_VALUES)]:
        with pytest.raises(InputError, match="rest on the greedy"):
            solve_chunks(chunks)
    with pytest.raises(InputError, match="no directions"):
        case_text(case)
    assert "with no --directed" in run("fast-solver", sample, "--directed").err
    assert run("fast-solver", sample, "--no-directed").code == 0

import gzip
import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from fast_solver import InputError, read, solve

VALUES = {(0, 1): 1.5, (0, 2): 0, (1, 2): -2, (1, 3): 4, (2, 3): 7}
FULL = "9,1.5,0,\n1.5,9,-2,4\n0,-2,9,7\n,4,7,9\n"
LABELLED = ",a,b,c,d\na,,1.5,0,\nb,1.5,,-2,4\nc,0,-2,,7\nd,,4,7,\n"
BANNER = "%%MatrixMarket matrix coordinate real general\n"


def one(data, **hints):
    (instance,) = read(io.BytesIO(data.encode() if isinstance(data, str) else data), **hints)
    return instance


def by_position(instance):
    position = instance.items.index
    return {tuple(sorted([position(a), position(b)])): v for a, b, v in instance.pairs}


MATRICES = {
    "bare": (FULL, [1, 2, 3, 4]),
    "bare, trailing delimiter": (FULL.replace("\n", ",\n"), [1, 2, 3, 4]),
    "bare, title": ("Lunch\nMade,today\n" + FULL, [1, 2, 3, 4]),
    "bare upper triangle": (",1.5,0,\n,,-2,4\n,,,7\n,,,\n", [1, 2, 3, 4]),
    "bare lower triangle": (",,,\n1.5,,,\n0,-2,,\n,4,7,\n", [1, 2, 3, 4]),
    "labels above": ("a,b,c,d\n" + FULL, "abcd"),
    "labels above, trailing delimiter": (("a,b,c,d\n" + FULL).replace("\n", ",\n"), "abcd"),
    "numbers above": ("0,1,2,3\n" + FULL, "0123"),
    "labels beside": (LABELLED.split("\n", 1)[1], "abcd"),
    "both": (LABELLED, "abcd"),
    "named corner": ("rownames" + LABELLED, "abcd"),
    "title": ("Lunch,,,,\n,,,,\n" + LABELLED, "abcd"),
    "trailing delimiter": (LABELLED.replace("\n", ",\n"), "abcd"),
    "notes": (LABELLED.replace("\n", ",note\n"), "abcd"),
    "semicolons": (LABELLED.replace(",", ";").replace(".", ","), "abcd"),
    "R": ("a b c d\na 1 1.5 0 NA\nb 1.5 1 -2 4\nc 0 -2 1 7\nd NA 4 7 1\n", "abcd"),
    "labels rewritten above": (LABELLED.replace("a,b", "X.a,b", 1), "abcd"),
    "columns in another order": (",d,c,b,a\na,,0,1.5,\nb,4,-2,,\nc,7,,,\nd,,,,\n", "abcd"),
    "ragged triangle": (",a,b,c,d\na\nb,1.5\nc,0,-2\nd,,4,7\n", "abcd"),
    "numbers for labels": (",0,1,2,3\n0,9,1.5,0,\n1,1.5,9,-2,4\n2,0,-2,9,7\n3,,4,7,9\n", "0123"),
    "a label called weight": ("a,weight,c,d\n" + FULL, ["a", "weight", "c", "d"]),
}


@pytest.mark.parametrize(("data", "items"), MATRICES.values(), ids=MATRICES)
def test_matrix(data, items):
    instance = one(data)
    assert list(instance.items) == list(items)
    assert by_position(instance) == VALUES


@pytest.mark.parametrize("head", ["", "a,b,c,d\n"])
def test_an_empty_row_of_a_matrix_is_an_item_in_no_pair(head):
    assert (
        len(solve(one(head + ",1,2,\n1,,3,\n2,3,,\n,,,\n", header=1 if head else 0)).stranded) == 1
    )


def test_an_empty_diagonal_does_not_turn_values_into_labels():
    data = ",5,6,7\n5,,1,2\n6,1,,3\n7,2,3,\n"
    with pytest.raises(InputError, match="labels or values: say which with --header 1 or"):
        one(data)
    assert [solve(one(data, header=line)).quality for line in (0, 1)] == [21, 6]
    for bare in data.replace("5", "5.0"), "nan" + data, data.replace("5", "6").replace("7", "6"):
        assert solve(one(bare)).quality == 21


def test_three_rows_of_three_integers():
    with pytest.raises(InputError, match="--format matrix or edges"):
        one("0 1 2\n1 0 3\n2 3 0\n")
    assert solve(one("0 1 2\n1 0 3\n2 3 0\n", format="matrix")).quality == 6
    assert solve(one("a b c\n0 1 2\n1 0 3\n2 3 0\n")).quality == 6
    assert one("from to weight\n1 2 3\n2 3 1\n3 1 2\n").items == ("1", "2", "3")


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("sparse", [False, True])
def test_matrix_market_as_scipy_writes_it(sparse, symmetry):
    matrix = np.array([[5, 1.5, 0], [1.5, 5, -2e12], [0, -2e12, 5]])
    file = io.BytesIO()
    scipy.io.mmwrite(file, scipy.sparse.coo_array(matrix) if sparse else matrix, symmetry=symmetry)
    zero = {} if sparse else {(0, 2): 0}
    assert by_position(one(gzip.compress(file.getvalue()))) == {(0, 1): 1.5, (1, 2): -2e12} | zero


def test_matrix_market_patterns_zeros_and_lone_items():
    pattern = one("%%MatrixMarket matrix coordinate pattern symmetric\n% hi\n3 3 1\n2 1\n")
    assert list(pattern.items) == [1, 2, 3]
    assert pattern.pairs == [(2, 1, 1)]
    assert one(BANNER + "2 2 1\n1 2 0\n").pairs == [(1, 2, 0)]


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_graph_files(write, kind, encoding):
    graph, file = kind(nx.les_miserables_graph()), io.BytesIO()
    graph.add_node("Éponine's cat")
    write(graph, file)
    solution = solve(one(file.getvalue().decode().encode(encoding)), partial=True)
    assert solution.quality == 390
    assert solution.stranded == {"Éponine's cat"}


def gml(*edges):
    edges = "".join(f"edge [ source 1 target 2 {edge} ]\n" for edge in edges)
    return f'Creator "x"\ngraph\n[\nnode [ id 1 label "1e5" ]\nnode [ id 2 label "b" ]\n{edges}]'


def graphml(edges, default=""):
    key = f'<key id="w" for="edge" attr.name="weight" attr.type="double">{default}</key>'
    graph = f'<graph edgedefault="undirected"><node id="a"/><node id="b"/>{edges}</graph>'
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{key}{graph}</graphml>'


@pytest.mark.parametrize(
    ("data", "hints", "value"),
    [
        (gml("id 7 value 3"), {}, 3),
        (gml("value 1e-05"), {}, 1e-5),
        (gml('weight "2.5" year 2001'), {}, 2.5),
        (gml(""), {}, 1),
        (gml("p 1 q 2"), {"columns": "q"}, 2),
        (gml("value 1", "value 2"), {"merge": "sum"}, 3),
        (graphml('<edge source="a" target="b"/>', "<default>4</default>"), {}, 4),
        (graphml('<edge id="e" source="a" target="b"/>' * 2), {"merge": "sum"}, 2),
    ],
)
def test_the_value_of_an_edge(data, hints, value):
    assert one(data, **hints).pairs in ([("1e5", "b", value)], [("a", "b", value)])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (LABELLED.replace("b,1.5", "b,2.5"), "line 3, column 'a'.* 2.5, but 1.5 at line 2"),
        (LABELLED.replace("-2", "x", 1), "line 3: the value 'x'"),
        (LABELLED.replace("0,-2,,7", "0,-2,7"), "line 4: expected 4 cells"),
        (LABELLED.replace("d", "c"), "line 1: the label 'c' is empty or repeated"),
        (",x,y,z\na,1,2,3\nb,4,5,6\nc,7,8,9\n", "line 2: the row 'a' has no column"),
        (LABELLED.rsplit("d", 1)[0], "line 1: a matrix must be square, not 3 rows under 4"),
        ("1,2,3,9\n2,3,1,9\n1,3,2,9\n3,4,5,9\n", "--format matrix or edges"),
        (",1.5,0,\n,,-2,4\n,,,7\n", "line 1: "),
        (BANNER + "2 3 1\n1 2 1\n", "line 2: the matrix must be square"),
        (BANNER + "3 3 2\n1 2 1\n", "line 3: the size line promises 2 entries, not 1"),
        (BANNER + "3 3 1\n1 4 1\n", "line 3: '4' is no node in 1..3"),
        (BANNER + "3 3 1\n1 2 nan\n", "line 3: the value 'nan'"),
        (BANNER + "3 3 2\n1 2 1\n2 1 2\n", "line 4: .* at line 3.*--merge"),
        (BANNER + "99999999999 99999999999 1\n1 2 1\n", "line 2: a case holds at most"),
        (BANNER.replace("real", "complex") + "2 2 1\n1 2 1 1\n", "'complex' is not supported"),
        (BANNER.replace("general", "skew-symmetric") + "2 2 1\n2 1 3\n", "--merge"),
        (gml("p 1 q 2"), "'p', 'q': say which with --columns"),
        (gml("value 1", "value 2"), "--merge"),
        (gml("weight NAN"), r"edge \('1e5', 'b'\): the value 'nan'"),
        (gml("value 1")[:-3], "not valid GML"),
        (graphml("<edge"), "not valid GraphML: .*line 1"),
        (graphml("</graph><graph>"), "one <graph>, not 2"),
        ('<!DOCTYPE g [<!ENTITY x "y">]>' + graphml(""), "entities"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the items are taken from")
def test_refuses(data, message):
    with pytest.raises(InputError, match=message):
        one(data)


def test_a_matrix_market_file_without_its_banner_is_no_edge_list(tmp_path):
    (path := tmp_path / "m.MTX").write_text("3 3 2\n1 2 1.5\n2 3 1\n")
    with pytest.raises(InputError, match="line 1: expected a banner"):
        list(read(path))

"""One table gives one reading: from a file, from a frame of any library, and in chunks."""

import io

import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from crosscheck import verify_chunks
from fast_solver import InputError, Instance, read, solve, solve_chunks

pl = pytest.importorskip("polars")

FRAME = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 1], "weight": [7, 4, 2**60 + 1]})
QUALITY = 2**60 + 12
LIBRARIES = {
    "pandas": pd.DataFrame,
    "Polars": pl.from_pandas,
    "lazy Polars": lambda frame: pl.from_pandas(frame).lazy(),
    "Arrow": pa.Table.from_pandas,
    "Arrow batch": pa.RecordBatch.from_pandas,
}
CHUNKED = {
    "chunks": lambda frame: [frame[:0], frame],
    "Dask": lambda frame: dd.from_pandas(frame, 1),
}


def from_file(frame, kind, **options):
    getattr(frame, f"to_{kind}")(file := io.BytesIO(), index=False)
    return next(read(io.BytesIO(file.getvalue()), **options))


WAYS = {
    "csv": lambda frame: solve(from_file(frame, "csv")),
    "parquet": lambda frame: solve(from_file(frame, "parquet")),
    **{k: lambda x, f=f: solve(Instance.from_pairs(f(x))) for k, f in LIBRARIES.items()},
    **{k: lambda x, f=f: solve_chunks(f(x)) for k, f in CHUNKED.items()},
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.assign(season=2020)
        .iloc[:, [3, 0, 1, 2]]
        .set_axis(["season", "node1", "node2", "weight"], axis=1),
        FRAME.iloc[:, [0, 2, 1]].set_axis(["start", "distance", "end"], axis=1),
        FRAME.assign(year=2020).rename(columns={"weight": "score"}),
    ],
)
def test_the_same_columns(way, frame):
    assert WAYS[way](frame).quality == QUALITY


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("title", "start"), [("year", 19), ("since", 2019), ("t", 1082040961), ("createdAt", 5)]
)
def test_times_are_no_values(way, title, start):
    frame = FRAME.assign(weight=range(start, start + 3)).rename(columns={"weight": title})
    with pytest.raises(InputError, match=f"'{title}' could hold .*(--columns 1,2,3|from_pandas)"):
        WAYS[way](frame)
    assert solve(Instance.from_pandas(frame, weight=title)).quality == 3 * start + 3


@pytest.mark.parametrize("convert", LIBRARIES.values(), ids=LIBRARIES)
def test_any_frame_goes_where_a_dataframe_goes(convert):
    assert Instance.from_pandas(convert(FRAME)) == Instance.from_pandas(FRAME)
    solution = solve_chunks(convert(FRAME))
    assert solution.quality == QUALITY
    verify_chunks([convert(FRAME[:1]), convert(FRAME[1:])], solution)
    square = pd.DataFrame({"name": ["b", "a"], "a": [5, None], "b": [None, 5]})
    assert Instance.from_matrix(convert(square)).pairs == [("b", "a", 5)]


def test_columns_of_polars_and_arrow_make_a_chunk():
    for columns in pl.from_pandas(FRAME).get_columns(), pa.table(FRAME).columns:
        assert solve_chunks([columns]).quality == QUALITY


def test_a_pivot_is_read_by_its_labels():
    rows = pd.DataFrame({"a": [0, 0, 1], "b": [1, 2, 2], "value": [7, 6, 4]})
    case = Instance.from_matrix(rows.pivot(index="a", columns="b", values="value"))
    assert case.pairs == [(0, 1, 7), (0, 2, 6), (1, 2, 4)]


@pytest.mark.parametrize(
    "take",
    [
        Instance.from_pandas,
        Instance.from_pairs,
        lambda frame: Instance.from_pairs(frame.itertuples(index=False)),
        *(lambda frame, f=f: solve_chunks(f(frame)) for f in CHUNKED.values()),
    ],
)
def test_an_id_as_a_number_and_as_text(take):
    frame = pd.read_csv(io.StringIO("source,target,weight\n1,2,7\n2,01,4\n2,x9,6\n"))
    with pytest.raises(InputError, match="2 and '2' could be one item or two"):
        take(frame)


def test_both_forms_are_seen_across_chunks():
    chunks = [([1], [2], [7]), (["1"], ["x9"], [4])]
    with pytest.raises(InputError, match="1 and '1' could be one item or two"):
        solve_chunks(chunks)
    verify_chunks(chunks, solve_chunks(chunks, items=[1, "1"]))


@pytest.mark.parametrize("empty", [(), ([], [], []), [np.array([])] * 3, pd.DataFrame(), FRAME[:0]])
def test_an_empty_chunk(empty):
    solution = solve_chunks([empty, FRAME, empty])
    assert solution.quality == QUALITY
    verify_chunks([FRAME, empty], solution)


@pytest.mark.parametrize("mask", [-np.inf, np.inf, np.nan])
@pytest.mark.filterwarnings("ignore:.*self pair")
def test_a_masked_diagonal(mask):
    frame = pd.DataFrame([(1, 1, mask), (1, 2, 7), (2, 3, 4), (3, 1, 6)], columns=FRAME.columns)
    assert solve(Instance.from_pandas(frame)).quality == 17
    assert {WAYS[way](frame).quality for way in ("csv", "parquet", *CHUNKED)} == {17}
    verify_chunks(frame, solve_chunks(frame))


@pytest.mark.parametrize("kind", ["csv", "parquet", "excel"])
@pytest.mark.parametrize("missing", [0, np.nan, -np.inf])
def test_missing_drops_a_listing(kind, missing):
    frame = FRAME.assign(weight=[7, missing, 6])
    assert [value for *_, value in from_file(frame, kind, missing=missing).pairs] == [7, 6]


def test_the_first_edge_without_a_weight_is_named():
    graph = nx.path_graph(50)
    graph.edges[0, 1]["weight"] = 1
    for k, data in enumerate(sorted(({} for _ in range(48)), key=id, reverse=True), 1):
        graph._adj[k][k + 1] = graph._adj[k + 1][k] = data  # the last edge lies lowest in memory
    with pytest.raises(InputError, match=r"edge \(1, 2\): 'weight' is missing from 48 edges"):
        Instance.from_networkx(graph)

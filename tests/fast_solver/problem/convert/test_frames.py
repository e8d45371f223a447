"""DataFrames in and out, and ``weight=``."""

from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import crosscheck
import ilp_model
from fast_solver import InputError, Instance, ranges, solve, solve_chunks

TRIPLES = [(1, 2, 7), (2, 3, 4), (3, 1, 6), (3, 4, 9)]
FRAME = pd.DataFrame(TRIPLES, columns=["source", "target", "weight"])


@pytest.mark.parametrize(
    "titles",
    [
        ("source", "target", "weight"),
        ("a", "b", "Weight"),
        ("from", "to", "minutes"),
        ("node1", "node2", "x"),
        ("u", "v", "score"),
    ],
)
@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1], [0, 2, 1]])
def test_from_pairs_goes_by_the_titles(titles, order):
    assert Instance.from_pairs(FRAME.set_axis(titles, axis=1).iloc[:, order]).pairs == TRIPLES


def test_from_pairs_without_telling_titles():
    assert Instance.from_pairs(FRAME.set_axis(["v", "w", "x"], axis=1)).pairs == TRIPLES
    tags = pd.DataFrame({"key": ["colour"], "value": ["red"], "n": [3]})
    assert Instance.from_pairs(tags).pairs == [("colour", "red", 3)]
    assert Instance.from_pairs(FRAME.assign(note="x"), items=[9, 3]).items == (9, 3, 1, 2, 4)
    with pytest.raises(InputError, match="or the columns 'i', 'j'"):
        Instance.from_pairs(pd.DataFrame({"r": [0.5], "i": [1], "j": [2]}))
    with pytest.raises(InputError, match="from_pandas"):
        Instance.from_pairs(pd.DataFrame(np.eye(4), columns=list("pqrs")))
    with pytest.raises(InputError, match="repeats pair 0"):
        Instance.from_pairs(pd.concat([FRAME, FRAME]))


@given(
    st.lists(st.tuples(st.sampled_from("abcd"), st.sampled_from("abcd"), st.integers(-2, 2))),
    st.sampled_from([None, "max", "min", "sum"]),
    st.sampled_from([int, lambda v: v / 10, lambda v: v * 2**61, Decimal]),
)
@pytest.mark.filterwarnings("ignore:.*self pair")
def test_from_pandas_follows_the_rules_of_a_file(rows, merge, number):
    rows = [(a, b, number(v)) for a, b, v in rows]
    listings = {}
    for a, b, v in rows:
        if a != b:
            listings.setdefault(frozenset((a, b)), (a, b, []))[2].append(v)
    frame = pd.DataFrame(rows, columns=FRAME.columns)
    if merge is None and any(len(set(values)) > 1 for *_, values in listings.values()):
        with pytest.raises(InputError, match=r"row \d+: the pair .* merge="):
            Instance.from_pandas(frame)
        return
    instance = Instance.from_pandas(frame, merge=merge)
    combine = {"min": min, "sum": sum}.get(merge, max)
    assert instance.pairs == [(a, b, pytest.approx(combine(v))) for a, b, v in listings.values()]
    assert list(instance.items) == list(dict.fromkeys(x for row in rows for x in row[:2]))


def test_from_pandas_keeps_names_and_numbers_as_they_are():
    frame = pd.DataFrame({"source": [2**60 + 1, 1], "target": [0.5, 2.5]})
    frame["weight"] = pd.array([2**60 + 1, 3], "Int64")
    assert Instance.from_pandas(frame).pairs == [(2**60 + 1, 0.5, 2**60 + 1), (1, 2.5, 3)]
    names = pd.DataFrame({"source": ["NA", "7"], "target": ["007", "NA"]}, dtype="category")
    assert Instance.from_pandas(names, weight=None).pairs == [("NA", "007", 1), ("7", "NA", 1)]
    assert type(Instance.from_pandas(FRAME).items[0]) is int


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (FRAME.drop(columns="weight"), "no column is called 'weight'.* weight=None"),
        (pd.concat([FRAME, FRAME.source], axis=1), "2 columns are called 'source'"),
        (FRAME.assign(target=[2, None, 1, 4]).set_axis(list("wxyz")), "row 'x': an item's name"),
        (FRAME.assign(weight=[1, 2, np.nan, 4]), "row 2: the value .*nan.* is not a finite"),
        (FRAME.assign(weight=pd.array([1, None, 3, 4], "Int64")), "row 1: the value <NA>"),
        (FRAME.assign(weight=list("1234")), "row 0: the value '1'"),
        (FRAME.assign(source=[[1]] * 4), "hashable"),
    ],
)
def test_from_pandas_names_the_fault(frame, words):
    with pytest.raises(InputError, match=words):
        Instance.from_pandas(frame)


def test_from_pandas_warns_of_self_pairs():
    with pytest.warns(UserWarning, match="row 0: skipped 1 self pair"):
        assert len(Instance.from_pandas(FRAME.assign(source=[2, 2, 3, 3])).pairs) == 3


def test_to_pandas_keeps_integers_exact_beside_gaps():
    big = 2**60 + 1
    instance = Instance.from_pairs([*((a, b, v + big) for a, b, v in TRIPLES), (5, 6, big)])
    solution = solve(instance, partial=True)
    frame = solution.to_pandas()
    assert list(frame.columns) == ["backup", "value", "price", "stranded"]
    assert list(frame.index) == list(instance.items)
    assert frame.backup.dropna().to_dict() == solution.backup
    assert sum(map(int, frame.value.dropna())) == solution.quality
    assert frame.price.dropna().to_dict() == {x: solution.prices[x] for x in (1, 2, 3, 4)}
    assert set(frame.index[frame.stranded]) == {5, 6}


def test_to_pandas_of_any_solution():
    graph = nx.cycle_graph([(0, 0), (0, 1), "x"])
    frame = ilp_model.solve(graph).to_pandas()
    assert list(frame.index) == list(graph)
    assert frame.price.isna().all()
    assert frame.value.sum() == 3
    assert solve(nx.path_graph(3)).to_pandas().backup.isna().all()
    assert solve(nx.Graph()).to_pandas().empty


@pytest.mark.parametrize("as_graph", [False, True])
@pytest.mark.parametrize("solver", [solve, ilp_model.solve, crosscheck.brute_force])
def test_weight_is_a_function_or_none(solver, as_graph):
    instance = Instance.from_pairs([*TRIPLES, (1, 4, 1)])
    g = instance.to_networkx() if as_graph else instance
    assert solver(g, weight=None).quality == 4
    assert solver(g, weight=lambda a, b, data: -data["weight"]).quality == -18

    def without_the_best(a, b, data):
        return None if {a, b} == {3, 4} else data["weight"]

    solution = solver(g, weight=without_the_best)
    assert solution.quality == 18
    crosscheck.verify(g, solution, weight=without_the_best)
    assert len(ranges(g, weight=without_the_best)) == 4


def test_a_weight_function_must_give_numbers():
    with pytest.raises(InputError, match=r"edge \(0, 1\): the value 'x'"):
        solve(nx.cycle_graph(3), weight=lambda *_: "x")


@pytest.mark.parametrize("build", [Instance.from_pairs, Instance.from_pandas, solve_chunks])
def test_a_number_beside_its_text(build):
    frame = pd.DataFrame({"source": [1, 2, 3], "target": ["2", "3", "x"], "weight": [5, 4, 3]})
    with pytest.raises(InputError, match=r"2 and '2' could be one item or two: .*astype"):
        build(frame)
    build(frame.astype({"source": str}))
    if build != Instance.from_pandas:
        build(frame, items=[2, "2", 3, "3"])


@pytest.mark.parametrize("kind", ["Categorical", "Enum"])
def test_an_arrow_table_with_the_categories_of_polars(kind):
    pl = pytest.importorskip("polars")
    pa = pytest.importorskip("pyarrow", "18")  # an old one cannot build this table
    frame = pl.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [1, 2]})
    names = pl.col("source", "target").cast(pl.Enum([*"abc"]) if kind == "Enum" else pl.Categorical)
    table = pa.table(frame.with_columns(names))
    assert Instance.from_pairs(table).pairs == [("a", "b", 1), ("b", "c", 2)]


@pytest.mark.parametrize("build", [Instance.from_pairs, solve_chunks])
@pytest.mark.parametrize("times", [[2019, 2021], [1700000000, 1700000060]])
def test_times_are_values_only_by_name(build, times):
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "when": times})
    with pytest.raises(InputError, match="title them source, target and weight, or name them"):
        build(frame)
    build(frame.rename(columns={"when": "weight"}))
    assert Instance.from_pandas(frame, weight="when").pairs[0] == ("a", "b", times[0])
    with pytest.raises(InputError):
        build(frame.assign(when=pd.to_datetime(times, unit="s")))


@pytest.mark.parametrize("build", [Instance.from_pairs, Instance.from_pandas, solve_chunks])
def test_weights_stored_as_text(build):
    frame = pd.DataFrame({"source": ["a"], "target": ["b"], "weight": ["5"]})
    with pytest.raises(InputError, match=r"the value '5' is text: .*to_numeric"):
        build(frame)
    build(frame.assign(weight=pd.to_numeric(frame.weight)))

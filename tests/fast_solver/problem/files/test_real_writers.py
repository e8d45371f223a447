"""Seeded graphs, saved as people save them. None may be misread in silence.

``pytest -s`` on this file prints the shares that are read right, warned about and refused.
"""

import json
import random
import re
import warnings
from collections import Counter
from pathlib import Path

import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from fast_solver import InputError, read
from fast_solver.problem.instance import columns_of

ig, pl = pytest.importorskip("igraph"), pytest.importorskip("polars")

NAMES = {
    "from 0": lambda k: k,
    "ids": lambda k: 101 + 7 * k,
    "words": lambda k: f"item{chr(97 + k)}",
    "spaces": lambda k: ["green ", "", "old red "][k % 3] + f"tea{chr(97 + k)}",
    "hashtags": lambda k: "#" * (k % 4 > 0) + f"tag{chr(97 + k)}",
}


def seeded_graph(seed, names):
    rng = random.Random(f"{seed} {names}")
    n = rng.randint(5, 16)
    shape = nx.gnm_random_graph(n, rng.randint(n, 2 * n), seed=rng)
    value = rng.choice([lambda: rng.randint(1, 9), lambda: rng.randint(1, 999) / 8])
    return nx.Graph((*map(NAMES[names], edge), {"weight": value()}) for edge in shape.edges)


def listing(g, titles=("source", "target", "weight")):
    return pd.DataFrame(list(g.edges(data="weight")), columns=titles)


def square(g):
    return nx.to_pandas_adjacency(g, nonedge=np.nan)


def renamed(g, name):
    return nx.Graph((a, b, {name: value}) for a, b, value in g.edges(data="weight"))


FRAMES = {
    "edges": nx.to_pandas_edgelist,
    "unnamed": lambda g: listing(g, None),
    "own titles": lambda g: listing(g, ["dish", "fallback", "liking"]),
    "value first": lambda g: listing(g, ["p", "q", "r"])[["r", "p", "q"]],
    "value between": lambda g: listing(g, ["p", "q", "r"])[["p", "r", "q"]],
    "with keys": lambda g: nx.to_pandas_edgelist(nx.MultiGraph(g), edge_key="ekey"),
    "unnamed with keys": lambda g: pd.DataFrame(nx.MultiGraph(g).edges(keys=True, data="weight")),
    "filtered": lambda g: pd.concat([listing(g)] * 2, ignore_index=True).iloc[g.size() :],
    "square": square,
    "adjacency": nx.to_pandas_adjacency,
    "stack": lambda g: square(g).stack().dropna().to_frame(),
    "stack with gaps": lambda g: square(g).stack().reset_index(),
    "stack, reset": lambda g: square(g).stack().dropna().reset_index(),
    "stack, named": lambda g: square(g).stack().dropna().rename_axis(["row", "col"]).reset_index(),
    "melt": lambda g: square(g).reset_index().melt("index").dropna(),
    "melt with gaps": lambda g: square(g).melt(ignore_index=False),
    "pivot": lambda g: listing(g).pivot(index="source", columns="target", values="weight"),
    "pivot with zeros": lambda g: listing(g).pivot_table(
        "weight", "source", "target", fill_value=0
    ),
    "groupby": lambda g: listing(g).groupby(["source", "target"]).sum(),
}


def by_pandas(make, kind, index):
    def write(g, path):
        frame = make(g)
        if not index and frame.shape[1] < 3:  # or the items would be lost
            frame = frame.reset_index()
        if kind == "parquet":
            frame = frame.rename(columns=str).astype(
                {"variable": str} if "variable" in frame else {}
            )
        with open(path, "wb") as file:
            getattr(frame, f"to_{kind}")(file, index=index)

    return write


def in_polars(g, schema=("source", "target", "weight")):
    return pl.DataFrame(list(g.edges(data="weight")), schema, orient="row")


def as_array(g):
    return nx.to_scipy_sparse_array(g, sorted(g))


def to_file(save):
    def write(g, path):
        with open(path, "wb") as file:
            save(file, g)

    return write


LABELS_IN_THE_INDEX = ("square", "adjacency", "pivot", "pivot with zeros")
WRITERS = {
    **{
        f"pandas {name} {kind} {index=}": by_pandas(make, kind, index)
        for name, make in FRAMES.items()
        for kind in ("csv", "excel", "parquet")
        for index in (True, False)
        if index or name not in LABELS_IN_THE_INDEX
    },
    **{
        f"networkx {kind} {name}": lambda g, path, kind=kind, make=make: getattr(
            nx, f"write_{kind}"
        )(make(g), path)
        for kind in ("gml", "graphml", "gexf")
        for name, make in {
            "plain": nx.Graph,
            "multigraph": nx.MultiGraph,
            "liking": lambda g: renamed(g, "liking"),
        }.items()
    },
    "networkx pajek": nx.write_pajek,
    "networkx json": lambda g, path: Path(path).write_text(
        json.dumps(nx.node_link_data(nx.MultiGraph(g)))
    ),
    "networkx edgelist": lambda g, path, gap=" ": nx.write_edgelist(g, path, delimiter=gap),
    "networkx weighted": lambda g, path, gap=" ": nx.write_weighted_edgelist(
        g, path, delimiter=gap
    ),
    "networkx commas": lambda g, path: nx.write_weighted_edgelist(g, path, delimiter=","),
    "networkx adjlist, unweighted": nx.write_adjlist,
    "networkx bare, unweighted": lambda g, path, gap=" ": nx.write_edgelist(
        g, path, delimiter=gap, data=False
    ),
    "networkx keys, unweighted": lambda g, path: nx.write_gexf(nx.MultiGraph(list(g.edges)), path),
    "Polars csv": lambda g, path: in_polars(g).write_csv(path),
    "Polars unnamed": lambda g, path: in_polars(g, None).write_csv(path),
    "Polars row index": lambda g, path: in_polars(g).with_row_index().write_parquet(path),
    "Polars pivot": lambda g, path: in_polars(g).pivot("target", index="source").write_csv(path),
    "Polars pivot, Parquet": lambda g, path: (
        in_polars(g).pivot("target", index="source").write_parquet(path)
    ),
    "Dask parquet": lambda g, path: dd.from_pandas(listing(g), 3).to_parquet(path),
    "Dask unnamed": lambda g, path: dd.from_pandas(listing(g, list("pqr")), 2).to_parquet(path),
    "Dask partitioned": lambda g, path: dd.from_pandas(listing(g), 1).to_parquet(
        path, partition_on="source"
    ),
    "Dask csv": lambda g, path: dd.from_pandas(listing(g), 2).to_csv(path, single_file=True),
    "SciPy mtx, numbered": to_file(lambda file, g: scipy.io.mmwrite(file, as_array(g))),
    "SciPy npz, numbered": to_file(lambda file, g: scipy.sparse.save_npz(file, as_array(g))),
    "SciPy dense, numbered": to_file(lambda file, g: np.savetxt(file, as_array(g).toarray())),
    **{
        f"igraph {kind}{note}": lambda g, path, kind=kind: ig.Graph.TupleList(
            [(str(a), str(b), value) for a, b, value in g.edges(data="weight")], weights=True
        ).write(path, kind)
        for kind, note in {
            "ncol": "",
            "lgl": "",
            "gml": ", numbered",
            "graphml": ", numbered",
            "pajek": ", numbered",
        }.items()
    },
}


def signature(pairs, writer):
    """The pairs as a set. Where the format drops the names, each item's values."""
    pairs = [(str(a), str(b), 1 if "unweighted" in writer else v) for a, b, v in pairs]
    if "numbered" not in writer:
        return {(frozenset((a, b)), value) for a, b, value in pairs}
    items = {x for pair in pairs for x in pair[:2]}
    return sorted(sorted(value for *ends, value in pairs if x in ends) for x in items)


def attempt(path, options):
    """The pairs, or None if the file is refused, and all that was said."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            case = next(read(path, **options))
            pairs, said = list(case.pairs), [columns_of(case).about_zeros]
        except InputError as error:
            pairs, said = None, [str(error)]
    said = [str(warning.message) for warning in caught] + said
    return pairs, " ".join(text for text in said if text and "self pair" not in text)


def advice_in(message):
    """Each option that the message spells out, as arguments of ``read``."""
    types = {"header": int, "missing": float}
    found = re.findall(
        r"--(columns(?= \d)|header|missing|comments|format)[ =]('.?'|[\w,]*\w)", message
    )
    return [{name: types.get(name, str)(text.strip("'"))} for name, text in found]


def can_be_put_right(path, options, writer, g, steps=3):
    pairs, message = attempt(path, options)
    if pairs is not None and signature(pairs, writer) == signature(g.edges(data="weight"), writer):
        return True
    if not steps:
        return False
    tries = [(path, options | more) for more in advice_in(message) if more.keys() - options.keys()]
    if "--columns A,B,VALUE" in message:  # the user knows which
        known = ["p,q,r", "dish,fallback,liking", "1,2,4", "2,3,5", "2,3,4"]
        tries += [(path, options | {"columns": columns}) for columns in known]
    if "another delimiter" in message and "gap" in WRITERS[writer].__code__.co_varnames:
        WRITERS[writer](g, "with tabs", gap="\t")
        tries.append(("with tabs", {}))
    if "--columns liking" in message:
        tries.append((path, options | {"columns": "liking"}))
    return any(can_be_put_right(*each, writer, g, steps - 1) for each in tries)


def outcome(writer, seed, names):
    g, path = seeded_graph(seed, names), f"{names} {seed}"
    if names in ("spaces", "hashtags") and re.search("adjlist|ncol|lgl", writer):
        return None  # these formats cannot hold such names
    with warnings.catch_warnings(action="ignore"):
        WRITERS[writer](g, path)
    pairs, message = attempt(path, {})
    if pairs is not None and not message:
        right = signature(pairs, writer) == signature(g.edges(data="weight"), writer)
        assert right, f"{path} is misread in silence"
        return "right"
    if re.search("adjlist|lgl", writer) and re.search("adjacency list|LGL", message):
        return "refused"  # formats that are named, and not read
    assert can_be_put_right(path, {}, writer, g), f"the advice does not work: {message}"
    return "refused" if pairs is None else "warned"


@pytest.fixture(scope="module")
def shares():
    yield (counts := Counter())
    del counts[None]
    print(f"\n{counts.total()} files:", {k: f"{n / counts.total():.1%}" for k, n in counts.items()})


@pytest.mark.parametrize("seeds", [[0], pytest.param(range(1, 4), marks=pytest.mark.long)], ids=len)
@pytest.mark.parametrize("writer", WRITERS)
def test_a_file_is_read_right_or_its_message_says_how(shares, writer, seeds):
    shares.update(outcome(writer, seed, names) for seed in seeds for names in NAMES)

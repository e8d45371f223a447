"""Any split of the pairs gives the answer of one solve, and the second pass trusts none of it."""

import io
import os
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosscheck import Mismatch, verify_chunks
from fast_solver import InputError, Instance, chunks, solve, solve_chunks
from fast_solver.problem.convert import chunks as reading

TITLES = ["source", "target", "weight"]
NUMBERS = [int, lambda v: v / 2, lambda v: 2**53 + v, lambda v: v - 2**63 + 3, Fraction]
NAMES = [int, lambda x: x * 10**12 - 5, "dish{}".format, lambda x: (x, "x")]
SQUARE = [(0, 1, 5), (1, 2, 4), (2, 3, 6), (0, 3, 7), (0, 2, 1)]


@pytest.fixture
def small_blocks(monkeypatch):
    """Solve after every few pairs, so that tiny cases are filtered by prices too."""
    monkeypatch.setattr(reading, "BLOCK", 2)
    monkeypatch.setattr(chunks, "FEWEST_WAITING", 0)
    monkeypatch.setattr(chunks, "WAITING_FOR_EACH_ITEM", 0.7)


def as_lists(rows):
    return tuple([row[j] for row in rows] for j in range(3))


def as_arrays(rows):
    return tuple(pd.Series(column).to_numpy() for column in as_lists(rows))


def as_frame(rows):
    return pd.DataFrame(rows, columns=TITLES)[["weight", "source", "target"]]


def in_one_piece(rows, items, minimize):
    best, better = {}, min if minimize else max
    for a, b, v in rows:
        if a != b:
            best[frozenset((a, b))] = better(v, best.get(frozenset((a, b)), v))
    everyone = [*items, *(x for row in rows for x in row[:2])]
    return Instance.from_pairs(((*pair, v) for pair, v in best.items()), everyone)


def exact_quality(solution):
    return sum(map(Fraction, solution.to_pandas().value.dropna().tolist()))


triples = st.tuples(st.integers(0, 6), st.integers(0, 6), st.integers(-3, 3))
pieces = st.tuples(
    st.lists(triples, max_size=12),
    st.sampled_from([as_lists, as_arrays, as_frame]),
    st.none() | st.sampled_from([*NUMBERS, lambda v: 2.0**53 + 2 * v]),
)


@pytest.mark.usefixtures("small_blocks", "either_path")
@settings(max_examples=200)
@given(
    st.lists(pieces, max_size=5),
    st.sampled_from(NUMBERS),
    st.sampled_from(NAMES),
    st.lists(st.integers(0, 7), max_size=2),
    st.booleans(),
    st.booleans(),
)
def test_any_split_gives_the_quality_and_prices_of_one_solve(
    pieces, number, name, extra, minimize, partial
):
    parts = [
        [(name(a), name(b), (own or number)(v)) for a, b, v in rows] for rows, _, own in pieces
    ]
    split = [form(rows) for rows, (_, form, _) in zip(parts, pieces, strict=True)]
    items, question = list(map(name, extra)), {"minimize": minimize, "partial": partial}
    whole = solve(
        in_one_piece([row for rows in parts for row in rows], items, minimize), **question
    )
    merge = "min" if minimize else "max"
    solution = solve_chunks(iter(split), items=items, merge=merge, **question)
    assert list(solution.instance.items) == list(whole.instance.items)
    assert exact_quality(solution) == exact_quality(whole)
    if not any(own for *_, own in pieces):  # among mixed types, equal values may sum differently
        assert solution.quality == whole.quality
    assert solution.prices == whole.prices
    assert solution.stranded == whole.stranded
    assert len(solution.instance.pairs) <= len(solution.instance.items)
    verify_chunks(split[::-1], solution, merge=merge)


def test_without_repeats_the_function_is_the_same_too(small_blocks):
    rng = np.random.default_rng(0)
    rows = [(a, b, int(rng.integers(3))) for a, b in combinations(range(12), 2)]
    solution = solve_chunks(as_arrays(rows[k : k + 7]) for k in range(0, len(rows), 7))
    assert solution.backup == solve(Instance.from_pairs(rows)).backup


def test_prices_keep_most_pairs_from_the_solver(monkeypatch):
    solved, real = [], chunks.run_greedy
    monkeypatch.setattr(
        chunks, "run_greedy", lambda c, m: solved.append(len(c.ends) // 8) or real(c, m)
    )
    rng = np.random.default_rng(0)
    many = ((*rng.integers(500, size=(2, 50_000)), rng.random(50_000)) for _ in range(20))
    solve_chunks(many, merge="max")
    assert sum(solved) < 100_000


@pytest.mark.parametrize(
    ("chunk", "words"),
    [
        (([1, 2], [2, 3], np.array([1.0, np.nan])), r"chunk 1, row 1 \(from 0\): the value"),
        (([1, 2], [2, 3], [1, "x"]), "chunk 1, row 1 .* 'x'"),
        (([1, None], [2, 3], [1, 2]), "chunk 1, row 1 .* name is missing"),
        ((np.ma.masked_equal([1, 2], 2), [2, 3], [1, 2]), "chunk 1, row 1 .* a is masked"),
        (([1], [2, 3], [1, 2]), "chunk 1: .* equally long"),
        ((np.eye(2), [2, 3], [1, 2]), "chunk 1: a must have one dimension"),
        ((1, 2, 3), "chunk 1: expected three columns"),
        (pd.DataFrame(np.eye(4), columns=list("pqrs")), "chunk 1: the value could be in"),
    ],
)
def test_a_bad_chunk_is_named(chunk, words):
    split = [as_lists(SQUARE), chunk]
    with pytest.raises(InputError, match=words):
        solve_chunks(split)
    with pytest.raises(InputError, match=words):
        verify_chunks(split, solve_chunks(split[:1]))


@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([*SQUARE, (1, 3, 5)], "the unused pair 1, 3 of value -?5 beats"),
        ([*SQUARE, (1, 0, 6)], "the pair 1, 0 has the value -?6, not -?5"),
        ([*SQUARE, (1, 9, 0)], "lacks the item 9"),
        ([*SQUARE, (9, 1, 0)], "lacks the item 9"),
        (SQUARE[1:], "no chunk lists the pair"),
        ([(0, 1, 4), *SQUARE[1:]], "no chunk lists the pair .* -?5"),
    ],
)
def test_the_second_pass_rejects(rows, words, minimize):
    def signed(rows):
        return [as_arrays([(a, b, -v if minimize else v) for a, b, v in rows])]

    solution = solve_chunks(signed(SQUARE), minimize=minimize)
    with pytest.raises(Mismatch, match=words):
        verify_chunks(signed(rows), solution, merge="min" if minimize else "max")


@pytest.mark.parametrize("form", [as_lists, as_arrays, as_frame])
@pytest.mark.parametrize(("merge", "other", "quality"), [("max", "min", 26), ("min", "max", 16)])
def test_two_values_within_a_chunk(form, merge, other, quality):
    split, minimize = [form([*SQUARE, (1, 0, 9)])], merge == "min"
    words = rf"chunk 0, row 5 .* pair 1, 0 has the value 9, but 5 at row 0 .*merge='{merge}'"
    with pytest.raises(InputError, match=words):
        solve_chunks(split, minimize=minimize)
    with pytest.raises(InputError, match=f"merge must be '{merge}'"):
        solve_chunks(split, minimize=minimize, merge=other)
    solution = solve_chunks(split, minimize=minimize, merge=merge)
    assert solution.quality == quality
    with pytest.raises(InputError, match=words):
        verify_chunks(split, solution)
    verify_chunks(split, solution, merge=merge)


def test_equal_values_and_self_pairs_need_no_merge():
    assert solve_chunks([as_arrays([*SQUARE, (1, 0, 5), (2, 2, 1), (2, 2, 3)])]).quality == 22


def test_too_many_items_fail_before_any_work(monkeypatch):
    monkeypatch.delattr(chunks.Fold, "add")
    with pytest.raises(InputError, match="items, not 1,000,000,000,000"):
        solve_chunks([], items=range(10**12))
    monkeypatch.setattr(reading, "MAX_ITEMS", 3)
    monkeypatch.setattr("fast_solver.problem.convert.form.MAX_ITEMS", 3)
    with pytest.raises(InputError, match=r"chunk 0: .* items, not 4"):
        solve_chunks([as_arrays(SQUARE)])


def test_the_second_pass_checks_the_proof_itself():
    solution = solve_chunks([as_lists(SQUARE)])
    with pytest.raises(Mismatch, match="the quality is 22"):
        verify_chunks([as_lists(SQUARE)], replace(solution, quality=23))


@pytest.mark.parametrize("partial", [False, True])
def test_one_more_pair_refutes_impossible(partial):
    path = [as_lists(SQUARE[:1]), as_lists(SQUARE[1:3])]
    solution = solve_chunks(path, partial=partial)
    verify_chunks(path * 3, solution)
    with pytest.raises(Mismatch, match=r"that is enough|beats an end's price"):
        verify_chunks([*path, as_lists([(0, 3, -9)])], solution)


@pytest.mark.parametrize("pair", [(0, 8), (8, 0)])
def test_a_pair_with_one_stranded_end_refutes_impossible(pair):
    rows = [*SQUARE, (8, 9, 1)]
    solution = solve_chunks([as_lists(rows)])
    with pytest.raises(Mismatch, match="2 pairs touch the 2 stranded items"):
        verify_chunks([as_lists([*rows, (*pair, 1)])], solution)


@pytest.mark.parametrize(
    "rows", [[], [*SQUARE, (0, 0, 99)], [*SQUARE, (8, 8, 99)], [*SQUARE, (8, 9, 1)]]
)
def test_pairs_that_prove_nothing_refute_nothing(rows):
    """None at all, an item with itself, and those that touch no stranded item."""
    verify_chunks([as_lists(rows)], solve_chunks([as_lists(rows)]))


def test_a_listed_value_is_compared_without_rounding():
    def triangle(value):
        return [as_lists([(0, 1, value), (1, 2, value), (0, 2, value)])]

    with pytest.raises(Mismatch, match="has the value"):
        verify_chunks(triangle(2.0**53 + 4), solve_chunks(triangle(2**53 + 3)))


def test_the_second_pass_takes_only_a_solution():
    with pytest.raises(TypeError, match="expected a Solution, not dict"):
        verify_chunks([as_lists(SQUARE)], {})


def test_a_used_up_generator_proves_nothing():
    once = iter([as_lists(SQUARE[:2])])
    with pytest.raises(InputError, match="only once"):
        verify_chunks(once, solve_chunks(once))


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_on_a_terminal(monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(reading, "QUIET_SECONDS", 0)
    solve_chunks([as_lists(SQUARE)])
    assert ("pairs" in screen.getvalue()) == terminal


def table(rows=6000):
    rng = np.random.default_rng(1)
    a, b = rng.integers(300, size=(2, rows))
    a, b, values = a.astype(str), b.astype(str), a * b % 999
    return pd.DataFrame({"weight": values, "source": a, "target": b})


def test_a_dask_frame_on_threads():
    dd = pytest.importorskip("dask.dataframe")
    frame = dd.from_pandas(table(), npartitions=20)
    solution, expected = solve_chunks(frame, items=["x"], partial=True), solve_chunks(table())
    assert solution.quality == expected.quality
    assert solution.instance.items == ("x", *expected.instance.items)
    verify_chunks(frame, solution)
    with pytest.raises(Mismatch):
        verify_chunks(frame.assign(weight=frame.weight + 1), solution)
    uneven = dd.from_pandas(table().assign(weight=range(6000)), npartitions=2)
    with pytest.raises(InputError, match="merge='max'"):
        solve_chunks(uneven)
    verify_chunks(uneven, solve_chunks(uneven, merge="max"), merge="max")
    with pytest.raises(InputError, match="chunk 19, row 299"):
        solve_chunks(dd.from_pandas(table().assign(weight=[1.0] * 5999 + [np.inf]), npartitions=20))


@pytest.mark.filterwarnings("ignore")  # Dask has much to say about a killed worker
def test_parquet_files_on_a_cluster_that_loses_a_worker(monkeypatch, capsys):
    dd, distributed = pytest.importorskip("dask.dataframe"), pytest.importorskip("distributed")
    dd.from_pandas(table(), npartitions=12).to_parquet("pairs", write_index=False)
    folder, mark = Path("pairs").absolute(), Path("killed").absolute()

    def kill_once(part, partition_info):
        if partition_info["number"] == 7 and not mark.exists():
            mark.touch()
            os._exit(1)
        return part

    monkeypatch.setitem(sys.modules, "ipykernel", None)  # as in a notebook, for the progress bar
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.Client(n_workers=2, threads_per_worker=1, **options):
        frame = dd.read_parquet(folder)
        solution = solve_chunks(frame.map_partitions(kill_once, meta=frame))
        verify_chunks(frame, solution)
    assert mark.exists()
    assert solution.prices == solve_chunks(table()).prices
    assert "100%" in capsys.readouterr().out

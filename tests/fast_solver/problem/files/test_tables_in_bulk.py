"""The bulk readers give what the slow ones give, or leave the file to them."""

import io
import random
import tracemalloc

import numpy as np
import pytest

from fast_solver import InputError, read
from fast_solver.problem.convert.arrays import packed
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.tables import bulk, edges, matrix, rows
from fast_solver.problem.files.tables.layout import edge_layout
from fast_solver.problem.files.tables.pairs import read_slowly

NAMES = ["NA", "nan", "007", "7", "7.0", "True", "thé", "the\u0301", "寿司", "x" * 16, "x" * 40]
ODD_NAMES = ["a b", "a\u00a0", "a\tb", "a,b", 'a"b', "a\nb", "a\n#b", "#a", "", "a\\", "a\x0c"]
VALUES = [
    lambda rng: str(rng.randint(-9, 9)),
    lambda rng: str(rng.randint(-(2**63), 2**63 - 1)),
    lambda rng: repr(rng.random() * 10.0 ** rng.randint(-300, 12)),
    lambda rng: f"{rng.random():.25f}",
    lambda rng: f"{rng.random() * 9:.3f}".replace(".", ","),
]
ODD_VALUES = [
    *["+5", "007", "-0", "-0.0", ".5", "5.", ",5", "1E3", "1,234", "1.234", "1 234", "\u22125"],
    *["1_0", "0x1", "1d3", "1e", "\u0665", "True", "NA", "-", "", "inf", "nan", "1e999", "1e-999"],
    *map(str, [2**53 + 1, 2**63, -(2**63) - 1]),
]
ODD_LINES = ["", "  ", "\t", ",,", ";;", "# a note", ' % "a', "#a,b,1", "---", '"","",""', "a"]


def writer(rng):
    """A delimiter's way to write a row, with quotes and padding now and then."""
    delimiter, quotes, pads = rng.choice(",;\t |"), rng.choice([0, 0, 0.5]), rng.choice([0, 0.2])

    def cell(text):
        if rng.random() < quotes or delimiter in text or "\n" in text:
            text = '"' + text.replace('"', '""') + '"'
        return " " * (rng.random() < pads) + text + " " * (rng.random() < pads)

    return lambda row: delimiter.join(map(cell, row))


def edge_list(rng):
    write, value, odd = writer(rng), rng.choice(VALUES), rng.choice([0, 0.02, 0.1])
    extra = rng.choice([[], [], [""], ["note"]])

    def pick(usual, unusual):
        return rng.choice(unusual) if rng.random() < odd else usual

    names = rng.choice([NAMES, [name for name in NAMES if "." not in name]])
    lines = [write(["from", "to", "weight", *extra[: rng.randint(0, 1)]])]
    for _ in range(rng.randint(3, 12)):
        row = [pick(name, ODD_NAMES) for name in rng.sample(names, 2)]
        row += [pick(value(rng), ODD_VALUES), *extra]
        lines.append(write(pick(row, [row[:2], [*row, ""], [*row, "5"], [*row, "#", "x"]])))
        if rng.random() < 2 * odd:
            lines.append(rng.choice(ODD_LINES))
    return rng.choice(["\n", "\r\n"]).join(lines) + rng.choice(["", "\n", "\n\n"])


def laid_out(text, **hints):
    table = rows.take_sample(Source(io.StringIO(text)), Hints(**hints))
    return table, edge_layout(table)


def outcome(reader, table, layout):
    try:
        pairs = reader(table, layout)
    except InputError as error:
        return str(error)
    if pairs is None:
        return None
    exact = packed(pairs.values, str)
    return pairs.names, pairs.ends.tolist(), exact, list(pairs.lines), dict(table.comments)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("tries", [300, pytest.param(2000, marks=pytest.mark.long)])
def test_both_paths_read_an_edge_list_alike(tries, monkeypatch):
    in_bulk = 0
    for seed in range(tries):
        rng = random.Random(seed)
        monkeypatch.setattr(rows, "BLOCK", rng.choice([128, 1 << 20]))
        monkeypatch.setattr(rows, "FRONT", 0)
        monkeypatch.setattr(rows, "SAMPLE", rng.choice([3, 100]))
        text, hints = edge_list(rng), rng.choice([{}, {}, {}, {"columns": "2,1"}, {"decimal": ","}])
        try:
            table, layout = laid_out(text, format="edges", **hints)
        except InputError:
            continue
        if found := outcome(bulk.read_in_bulk, table, layout):
            in_bulk += 1
            assert found == outcome(read_slowly, *laid_out(text, format="edges", **hints)), text
    assert in_bulk > tries / 2


def matrix_or_error(text):
    try:
        return list(next(read(io.StringIO(text), format="matrix", merge="max")).pairs)
    except InputError as error:
        return str(error)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_both_paths_read_a_matrix_alike(monkeypatch):
    read_in_bulk, found = matrix.read_in_bulk, []
    for seed in range(600):
        rng = random.Random(seed)
        write, value = writer(rng), rng.choice(VALUES)
        cells = [
            [name, *(rng.choice(ODD_VALUES) if rng.random() < 0.1 else value(rng) for _ in "abc")]
            for name in "abc"
        ]
        text = "\n".join(map(write, [["x", *"abc"], *cells]))
        monkeypatch.setattr(matrix, "read_in_bulk", lambda *x: found.append(read_in_bulk(*x)))
        slowly = matrix_or_error(text)
        monkeypatch.setattr(matrix, "read_in_bulk", read_in_bulk)
        assert matrix_or_error(text) == slowly, text
    assert sum(cells is not None for cells in found) > 150


def large(m=50_000):
    return "from,to,weight\n" + "".join(f"n{i // 5},n{i // 5 + i % 5 + 1},{i}\n" for i in range(m))


def test_a_large_file_is_read_in_bulk_and_in_little_memory(monkeypatch):
    monkeypatch.delattr(edges, "read_slowly")
    monkeypatch.setattr(rows, "BLOCK", 1 << 16)
    file = io.BytesIO(large(100_000).encode())
    tracemalloc.start()
    (instance,) = read(file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert instance.pairs[-1] == ("n19999", "n20004", 99_999)
    assert peak < 200 * 100_000


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("x,y,oops", "the value 'oops'"),
        ("x,y,1,5", "expected 3 cells"),
        (",y,1", "an item's name is missing"),
        ("n1,n0,9", "the pair .* but 0 at line 2"),
    ],
)
def test_a_fault_far_below_the_sample_is_named(row, message):
    with pytest.raises(InputError, match=f"line 10004: {message}"):
        list(read(io.StringIO(f"{large(10_000)}\n# a note\n{row}\n")))


def test_two_names_with_one_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(bulk, "hashed", lambda names: np.zeros(len(names), np.uint64))
    (instance,) = read(io.StringIO(large(5000)))
    assert len(instance.items) == 1005

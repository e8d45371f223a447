"""Workbooks, Parquet and NumPy's files."""

import datetime
import io
import sys
import zipfile
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.sparse

from fast_solver import InputError, Instance, read, solve

ROWS = [["from", "to", "value"], ["a", "b", 1], ["b", "c", 2], ["c", "a", 3.5]]
SQUARE = np.array([[0, 7, 1, 3], [7, 0, 4, 2], [1, 4, 0, 6], [3, 2, 6, 0]])  # quality 20
PAIRS = np.array([[0, 1, 7], [1, 2, 4], [2, 0, 6], [2, 3, 3.5]])


def one(data, **hints):
    (case,) = read(io.BytesIO(data), **hints)
    return case


def saved(save, *things, **options):
    save(file := io.BytesIO(), *things, **options)
    return file.getvalue()


def workbook(rows=ROWS, top=1, left=1, **more):
    book = openpyxl.Workbook()
    book.active.title = "Menu"
    book.create_sheet("Empty")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            book.active.cell(top + i, left + j, value)
    for title, state in more.items():
        sheet = book.create_sheet(title)
        sheet.append(["x", "y", 9])
        sheet.sheet_state = state
    return saved(book.save)


def edited(data, old, new):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as given,
        zipfile.ZipFile(out := io.BytesIO(), "w") as copy,
    ):
        parts = {name: given.read(name) for name in given.namelist()}
        assert any(old in part for part in parts.values())
        for name, part in parts.items():
            copy.writestr(name, part.replace(old, new))
    return out.getvalue()


def with_last(*row):
    return workbook([*ROWS[:3], row], top=3)


def test_workbooks(run):
    assert run("fast-solver", stdin=workbook()) == (0, "6.5\n", "")
    assert solve(one(workbook(top=4, left=3))).quality == 6.5
    assert solve(one(workbook(left=3), columns="3,4,5")).quality == 6.5
    assert solve(one(workbook(Old="hidden"))).quality == 6.5
    assert one(workbook(Notes="visible"), sheet="notes").pairs == [("x", "y", 9)]
    assert solve(one(edited(workbook(), b"A1:C4", b"A1:C2"))).quality == 6.5


def test_a_matrix_in_a_sheet():
    rows = [
        [None, *"abcd"],
        *([name, *row] for name, row in zip("abcd", SQUARE.tolist(), strict=True)),
    ]
    assert solve(one(workbook(rows, top=2, left=2))).quality == 20


def test_names_in_a_sheet():
    rows = [ROWS[0], [7, "007", 1], ["#1", datetime.date(2020, 1, 2), 0.1 + 0.7], ["a,\nb", 7, 2]]
    case = one(edited(workbook(rows), b"<v>7</v>", b"<v>7.0</v>"))
    assert case.items == ("7", "007", "#1", "2020-01-02", "a, b")


def test_a_number_stored_as_text_follows_the_decimal_mark():
    data = workbook([*ROWS, ["c", "d", "1,250"]])
    with pytest.raises(InputError, match=r"row 5: .*--decimal"):
        one(data)
    assert solve(one(data, decimal=",")).quality == 7.75
    assert solve(one(data, decimal=".")).quality == 1256.5


def test_a_formula_counts_by_its_saved_result():
    data = with_last("c", "a", "=1+3")
    empty = (
        b"<v />"
        if b"<v />" in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
        else b"<v></v>"
    )
    assert solve(one(edited(data, empty, b"<v>4</v>"))).quality == 7
    with pytest.raises(InputError, match="C6 is a formula without a saved result"):
        one(edited(data, empty, b"<v>0</v>"))


def test_an_error_in_another_column_can_be_left_out():
    data = workbook([[*row, "#N/A" if i else "note"] for i, row in enumerate(ROWS)])
    assert solve(one(data, columns="from,to,value")).quality == 6.5


@pytest.mark.parametrize(
    ("data", "hints", "message"),
    [
        (workbook(Notes="visible"), {}, "'Menu', 'Notes' are filled: choose with --sheet"),
        (workbook(), {"sheet": "x"}, "no sheet is called 'x'.*'Menu'"),
        (workbook(), {"sheet": "Empty"}, "'Empty' is empty"),
        (workbook(), {"delimiter": ";"}, "no --delimiter"),
        (workbook(), {"encoding": "cp1251"}, "no --encoding"),
        (workbook(), {"format": "gml"}, "leave out --format"),
        (with_last("c", "a", "=1+3"), {}, "sheet 'Menu', row 6: .* without a saved result"),
        (with_last("c", "a", "=1+3"), {"columns": "1,2,3"}, "sheet 'Menu', row 6"),
        (with_last("#REF!", "a", 1), {}, "row 6: the cell A6 holds the error '#REF!'"),
        (with_last("#N/A", "a", 1), {"columns": "1,2,3"}, "row 6"),
        (with_last("c", "a", datetime.date(2020, 5, 3)), {}, "row 6: .*'2020-05-03"),
        (with_last("b", "a", 5), {}, "row 6: .* at row 4"),
        (workbook([[1, 2, 3], [None, 4, 5], [None, None, 6]], left=2), {}, "needs labels"),
        (edited(workbook(), b"</sheetData>", b""), {}, "workbook is damaged"),
        (
            edited(workbook(), b"<worksheet", b"<!DOCTYPE x [<!ENTITY a 'b'>]><worksheet"),
            {},
            "entit",
        ),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_workbooks_that_are_refused(data, hints, message):
    with pytest.raises(InputError, match=message):
        one(data, **hints)


@pytest.mark.parametrize(
    "array",
    [SQUARE, SQUARE.astype(">f4"), np.asfortranarray(SQUARE), SQUARE[np.triu_indices(4, 1)]],
)
@pytest.mark.parametrize("save", [np.save, np.savez_compressed])
def test_a_matrix_from_numpy(run, save, array):
    assert run("fast-solver", stdin=saved(save, array)) == (0, "20\n", "")


def test_pairs_from_numpy():
    case = one(saved(np.save, np.asfortranarray(PAIRS)))
    assert list(map(repr, case.items)) == list("0123")
    assert solve(case).quality == 20.5
    assert one(saved(np.save, PAIRS[:, ::-1]), columns="3,2,1") == case
    assert one(saved(np.save, np.rec.fromarrays(PAIRS.T[::-1], names="weight,to,from"))) == case
    assert solve(one(saved(np.save, PAIRS[:3]), format="edges")).quality == 17
    assert solve(one(saved(np.save, SQUARE[:3, :3]))).quality == 12


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_sparse(layout):
    entries = [1, 2, 0, 5], ([0, 0, 1, 3], [1, 1, 2, 1])
    matrix = scipy.sparse.coo_array(entries, shape=(5, 5)).asformat(layout)
    case = one(saved(scipy.sparse.save_npz, matrix), directed=False)
    assert case.items == range(5)
    assert case.pairs == [(0, 1, 3), (1, 2, 0), (3, 1, 5)]


def sparse(**changes):
    parts = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [1], "indptr": [0, 1, 1]}
    return saved(np.savez, **parts | changes)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (saved(np.save, np.array([[None]])), "pickled"),
        (sparse(data=np.array([None])), "pickled"),
        (
            saved(np.save, SQUARE).replace(b"(4, 4), }" + b" " * 12, b"(4000000, 4000000), }"),
            "promises",
        ),
        (saved(np.save, SQUARE)[:-1], "promises 128 bytes, but 127 follow"),
        (saved(np.save, PAIRS[:3]), "--format matrix or edges"),
        (saved(np.save, PAIRS + 0.5), "row 1: the item 0.5"),
        (saved(np.save, PAIRS.T), "transpose"),
        (saved(np.save, SQUARE * 1j), "real numbers"),
        (saved(np.savez, a=SQUARE, b=SQUARE), "'a', 'b'.*numpy.save"),
        (sparse(indices=[2]), "damaged"),
        (sparse(indices=[-1]), "damaged"),
        (sparse(indptr=[0, 2**40, 1]), "damaged"),
        (sparse(shape=[2**40, 2**40]), "a case holds"),
        (sparse(format=np.array(2**27, "u4").view("U1")), "damaged"),
        (sparse(format="dia"), "tocsr"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_arrays_that_are_refused(data, message):
    with pytest.raises(InputError, match=message):
        one(data)


def parquet(frame):
    pytest.importorskip("pyarrow")
    return saved(frame.to_parquet)


def test_parquet_keeps_its_types(run):
    frame = pd.DataFrame({"weight": [2**62 + 1, 2, 3], "source": [1, 2, 3], "target": [2, 3, 1]})
    assert one(parquet(frame)).pairs == [(1, 2, 2**62 + 1), (2, 3, 2), (3, 1, 3)]
    assert one(parquet(frame.set_index(["source", "target"]))) == one(parquet(frame))
    assert one(parquet(frame.astype({"source": "category"}))) == one(parquet(frame))
    assert one(parquet(frame.astype({"source": str}))).items == ("1", "2", "3")
    frame["weight"] = list(map(Decimal, ["0.1", "0.2", "0.4"]))
    assert run("fast-solver", stdin=parquet(frame)) == (0, "0.7\n", "")
    assert run("fast-solver", "--output", "json", stdin=parquet(frame)).code == 0


@pytest.mark.parametrize("order", ["abcdN", "NabcdX", "XNabcd", "NXdcba"])
def test_a_frame_may_have_its_labels_last_or_beside_notes(order):
    frame = pd.DataFrame(SQUARE, columns=list("abcd")).assign(N=list("abcd"), X="note")[list(order)]
    assert solve(one(parquet(frame))).quality == solve(Instance.from_matrix(frame)).quality == 20


def test_a_square_frame_is_a_matrix():
    frame = pd.DataFrame(SQUARE, list("abcd"), list("abcd"))
    for variant in frame, frame.iloc[::-1], frame.reset_index(), pd.DataFrame(SQUARE):
        assert solve(one(parquet(variant))).quality == 20


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"source": ["a", None], "target": ["b", "c"], "weight": [1, 2]}, "<input>, row 2"),
        ({"source": ["a", "b"], "target": ["b", "c"], "weight": [1, None]}, "<input>, row 2"),
        ({"source": [[1], [2]], "target": ["b", "c"], "weight": [1, 2]}, "holds no names"),
        ({"source": np.zeros(2**25, bool), "target": True}, "expands"),
    ],
)
def test_parquet_that_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        one(parquet(pd.DataFrame(columns)))


def test_parquet_names_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        one(b"PAR1\x15\0\0\0")

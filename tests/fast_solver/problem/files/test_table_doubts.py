"""Tables that invite a misreading, and tables that are mostly padding."""

import io

import pandas as pd
import pytest

from fast_solver import InputError, read
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.tables import matrix, rows

COLUMNS = {
    "a": [1, 2, 3, 3, 4, 5, 2],
    "b": [2, 3, 1, 4, 5, 1, 5],
    "value": [7, 14, 26, 9, 11, 30, 8],
    "row": [0, 1, 2, 3, 4, 5, 6],
}


@pytest.fixture(params=["csv", "excel", "parquet"])
def saved(request):
    """Saves the columns under the titles, and gives the file."""
    if request.param == "parquet":
        pytest.importorskip("pyarrow")

    def save(titles, columns):
        named = zip(titles.split(), map(COLUMNS.get, columns.split()), strict=True)
        file = io.BytesIO()
        getattr(pd.DataFrame(dict(named)), f"to_{request.param}")(file, index=False)
        return io.BytesIO(file.getvalue())

    return save


@pytest.mark.parametrize("titles", ["cost u v", "score p q", "distance i j"])
def test_a_named_value_may_stand_first(saved, titles):
    (case,) = read(saved(titles, "value a b"))
    assert sorted(value for *_, value in case.pairs) == sorted(COLUMNS["value"])


@pytest.mark.parametrize(
    ("titles", "columns", "doubt"),
    [
        ("Gewicht von nach", "value a b", "or the columns 'von'"),
        ("von Gewicht nach", "a value b", "or the columns 'von'"),
        ("Nr von nach", "row a b", "or the columns 'von'"),
        ("source target year", "a b value", "'year' could hold times"),
    ],
)
def test_a_doubtful_value_column_is_refused(run, saved, titles, columns, doubt):
    assert doubt in run("fast-solver", stdin=saved(titles, columns).read()).err


@pytest.mark.parametrize("step", [1, 1000])
def test_unix_times_are_unlikely_values(run, step):
    text = "".join(f"{i} {(i + 1) % 12} {(1082040961 + 37 * i) * step}\n" for i in range(12))
    assert "column 3 could hold Unix times" in run("fast-solver", stdin=text).err
    assert run("fast-solver", "--columns", "1,2,3", stdin=text).err == ""
    assert run("fast-solver", stdin=f"from to cost\n{text}").err == ""
    assert run("fast-solver", stdin=f"{text}3 7 5\n").err == ""


def test_fractions_are_unlikely_items(run):
    assert "or the columns 2" in run("fast-solver", stdin="7.5 1 2\n4.5 3 4\n").err


@pytest.mark.parametrize("titles", ["id source target", "edge_id node1 node2"])
def test_an_id_beside_named_items_is_neither_item_nor_value(saved, titles):
    with pytest.raises(InputError, match="count every pair as 1 with --columns 2,3"):
        list(read(saved(titles, "row a b")))


@pytest.mark.parametrize("text", ["a b\nb c 2.5\na c\n", "a b 4\nb c 2.5\na c\n"])
def test_only_some_pairs_have_weights(run, text):
    assert "--columns 1,2" in run("fast-solver", stdin=text).err
    assert run("fast-solver", "--columns", "1,2", stdin=text) == (0, "3\n", "")


@pytest.mark.parametrize("padding", ["\n", "# note\n", ",,\n", "---\n"])
@pytest.mark.parametrize("top", ["a,b,1\n", '"a",b,1\n', "a,b,1\n" * 3000], ids=len)
def test_a_flood_of_idle_lines_is_skipped_but_counted(monkeypatch, top, padding):
    monkeypatch.setattr(rows, "CROWD", 1000)
    monkeypatch.setattr(rows, "BLOCK", 1 << 17)
    text = top + padding * 20_000 + "b,c,2\nc,a,3\n"
    table = rows.take_sample(Source(io.StringIO(text)), Hints())
    assert len(list(table.split())) + len(table.comments) < 10_000
    assert len(next(iter(read(io.StringIO(text)))).pairs) == 3
    with pytest.raises(InputError, match=f"line {text.count(chr(10)) + 1}: the value 'x'"):
        list(read(io.StringIO(text + "c,d,x\n")))


def test_a_flood_within_quotes_is_not_cut_short():
    with pytest.raises(InputError, match="line 2: a quote is not closed, or a cell is huge"):
        list(read(io.StringIO('a,b,1\n"b' + "\n" * 100_000 + 'b",c,2\n')))


@pytest.mark.parametrize(
    "text",
    [",a,b,c\na,0,0.1,2\nb,0.1,0,3\nc,2,3,0\n", "c a b\na 2 9 1\nb 3 1 9\nc 9 2 3\n"],
)
def test_a_plain_matrix_is_parsed_at_once(monkeypatch, text):
    with monkeypatch.context() as patch:
        patch.setattr(matrix, "read_in_bulk", lambda *_: None)
        (slow,) = read(io.StringIO(text))
    monkeypatch.delattr(matrix, "read_cells")
    (fast,) = read(io.StringIO(text))
    assert repr(fast.pairs) == repr(slow.pairs)

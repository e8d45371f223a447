"""A reading is silent only if titles or options settle it, or if no other reading fits."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fast_solver import InputError, read

ROWS = "ash,birch,7\nbirch,cedar,4\nash,cedar,6\n"
FRAME = pd.read_csv(io.StringIO(ROWS), names=["source", "target", "weight"])
DIAGONAL = "4\nseq1 0.000\nseq2 0.700 0.000\nseq3 0.600 0.400 0.000\nseq4 0.100 0.200 0.300 0.000\n"
MARKET = "%%MatrixMarket matrix coordinate real general\n3 3 {}\n{}\n2 3 4\n1 3 6\n"


def gml(attribute, values):
    edges = (f"edge [ source {k} target {(k + 1) % 3} {attribute} {values[k]} ]" for k in range(3))
    return f"graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] {' '.join(edges)} ]"


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        "0 1 7\n1 2 4\n0 2 6\n",
        "dish,fallback,points\n" + ROWS,
        "level_0,level_1,0\n" + ROWS,
        ",,0\n" + ROWS,
        "column_0,column_1,column_2\n1,2,7\n2,4,4\n1,4,6\n",
        "start_node,distance,end_node\n1,7,2\n2,4,3\n1,6,3\n",
        ",index,variable,value\n0,ash,birch,7\n1,birch,cedar,4\n2,ash,cedar,6\n",
        "index,variable,value,note\n" + ROWS.replace("\n", ",checked\n"),
        "source,target,weight\n#ash,#birch,7\n#birch,#cedar,4\n#cedar,#ash,6\n",
        MARKET.format(3, "1 2 0.7D+01"),
        'Creator"me"\n' + gml("cost", [7, 4, 6]),
        gml("weight", [7, 4, 6]).replace("source 1", "source 1.0"),
        re.sub(r"(id|source|target) (\d) ", r"\n \1 green tea \2\n", gml("value", [7, 4, 6])),
        '*Vertices\n0 "ash"\n1 "birch"\n2 "cedar"\n*Edges\n0 1 7\n1 2 4\n0 2 6\n',
    ],
)
def test_a_settled_file_is_silent(run, text):
    assert run("fast-solver", stdin=text) == (0, "17\n", "")


@pytest.mark.parametrize("name", ["index", "root_index", "networkx_key"])
def test_an_attribute_that_may_be_no_value_is_never_summed_unasked(run, name):
    text = gml(name, [7, 4, 6])
    assert run("fast-solver", stdin=text).out in ("", "3\n")
    assert run("fast-solver", "--columns", "source,target", stdin=text) == (0, "3\n", "")
    assert run("fast-solver", "--columns", name, stdin=text) == (0, "17\n", "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2 3 4 5\n2 3\n3 4\n4 5\n", "adjacency list"),
        ("ash birch cedar dale\nbirch cedar dale\ncedar dale\n", "adjacency list"),
        ("source,target,weight\n#ash,birch,7\n", "--comments ''"),
        ("who,5,6,7\n1,7,6,2\n2,1,4,3\n3,9,8,2\n", "the value could be in any"),
        (ROWS + "ash,dale,\n", "line 4: .* --missing=nan"),
        ("graph [" + " a [" * 2000, "line 1: the GML is nested more than 1,000 deep"),
        ("<graphml>" + "<a>" * 2000, "line 1: the XML is nested more than 1,000 deep"),
    ],
    ids=lambda text: text[:20],
)
def test_a_refusal_names_the_cause(text, words):
    with pytest.raises(InputError, match=words):
        list(read(io.StringIO(text)))


def test_a_single_column_is_no_pivot():
    with pytest.raises(InputError, match="expected a square matrix"):
        list(read(io.StringIO("2 2\n0\n1\n"), format="matrix"))


def test_a_bare_gml_label_is_a_name():
    (case,) = read(io.StringIO("graph [ node [ id 1 label Nan ] node [ id 2 label Inf ] ]"))
    assert list(case.items) == ["Nan", "Inf"]


def test_a_folder_of_parquet_files_is_one_table(run):
    pq.write_to_dataset(pa.table(FRAME), "parts", partition_cols=["source"])
    assert run("fast-solver", "parts") == (0, "17\n", "")
    FRAME.assign(more=1).to_parquet("parts/source=birch/the last part, with another column.parquet")
    assert run("fast-solver", "parts").code == 2


def test_parquet_with_arrow_dictionaries(run):
    kind = pd.ArrowDtype(pa.dictionary(pa.int32(), pa.string()))
    FRAME.astype({"source": kind, "target": kind}).to_parquet("pairs")
    assert run("fast-solver", "pairs") == (0, "17\n", "")


def workbook_with(change):
    FRAME.to_excel("plain.xlsx", index=False)
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("changed.xlsx", "w") as changed:
        for name in plain.namelist():
            changed.writestr(name, change(plain.read(name)))
    return "changed.xlsx"


def test_a_strict_workbook(run):
    usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    path = workbook_with(lambda part: re.sub(usual, rb"purl.oclc.org/ooxml/\1/", part))
    assert run("fast-solver", path) == (0, "17\n", "")


def test_a_workbook_of_open_tags(run):
    path = workbook_with(lambda part: part.replace(b"<sheetData>", b"<a>" * 2000))
    assert "nested more than 1,000 deep" in run("fast-solver", path).err


def test_only_a_merged_cell_fills_the_rows_below_it(run):
    FRAME.groupby(["source", "target"]).sum().to_excel("grouped.xlsx")
    assert run("fast-solver", "grouped.xlsx") == (0, "17\n", "")
    book = openpyxl.load_workbook("grouped.xlsx")
    book.active.unmerge_cells("A2:A3")
    book.save("grouped.xlsx")
    assert "row 3: an item's name is missing" in run("fast-solver", "grouped.xlsx").err


@pytest.mark.parametrize(("gap", "order"), [(0, "C"), (np.nan, "F")])
def test_only_the_pairs_of_a_matrix_count_towards_the_limit_on_unpacking(gap, order):
    matrix = np.full((2100, 2100), gap, float, order)
    matrix[5, 2099], matrix[2098, 7] = 7, 4
    np.savez_compressed("matrix.npz", matrix)
    (case,) = read("matrix.npz", format="npz", missing=gap, directed=True)
    assert sorted(case.pairs) == [(5, 2099, 7), (2098, 7, 4)]
    if gap == 0:
        with pytest.raises(InputError, match=r"expands more than 100 times.*--missing 0"):
            list(read("matrix.npz"))


@pytest.mark.parametrize("first", [1851, 20200101, 1700000000, 1700000000 * 10**9])
def test_times_are_summed_only_when_asked(run, first):
    text = f"ash birch {first}\nbirch cedar {first + 1}\nash cedar {first + 2}\n"
    refused = run("fast-solver", stdin=text)
    assert (refused.code, "--columns 1,2,3" in refused.err) == (2, True)
    assert run("fast-solver", "--columns", "1,2,3", stdin=text).out == f"{3 * first + 3}\n"

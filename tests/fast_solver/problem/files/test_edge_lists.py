import gzip
import io
import unicodedata

import pandas as pd
import pytest

from fast_solver import InputError, read

PAIRS = [("thé", "cake", 1.5), ("cake", "soup", 2), ("thé", "soup", -3), ("soup", "pie", 0)]
ROWS = "thé,cake,1.5\ncake,soup,2\nthé,soup,-3\nsoup,pie,0\n"
CLEAN = "source,target,weight\n" + ROWS
SPACED = ROWS.replace(",", " ")


def pairs(data, **hints):
    (instance,) = read(io.BytesIO(data.encode() if isinstance(data, str) else data), **hints)
    return list(instance.pairs)


def each_row(template):
    return "".join(template.format(*pair, i=i) + "\n" for i, pair in enumerate(PAIRS, 1))


SAME = {
    "clean": CLEAN,
    "no header": ROWS,
    "no final newline": CLEAN.strip(),
    "CR": CLEAN.replace("\n", "\r"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16"]},
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "one name decomposed": CLEAN.replace("é", unicodedata.normalize("NFD", "é"), 1),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned tabs": ROWS.replace(",", "\t").replace("thé", "thé\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and decimal commas": SPACED.replace(".", ","),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"'),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "quotes and stray spaces": each_row(' "{}" , "{}",{} '),
    "quotes and spaces": each_row('"{}" "{}" {}'),
    "no-break spaces": each_row("{}\u00a0,{},\u00a0{}"),
    "typeset minus": CLEAN.replace("-", "\u2212"),
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "comments": '% a "menu\n# of 4, 5, 6\n' + SPACED + "# thé pie 9\n",
    "remarks": each_row("{} {} {} # 7 of them"),
    "title": "Lunch\n\n" + CLEAN,
    "title and no header": "Lunch\n" + ROWS,
    "padded title": "Lunch,,\n,,\n" + CLEAN,
    "title with commas": "Lunch, spring, final\nRows,4\n" + CLEAN,
    "title among spaces": "Our lunch menu\n" + CLEAN.replace(",", " "),
    "title that names a value": "Edge weight list\n" + CLEAN.replace(",", " "),
    "networkx": each_row("{} {} {{'weight': {}}}"),
    "unknown titles": "dish,fallback,yum\n" + ROWS,
    "capitals": "SOURCE,Target,WeIgHt\n" + ROWS,
    "other names": "item1,item2,points\n" + ROWS,
    "a year above the values": "from,to,2019\n" + ROWS,
    "ruled header": "from to value\n---- -- -----\n" + SPACED,
    "id before the weight": "Source,Target,Type,id,weight\n" + each_row("{},{},x,{i},{}"),
    "id beside the only number": "from,to,id,points\n" + each_row("{},{},{i},{}"),
    "a column of notes": each_row("{},{},{},good"),
    "columns in another order": "weight,to,year,from\n" + each_row("{2},{1},2001,{0}"),
    "items after a season": "season,node1,node2,weight\n" + each_row("1,{},{},{}"),
    "commented header": "# source, target, layer, weight\n" + each_row("{},{},{i},{}"),
    "pandas": pd.DataFrame(PAIRS).to_csv(),
    "pandas without index": pd.DataFrame(PAIRS).to_csv(index=False),
    "pandas with more columns": "0,1,2,kind,share\n" + each_row("{},{},{},x,0.{i}"),
    "R": '"from" "to" "weight"\n' + each_row('"{i}" "{}" "{}" {}'),
    "both directions": CLEAN + each_row("{1},{0},{2}"),
}


@pytest.mark.parametrize("data", SAME.values(), ids=SAME)
def test_a_file_as_people_save_it_reads_like_a_clean_one(data):
    assert pairs(data) == PAIRS


@pytest.mark.parametrize(
    ("data", "hints", "expected"),
    [
        ('"a, b","c ""d""",1\n"e\nf",#g,2\n', {}, [("a, b", 'c "d"', 1), ("e\nf", "#g", 2)]),
        ("New York,Apollo 11 x,3\n", {}, [("New York", "Apollo 11 x", 3)]),
        ("NA,nan,1\n007,7,2\n", {}, [("NA", "nan", 1), ("007", "7", 2)]),
        ("a,b,3,x;y;z\nb,c,4,x;y;z\n", {}, [("a", "b", 3), ("b", "c", 4)]),
        ("source,target,5\ntarget,c,1\n", {}, [("source", "target", 5), ("target", "c", 1)]),
        ("% sym\n% 2 3 3\n1 2 5\n2 3 8\n", {}, [("1", "2", 5), ("2", "3", 8)]),
        ("1 2 1\n2 3 2\n1 3 3\n", {}, [("1", "2", 1), ("2", "3", 2), ("1", "3", 3)]),
        ("0,1,2\n1,2,5\n", {"header": 0}, [("0", "1", 2), ("1", "2", 5)]),
        ("a,b,9223372036854775807\n", {}, [("a", "b", 2**63 - 1)]),
        ("a,b,9007199254740993\nb,c,.5\n", {}, [("a", "b", 2**53 + 1), ("b", "c", 0.5)]),
        ('a,b,"1,234.5"\nb,c,"1,000"\n', {}, [("a", "b", 1234.5), ("b", "c", 1000)]),
        ("a;b;0,828\nb;c;1,234\n", {}, [("a", "b", 0.828), ("b", "c", 1.234)]),
        ("a;b;1 234\n", {}, [("a", "b", 1234)]),
        ("a;b;1,234\n", {"decimal": ","}, [("a", "b", 1.234)]),
        ("a;b;1,234\n", {"decimal": "."}, [("a", "b", 1234)]),
        ("a;b;1.234\n", {"decimal": ","}, [("a", "b", 1234)]),
        ("a b 1 2\n", {"columns": "1,2,4"}, [("a", "b", 2)]),
        ("p,q,r,s\na,b,1,2\n", {"columns": ["Q", "p", "r"]}, [("b", "a", 1)]),
        ("from,to,r,s\na,b,1,2\n", {"columns": "s"}, [("a", "b", 2)]),
        ("0,1,2,3\na,b,1,2\n", {"columns": "0,1,3"}, [("a", "b", 2)]),
        ("from,to\na,b\n", {"columns": "1,2"}, [("a", "b", 1)]),
        ("a,b\nb,c\n", {"columns": [1, 2]}, [("a", "b", 1), ("b", "c", 1)]),
        ("a,b,cost\na,b,1\n", {"header": 1}, [("a", "b", 1)]),
        ("a:b:1\n", {"delimiter": ":"}, [("a", "b", 1)]),
        ("#a,b,1\n", {"comments": ""}, [("#a", "b", 1)]),
        ("1 3 1\n1 2 1\n", {"format": "edges"}, [("1", "3", 1), ("1", "2", 1)]),
        ("a,b,1\nb,a,3\na,b,1\n", {"merge": "sum"}, [("a", "b", 5)]),
        ("a,b,1\nb,a,3\n", {"merge": "max"}, [("a", "b", 3)]),
        ("a,b,1\nb,a,3\n", {"merge": "min"}, [("a", "b", 1)]),
    ],
)
def test_reads(data, hints, expected):
    assert pairs(data, **hints) == expected


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (CLEAN + "cake,thé,2\n", "line 6: .*'cake', 'thé' .* 2.0, but 1.5 at line 2.*--merge"),
        *[(f"{CLEAN}x,y,{v}\n", "line 6: the value") for v in ["", "nan", "inf", "1e999", "1_0"]],
        *[(f"x,y,{v}\n{ROWS}", "line 1: the value") for v in ["", "NA", "-inf", "5kg"]],
        ("x,y\n" + ROWS, "line 1: the value is missing"),
        ("x y\n" + SPACED, "line 1: the value or an item is missing"),
        ("1 2 5\n2 3\n1 3 4\n3 4 1\n", "line 2: the value or an item is missing"),
        ("weight,height,NA\n" + ROWS, "line 1: the value 'NA'"),
        ("1,2,oops\n2,3,1\n", "line 1: the value 'oops'"),
        ("cake,pie,oops\n" + ROWS, "line 1: .*--header 1"),
        ("p,q,r\nx,y,oops\n" + ROWS, "line 2: the value 'oops'"),
        (CLEAN + ",y,1\n", "line 6: an item's name is missing"),
        (CLEAN + "x,y,1,5\n", "line 6: expected 3 cells, not 4"),
        (SPACED + "Route 66 pie 5\n", "line 5: expected 3 cells, not 4"),
        (CLEAN + '"x,y,1\ny,z,2\n"z,x,3\n', "line 6: a quote is not closed"),
        (CLEAN + "x,y,9223372036854775808\n", "line 6: .* overflows 64 bits"),
        ("a;b;1,234\nb;c;5\n", "line 1: '1,234' could be .*--decimal"),
        ("a;b;5\nb;c;1.234\n", "line 2: '1.234' could be .*--decimal"),
        ("a;b;1,5\nb;c;2.5\n", "line 2: .* different decimal marks"),
        ("a b 1 2\nb c 3 4\n", "columns 3, 4: say which with --columns"),
        ("from,to,weight,value\na,b,1,2\n", "'weight', 'value': say which"),
        ("kind,p,q,weight\nx,a,b,1\nx,b,c,1\n", "items could be .*--columns"),
        ("from,to,id\na,b,1\n", "no column holds values"),
        ("a,b\nb,c\n", "--columns 1,2"),
        ("1 2\n2 3\n3 4\n1 4\n", "--columns 1,2"),
        ("#tag,cake,1\n" + ROWS, "line 1: .*--comments"),
        ("1 3 3\n1 2 1\n2 3 2\n1 3 3\n", "--format contest, edges"),
        ("1 3 3\n1 2 1\n2 9 2\n1 3 3\n", "--format contest, edges"),
        ("oops\n\n3 3\n1 2 1\n2 3 2\n1 3 3\n", "line 1: 'oops' is not an integer"),
        ("1 x 3 1 2 1 2 3 2 1 3 3", "line 1, case 1: 'x' is not an integer"),
        ("2 3 3\n1 2 1\n2 3 2\n1 3 3\n3 1\n1 1 3\n", "line 6, case 2: .* itself"),
        (ROWS + CLEAN, "line 5: the rows above this header could be pairs"),
        ("source,target,weight\n", "line 1: there are no pairs"),
        ("# nothing\n", "empty but for comments"),
        (CLEAN.encode() + b"caf\xe9,x,1\n", "line 6: the byte 0xE9 is not UTF-8"),
        (CLEAN + "x\0,y,1\n", "line 6: a NUL byte"),
        (bytes(range(256)), "binary"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "gzip data is cut off"),
    ],
)
def test_refuses(data, message):
    with pytest.raises(InputError, match=message):
        pairs(data)


@pytest.mark.parametrize(
    ("hints", "message"),
    [
        ({"columns": "source,target,size"}, "no column 'size': choose from 'source'"),
        ({"columns": "0,1,2"}, "no column '0'"),
        ({"columns": "1,1,3"}, "one column twice"),
        ({"header": 99}, "line 99"),
        ({"format": "word"}, "unknown format"),
        ({"merge": "mean"}, "max, min or sum"),
        ({"format": "matrix"}, "square matrix"),
        ({"format": "contest"}, "line 1: .* is not an integer"),
    ],
)
def test_refuses_hints_that_do_not_fit(hints, message):
    with pytest.raises(InputError, match=message):
        pairs(CLEAN, **hints)


def test_self_pairs_are_skipped_with_one_warning():
    with pytest.warns(UserWarning, match="line 6: skipped 2 self pairs, .* 'pie'") as caught:
        assert pairs(CLEAN + "pie,pie,1\ncake,cake,2\n") == PAIRS
    assert [warning.filename for warning in caught] == [__file__]

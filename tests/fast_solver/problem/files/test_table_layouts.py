"""Count lines, columns that only look like items, and matrices. Advice in a message must work."""

import io
import subprocess
import sys

import numpy as np
import pytest

from fast_solver import InputError, read
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.tables import read_table

RING = [("1", "2", 7), ("2", "3", 4), ("3", "4", 6), ("4", "1", 3), ("1", "3", 1)]
NUMBERED = [(int(a), int(b), value) for a, b, value in RING]
UNWEIGHTED = [(a, b, 1) for a, b, _ in RING]


def one(text, **hints):
    (instance,) = read(io.StringIO(text), **hints)
    return instance


def rows(template):
    degree = {"1": 3, "2": 2, "3": 3, "4": 2}
    return "".join(
        template.format(a, b, value, i=i, da=degree[a], db=degree[b]) + "\n"
        for i, (a, b, value) in enumerate(RING)
    )


@pytest.mark.parametrize("counts", ["5 5\n", "5\n5\n", "# a ring\n5 5 \n\n"])
@pytest.mark.parametrize("template", ["{} {} {}", "{}\t{}\t{}", "{},{},{}"])
def test_a_count_line_keeps_the_items_in_no_pair(counts, template):
    instance = one(counts + rows(template), format="edges")
    assert list(instance.items) == [1, 2, 3, 4, 5]
    assert instance.pairs == NUMBERED


@pytest.mark.parametrize(
    ("text", "items"),
    [("4 2\n0 1 .5\n1 2 .5\n", [0, 1, 2, 3]), ("3 2\na b 1\nb c 1\n", ["a", "b", "c"])],
)
def test_counted_items_start_at_0_or_have_names(text, items):
    assert list(one(text).items) == items


@pytest.mark.parametrize(
    ("text", "hints", "expected"),
    [
        ("4 5\n" + rows("{} {}"), {"columns": "1,2"}, [(a, b, 1) for a, b, _ in NUMBERED]),
        ("u,v,weight,degree1,degree2\n" + rows("{},{},{},{da},{db}"), {}, RING),
        ("LINK,P,Q,weight\n" + rows("{i},{},{},{}"), {}, RING),
        ("road,A,B,length\n" + rows("{i},{},{},{}"), {}, RING),
        ("layer,u,v,weight\n" + rows("{da},{},{},{}"), {}, RING),
        ("#p\tq\tr\ts\n" + rows("{}\t{}\t0\t{}"), {"columns": "p,q,s"}, RING),
        ("#node1\tnode2\tr\tweight\n" + rows("{}\t{}\t0\t{}"), {}, RING),
        ("1 hub 5\n2 hub 7\n", {}, [("1", "hub", 5), ("2", "hub", 7)]),
        (rows("{},{},{}") + "2,4,0\n", {"missing": 0}, RING),
        ("% bip\n1 1 5\n2 1 4\n", {}, [("left 1", "right 1", 5), ("left 2", "right 1", 4)]),
    ],
)
def test_reads(text, hints, expected):
    assert one(text, **hints).pairs == expected


@pytest.mark.parametrize(
    ("text", "message", "hints", "expected"),
    [
        ("4 5 9\n" + rows("{} {} {}"), "line 1: .*--header 1 skips", {"header": 1}, RING),
        ("4 4 5\n" + rows("{} {} {}"), "line 1: .*--header 1 skips", {"header": 1}, RING),
        ("4 6\n" + rows("{} {} {}"), "6 pairs, not 5.*--header 1 skips", {"header": 1}, RING),
        ("4\n6\n" + rows("{} {} {}"), "6 pairs, not 5.*--header 2 skips", {"header": 2}, RING),
        ("3 5\n" + rows("{} {} {}"), "line 4: '4' is no item in 1..3", {"header": 1}, RING),
        (rows("{} pp {}"), "items could be .*--columns 1,3", {"columns": "1,3"}, UNWEIGHTED),
        ("link,A,B\n" + rows("{i},{},{}"), "--columns 2,3", {"columns": "2,3"}, UNWEIGHTED),
        (rows("e {} {}"), "items could be .*--columns 2,3", {"columns": "2,3"}, UNWEIGHTED),
    ],
)
def test_a_refusal_names_an_option_that_works(text, message, hints, expected):
    with pytest.raises(InputError, match=message):
        one(text, format="edges")
    assert one(text, **hints).pairs == expected


@pytest.mark.parametrize("five", ["5", "5 000"])
def test_infinity_in_a_matrix_needs_missing(five):
    text = f",a,b,c\na,0,{five},inf\nb,{five},0,2\nc,Inf,2,0\n"
    with pytest.raises(InputError, match=r"line 2, column 'c'.*--missing inf"):
        one(text)
    pairs = one(text, missing=np.inf).pairs
    assert repr(list(pairs)) == repr([("a", "b", int(five.replace(" ", ""))), ("b", "c", 2)])


@pytest.mark.parametrize("n", [8, 250])
def test_a_matrix_that_is_symmetric_but_for_rounding(n):
    matrix, file = np.corrcoef(np.random.default_rng(1).random((n, 9))), io.StringIO()
    assert (matrix != matrix.T).any()
    np.savetxt(file, matrix)
    values = [value for _, _, value in one(file.getvalue()).pairs]
    assert values == matrix[np.triu_indices(n, 1)].tolist()


def test_mirrored_cells_that_differ_name_both_places():
    with pytest.raises(InputError, match=r"line 3, column 'a': .* 2, but 1 at line 2, column 'b'"):
        one(",a,b\na,,1\nb,2,\n")


def test_a_triangle_with_labels_above_keeps_its_first_column():
    assert one("a,b,c\n0\n4,0\n6,7,0\n").pairs == [("b", "a", 4), ("c", "a", 6), ("c", "b", 7)]


def test_the_layout_is_explained():
    source = Source(io.StringIO("Lunch\nid;from;to;Value\n1;a;b;0,5\n"))
    read_table(source, Hints())
    assert source.explanation["delimiter"] == "semicolon"
    assert source.explanation["header"] == "line 2"
    assert source.explanation["decimal mark"] == "','"
    assert source.explanation["columns"] == "items in 2 ('from') and 3 ('to'), value in 4 ('Value')"


def test_a_small_table_does_not_import_pandas(menu):
    code = "import sys, fast_solver as f; list(f.read(sys.argv[1])); print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code, menu], text=True) == "False\n"

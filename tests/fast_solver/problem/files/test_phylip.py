import io

import pytest

from fast_solver import InputError, read

LOWER = "4\nash\nbirch 7.0\ncedar 1.0 4.0\ndale  3.0 2.0 6.0\n"
SQUARE = "   4\nash 0 7 1 3\nbirch 7 0 4 2\ncedar 1 4 0 6\ndale 3 2 6 0\n"
TREES = ["ash", "birch", "cedar", "dale"]
LAYOUTS = {
    "lower": (LOWER, TREES),
    "square": (SQUARE, TREES),
    "diagonal": ("4\nash 0\nbirch 7 0\ncedar 1 4 0\ndale 3 2 6 0\n", TREES),
    "upper": ("4\nash 7 1 3\nbirch 4 2\ncedar 6\ndale\n", TREES),
    "upper diagonal": ("4\nash 0 7 1 3\nbirch 0 4 2\ncedar 0 6\ndale 0\n", TREES),
    "wrapped": ("4\nash 0 7\n 1 3\nbirch 7 0\n 4 2\ncedar 1 4\n 0 6\ndale 3 2\n 6 0\n", TREES),
    "wrapped lower": (LOWER.replace("2.0 ", "2.0\n  "), TREES),
    "strict": (
        "4\nMt. ash 2\nSilverbirc7.0\nRed cedar 1.0 4.0\ndale      3.0 2.0 6.0\n",
        ["Mt. ash 2", "Silverbirc", "Red cedar", "dale"],
    ),
    "long names": (LOWER.replace("ash", "Sorbus_aucuparia"), ["Sorbus_aucuparia", *TREES[1:]]),
    "tabs": (
        SQUARE.replace(" ", "\t").lstrip().replace("ash", "the mountain ash"),
        ["the mountain ash", *TREES[1:]],
    ),
    "numbers for names": ("4\n1 0 7 1 3\n2 7 0 4 2\n3 1 4 0 6\n4 3 2 6 0\n", list("1234")),
    "numbers, lower": ("4\n1\n2 7\n3 1 4\n4 3 2 6\n", list("1234")),
}


@pytest.mark.parametrize(("text", "items"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(run, either_path, text, items):
    (case,) = read(io.StringIO(text))
    assert list(case.items) == items
    values = {tuple(sorted(map(items.index, pair))): value for *pair, value in case.pairs}
    assert values == {(0, 1): 7, (0, 2): 1, (1, 2): 4, (0, 3): 3, (1, 3): 2, (2, 3): 6}
    assert run("fast-solver", stdin=text) == (0, "20\n", "")


@pytest.mark.parametrize(("replicates", "quality"), [(2, "20\n"), (0, "15\n")])
def test_replicates(run, replicates, quality):
    text = f"4\nash\nbirch 7 {replicates}\ncedar 1 9 4 9\ndale 3 9 2 9 6 9\n"
    assert run("fast-solver", stdin=text) == (0, quality, "")


@pytest.mark.parametrize("word", ["-1", "-inf", "inf", "nan"])
def test_missing(run, word):
    assert run("fast-solver", "--missing", word, stdin=LOWER.replace("7.0", word)).out == "15\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LOWER.replace("4.0", "x"), "line 4: the distance 'x' is not a number"),
        (LOWER.replace(" 4.0", ""), "line 4: expected 2 distances after 'cedar', not 1"),
        (LOWER.replace("4\n", "5\n"), "line 5: the distances end after 4 of 5 rows"),
        (LOWER.replace("4\n", "3\n"), "line 5: there is more after the 3 rows"),
        ("1\x1d\n", "line 1: the distances end after 0 of 1"),
        (LOWER.replace("dale", "ash"), "line 5: the name 'ash' is repeated from line 2"),
        (SQUARE.replace("birch 7", "birch 8"), "line 3.*line 2.*--merge"),
        (LOWER.replace("4\n", "999999999\n"), "4 of 999,999,999 rows"),
    ],
)
def test_faults(text, message):
    with pytest.raises(InputError, match=message):
        list(read(io.StringIO(text), format="phylip"))


def test_a_large_integer_stays_exact_beside_a_decimal():
    (case,) = read(io.StringIO(f"3\nash\nbirch 0.5\ncedar {2**53 + 1} ?\n"))
    assert case.pairs == [("birch", "ash", 0.5), ("cedar", "ash", 2**53 + 1)]

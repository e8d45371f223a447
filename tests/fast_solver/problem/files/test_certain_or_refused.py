"""Tables with one plausible reading, and tables with two, whose refusal must say how to go on.

A slash separates rows.
"""

import io
import math
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from fast_solver import InputError, Instance, read, solve
from fast_solver.problem.instance import columns_of

MENU = "tea,cake,5/cake,soup,4/soup,tea,3/soup,pie,2"  # of quality 14, as most tables here are
NUMBERED = "1,2,5/2,3,4/3,1,3/3,4,2"
PIVOT = ",birch,cedar,dale/ash,5,3,/birch,,4,/cedar,,,2"
TOTALS = ",a,b,c,d,All/a,,5,3,,8/b,5,,4,,9/c,3,4,,2,9/d,,,2,,2/All,8,9,9,2,28"
PADDED = ",a,b,c,d/a,0,5,3,0/b,0,0,4,0/c,0,0,0,2/d,0,0,0,0"
DISTANCES = "4/a 0 5 3 -1.000/b 5 0 4 -1.000/c 3 4 0 2/d -1.000 -1.000 2 0"


def lines(table):
    return table.replace("/", "\n") + "\n"


def one(table, **options):
    return next(read(io.StringIO(lines(table)), **options))


@pytest.mark.parametrize(
    "table",
    [
        "Gericht;Ersatz;Wert/" + MENU.replace(",", ";"),
        MENU.replace("tea", "green tea", 1).replace(",tea", ",green\u00a0tea"),
        "from,to,weight/1,2.0,5/2,3.0,4/3,1.0,3/3,4.0,2",
        "from,to,cost,year/" + MENU.replace("/", ",2020/") + ",2021",
        "p,q,goals1,goals2,value/a,b,1,0,5/b,c,1,1,4/c,a,0,1,3/c,d,2,1,2",
        f"{MENU}/# tea,pie,9",
        PIVOT,
        DISTANCES,
        "4/seq1 0.000/seq2 5.000 0.000/seq3 3.000 4.000 0.000/seq4 1.000 1.000 2.000 0.000",
    ],
)
def test_one_reading_is_silent(run, table):
    assert run("fast-solver", stdin=lines(table)) == (0, "14\n", "")


def test_minus_one_is_no_distance():
    assert solve(one(DISTANCES), minimize=True).quality == 14


@pytest.mark.parametrize(
    ("table", "option", "answer"),
    [
        (MENU.replace("/cake", "/Cake"), "--names ignore-case", 14),
        (MENU.replace("/cake", "/Cake"), "--names exact", "impossible"),
        (MENU.replace("/cake", "/cake."), "--names exact", "impossible"),
        (PIVOT.replace("/cedar", "/Cedar"), "--names ignore-case", 14),
        (PIVOT.replace("/cedar", "/ceder"), "--format matrix", "impossible"),
        (",a,b,c,d/a,0,5,3,1/b,,0,4,1/c,,,0,2", "--format matrix", 14),
        (",a,b,c/x,0,7,6/y,7,0,4/z,6,4,0", "--format matrix", 17),
        ("0,11,12,13,14/11,0,5,3,1/12,5,0,4,1/13,3,4,0,2/14,1,1,2,0", "--header 1", 14),
        ("0,30,10,40,20/30,0,5,3,1/10,5,0,4,1/40,3,4,0,2/20,1,1,2,0", "--header 1", 14),
        ("0,1,2,3/1,0,4,5/2,4,0,6/3,5,6,0", "--header 0", 18),
        (f"{MENU}/% fat,tea,1", "--comments ''", 15),
        (f"{MENU}/#tea,pie,9", "--comments '#'", 14),
        (f"{PIVOT}/%ile,1,,", "--comments ''", 15),
        ("70 1 2/40 2 3/60 1 3/20 3 4", "--columns 2,3,1", 190),
        ("70 1 2/40 2 3/3 1 3/20 3 4", "--columns 2,3,1", 133),
        ("from,to,cost,benefit/" + MENU.replace("/", ",1/") + ",2", "--columns 1,2,3", 14),
        ("from,to,km,Weight/" + MENU.replace("/", ",1/") + ",1", "--columns 1,2,3", 14),
        ("from,to,ekey/" + MENU, "--columns 1,2", 4),
        ("a,b,2019/b,c,2020/c,a,2021", "--columns 1,2", 3),
        ("2 3 1082040961/3 4 1082155839/4 2 1082414391/4 5 1082439619", "--columns 1,2", 4),
        ("from,to,weight/1,2,7,50/2,3,4,51/3,1,6,52", "--columns 1,2,3", 17),
        ("0,1,2/" + NUMBERED, "--header 1", 14),
        ("0 1 2/" + NUMBERED.replace(",", " "), "--header 0", 16),
        ("row,col,0/" + MENU, "--header 1", 14),
        ("jam,bun,TBD/" + MENU, "--header 1", 14),
        ("Lunch,spring,2024/from,to,weight/" + MENU, "--header 2", 14),
        ("4 3 1/1 2 5/2 3 4/1 4 2", "--header 1", "impossible"),
        ("4 3 1/1 2 5/2 3 4/1 4 2", "--header 0", 12),
        ("a\tb\t1.500/b\tc\t400/c\ta\t300", "--decimal ,", 2200),
        ("a,b,1.500/b,c,400/c,a,300", "--decimal .", 701.5),
        (";a;b;c/a;;1.500;3/b;;;4/c;;;".replace(";", "\t"), "--decimal ,", 1507),
        (PADDED, "--missing 0", 14),
        (DISTANCES.replace("2", "-2"), "--missing -1", 10),
    ],
)
def test_two_readings_are_refused_and_the_advice_works(run, table, option, answer):
    code, out, err = run("fast-solver", stdin=lines(table))
    assert (code, out) == (2, "")
    assert option in err
    assert run("fast-solver", *shlex.split(option), stdin=lines(table))[:2] == (0, f"{answer}\n")


def test_phylip_names_that_split_in_two_ways(run):
    text = lines("3/seq1 1.000/seq2 7.000 1.000/seq3 6.000 4.000 1.000")
    advice = run("fast-solver", stdin=text).err
    for option, answer in ("--delimiter space", "17\n"), ("--columns 10", "6\n"):
        assert f"--format phylip {option}" in advice
        assert run("fast-solver", "--format", "phylip", *option.split(), stdin=text).out == answer


@pytest.mark.parametrize("label", ["All", "Grand Total", "Yhteensä"])
def test_totals_are_no_item(label):
    table = TOTALS.replace("All", label)
    frame = pd.read_csv(io.StringIO(lines(table)), index_col=0)
    for attempt in lambda: one(table), lambda: Instance.from_matrix(frame):
        with pytest.raises(InputError, match=f"'{label}' looks like totals"):
            attempt()
    assert solve(one(frame.iloc[:-1, :-1].to_csv())).quality == 14
    assert label in one(frame.iloc[::-1, ::-1].to_csv()).items


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (",Alton,Bray,Cork/Alten,0,5,7/Bray,6,0,3/Cork,7,3,0", "'Alten' .* 'Alton' .* labels$"),
        ("0,a,b,c/a,1 min,11 mins,2 mins/b,11 mins,1 min,3 mins/c,2 mins,3 mins,1 min", "11 mins"),
        (",a,b,c/a,0,5,0/b,6,0,3/c,0,3,0", "--merge max, min or sum$"),
    ],
)
def test_a_fault_is_named_without_advice_that_fails(table, words):
    with pytest.raises(InputError, match=words):
        one(table)


@pytest.mark.parametrize("table", [",a,b,c/a,0,5,0/b,5,0,2/c,0,2,0", ",b,c,d/a,5,0,1/b,0,2,1"])
def test_zeros_are_remembered_until_missing_says_what_they_are(table):
    advice = "<input>: pass --missing 0 if 0 means no pair, or --missing nan if it is a value"
    assert columns_of(one(table)).about_zeros == advice
    for missing, has_zeros in (0, False), (math.nan, True):
        case = one(table, missing=missing)
        assert not columns_of(case).about_zeros
        assert any(value == 0 for *_, value in case.pairs) == has_zeros


def test_a_merge_may_not_hide_a_value_behind_a_zero():
    with pytest.raises(InputError, match="'a', 'b' has the values 5 and 0: pass --missing 0"):
        one(PADDED, merge="min")
    assert solve(one(PADDED, merge="min", missing=0)).quality == 14
    assert solve(one(PADDED, merge="min", missing=math.nan)).quality == 0
    assert ("a", "b", 5) in one(PADDED, merge="max").pairs


def test_one_name_in_two_rows_of_a_pivot():
    case = one(",b,c,d/a,5,,/A,,3,/b,,4,/c,,,2", names="ignore-case")
    assert case.pairs == [("a", "b", 5), ("a", "c", 3), ("b", "c", 4), ("c", "d", 2)]


def test_the_refusals_in_the_manual(run):
    page = (Path(__file__).parents[4] / "docs/tables.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| `(.*)` \| .* \| `(.*)` \|$", page)
    assert len(rows) > 10
    for table, option in rows:
        text = lines(table.replace("` / `", "/"))
        code, _, err = run("fast-solver", stdin=text)
        assert (code, option.split()[0] in err) == (2, True), table
        assert run("fast-solver", *shlex.split(option), stdin=text).code == 0, table

"""Labels wherever people put them, headers that lack titles, and GML as tools write it.

A file is read right, or its message names options, and following those reads it right.
"""

import io
import random
import re
import warnings
from itertools import combinations

import pytest

from fast_solver import InputError, read

NAMES = {
    "words": ["ash", "birch", "cedar", "dale", "elm", "fir", "gum"],
    "from 1": list("1234567"),
    "ids": ["101", "205", "150", "317", "422", "460", "999"],
}
# The cells before and after a row's values, from its name and its number.
LABELS = {
    "first": lambda name, k: ([name], []),
    "last": lambda name, k: ([], [name]),
    "both sides": lambda name, k: ([name], [name]),
    "last, then a delimiter": lambda name, k: ([], [name, ""]),
    "name and address": lambda name, k: ([name, f"{k} Elm Rd"], []),
    "group and name": lambda name, k: (["north" if k < 3 else "south", name], []),
    "number and name": lambda name, k: ([str(k), name], []),
    "Clustal": lambda name, k: ([f"{k}:", name], []),
    "number first, name last": lambda name, k: ([str(k)], [name]),
    "none": lambda name, k: ([], []),
}


def seeded_matrix(rng, labels, names, header):
    """The text, and the values by the positions of their two items."""
    n, delimiter = rng.randint(4, 7), rng.choice(",;\t ")
    shape = rng.choice(["square", "square", "lower", "upper", "ragged"])
    unit, diagonal = rng.choice([1, 0.25]), rng.choice(["0.0", "100.0", "NA"])
    values = {ends: rng.randint(1, 99) * unit for ends in combinations(range(n), 2)}
    rows = []
    for i, name in enumerate(NAMES[names][:n]):
        cells = [str(values.get((min(i, j), max(i, j)), diagonal)) for j in range(n)]
        gaps = ["NA" if delimiter == " " else ""] * n
        if shape != "square":
            lower = cells[: i + 1] + gaps[i + 1 :] * (shape == "lower")
            cells = gaps[:i] + cells[i:] if shape == "upper" else lower
        before, after = LABELS[labels](name, i + 1)
        rows.append([*before, *cells, *after])
    if header:
        corner = {"empty corners": [""], "titled corners": ["km"], "no corners": []}[header]
        rows.insert(0, corner * len(before) + NAMES[names][:n] + corner * len(after[:1]))
    quoted = ([f'"{cell}"' if delimiter in cell else cell for cell in row] for row in rows)
    return "".join(delimiter.join(row) + "\n" for row in quoted), values


def attempt(text, **options):
    """The case, or None if the file is refused, and all that was said."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            case, said = next(read(io.StringIO(text), **options)), []
        except InputError as error:
            case, said = None, [str(error)]
    return case, " ".join([*(str(warning.message) for warning in caught), *said])


def ends_right(text, values, options):
    """Is it read right, at once or by following the messages? It may not be misread in silence."""
    case, said = attempt(text, **options)
    if case is not None:
        found = {tuple(sorted(map(case.items.index, pair[:2]))): pair[2] for pair in case.pairs}
        if found == values:
            return True
        assert said or options, f"misread in silence as {case.items}:\n{text}"
    named = re.findall(
        r"--(format|header|decimal) (?:edges or |contest, edges or )?(matrix|\d+|\.)", said
    )
    more = [{key: int(x) if key == "header" else x} for key, x in named if key not in options]
    return any(ends_right(text, values, options | option) for option in more)


@pytest.mark.parametrize("header", [None, "empty corners", "titled corners", "no corners"])
@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("labels", LABELS)
def test_a_matrix_is_read_right_or_its_message_says_how(labels, names, header):
    for seed in range(8):
        text, values = seeded_matrix(random.Random(f"{labels} {seed}"), labels, names, header)
        assert ends_right(text, values, {}), f"{attempt(text)[1]}\n{text}"


@pytest.mark.parametrize(
    "text",
    [
        "ash,birch,cedar,\n0,7,6,ash\n7,0,4,birch\n6,4,0,cedar\n",
        "cedar,ash,birch\n6,0,7,ash\n4,7,0,birch\n0,6,4,cedar\n",
        "km,,ash,birch,cedar\nash,1 Elm Rd,0,,\nbirch,2 Oak Rd,7,0,\ncedar,3 Fir Rd,6,4,0\n",
        "#\n# Identity\n\n 1: ash 100 7 6\n 2: birch 7 100 4\n 3: cedar 6 4 100\n",
        ",,N,N,S\n,,ash,birch,cedar\nN,ash,0,7,6\nN,birch,7,0,4\nS,cedar,6,4,0\n",
    ],
)
def test_the_names_are_the_items(text):
    case, said = attempt(text)
    assert (case.items, said) == (("ash", "birch", "cedar"), "")
    assert {(*sorted(pair[:2]), pair[2]) for pair in case.pairs} == {
        ("ash", "birch", 7),
        ("ash", "cedar", 6),
        ("birch", "cedar", 4),
    }


@pytest.mark.parametrize(
    "text",
    [
        "9,7,6,1,ash\n7,8,4,2,birch\n6,4,5,3,cedar\n1,2,3,4,dale\n",
        "101,9,7,6,1\n102,7,8,4,2\n105,6,4,5,3\n109,1,2,3,4\n",
        "101,102,105,109\n9,7,6,1\n7,8,4,2\n6,4,5,3\n1,2,3,4\n",
        "0.5,1.5,2.5,3.5\n0,7,6,1\n7,0,4,2\n6,4,0,3\n1,2,3,0\n",
        "4,11,12,13,14\n11,0,7,6,1\n12,7,0,4,2\n13,6,4,0,3\n14,1,2,3,0\n",
        "name,zip,a,b,c,d\na,1010,0,7,6,1\nb,2020,7,0,4,2\nc,3030,6,4,0,3\nd,4040,1,2,3,0\n",
    ],
)
def test_other_diagonals_and_other_numbers_as_labels(text):
    assert ends_right(
        text, dict(zip(combinations(range(4), 2), [7, 6, 1, 4, 2, 3], strict=True)), {}
    )


@pytest.mark.parametrize("labels", ["none", "first", "last", "number and name"])
@pytest.mark.parametrize("header", [None, "empty corners"])
def test_a_matrix_that_lost_a_row_is_not_read_in_silence(labels, header):
    for seed in range(40):
        rng = random.Random(seed)
        lines = seeded_matrix(rng, labels, "words", header)[0].splitlines(True)
        if header or len({len(re.findall(r"\d[,;\t \n]", x)) for x in lines}) == 1:  # no triangle
            del lines[rng.choice([bool(header), -1])]
            assert attempt("".join(lines))[1], "".join(lines)


def test_a_symmetric_part_of_a_matrix_is_not_taken_for_it():
    text = "101,0,7,6,1\n102,8,0,4,2\n105,6,4,0,3\n109,1,2,3,0\n"
    case, said = attempt(text)
    assert case is None
    assert "--format matrix" in said
    assert attempt(text, format="matrix", merge="max")[0].pairs[0] == ("101", "102", 8)


def test_a_header_that_the_user_names_may_have_a_number_in_its_corner():
    case, said = attempt("0,5,6,7\n5,0,7,6\n6,7,0,4\n7,6,4,0\n", header=1)
    assert (case.items, said) == (("5", "6", "7"), "")


ROWS = "1,2,7,1400000000\n2,3,4,1400000001\n3,1,6,1400000002\n"


@pytest.mark.parametrize("delimiter", ",\t ")
@pytest.mark.parametrize(
    ("header", "options", "answer"),
    [
        ("source,target", "--columns 1,2,3", 17),
        ("source,target", "--columns 3", 17),
        ("source,target", "--columns source,target,3", 17),
        ("source,target", "--columns source,target", 3),
        ("source,target", "--columns 1,2,4 --header 1", 4200000003),
        ("node1,node2", "--columns 1,2,3", 17),
        ("p,q", "--columns 1,2,3 --header 1", 17),
        ("source,target,weight", "--columns 1,2,3", 17),
        ("source,target,weight", "--columns 1,2,4", 4200000003),
    ],
)
@pytest.mark.parametrize("rows", [ROWS, "".join(reversed(ROWS.splitlines(True)))])
def test_options_are_obeyed_below_too_few_titles(run, delimiter, header, options, answer, rows):
    text = f"{header}\n{rows}".replace(",", delimiter)
    assert run("fast-solver", *options.split(), stdin=text) == (0, f"{answer}\n", "")


@pytest.mark.parametrize(
    ("text", "given", "advice", "following"),
    [
        ("p,q\n" + ROWS, "--columns 1,2,3", "--header 1", "--header 1"),
        ("p q\na b 7\nb c 4\nc a 6\n", "", "--header 1", "--header 1 --columns 1,2,3"),
        ("from,to\n" + ROWS, "", "--columns A,B,VALUE", "--columns 1,2,3"),
        ("from,to,cost\na,b,7,1\nb,c,4,1\nc,a,6,1\n", "", "--columns A,B,VALUE", "--columns 1,2,3"),
        (
            "from,to,cost\n5,1,2,7\n8,2,3,4\n9,3,1,6\n",
            "--columns from,to,cost",
            "--columns 2,3,4",
            "--columns 2,3,4",
        ),
    ],
)
def test_the_advice_about_too_few_titles_works(run, text, given, advice, following):
    assert advice in run("fast-solver", *given.split(), stdin=text).err
    assert run("fast-solver", *given.split(), *following.split(), stdin=text) == (0, "17\n", "")


def gephi(names, ids):
    nodes = (f'node\n[\nid {x}\nlabel "{name}"\n]\n' for x, name in zip(ids, names, strict=True))
    edges = (f"edge\n[\nsource {ids[k]}\ntarget {ids[k - 1]}\nvalue {k}.5\n]\n" for k in range(3))
    return f'graph\n[\nCreator "Gephi"\n{"".join(nodes)}{"".join(edges)}]\n'


@pytest.mark.parametrize(
    "name",
    ['"Plain" cake', 'a "b" c', '12" pie', '"tea"', "[deleted]", "#tea", "C#", "tea in a pot"],
)
@pytest.mark.parametrize("numbered", [False, True])
def test_gephi_escapes_nothing(name, numbered):
    names = [name, "ice cream", "C"]
    case, said = attempt(gephi(names, range(3) if numbered else names))
    assert (list(case.items), said) == (names, "")
    assert sorted(value for *_, value in case.pairs) == [0.5, 1.5, 2.5]


def test_a_quote_after_a_backslash_in_gml():
    case, _ = attempt('graph [ node [\n\tid 1\n\tlabel "12\\" pie"\n] ]')
    assert case.items == ('12" pie',)


@pytest.mark.parametrize(
    "start",
    ["Version 2\ndirected 1\n", 'comment "two\nlines" ', 'made [ by "me" ]\n# note\n', "x -1.5 "],
)
def test_keys_before_the_graph(start):
    case, _ = attempt(start + "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]")
    assert case.pairs == [(0, 1, 1)]

"""Which format a file is taken for, what is refused by name, and what --explain says."""

import gzip
import io
import random
import re
from pathlib import Path

import networkx as nx
import pytest

from fast_solver import InputError, read, solve

COMMANDS = ["fast-solver", "ilp-model", "crosscheck compare -"]
TRIANGLE = "3 3\n1 2 1\n2 3 2\n1 3 3\n"
PAIRS = "1 2 7\n2 3 4\n3 1 6\n3 4 3\n4 1 2\n"  # quality 20
METIS = {
    "plain": "6 7\n2 3\n1 3 4\n1 2 5\n2 6\n3 6\n4 5\n",
    "comments and a lone item": "% mesh\n4 3\n% first\n\n3 4\n2 4\n2 3\n",
    "values": "3 3 001\n2 5 3 6\n1 5 3 7\n1 6 2 7\n",
    "two weights an item": "3 3 11 2\n9 0 2 5 3 6\n1 1 1 5 3 7\n4 4 1 6 2 7\n",
    "sizes": "3 3 100\n1 2 3\n1 1 3\n1 1 2\n",
    "every line as long": "4 6\r\n2 3 4\r\n1 3 4\r\n1 2 4\r\n1 2 3",
}
UNREAD = {
    "TSPLIB": "NAME : x\nDIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n2 0 3\n3 4 0\nEOF\n",
    "SteinLib": "33D32945 STP File\nSECTION Graph\nNodes 3\nEdges 3\nE 1 2 1\nE 2 3 2\nE 1 3 3\n",
    "UCINET": "dl n=3 format=fullmatrix\ndata:\n0 1 3\n1 0 2\n3 2 0\n",
    "DOT": '// a map\nstrict digraph "a b"\n{\na -> b\n}\n',
    "LEDA": "LEDA.GRAPH\nstring\nint\n-2\n3\n|{a}|\n|{b}|\n|{c}|\n3\n"
    "1 2 0 |{1}|\n2 3 0 |{2}|\n1 3 0 |{3}|\n",
    "TNTP": "<NUMBER OF ZONES> 3\n<END OF METADATA>\n~ from to capacity length ;\n"
    "\t1\t2\t90\t1\t;\n\t2\t3\t90\t2\t;\n\t1\t3\t90\t3\t;\n\t3\t1\t90\t4\t;\n",
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("text", METIS.values(), ids=METIS)
def test_metis_gets_no_answers(run, either_path, command, text):
    code, out, err = run(*command.split(), stdin=text)
    assert code == 2
    assert out == ""
    assert "METIS" in err


def test_a_metis_graph_longer_than_the_head():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100), 1)
    lines = [f"{len(graph)} {graph.size()}", *(" ".join(map(str, graph[x])) for x in graph)]
    with pytest.raises(InputError, match="METIS"):
        next(read(io.StringIO("\n".join(lines))))


@pytest.mark.parametrize(
    "text",
    [
        METIS["plain"].replace("4 5", "4"),
        "3\n0 0 2\n0 0 1\n2 1 0\n",
        "4\n2 1\n1 2\n2 3\n3 4\n",
    ],
)
def test_other_integers_get_no_answers(run, either_path, text):
    code, out, _ = run("fast-solver", stdin=text)
    assert code == 2
    assert out == ""


@pytest.mark.parametrize(("name", "text"), UNREAD.items(), ids=UNREAD)
def test_refused_by_name(run, name, text):
    code, out, err = run("fast-solver", stdin=gzip.compress(text.encode()))
    assert code == 2
    assert out == ""
    assert name in err
    assert err.count("\n") == 1


@pytest.mark.parametrize(
    "text",
    [
        "# ash\nbirch 7\ncedar\n# birch\ncedar 4\n# cedar\n",
        "3 \n3 3\ne 1 2\ne 2 3\ne 1 3\n",
        "c three trees\nc\ne 1 2 7\ne 2 3 4\ne 1 3 6\n",
        "<NUMBER OF ZONES> 3\nOrigin 1\n 2 : 1.0;  3 : 2.0;\nOrigin 3\n 1 : 1.0;  2 : 2.0;\n",
    ],
)
def test_lines_that_look_like_a_table_are_refused_too(run, text):
    code, out, err = run("fast-solver", stdin=text)
    assert (code, out) == (2, "")
    assert "which is not read: save its pairs as lines of 'A B VALUE'" in err


@pytest.mark.parametrize(
    "name",
    [
        "NAME: x",
        "DL",
        "dl n",
        "graph",
        "LEDA.GRAPH",
        "SECTION Graph",
        "{a}",
        "p edge",
        "BZh9",
        "PAR1",
    ],
)
def test_a_table_may_hold_such_words(name):
    (case,) = read(io.StringIO(f"{name},b,1\nb,c,2\nc,{name},3\n"))
    assert solve(case).quality == 6


def test_only_a_tar_archive_is_one():
    text = f"a,b,1\nb,{'c' * 249}ustard,2\n"
    assert text.index("ustar") == 257
    assert len(next(read(io.StringIO(text))).pairs) == 2
    with pytest.raises(InputError, match="tar archive"):
        next(read(io.StringIO(text.replace("ustard", "ustar\0"))))


@pytest.mark.parametrize("command", COMMANDS[:2])
@pytest.mark.parametrize("counts", ["4 5\n", "4\n5\n", "4\r\n\r\n5\r\n"])
def test_an_edge_list_under_its_counts(run, either_path, command, counts):
    assert run(command, stdin=counts + PAIRS).out == "20\n"


def test_counts_that_pass_for_a_contest_beyond_the_head():
    n = 20_000
    rows = "".join(f"{k} {k - 1} {(k + 5) % n + 1}\n" for k in range(n, 1, -1))
    (case,) = read(io.StringIO(f"{n} {n}\n{rows}1 {n} 3\n"))
    assert len(case.pairs) == n


def test_any_white_space_is_a_contest_file(run, either_path):
    rng, words = random.Random(1), f"3 {TRIANGLE} 2 0 4 5 {PAIRS}".split()
    for _ in range(150):
        blanks = rng.choices([" ", "\n"], [rng.random(), 0.4], k=len(words))
        text = "".join(map(str.__add__, words, blanks))
        assert run("fast-solver", stdin=text).out == "6\nimpossible\n20\n", text


class Pipe(io.RawIOBase):
    """Gives what has been written so far, and fails a reader that would wait for more."""

    def __init__(self, text):
        self.waiting = text.splitlines(True)

    def read(self, size):
        assert self.waiting, "the reader waits"
        return self.waiting.pop(0).encode()


@pytest.mark.parametrize(
    "case",
    [
        TRIANGLE,
        TRIANGLE.replace(" ", "\n"),
        TRIANGLE.replace(" ", "\n", 1),
        TRIANGLE.replace("\n", " "),
        TRIANGLE.replace("\n", " ") + "\n",
        TRIANGLE.replace("\n", " ", 1),
        "3 3\n1 2\n1\n2 3\n2\n1 3\n3\n",
        "3 3 1\n2 1\n2 3 2\n1 3 3\n",
    ],
)
def test_a_piped_case_is_answered_without_waiting(either_path, case):
    assert solve(next(read(Pipe(f"2\n{case}")))).quality == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\nx 3\n1 2 1\n", "line 2, case 1: 'x' is not an integer"),
        ("2\nx 3\n1 2 1\n2 3 2\n", "line 2, case 1: 'x' is not an integer"),
        ("2\nx 3\n", "line 2, case 1: 'x' is not an integer"),
        ("x\n" + TRIANGLE, "line 1: 'x' is not an integer"),
        ("2\n3 3\n", "line 2, case 1: the input ends after 0 of 3 pairs"),
    ],
)
def test_a_damaged_start_keeps_its_error(either_path, text, message):
    with pytest.raises(InputError, match=message):
        list(read(io.StringIO(text)))


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (f"1\n{TRIANGLE}", "--missing -1"),
        (f"1\n{TRIANGLE}", "--sheet a"),
        ("a,b,1\n", "--sheet a"),
        ("p edge 2 1\ne 1 2\n", "--delimiter tab"),
        ("graph [ ]", "--sheet a"),
        ("a,b,1\n", "--format xlsx"),
    ],
)
def test_an_option_that_does_not_apply_is_refused(run, text, option):
    code, _, err = run("fast-solver", *option.split(), stdin=text)
    assert code == 2
    assert re.search(f"<stdin>: .*{option.split()[0]}", err)


def test_options_that_have_always_worked(run):
    assert run("fast-solver", "--merge", "sum", stdin=f"1\n{TRIANGLE}").out == "6\n"
    arcs = "p sp 3 3\na 1 2 1\na 2 3 2\na 1 3 3\n"
    options = "--format", "edges", "--comments", "cp", "--columns", "2,3,4"
    assert run("fast-solver", *options, stdin=arcs).out == "6\n"


@pytest.mark.parametrize("command", [*COMMANDS, "crosscheck verify - answer"])
def test_explain(run, command):
    Path("answer").write_text("6\n")
    data = gzip.compress("from,to,weight\na,b,1\nb,c,2\nc,a,3\n".encode("utf-16"))
    code, _, err = run(*command.split(), "--explain", stdin=data)
    assert code == 0
    for fact in "format: .*edge", "compression: gzip", "encoding: utf-16", "columns: .*weight":
        assert re.search(f"<stdin>: {fact}", err)
    assert "3 items, 3 pairs" in err


def test_explain_says_how_far_a_failure_got(run):
    _, _, err = run("fast-solver", "--explain", stdin=f"2\n{TRIANGLE}")
    assert re.search("(?s)format: the contest format.*case 1: 3 items.*case 2: the input ends", err)
    assert "format: DIMACS" in run("fast-solver", "--explain", stdin="p edge 2 1\ne 1 9\n").err


def test_pajek_below_a_title(run):
    text = "Trees, 1998\n\n*Vertices 3\n*Edges\n1 2 7\n2 3 4\n3 1 6\n"
    assert run("fast-solver", stdin=text) == (0, "17\n", "")


def test_a_comment_of_one_word_is_no_lgl(run):
    assert run("fast-solver", "--columns", "1,2", stdin="# 3\n1 2\n2 3\n3 1\n").out == "3\n"


@pytest.mark.parametrize(
    ("example", "said"),
    [
        ("1 3 1 / 1 2 7", "say which with --format contest, edges or matrix"),
        ("1 2 7 / 2 3 4", "format: edges"),
        ("4 2 / 1 2 7 / 2 3 4", "count line: N = 4, M = 2"),
        ("1 3 2 / 1 2 7 2 3 4", "format: the contest format"),
        ("2 3 1 / 1 2 7 / 3 1 / 1 1 7", "line 4, case 2: item 1 is paired with itself\n"),
        ("1 2 7 / 2 3 4 / 1 3", "line 3: the value or an item is missing"),
        ("1 2 7 5 / 2 3 4 5 / 1 3", "format: a table"),
        ("5 6 7 / 5 0 1 2 / 6 1 0 3 / 7 2 3 0", "format: matrix"),
        ("2 3 1 1 2 7 / 3 1 / 1 1 7", "itself; if this is no contest file"),
        ("1 3 2 1 2 7 / 2 / 2 4", "itself; if this is no contest file"),
    ],
)
def test_a_first_line_of_several_integers(run, example, said):
    assert said in run("fast-solver", "--explain", stdin=example.replace(" / ", "\n") + "\n").err

"""Every format that we know: how to recognise it, and what to do if it is not read."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from fast_solver.problem.files.opening.source import CHUNK, Source
from fast_solver.problem.files.opening.text import TO_CSV
from fast_solver.problem.files.opening.unpacking import is_npz, is_workbook
from fast_solver.problem.files.recognising.metis import is_metis
from fast_solver.problem.files.recognising.unmarked import rows_of

Marker = Callable[[Source], bool]


class Format(NamedTuple):
    name: str  # for --format
    title: str  # for messages
    marker: Marker | None = None  # None for those that contest/marker.py and unmarked.py tell apart
    advice: str = ""  # for a format without a reader


def binary(pattern: bytes) -> Marker:
    return lambda source: bool(re.match(pattern, source.head, re.DOTALL))


def text(pattern: bytes, later: bytes = b"") -> Marker:
    """The text starts with the pattern, and some line starts with the later one."""

    def matches(source: Source) -> bool:
        head = source.head[: 2 * CHUNK].replace(b"\r", b"\n")
        return bool(re.match(pattern, head, re.M) and re.search(b"^" + later, head, re.M | re.I))

    return matches


def is_market(source: Source) -> bool:
    """By its name too: without its banner, the size line would pass for a pair."""
    name = source.members[0] if source.members else source.name
    named = re.search(r"(?i)\.mtx(\.(gz|bz2|xz))?$", name)
    return bool(named) or text(rb"(?i)\s*%+\s*MatrixMarket")(source)


def is_lgl(source: Source) -> bool:
    """``# name`` above each item's neighbours. Unlike a comment, some such name is a neighbour."""
    if not text(rb"\s*+#[ \t]+\S+[ \t]*$")(source):
        return False
    rows = rows_of(source)
    alternates = any(row[0] != b"#" == below[0] for row, below in pairwise(rows))
    if not alternates or any(len(row) > 2 for row in rows):
        return False
    items = {row[-1] for row in rows if row[0] == b"#"}
    neighbours = [row for row in rows if row[0] != b"#"]
    bare = sum(len(row) == 1 for row in neighbours)  # more than N and M, and no CSV rows
    named = any(row[0] in items for row in neighbours)
    return named or (bare > 2 and all(row[0].replace(b"_", b"").isalnum() for row in neighbours))


def is_adjacency_list(head: bytes) -> bool:
    """Rows of several lengths, each with an item of its own and then some of the other items."""
    lines = head[:CHUNK].splitlines()[: -1 if len(head) > CHUNK else None]
    rows = [row for row in map(bytes.split, lines) if row and row[0][:1] != b"#"]
    firsts, others = {row[0] for row in rows}, [x for row in rows for x in row[1:]]
    if len(firsts) < max(3, len(rows)) or len(set(map(len, rows))) < 2:
        return False
    ragged = max(Counter(map(len, rows)).values()) < 0.8 * len(rows)
    distinct = all(len(set(row)) == len(row) for row in rows)
    return ragged and distinct and 2 * sum(x in firsts for x in others) >= len(others) > 0


TO_PAIRS = "save its pairs as lines of 'A B VALUE'"
XML_PROLOG = rb"(?s:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(\[.*?\]\s*)?>)*+"

# In each list, the first marker that matches decides.
BINARY = [
    Format("xlsx", "an Excel workbook", lambda source: is_workbook(source.members)),
    Format("npz", "a NumPy archive", lambda source: is_npz(source.members)),
    Format("npy", "a NumPy array", binary(rb"\x93NUMPY")),
    Format("parquet", "Parquet", binary(rb"PAR1[\x15\0]")),
    Format(
        "xls",
        "an old or encrypted Excel workbook",
        binary(rb"\xd0\xcf\x11\xe0"),
        advice="save it as .xlsx without a password, or as CSV",
    ),
    Format("pdf", "a PDF", binary(rb"%PDF-\d"), advice=TO_CSV),
    Format("arrow", "Arrow", binary(rb"ARROW1\0"), advice="save the table as Parquet or CSV"),
    Format("zstd", "Zstandard", binary(rb"\x28\xb5\x2f\xfd"), advice="unpack it first"),
    Format("7z", "a 7-Zip archive", binary(rb"7z\xbc\xaf"), advice="unpack it first"),
    Format("tar", "a tar archive", binary(rb".{257}ustar(\0|  \0)"), advice="unpack it first"),
    Format(
        "binary",
        "binary data",
        binary(rb"(?:[^\0-\x08]{0,999}+[\0-\x08]){3}"),
        advice=f"{TO_CSV}, or if it is text, pass --encoding utf-16-le, utf-16-be or utf-32",
    ),
]
TEXT = [
    Format("mtx", "Matrix Market", is_market),
    Format("gexf", "GEXF", text(XML_PROLOG + rb"<(\w+:)?gexf\b")),
    Format("graphml", "GraphML", text(rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|html)")),
    Format(
        "gml",
        "GML",
        text(  # after comments, and after other keys with their values
            rb'(?:\s*+(?:#.*+|(?:Creator|Version)[\s"].*+'
            rb'|(?!graph\b)[A-Za-z_]\w*+\s*+(?:"[^"]*+"|\[[^\]]*+\]|[-+.\w]++)))*+'
            rb"\s*graph(?:\s|#.*+)*+\["
        ),
    ),
    Format("json", "node-link JSON", text(rb'\s*+(\[\s*+)?\{\s*+(\}\s*\Z|"[^"\n]*+"\s*+:)')),
    Format(
        "pajek",
        "Pajek",
        text(  # after comments, or else alone on its line below a title
            rb"(?i)(\s*+(%|/\*|\*network\b).*+)*+(\s*\*vertices([ \t]+\d|[ \t]*$)"
            rb"|(\s*+.++){1,20}?\s*+\*vertices([ \t]+\d+){1,2}[ \t]*$)"
        ),
    ),
    Format(
        "dimacs",
        "DIMACS",
        text(rb"(\s*+[c%#].*+)*+\s*p[ \t]+(edges?|col|sp|max|min|asn|mat|cnf|tw)([ \t]+\d+){2}"),
    ),
    Format(
        "col",
        "DIMACS without its line 'p edge N M'",
        text(rb"(\s*+(c(?! \S+ [-\d.]+$)( .*+)?|\d++( \d++)?) *$)++(\s*+e \d+ \d+( \S+)? *$){3}"),
        advice=TO_PAIRS,
    ),
    Format("lgl", "an LGL graph", is_lgl, advice=TO_PAIRS),
    Format(
        "tsplib",
        "TSPLIB",
        text(rb"\s*(NAME|TYPE|COMMENT|DIMENSION)[ \t]*:", rb"[ \t]*[A-Z_]+_SECTION[ \t:]*$"),
        advice=TO_PAIRS,
    ),
    Format(
        "steinlib",
        "SteinLib",
        text(rb"(?i)\s*(33D32945[ \t]+STP|SECTION[ \t]+(Graph|Comments?)[ \t]*$)", rb"\s*?Nodes\s"),
        advice=TO_PAIRS,
    ),
    Format(
        "ucinet",
        "UCINET's DL",
        text(rb"(?i)\s*DL[\s,:]+(N[RCM]?[ \t]*[=\d]|FORMAT|TITLE)", rb".*\bDATA[ \t]*:[ \t]*$"),
        advice=TO_PAIRS,
    ),
    Format(
        "dot",
        "Graphviz's DOT",
        text(
            rb"(?i)(\s++|(//|#).*+|/\*(?s:.*?)\*/)*+(strict\s+)?(di)?graph\b"
            rb'\s*+("[^"]*+"|[\w.\x80-\xff]++)?\s*+\{'
        ),
        advice=TO_PAIRS,
    ),
    Format("leda", "LEDA", text(rb"(\s*+#.*+)*+\s*LEDA\.GRAPH[ \t]*$"), advice=TO_PAIRS),
    Format("tntp", "TNTP", text(rb"(\s*+~.*+)*+\s*<NUMBER OF [A-Z]+>"), advice=TO_PAIRS),
    Format("metis", "a METIS graph", is_metis, advice=f"{TO_PAIRS}, and pass --format edges"),
]
UNMARKED = [
    Format("contest", "the contest format"),
    Format("phylip", "PHYLIP distances"),
    Format("edges", "an edge list"),
    Format("matrix", "a matrix"),
    Format("table", "a table"),
]
KNOWN = {format.name: format for format in BINARY + TEXT + UNMARKED}

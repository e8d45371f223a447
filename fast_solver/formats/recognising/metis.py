"""METIS graphs are not read, but their bare numbers would pass for a contest file or a table.

Under a line ``N M [fmt [ncon]]``, line i lists the neighbours of item i, and may be empty. The
digits of fmt say whether a size and ncon weights come first, and a value after each neighbour.
"""

import re
from typing import NamedTuple

from fast_solver.formats.opening.source import Source
from fast_solver.formats.recognising.unmarked import trial, whole_lines

HEADER = re.compile(
    rb"(?:\s*+%.*+)*+\s*+(\d{1,18})[ \t]+(\d{1,18})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*\n"
)


class Layout(NamedTuple):
    n: int
    m: int
    skipped: int  # the numbers on a line before its first neighbour
    step: int  # 2 if each neighbour has a value
    body: bytes


def layout_of(source: Source) -> Layout | None:
    text = whole_lines(source.head, source.fill_head())
    text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not (header := HEADER.match(text)):
        return None
    size, weights, values = map(int, (header[3] or b"").decode().zfill(3))
    skipped = size + weights * (int(header[4] or 1) or 1)
    return Layout(int(header[1]), int(header[2]), skipped, 1 + values, text[header.end() :])


def is_metis(source: Source) -> bool:
    """Is every pair in the head listed from both of its ends, in as many lines as N says?"""
    if not (layout := layout_of(source)):
        return False
    n, m, skipped, step, body = layout
    whole = source.fill_head()
    rows = [line.split() for line in body.splitlines() if not line.lstrip().startswith(b"%")]
    words = [(i, word) for i, row in enumerate(rows, 1) for word in row[skipped::step]]
    if any(rows[n:]) or not all(word.isdigit() and len(word) < 19 for _, word in words):
        return False
    arcs = {(i, int(word)) for i, word in words}
    if not arcs or any(i == j or not 1 <= j <= n for i, j in arcs):
        return False
    inside = [(i, j) for i, j in arcs if whole or j <= len(rows)]
    if any((j, i) not in arcs for i, j in inside):
        return False
    if whole:  # some programs count each pair twice
        return len(words) in (m, 2 * m) and trial(source).fault is not None
    return bool(inside) or (len(set(map(len, rows))) > 2 and trial(source).fault is not None)


def metis_advice(source: Source) -> str:
    layout = layout_of(source)
    assert layout
    value = "$(i+1)" if layout.step == 2 else "1"
    pairs = f"for (i={layout.skipped + 1}; i<=NF; i+={layout.step}) if ($i>=n) p[++m]=n-1 FS $i FS"
    program = f"/^ *%/ || !(n+NF) {{next}} n++ {{{pairs} {value}}}"
    ending = f"END {{print 1; print {layout.n}, m; for (i=1; i<=m; i++) print p[i]}}"
    return (
        f"convert it with awk '{program} {ending}' FILE | fast-solver"
        " (if it is an edge list after all, pass --format edges)"
    )

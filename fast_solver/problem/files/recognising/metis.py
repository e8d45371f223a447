"""METIS graphs are not read, but their bare numbers would pass for a contest file or a table.

Under a line ``N M [fmt [ncon]]``, line i lists the neighbours of item i, and may be empty. The
digits of fmt say whether a size and ncon weights come first, and a value after each neighbour.
"""

import re

from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.recognising.unmarked import trial, whole_lines

HEADER = re.compile(
    rb"(?:\s*+%.*+)*+\s*+(\d{1,18})[ \t]+(\d{1,18})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*\n"
)


def is_metis(source: Source) -> bool:
    """Is every pair in the head listed from both of its ends, in as many lines as N says?"""
    whole = source.fill_head()
    text = whole_lines(source).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not (header := HEADER.match(text)):
        return False
    n, m = int(header[1]), int(header[2])
    size, weights, values = map(int, (header[3] or b"").decode().zfill(3))
    skipped = size + weights * (int(header[4] or 1) or 1)  # numbers before the first neighbour
    step = 1 + values
    lines = text[header.end() :].splitlines()
    rows = [line.split() for line in lines if not line.lstrip().startswith(b"%")]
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

"""Pajek networks: ``*Vertices N``, then sections of edges, of neighbours or of a matrix."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.errors import counted, quoted
from fast_solver.problem.files.graphs.numbered import count, position
from fast_solver.problem.files.graphs.rules import Edge, from_edges, labels_or_ids
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.numerals import is_count
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import read_text

CELL = re.compile(r'"(.*?)(?:"(?!\S)|$)|(\S+)')
ZERO = re.compile(r"[-+]?(0+[.,]?0*|\.0+)([eE][-+]?[0-9]+)?").fullmatch
# What may follow an edge's ends in place of a value: how to draw it, its times, or a comment.
NO_VALUE = re.compile(r"(?i)[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]|[\[%].*").fullmatch
EDGES, LISTS = ("edges", "arcs", "links"), ("edgeslist", "arcslist")
ABOUT_NODES = ("partition", "vector", "permutation", "cluster", "hierarchy")


class Section(NamedTuple):
    name: str  # in lower case, without its star
    words: list[str]
    line: int
    rows: list[tuple[int, list[str]]]  # each with its line


def read_pajek(source: Source, hints: Hints) -> Columns:
    """The items are the labels if each vertex has its own, and otherwise the vertices' numbers."""
    vertices, *rest = network(source)
    n = count(source, vertices.line, "".join(vertices.words[:1]) or str(len(vertices.rows)))
    first = 0 if any(cells[0] == "0" for _, cells in vertices.rows) else 1
    labels: dict[int, str | None] = {}
    for line, cells in vertices.rows:
        if (vertex := position(source, line, cells[0], n, first)) in labels:
            raise source.error(f"vertex {cells[0]} is listed twice", line)
        labels[vertex] = cells[1] if len(cells) > 1 and cells[1] else None

    edges: list[Edge] = []
    for section in rest:
        if section.name == "matrix":
            edges += matrix_edges(source, section, vertices, n)
        else:
            edges += listed_edges(source, section, n, first)
    items = labels_or_ids(source, [labels[i] for i in sorted(labels)], range(first, first + n))
    return from_edges(source, hints, items, edges, optional="weight")


def network(source: Source) -> list[Section]:
    """The *Vertices section, then those with edges. A project file's partitions are skipped."""
    found: list[Section] = []
    about_nodes = False
    for section in sections(source):
        if section.name in ("network", *ABOUT_NODES):
            about_nodes = section.name != "network"
            if section.rows and not about_nodes:
                raise source.error("expected *Vertices N", section.rows[0][0])
        elif section.name == "vertices" and about_nodes:
            about_nodes = False
        elif section.name == "vertices" and found:
            raise source.error("a second network starts here: give each its own file", section.line)
        elif section.name in ((*EDGES, *LISTS, "matrix") if found else ("vertices",)):
            found.append(section)
        else:
            wanted = "*Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix" if found else "*Vertices N"
            raise source.error(f"expected {wanted}, not {quoted('*' + section.name)}", section.line)
    if not found:
        raise source.error("Pajek's line *Vertices N is missing")
    return found


def sections(source: Source) -> list[Section]:
    """Any text above the first is a title, as it is to Pajek."""
    found: list[Section] = []
    for line, row in enumerate(map(str.strip, read_text(source).split("\n")), 1):
        if row.startswith("*"):
            name, *words = row[1:].replace(":", " :").split() or [""]
            found.append(Section(name.lower(), words, line, []))
        elif found and row and not row.startswith(("%", "#")):
            cells = [x or y for x, y in CELL.findall(row)] if '"' in row else row.split()
            found[-1].rows.append((line, cells))
    return found


def listed_edges(source: Source, section: Section, n: int, first: int) -> Iterator[Edge]:
    promised, rows = " ".join(section.words), len(section.rows)  # Infomap writes *Edges 5
    directed = None if section.name == "links" else section.name.startswith("arcs")
    if section.name in EDGES and is_count(promised) and int(promised) > rows:
        cause = f"this line promises {counted(int(promised), 'edge')}, not {rows:,}"
        raise source.error(f"{cause}: if the file is whole, write {rows} there", section.line)
    for line, cells in section.rows:
        if cells[0].endswith(":") and len(cells) > 1:  # the number of its relation
            cells = cells[1:]
        a, where = position(source, line, cells[0], n, first), f"line {line}"
        if section.name in LISTS:
            yield from (
                Edge(a, position(source, line, x, n, first), {}, where, directed) for x in cells[1:]
            )
        elif len(cells) < 2:
            raise source.error("an edge has no target", line)
        else:
            weight = {"weight": cells[2]} if len(cells) > 2 and not NO_VALUE(cells[2]) else {}
            yield Edge(a, position(source, line, cells[1], n, first), weight, where, directed)


def matrix_edges(source: Source, section: Section, vertices: Section, n: int) -> Iterator[Edge]:
    """Zero is no edge. Under ``*Vertices 5 2`` the rows are 1 and 2, and the columns 3 to 5."""
    two_mode = len(vertices.words) > 1 and is_count(vertices.words[1])
    shift = int(vertices.words[1]) if two_mode else 0
    height, width = shift or n, n - shift
    cells = [(line, cell) for line, row in section.rows for cell in row]
    if len(cells) != height * width:
        cause = f"expected a matrix of {height:,} by {width:,} values, not {len(cells):,} values"
        raise source.error(cause, section.line)
    for k, (line, cell) in enumerate(cells):
        a, b = k // width, k % width + shift
        if a != b and not ZERO(cell):
            yield Edge(a, b, {"weight": cell}, f"line {line}", not two_mode)

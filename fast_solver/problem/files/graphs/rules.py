"""From a graph file's nodes and edges to a case."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.listing import from_listing, refuse_one_way
from fast_solver.problem.errors import InputError, counted, quoted
from fast_solver.problem.files import numerals
from fast_solver.problem.files.graphs.attributes import Cells, value_attribute
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.numerals import is_no_pair
from fast_solver.problem.files.opening.source import Source


class Edge(NamedTuple):
    a: int  # the positions of its ends among the items
    b: int
    attributes: dict[str, str]
    where: str  # such as "line 7"
    directed: bool | None  # what the file says, if anything


class Nodes:
    """The nodes' ids, in the order in which the file first mentions them."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.positions: dict[str, int] = {}
        self.declared: dict[str, int] = {}  # each id's line
        self.first_used: dict[str, int] = {}

    def declare(self, node: str | None, line: int) -> None:
        if node is None:
            raise self.source.error("a node has no id", line)
        if node in self.declared:
            cause = f"two nodes share an id: {quoted(node)} is also at line {self.declared[node]}"
            raise self.source.error(cause, line)
        self.declared[node] = line
        self.positions.setdefault(node, len(self.positions))

    def end(self, node: str | None, role: str, line: int) -> int:
        """The position of an edge's source or target, which may be declared later or never."""
        if node is None or (not node and node not in self.declared):
            raise self.source.error(f"an edge has no {role}", line)
        if node not in self.positions:
            self.positions[node], self.first_used[node] = len(self.positions), line
        return self.positions[node]

    def check_declared(self) -> None:
        """Beside declared nodes, another id could be one more item or a slip."""
        for node, line in self.first_used.items():
            if node not in self.declared:
                advice = "correct the edge, or declare that node"
                raise self.source.error(f"no node has the id {quoted(node)}: {advice}", line)


def labels_or_ids(source: Source, labels: Sequence[Any], ids: Sequence[Any]) -> Sequence[Any]:
    """The items: the labels if each node has its own, and otherwise the ids."""
    own = len({str(label) for label in labels if label is not None}) == len(ids)
    source.explain(
        "items", "the nodes' labels" if own else "the ids: not each node has its own label"
    )
    return labels if own else ids


def by_first_end(edges: list[Edge], hints: Hints) -> list[Edge]:
    """The order in which networkx lists a graph's edges, so that ties fall the same way."""
    if not hints.directed:
        edges = [e if e.a <= e.b or e.directed else Edge(e.b, e.a, *e[2:]) for e in edges]
    return sorted(edges, key=lambda edge: edge.a)


def from_edges(
    source: Source, hints: Hints, items: Sequence[Any], edges: list[Edge], optional: str = ""
) -> Columns:
    names = dict.fromkeys(name for edge in edges for name in edge.attributes)
    attributes: dict[str, Cells] = {name: [e.attributes.get(name) for e in edges] for name in names}
    a, b = [edge.a for edge in edges], [edge.b for edge in edges]
    ways = [edge.directed for edge in edges]
    return from_ends(
        source, hints, items, a, b, ways, attributes, lambda i: edges[i].where, optional
    )


def from_ends(
    source: Source,
    hints: Hints,
    items: Sequence[Any],
    a: Sequence[int],
    b: Sequence[int],
    directed: Sequence[bool | None],
    attributes: dict[str, Cells],
    where: Callable[[int], str],
    optional: str = "",
) -> Columns:
    """``optional`` names an attribute that the format itself says is 1 where it is left out."""
    kept: Sequence[int] = range(len(a))

    def place(i: int) -> str:
        return f"{where(kept[i])}, edge ({quoted(items[a[i]])}, {quoted(items[b[i]])})"

    def blame(i: int, cause: str) -> InputError:
        return InputError(f"{source.name}, {place(i)}: {cause}")

    name = value_attribute(source, hints, attributes)
    values: Sequence[int | float] = [1] * len(a)
    if name is None:
        source.explain("columns", "every pair counts as 1")
    else:
        source.explain("columns", f"the value is the edge attribute {quoted(name)}")
        cells = attributes[name]
        if name == optional:
            cells = ["1" if cell is None else cell for cell in cells]
        filled = [cell or "" for cell in cells]
        for i in (i for i, x in enumerate(a) if x == b[i]):  # a masked diagonal
            filled[i] = filled[i] if numerals.gap_value(filled[i]) is None else "0"
        if hints.missing is not None:
            kept = [i for i, cell in enumerate(filled) if not is_no_pair(cell, hints.missing)]
            a, b, filled = [a[i] for i in kept], [b[i] for i in kept], [filled[i] for i in kept]
        if bare := filled.count(""):
            raise blame(
                filled.index(""),
                f"{quoted(name)} is missing from {counted(bare, 'edge')}: fill it in, or pass"
                " --missing nan if that means no pair, or --columns source,target to count every"
                " pair as 1",
            )
        values = numerals.parse(filled, blame, hints.decimal)
    rules, said = hints.rules(source.name), set(directed)
    # Beside arcs, an edge that the file calls undirected is two of them.
    if hints.directed or (True in said and not (hints.merge or hints.directed is False)):
        back = [i for i, k in enumerate(kept) if directed[k] is False and a[i] != b[i]]
        a, b = [*a, *(b[i] for i in back)], [*b, *(a[i] for i in back)]
        kept, values = [*kept, *(kept[i] for i in back)], [*values, *(values[i] for i in back)]
    elif said == {False}:
        rules = rules.undirected()
    columns = from_listing(items, a, b, values, place, rules)
    if True in said:
        refuse_one_way(items, np.array(a, int), np.array(b, int), place, rules)
    return columns

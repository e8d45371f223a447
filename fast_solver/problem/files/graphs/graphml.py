"""GraphML, as networkx, igraph, graph-tool, Gephi, Cytoscape and yEd write it."""

from collections.abc import Iterator
from typing import NamedTuple

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.titles import OTHER_VALUE_NAMES, SHORT_VALUE_NAMES, VALUE_NAMES
from fast_solver.problem.files.graphs.markup import Element, children, the_graph, typed
from fast_solver.problem.files.graphs.rules import Edge, Nodes, by_first_end, from_edges
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source

# Some programs write <edge weight="3">, which the standard does not foresee.
INLINE = VALUE_NAMES | OTHER_VALUE_NAMES | SHORT_VALUE_NAMES | {"label"}
DIRECTED = {
    "directed": True,
    "true": True,
    "1": True,
    "undirected": False,
    "false": False,
    "0": False,
}


class Key(NamedTuple):
    name: str
    kind: str


def read_graphml(source: Source, hints: Hints) -> Columns:
    """The items are the nodes' ids, those of nested graphs too."""
    root, graph = the_graph(source, "GraphML")
    keys, defaults = declared_keys(root)
    nodes, edges = Nodes(source), []
    for element, default in nodes_and_edges(graph):
        line = element.line
        if element.tag == "node":
            nodes.declare(element.get("id"), line)
        elif element.tag == "edge":
            a, b = (nodes.end(element.get(role), role, line) for role in ("source", "target"))
            directed = DIRECTED.get(element.get("directed", default).lower())
            edges.append(
                Edge(a, b, defaults | attributes_of(element, keys), f"line {line}", directed)
            )
        else:
            raise source.error("a hyperedge is no pair: write it as edges", line)
    if nodes.declared:
        nodes.check_declared()
    source.explain("items", "the nodes' ids")
    return from_edges(source, hints, list(nodes.positions), by_first_end(edges, hints))


def declared_keys(root: Element) -> tuple[dict[str, Key], dict[str, str]]:
    """The keys by id, and the edges' defaults by name. A key without ``for`` is for all."""
    keys, defaults = {}, {}
    for element in children(root, "key"):
        identifier = element.get("id", "")
        key = Key(element.get("attr.name", identifier), element.get("attr.type", "string"))
        if element.get("for", "all") in ("edge", "all"):
            keys[identifier] = key
            if default := element.findtext("default", "").strip():
                defaults[key.name] = typed(default, key.kind)
        else:
            keys.setdefault(identifier, key)
    return keys, defaults


def nodes_and_edges(graph: Element) -> Iterator[tuple[Element, str]]:
    """Nodes, then edges, each with its graph's edgedefault and before the graph nested in it."""
    pending = [(graph, "")]
    while pending:
        element, default = pending.pop()
        if element.tag == "graph":
            inside = [x for tag in ("node", "edge", "hyperedge") for x in children(element, tag)]
        else:
            yield element, default
            inside = list(children(element, "graph"))
        pending += ((x, element.get("edgedefault", default)) for x in reversed(inside))


def attributes_of(edge: Element, keys: dict[str, Key]) -> dict[str, str]:
    found = {name: text.strip() for name, text in edge.items() if name.lower() in INLINE}
    for data in children(edge, "data"):
        if len(data) == 0:
            identifier = data.get("key", "")
            key = keys.get(identifier, Key(identifier, "string"))
            found[key.name] = typed(data.text or "", key.kind)
        elif (label := data.find("*/EdgeLabel")) is not None:  # in yEd's drawing of the edge
            found["label"] = (label.text or "").strip()
    return found

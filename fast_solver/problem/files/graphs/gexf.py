"""GEXF 1.1 to 1.3, Gephi's format."""

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.files.graphs.markup import Element, children, the_graph, typed
from fast_solver.problem.files.graphs.rules import Edge, Nodes, from_edges, labels_or_ids
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source


def read_gexf(source: Source, hints: Hints) -> Columns:
    """Every node and edge counts, whatever its parent and its time."""
    _, graph = the_graph(source, "GEXF")
    nodes, labels = Nodes(source), []
    for node in everywhere(graph, "node"):
        nodes.declare(node.get("id"), node.line)
        labels.append(node.get("label") or None)
    declared = [
        attribute
        for group in children(graph, "attributes")
        if group.get("class") == "edge"
        for attribute in children(group, "attribute")
    ]
    titles = {x.get("id", ""): x.get("title") or x.get("id", "") for x in declared}
    kinds = {titles[x.get("id", "")]: x.get("type", "string") for x in declared}
    defaults = {
        (title := titles[x.get("id", "")]): typed(default, kinds[title])
        for x in declared
        if (default := x.findtext("default", "").strip())
    }
    edges = []
    for edge in everywhere(graph, "edge"):
        a, b = (nodes.end(edge.get(role), role, edge.line) for role in ("source", "target"))
        directed = edge.get("type", graph.get("defaultedgetype", "")).lower() == "directed"
        attributes = defaults | attributes_of(edge, titles, kinds)
        edges.append(Edge(a, b, attributes, f"line {edge.line}", directed))
    if nodes.declared:
        nodes.check_declared()
    items = labels_or_ids(source, labels, list(nodes.positions))
    return from_edges(source, hints, items, edges, optional="weight")


def everywhere(graph: Element, tag: str) -> list[Element]:
    return [element for element in graph.iter(tag) if isinstance(element, Element)]


def attributes_of(edge: Element, titles: dict[str, str], kinds: dict[str, str]) -> dict[str, str]:
    """Its own weight and label, and its attvalues by title.

    An attvalue that changes with time is no number. One that contradicts the edge's own weight
    is called ``Weight``, so that the user has to choose.
    """
    listed: dict[str, list[str]] = {}
    for attvalue in edge.iterfind("attvalues/attvalue"):
        identifier = attvalue.get("for", attvalue.get("id", ""))  # GEXF 1.0 says id
        title = titles.get(identifier, identifier)
        kind = kinds.get(title, "double" if title == "weight" else "string")
        listed.setdefault(title, []).append(typed(attvalue.get("value", ""), kind))
    found = {title: ", then ".join(dict.fromkeys(texts)) for title, texts in listed.items()}
    if (label := edge.get("label")) is not None:
        found.setdefault("label", label.strip())
    if (weight := edge.get("weight", edge.get("cardinal"))) is not None:  # 1.0 says cardinal
        weight = typed(weight, "double")
        if typed(found.get("weight", weight), "double") != weight:
            found["Weight"] = found["weight"]
        found["weight"] = weight
    return found

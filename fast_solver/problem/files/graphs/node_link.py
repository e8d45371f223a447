"""Node-link JSON, as d3 and networkx use it: ``nodes``, and ``links`` or ``edges``."""

import json
from collections.abc import Sequence
from typing import Any, TypeAlias

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files.graphs.rules import Edge, from_edges, labels_or_ids
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import read_text

Name: TypeAlias = int | str
Record: TypeAlias = dict[str, Any]
NAMES = ("id", "key", "name", "label")  # the fields by which an edge may refer to a node
SAYINGS = (True, False, "directed", "undirected", "mixed")
BY_POSITION = "position (from 0)"


def read_node_link(source: Source, hints: Hints) -> Columns:
    graph = parse(source)
    nodes, links, said = records(source, graph)
    ends = [end for i, link in enumerate(links) for end in ends_of(source, i, link)]
    if nodes:
        field = naming_field(nodes)
        positions = resolved(source, nodes, ends, from_networkx="multigraph" in graph)
        names = [name_of(node.get(field)) for node in nodes]
        items = labels_or_ids(source, names, range(len(nodes)))
        if items is names:
            source.explain("items", f"the nodes' field {quoted(field)}")
    else:
        items = list({str(end): end for end in ends}.values())
        position = {str(item): i for i, item in enumerate(items)}
        positions = [position[str(end)] for end in ends]
        source.explain("items", "the edges' ends, since no nodes are listed")
    edges = [
        Edge(
            positions[2 * i],
            positions[2 * i + 1],
            as_text(link),
            f"link {i + 1}",
            is_arc(link, said),
        )
        for i, link in enumerate(links)
    ]
    return from_edges(source, hints, items, edges)


def parse(source: Source) -> Any:
    try:
        return json.loads(read_text(source, breaks=b"\r\n ,"), strict=False)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        raise source.error(cause, error.lineno) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise source.error("the JSON is nested too deeply, or has an endless number") from None


def records(source: Source, graph: Any) -> tuple[list[Record], list[Record], Any]:
    """The nodes, the links, and what the file says of their direction.

    Cytoscape has them under ``elements``, and JSON Graph under ``graph``.
    """
    if isinstance(graph, list) and graph and isinstance(graph[0], dict) and "target" in graph[0]:
        graph = {"links": graph}
    places = [graph, graph.get("elements"), graph.get("graph")] if isinstance(graph, dict) else []
    found = [
        (place, key)
        for place in places
        for key in ("links", "edges")
        if isinstance(place, dict) and isinstance(place.get(key), list)
    ]
    if not found:
        raise source.error(
            "expected node-link JSON, an object with 'nodes' and a list of 'links' or 'edges':"
            " load other JSON in Python, and use Instance.from_pairs or from_networkx"
        )
    graph, key = next((x for x in found if x[0][x[1]]), found[0])
    if graph.get("links") and graph.get("edges") and graph["links"] != graph["edges"]:
        raise source.error("there are both 'links' and 'edges': remove one")
    nodes = graph.get("nodes", [])
    if isinstance(nodes, dict):
        nodes = [{"id": name} for name in nodes]
    if not isinstance(nodes, list):
        raise source.error(f"'nodes' must be a list, not {quoted(nodes)}")
    for i, link in enumerate(graph[key]):
        if not isinstance(link, dict):
            cause = f"expected an object with a source and a target, not {quoted(link)}"
            raise InputError(f"{source.name}, link {i + 1}: {cause}")
    nodes = [flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    options = [x for x in (graph, *places, graph.get("options")) if isinstance(x, dict)]
    said = [x[k] for x in options for k in ("directed", "type") if x.get(k) in SAYINGS]
    return nodes, list(map(flat, graph[key])), next(iter(said), None)


def is_arc(link: Record, said: Any) -> bool | None:
    """graphology has a graph's ``type``, and in a mixed one marks the edges that are undirected."""
    said = False if link.get("undirected") is True else link.get("directed", said)
    return said in (True, "directed", "mixed") if said in SAYINGS else None


def flat(record: Record) -> Record:
    """With the fields that Cytoscape, graphology, JSON Graph and others keep one level down."""
    for key in "data", "attributes", "metadata", "properties":
        if isinstance(record.get(key), dict):
            record = record[key] | record
    return record


def name_of(value: Any) -> Name | None:
    """An integer or a string as it is, and a list, which was a tuple in networkx, as its JSON."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if value is None or value != value or type(value) is int:
        return value if value == value else None
    text = value if isinstance(value, str) else json.dumps(value)
    return text.encode(errors="backslashreplace").decode()  # JSON allows half a character


def ends_of(source: Source, i: int, link: Record) -> list[Name]:
    ends = []
    for role in ("from", "to") if "from" in link and "target" not in link else ("source", "target"):
        end = link.get(role)
        if isinstance(end, dict):  # d3's simulation puts the node itself there
            end = next((end[field] for field in (*NAMES, "index") if field in end), None)
        if (name := name_of(end)) is None or name == "":
            raise InputError(f"{source.name}, link {i + 1}: an edge has no {quoted(role)}")
        ends.append(name)
    return ends


def naming_field(nodes: list[Record]) -> str:
    """The first field in which every node has a name of its own."""
    for field in NAMES:
        if len(lookup(nodes, field)) == len(nodes):
            return field
    return NAMES[0]


def lookup(nodes: list[Record], field: str) -> dict[str, int]:
    """Each node's position, by the text of this field."""
    names = (name_of(node.get(field)) for node in nodes)
    return {str(name): i for i, name in enumerate(names) if name is not None}


def resolved(
    source: Source, nodes: list[Record], ends: Sequence[Name], from_networkx: bool
) -> list[int]:
    """The ends as positions, by the first reading that fits all: id, name, then position."""
    readings = {field: lookup(nodes, field) for field in NAMES}
    readings[BY_POSITION] = {str(i): i for i in range(len(nodes))}
    texts = list(map(str, ends))
    used = set(texts)
    fitting = [way for way, known in readings.items() if used <= known.keys()]
    if not fitting:
        way = max(readings, key=lambda way: len(used & readings[way].keys()))
        way = "id" if readings["id"] and not used & readings[way].keys() else way
        k = next(k for k, text in enumerate(texts) if text not in readings[way])
        cause = f"no node has the {way} {quoted(ends[k])}"
        raise InputError(f"{source.name}, link {k // 2 + 1}: {cause}")
    way = fitting[0]
    if way != BY_POSITION:
        refuse_repeats(source, nodes, way, readings[way])
    positions = [readings[way][text] for text in texts]
    if way == BY_POSITION and used & readings["id"].keys():
        k = next(k for k, text in enumerate(texts) if text not in readings["id"])
        advice = "correct that, or rename the nodes' field 'id' if the ends are positions from 0"
        cause = f"no node has the id {quoted(ends[k])}: {advice}"
        raise InputError(f"{source.name}, link {k // 2 + 1}: {cause}")
    may_be_positions = BY_POSITION in fitting and all(type(end) is int for end in ends)
    if may_be_positions and positions != ends and not from_networkx:  # which always means ids
        k = next(k for k, end in enumerate(ends) if end != positions[k])
        raise InputError(
            f"{source.name}, link {k // 2 + 1}: {ends[k]} could be a node's {way} or its position:"
            f" put the ends in quotes for the first, or rename the field {way!r} for the second"
        )
    source.explain("ends", f"by the node's {way}")
    return positions


def refuse_repeats(source: Source, nodes: list[Record], field: str, last: dict[str, int]) -> None:
    for i, node in enumerate(nodes):
        if (name := name_of(node.get(field))) is not None and last[str(name)] != i:
            places = f"nodes {i + 1} and {last[str(name)] + 1}"
            raise source.error(f"{places} share the {field} {quoted(name)}")


def as_text(link: Record) -> dict[str, str]:
    return {
        key: "[...]" if isinstance(value, list | dict) else str(value).strip()
        for key, value in link.items()
    }

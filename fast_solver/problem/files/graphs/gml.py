"""GML: keys and values, where a value is a number, a string, or more of them in brackets."""

import re
from collections.abc import Sequence
from contextlib import suppress
from html.entities import name2codepoint
from typing import Any, NamedTuple, TypeAlias

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files.graphs.rules import (
    Edge,
    Nodes,
    by_first_end,
    from_edges,
    labels_or_ids,
)
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import read_text
from fast_solver.problem.limits import DEEPEST

TOKEN = re.compile(r'"[^"]*+"|#.*|[^\s\[\]"#]+|[\[\]"\n]')
# Gephi writes a key a line. It puts no quotes around an id, and escapes none within a string.
BARE_ID = re.compile(r'(?m)^([ \t]*(?:id|source|target)[ \t]+)(?!"[^"\n]*"$)(\S.*)$')
INNER_QUOTES = re.compile(r'(?m)^([ \t]*\w+[ \t]+)"([^"\n]*".*)"$')
NAMING = ("id", "label", "source", "target")
ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6})|(\w+));")
Scalar: TypeAlias = int | float | str


class Entry(NamedTuple):
    key: str
    value: "Scalar | list[Entry]"
    line: int


def read_gml(source: Source, hints: Hints) -> Columns:
    text = read_text(source, breaks=b"\r\n \t")
    if 'Creator "Gephi"' in text:  # or else "a "b" c" would pass for a string, a key and a string
        text = INNER_QUOTES.sub(as_one_string, text)
    try:
        items, edges = graph_in(source, text)
    except InputError as error:
        try:
            text = BARE_ID.sub(as_one_string, INNER_QUOTES.sub(as_one_string, text))
            items, edges = graph_in(source, text)
        except InputError:
            raise error from None
    return from_edges(source, hints, items, by_first_end(edges, hints))


def as_one_string(line: re.Match[str]) -> str:
    key, value = line.groups()
    return key + '"' + re.sub(r'\\?"', "&quot;", value) + '"'


def graph_in(source: Source, text: str) -> tuple[Sequence[Any], list[Edge]]:
    graphs = blocks(source, parse(source, text), "graph")
    if len(graphs) != 1:
        line = graphs[1][0] if graphs else None
        raise source.error(f"not valid GML: expected one graph, not {len(graphs)}", line)
    graph = graphs[0][1]
    directed = any(key == "directed" and value for key, value, _ in graph)
    nodes, ids, labels, edges = Nodes(source), [], [], []
    for line, entries in blocks(source, graph, "node"):
        node = fields(entries)
        nodes.declare(reference(node.get("id")), line)
        ids.append(node["id"] if isinstance(node["id"], int) else str(node["id"]))
        labels.append(label if isinstance(label := node.get("label"), int | str) else None)
    for line, entries in blocks(source, graph, "edge"):
        edge = fields(entries)
        a, b = (nodes.end(reference(edge.pop(x, None)), x, line) for x in ("source", "target"))
        attributes = {key: str(x).strip() for key, x in edge.items()}
        edges.append(Edge(a, b, attributes, f"line {line}", directed))
    nodes.check_declared()
    return labels_or_ids(source, labels, ids), edges


def reference(node: object) -> str | None:
    """What an id is known by. ``1.0`` is ``1``."""
    if isinstance(node, float) and node.is_integer():
        return str(int(node))
    return None if node is None else str(node)


def blocks(source: Source, entries: list[Entry], wanted: str) -> list[tuple[int, list[Entry]]]:
    """The line and the content of each ``wanted [ ... ]``."""
    found = []
    for key, value, line in entries:
        if key == wanted:
            if not isinstance(value, list):
                raise source.error(f"not valid GML: expected [ after {wanted}", line)
            found.append((line, value))
    return found


def fields(entries: list[Entry]) -> dict[str, Scalar | tuple[object, ...]]:
    """A node's or an edge's attributes. A block or a repeated key is a tuple, and so no number."""
    found: dict[str, list[Scalar | tuple[()]]] = {}
    for key, value, _ in entries:
        found.setdefault(key, []).append(() if isinstance(value, list) else value)
    return {key: values[0] if len(values) == 1 else tuple(values) for key, values in found.items()}


def parse(source: Source, text: str) -> list[Entry]:
    top: list[Entry] = []
    entries = top  # the open block
    outer: list[tuple[list[Entry], int]] = []  # those around it, with the lines of their [
    key, key_line, line = "", 0, 1
    for match in TOKEN.finditer(text):
        token = match[0]
        if token == "\n" or token[0] == "#":
            pass
        elif token == '"':
            raise source.error("not valid GML: a quote is never closed", line)
        elif key and token == "[":
            if len(outer) == DEEPEST:
                raise source.error(f"the GML is nested more than {DEEPEST:,} deep", line)
            block: list[Entry] = []
            entries.append(Entry(key, block, key_line))
            outer.append((entries, line))
            entries, key = block, ""
        elif key and token != "]":
            entries.append(Entry(key, scalar(token, key in NAMING), key_line))
            key = ""
        elif not key and token == "]" and outer:
            entries, _ = outer.pop()
        elif not key and (token[0].isalpha() or token[0] == "_"):
            key, key_line = token, line
        else:
            wanted = f"a value for {quoted(key)}" if key else "a key"
            raise source.error(f"not valid GML: expected {wanted}, not {quoted(token)}", line)
        line += token.count("\n")
    if outer:
        raise source.error("not valid GML: this [ is never closed", outer[-1][1])
    if key:
        raise source.error(f"not valid GML: {quoted(key)} has no value", key_line)
    return top


def scalar(token: str, is_name: bool) -> Scalar:
    if token[0] == '"':
        text = " ".join(map(str.strip, token.split("\n")))[1:-1]
        return ENTITY.sub(character, text)
    if token.isascii() and "_" not in token and not (is_name and token[0].isalpha()):  # as Nan is
        for number in int, float:
            with suppress(ValueError):
                return number(token)
    return token


def character(entity: re.Match[str]) -> str:
    """What ``&#233;``, ``&#xE9;`` or ``&eacute;`` stands for. Anything else stays as it is."""
    decimal, hexadecimal, name = entity.groups()
    code = (
        name2codepoint.get(name, -1) if name else int(decimal or hexadecimal, 10 if decimal else 16)
    )
    return chr(code) if 0 <= code < 0xD800 or 0xE000 <= code < 0x110000 else entity[0]

"""XML for GraphML and GEXF: elements that know their lines, without namespaces or entities."""

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree
from xml.parsers import expat

from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import with_plain_line_ends
from fast_solver.problem.limits import DEEPEST

FLOAT_TYPES = ("float", "double")


class Element(ElementTree.Element):
    line = 0


def the_graph(source: Source, title: str) -> tuple[Element, Element]:
    """The root, and the one <graph> in it. ``title`` is the format's name."""
    root = parse(source, title)
    if root.tag.lower() != title.lower():
        raise source.error(f"not valid {title}: the root element is {quoted(root.tag)}", root.line)
    graphs = list(children(root, "graph"))
    if len(graphs) != 1:
        line = graphs[1].line if graphs else root.line
        raise source.error(f"expected one <graph>, not {len(graphs)}", line)
    return root, graphs[0]


def parse(source: Source, title: str) -> Element:
    data = with_plain_line_ends(source, breaks=b"\r\n \t>")
    data = re.sub(rb"\A(\s+)(<\?xml[^>]*>)", rb"\2\1", data)  # the declaration must come first
    builder = ElementTree.TreeBuilder(element_factory=Element)
    if source.decoded or data.isascii():
        parser = expat.ParserCreate("utf-8")
    else:
        parser = expat.ParserCreate()
        source.explain("encoding", "as the XML declares, or else utf-8")

    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST:
            cause = f"the XML is nested more than {DEEPEST:,} deep"
            raise source.error(cause, parser.CurrentLineNumber)
        element = builder.start(tag.rpartition(":")[2], attributes)
        element.line = parser.CurrentLineNumber  # type: ignore[attr-defined]

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def refuse_entity(*_: object) -> None:
        cause = "XML entities can expand without end, so they are refused"
        raise source.error(cause, parser.CurrentLineNumber)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two for an encoding
        at_fault = data[parser.ErrorByteIndex :][:1]
        if not source.decoded and ("encoding" in str(error) or not at_fault.isascii()):
            advice = "name its encoding, as in --encoding cp1252 or --encoding utf-8"
            cause = f"the XML's declaration does not tell how to decode this: {advice}"
            raise source.error(cause, parser.ErrorLineNumber) from None
        raise source.error(f"not valid {title}: {error}") from None
    root = builder.close()
    assert isinstance(root, Element)
    return root


def children(parent: Element, tag: str) -> Iterator[Element]:
    return (child for child in parent if child.tag == tag and isinstance(child, Element))


def typed(text: str, kind: str) -> str:
    """An attribute's text, respelled so that it reads as its declared type."""
    text = text.strip()
    if kind in FLOAT_TYPES and "_" not in text:
        with suppress(ValueError, OverflowError):  # it matters only if this is the value
            return repr(float.fromhex(text) if "0x" in text else float(text))  # graph-tool's hex
    if kind == "boolean":
        return {"0": "false", "1": "true"}.get(text, text)
    return f"[{text}]" if kind.startswith(("vector", "list")) else text

"""Our GML and GraphML parsers against networkx's, on files in the spellings that it accepts."""

import io
import random
from xml.sax.saxutils import quoteattr

import networkx as nx
import pytest

from fast_solver import read

WORDS = ["Nan", "inf", "INF", "NAN", "Infinity", "e5", "ash", "node", "id", "a_b", "True"]
TEXTS = ["a b", "#1", "[x]", "007", "1e5", "é", "&amp;", "&#233;t&eacute;", " pad", "nan", "5'"]
MEASURES = ["weight", "Weight", "value", "cost"]
ATTRIBUTES = [*MEASURES, "index", "liking", "su", "sort_key", "layer"]


def some_edges(rng):
    n = rng.randint(2, 7)
    pairs = rng.sample([(a, b) for a in range(n) for b in range(a)], rng.randint(1, n - 1))
    return n, [pair[:: rng.choice([1, -1])] for pair in pairs]


def some_value(rng):
    form = rng.choice(["{}", "+{}", "0{}", "{}.", "{}.5", ".{}", "-{}.25", "{}.5E-2", "{}.0e+3"])
    return form.format(rng.randint(2, 99))


def some_gml(rng, attribute):
    def block(key, fields):
        rng.shuffle(fields)
        gap = rng.choice([" ", "\n", "\t", " # note\n"])
        return f"{key}{rng.choice(['', ' ', chr(10)])}[{gap}{gap.join(fields)}{gap}]"

    n, edges = some_edges(rng)
    words, texts = rng.sample(WORDS, n), [f'"{x}"' for x in rng.sample(TEXTS, n)]
    ids = rng.choice([words, texts, range(-2, n), [f"{k}.5" for k in range(n)]])
    labels = rng.choice([words, texts, range(10, 99), ['"same"'] * n, None])

    def spelled(k):
        forms = ["{}", "{}.0", "{}.", "{:03}"] if isinstance(ids, range) else ["{}"]
        return rng.choice(forms).format(ids[k])

    extras = ['note "a ] b"', "graphics [ x 1.5 line [ point [ y 2 ] ] ]", 'tag "p" tag "q"']
    nodes = [
        block(
            "node", [f"id {ids[k]}", *extras[: k % 4], *([f"label {labels[k]}"] if labels else [])]
        )
        for k in range(n)
    ]
    links = [
        block("edge", [f"source {spelled(a)}", f"target {spelled(b)}", *extras[: a % 4], value])
        for a, b in edges
        for value in [f"{attribute} {some_value(rng)}"]
    ]
    top = rng.choice(["", 'Creator "me"\n', 'Creator"me"\nVersion 1\n', "# made by hand\n"])
    return top + block("graph", [*nodes, *links, f"directed {rng.randint(0, 1)}"])


def some_graphml(rng, attribute):
    n, edges = some_edges(rng)
    ids = list(map(quoteattr, rng.sample(WORDS + TEXTS, n)))
    kind = rng.choice(["int", "long", "float", "double"])

    def number():
        text = some_value(rng) if kind in ("float", "double") else f"{rng.randint(2, 99):+}"
        return rng.choice(["{}", " {} ", "\n{}\n", "<![CDATA[{}]]>"]).format(text)

    default = f"<default>{number()}</default>" * rng.randint(0, 1)
    keys = (
        f'<key id="d0" for="edge" attr.name="{attribute}" attr.type="{kind}">{default}</key>'
        '<key id="d1" for="node" attr.name="size" attr.type="int"/>'
        '<key id="d2" for="edge" attr.name="note" attr.type="string"/>'
    )
    parts = [f'<node id={x}><data key="d1">4</data></node>' for x in ids]
    for k, (a, b) in enumerate(edges):
        value = "" if default and rng.random() < 0.4 else f'<data key="d0">{number()}</data>'
        note = rng.choice(["", '<data key="d2">fine</data>', '<data key="d2"/>', "<!-- x -->"])
        parts.append(f'<edge id="e{k}" source={ids[a]} target={ids[b]}>{note}{value}</edge>')
    rng.shuffle(parts)
    graph = f'<graph edgedefault="{rng.choice(["", "un"])}directed">{"".join(parts)}</graph>'
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}{graph}</graphml>'


def by_networkx(text, attribute):
    if text.startswith("<"):
        graph = nx.parse_graphml(text)
        names = {x: x for x in graph}
    else:
        graph = nx.parse_gml(text, label="id")
        names = dict(graph.nodes(data="label"))
        if len(set(names.values()) - {None}) < len(graph):
            names = {x: x if isinstance(x, int) else str(x) for x in graph}
    default = graph.graph.get("edge_default", {}).get(attribute)
    pairs = [(names[a], names[b], v) for a, b, v in graph.edges(data=attribute, default=default)]
    return list(names.values()), pairs


@pytest.mark.parametrize("make", [some_gml, some_graphml])
def test_we_read_what_networkx_reads(make):
    for seed in range(400):
        rng = random.Random(seed)
        text = make(rng, attribute := rng.choice(ATTRIBUTES))
        named = None if attribute in MEASURES else attribute
        (case,) = read(io.StringIO(text), columns=named, directed=False)
        assert (list(case.items), list(case.pairs)) == by_networkx(text, attribute), text

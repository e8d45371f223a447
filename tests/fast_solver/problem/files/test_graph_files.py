import contextlib
import io
import json
import warnings

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fast_solver import InputError, read


def one(text, **hints):
    (instance,) = read(io.BytesIO(text.encode()), **hints)
    return instance


def graphml(edges, keys="", nodes='<node id="a"/><node id="b"/>'):
    return f"<graphml>{keys}<graph>\n{nodes}\n{edges}</graph></graphml>"


def key(kind="double", name="weight", domain='for="edge"', default=""):
    return f'<key id="{name}" {domain} attr.name="{name}" attr.type="{kind}">{default}</key>'


def edge(**data):
    inside = "".join(f'<data key="{name}">{text}</data>' for name, text in data.items())
    return f'<edge id="e" source="a" target="b">{inside}</edge>'


def gml(*edges, node=""):
    lines = "".join(f"edge [ source 1 target 2 {edge} ]\n" for edge in edges)
    return f'graph [\nnode [ id 1 label "a" {node} ] node [ id 2 label "b" ]\n{lines}]'


def gexf(edge, attvalues="", attributes="", space="http://gexf.net/1.3"):
    return (
        f'<gexf xmlns="{space}"><graph><attributes class="edge">{attributes}</attributes>\n'
        '<nodes><node id="0" label="a"><viz:size value="x"/></node><node id="1" label="b"/></nodes>'
        f"\n<edges><edge {edge}><attvalues>{attvalues}</attvalues></edge></edges></graph></gexf>"
    )


def node_link(nodes, *links, key="links"):
    return json.dumps({"nodes": nodes, key: links})


def link(source, target, **attributes):
    return {"source": source, "target": target, **attributes}


ENDS = 'source="0" target="1"'
COST = '<attribute id="7" title="cost" type="integer"><default>3</default></attribute>'
PAJEK = '*Vertices 2\n1 "a" 0.1 0.2\n2 b\n'
AB = [{"id": "a"}, {"id": "b"}]
YED = "<y:PolyLineEdge><y:EdgeLabel>3<y:LabelModel/></y:EdgeLabel></y:PolyLineEdge>"
THREES = {
    "a key without for": graphml(edge(), key(domain="", default="<default>3</default>")),
    "a key for all": graphml(edge(), key(domain='for="all"', default="<default>3</default>")),
    "a node key of the same id": graphml(
        edge(weight=3), key() + key("boolean", domain='for="node"')
    ),
    "an undeclared key": graphml(edge(weight=3)),
    "a bad unused number": graphml(edge(weight=3, age="old"), key() + key("int", "age")),
    "an unused vector": graphml(edge(w=3, q=4), key(name="w") + key("vector_float", "q")),
    "an unused boolean": graphml(edge(w=3, q=1), key(name="w") + key("boolean", "q")),
    "graph-tool's hexadecimal": graphml(edge(weight="0x1.8p+1"), key()),
    "Cytoscape's ids": graphml(edge(SUID=71, name=5, strength=3)),
    "repeated edge ids": graphml(edge(weight=3) * 2, key()),
    "an inline weight": graphml('<edge source="a" target="b" weight="3"/>'),
    "a nested graph": graphml(
        "", nodes=f'<node id="a"><graph><node id="b"/>{edge(w=3)}</graph></node>'
    ),
    "no nodes": graphml(edge(w=3), nodes=""),
    "an entity in a comment": graphml(edge(w=3) + "<!-- <!ENTITY -->"),
    "quotes in comments": gml('# 5" disk\n weight 3 # and 3"\n'),
    "infinities": gml("weight 3 p NaN", node="p -Inf q +INF r 1e999 s true"),
    "a block and a repeated key": gml('w 3 graphics [ width 2 fill "#00]" ] q 1 q 2'),
    "a string of two lines": gml('weight 3 note "one\n\ntwo"'),
    "a repeated edge key": gml("key 0 value 3", "key 0 value 3"),
    "value before others": gml("year 2001 value 3"),
    "weight before value": gml("value 4 Weight 3"),
    "two equal attributes": gml("weight 3 Weight 3"),
    "text with a stray number": gml('w 3 note "7"', 'w 3 note "x"', 'w 3 note "y"'),
    "GEXF 1.1": gexf(f'{ENDS} weight="3"', space="http://www.gexf.net/1.1draft"),
    "GEXF attvalue": gexf(ENDS, '<attvalue for="7" value="3"/>', COST.replace(">3<", ">9<")),
    "GEXF default": gexf(ENDS, attributes=COST),
    "GEXF weight twice": gexf(f'{ENDS} weight="3"', '<attvalue for="weight" value="3.0"/>'),
    "Pajek arcs": f'% hi\n*Network x\n{PAJEK}*arcs :1 "likes"\n% ho\n1 2 3 c Blue\n*Edges\n',
    "Pajek relation": f"{PAJEK}*Edges\n4: 1 2 3\n",
    "Pajek matrix": f"{PAJEK}*Matrix\n9 3\n0.0 0\n",
    "Pajek two-mode matrix": PAJEK.replace("2\n", "2 1\n", 1) + "*Matrix\n3\n",
    "Pajek project": f"{PAJEK}*Edges\n1 2 3\n*Partition p\n*Vertices 2\n1\n1\n",
    "Pajek from 0": "*Vertices 2\n1 b\n0 a\n*Edges 1\n0 1 3\n",
    "by id": node_link(AB, link("a", "b", weight=3, p=float("nan")), key="edges"),
    "by position": node_link(AB, link(0, 1, value=3)),
    "d3's name": node_link([{"name": "a"}, {"name": "b"}], link(0, 1, value=3)),
    "by name": node_link([{"name": "a"}, {"name": "b"}], link("a", "b", value="3")),
    "d3's nodes as ends": node_link(AB, link(*AB, index=0, w=3, hidden=True)),
    "links alone": json.dumps({"links": [link("a", "b", w=3)]}),
    "a list of links": json.dumps([link("a", "b", w=3)]),
    "Cytoscape": json.dumps(
        {"elements": {"nodes": [{"data": x} for x in AB], "edges": [{"data": link("a", "b", w=3)}]}}
    ),
}


@pytest.mark.parametrize("text", THREES.values(), ids=THREES)
def test_dialects(text):
    instance = one(text, directed=False)
    assert list(instance.items) == ["a", "b"]
    assert instance.pairs == [("a", "b", 3)]


@pytest.mark.parametrize(
    ("text", "items", "pairs"),
    [
        ("*Vertices 3\n*Edges\n1 2\n2 3 5\n", [1, 2, 3], [(1, 2, 1), (2, 3, 5)]),
        ("*Vertices 3\n*Edgeslist\n1 2 3\n*Arcslist\n2\n", [1, 2, 3], [(1, 2, 1), (1, 3, 1)]),
        ("*Vertices 2\n1 x\n2 x\n*Edges\n1 2 c Red\n", [1, 2], [(1, 2, 1)]),
        ('*Vertices 2\n1 "a b"\n2 "c"d"\n*Edges\n', ["a b", 'c"d'], []),
        ("*Vertices 3 1\n*Matrix\n0 4\n", [1, 2, 3], [(1, 3, 4)]),
        ("c hi\np edge 3 1\nn 1 9\ne 2 1\n", [1, 2, 3], [(2, 1, 1)]),
        ("p col 2 1\ne 1 2 0.5\ne 2 1 0.5\n", [1, 2], [(1, 2, 0.5)]),
        ("p sp 2 2\na 1 2 7\na 2 1 7\n", [1, 2], [(1, 2, 7)]),
        (gml("").replace('"b"', '"a"'), [1, 2], [(1, 2, 1)]),
        (gml().replace('"b"', '"&eacute;&#33;&#xD800;&x"'), ["a", "é!&#xD800;&x"], []),
        (gexf(ENDS).replace('"b"', '"a"'), ["0", "1"], [("0", "1", 1)]),
        (node_link([{"id": 1}, {"id": 2}], link(1, 2)), [1, 2], [(1, 2, 1)]),
        (node_link([{"name": "x"}] * 2, link(1, 0)), [0, 1], [(1, 0, 1)]),
    ],
)
def test_items_and_pairs(text, items, pairs):
    instance = one(text)
    assert list(instance.items) == items
    assert instance.pairs == pairs


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        (graphml(edge(d9=YED)), "label", 3),
        (gml("weight 1.0 value 3"), "value", 3),
        (gml("year 2001"), "year", 2001),
        (gexf(f'{ENDS} weight="1.0"', attributes=COST), "cost", 3),
        (node_link(AB, link("a", "b", time=1700000000)), "time", 1700000000),
    ],
)
def test_numbers_that_may_not_be_values(text, name, value):
    with pytest.raises(InputError, match=f"--columns {name} if .* --columns source,target"):
        one(text)
    assert one(text, columns=name).pairs == [("a", "b", value)]
    assert one(text, columns="source,target").pairs == [("a", "b", 1)]


@pytest.mark.parametrize(
    "text",
    [
        graphml(edge() + edge(cost=3)),
        gml("", "weight 3"),
        node_link(AB, link("a", "b"), link("a", "b", value=3)),
        gexf(f"{ENDS}/><edge {ENDS}", '<attvalue for="cost" value="3"/>'),
        "p edge 2 2\ne 1 2\ne 1 2 3\n",
    ],
)
def test_an_edge_without_the_value(text):
    with pytest.raises(
        InputError, match=r"(line|link) \d, .* missing from 1 edge: .*--missing nan"
    ):
        one(text)
    assert [value for *_, value in one(text, missing=float("nan")).pairs] == [3]
    assert [value for *_, value in one(text, columns="source,target").pairs] == [1]


def test_a_fault_after_a_missing_edge_keeps_its_line():
    with pytest.raises(InputError, match=r"line 4, .* '2x'"):
        one(gml("w INF", 'w "2x"'), missing=float("inf"))


SHUFFLED = node_link([{"id": 1}, {"id": 0}], link(0, 1))


@pytest.mark.parametrize(
    ("text", "message", "old", "new", "pair"),
    [
        (
            graphml(edge(), nodes='<node id="a"/>'),
            "line 3: .* id 'b': .* declare",
            "<edge",
            '<node id="b"/><edge',
            ("a", "b"),
        ),
        (gexf('source="0" target="7"'), "line 3: .* id '7': correct", '"7"', '"1"', ("a", "b")),
        ("p edge 2 2\ne 1 2\n", "line 1: .* 2 edges, not 1: .* write 1", "2 2", "2 1", (1, 2)),
        (f"{PAJEK}*Edges 2\n1 2\n", "line 4: .* write 1", "Edges 2", "Edges 1", ("a", "b")),
        (
            SHUFFLED,
            "link 1: 0 could be .* in quotes",
            '0, "target": 1',
            '"0", "target": "1"',
            (0, 1),
        ),
        (SHUFFLED, "rename the field 'id'", '"id"', '"n"', (0, 1)),
        (node_link([{"id": 1}, {"id": 2}], link(0, 1)), "id 0: .* rename", '"id"', '"n"', (0, 1)),
    ],
)
def test_a_file_that_must_be_mended(text, message, old, new, pair):
    with pytest.raises(InputError, match=message):
        one(text)
    assert one(text.replace(old, new)).pairs == [(*pair, 1)]


def test_networkx_means_ids_and_its_keys_are_no_values():
    assert one(written(nx.Graph([(1, 0), (0, 2)]), "json")).pairs == [(1, 0, 1), (0, 2, 1)]
    assert one(written(nx.MultiGraph([("a", "b")]), "gexf")).pairs == [("a", "b", 1)]


def test_text_above_a_pajek_network_is_a_title():
    assert one(f"Trees, 1998\n{PAJEK}*Edges\n1 2 3\n", format="pajek").pairs == [("a", "b", 3)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml('<edge source="a"/>'), "line 3: an edge has no target"),
        (graphml('<edge source="" target="a"/>'), "line 3: an edge has no source"),
        (graphml("<node/>"), "line 3: a node has no id"),
        (graphml('<node id="a"/>'), "line 3: two nodes share an id: 'a' is also at line 2"),
        (graphml("<hyperedge/>"), "line 3: a hyperedge is no pair"),
        (graphml(edge(weight="heavy"), key()), r"line 3, edge \('a', 'b'\): the value 'heavy'"),
        ('<!DOCTYPE g [<!ENTITY x "y">]>' + gexf(ENDS), "line 1: XML entities"),
        ('<!DOCTYPE g SYSTEM "g.dtd">' + graphml(edge(w="1&x;2")), "line 3: XML entities"),
        (gexf('target="1"'), "line 3: an edge has no source"),
        (gexf(f'{ENDS} weight="3"', '<attvalue for="weight" value="4"/>'), "--columns"),
        (gexf(ENDS, '<attvalue for="7" value="1"/><attvalue for="7" value="2"/>', COST), "then 2"),
        (gml("").replace("target 2", ""), "line 3: an edge has no target"),
        (gml("").replace("target 2", "target 7"), "line 3: no node has the id '7'"),
        (gml('p 1 note "open'), "line 3: .* never closed"),
        (gml("weight"), "line 3: .* a value for 'weight'"),
        (gml("weight 1 5"), "line 3: .* expected a key, not '5'"),
        (gml('length "5 km"'), "line 3, .* '5 km'"),
        (gml("w 2", "w 2", 'w "2x"'), "line 5, .* '2x'"),
        (gml() + "\n" + gml(), "line 4: .* one graph, not 2"),
        (f"{PAJEK}*Edges\n1 3\n", "line 5: '3' is no node in 1..2"),
        (f"{PAJEK}*Edges\n1\n", "line 5: an edge has no target"),
        (f"{PAJEK}*Edges\n1 2 heavy\n", "line 5, .* 'heavy'"),
        (f"{PAJEK}2 c\n", "line 4: vertex 2 is listed twice"),
        (f"{PAJEK}*Matrix\n0 1\n1\n", "line 4: expected a matrix of 2 by 2"),
        (f"{PAJEK}*Edgs\n1 2\n", r"line 4: expected \*Edges"),
        (PAJEK * 2, "line 4: a second network"),
        ("*Vertices 99999999999\n", "line 1: .* at most"),
        ("p edge 3 3\ne 1 2\n", "line 1: .* promises 3 edges, not 1"),
        ("p edge 3 1\ne 1 2\ne 1 3\n", "line 1: .* promises 1 edge, not 2"),
        ("p sp 3 2\na 1 2 5\n", "line 1: .* promises 2 edges, not 1"),
        ("p sp 3 1\na 1 2\n", "line 2: expected 'a A B VALUE'"),
        ("p edge 3 1\ne 0 2\n", "line 2: '0' is no node in 1..3"),
        ("p max 2 1\na 1 2 5\n", "line 1: .*'max' is not read"),
        (node_link(AB, link("a", "b"), {"source": "a"}), "link 2: an edge has no 'target'"),
        (node_link(AB, link(None, "b")), "link 1: an edge has no 'source'"),
        (node_link(AB, link("a", "c")), "link 1: no node has the id 'c'"),
        (node_link(AB, link(1, 2)), "link 1: no node has the position .* 2"),
        (node_link(AB * 2, link("a", "b")), "nodes 1 and 3 share the id 'a'"),
        (node_link(AB, link("a", "b", weight=None)), "link 1, .* the value"),
        (node_link(AB, ["a", "b"]), "link 1: expected an object"),
        (node_link(AB)[:-1] + "\n", "line 2: not valid JSON"),
    ],
)
def test_refuses(text, message):
    with pytest.raises(InputError, match=message):
        one(text)


def written(graph, name):
    if name == "json":
        with warnings.catch_warnings(action="ignore"):  # 3.4 and 3.5 announce a new default
            return json.dumps(nx.node_link_data(graph))
    return "\n".join(getattr(nx, f"generate_{name}")(graph))


@pytest.mark.parametrize("name", ["graphml", "gml", "gexf", "pajek", "json"])
def test_reads_what_networkx_writes(name):
    graph = nx.les_miserables_graph()
    graph.add_node("Éponine's cat")
    instance = one(written(graph, name))
    assert list(instance.items) == list(graph)
    assert instance.pairs == list(graph.edges(data="weight"))


@pytest.mark.parametrize("directed", [False, True])
def test_graphml_and_gml_list_pairs_as_networkx_does(directed):
    ends = [(3, 1), (2, 0), (0, 3), (1, 0)]
    nodes = "".join(f"node [ id {x} ] " for x in range(4))
    edges = "".join(f"edge [ source {x} target {y} ] " for x, y in ends)
    text = f"graph [ directed {int(directed)} {nodes} {edges} ]"
    assert [pair[:2] for pair in one(text, directed=False).pairs] == list(
        nx.parse_gml(text, "id").edges
    )
    nodes = "".join(f'<node id="{x}"/>' for x in range(4))
    edges = "".join(f'<edge source="{x}" target="{y}"/>' for x, y in ends)
    kind = "directed" if directed else "undirected"
    text = graphml(edges, nodes=nodes).replace("<graph>", f'<graph edgedefault="{kind}">')
    assert [pair[:2] for pair in one(text, directed=False).pairs] == list(
        nx.parse_graphml(text).edges
    )


@settings(max_examples=500)
@given(st.sampled_from([*THREES.values(), "p edge 2 1\ne 1 2 3\n"]), st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(text, data):
    start = data.draw(st.integers(0, len(text)))
    patch = data.draw(st.text('[]{}<>"*:#&;,-.019 \nea', max_size=3))
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(InputError):
        instance = one(text[:start] + patch + text[start + data.draw(st.integers(0, 12)) :])
        assert None not in instance.items
        assert len(set(map(str, instance.items))) == len(instance.items)

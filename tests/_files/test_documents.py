"""GraphML, GEXF, GML, Pajek, JSON and Matrix Market, as other programs than NetworkX write them."""

import json

import pytest
from support.files import answers, edges_of, read_all, spelled
from support.notices import refused, warned

import neo4j_simplelocal as sl

WEIGHTED = "ant>bee:2 bee>cow:3"
NAMES = ("ant", "bee", "cow")


def graphml(ids, naming="name", weight="weight", names=NAMES):
    keys = f'<key id="v" for="node" attr.name="{naming}"/><key id="e" for="edge" attr.name="{weight}"/>'
    nodes = [f'<node id="{id}"><data key="v">{name}</data></node>' for id, name in zip(ids, names, strict=True)]
    edges = [f'<edge source="{ids[i]}" target="{ids[i + 1]}"><data key="e">{i + 2}</data></edge>' for i in (0, 1)]
    return "\n".join([f"<graphml>{keys}<graph>", *nodes, *edges, "</graph></graphml>"])


def node_link(nodes, links, name="links"):
    return json.dumps({"nodes": nodes, name: links})


MADE_UP = ("n0", "n1", "n2")
LINKS = [{"source": "ant", "target": "bee", "weight": 2}, {"source": "bee", "target": "cow", "weight": 3}]
NODES = [{"id": name} for name in NAMES]
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="undirected">
<nodes><node id="0" label="ant"/><node id="1" label="bee"/></nodes>
<edges><edge id="0" source="0" target="1" weight="2.0"/><edge id="0" source="0" target="1"/></edges></graph></gexf>"""
GML = """Creator "a program"
graph
[
 node [ id 0 label "ant" ] node [ id 1 label "bee" ]
 edge [ source 1 target 0 value 1e-05 ] edge [ source 1 target 0 value 2 ]
]"""
PAJEK = '*Vertices 3\n1 "ant" 0.1 0.2\n2 "bee"\n3 "cow"\n*Arcs\n1 2 2 c Blue\n*Edges\n2 3 3\n'
MARKET = "%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2\n3 2 3\n"

READ = {
    "igraph's graphml": (graphml(MADE_UP), WEIGHTED),
    "igraph's graphml, read before": (graphml(MADE_UP, "id", "value"), WEIGHTED),
    "gephi's graphml": (graphml("012", "label", "Edge Weight"), WEIGHTED),
    "graphml with ids of its own": (graphml("xyz"), "x>y:2 y>z:3"),
    "gexf": (GEXF, "ant>bee:2 ant>bee:1"),
    "gml": (GML, "bee>ant:1e-05 bee>ant:2"),
    "gml with no labels": ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "1>2"),
    "pajek": (PAJEK, WEIGHTED),
    "igraph's pajek": ('*Vertices 2\n1 "a&#34;b"\n2 "c"\n*Edges\n1 2\n', 'a"b>c'),
    "pajek's lists": ("*Vertices 3\n*Edgeslist\n1 2 3\n", "1>2 1>3"),
    "pajek's matrix": ("*Vertices 2\n*Matrix\n0 1.5\n1.5 0\n", "1>2:1.5"),
    "links": (node_link(NODES, LINKS), WEIGHTED),
    "edges": (node_link(NODES, LINKS, "edges"), WEIGHTED),
    "links and edges": (json.dumps({"nodes": NODES, "links": LINKS, "edges": LINKS}), WEIGHTED),
    "capitals": (node_link(NODES, LINKS).upper(), WEIGHTED.upper()),
    "positions": (node_link([{"name": "ant"}, {"name": "bee"}], [{"source": 0, "target": 1}]), "ant>bee"),
    "browser's json": ('[{"a.name": "ant", "b.name": "bee"}]', "ant>bee"),
    "apoc's json, with ids as keys": (
        '{"nodes": {"1": {"type": "node", "id": "1"}, "2": {"type": "node", "id": "2"}}, '
        '"rels": {"7": {"type": "relationship", "id": "7", "label": "K", "start": {"id": "1"}, "end": {"id": "2"}}}}',
        "1>2",
    ),
    "apoc's json": (
        '{"type": "relationship", "label": "K", "start": {"id": "1"}, "end": {"id": "2"}}\n' * 2,
        "1>2 1>2",
    ),
    "market": (MARKET, "2>1:2 3>2:3"),
}

REFUSED = {
    "entities in gexf": ('<!DOCTYPE gexf [<!ENTITY a "b">]>' + GEXF, "XML entities"),
    "deep gexf": ("<gexf>" + "<a>" * 2000, "not valid XML"),
    "deep graphml": ("<graphml>" + "<graph>" * 5000 + "</graph>" * 5000 + "</graphml>", "recursion"),
    "deep json": ('{"a":' * 100_000, "not valid JSON"),
    "deep gml": ("graph [ " + "a [ " * 100_000, "not valid GML"),
    "gml cut short": (GML[:-10], "not valid GML"),
    "json cut short": (node_link(NODES, LINKS)[:-5], "this is not valid JSON .*line 1"),
    "other json": ('{"a": 1}', "not laid out as a graph"),
    "records with nothing in common": (json.dumps([{f"k{i}": i} for i in range(1000)]), "hardly a field"),
    "two lists of edges": (json.dumps({"links": LINKS, "edges": LINKS[:1]}), "two lists"),
    "a bad weight in pajek": (PAJEK + "1 3 1,5\n", "line 9"),
    "a negative weight": (GML.replace("value 2", "value -2"), "edge from 'bee' to 'ant'"),
    "an edge cut short": (PAJEK + "1\n", "does not hold edges"),
    "a vertex too many": (PAJEK + "1 4\n", "declares 3"),
    "a title above pajek": ("A title\n" + PAJEK, "Pajek below"),
    "a title above gml": ("A title\n" + GML, "GML below"),
    "a title above xml": ("A title\n" + GEXF, "XML below"),
    "a title above json": ("A title\n" + node_link(NODES, LINKS), "JSON below"),
    "a comment above a banner": ("% A title\n" + MARKET, "Matrix Market below"),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", READ)
def test_a_document_is_read_with_no_warning(save, name, encoding):
    content, edges = READ[name]
    assert spelled(read_all(save(content.replace("\n", "\r\n\r\n").encode(encoding)))) == edges


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_document_is_refused_with_its_cause(save, name):
    content, cause = REFUSED[name]
    with pytest.raises(sl.SimpleLocalError, match=cause):
        read_all(save(content))


@pytest.mark.parametrize("name", ["igraph's graphml", "gexf", "gml", "pajek", "links"])
def test_every_format_keeps_the_limit_on_a_key(save, name):
    with refused("key_too_long", most=4096):
        read_all(save(READ[name][0].replace("ant", "a" * 5000)))


def test_the_attribute_that_names_nodes_can_be_chosen(save):
    assert spelled(read_all(save(graphml(MADE_UP, "id")), key_attribute="id")) == "n0>n1:2 n1>n2:3"
    assert spelled(read_all(save(graphml("xyz", "Species")), key_attribute="species")) == WEIGHTED
    with refused("no_node_attribute", given="nmae"):
        read_all(save(graphml("xyz")), key_attribute="nmae")


def test_nodes_that_share_a_name_are_not_merged(save):
    path = save(graphml(MADE_UP, names=("ant", "bee", "ant")))
    with warned("named_by_ids_since", fault="2 nodes have 'ant' as their 'name'"):
        assert spelled(read_all(path)) == "n0>n1:2 n1>n2:3"
    with refused("key_attribute_unfit", fault="2 nodes have 'ant' as their 'name'"):
        read_all(path, key_attribute="name")


@pytest.mark.parametrize(
    "content", [node_link(NODES[:2], LINKS), "_id,_start,_end,weight\nant,,\nbee,,\n,ant,bee,2\n,bee,cow,3\n"]
)
def test_an_end_that_is_not_declared_is_warned_of(save, content):
    with warned("end_undeclared", id="cow"):
        assert spelled(read_all(save(content))) == WEIGHTED


@pytest.mark.parametrize(
    ("content", "readings"),
    [
        (node_link([], [{"source": 1, "target": 2, "value": 5, "strength": 6}]), ["1>2:5", "1>2:6", "1>2"]),
        ("%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n", ["row:1>column:1", "1>1"]),
    ],
    ids=["two weights", "not square"],
)
def test_a_question_offers_each_reading(save, content, readings):
    with pytest.raises(sl.SimpleLocalError) as question:
        read_all(save(content))
    assert [spelled(edges_of(save(content), **answer)) for answer in answers(question.value)] == readings


def test_sections_of_records_are_no_nodes(save):
    sections = {"nodes": {"1": {}, "2": {}}, "edges": {"7": {"from": "1", "to": "2"}}}
    assert spelled(read_all(save(json.dumps(sections)))) == "1>2"

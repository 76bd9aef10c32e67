"""Graphs with hundreds of relationship types."""

import networkx as nx
import pytest
from support.graphs import answer, in_memory
from support.proxy import RUN, Proxy
from support.servers import GRAPH

import neo4j_simplelocal as sl

TYPES = [f"KIND_{number}" for number in range(300)]


@pytest.fixture
def typed(db):
    g = nx.ring_of_cliques(30, 6)
    for number, (_, _, data) in enumerate(g.edges(data=True)):
        data["type"] = TYPES[number % len(TYPES)]
    db.run("UNWIND $ids AS id CREATE (:Node {id: id})", ids=list(g))
    link = "UNWIND $edges AS edge MATCH (a:Node {id: edge[0]}), (b:Node {id: edge[1]}) CREATE (a)-[:$(edge[2])]->(b)"
    db.run(link, edges=[list(edge) for edge in g.edges(data="type")])
    return g


def weights(count):
    return {name: 1 + number % 3 for number, name in enumerate(TYPES[:count])}


@pytest.mark.parametrize("count", [2, 5, 300])
@pytest.mark.parametrize("options", [{"epsilon": 0.2}, {"delta": 0.1}], ids=["epsilon", "delta"])
def test_the_answer_is_that_of_the_same_weights_in_memory(db, typed, count, options):
    for *_, data in typed.edges(data=True):
        data["weight"] = weights(count).get(data["type"], 1)
    found = sl.improve(db.graph(relationship_types=None, type_weights=weights(count)), range(3, 14), **options)
    assert answer(found) == answer(sl.improve(in_memory(typed, "weight"), range(3, 14), **options))


def test_no_querys_text_grows_with_the_type_weights(db, typed):
    def texts(count):
        """A message begins with four bytes of framing, and then the text's length."""
        lengths = set()
        options = GRAPH | {"relationship_types": None, "type_weights": weights(count)}
        with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **options) as graph:
            proxy.rule = lambda kind, number: kind == RUN and lengths.add(text_length(proxy.query[4:7]))
            sl.detect(graph, [2])
        return max(lengths)

    def text_length(header):
        return {0xD0: header[1], 0xD1: int.from_bytes(header[1:])}.get(header[0], 0)

    assert texts(10) == texts(300) > 200


def test_hundreds_of_relationship_types_count_as_a_few_do(db, typed):
    typed.remove_edges_from([edge for *edge, name in typed.edges(data="type") if name == TYPES[-1]])
    found = sl.improve(db.graph(relationship_types=TYPES[:-1]), range(110, 122), delta=0.1)
    assert answer(found) == answer(sl.improve(in_memory(typed), range(110, 122), delta=0.1))

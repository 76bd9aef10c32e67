"""A community as a subgraph and in a notebook. The page itself is tested in tests/_view."""

import pickle

import networkx as nx
import pytest
from support.graphs import in_memory, messy

import neo4j_simplelocal as sl


def test_to_networkx_is_the_members_subgraph(db):
    g = messy(6)
    db.store(g)
    for graph in (in_memory(g, "weight"), db.graph(relationship_weight_property="weight")):
        found = sl.detect(graph, [0])
        subgraph, inside = graph.to_networkx(found), g.subgraph(found.nodes)
        assert tuple(subgraph) == found.nodes
        assert dict(subgraph.degree(weight="weight")) == pytest.approx(dict(inside.degree(weight="weight")))
        shares = {node: inside.degree(node, "weight") / g.degree(node, "weight") for node in inside}
        assert dict(subgraph.nodes(data="share_inside")) == pytest.approx(shares)


def test_a_notebook_draws_it_or_says_why_not():
    found = sl.detect(in_memory(nx.relabel_nodes(nx.ring_of_cliques(9, 6), {2: "<b>two</b>"})), [3])
    drawn, undrawn = (one._repr_html_() for one in (found, pickle.loads(pickle.dumps(found))))
    assert "Showing all 6 members and 2 of 2 boundary nodes" in drawn
    assert "Not drawn" in undrawn
    for page in (drawn, undrawn):
        assert "&lt;b&gt;two" in page
        assert "<b>two" not in page

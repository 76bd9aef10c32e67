"""`detect` warns of an answer that is not what it looks like, and of no other."""

import random

import networkx as nx
import pytest
from support.graphs import f1, in_memory, planted
from support.notices import having, warned

import neo4j_simplelocal as sl

BARREN = {
    "two-mode": nx.bipartite.random_graph(200, 200, 0.2, 1),
    "dense": nx.gnp_random_graph(300, 0.1, 1),
    "regular": nx.random_regular_graph(8, 3000, 1),
    "large": nx.fast_gnp_random_graph(30_000, 0.0005, 1),
}


@pytest.mark.parametrize("name", BARREN)
@pytest.mark.parametrize("options", [{}, {"size": 20}], ids=str)
@pytest.mark.parametrize("method", [sl.detect, sl.explore])
def test_a_random_graph_has_no_community(name, options, method):
    with warned("no_community", seeds=[0]):
        method(in_memory(BARREN[name]), [0], **options)


@pytest.mark.parametrize("options", [{}, {"size": 50}], ids=str)
def test_a_leaky_community_is_still_one(options):
    graph = in_memory(planted(40, 50, 0.25, 0.005))
    for group in range(5):
        assert f1(sl.detect(graph, [50 * group], **options).nodes, range(50 * group, 50 * group + 50)) > 0.9


def test_a_seed_whose_only_neighbour_is_a_hub():
    graph = in_memory(nx.star_graph(5000))
    with warned(having("seeds_alone", seeds=[7]) + having("alone_behind_hubs")):
        found = sl.detect(graph, [7])
    assert (found.nodes, found.optimal) == ((7,), False)
    assert found.work.relationships_read == 1


def test_a_size_beyond_the_component():
    with pytest.warns(sl.SimpleLocalWarning, match=r"size is 8, far from `size` \(50\): only 8 are connected"):
        assert len(sl.detect(in_memory(nx.complete_graph(8)), [0], size=50).nodes) == 8


def test_a_size_below_a_clique():
    with warned(having("far_from_size", size=6) + having("no_cut_of_that_size")):
        assert len(sl.detect(in_memory(nx.ring_of_cliques(30, 40)), [5], size=6).nodes) >= 38


def test_a_size_below_the_seeds():
    with pytest.warns(sl.SimpleLocalWarning, match=r"far from `size` \(2\): the seeds and `keep` are already more"):
        sl.detect(in_memory(planted()), range(10), size=2)


@pytest.mark.parametrize("heavy", [1, 1e3, 1e6])
def test_a_heavy_neighbour_does_not_leave_a_seed_alone(heavy):
    g = planted()
    for u, v in g.subgraph(range(1, 20)).edges:
        g.edges[u, v]["weight"] *= heavy
    assert f1(sl.detect(in_memory(g, "weight"), [0], size=20).nodes, range(20)) > 0.9


@pytest.mark.parametrize("seed", range(10))
def test_weights_that_span_many_orders_leave_a_size_hint_met_or_explained(seed, recwarn):
    g, draw = planted(seed=seed), random.Random(seed)
    nx.set_edge_attributes(g, {edge: draw.lognormvariate(0, 4) for edge in g.edges}, "weight")
    found = sl.detect(in_memory(g, "weight"), [0], size=20)
    assert len(found.nodes) > 1
    assert 10 < len(found.nodes) < 40 or "far from `size`" in str(recwarn.pop().message)

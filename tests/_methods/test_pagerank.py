"""The baseline against NetworkX's PageRank."""

import networkx as nx
import numpy as np
import pytest
from support.graphs import in_memory, messy, planted, two_cliques

import neo4j_simplelocal as sl
from neo4j_simplelocal._methods.pagerank import ranks
from neo4j_simplelocal._methods.run import running
from neo4j_simplelocal._options import PageRankOptions
from neo4j_simplelocal._reading.graph import backend_of


def pushed(g, weight, seeds, **options):
    checked = PageRankOptions.of(options)
    with running("pagerank", backend_of(in_memory(g, weight)), checked, None) as run:
        rank = ranks(run, run.start(seeds), checked)
        nodes = np.flatnonzero(rank)
        return dict(zip(run.reader.names(nodes), rank[nodes], strict=True))


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize(("damping", "tolerance"), [(0.99, 1e-4), (0.85, 1e-3), (0.5, 1e-7)])
@pytest.mark.parametrize("seeds", [(3,), (0, 50, 121)])
def test_the_push_is_within_its_error_bound(weight, damping, tolerance, seeds):
    g = messy(3)
    both_ways = nx.MultiDiGraph([*g.edges(data=True), *g.reverse().edges(data=True)])  # so a loop counts twice
    truth = nx.pagerank(both_ways, damping, dict.fromkeys(seeds, 1), max_iter=100_000, tol=1e-14, weight=weight)
    rank = pushed(g, weight, seeds, damping=damping, tolerance=tolerance)
    neighbours = {(u, v) for u, v, w in both_ways.edges(seeds, data="weight") if u != v and (w or not weight)}
    unit = sum(g.degree(seed, weight) for seed in seeds) / len(neighbours)
    for node, value in truth.items():
        assert -1e-9 <= value - rank.get(node, 0) <= tolerance * g.degree(node, weight) / unit + 1e-9


def test_the_sweep_returns_the_best_prefix():
    g = planted()
    found, rank = sl.pagerank(in_memory(g, "weight"), [0], damping=0.9), pushed(g, "weight", (0,), damping=0.9)
    order = sorted(rank, key=lambda node: -rank[node] / g.degree(node, "weight"))
    prefixes = [order[:size] for size in range(1, len(order) + 1)]
    smaller = [nodes for nodes in prefixes if nx.volume(g, nodes, "weight") <= g.size("weight")]
    assert set(found.nodes) == set(min(smaller, key=lambda nodes: nx.conductance(g, nodes, weight="weight")))
    assert not found.optimal
    assert found.work.expanded_volume <= found.work.volume_bound


@pytest.mark.parametrize(("first", "second"), [(12, 10), (30, 10), (100, 5)])
def test_a_group_that_is_most_of_the_graph(first, second):
    g = two_cliques(first, second)
    found = sl.pagerank(in_memory(g), [0], tolerance=1e-6)
    assert found.nodes == tuple(range(first))
    assert found.conductance == pytest.approx(nx.conductance(g, range(first)))


def test_but_not_all_the_groups_that_are_left_beside_one():
    g = planted(4, 20, 0.5, 0.02)
    g.add_edges_from([*nx.complete_graph(range(80, 95)).edges, (79, 80)])
    assert len(sl.pagerank(in_memory(g), [0], tolerance=1e-6).nodes) < 60


def test_an_isolated_seed_and_a_tiny_component():
    graph = in_memory(messy(0))
    assert sl.pagerank(graph, [125]).nodes == (125,)
    assert sl.pagerank(graph, [120]).nodes == tuple(range(120, 125))
    assert sl.pagerank(in_memory(nx.path_graph(2)), [0]).nodes == (0,)

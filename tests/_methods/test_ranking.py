"""`scores`, and `pagerank` with `limit` against NetworkX's PageRank."""

import pickle

import networkx as nx
import pytest
from support import any_graph
from support.graphs import hierarchy, in_memory, messy, planted
from support.notices import refused, warned

import neo4j_simplelocal as sl


def truth(g, seeds, damping, weight=None):
    both_ways = (
        nx.MultiDiGraph(g)
        if not g.is_directed()
        else nx.MultiDiGraph([*g.edges(data=True), *g.reverse().edges(data=True)])
    )
    return nx.pagerank(both_ways, damping, dict.fromkeys(seeds, 1), max_iter=10_000, tol=1e-13, weight=weight)


def scores(found):
    return dict(zip(found.nodes, found.scores, strict=True))


@pytest.mark.parametrize("limit", [2, 10, 40])
@pytest.mark.parametrize(
    ("g", "weight"),
    [(planted(), "weight"), (hierarchy(), None), (messy(3), "weight"), (nx.barabasi_albert_graph(3000, 3, 0), None)],
    ids=["planted", "nested", "messy", "hubs"],
)
def test_it_is_the_top_of_pagerank(g, weight, limit):
    seeds, graph = [3, 50], in_memory(g, weight)
    exact = truth(g, seeds, 0.85, weight)
    best = sum(sorted((value for node, value in exact.items() if node not in seeds), reverse=True)[: limit - 2])
    for tolerance, share in ((1e-4, 0.97), (1e-9, 0.99999)):
        found = scores(sl.pagerank(graph, seeds, limit=limit, damping=0.85, tolerance=tolerance))
        assert (len(found), found.keys() >= set(seeds)) == (limit, True)
        assert sum(exact[node] for node in found.keys() - seeds) >= share * best
        assert all(0 < score <= exact[node] + 1e-9 for node, score in found.items())
    assert found == pytest.approx({node: exact[node] for node in found}, rel=1e-3)


def test_ties_at_the_last_place_go_by_name_whatever_the_order_of_the_graph():
    leaves = [f"leaf {letter}" for letter in "qwertyuiop"]
    for order in (leaves, leaves[::-1]):
        found = sl.pagerank(in_memory(nx.star_graph(["centre", *order])), ["centre"], limit=4)
        assert found.nodes == ("centre", "leaf e", "leaf i", "leaf o")


@pytest.mark.parametrize("damping", [0.3, 0.99])
def test_it_has_as_many_as_are_connected(damping):
    g = nx.disjoint_union_all([nx.path_graph(80), nx.complete_graph(5), nx.empty_graph(1)])
    graph = in_memory(g)
    assert sl.pagerank(graph, [0], limit=60, damping=damping).nodes == tuple(range(60))
    assert sl.pagerank(graph, [80], limit=60, damping=damping).nodes == tuple(range(80, 85))
    assert sl.pagerank(graph, [85], limit=60, damping=damping).nodes == (85,)
    with refused("limit_below_seeds", limit=1, count=2):
        sl.pagerank(graph, [0, 80], limit=1)


def with_hub(leaves):
    """The hub is the only neighbour that the cliques of 0 and of 40 have in common."""
    g = nx.ring_of_cliques(10, 8)
    g.add_edges_from(("hub", node) for node in [0, 40, *range(100, 100 + leaves)])
    return g


def test_a_hub_gets_its_place_unread_and_its_leaves_get_none():
    reads = set()
    for leaves in (20_000, 200_000):
        graph = in_memory(with_hub(leaves))
        with warned("hubs_unread", hubs=["hub"]):
            found = sl.pagerank(graph, [0, 40], limit=17, damping=0.85)
        assert set(found.nodes) >= {0, 40, "hub"}
        assert not set(found.nodes) & set(range(100, 100 + leaves))
        assert found.volume == nx.volume(with_hub(0), set(found.nodes) - {"hub"})
        reads.add(found.work.relationships_read)
    assert max(reads) == min(reads) < 1000
    (hub,) = (row for row in graph.explain(pickle.loads(pickle.dumps(found))) if row.node == "hub")
    assert (hub.degree, hub.evidence, hub.path) == (None, "1 tie to each of 0 and 40", (0, "hub"))


def test_a_hub_is_read_if_only_it_leads_on():
    found = sl.pagerank(in_memory(nx.star_graph(20_000)), [7], limit=5, damping=0.85)
    assert (found.nodes, found.volume) == ((0, 1, 2, 3, 7), 20_004)


def test_a_smaller_limit_reads_less_and_a_budget_gives_the_best_so_far():
    graph = in_memory(nx.barabasi_albert_graph(20_000, 4, 0))
    few, many = (sl.pagerank(graph, [9000], limit=limit, damping=0.85) for limit in (5, 100))
    assert 5 * few.work.relationships_read < many.work.relationships_read
    with warned("budget_reached", option="max_reads"):
        stopped = sl.pagerank(graph, [9000], limit=100, damping=0.85, max_reads=2000)
    assert (stopped.stop_reason, set(stopped.nodes) >= set(few.nodes)) == ("max_reads", True)


@any_graph
@pytest.mark.parametrize("method", [sl.detect, sl.improve])
def test_the_core_scores_above_a_leaf_and_a_member_with_ties_elsewhere(method):
    g = nx.ring_of_cliques(20, 8)
    g.add_edges_from([("leaf", 3), ("torn", 3), ("torn", 4), ("torn", 40), ("torn", 80)])
    found = method(in_memory(g), [2] if method is sl.detect else range(8), keep=["leaf", "torn"])
    score = scores(found)
    assert max(score["leaf"], score["torn"]) < score[0] < score[5] == 1
    assert min(found.scores) > 0
    assert list(found.to_pandas()["score"]) == list(found.scores)


def test_the_sweep_scores_by_pagerank():
    found = scores(sl.pagerank(in_memory(planted()), [3], damping=0.8, tolerance=1e-8))
    exact = truth(planted(), [3], 0.8)
    assert found == pytest.approx({node: exact[node] for node in found}, rel=1e-3)


def test_a_ranking_has_a_damping_of_its_own_and_no_verdict():
    graph = sl.MemoryGraph.from_networkx(nx.les_miserables_graph(), "weight")
    found = sl.pagerank(graph, ["Fantine"], limit=10)
    assert found.scores == sl.pagerank(graph, ["Fantine"], limit=10, damping=0.85).scores
    assert (found.verdict, found.strength) == (None, None)
    assert sl.pagerank(graph, ["Fantine"]).scores == sl.pagerank(graph, ["Fantine"], damping=0.99).scores


def test_a_seed_with_no_ties_has_the_pagerank_that_networkx_gives_it():
    g = nx.Graph({"a": ["b", "c"], "b": ["c"], "z": []})
    found = sl.pagerank(sl.MemoryGraph.from_networkx(g), ["a", "z"], limit=4)
    exact = nx.pagerank(g, personalization={"a": 1, "z": 1})
    assert found.scores == pytest.approx([exact[node] for node in found.nodes], abs=1e-3)


def test_nine_tenths_of_the_top_are_right_where_degrees_are_high():
    g = nx.barabasi_albert_graph(1000, 20, 1)
    graph, shared = sl.MemoryGraph.from_networkx(g), []
    for seed in range(100, 1000, 100):
        exact = nx.pagerank(g, personalization={seed: 1})
        shared.append(len(set(sorted(g, key=exact.get)[-20:]).intersection(sl.pagerank(graph, [seed], limit=20).nodes)))
    assert sum(shared) / len(shared) > 18

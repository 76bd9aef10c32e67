"""Groups with few cycles, as real farms of accounts are: islands, and stars and chains that hang by a tie or two."""

import networkx as nx
import pytest
from support import any_graph
from support.graphs import in_memory, planted
from support.notices import warned

import neo4j_simplelocal as sl

pytestmark = any_graph

FARMS = {
    "star": nx.star_graph(50),
    "chain": nx.path_graph(40),
    "ring": nx.cycle_graph(24),
    "tree": nx.random_labeled_tree(120, seed=3),
    "wheel": nx.wheel_graph(120),
}
ISLANDS = FARMS | {
    "large star": nx.star_graph(299),
    "long chain": nx.path_graph(300),
    "clique": nx.complete_graph(150),
    "small wheel": nx.wheel_graph(9),
}


@pytest.mark.parametrize("name", ISLANDS)
def test_an_island_with_no_part_of_its_own_comes_back_whole_and_clear(name):
    g = ISLANDS[name]
    graph = in_memory(nx.disjoint_union(g, planted()))
    for seed in (0, 7, len(g) - 1):
        found = sl.detect(graph, [seed])
        assert (found.nodes, found.verdict) == (tuple(range(len(g))), "clear")


@pytest.mark.parametrize("g", [nx.path_graph(2), nx.cycle_graph(5), nx.star_graph(5)], ids=str)
def test_a_handful_with_few_ties_comes_back_whole_and_weak(g):
    found = sl.detect(in_memory(g), [1])
    assert (found.nodes, found.verdict) == (tuple(g), "weak")


def test_an_island_with_parts_of_its_own_gives_the_part():
    club = nx.karate_club_graph()
    found = set(sl.detect(in_memory(club), [1]).nodes)
    assert len(found) >= 10
    assert {club.nodes[node]["club"] for node in found} == {"Mr. Hi"}
    assert sl.detect(in_memory(nx.ring_of_cliques(8, 4)), [1]).nodes == (0, 1, 2, 3)


@pytest.mark.parametrize(("nodes", "edges"), [(300, 2400), (200, 1000), (600, 1800), (500, 800)])
def test_a_component_that_may_be_a_random_graph_is_no_community(nodes, edges):
    g = nx.gnm_random_graph(nodes, edges, 2)
    found = [sl.detect(in_memory(g), [seed]) for seed in sorted(max(nx.connected_components(g), key=len))[:10]]
    assert all(one.verdict != "clear" and len(one.nodes) <= 100 for one in found)


@pytest.mark.parametrize("ties", [1, 2])
def test_a_funder_and_its_accounts_behind_a_tie_or_two_are_clear(ties):
    g = nx.disjoint_union(FARMS["star"], nx.gnm_random_graph(5000, 15_000, 4))
    g.add_edges_from((0, 100 + i) for i in range(ties))
    for seed in (0, 9):
        found = sl.detect(in_memory(g), [seed])
        assert (found.nodes, found.verdict) == (tuple(range(51)), "clear")


@pytest.mark.parametrize("name", FARMS)
def test_a_farm_that_hangs_on_a_hub_comes_back_whole_and_the_hub_is_not_read(name):
    g = FARMS[name].copy()
    nx.add_star(g, ["exchange", 0, *range(1000, 6000)])
    found = sl.detect(in_memory(g), [7])
    assert (found.nodes, found.verdict) == (tuple(range(len(FARMS[name]))), "clear")
    assert found.work.relationships_read < 1000


@pytest.mark.parametrize("cleared", [[50], [48, 49, 50]])
def test_clearing_some_accounts_leaves_the_rest_of_an_island_clear(cleared):
    found = sl.detect(in_memory(FARMS["star"]), [1], exclude=cleared)
    assert (found.nodes, found.verdict) == (tuple(range(cleared[0])), "clear")


def test_a_piece_of_an_endless_chain_is_not_clear():
    chain = in_memory(nx.path_graph(50_000))
    assert sl.detect(chain, [25_000]).verdict == "weak"
    sized = sl.detect(chain, [25_000], size=3000)
    assert (sized.verdict, 2500 < len(sized.nodes) < 3600) == ("none", True)


def test_a_search_along_a_chain_heeds_its_timeout():
    with warned("budget_reached", option="timeout"):
        found = sl.detect(in_memory(nx.path_graph(200_000)), [0], size=100_000, timeout=0.2)
    assert found.stop_reason == "timeout"


def test_paying_oneself_adds_no_strength():
    g = nx.ring_of_cliques(30, 6)
    plain = sl.detect(in_memory(g), [2])
    g.add_edge(3, 3)
    assert sl.detect(in_memory(g), [2]).strength == pytest.approx(plain.strength)


def test_a_few_members_among_many_connectors_are_neither_clear_nor_strong(db):
    """Two islands of one shape. In the first, three nodes are users, and in the second all are."""
    db.store(nx.disjoint_union(nx.wheel_graph(20), nx.wheel_graph(20)))
    db.run("MATCH (n:Node) WHERE n.id < 3 OR n.id >= 20 SET n:User")
    few, many = (sl.detect(db.graph(), [seed], member_labels=["User"]) for seed in (1, 21))
    assert (few.nodes, few.verdict, few.strength < 0.2) == ((0, 1, 2), "weak", True)
    assert (len(many.nodes), many.verdict, many.strength > 3) == (20, "clear", True)

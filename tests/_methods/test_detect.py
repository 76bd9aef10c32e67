"""`detect` and `explore`."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.graphs import answer, f1, in_memory, multigraphs, planted
from support.oracles import Problem

import neo4j_simplelocal as sl


@settings(max_examples=300)
@given(multigraphs(30), st.data())
def test_it_holds_its_seeds_and_each_component_holds_one(g, data):
    seeds = data.draw(st.lists(st.sampled_from(list(g)), min_size=1, max_size=3))
    size, graph = data.draw(st.sampled_from([None, None, 1, 5, 100])), in_memory(g, "weight")
    found, scales = sl.detect(graph, seeds, size=size), sl.explore(graph, seeds, size=size)
    assert [answer(scale) for scale in scales if scale.chosen] == [answer(found)]
    assert [len(scale.nodes) for scale in scales] == sorted(len(scale.nodes) for scale in scales)
    assert len({scale.nodes for scale in scales}) == len(scales)
    for scale in scales:
        inside = nx.empty_graph(scale.nodes)
        inside.add_edges_from((u, v) for u, v, weight in g.subgraph(scale.nodes).edges(data="weight") if weight)
        parts = list(nx.connected_components(inside))
        assert set(seeds) <= set(scale.nodes)
        assert len(parts) == scale.components
        assert all(part & set(seeds) for part in parts)
        assert scale.cut == pytest.approx(Problem(g, seeds).cut(scale.nodes))


@pytest.mark.parametrize(("size", "inside", "outside"), [(20, 0.5, 0.002), (100, 0.12, 0.001), (300, 0.1, 0.003)])
def test_it_recovers_planted_groups(size, inside, outside):
    graph = in_memory(planted(15, size, inside, outside))
    scores = [f1(sl.detect(graph, [group * size]).nodes, range(group * size, (group + 1) * size)) for group in range(8)]
    assert np.mean(scores) > 0.95


def test_an_isolated_seed_and_a_tiny_component():
    g = planted()
    g.add_node(-1)
    nx.add_path(g, range(200, 206))
    alone, tiny = sl.detect(in_memory(g), [-1]), sl.detect(in_memory(g), [200])
    assert (alone.nodes, alone.conductance) == ((-1,), None)
    assert (tiny.nodes, tiny.conductance) == (tuple(range(200, 206)), 0)


def test_seeds_far_apart_get_an_answer_in_parts():
    found = sl.detect(in_memory(nx.ring_of_cliques(30, 10)), [5, 155])
    assert (found.nodes, found.components) == ((*range(10), *range(150, 160)), 2)


def hierarchy():
    """Teams of 10, in departments of 60."""
    team = np.arange(120)
    chances = np.where(team[:, None] == team, 0.9, np.where(team[:, None] // 6 == team // 6, 0.03, 0.0002))
    return in_memory(nx.Graph(nx.stochastic_block_model([10] * 120, chances.tolist(), seed=1).edges))


def test_explore_finds_the_team_and_the_department():
    scales = sl.explore(hierarchy(), [3])
    for truth in (range(10), range(60)):
        assert max(f1(scale.nodes, truth) for scale in scales) > 0.9


@pytest.mark.parametrize("size", [10, 60])
def test_a_size_hint_chooses_the_scale(size):
    assert f1(sl.detect(hierarchy(), [3], size=size).nodes, range(size)) > 0.9


@pytest.mark.parametrize("g", [nx.path_graph(50_000), nx.random_regular_graph(6, 100_000, 0)], ids=["path", "expander"])
def test_it_stops_by_itself_where_there_is_no_community(g):
    found = sl.detect(in_memory(g), [25_000])
    assert found.stop_reason == "converged"
    assert found.work.relationships_read < g.number_of_edges()


def test_a_hub_is_not_read_for_touching_the_frontier_and_is_named_as_a_seed():
    g = nx.ring_of_cliques(200, 10)
    nx.add_star(g, ["hub", 0, *range(10_000, 60_000)])
    found = sl.detect(in_memory(g), [1])
    assert found.nodes == tuple(range(10))
    assert found.work.relationships_read < 10_000
    with pytest.raises(sl.SimpleLocalError, match=r"'hub' is a hub with 50,001 relationships.*max_reads"):
        sl.detect(in_memory(g), ["hub"], max_reads=20_000)


@pytest.mark.parametrize("method", [sl.detect, sl.pagerank])
def test_a_budget_gives_the_best_set_so_far(method):
    with pytest.warns(sl.SimpleLocalWarning, match="max_reads"):
        found = method(in_memory(planted()), [0], max_reads=150)
    assert 0 in found.nodes
    assert (found.optimal, found.stop_reason) == (False, "max_reads")
    assert found.work.relationships_read <= 150

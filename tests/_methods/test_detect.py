"""`detect` and `explore`."""

import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import any_graph
from support.graphs import answer, f1, hierarchy, in_memory, messy, multigraphs, planted, two_cliques
from support.notices import having, refused, warned
from support.oracles import Problem

import neo4j_simplelocal as sl
from neo4j_simplelocal._flow.solver import Solver
from neo4j_simplelocal._methods import pipeline, proof
from neo4j_simplelocal._methods.searching import searched
from neo4j_simplelocal._reading import budget


@any_graph
@settings(max_examples=300)
@given(multigraphs(30), st.data())
def test_it_holds_its_seeds_and_each_component_holds_one(g, data):
    seeds = data.draw(st.lists(st.sampled_from(list(g)), min_size=1, max_size=3))
    size, graph = data.draw(st.sampled_from([None, None, 1, 5, 100])), in_memory(g, "weight")
    found, scales = sl.detect(graph, seeds, size=size), sl.explore(graph, seeds, size=size)
    assert [answer(scale) for scale in scales if scale.chosen] == [answer(found)]
    assert all(2 * len(smaller.nodes) <= len(larger.nodes) for smaller, larger in pairwise(scales))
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
    with warned(having("seeds_alone", seeds=[-1]) + having("alone_without_relationships")):
        alone = sl.detect(in_memory(g), [-1])
    tiny = sl.detect(in_memory(g), [200])
    assert (alone.nodes, alone.conductance, alone.optimal) == ((-1,), None, False)
    assert (tiny.nodes, tiny.conductance) == (tuple(range(200, 206)), 0)


ISLANDS = [nx.path_graph(2), nx.path_graph(60), nx.complete_graph(40), nx.random_regular_graph(4, 3000, 0)]
SMALL_NETWORKS = [nx.karate_club_graph(), nx.ring_of_cliques(4, 5), two_cliques(30, 10), planted(3), messy(2)]


@any_graph
@settings(max_examples=300)
@given(st.one_of(multigraphs(30), st.sampled_from(SMALL_NETWORKS)), st.sampled_from(ISLANDS), st.data())
def test_a_part_that_is_not_connected_to_the_seeds_changes_nothing(g, island, data):
    seeds = data.draw(st.lists(st.sampled_from(list(g)), min_size=1, max_size=3))
    size, weight = data.draw(st.sampled_from([None, None, 4, 30])), data.draw(st.sampled_from([1e-6, 1, 1e6]))
    alone = nx.empty_graph(g, nx.MultiGraph)
    alone.add_weighted_edges_from(g.edges(data="weight", default=1))
    beside = nx.MultiGraph()
    beside.add_weighted_edges_from((-1 - u, -1 - v, weight) for u, v in island.edges)
    beside.update(alone)

    def found(g):
        scales = sl.explore(in_memory(g, "weight"), seeds, size=size)
        return [(scale.nodes, scale.chosen, scale.optimal, scale.relative_conductance) for scale in scales]

    assert found(beside) == [(*rest, pytest.approx(score)) for *rest, score in found(alone)]


@pytest.mark.parametrize(("cliques", "size"), [(3, 6), (4, 5), (5, 6), (6, 5)])
def test_a_small_network_with_clear_groups_is_not_returned_whole(cliques, size):
    g = nx.ring_of_cliques(cliques, size)
    g.add_edges_from((i * size + 2, (i + 2) % cliques * size + 3) for i in range(cliques))
    assert sl.detect(in_memory(nx.disjoint_union(g, nx.path_graph(2000))), [0]).nodes == tuple(range(size))


@pytest.mark.parametrize(("first", "second"), [(12, 10), (30, 10), (60, 15), (200, 20)])
def test_a_group_that_is_most_of_its_component(first, second):
    graph = in_memory(two_cliques(first, second))
    assert sl.detect(graph, [0], size=first).nodes == sl.detect(graph, [0]).nodes == tuple(range(first))
    assert sl.detect(graph, [first + 1]).nodes == tuple(range(first, first + second))


@pytest.mark.parametrize("seed", range(12))
def test_the_answer_is_the_optimum_for_its_reference_set(seed, monkeypatch):
    g, problems = planted(6, 15, 0.45, 0.03, seed), []

    def note_problem(region, reference, keep, exclude, epsilon, penalty):
        reference, keep, exclude = (
            [list(g)[id] for id in region.nodes["id"][nodes]] for nodes in (reference, keep, exclude)
        )
        problems.append(Problem(g, reference, epsilon=epsilon, penalty=penalty, keep=keep, exclude=exclude))

    monkeypatch.setattr(proof, "Solver", lambda *problem: note_problem(*problem) or Solver(*problem))
    found = sl.detect(in_memory(g, "weight"), [0], **({"keep": [14], "exclude": [1]} if seed % 2 else {}))
    score = problems[-1].score(found.nodes)
    assert (found.optimal, found.relative_conductance) == (True, pytest.approx(score))
    assert problems[-1].least_gap(score) == 0


def test_equal_runs_compare_equal():
    assert sl.detect(in_memory(planted()), [0]) == sl.detect(in_memory(planted()), [0])


def test_seeds_far_apart_get_an_answer_in_parts():
    found = sl.detect(in_memory(nx.ring_of_cliques(30, 10)), [5, 155])
    assert (found.nodes, found.components) == ((*range(10), *range(150, 160)), 2)


def test_explore_finds_the_team_and_the_department():
    scales = sl.explore(in_memory(hierarchy()), [3])
    assert len(scales) <= 5
    for truth in (range(10), range(60)):
        assert max(f1(scale.nodes, truth) for scale in scales) > 0.9


@pytest.mark.parametrize("size", [10, 60])
def test_a_size_hint_chooses_the_scale(size):
    assert f1(sl.detect(in_memory(hierarchy()), [3], size=size).nodes, range(size)) > 0.9


@any_graph
@pytest.mark.parametrize("g", [nx.path_graph(50_000), nx.random_regular_graph(6, 100_000, 0)], ids=["path", "expander"])
def test_it_stops_by_itself_where_there_is_no_community(g):
    found = sl.detect(in_memory(g), [25_000])
    assert found.stop_reason == "converged"
    assert found.work.relationships_read < g.number_of_edges()
    assert found.work.rounds < 25


def test_a_hub_is_not_read_for_touching_the_frontier_and_is_named_as_a_seed():
    g = nx.ring_of_cliques(200, 10)
    nx.add_star(g, ["hub", 0, *range(10_000, 60_000)])
    found = sl.detect(in_memory(g), [1])
    assert found.nodes == tuple(range(10))
    assert found.work.relationships_read < 10_000
    with refused(having("hub", caption="hub", size=50001) + having("raise_budget_advice", option="max_reads")):
        sl.detect(in_memory(g), ["hub"], max_reads=20_000)


@pytest.mark.parametrize("method", [sl.detect, sl.pagerank])
def test_a_budget_gives_the_best_set_so_far(method):
    with warned("raise_budget_advice", option="max_reads"):
        found = method(in_memory(planted()), [0], max_reads=150)
    assert 0 in found.nodes
    assert (found.optimal, found.stop_reason) == (False, "max_reads")
    assert found.work.relationships_read <= 150


def test_no_search_starts_once_the_time_is_up(monkeypatch):
    """On this clock each search takes a second."""
    searches = []
    monkeypatch.setattr(pipeline, "searched", lambda *arguments: searches.append(searched(*arguments)) or searches[-1])
    monkeypatch.setattr(budget, "time", type("Clock", (), {"perf_counter": lambda: float(len(searches))}))
    seeds = range(2, 15_000, 150)
    with warned("budget_reached", option="timeout"):
        found = sl.detect(in_memory(nx.ring_of_cliques(3000, 5)), seeds, timeout=5)
    assert (len(searches), found.stop_reason, found.optimal) == (5, "timeout", False)
    assert (found.verdict, found.nodes) == ("unknown", tuple(seeds))


@any_graph
def test_the_order_of_rows_does_not_matter_where_a_walk_mixes_at_once():
    """In small two-mode sets a walk can be flat after a step, and all that is left of it is rounding."""
    draw = random.Random(0)
    edges = [(u, v, draw.choice([15, 150, 361.5, 1500])) for u, v in nx.bipartite.random_graph(60, 90, 0.03, 2).edges]
    seeds, answers = sorted({u for u, _, _ in edges}), set()
    for _ in range(8):
        draw.shuffle(edges)
        graph = in_memory(nx.Graph((u, v, {"weight": weight}) for u, v, weight in edges), "weight")
        answers.add(tuple(scale.nodes for seed in seeds for scale in sl.explore(graph, [seed])))
    assert len(answers) == 1

"""`keep` and `exclude` on `detect` and `explore`."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import any_graph
from support.graphs import answer, f1, hierarchy, in_memory, multigraphs, planted

import neo4j_simplelocal as sl


@any_graph
@settings(max_examples=400)
@given(multigraphs(30), st.data())
def test_kept_nodes_are_in_every_answer_and_excluded_ones_in_none(g, data):
    nodes, graph = data.draw(st.permutations(list(g))), in_memory(g, "weight")
    seeds, kept, excluded = data.draw(st.tuples(st.integers(1, 2), st.integers(0, 3), st.integers(0, 3)))
    rest = nodes[seeds:]
    options = {"keep": rest[:kept], "exclude": rest[kept:][:excluded], "size": data.draw(st.sampled_from([None, 4]))}
    found, scales = sl.detect(graph, nodes[:seeds], **options), sl.explore(graph, nodes[:seeds], **options)
    assert [answer(scale) for scale in scales if scale.chosen] == [answer(found)]
    for scale in scales:
        assert set(scale.nodes) >= {*nodes[:seeds], *options["keep"]}
        assert set(scale.nodes).isdisjoint(options["exclude"])


def test_missed_members_lead_from_the_team_to_the_department():
    graph = in_memory(hierarchy())
    assert sl.detect(graph, [3]).nodes == tuple(range(10))
    assert f1(sl.detect(graph, [3], keep=[25, 47]).nodes, range(60)) > 0.9


def test_wrong_members_lead_from_the_department_to_the_team():
    chances = np.kron(np.eye(20), np.full((4, 4), 0.14)) + 0.4 * np.eye(80) + 0.0003
    graph = in_memory(nx.stochastic_block_model([15] * 80, chances.tolist(), seed=1))
    assert f1(sl.detect(graph, [3]).nodes, range(60)) > 0.9
    assert f1(sl.detect(graph, [3], exclude=[20, 35, 50]).nodes, range(15)) > 0.8


def test_a_kept_node_starts_no_community_of_its_own():
    graph = in_memory(nx.ring_of_cliques(200, 10))
    assert sl.detect(graph, [5], keep=[1005]).nodes == (*range(10), 1005)
    assert len(sl.detect(graph, [5, 1005]).nodes) == 20


def test_corrections_at_the_edge_do_not_upset_a_good_answer():
    graph = in_memory(planted(10, 100, 0.15, 0.003))
    found = sl.detect(graph, [0], keep=[150, 470], exclude=[7, 8])
    assert f1(found.nodes, range(100)) > 0.95


def test_a_batch_is_steered_like_its_single_runs():
    graph, options = in_memory(hierarchy()), {"keep": [25], "exclude": [4]}
    first, refused = sl.detect_many(graph, [[3], [4]], **options)
    assert first == sl.detect(graph, [3], **options)
    assert "both a seed and in `exclude`: 4" in str(refused)


def test_a_hub_can_be_excluded_without_being_read():
    g = nx.ring_of_cliques(200, 10)
    nx.add_star(g, ["hub", *range(10), *range(10_000, 60_000)])
    for graph in (in_memory(g), in_memory(g, max_degree=100)):
        assert sl.detect(graph, [1], exclude=["hub"], max_reads=10_000).nodes == tuple(range(10))


@pytest.mark.parametrize("method", [sl.detect, sl.explore, sl.improve])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep": [4], "exclude": [4, 5]}, "both in `keep` and in `exclude`: 4"),
        ({"exclude": [999]}, "999"),
        ({"keep": [999]}, "999"),
        ({"exclude": [[4, 5]]}, "`exclude`"),
    ],
)
def test_bad_corrections(method, options, message):
    with pytest.raises(sl.SimpleLocalError, match=message):
        method(in_memory(planted()), [0, 1], **options)

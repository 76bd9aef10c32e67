"""Whether there is a community, how strong it is, and what it costs to say no."""

import functools
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import any_graph
from support.graphs import f1, in_memory, multigraphs, planted

import neo4j_simplelocal as sl

pytestmark = [any_graph, pytest.mark.filterwarnings("ignore:The run reached")]

NOISE = {
    "degree 3": lambda: nx.gnm_random_graph(20_000, 30_000, 11),
    "degree 5": lambda: nx.gnm_random_graph(20_000, 50_000, 11),
    "degree 12": lambda: nx.gnm_random_graph(20_000, 120_000, 11),
    "with hubs": lambda: nx.barabasi_albert_graph(20_000, 3, 11),
}


@pytest.mark.parametrize("name", NOISE)
def test_noise_is_not_clear_and_is_cheap_to_tell(name):
    g, draw = NOISE[name](), random.Random(0)
    seeds = draw.sample(sorted(max(nx.connected_components(g), key=len)), 20)
    nx.set_edge_attributes(g, {edge: draw.lognormvariate(0, 2) for edge in g.edges}, "weight")
    plain, weighted = in_memory(g), in_memory(g, "weight")
    found = [sl.detect(plain, [seed]) for seed in seeds]
    assert {one.verdict for one in found} <= {"none", "weak"}
    assert all(len(one.nodes) <= 100 for one in found if one.verdict == "weak")
    assert all("no community" in one.warnings[0] for one in found if one.verdict == "none")
    assert max(one.work.relationships_read for one in found) < 20_000
    assert np.median([one.work.relationships_read for one in found]) < 10_500
    assert sum(sl.detect(weighted, [seed]).verdict == "clear" for seed in seeds) <= 2, "a heavy pair is no ring"


@pytest.mark.parametrize(("groups", "size", "inside", "outside"), [(30, 20, 0.5, 0.002), (12, 400, 0.06, 0.008)])
def test_planted_groups_are_clear_also_where_they_are_large_and_leaky(groups, size, inside, outside):
    graph = in_memory(planted(groups, size, inside, outside))
    for group in range(4):
        found = sl.detect(graph, [group * size])
        assert found.verdict == "clear"
        assert f1(found.nodes, range(group * size, (group + 1) * size)) > 0.9


@settings(max_examples=200)
@given(multigraphs(30), st.data())
def test_strength_lies_in_its_verdicts_range_whatever_the_unit(g, data):
    seeds = data.draw(st.lists(st.sampled_from(list(g)), min_size=1, max_size=3))
    heavier = nx.empty_graph(g, nx.MultiDiGraph)
    heavier.add_weighted_edges_from((u, v, 128 * weight) for u, v, weight in g.edges(data="weight"))
    for method in (sl.explore, lambda graph, seeds: [sl.pagerank(graph, seeds)]):
        for one, twin in zip(*(method(in_memory(each, "weight"), seeds) for each in (g, heavier)), strict=True):
            assert (one.verdict, one.strength) == (twin.verdict, pytest.approx(twin.strength))
            assert {"none": one.strength == 0, "weak": 0 <= one.strength < 1, "clear": one.strength >= 1}[one.verdict]


def test_strength_grows_with_the_ties_inside_for_each_member_and_with_their_number():
    sizes = (5, 8, 12)
    g = nx.disjoint_union_all([*map(nx.complete_graph, sizes), nx.random_regular_graph(6, 5000, 0)])
    g.add_edges_from([(0, 100), (5, 200), (13, 300)])
    found = [sl.detect(in_memory(g), [seed]) for seed in (1, 6, 14)]
    expected = [1 + (size - 1) / 2 * math.sqrt(math.log(size, 6)) for size in sizes]
    assert [one.strength for one in found] == pytest.approx(expected)


def test_improve_and_pagerank_never_say_none():
    noise, groups = in_memory(nx.random_regular_graph(8, 3000, 1)), in_memory(planted(40, 20, 0.5, 0.001))
    assert [sl.improve(noise, range(20)).verdict, sl.pagerank(noise, [0], damping=0.5).verdict] == ["weak"] * 2
    assert [sl.improve(groups, range(20)).verdict, sl.pagerank(groups, [0], damping=0.8).verdict] == ["clear"] * 2


def test_an_answer_in_parts_is_clear_only_if_each_part_is():
    g = nx.ring_of_cliques(30, 10)
    g.add_nodes_from([500, 501])
    found = [sl.detect(in_memory(g), seeds) for seeds in ([5, 155], [5, 500], [500, 501])]
    assert [one.verdict for one in found] == ["clear", "weak", "none"]
    assert "no community around 500:" in found[1].warnings[0]


def test_one_who_merely_paid_a_ring_is_not_its_clear_member():
    g = nx.disjoint_union(nx.complete_graph(12), nx.random_regular_graph(4, 5000, 0))
    g.add_edges_from([(0, 100), (1, 100)])
    assert sl.detect(in_memory(g), [5]).verdict == "clear"
    found = sl.detect(in_memory(g), [100])
    assert (found.nodes, found.verdict) == ((*range(12), 100), "weak")
    assert "only loosely tied to 100" in found.warnings[0]


def test_a_seed_on_the_bridge_between_two_sparse_groups_gets_one_side():
    g = nx.disjoint_union(nx.random_regular_graph(4, 10_000, 0), nx.random_regular_graph(4, 12_000, 1))
    g.add_edges_from((0, 10_000 + i) for i in range(3))
    assert sl.detect(in_memory(g), [0], size=10_000).nodes == tuple(range(10_000))


def test_a_seed_between_two_groups_that_are_otherwise_tied_too_gets_one_of_them():
    g, scores = planted(30, 20, 0.4, 0.001), []
    for first in range(0, 560, 40):
        bridged = nx.Graph(g)
        bridged.add_edges_from((-1, first + step) for step in (0, 1, 2, 3, 20, 21, 22, 23))
        found = sl.detect(in_memory(bridged), [-1])
        scores.append(max(f1(found.nodes, range(start, start + 20)) for start in (first, first + 20)))
    assert np.mean(scores) > 0.9


def test_a_seed_between_two_equal_groups_gets_both_as_only_their_names_could_choose():
    g = nx.disjoint_union_all([nx.complete_graph(10), nx.complete_graph(10), nx.random_regular_graph(6, 3000, 0)])
    g.add_edges_from([*((-1, node) for node in range(20)), (-1, 100)])
    found = sl.detect(in_memory(g), [-1])
    assert found.nodes == tuple(range(-1, 20))


def test_one_correction_does_not_halve_an_answer():
    graph = in_memory(nx.random_partition_graph([20] * 300, 0.35, 0.0002, 9))
    for seed in range(0, 6000, 60):
        size = len(sl.detect(graph, [seed]).nodes)
        for correction in ({"exclude": [seed + 1]}, {"keep": [(seed + 3000) % 6000]}):
            assert 2 * len(sl.detect(graph, [seed], **correction).nodes) > size


def test_a_size_costs_at_most_twice_the_reads():
    graph = in_memory(nx.powerlaw_cluster_graph(20_000, 3, 0.9, 1))
    for size in (10, 30):
        plain, sized = (
            np.median([sl.detect(graph, [seed], **hint).work.relationships_read for seed in range(9000, 9030)])
            for hint in ({}, {"size": size})
        )
        assert sized <= 2 * plain


def test_the_size_of_a_scale_of_explore_gives_that_scale():
    graph = in_memory(nx.powerlaw_cluster_graph(3000, 3, 0.9, 1))
    asked = [
        (sl.detect(graph, [seed], size=len(scale.nodes)), scale)
        for seed in range(2000, 2010)
        for scale in sl.explore(graph, [seed])
        if scale.verdict != "none"
    ]
    assert len(asked) > 15
    assert [len(found.nodes) for found, _ in asked] == [len(scale.nodes) for _, scale in asked]
    assert [found.nodes for found, _ in asked] == [scale.nodes for _, scale in asked]


@functools.cache
def noise_beside_a_ring():
    g = nx.disjoint_union(nx.complete_graph(8), NOISE["degree 12"]())
    g.add_edge(0, 300)
    return in_memory(g)


def test_none_holds_the_seeds_alone_unless_a_set_was_asked_for():
    graph = noise_beside_a_ring()
    for seeds, options in [([100], {}), ([100], {"exclude": [101]}), ([100, 200, 400], {})]:
        found = sl.detect(graph, seeds, **options)
        assert (found.verdict, found.nodes, found.optimal) == ("none", tuple(seeds), False)
    assert 10 < len(sl.detect(graph, [100], size=20).nodes) < 40
    assert set(sl.detect(graph, [100], keep=[200]).nodes) > {100, 200}


def test_the_nearest_miss_is_among_the_candidates_of_explore():
    graph = noise_beside_a_ring()
    chosen, *others = sl.explore(graph, [100])
    assert (chosen, chosen.chosen) == (sl.detect(graph, [100]), True)
    assert {(one.verdict, one.chosen, 100 in one.nodes) for one in others} == {("none", False, True)}


def test_a_part_with_no_community_brings_only_its_seeds():
    found = sl.detect(noise_beside_a_ring(), [2, 100, 200])
    assert (found.verdict, found.nodes) == ("weak", (*range(8), 100, 200))


@pytest.mark.parametrize("seeds", [[2], [100], [2, 100]])
@pytest.mark.parametrize("options", [{}, {"size": 20}, {"exclude": [5]}], ids=["plain", "size", "corrected"])
def test_a_run_that_is_cut_short_is_clear_or_unknown(seeds, options):
    graph, verdicts = noise_beside_a_ring(), set()
    for most in np.geomspace(30, 9000, 40).astype(int).tolist():
        found = sl.detect(graph, seeds, max_reads=most, **options)
        if found.stop_reason != "converged":
            verdicts.add(found.verdict)
        if found.verdict == "unknown":
            assert (found.nodes, found.strength, found.stop_reason) == (tuple(seeds), 0, "max_reads")
            assert (sl.cases([found]), len(sl.explore(graph, seeds, max_reads=most, **options))) == ([], 1)
    assert {"unknown"} <= verdicts <= {"clear", "unknown"}

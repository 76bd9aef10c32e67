"""`improve` against brute force, a minimum cut of the whole graph, and the paper's theorems."""

import copy
import dataclasses
import json
import pickle
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support.graphs import answer, in_memory, messy, multigraphs, planted
from support.notices import having, refused, warned
from support.oracles import Problem, exact

import neo4j_simplelocal as sl

LOCALITY = st.one_of(
    st.fixed_dictionaries({"delta": st.sampled_from([0, 0.01, 0.1, 0.5, 1, 1000])}),
    st.fixed_dictionaries({"epsilon": st.sampled_from([None, 0, 0.3, 1, 5])}),
)


@st.composite
def cases(draw, plain=False):
    g = draw(multigraphs())
    nodes = st.sampled_from(list(g))
    reference, options = draw(st.lists(nodes, min_size=1, max_size=len(g) // 2)), draw(LOCALITY)
    if not plain:
        options |= {"keep": draw(st.lists(nodes, max_size=2)), "penalty": draw(st.sampled_from([0, 0, 0.5, 3]))}
    problem = Problem(g, reference, **options)
    assume(problem.valid)
    return in_memory(g, "weight"), reference, options, problem


@settings(max_examples=600)
@given(cases())
def test_it_is_the_best_of_all_sets_and_breaks_ties_by_the_rule(case):
    graph, reference, options, problem = case
    found = sl.improve(graph, reference, **options)
    best = min(problem.feasible(), key=problem.rank)
    assert set(found.nodes) == best
    assert set(found.dropped) == problem.reference - best
    assert found.relative_conductance == pytest.approx(problem.score(best))
    assert (found.cut, found.volume) == pytest.approx((problem.cut(best), problem.volume(best)))
    assert found.conductance == pytest.approx(problem.conductance(best))
    assert (found.optimal, found.stop_reason) == (True, "converged")


@settings(max_examples=600)
@given(cases(), st.data())
def test_with_exclude_it_is_the_best_of_all_sets_without_those_nodes(case, data):
    graph, reference, options, problem = case
    exclude = data.draw(st.lists(st.sampled_from(list(problem.degree)), min_size=1, max_size=3))
    problem.exclude = set(exclude) - problem.keep
    best = min(problem.feasible(), key=problem.rank, default=None)
    if best is None:
        with refused("too_much_excluded"):
            sl.improve(graph, reference, exclude=problem.exclude, **options)
        return
    found = sl.improve(graph, reference, exclude=problem.exclude, **options)
    assert (set(found.nodes), found.optimal) == (best, True)
    assert set(found.dropped) == problem.reference - best
    assert found.relative_conductance == pytest.approx(problem.score(best))


@settings(max_examples=200)
@given(cases(plain=True))
def test_the_cut_quality_guarantee(case):
    """No subset of R has a lower conductance, and a set that overlaps R by γ beats it by at most 1/γ."""
    graph, reference, options, problem = case
    found = sl.improve(graph, reference, **options)
    for other in problem.feasible():
        overlap = problem.denominator(other) / problem.volume(other)  # 1 for a subset of R
        assert problem.conductance(found.nodes) <= problem.cut(other) / problem.volume(other) / overlap


def larger(seed):
    draw = random.Random(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(14, 14))
    g = [messy(seed), grid, nx.barabasi_albert_graph(200, 2, seed), nx.random_geometric_graph(200, 0.1, seed=seed)][
        seed % 4
    ]
    for *_, data in g.edges(data=True):
        data.setdefault("weight", draw.randint(1, 30) / 10)
    start = max(draw.sample(sorted(g), 3), key=g.degree)
    reference = list(nx.bfs_tree(g.to_undirected(), start))[: draw.randint(5, 25)]
    options = {"delta": draw.choice([0, 0.05, 0.3, 2])} if seed % 3 else {"epsilon": draw.choice([0.05, 0.4])}
    return g, reference, options | ({"keep": reference[:2], "penalty": 0.5} if seed % 5 == 0 else {})


@pytest.mark.parametrize("seed", range(40))
def test_a_minimum_cut_of_the_whole_graph_finds_nothing_better(seed):
    g, reference, options = larger(seed)
    found, problem = sl.improve(in_memory(g, "weight"), reference, **options), Problem(g, reference, **options)
    assert problem.keep <= set(found.nodes)
    assert problem.least_gap(problem.score(found.nodes)) == 0
    bound = problem.volume(problem.reference) * (1 + 1 / problem.epsilon)
    assert found.work.volume_bound == pytest.approx(bound)
    assert found.volume <= found.work.expanded_volume * (1 + 1e-9) <= bound * (1 + 1e-8)
    assert sum(found.work.reads_by_round) == found.work.relationships_read


@pytest.mark.parametrize("seed", range(20))
def test_nor_does_one_that_must_leave_out_some_of_the_first_answer(seed):
    g, reference, options = larger(seed)
    graph = in_memory(g, "weight")
    first = sorted(set(sl.improve(graph, reference, **options).nodes) - set(reference[:2]))
    options["exclude"] = random.Random(seed).sample(first, 1 + len(first) // 10)
    found, problem = sl.improve(graph, reference, **options), Problem(g, reference, **options)
    assert problem.exclude.isdisjoint(found.nodes)
    assert problem.least_gap(problem.score(found.nodes)) == 0
    assert found.work.expanded_volume <= found.work.volume_bound * (1 + 1e-9)


@pytest.mark.parametrize("seed", [seed for seed in range(16) if seed % 5])
def test_the_papers_update_ends_where_algorithm_2_does(seed):
    g, reference, options = larger(seed)
    found = sl.improve(in_memory(g, "weight"), reference, update="paper", **options)
    problem = Problem(g, reference, **options)
    assert not found.optimal
    assert problem.conductance(found.nodes) <= problem.conductance(reference)
    assert problem.least_gap(problem.conductance(found.nodes)) >= 0
    assert found.work.expanded_volume <= found.work.volume_bound * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", [sl.improve, sl.detect, sl.pagerank])
def test_names_order_and_the_scale_of_weights_change_nothing(method, seed):
    g, reference, _ = larger(seed)
    reference = reference if method is sl.improve else reference[:1]
    edges, other = list(g.edges(data="weight")), nx.MultiGraph()
    random.Random(seed).shuffle(edges)
    other.add_weighted_edges_from((-v, -u, weight * (1e-9, 1e9)[seed % 2]) for u, v, weight in edges)
    renamed = method(in_memory(other, "weight"), [-node for node in reference])
    assert method(in_memory(g, "weight"), reference).nodes == tuple(sorted(-node for node in renamed.nodes))


def test_hops_grow_the_reference_set():
    g = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20))
    grown = sl.improve(in_memory(g), nx.ego_graph(g, 45, 3), delta=0.5)
    assert answer(sl.improve(in_memory(g), [45], hops=3, delta=0.5)) == answer(grown)


def test_single_counts_each_pair_once_at_its_greatest_weight():
    g, simple = messy(1), nx.Graph()
    for u, v, weight in sorted(g.edges(data="weight"), key=lambda edge: edge[2]):
        simple.add_edge(u, v, weight=weight)
    found = sl.improve(in_memory(g, "weight", aggregation="single"), range(15))
    assert answer(found) == answer(sl.improve(in_memory(simple, "weight"), range(15)))


def test_a_diagonal_entry_is_a_loop_that_counts_twice():
    g = nx.MultiGraph(messy(2))
    graph = sl.MemoryGraph.from_scipy(nx.to_scipy_sparse_array(g, nodelist=sorted(g)))
    found = sl.improve(graph, np.arange(15))
    assert found.volume == pytest.approx(nx.volume(g, found.nodes, "weight"))
    assert {type(node) for node in found.nodes} == {int}


def test_a_budget_gives_the_best_set_so_far():
    g = nx.convert_node_labels_to_integers(nx.grid_2d_graph(60, 60))
    problem = Problem(g, range(30), epsilon=0.01, weight=None)
    with warned("raise_budget_advice", option="max_reads"):
        found = sl.improve(in_memory(g), range(30), epsilon=0.01, max_reads=400)
    assert (found.optimal, found.stop_reason) == (False, "max_reads")
    assert found.work.relationships_read <= 400
    assert problem.score(found.nodes) <= problem.score(range(30))
    assert exact(found.cut) == problem.cut(found.nodes)
    with refused(having("stopped_before_start") + having("its_reference_set")):
        sl.improve(in_memory(g), range(30), max_reads=10)


def test_a_community_is_an_immutable_value():
    reports = []
    found = sl.improve(in_memory(planted()), range(5, 25), progress=reports.append)
    assert [work.rounds for work in reports] == list(range(1, found.work.rounds + 1))
    assert pickle.loads(pickle.dumps(found)) == found == copy.deepcopy(found)
    assert json.loads(json.dumps(dataclasses.asdict(found), allow_nan=False))["nodes"] == list(found.nodes)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.nodes = ()

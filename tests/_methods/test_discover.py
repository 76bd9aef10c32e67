"""`discover` in memory: what it finds, what it passes over, and what its cases do not depend on."""

import dataclasses
import multiprocessing
import pickle
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import pytest
from support.graphs import f1, in_memory, planted
from support.notices import having, refused, warned

import neo4j_simplelocal as sl
from neo4j_simplelocal._methods.batch import scan, tasks


def payments(seed=0, accounts=5000):
    """Random payments, and ten rings in which each pays the next often."""
    draw, g = random.Random(seed), nx.gnm_random_graph(accounts, 5 * accounts, seed)
    nx.set_edge_attributes(g, 1, "weight")
    chosen = draw.sample(range(accounts), 80)
    rings = [chosen[first : first + 8] for first in range(0, 80, 8)]
    for ring in rings:
        nx.add_cycle(g, ring, weight=draw.randint(7, 14))
    return g, rings


def without_leaves(g, case):
    """A cut takes in whoever has no other tie."""
    return {node for node in case.nodes if g.degree(node) > 1}


def members(cases):
    return [case.nodes for case in cases]


@pytest.fixture
def runs(monkeypatch):
    seeds, detect = [], tasks.communities
    monkeypatch.setattr(tasks, "communities", lambda *given: seeds.append(given[2]) or detect(*given))
    return seeds


def test_it_finds_rings_among_random_payments_with_few_runs(runs):
    g, rings = payments()
    cases = sl.discover(in_memory(g, "weight"))
    assert len(cases) == len(rings)
    assert all(any(set(ring) >= without_leaves(g, case) for case in cases) for ring in rings)
    assert len(runs) < len(g) / 25
    assert [case.strength for case in cases] == sorted((case.strength for case in cases), reverse=True)
    assert all(case.verdict == "clear" and set() < set(case.seeds) <= set(case.nodes) for case in cases)
    assert sl.discover(in_memory(g, "weight"), limit=3) == cases[:3]


@pytest.mark.xfail(strict=True, reason="detect can take a stretch of a bare cycle for the whole of it")
def test_every_such_ring_is_found_whole():
    g, rings = payments()
    assert sorted(sorted(without_leaves(g, case)) for case in sl.discover(in_memory(g, "weight"))) == sorted(
        map(sorted, rings)
    )


@pytest.mark.parametrize("shape", [nx.complete_graph(6), nx.star_graph(30), nx.path_graph(20), nx.balanced_tree(3, 3)])
def test_it_finds_cliques_stars_chains_and_trees_that_hang_on_one_tie(shape):
    g = nx.disjoint_union(nx.gnm_random_graph(2000, 10_000, 1), shape)
    g.add_edge(0, len(g) - 1)
    (case,) = sl.discover(in_memory(g))
    assert f1(case.nodes, range(2000, len(g))) > 0.9


def test_it_finds_large_loose_groups():
    cases = sl.discover(in_memory(nx.planted_partition_graph(12, 100, 0.12, 0.001, seed=1)))
    assert sorted(round(sum(case.nodes) / len(case.nodes) // 100) for case in cases) == list(range(12))
    assert min(len(case.nodes) for case in cases) >= 90


@pytest.mark.parametrize(
    "g", [nx.gnm_random_graph(4000, 10_000, 2), nx.barabasi_albert_graph(3000, 3, 2), nx.Graph([(0, 1)])]
)
def test_a_random_graph_has_no_case(g):
    with warned("no_cases"):
        assert sl.discover(in_memory(g)) == []


def test_two_rings_with_a_member_in_common_are_two_cases():
    g = nx.gnm_random_graph(3000, 12_000, 3)
    g.add_edges_from([*nx.complete_graph(range(16)).edges, *nx.complete_graph(range(16, 28)).edges])
    g.add_edges_from((3000, member) for member in [*range(4), *range(16, 20)])
    graph = in_memory(g)
    assert all(3000 in sl.detect(graph, [seed]).nodes for seed in (8, 24))
    first, second = sl.discover(graph)
    assert min(f1(first.nodes, range(16)), f1(second.nodes, range(16, 28))) > 0.85
    assert (3000 in first.nodes) + (3000 in second.nodes) == 1
    assert {link.other for row in graph.explain(second) for link in row.links} == set(second.nodes)


def test_the_cases_depend_on_neither_order_nor_unit_nor_how_much_is_screened_at_once(monkeypatch):
    g, _ = payments(1)
    g.update(nx.relabel_nodes(planted(), lambda node: node + 5000))
    cases, nodes = sl.discover(in_memory(g, "weight")), list(g)
    random.Random(0).shuffle(nodes)
    shuffled = nx.empty_graph(nodes)
    shuffled.add_weighted_edges_from((a, b, 1000 * weight) for a, b, weight in g.edges(data="weight"))
    monkeypatch.setattr(scan, "MOST_SCREENED", 8000)
    assert sl.discover(in_memory(shuffled, "weight")) == cases


def test_any_executor_and_progress():
    graph, shares = in_memory(payments(2)[0], "weight"), []
    cases = sl.discover(graph, progress=shares.append)
    assert shares == [1 / 3, 2 / 3, 1]
    with ThreadPoolExecutor(1) as thread, ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert sl.discover(graph, executor=thread) == sl.discover(graph, executor=processes) == cases


def test_an_excluded_node_is_in_no_case():
    cases = sl.discover(in_memory(nx.ring_of_cliques(30, 8)), exclude=[2, 83])
    assert len(cases) == 30
    assert set(range(240)).difference(*members(cases)) == {2, 83}


def test_a_run_that_is_cut_short_fails_the_scan():
    with refused(having("scan_run_failed") + having("budget_reached", option="max_reads")):
        sl.discover(in_memory(payments()[0], "weight"), max_reads=100)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"seed_filter": "n.isNew"}, "seed_filter_in_memory"),
        ({"via": ["*"]}, "option_needs_store"),
        ({"limit": 0}, "bad_number"),
        ({"size": 5}, "option_elsewhere"),
        ({"exclude": [999]}, "no_such_node"),
    ],
)
def test_what_is_refused(options, code):
    with refused(code):
        sl.discover(in_memory(planted()), **options)


def test_a_case_is_explained_and_drawn_whatever_made_it():
    graph = in_memory(nx.ring_of_cliques(30, 8))
    overlapping = [sl.detect(graph, [2], exclude=[5]), sl.detect(graph, [3], exclude=[6])]
    scanned = next(case for case in sl.discover(graph) if 0 in case.nodes)
    for case in (*sl.cases(overlapping), scanned, pickle.loads(pickle.dumps(scanned))):
        roles = {row.node: row.role for row in graph.explain(case) if row.role != "near"}
        assert tuple(roles) == case.nodes == tuple(graph.to_networkx(case)) == tuple(range(8))
        assert set() < {node for node in roles if roles[node] == "seed"} <= set(case.seeds)
        assert "A clear community" in graph.to_html(case)
    assert set(dataclasses.asdict(scanned)) == {"id", "seeds", "nodes", "verdict", "strength"}
    with refused("case_without_results"):
        graph.explain(sl.Case(**dataclasses.asdict(scanned)))

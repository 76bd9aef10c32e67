"""Kernels are compiled once each, and ahead of any transaction."""

import importlib
import pkgutil

import networkx as nx
import pytest
from numba.extending import is_jitted
from support import any_graph
from support.graphs import in_memory, messy, planted
from support.proxy import RUN, Proxy
from support.servers import FLAGS, simplelocal_process

import neo4j_simplelocal as sl
from neo4j_simplelocal import _flow
from neo4j_simplelocal._flow import solver
from neo4j_simplelocal._flow.warm import warm_up


def signature_counts():
    modules = [
        importlib.import_module(found.name) for found in pkgutil.iter_modules(_flow.__path__, f"{_flow.__name__}.")
    ]
    return {len(value.signatures) for module in modules for value in vars(module).values() if is_jitted(value)}


def use_every_method(graph):
    sl.improve(graph, range(15), hops=1, keep=[3], exclude=[4], penalty=0.5)
    sl.improve(graph, range(15), update="paper")
    graph.to_networkx(sl.pagerank(graph, [1, 2]))
    for seeds in ([0], [0, 1, 70], [125]):
        sl.explore(graph, seeds)
        sl.detect(graph, seeds, size=30, keep=[5], exclude=[6])
    sl.detect_many(graph, [[0], [1], [50]])


@any_graph
def test_warming_up_compiles_all_that_a_run_in_memory_needs():
    warm_up()
    assert signature_counts() == {1}
    g = nx.compose(messy(1), nx.MultiDiGraph(nx.path_graph(range(200, 3000))))
    use_every_method(in_memory(g))
    use_every_method(sl.MemoryGraph.from_scipy(nx.to_scipy_sparse_array(g.to_undirected(), dtype="float32")))
    assert signature_counts() == {1}


@any_graph
@pytest.mark.parametrize("weight", [None, "weight"])
def test_and_all_that_a_run_on_a_database_needs(db, weight):
    db.store(nx.compose(messy(1), nx.MultiDiGraph((i, i + 1, {"weight": 1}) for i in range(200, 3000))))
    use_every_method(db.graph(relationship_weight_property=weight))
    assert signature_counts() == {1}


def test_a_first_run_compiles_before_it_opens_a_transaction(db, tmp_path):
    db.store(planted())
    compiled_at_each_query = []

    def count_compiled():
        return len(list(tmp_path.rglob("*.nbc")))

    def rule(kind, number):
        if kind == RUN and number > 1:  # The first only tries the connection.
            compiled_at_each_query.append(count_compiled())

    with Proxy(db, rule) as proxy:
        simplelocal_process(
            "detect", 0, *FLAGS, env=db.env | {"NEO4J_URI": proxy.uri, "NUMBA_CACHE_DIR": str(tmp_path)}
        )
    assert set(compiled_at_each_query) == {count_compiled()} != {0}


def test_a_network_that_outgrows_its_arcs_gives_the_same_answer(monkeypatch):
    graph = in_memory(nx.convert_node_labels_to_integers(nx.grid_2d_graph(60, 60)))
    monkeypatch.setattr(solver, "ARCS_PER_ENTRY", 10_000)
    roomy = sl.improve(graph, range(30), epsilon=0.01)
    monkeypatch.setattr(solver, "ARCS_PER_ENTRY", 6)
    tight = sl.improve(graph, range(30), epsilon=0.01)
    assert tight.work.expanded_volume > 6 * 30 * 3
    assert (tight.nodes, tight.optimal) == (roomy.nodes, True)

"""A run's cost does not depend on the rest of the store. The proof is PROFILE's database hits, not a clock."""

import signal
import subprocess
import sys
import threading
import time

import networkx as nx
import pytest
from support.graphs import answer, planted
from support.notices import refused, warned
from support.proxy import RUN, Proxy
from support.servers import FLAGS, GRAPH, PROGRAM, background, eventually

import neo4j_simplelocal as sl
from benchmarks.profiling import Profiled

HUB = 5000
ADD = "UNWIND range($first, $last) AS id CALL (id) { CREATE (:Node {id: id}) } IN TRANSACTIONS OF 20000 ROWS"
CHAIN = """MATCH (a:Node) WHERE $first <= a.id <= $last UNWIND range(1, $steps) AS step
CALL (a, step) { MATCH (b:Node {id: a.id + step}) CREATE (a)-[:LINK {weight: 1.0}]->(b) }
IN TRANSACTIONS OF 20000 ROWS"""
JOIN = """MATCH (hub:Node {id: $hub}) MATCH (n:Node) WHERE $first <= n.id <= $last
CALL (hub, n) { CREATE (hub)-[:LINK {weight: 1.0}]->(n) } IN TRANSACTIONS OF 20000 ROWS"""
DEFINITIONS = [
    {"node_labels": None},
    {},
    {"relationship_weight_property": "weight"},
    {"node_labels": None, "relationship_types": None, "aggregation": "single"},
]
METHODS = [
    lambda graph: sl.improve(graph, range(5, 18), epsilon=0.3),
    lambda graph: sl.detect(graph, [3]),
    lambda graph: sl.pagerank(graph, [3], damping=0.9, tolerance=1e-3),
]


def measure(db):
    results = []
    for definition in DEFINITIONS:
        for method in METHODS:
            database = Profiled(db.driver, **(GRAPH | definition))
            found = method(database.graph)
            for operator, _, consumers in database.steps:
                if "Scan" in operator:  # Its rows must reach a LIMIT before anything gathers them.
                    assert not any("Eager" in name or "Sort" in name for name in consumers[: consumers.index("Limit")])
            assert "NodeUniqueIndexSeek" in {step.operator for step in database.steps}
            assert found.work.queries == database.queries
            results.append((found.nodes, database.hits))
    return results


@pytest.mark.last
def test_hits_barely_change_with_a_store_or_a_hub_that_grows(every_db):
    # The scan for vol(V) meets relationships in an order that depends on reused ids, so all of them are alike.
    g = nx.compose(planted(4, 14, 0.5, 0.01), nx.Graph([(HUB, 0)]))
    nx.set_edge_attributes(g, 1.0, "weight")
    every_db.store(g)
    every_db.run("MATCH (n:Node {id: 1}) CREATE (n)-[:LINK {weight: 1}]->(:Other {id: -1})")
    for query in (ADD, CHAIN, JOIN):
        every_db.run(query, hub=HUB, first=10_000, last=12_999, steps=1)
    small = measure(every_db)
    stored = every_db.one("MATCH ()-[r]->() RETURN count(r)")
    for query in (ADD, CHAIN):
        every_db.run(query, first=13_000, last=112_999, steps=7)
    assert every_db.one("MATCH ()-[r]->() RETURN count(r)") > 100 * stored
    large = measure(every_db)
    every_db.run(JOIN, hub=HUB, first=13_000, last=112_999)
    for (nodes, hits), *later in zip(small, large, measure(every_db), strict=True):
        assert [nodes] * 2 == [nodes for nodes, _ in later]
        assert max(hits for _, hits in later) < 1.25 * hits


@pytest.mark.parametrize("definition", DEFINITIONS, ids=str)
def test_max_reads_holds_against_a_hub(db, definition):
    g = planted()
    nx.add_star(g, [HUB, 0, *range(10_000, 20_000)], weight=1.0)
    db.store(g)
    for reference, hops in (([HUB, 0], 0), ([0], 1)):
        database = Profiled(db.driver, **(GRAPH | definition))
        with refused("hub", caption="5000", size=10001):
            sl.improve(database.graph, reference, hops=hops, max_reads=1000)
        assert database.hits < 1000
    with warned("raise_budget_advice", option="max_reads"):
        found = sl.improve(db.graph(**definition), range(10, 30), max_reads=400)
    assert (found.optimal, found.stop_reason) == (False, "max_reads")
    assert found.work.relationships_read <= 400


def test_no_neighbourhood_is_read_twice_across_scales(db):
    g = planted()
    db.store(g)
    assert sl.explore(db.graph(), [0])[0].work.relationships_read <= 2 * g.number_of_edges()


def test_a_timeout_gives_the_best_set_so_far(db):
    db.store(planted())
    whole = sl.improve(db.graph(), range(10, 30))
    with warned("raise_budget_advice", option="timeout"):
        found = sl.improve(
            db.graph(), range(10, 30), timeout=2, progress=lambda work: time.sleep(2 * (work.rounds < 2))
        )
    assert (found.optimal, found.stop_reason) == (False, "timeout")
    assert found.relative_conductance >= whole.relative_conductance
    assert answer(sl.improve(db.graph(), range(10, 30), timeout=600)) == answer(whole)
    assert db.transactions() == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_does_not_wait_for_the_query_and_leaves_no_transaction(db):
    db.store(planted())
    released = threading.Event()
    with Proxy(db, lambda kind, number: (kind, number) == (RUN, 6) and not released.wait(300)) as proxy:
        command = [*PROGRAM, "detect", "0", *FLAGS]
        with background(command, db.env | {"NEO4J_URI": proxy.uri}, stderr=subprocess.PIPE) as process:
            eventually(lambda: proxy.counts.get(RUN) == 6 and db.transactions())
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=120)[1].strip() == "Interrupted."  # while the query is still held
            assert process.returncode == 130
        released.set()
        assert eventually(lambda: not db.transactions())

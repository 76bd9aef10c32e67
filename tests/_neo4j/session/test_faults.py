"""Lost connections, restarts and a graph that changes, on a real server behind a proxy."""

import random
import sys
import threading
import warnings
from contextlib import closing
from dataclasses import replace

import networkx as nx
import pytest
from support import replacing
from support.graphs import answer, planted
from support.notices import refused, warned
from support.proxy import COMMIT, RUN, Proxy
from support.servers import FLAGS, GRAPH, PROGRAM, background, eventually

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.session import bolt

WEIGHTED = GRAPH | {"relationship_weight_property": "weight"}


def through(proxy, db):
    return sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **WEIGHTED)


def cut_at(wanted, position, when):
    return lambda kind, number: when if (kind, number) == (wanted, position) else None


@pytest.mark.parametrize("when", ["before", "after"])
def test_the_connection_is_cut_at_each_query_in_turn(db, when):
    db.store(planted())

    def find_and_write(proxy):
        db.run("MATCH (n:Ring|SimpleLocalRun) REMOVE n:Ring WITH n WHERE n:SimpleLocalRun DELETE n")
        with through(proxy, db) as graph:
            found = sl.improve(graph, range(5, 25))
            graph.write(found, "Ring")
        return answer(found), db.labelled("Ring")

    with Proxy(db) as whole:
        expected = find_and_write(whole)
    assert whole.counts[RUN] > 10
    for position in range(1, whole.counts[RUN] + 1):
        with Proxy(db, cut_at(RUN, position, when)) as proxy:
            assert find_and_write(proxy) == expected
            assert proxy.cuts == 1


@replacing
@pytest.mark.parametrize("when", ["before", "after"])
def test_a_commit_of_unknown_outcome_is_settled(db, when):
    db.store(planted())
    old, new = (sl.detect(db.graph(), [seed]) for seed in (0, 20))
    db.graph().write(old, "Ring")
    with Proxy(db, cut_at(COMMIT, 1, when)) as proxy, through(proxy, db) as graph:
        assert graph.write(new, "Ring") == len(new.nodes)
    assert (proxy.cuts, db.labelled("Ring")) == (1, new.nodes)
    assert db.one("MATCH (run:SimpleLocalRun) RETURN count(run)") == 1


def test_a_profiler_that_holds_the_drivers_frames_fails_no_run(db):
    db.store(planted())
    frames = []

    def sample(frame, event, argument):
        if frame.f_code.co_name == "recv_into" and len(frames) < 20:
            frames.append(frame)

    with Proxy(db) as proxy, through(proxy, db) as graph:
        sys.setprofile(sample)
        try:
            found = sl.improve(graph, range(60))
        finally:
            sys.setprofile(None)
    assert (answer(found), proxy.connections > 1) == (answer(sl.improve(db.graph(**WEIGHTED), range(60))), True)


def test_a_commit_that_cannot_be_settled_says_so(db, monkeypatch):
    monkeypatch.setattr(bolt, "RETRY_SECONDS", 0.5)
    db.store(planted())
    found = sl.detect(db.graph(), [0])
    with Proxy(db) as proxy, through(proxy, db) as graph:
        proxy.rule = lambda kind, number: "after" if kind == COMMIT else "before" if proxy.cuts else None
        with refused("commit_lost"):
            graph.write(found, "Ring")
    assert db.labelled("Ring") == found.nodes


def test_a_client_killed_before_its_commit_leaves_the_old_label(db):
    db.store(planted())
    db.graph().write(sl.detect(db.graph(), [0]), "Ring")
    before, killed = db.contents(), threading.Event()
    with Proxy(db, lambda kind, number: kind == COMMIT and killed.wait(120) and "before") as proxy:
        command = [*PROGRAM, "detect", "20", *FLAGS, "--write-label", "Ring"]
        with background(command, db.env | {"NEO4J_URI": proxy.uri}):
            eventually(lambda: COMMIT in proxy.counts)
        killed.set()
        eventually(lambda: not db.transactions())
    assert db.contents() == before


@pytest.mark.last
def test_the_server_restarts_in_mid_run(db):
    db.store(planted())
    expected = answer(sl.detect(db.graph(**WEIGHTED), [0]))
    with sl.Neo4jGraph.connect(db.login.uri, db.login.auth, **WEIGHTED) as graph:
        found = sl.detect(graph, [0], progress=lambda work: work.rounds == 3 and db.restart())
    assert answer(found) == expected


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize(
    "change",
    [
        "MATCH (:Node {id: 1})-[r]-(:Node {id: 7}) DELETE r",
        "MATCH (a:Node {id: 1}), (b:Node {id: 7}) CREATE (a)-[:LINK {weight: 1}]->(b)",
        "MATCH (n:Node {id: 7}) DETACH DELETE n",
    ],
)
def test_a_contradiction_is_reported_instead_of_optimal(db, change, weight):
    g = nx.ring_of_cliques(30, 8)
    nx.set_edge_attributes(g, 1.0, "weight")
    db.store(g)
    graph = db.graph(relationship_weight_property=weight)
    with warned("saw_change"):
        found = sl.improve(graph, range(6), progress=lambda work: work.rounds == 1 and db.run(change))
    assert (found.optimal, found.stop_reason) == (False, "graph_changed")


def test_runs_end_while_the_graph_churns(db):
    db.store(planted())
    done, reasons = threading.Event(), set()

    def churn():
        draw = random.Random(0)
        while not done.is_set():
            db.run("MATCH (n:Node {id: $id}) DETACH DELETE n", id=(id := draw.randrange(1, 60)))
            db.store(nx.Graph((id, other, {"weight": 1.0}) for other in draw.sample(range(60), 8)))

    thread = threading.Thread(target=churn)
    thread.start()
    try:
        with warnings.catch_warnings(action="ignore", category=sl.SimpleLocalWarning):
            for method in [sl.detect, sl.pagerank] * 15:
                try:
                    found = method(db.graph(**WEIGHTED), [0])
                except sl.SimpleLocalError as error:
                    reasons.add("graph_changed" if "saw the graph change" in str(error) else str(error))
                else:
                    reasons.add(found.stop_reason)
                    assert 0 in found.nodes
                    assert found.stop_reason == "converged" or not found.optimal
    finally:
        done.set()
        thread.join()
    assert {"graph_changed"} <= reasons <= {"graph_changed", "converged"}


def test_an_error_in_decoding_is_neither_retried_nor_taken_for_an_outage(db):
    with Proxy(db) as proxy, closing(bolt.Bolt.connect(replace(db.login, uri=proxy.uri))) as database:
        proxy.counts.clear()
        with database.reading() as cypher, pytest.raises(ValueError, match="invalid literal"):
            cypher("RETURN 'text'", lambda record: int(record[0]))
    assert (proxy.counts[RUN], db.transactions()) == (1, [])

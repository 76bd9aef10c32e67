"""Connections that go silent, as behind a load balancer. The driver alone would wait two minutes on each."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import neo4j
import pytest
from support.graphs import answer, planted
from support.notices import refused
from support.proxy import BEGIN, COMMIT, ROLLBACK, ROUTE, RUN, Proxy
from support.servers import GRAPH, eventually

import neo4j_simplelocal as sl
from neo4j_simplelocal._errors import Unavailable, listening
from neo4j_simplelocal._neo4j.session import bolt, transaction
from neo4j_simplelocal._neo4j.session.locks import WriteLimits

WELL_BEFORE_THE_DRIVER = 90  # seconds


def ends(call):
    return ThreadPoolExecutor(1).submit(call).result(WELL_BEFORE_THE_DRIVER)


def silent_once(proxy, kind, later=1):
    position = proxy.counts.get(kind, 0) + later
    proxy.rule = lambda *message: message == (kind, position) and "silent"


@pytest.fixture
def linked(db):
    db.store(planted())
    with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **GRAPH) as graph:
        yield proxy, graph, sl.detect(graph, [0])


@pytest.mark.parametrize("kind", [BEGIN, ROLLBACK])
@pytest.mark.parametrize("timeout", [None, 60])
def test_a_connection_that_was_dropped_while_idle_is_replaced(linked, monkeypatch, kind, timeout):
    monkeypatch.setattr(transaction, "MOST_TO_BEGIN", 3)
    proxy, graph, expected = linked
    silent_once(proxy, kind)
    assert answer(ends(lambda: sl.detect(graph, [0], timeout=timeout))) == answer(expected)
    assert proxy.cuts == 1


@pytest.mark.parametrize("method", ["detect", "detect_many"])
@pytest.mark.parametrize("kind", [BEGIN, RUN])
@pytest.mark.parametrize("is_warm", [True, False], ids=["warm", "new"])
def test_a_timeout_ends_the_wait_and_the_network_is_blamed(db, method, kind, is_warm):
    db.store(planted())
    with Proxy(db) as proxy, neo4j.GraphDatabase.driver(proxy.uri, auth=db.login.auth) as driver:
        graph = sl.Neo4jGraph(driver, **GRAPH)
        if is_warm:
            sl.detect(graph, [0])
        proxy.rule = lambda met, number: met == kind and "silent"
        with pytest.raises(sl.SimpleLocalError, match=r"no answer.*Check the network") as raised:
            ends(lambda: getattr(sl, method)(graph, [0] if method == "detect" else [[0]] * 50, timeout=1))
    assert "Raise" not in str(raised.value)


def test_silence_in_mid_run_gives_the_best_set_so_far(linked):
    proxy, graph, _ = linked

    def detect():
        with listening(quiet=True):
            return sl.detect(graph, [0], timeout=5, progress=lambda work: work.rounds == 1 and silent_once(proxy, RUN))

    found = ends(detect)
    assert (found.stop_reason, 0 in found.nodes, found.optimal) == ("timeout", True, False)
    assert any("no answer from Neo4j" in message for message in found.warnings)
    assert not any("Raise `timeout`" in message for message in found.warnings)


def test_a_router_that_is_silent(db):
    with Proxy(db, lambda kind, number: kind == ROUTE and "silent") as proxy:
        driver = neo4j.GraphDatabase.driver(proxy.uri.replace("bolt", "neo4j"), auth=db.login.auth)
        with pytest.raises(Unavailable, match="no answer"):
            ends(lambda: sl.detect(sl.Neo4jGraph(driver, **GRAPH), [0], timeout=1))
    driver.close()


@pytest.mark.parametrize(("kind", "later"), [(RUN, 2), (COMMIT, 1)])
def test_a_write_is_made_again_and_is_not_blocked_by_its_own_silent_attempt(linked, db, kind, later):
    proxy, *_ = linked
    database = bolt.Bolt.connect(type(db.login)(proxy.uri, db.login.auth)).within(WriteLimits(timeout=8))

    def work(cypher):
        cypher("MATCH (n:Node {id: 0}) SET n.seen = true")
        cypher("RETURN 1")

    silent_once(proxy, kind, later)
    ends(lambda: database.write(work))
    database.close()
    assert (proxy.cuts, db.one("MATCH (n:Node {id: 0}) RETURN n.seen")) == (1, True)


def test_a_write_ends_an_earlier_attempt_that_the_server_still_holds_open(linked, db):
    proxy, graph, found = linked
    keep_open = threading.Event()

    def lose_only_the_client(kind, number):
        if kind == COMMIT and not keep_open.is_set():
            keep_open.set()
            proxy.cut_clients()
            return "silent"
        return None

    proxy.rule = lose_only_the_client
    ends(lambda: graph.write(found, "Ring"))
    assert db.labelled("Ring") == found.nodes


def test_no_thread_or_transaction_is_left_behind(db):
    db.store(planted())
    before = set(threading.enumerate())
    db.graph().write(sl.detect(db.graph(), [0], timeout=600), "Ring")
    eventually(lambda: set(threading.enumerate()) <= before)
    assert db.transactions() == []


@pytest.mark.parametrize("kind", [BEGIN, RUN])
def test_the_driver_logs_no_error_for_a_connection_that_we_close(linked, caplog, kind):
    proxy, graph, _ = linked
    silent_once(proxy, kind)
    with listening(quiet=True), suppress(sl.SimpleLocalError):
        ends(lambda: sl.detect(graph, [0], timeout=1))
    assert (proxy.cuts, ends(lambda: sl.detect(graph, [0])).verdict) == (1, "clear")
    assert [record.getMessage() for record in caplog.records if record.levelno >= logging.WARNING] == []


def test_a_timeout_ends_an_explanation(linked):
    proxy, graph, found = linked
    proxy.rule = lambda kind, number: kind == RUN and "silent"
    with refused("server_too_slow"):
        ends(lambda: graph.explain(found, timeout=1))

"""A store that was replaced under a graph, a database that holds no graph, and a role with few rights."""

import neo4j
import pytest
from support.cases import FIRST, cliques, element_id
from support.notices import refused
from support.proxy import BEGIN, IGNORED, PULL, RUN, Proxy, failure
from support.servers import GRAPH

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.session import transaction


@pytest.mark.last
def test_a_graph_recovers_from_the_bookmarks_of_a_store_that_was_replaced(db, monkeypatch):
    monkeypatch.setattr(transaction, "MOST_TO_BEGIN", 3)
    cliques(db)
    with (
        sl.Neo4jGraph.connect(db.login.uri, db.login.auth, **GRAPH) as owning,
        neo4j.GraphDatabase.driver(db.login.uri, auth=db.login.auth) as driver,
    ):
        borrowing = sl.Neo4jGraph(driver, **GRAPH)
        for _ in range(100):  # far more transactions than the new store will have
            db.run("MATCH (n:Node {id: 100}) SET n.turn = rand()")
        for label, graph in (("Mine", owning), ("Yours", borrowing)):
            graph.write(sl.detect(graph, [2]), label)
        db.start_afresh()
        found = sl.detect(cliques(db), [2])
        assert (sl.detect(owning, [2]).nodes, borrowing.write(found, "Ring")) == (FIRST, 6)
        assert driver.execute_query("MATCH (n:Ring) RETURN count(n)").records[0][0] == 6


@pytest.mark.parametrize(
    "code", ["TransientError.Transaction.BookmarkTimeout", "ClientError.Transaction.InvalidBookmark"]
)
def test_a_bookmark_that_the_server_refuses_is_sent_no_more(db, code):
    cliques(db)
    with Proxy(db) as proxy, neo4j.GraphDatabase.driver(proxy.uri, auth=db.login.auth) as driver:
        driver.execute_query_bookmark_manager.update_bookmarks((), ["FB:stale"])
        refusal = failure(f"Neo.{code}", "Refused.")
        proxy.rule = lambda kind, number: kind == BEGIN and b"FB:stale" in proxy.last[BEGIN] and refusal
        assert sl.detect(sl.Neo4jGraph(driver, **GRAPH), [2]).nodes == FIRST
        assert (proxy.cuts, len(driver.execute_query_bookmark_manager.get_bookmarks())) == (1, 1)


@pytest.mark.parametrize("options", [{}, GRAPH], ids=["no options", "keyed"])
def test_a_composite_database_is_refused_with_what_to_name(db, options):
    """Only Enterprise has them, so the proxy gives its answer."""
    text = "Graph access operations are not supported on composite databases."
    refusal = failure("Neo.ClientError.Statement.SyntaxError", text)
    with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **options) as graph:
        proxy.rule = lambda kind, number: {RUN: refusal, PULL: IGNORED}.get(kind)
        with refused("composite_database"):
            sl.detect(graph, [2])


@pytest.mark.parametrize("options", [{}, GRAPH], ids=["no options", "keyed"])
def test_a_role_that_may_not_see_the_indexes_can_still_detect_write_and_clear(db, options):
    """Only Enterprise has roles, so the proxy gives its answer."""
    cliques(db)
    seed = 2 if options else element_id(db, 2)
    answers = {RUN: failure("Neo.ClientError.Security.Forbidden", "Show indexes is not allowed."), PULL: IGNORED}
    with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **options) as graph:
        proxy.rule = lambda kind, number: b"SHOW INDEXES" in proxy.query and answers.get(kind)
        graph.write(sl.detect(graph, [seed]), "Ring")
        assert (db.labelled("Ring"), graph.clear("Ring"), proxy.cuts) == (FIRST, 6, 2)

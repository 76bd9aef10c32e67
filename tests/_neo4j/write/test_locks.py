"""Writers of one label take turns, and lock no node of the user's but the members."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import neo4j
import networkx as nx
import pytest
from support import replacing
from support.proxy import COMMIT, RUN, Proxy
from support.servers import GRAPH, eventually

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.write import writer

pytestmark = replacing
WRITE = "MATCH (n:Node {id: $id}) CALL simplelocal.detect.write([n], {writeLabel: $label}) YIELD nodeCount RETURN *"


def cliques(db):
    db.store(nx.ring_of_cliques(30, 6))
    return [sl.detect(db.graph(), [seed]) for seed in (62, 92)]


def record_count(db, label):
    return db.one("MATCH (run:SimpleLocalRun {label: $label}) RETURN count(run)", label=label)


def someone_waits(db):
    return db.run("SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status")


@pytest.fixture
def without_plugin(monkeypatch):
    """The server then answers as one that has no plugin."""
    monkeypatch.setattr(writer, "PLUGIN_LOCK", "simplelocal.absent")


@pytest.fixture(params=["with the plugin", "without it"])
def either_way(request):
    if request.param == "without it":
        request.getfixturevalue("without_plugin")


@pytest.mark.usefixtures("either_way")
def test_two_writers_end_with_ones_community(every_db):
    one, other = cliques(every_db)
    graph, together = every_db.graph(), Barrier(2)

    def write(community, label):
        together.wait()
        graph.write(community, label)

    with ThreadPoolExecutor(2) as pool:
        for label in [f"Race{i // 2}" for i in range(20)]:  # first with no record to lock, and then with one
            list(pool.map(write, (one, other), [label] * 2))
            assert every_db.labelled(label) in (one.nodes, other.nodes)
            assert record_count(every_db, label) == 1


@pytest.mark.usefixtures("without_plugin")
def test_first_writers_that_cannot_see_each_other_leave_one_community(db):
    one, other = cliques(db)

    def let_the_other_finish_first(kind, number):
        if (kind, number) == (COMMIT, 1):
            db.graph().write(other, "Ring", write_property="theirs")

    with (
        Proxy(db, let_the_other_finish_first) as proxy,
        sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **GRAPH) as graph,
    ):
        graph.write(one, "Ring", write_property="ours")
    assert (db.labelled("Ring"), record_count(db, "Ring")) == (one.nodes, 1)
    assert db.run("MATCH (n:Node) RETURN count(n.ours), count(n.theirs)") == [[6, 0]]


@pytest.mark.parametrize("second", ["procedure", "driver"])
def test_a_first_writer_waits_for_a_procedure_that_has_not_committed(every_db, second):
    db = every_db
    _, other = cliques(db)
    with ThreadPoolExecutor(1) as pool, db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(WRITE, id=62, label="Ring").consume()
        db.graph().write(other, "Unrelated")
        if second == "driver":
            later = pool.submit(db.graph().write, other, "Ring")
        else:
            later = pool.submit(db.run, WRITE, id=92, label="Ring")
        eventually(lambda: later.done() or someone_waits(db))
        transaction.commit()
        later.result()
    assert (db.labelled("Ring"), record_count(db, "Ring")) == (other.nodes, 1)


@pytest.mark.parametrize("first", [WRITE, "CALL simplelocal.clear($label)"], ids=["write", "clear"])
def test_a_later_writer_waits_for_the_record(every_db, first):
    db = every_db
    _, other = cliques(db)
    db.run(WRITE, id=2, label="Ring")
    with ThreadPoolExecutor(1) as pool, db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(first, id=62, label="Ring").consume()
        later = pool.submit(db.graph().write, other, "Ring")
        eventually(lambda: later.done() or someone_waits(db))
        assert not later.done()
        transaction.commit()
        later.result()
    assert (db.labelled("Ring"), record_count(db, "Ring")) == (other.nodes, 1)


@pytest.mark.usefixtures("either_way")
def test_a_first_write_does_not_wait_for_the_users_other_nodes(db):
    one, _ = cliques(db)
    with ThreadPoolExecutor(1) as pool, db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n) WHERE NOT n.id IN $members SET n.busy = true", members=list(one.nodes)).consume()
        writing = pool.submit(db.graph().write, one, "Ring")
        eventually(lambda: writing.done() or someone_waits(db))
        assert writing.done()
    assert db.labelled("Ring") == one.nodes


@pytest.mark.usefixtures("either_way")
def test_writing_and_clearing_at_once_leave_a_whole_community_or_none(db):
    one, other = cliques(db)
    graph = db.graph()
    with ThreadPoolExecutor(2) as pool:
        for _ in range(15):
            graph.write(one, "Ring")
            for call in [pool.submit(graph.clear, "Ring"), pool.submit(graph.write, other, "Ring")]:
                call.result()
            assert (db.labelled("Ring"), record_count(db, "Ring")) in (((), 0), (other.nodes, 1))


def test_a_rewrite_locks_only_those_who_join_or_leave(db):
    one, _ = cliques(db)
    db.graph().write(one, "Ring", min_strength=1)
    db.store(nx.Graph([(1000, node) for node in one.nodes]))
    with ThreadPoolExecutor(1) as pool, db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n:Node) WHERE n.id <> 1000 SET n.busy = true").consume()
        refreshing = pool.submit(db.graph().refresh, "Ring")
        eventually(lambda: refreshing.done() or someone_waits(db))
        assert refreshing.done()
    assert refreshing.result().joined == (1000,)


def test_the_users_nodes_are_locked_by_the_last_query_alone(db):
    one, other = cliques(db)
    db.graph().write(one, "Ring", write_property="rings")

    def change_every_node(kind, number):
        if kind == RUN:
            with db.driver.session() as session:  # It would time out at a lock.
                session.run(neo4j.Query("MATCH (n:Node) SET n.turn = $turn", timeout=30), turn=number).consume()

    with Proxy(db, change_every_node) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **GRAPH) as graph:
        graph.write(other, "Ring", write_property="rings")
    assert (db.labelled("Ring"), db.one("MATCH (n:Node) RETURN min(n.turn)")) == (other.nodes, proxy.counts[RUN])


@pytest.mark.last
def test_only_the_first_write_creates_names(db):
    """The editor role may not create any. A database never forgets a name, so this takes a new one."""
    db.start_afresh()
    one, other = cliques(db)
    names = "RETURN COLLECT { CALL db.propertyKeys() YIELD propertyKey RETURN propertyKey } AS names"
    db.run("CALL db.createProperty('rings')")
    db.graph().write([one, sl.improve(db.graph(), other.nodes)], "Ring")
    after_first = db.one(names)
    db.graph().write(one, "Ring")
    db.graph().write(other, "Ring", write_property="rings", merge=0.5, min_strength=1)
    db.graph().refresh("Ring")
    db.graph().clear("Ring")
    assert db.one(names) == after_first


@pytest.mark.usefixtures("either_way")
def test_a_clear_that_meets_a_first_write_does_not_take_the_label_for_the_users(db):
    one, _ = cliques(db)

    def write_once_it_has_found_no_record(kind, number):
        if kind == RUN and b"MATCH (n:`Ring`) RETURN 1" in proxy.query:
            db.graph().write(one, "Ring")

    with (
        Proxy(db, write_once_it_has_found_no_record) as proxy,
        sl.Neo4jGraph.connect(proxy.uri, db.login.auth) as graph,
    ):
        assert graph.clear("Ring") == 6
    assert (db.labelled("Ring"), record_count(db, "Ring")) == ((), 0)

"""The procedures, on real servers."""

import os
from concurrent.futures import ThreadPoolExecutor

import neo4j
import networkx as nx
import psutil
import pytest
from support.graphs import planted
from support.servers import eventually, gone, solvers, with_older_cypher

import neo4j_simplelocal as sl
from neo4j_simplelocal._fields import STATS
from neo4j_simplelocal._spelling import camel

MEMBERS = """MATCH (p:Node {id: $id}) CALL simplelocal.detect.stream([p], $config) YIELD node
WITH node ORDER BY node.id RETURN collect(node.id)"""
ENDLESS = """MATCH (p:Node {id: 0})
CALL simplelocal.pagerank.stats([p], {damping: 0.999999999999, tolerance: 1e-200}) YIELD nodeCount RETURN nodeCount"""


def members(db, seed, **config):
    return db.one(MEMBERS, id=seed, config=config)


def ended(processes):
    return all(map(gone, processes))


def busy_solver(db):
    """Wait until one has been computing for a second."""
    before = {solver.pid: solver.cpu_times().user for solver in solvers(db)}
    return eventually(lambda: [one for one in solvers(db) if one.cpu_times().user > before.get(one.pid, 9) + 1])[0]


def test_they_are_described_and_only_writers_may_write(every_db):
    rows = every_db.run("SHOW PROCEDURES YIELD name, mode, description WHERE name STARTS WITH 'simplelocal.'")
    names = [
        f"{method}.{mode}" for method in ("detect", "improve", "pagerank") for mode in ("stream", "stats", "write")
    ]
    names += ["detectMany.stream", "detectMany.cases", "detectMany.write", "history", "refresh", "options"]
    names += [f"related.{mode}" for mode in ("stream", "stats", "write", "explain")]
    names += ["discover.cases", "discover.write"]
    assert {name: mode for name, mode, _ in rows} == {
        f"simplelocal.{name}": "WRITE" if name.endswith(("write", "clear", "refresh")) else "READ"
        for name in (
            *names,
            "detect.explain",
            "improve.explain",
            "pagerank.explain",
            "explore.stream",
            "clear",
            "version",
        )
    }
    assert all(description for *_, description in rows)
    assert every_db.one("CALL simplelocal.version()") == sl.__version__
    with pytest.raises(neo4j.exceptions.ClientError), every_db.driver.session() as session:
        session.execute_read(lambda transaction: transaction.run("CALL simplelocal.clear('Ring')").consume())


@with_older_cypher
def test_stream_stats_write_and_clear(every_db):
    every_db.store(planted())
    before, expected = every_db.contents(), sl.detect(every_db.graph(relationship_weight_property="weight"), [25])
    assert members(every_db, 25, RELATIONSHIPweightProperty="weight") == list(expected.nodes)
    call = "MATCH (p:Node {id: 25}) CALL simplelocal.detect.write([p], $config) YIELD %s RETURN *"
    columns = ", ".join([*(camel(field.name) for field in STATS), "nodeLabelsWritten"])
    config = {"relationshipWeightProperty": "weight", "writeLabel": "Ring"}
    (row,) = every_db.driver.execute_query(call % columns, config=config).records
    assert (row["nodeLabelsWritten"], row["conductance"]) == (len(expected.nodes), pytest.approx(expected.conductance))
    assert every_db.labelled("Ring") == expected.nodes
    assert every_db.run("CALL simplelocal.clear('Ring')") == [[len(expected.nodes), 0, []]]
    assert every_db.contents(history=False) == before


def test_explore_yields_nodes_and_keep_takes_them(every_db):
    every_db.store(planted())
    explore = "MATCH (p:Node {id: 0}) CALL simplelocal.explore.stream([p]) YIELD nodes, chosen"
    rows = every_db.run(f"{explore} RETURN [n IN nodes | n.id], chosen")
    expected = sl.explore(every_db.graph(), [0])
    assert [(tuple(sorted(ids)), chosen) for ids, chosen in rows] == [(one.nodes, one.chosen) for one in expected]
    kept = every_db.one(
        "MATCH (n:Node WHERE n.id < 20), (k:Node {id: 77}) WITH collect(n) AS reference, k "
        "CALL simplelocal.improve.stream(reference, {keep: [k]}) YIELD node RETURN collect(node.id)"
    )
    assert tuple(sorted(kept)) == sl.improve(every_db.graph(), range(20), keep=[77]).nodes


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("detect.stream([p], {nodeLables: ['Node']})", "Did you mean 'nodeLabels'"),
        ("detect.stream([p], {python: '/bin/false'})", "no option 'python'"),
        ("detect.stream([p], {writeLabel: 'Ring'})", "no option 'writeLabel'"),
        ("detect.stream([p], {size: 1, SIZE: 2})", "given twice"),
        ("detect.stream([p], {size: date()})", "`size` must be a whole number"),
        ("detect.stream([p], {maxReads: 0.0 / 0.0})", "`maxReads` must be"),
        ("detect.stream([p], {relationshipTypes: ['LINK]-() DETACH DELETE n //']})", "No relationship has the type"),
        ("detect.stream([])", "`seeds` is empty"),
        ("detect.stream(null)", "`seeds` is empty"),
        ("detect.stream([p, null])", "holds null"),
        ("detect.write([p])", "needs `writeLabel`"),
        ("detect.write([p], {writeLabel: 'Node'})", "in use and was not written by SimpleLocal"),
    ],
)
def test_a_bad_call_fails_clearly_and_the_next_works(db, call, message):
    db.store(planted())
    before, column = db.contents(), "node" if "stream" in call else "nodeCount"
    with pytest.raises(neo4j.exceptions.ClientError, match=message):
        db.run(f"MATCH (p:Node {{id: 0}}) CALL simplelocal.{call} YIELD {column} RETURN {column}")
    assert (db.contents(), members(db, 0)) == (before, list(range(20)))


def test_a_call_sees_uncommitted_changes_and_rolls_back_with_them(every_db):
    every_db.store(nx.ring_of_cliques(30, 6))
    before = every_db.contents()
    with every_db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(
            "CREATE (new:Node {id: -1}) WITH new MATCH (n:Node WHERE 0 <= n.id < 6) CREATE (new)-[:LINK]->(n)"
        )
        write = "MATCH (p:Node {id: -1}) CALL simplelocal.detect.write([p], {writeLabel: 'Ring'}) YIELD nodeCount"
        assert transaction.run(f"{write} RETURN nodeCount").value() == [7]
        assert sorted(transaction.run("MATCH (n:Ring) RETURN n.id").value()) == list(range(-1, 6))
        transaction.rollback()
    assert every_db.contents() == before


def test_sixteen_callers_share_a_bounded_pool(every_db):
    every_db.store(nx.ring_of_cliques(64, 6))
    with ThreadPoolExecutor(16) as pool:
        found = list(pool.map(lambda clique: members(every_db, 6 * clique + 2), range(64)))
    assert found == [list(range(first, first + 6)) for first in range(0, 384, 6)]
    assert 1 <= len(solvers(every_db)) <= 4


def test_one_call_for_each_of_a_thousand_rows(db):
    db.store(nx.disjoint_union_all([nx.complete_graph(5)] * 200))
    calls = "MATCH (p:Node) CALL simplelocal.detect.stream([p]) YIELD node"
    assert db.run(f"{calls} RETURN p.id / 5 = node.id / 5, count(*)") == [[True, 5000]]


def test_a_timeout_ends_the_call_and_its_solver(every_db):
    every_db.store(planted())
    with pytest.raises(neo4j.exceptions.Neo4jError, match=r"terminated|timeout"):
        every_db.run(neo4j.Query(ENDLESS, timeout=2))
    assert members(every_db, 0) == list(range(20))


@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_a_call_that_is_terminated_or_loses_its_solver(every_db, how):
    every_db.store(planted())
    members(every_db, 0)
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(every_db.run, ENDLESS)
        solver = busy_solver(every_db)
        if how == "kill":
            solver.kill()
        else:
            show = "SHOW TRANSACTIONS YIELD transactionId, currentQuery WHERE NOT currentQuery STARTS WITH 'SHOW'"
            every_db.run("TERMINATE TRANSACTIONS $id", id=every_db.one(f"{show} RETURN transactionId"))
        with pytest.raises(neo4j.exceptions.Neo4jError, match="ended in mid-call" if how == "kill" else "terminated"):
            call.result()
    eventually(lambda: ended([solver]))
    assert members(every_db, 0) == list(range(20))


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (None, "could not start Python at .*plugin install"),
        ("echo 'No module named neo4j_simplelocal' >&2; exit 1", "No module named.*plugin install"),
        ("""echo '["ready","0.0.0"]'; read line""", f"plugin is version {sl.__version__}, but .* is version 0.0.0"),
        ("""echo '["ready",{"a":[1e,'; read line""", "cannot understand its solver"),
    ],
)
def test_a_python_that_is_missing_or_wrong(db, tmp_path, script, message):
    settings, python = db.home / "plugins" / "simplelocal.properties", tmp_path / "python"
    if script is not None:
        python.write_text(f"#!/bin/sh\n{script}\n")
        python.chmod(0o755)
    sound, warm = settings.read_text(), solvers(db)
    settings.write_text(f"python={python}\n")
    try:
        for solver in warm:
            solver.kill()
        eventually(lambda: not any(psutil.pid_exists(solver.pid) for solver in warm))
        with pytest.raises(neo4j.exceptions.ClientError, match=message):
            db.run("CALL simplelocal.version()")
    finally:
        settings.write_text(sound)
    assert db.one("CALL simplelocal.version()") == sl.__version__


@pytest.mark.last
def test_the_server_starts_without_python(db, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("sys.executable", os.devnull)
        db.restart()
    try:
        with pytest.raises(neo4j.exceptions.ClientError, match="could not start Python"):
            db.run("CALL simplelocal.version()")
    finally:
        db.restart()
    assert db.one("CALL simplelocal.version()") == sl.__version__


@pytest.mark.parametrize("how", ["stop", "kill"])
@pytest.mark.last
def test_no_solver_outlives_the_server(db, how):
    db.store(planted())
    members(db, 0)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(db.run, ENDLESS)
        busy_solver(db)
        members(db, 0)
        children = solvers(db)
        assert len(children) >= 2  # one at work and one idle
        if how == "kill":
            psutil.Process(db.sandbox.status()["pid"]).kill()
        db.sandbox.stop()
    db.driver.close()
    assert eventually(lambda: ended(children))


@pytest.mark.parametrize(
    "value",
    [
        "date('2024-01-31')",
        "datetime('2024-01-31T10:00:00.123456789[Europe/Oslo]')",
        "localdatetime('2024-01-31T10:00')",
        "time('10:00+02:00')",
        "localtime('10:00:01')",
    ],
)
def test_dates_and_times_reach_a_filter_whole(every_db, value):
    every_db.store(nx.ring_of_cliques(30, 6))
    every_db.run(f"MATCH (n:Node) WHERE n.id <> 3 SET n.at = {value}")
    config = f"{{nodeFilter: 'n.at = $at AND n.at IN $all', parameters: {{at: {value}, all: [null, {value}]}}}}"
    assert every_db.one(MEMBERS.replace("$config", config), id=2) == [0, 1, 2, 4, 5]

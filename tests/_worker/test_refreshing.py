"""Keeping labels current: by a job, at an interval, and by APOC's trigger."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ROOT
from support.cases import FIRST, SECOND, befriend, cliques, move, values
from support.servers import PROGRAM, Server, background, eventually

import neo4j_simplelocal as sl
from neo4j_simplelocal._sandbox import artifacts


def worked(db, *flags, **fields):
    db.run("MATCH (job:SimpleLocalJob) DELETE job")
    db.run("CREATE (:SimpleLocalJob $fields)", fields={"status": "queued", "operation": "refresh"} | fields)
    db.cli("worker", "--once", *flags)
    return db.one("MATCH (job:SimpleLocalJob) RETURN properties(job)")


def test_a_job_says_who_joined_and_left(every_db):
    db = every_db
    cliques(db)
    asked = {"operation": "detect", "nodes": [2], "keyProperty": "id", "writeLabel": "Ring"}
    assert tuple(worked(db, **asked)["joined"]) == FIRST
    befriend(db, 1000, [2, 3, 5])
    move(db, 4, SECOND)
    job = worked(db, writeLabel="Ring")
    assert [job[name] for name in ("status", "joined", "left", "nodeCount")] == ["done", [1000], [4], 6]
    db.run("MATCH (job:SimpleLocalJob) SET job.status = 'queued'")
    db.cli("worker", "--once")
    assert db.run("MATCH (job:SimpleLocalJob) RETURN job.joined, job.left, job.warnings") == [[[], [], None]]
    job = worked(db, **asked | {"nodes": [14]})
    assert (job["left"], job["joined"]) == ([0, 1, 2, 3, 5, 1000], list(range(12, 18)))
    assert "one detectMany job" in job["warnings"][0]


@pytest.mark.parametrize(
    ("flags", "fields", "error"),
    [
        ((), {}, "`writeLabel` needs a name"),
        ((), {"writeLabel": "Rings"}, "Did you mean 'Ring'"),
        ((), {"writeLabel": "Ring", "size": 3}, "There is no option 'size'"),
        (("--allow-label", "Case*"), {"writeLabel": "Ring"}, "may not write the label 'Ring'"),
        (("--max-reads", 200), {"writeLabel": "Ring"}, "used up its worker's --max-reads"),
        (("--max-reads", 20), {"writeLabel": "Cut"}, "used up its worker's --max-reads"),
    ],
)
def test_a_refresh_that_fails_leaves_the_label(db, flags, fields, error):
    graph = cliques(db)
    graph.write(sl.detect_many(graph, [[2], [50], [100]]), "Ring")
    graph.write(sl.improve(graph, FIRST), "Cut")
    before = db.labelled("Ring"), db.labelled("Cut")
    move(db, 4, SECOND)
    assert error in worked(db, *flags, **fields)["error"]
    assert (db.labelled("Ring"), db.labelled("Cut")) == before


def test_a_worker_refreshes_the_labels_that_it_may_write_at_an_interval(db):
    graph = cliques(db)
    for label in ("Case1", "Forbidden"):
        graph.write(sl.detect(graph, [2]), label)
    db.run("CREATE (:SimpleLocalRun {label: 'Case0', formatVersion: 1})")
    flags = ["--refresh-every", 0.05, "--poll", 0.05, "--allow-label", "Case*"]
    with background([*PROGRAM, "worker", *flags], db.env, stderr=subprocess.PIPE) as worker:
        for newcomer in (1000, 1001):
            befriend(db, newcomer, [0, 2, 3, 4, 5])
            eventually(lambda newcomer=newcomer: newcomer in db.labelled("Case1"))
        db.run("CREATE (:SimpleLocalJob {status: 'queued', operation: 'clear', writeLabel: 'Case9'})")
        eventually(lambda: db.one("MATCH (job:SimpleLocalJob) RETURN job.status") == "done")
        worker.terminate()
        log = worker.stderr.read()
    assert (log.count("Refreshed Case1: 1 joined and 0 left"), log.count("from an earlier release")) == (2, 1)
    assert (db.labelled("Forbidden"), len(graph.history("Case1"))) == (FIRST, 3)
    said = db.cli("worker", "--once", "--refresh-every", 0.01, "--max-reads", 20).stderr
    assert (said.count("used up its worker's"), db.labelled("Forbidden")) == (2, FIRST)


@pytest.fixture
def with_apoc(tmp_path):
    server = Server(tmp_path / "apoc", settings=["dbms.security.procedures.unrestricted=apoc.*"])
    (server.home / "conf" / "apoc.conf").write_text("apoc.trigger.enabled=true\napoc.trigger.refresh=100\n")
    (server.home / "plugins").mkdir()
    for jar in artifacts.jars(ROOT / "tests" / "support" / "apoc-pins.txt"):
        shutil.copy(jar, server.home / "plugins")
    try:
        server.start()
        server.wipe()
        yield server
    finally:
        server.stop()


@pytest.mark.server
def test_apocs_trigger_queues_one_refresh_for_each_label_touched(with_apoc):
    db, graph = with_apoc, cliques(with_apoc)
    graph.write(sl.detect(graph, [2]), "Ring")
    graph.write(sl.detect(graph, [8]), write_property="rings")
    graph.write(sl.detect(graph, [50]), "Untouched")
    graph.write(sl.detect(graph, [100]), "Last")
    db.driver.execute_query((ROOT / "cypher" / "apoc" / "refresh-trigger.cypher").read_text(), database_="system")
    eventually(lambda: db.run("CALL apoc.trigger.list()"))

    def is_queued_by_a_tie(label, member, other):
        """APOC now and then drops a call of a trigger, so each try adds a relationship."""
        befriend(db, member, [other])
        return db.run("MATCH (job:SimpleLocalJob {writeLabel: $label, status: 'queued'}) RETURN 1", label=label)

    def jobs():
        """Once the trigger has got through all that was committed: it has when it queues a job for a last change."""
        eventually(lambda: is_queued_by_a_tie("Last", 100, 101))
        eventually(lambda: db.one("SHOW TRANSACTIONS YIELD transactionId RETURN count(*)") == 1)
        query = "MATCH (job:SimpleLocalJob WHERE job.writeLabel <> 'Last') RETURN job.writeLabel, job.status"
        return sorted(map(tuple, db.run(query)))

    db.run("CREATE (:Node {id: 1000}), (:Node {id: 2000})")
    with ThreadPoolExecutor(4) as pool:
        pairs = [*((1000, node) for node in FIRST[2:]), *((2000, node) for node in SECOND[2:]), (150, 160)]
        link = "MATCH (a:Node {id: $a}), (b:Node {id: $b}) CREATE (a)-[:LINK]->(b)"
        list(pool.map(lambda pair: db.driver.execute_query(link, a=pair[0], b=pair[1]), pairs))
    assert jobs() == [("Ring", "queued"), ("rings", "queued")]
    db.cli("worker", "--once")
    assert (db.labelled("Ring"), 2000 in values(db, "rings")) == ((*FIRST, 1000), True)
    assert jobs() == [("Ring", "done"), ("rings", "done")]
    eventually(lambda: is_queued_by_a_tie("Ring", 2, 3))
    assert jobs() == [("Ring", "queued"), ("rings", "done")]

    db.cli("worker", "--once")
    with db.driver.session() as session, session.begin_transaction() as writing:
        writing.run("CALL simplelocal.refresh('Ring')").consume()
        # A call that waited for the write's lock on the record would queue nothing, and hold a thread of APOC's.
        eventually(lambda: is_queued_by_a_tie("Ring", 2, 3))
        assert db.run("SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status") == []

"""Locks that others keep, workers that are lost with theirs, and writes that take long."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import neo4j
import pytest
from support.cases import FIRST, cliques
from support.jobs import job, queue
from support.proxy import COMMIT, Proxy
from support.servers import PROGRAM, background, eventually

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.session.bolt import Bolt
from neo4j_simplelocal._neo4j.session.locks import Blocked, WriteLimits
from neo4j_simplelocal._neo4j.write import writer
from neo4j_simplelocal._worker import worker
from neo4j_simplelocal._worker.policy import Policy


@contextmanager
def holding(db, query):
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run(query).consume()
        yield
        transaction.rollback()


def serve(db, **policy):
    worker.Worker(Bolt.on(db.driver), Policy(**policy)).serve(until_idle=True)


def test_locked_jobs_hold_up_no_other_and_are_done_once_they_are_free(every_db):
    db = every_db
    cliques(db)
    serve(db)
    locked = [
        queue(db, nodes=[2], noteMark=True),
        queue(db, nodes=[2], noteMark=True, status="running", attempts=1, claim="x"),
    ]
    free = queue(db, nodes=[2])
    with holding(db, "MATCH (job:SimpleLocalJob {noteMark: true}) SET job.noteMark = false"):
        said = db.cli("worker", "--once").stderr
    assert [job(db, id)["status"] for id in (*locked, free)] == ["queued", "running", "done"]
    assert said.count("is locked by another transaction") == 2
    serve(db)
    assert [job(db, id)["status"] for id in locked] == ["done", "done"]


def test_the_first_worker_says_that_its_index_waits_for_an_open_transaction(db, monkeypatch, caplog):
    """Nothing can end that wait, and until it ends Neo4j lets no other job be changed."""
    monkeypatch.setattr(worker, "INDEX_WAIT", 0.5)
    db.run("DROP INDEX simplelocal_job_status IF EXISTS")
    cliques(db)
    id = queue(db, nodes=[2])
    with ThreadPoolExecutor(1) as pool:
        with holding(db, "MATCH (job:SimpleLocalJob) SET job.mark = true"):
            serving = pool.submit(serve, db)
            eventually(lambda: "End any open transaction" in caplog.text)
        serving.result()
    assert job(db, id)["status"] == "done"


def test_what_a_lost_worker_left_open_is_ended_and_its_job_is_done(db):
    cliques(db)
    id = queue(db, nodes=[2], writeLabel="Ring")
    is_lost = threading.Event()

    def lose_it_as_it_commits_the_label(kind, number):
        if kind == COMMIT and b"finishedAt = " in proxy.query:
            is_lost.set()
        return is_lost.is_set() and "silent"

    with Proxy(db, lose_it_as_it_commits_the_label) as proxy:
        with background([*PROGRAM, "worker", "--lease", 2], db.env | {"NEO4J_URI": proxy.uri}):
            eventually(is_lost.is_set)
        eventually(lambda: serve(db) or job(db, id)["status"] == "done")
        assert (db.labelled("Ring"), job(db, id)["attempts"]) == (FIRST, 2)


def test_a_write_that_outlasts_its_lease_keeps_renewing_it(db, monkeypatch):
    cliques(db)
    id, apply = queue(db, nodes=[2], writeLabel="Ring"), writer.apply

    def slowly(*arguments):
        written = apply(*arguments)
        for _ in range(4):
            lease = job(db, id)["leaseUntil"]
            eventually(lambda lease=lease: job(db, id)["leaseUntil"] > lease)
        return written

    monkeypatch.setattr(writer, "apply", slowly)
    serve(db, lease=1)
    assert (job(db, id)["status"], job(db, id)["attempts"], db.labelled("Ring")) == ("done", 1, FIRST)


def test_a_write_that_takes_too_long_is_undone(db, monkeypatch):
    cliques(db)
    id, apply = queue(db, nodes=[2], writeLabel="Ring"), writer.apply

    def until_the_server_ends_it(*arguments):
        written = apply(*arguments)
        eventually(lambda: not any(status == "Running" for (status,) in db.transactions()))
        monkeypatch.setattr(writer, "apply", apply)
        return written

    monkeypatch.setattr(writer, "apply", until_the_server_ends_it)
    db.cli("worker", "--once", "--write-timeout", 4)
    assert "undone. Have the worker's operator raise --write-timeout" in job(db, id)["error"]
    assert db.labelled("Ring") == ()


def test_a_job_whose_member_is_locked_is_tried_again_and_then_fails_with_the_cause(db, monkeypatch):
    monkeypatch.setattr(worker, "LOCK_WAIT", 1)
    cliques(db)
    held_up, other = queue(db, nodes=[2], writeLabel="Ring"), queue(db, nodes=[50], writeLabel="Other")
    with holding(db, "MATCH (n:Node {id: 3}) SET n.busy = true"):
        serve(db, attempts=2)
        assert [job(db, id)["status"] for id in (held_up, other)] == ["running", "done"]
        db.run("MATCH (job:SimpleLocalJob {status: 'running'}) SET job.leaseUntil = datetime() - duration('PT1S')")
        serve(db, attempts=2)
    assert "has held a lock that this write needs" in job(db, held_up)["error"]
    assert db.labelled("Ring") == ()


def test_a_blocked_write_names_the_transaction_to_end(every_db):
    db = every_db
    cliques(db)
    database = Bolt.on(db.driver).within(WriteLimits(lock_wait=1))

    def write():
        database.write(lambda cypher: cypher("MATCH (n:Node {id: 3}) SET n.mine = true"))

    with db.driver.session() as session:
        transaction = session.begin_transaction()
        transaction.run("MATCH (n:Node {id: 3}) SET n.busy = true").consume()
        with pytest.raises(Blocked) as raised:
            write()
        address, command = re.search("the server at (.*) by bolt://.*(TERMINATE .*)", str(raised.value)).groups()
        with neo4j.GraphDatabase.driver(f"bolt://{address}", auth=db.login.auth) as direct:
            direct.execute_query(command)
        write()
    assert db.run("MATCH (n:Node {id: 3}) RETURN n.mine, n.busy") == [[True, None]]


def test_a_write_waits_its_turn_behind_a_short_transaction(db):
    graph = cliques(db)
    found = sl.detect(graph, [2])
    with ThreadPoolExecutor(1) as pool:
        with holding(db, "MATCH (n:Node {id: 3}) SET n.busy = true"):
            writing = pool.submit(graph.write, found, "Ring")
            eventually(lambda: any(status.startswith("Blocked") for (status,) in db.transactions()))
        assert writing.result() == len(FIRST)

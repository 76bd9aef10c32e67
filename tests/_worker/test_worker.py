"""Job nodes and their workers."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import networkx as nx
import pytest
from support.graphs import planted
from support.jobs import JOB, job, queue
from support.servers import PROGRAM, background, eventually, with_older_cypher

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.session.bolt import Bolt
from neo4j_simplelocal._worker.policy import Policy
from neo4j_simplelocal._worker.worker import Worker

ENDLESS = {"operation": "pagerank", "damping": 0.999999999999, "tolerance": 1e-200}


def worker(db, *flags):
    return background([*PROGRAM, "worker", "--poll", 0.05, *flags], db.env, stderr=subprocess.PIPE)


@with_older_cypher
def test_good_jobs_are_done_and_bad_ones_stop_nothing(every_db):
    db = every_db
    db.store(planted())
    bad = {
        queue(db, **fields): reason
        for fields, reason in [
            ({"operation": "detcet"}, "Did you mean 'detect'"),
            ({"nodes": None}, "has no `nodes`"),
            ({"nodes": "0"}, "has id = '0'"),
            ({"nodes": [999]}, "has id = 999"),
            ({"writeLable": "Ring"}, "Did you mean 'writeLabel'"),
            ({"writeLabel": "Node"}, "in use and was not written by SimpleLocal"),
            ({"formatVersion": 2}, "later release"),
        ]
    }
    good = queue(db, writeLabel="Ring", noteTicket="the author's own note")
    db.cli("worker", "--once")
    expected, done = sl.detect(db.graph(), [0]), job(db, good)
    assert (done["status"], tuple(done["members"]), db.labelled("Ring")) == ("done", expected.nodes, expected.nodes)
    assert (done["conductance"], done["nodeCount"], done["formatVersion"]) == (expected.conductance, 20, 1)
    for id, reason in bad.items():
        assert job(db, id)["status"] == "failed"
        assert reason in job(db, id)["error"]
    assert db.run("SHOW INDEXES YIELD labelsOrTypes, properties WHERE labelsOrTypes = ['SimpleLocalJob']") == [
        [["SimpleLocalJob"], ["status"]]
    ]
    db.run("CREATE (:SimpleLocalJob {status: 'queued', operation: 'clear', writeLabel: 'Ring'})")
    db.cli("worker", "--once")
    assert db.labelled("Ring") == ()


def test_the_operator_limits_labels_and_budgets(db):
    db.store(planted())
    refused, capped = queue(db, writeLabel="Admin"), queue(db, maxReads=10**9)
    unwritten = queue(db, writeLabel="Case1", maxReads=10**9)
    db.cli("worker", "--once", "--allow-label", "Case*", "--max-reads", 150)
    assert "may not write the label 'Admin'" in job(db, refused)["error"]
    assert (job(db, capped)["stopReason"], db.labelled("Admin")) == ("max_reads", ())
    assert job(db, capped)["relationshipsRead"] <= 150
    assert "`maxReads`" in job(db, capped)["warnings"][0]
    assert ("reached `maxReads` (150 " in job(db, unwritten)["error"], db.labelled("Case1")) == (True, ())


def test_several_workers_finish_each_job_once(db):
    db.store(nx.ring_of_cliques(30, 6))
    with ExitStack() as stack:
        workers = [stack.enter_context(worker(db)) for _ in range(3)]
        assert all("Waiting" in process.stderr.readline() for process in workers)
        db.run("UNWIND range(0, 89) AS id CREATE (job:SimpleLocalJob $fields) SET job.nodes = [id]", fields=JOB)
        eventually(lambda: db.one("MATCH (job:SimpleLocalJob {status: 'done', attempts: 1}) RETURN count(job)") == 90)
        for process in workers:
            process.terminate()
        logs = [process.communicate(timeout=120)[1] for process in workers]
    finished = [line.split()[1] for log in logs for line in log.splitlines() if line.endswith(" done")]
    assert len(finished) == len(set(finished)) >= 87  # The signal can come between a commit and its line.
    assert [process.returncode for process in workers] == [0] * 3


def test_workers_that_start_at_the_same_moment_share_one_index(db):
    workers = [Worker(Bolt.on(db.driver), Policy()) for _ in range(4)]
    for _ in range(5):
        db.run("DROP INDEX simplelocal_job_status IF EXISTS")
        with ThreadPoolExecutor(len(workers)) as threads:
            list(threads.map(lambda one: one.serve(until_idle=True), workers))
        assert db.one("SHOW INDEXES YIELD name WHERE name STARTS WITH 'simplelocal' RETURN count(*)") == 1


def test_a_killed_workers_job_returns_a_limited_number_of_times(db):
    db.store(planted())
    id = queue(db, **ENDLESS)
    for attempt in (1, 2):
        with worker(db, "--lease", 1, "--attempts", 2):
            eventually(lambda attempt=attempt: job(db, id).get("attempts") == attempt)
            lease = job(db, id)["leaseUntil"]
            eventually(lambda lease=lease: job(db, id)["leaseUntil"] > lease)
    with worker(db, "--attempts", 2):
        eventually(lambda: job(db, id)["status"] == "failed")
    assert "lost 2 times" in job(db, id)["error"]


def test_a_worker_whose_claim_was_taken_stores_nothing(db):
    db.store(planted())
    id = queue(db, **ENDLESS, timeout=4, writeLabel="Ring")
    with worker(db, "--once") as process:
        eventually(lambda: job(db, id)["status"] == "running")
        db.run("MATCH (job:SimpleLocalJob) SET job.claim = 'another'")
        assert "no longer this worker's" in process.communicate(timeout=120)[1]
    assert (job(db, id)["status"], db.labelled("Ring")) == ("running", ())


@pytest.mark.last
def test_a_worker_outlives_a_restart_and_sigterm_requeues_its_job(db):
    db.store(planted())
    with worker(db) as process:
        process.stderr.readline()
        db.restart()
        first = queue(db)
        eventually(lambda: job(db, first)["status"] == "done")
        second = queue(db, **ENDLESS)
        eventually(lambda: job(db, second)["status"] == "running")
        process.terminate()
        assert process.wait(120) == 0
    assert job(db, second)["status"] == "queued"

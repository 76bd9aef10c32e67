"""A server that allows a transaction little memory."""

import networkx as nx
import pytest
from support.graphs import answer, in_memory
from support.servers import Server

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.session import bolt
from neo4j_simplelocal._neo4j.session.database import OutOfMemory

pytestmark = [pytest.mark.server, pytest.mark.xdist_group("little memory")]

SETTING = "db.memory.transaction.max"
HUB = -1
RING = nx.ring_of_cliques(12_000, 4)
MANY = range(20_000)


@pytest.fixture(scope="module")
def tight(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("neo4j") / "tight")
    try:
        server.start()
        server.wipe()
        server.store(RING)
        server.store(nx.star_graph([HUB, *range(100_000, 160_000)]))
        with (server.home / "conf" / "neo4j.conf").open("a") as conf:
            conf.write(f"{SETTING}=4m\n")
        server.restart()
        yield server
    finally:
        server.stop()


@pytest.fixture
def failures(monkeypatch):
    """The errors that the server gave, and never a second try of the same request."""
    seen, reported = [], bolt.reported
    monkeypatch.setattr(bolt, "reported", lambda *arguments: seen.append(reported(*arguments)) or seen[-1])
    monkeypatch.setattr(bolt.tenacity, "Retrying", None)
    return seen


def test_reads_go_in_smaller_pieces(tight, failures):
    graph = tight.graph()
    found = sl.improve(graph, MANY, epsilon=1)
    assert answer(found) == answer(sl.improve(in_memory(RING), MANY, epsilon=1))
    assert len(graph.to_networkx(found)) == len(MANY)
    assert {type(failure) for failure in failures} == {OutOfMemory}


def test_a_row_that_cannot_be_split_names_the_setting(tight, failures):
    with pytest.raises(sl.SimpleLocalError, match=f"ran out of memory.*Raise {SETTING}"):
        sl.improve(tight.graph(), [HUB])
    assert len(failures) == 1


def test_a_write_stays_whole_and_fails_at_once(tight, failures):
    found = sl.improve(in_memory(RING), MANY, epsilon=1)
    with pytest.raises(sl.SimpleLocalError, match=f"changed nothing. Raise {SETTING}"):
        tight.graph().write(found, "Ring")
    assert (len(failures), tight.labelled("Ring")) == (1, ())


def test_a_job_fails_with_the_cause(tight):
    job = {"status": "queued", "operation": "improve", "nodes": [HUB], "keyProperty": "id"}
    tight.run("CREATE (:SimpleLocalJob $job)", job=job)
    tight.cli("worker", "--once")
    ((status, attempts, error),) = tight.run("MATCH (job:SimpleLocalJob) RETURN job.status, job.attempts, job.error")
    assert (status, attempts, SETTING in error) == ("failed", 1, True)


def test_a_procedure_reads_in_pieces_that_fit(tight):
    call = """MATCH (n:Node WHERE 0 <= n.id < $count) WITH collect(n) AS reference
    CALL simplelocal.improve.stats(reference, {epsilon: 1}) YIELD nodeCount, cut RETURN nodeCount, cut"""
    expected = sl.improve(in_memory(RING), MANY, epsilon=1)
    assert tight.run(call, count=len(MANY)) == [[len(expected.nodes), expected.cut]]

"""An outage or Ctrl-C ends a batch as it ends one run, and what was finished is kept."""

import json
import signal
import subprocess
import threading

import networkx as nx
import pytest
from support.notices import refused
from support.proxy import RUN, Proxy
from support.servers import FLAGS, GRAPH, PROGRAM, background, eventually, simplelocal

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.session import bolt

RING = nx.ring_of_cliques(1000, 5)
SEEDS = range(2, 5000, 5)


def clique_of(seed):
    return tuple(range(seed - 2, seed + 3))


def down(kind, number):
    return "before"


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(bolt, "RETRY_SECONDS", 0.5)
    monkeypatch.setattr(bolt, "FIRST_CONTACT_SECONDS", 0.1)


@pytest.mark.usefixtures("impatient")
def test_detect_many_raises_with_what_it_had_finished(db):
    db.store(RING)
    with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **GRAPH) as graph:
        with refused("unreachable") as raised:
            sl.detect_many(graph, [[seed] for seed in SEEDS], progress=lambda work: setattr(proxy, "rule", down))
        assert proxy.cuts < 200, "the seeds do not fail one by one"
    finished = [one.nodes for one in raised.value.results]
    assert 0 < len(finished) < len(SEEDS)
    assert finished == [clique_of(seed) for seed in SEEDS[: len(finished)]]


@pytest.mark.usefixtures("impatient")
def test_each_keeps_its_rows_and_resumes_as_it_advises(db, tmp_path):
    db.store(RING)
    output = tmp_path / "found.jsonl"
    command = ["detect", "--each", *SEEDS[:600], *FLAGS, "--output", output, "--write-label", "Ring"]
    with Proxy(db, lambda *_: output.exists() and output.stat().st_size and "before") as proxy:
        said = simplelocal(*command, env=db.env | {"NEO4J_URI": proxy.uri}, status=1).stderr
    assert "Cannot reach Neo4j" in said
    assert "with --resume" in said
    kept = output.read_text().splitlines()
    assert not any("error" in json.loads(line) for line in kept)
    assert db.labelled("Ring") == ()
    assert f"{len(kept)} of 600 seeds are done" in db.cli(*command, "--resume").stderr
    assert db.labelled("Ring") == tuple(range(3000))


@pytest.mark.parametrize("fault", ["down", "silent"])
def test_ctrl_c_ends_a_batch_that_waits_for_the_server(db, fault):
    db.store(RING)
    began, ended = threading.Event(), threading.Event()

    def rule(kind, number):
        if (kind, number) == (RUN, 20):
            began.set()
        if began.is_set() and fault == "silent":
            ended.wait()
        return began.is_set() and "before"

    patient = "from neo4j_simplelocal._neo4j.session import bolt; bolt.RETRY_SECONDS = 3600"
    program = f"{patient}; from neo4j_simplelocal._cli import main; raise SystemExit(main())"
    command = [PROGRAM[0], "-c", program, "detect", "--each", *SEEDS, *FLAGS]
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with Proxy(db, rule) as proxy, background(command, db.env | {"NEO4J_URI": proxy.uri}, **streams) as process:
        try:
            eventually(began.is_set)
            process.send_signal(signal.SIGINT)
            said = process.communicate(timeout=60)[1]
        finally:
            ended.set()
    assert (process.returncode, said.strip()) == (130, "Interrupted.")

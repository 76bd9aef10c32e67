"""The command `discover`: its outputs, resuming, a restart of the server, and Dask."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from support.servers import FLAGS, GRAPH, simplelocal

import neo4j_simplelocal as sl
from neo4j_simplelocal._cli import journal
from neo4j_simplelocal._methods.batch import scan
from neo4j_simplelocal._methods.batch.executors import ThisThread
from neo4j_simplelocal._reading.pages import PAGE


@pytest.fixture
def store(db):
    """Twelve cliques of 6 to 17 nodes, over three pages or more."""
    for size in range(6, 18):
        db.store(nx.complete_graph(range(100 * size, 101 * size)))
        db.run("UNWIND range(1, $count) AS i CREATE (:Other)", count=PAGE // 4)
    return db


def interrupt_after(monkeypatch, pages):
    add, added = journal.Journal.add, []

    def interrupted(self, page):
        if len(added) == pages:
            raise KeyboardInterrupt
        added.append(page.start)
        add(self, page)

    monkeypatch.setattr(journal.Journal, "add", interrupted)
    return added


def test_its_outputs(store, tmp_path):
    cases = sl.discover(store.graph())
    assert [len(case.nodes) for case in cases] == list(range(17, 5, -1))
    table = store.cli("discover", *FLAGS, "--limit=2").stdout.splitlines()
    assert [line.split()[0] for line in table] == ["case", cases[0].id, cases[1].id]
    (first,) = json.loads(store.cli("discover", *FLAGS, "--limit=1", "--json", "--explain").stdout)
    assert tuple(row["node"] for row in first["explanation"]) == tuple(first["nodes"]) == cases[0].nodes

    output = tmp_path / "cases.csv"
    store.cli("discover", *FLAGS, "--output", output, "--write-label=Ring", "--min-strength", cases[1].strength)
    assert [row["id"] for row in csv.DictReader(output.read_text("utf-8-sig").splitlines())] == [c.id for c in cases]
    assert (len(store.labelled("Ring")), list(tmp_path.iterdir())) == (17 + 16, [output])
    before = output.read_bytes()
    for resume in ([], ["--resume"]):
        assert "exists" in store.cli("discover", *FLAGS, "--output", output, *resume, status=1).stderr
    assert output.read_bytes() == before
    store.cli("discover", *FLAGS, "--resume", status=2)


def test_it_resumes_after_ctrl_c_without_doing_a_page_again(store, tmp_path, monkeypatch):
    command = ["discover", *FLAGS, "--output", tmp_path / "cases.jsonl", "--write-label=Ring", "--explain"]
    with monkeypatch.context() as patch:
        done = interrupt_after(patch, 2)
        assert "--resume" in store.cli(*command, status=130).stderr
    assert "--resume" in store.cli(*command, status=1).stderr
    assert "--max-degree" in store.cli(*command, "--resume", "--max-degree=9", status=1).stderr
    with (tmp_path / "cases.jsonl.unfinished").open("a") as file:
        file.write('[4096,[[{"nodes')
    store.run("MATCH (n:Node {id: 600}) DETACH DELETE n")
    expected = sl.discover(store.graph())

    scanned, run = [], scan.Scan.run
    monkeypatch.setattr(scan.Scan, "run", lambda self, starts: scanned.extend(starts) or run(self, starts))
    store.cli(*command, "--resume")
    assert min(scanned) == done[-1] + PAGE
    rows = list(map(json.loads, (tmp_path / "cases.jsonl").read_text().splitlines()))
    assert [(row["id"], row["strength"]) for row in rows] == [(case.id, case.strength) for case in expected]
    assert len(store.labelled("Ring")) == sum(range(6, 18)) - 1


def test_a_file_is_scanned_and_resumed(tmp_path, monkeypatch):
    nx.write_edgelist(nx.ring_of_cliques(600, 8), tmp_path / "edges.txt", data=False)
    command = ["discover", "--file", tmp_path / "edges.txt", "--json"]
    with monkeypatch.context() as patch:
        interrupt_after(patch, 1)
        simplelocal(*command, "--output", tmp_path / "cases.csv", status=130)
    resumed = simplelocal(*command, "--output", tmp_path / "cases.csv", "--resume").stdout
    assert resumed == simplelocal(*command).stdout
    assert len(json.loads(resumed)) == 600
    (tmp_path / "other.csv.unfinished").write_text("my notes\n")
    assert "left as it is" in simplelocal(*command, "--output", tmp_path / "other.csv", "--resume", status=1).stderr


def test_it_runs_on_dask(store, cluster):
    on_dask = store.cli("discover", *FLAGS, "--json", "--scheduler", cluster.scheduler.address).stdout
    assert on_dask == store.cli("discover", *FLAGS, "--json").stdout


def test_it_outlasts_an_outage_that_is_longer_than_a_querys_retries(store, monkeypatch):
    monkeypatch.setattr("neo4j_simplelocal._neo4j.session.bolt.RETRY_SECONDS", 0.1)
    expected, restarts = sl.discover(store.graph()), []

    def restart_once(_):
        if not restarts:
            store.sandbox.stop()
            restarts.append(starter.submit(store.start))

    with ThreadPoolExecutor(1) as starter, sl.Neo4jGraph.connect(store.login.uri, store.login.auth, **GRAPH) as graph:
        assert sl.discover(graph, executor=ThisThread(), progress=restart_once) == expected
    restarts[0].result()

"""Many seed sets: `detect_many`, and `detect --each`."""

import csv
import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import psutil
import pytest
from support import any_graph
from support.graphs import answer, in_memory, messy, planted
from support.notices import refused
from support.servers import FLAGS, GRAPH

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.batch import cache

SEEDS = [[seed] for seed in range(0, 126, 3)] + [[1, 70]]


def singles(graph, seed_sets=SEEDS, **options):
    return [answer(sl.detect(graph, seeds, **options)) for seeds in seed_sets]


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("capacity", [4_000_000, 500])
def test_a_shared_cache_saves_reads_and_changes_no_answer(db, monkeypatch, weight, capacity):
    monkeypatch.setattr(cache, "CAPACITY", capacity)
    g = messy(5)
    nx.add_star(g, [126, *range(0, 120, 2), *range(200, 600)], weight=0.5)
    db.store(g)
    graph = db.graph(relationship_weight_property=weight)
    found = sl.detect_many(graph, SEEDS)
    assert list(map(answer, found)) == singles(in_memory(g, weight))
    if capacity > 500:
        alone = sl.detect(graph, SEEDS[0]).work.relationships_read
        assert sum(one.work.relationships_read for one in found) < alone * len(SEEDS) / 3


def test_a_failed_seed_set_holds_its_error():
    found = sl.detect_many(in_memory(planted()), [[0], [999], [], "ab", iter([20])])
    assert [type(one) for one in found] == [sl.Community, *[sl.SimpleLocalError] * 3, sl.Community]
    assert "no node 999" in str(found[1])
    with refused("not_an_executor"):
        sl.detect_many(in_memory(planted()), [[0]], executor="threads")


@any_graph
def test_any_executor(db):
    db.store(messy(5))
    expected = singles(in_memory(messy(5)), size=20)
    processes = ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))
    with (
        processes,
        ThreadPoolExecutor(3) as threads,
        sl.Neo4jGraph.connect(db.login.uri, db.login.auth, **GRAPH) as graph,
    ):
        for executor in (processes, threads):
            for source in (graph, in_memory(messy(5))):
                assert list(map(answer, sl.detect_many(source, SEEDS, executor=executor, size=20))) == expected
        with refused("driver_not_picklable"):
            sl.detect_many(db.graph(), SEEDS, executor=processes)


def test_dask_survives_a_killed_worker_and_never_sees_the_password(db, cluster):
    g, seeds = planted(30, 20, 0.5, 0.002), [[seed] for seed in range(600)]
    db.store(g)
    workers, finished = [nanny.pid for nanny in cluster.cluster.workers.values()], []

    def progress(work):
        finished.append(work)
        if len(finished) == 20:
            psutil.Process(workers[0]).kill()

    with sl.Neo4jGraph.connect(db.login.uri, db.login.auth, **GRAPH) as graph:
        found = sl.detect_many(graph, seeds, executor=cluster, progress=progress)
    assert list(map(answer, found)) == singles(in_memory(g), seeds)
    scheduler = cluster.cluster.scheduler
    record = repr([scheduler.transition_log, scheduler.get_events(), cluster.get_scheduler_logs()])
    assert "remove-worker" in record
    assert "simplelocal-" in record
    assert db.login.password not in record + repr(cluster.get_worker_logs())
    done = db.cli("detect", "--each", 0, 20, *FLAGS, "--scheduler", cluster.scheduler.address)
    assert [json.loads(line)["nodes"] for line in done.stdout.splitlines()] == [list(range(20)), list(range(20, 40))]


def test_each_takes_seeds_from_a_label_and_writes_overlapping_communities(db):
    db.store(nx.ring_of_cliques(30, 6))
    db.run("MATCH (n:Node) WHERE n.id IN [2, 3, 20] SET n:Flagged")
    write = ["--write-label", "Ring", "--write-property", "rings", "--merge", 0.8]
    done = db.cli("detect", "--each", "--seeds-label", "Flagged", *FLAGS, *write)
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    assert [row["seed"] for row in rows] == [2, 3, 20]
    stored = dict(db.run("MATCH (n:Ring) RETURN n.id, n.rings"))
    assert stored == {node: [row["id"]] for row in rows for node in row["nodes"]}


@pytest.mark.parametrize("suffix", ["jsonl", "csv"])
def test_each_resumes_after_a_failure_and_a_half_written_row(db, tmp_path, suffix):
    db.store(nx.ring_of_cliques(30, 6))
    output, seeds = tmp_path / f"found.{suffix}", tmp_path / "seeds.txt"
    seeds.write_text("2\n999\n8\n14\n")
    command = ["detect", "--each", "--seeds-file", seeds, *FLAGS, "--output", output]
    assert "1 of 4 seeds failed" in db.cli(*command, status=1).stderr
    assert "Give --resume" in db.cli(*command, status=1).stderr
    output.write_bytes(output.read_bytes()[:-9])
    db.store(nx.Graph([(999, 1000)]))
    assert "2 of 4 seeds are done" in db.cli(*command, "--resume", "--write-label", "Ring", "--min-strength", 0).stderr
    lines = output.read_text("utf-8-sig").splitlines()
    rows = list(csv.DictReader(lines) if suffix == "csv" else map(json.loads, lines))
    assert [int(row["seed"]) for row in rows] == [2, 8, 999, 14]
    assert db.labelled("Ring") == (*range(18), 999, 1000)


def test_resume_leaves_a_foreign_file_alone(db, tmp_path):
    db.store(nx.ring_of_cliques(3, 6))
    (tmp_path / "notes.csv").write_text("my notes")
    done = db.cli("detect", "--each", 2, *FLAGS, "--output", tmp_path / "notes.csv", "--resume", status=1)
    assert "left as it is" in done.stderr
    assert (tmp_path / "notes.csv").read_text() == "my notes"

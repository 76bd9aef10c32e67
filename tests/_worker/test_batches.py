"""A job that has many seeds."""

import json

import networkx as nx
import pytest
from support.graphs import planted

import neo4j_simplelocal as sl
from neo4j_simplelocal._methods.batch import tasks
from neo4j_simplelocal._neo4j.batch.requests import Fetcher
from neo4j_simplelocal._reading import budget

JOB = {"status": "queued", "operation": "detectMany", "nodeLabels": ["Node"], "keyProperty": "id"}


def worked(db, *flags, **fields):
    id = db.one("CREATE (job:SimpleLocalJob $fields) RETURN elementId(job)", fields=JOB | fields)
    db.cli("worker", "--once", *flags)
    return db.one("MATCH (job) WHERE elementId(job) = $id RETURN properties(job)", id=id)


def test_it_writes_what_python_would_and_a_bad_seed_fails_only_its_row(every_db):
    db = every_db
    db.store(planted())
    job = worked(db, nodes=[0, 999, 25, 1], writeLabel="Ring", writeProperty="rings", explain=True)
    first, missing, second, again = json.loads(job["results"])
    graph = db.graph()
    expected = sl.detect_many(graph, [[0], [25]])
    assert [tuple(row["nodes"]) for row in (first, second)] == [one.nodes for one in expected]
    assert first["communityId"] == again["communityId"] != second["communityId"]
    assert [row["node"] for row in first["explanation"]] == [row.node for row in graph.explain(expected[0])]
    assert (missing["seed"], missing["nodes"]) == (999, [])
    assert "has id = 999" in missing["error"]
    assert ["Seed 999: Failed" in note for note in job["warnings"]] == [True]
    assert (job["status"], job["communityCount"], job["failedCount"]) == ("done", 2, 1)
    assert tuple(job["members"]) == db.labelled("Ring")
    assert job["nodeLabelsWritten"] == job["nodeCount"] == len(job["members"])

    graph.write(expected, "Same", write_property="same")
    assert db.labelled("Same") == db.labelled("Ring")
    assert db.run("MATCH (n:Ring) WHERE n.rings <> n.same RETURN n") == []


def test_the_operators_limit_is_for_the_whole_job(db):
    db.store(planted())
    most = sl.detect(db.graph(), [0]).work.relationships_read
    job = worked(db, "--max-reads", most, nodes=[0, 25, 45])
    rows = json.loads(job["results"])
    assert sum(row.get("relationshipsRead", 0) for row in rows) <= most
    assert rows[0]["error"] is None
    assert "used up its worker's --max-reads" in rows[-1]["error"]


def test_what_cannot_be_done_fails_the_job(db):
    db.store(planted())
    for fields, reason in [
        ({"nodes": []}, "no seeds"),
        ({"operation": "detect", "nodes": [0], "minStrength": 1}, "needs `writeLabel` or `writeProperty`"),
        ({"nodes": [999], "writeLabel": "Ring"}, "Every seed failed"),
        ({"nodes": [0], "writeLabel": "Ring", "merge": 2}, "`merge` must be"),
    ]:
        assert reason in worked(db, **fields)["error"]
    assert "may not write" in worked(db, "--allow-label", "Circle", nodes=[0], writeLabel="Ring")["error"]


@pytest.mark.parametrize(("name", "value"), [("merge", 0.5), ("results", "pending"), ("failedCount", 3)])
def test_in_other_jobs_its_properties_are_refused_and_left_alone(db, name, value):
    db.store(planted())
    job = worked(db, operation="detect", nodes=[0], **{name: value})
    assert (job["status"], job[name], repr(name) in job["error"]) == ("failed", value, True)


def test_its_runs_share_their_round_trips(db):
    db.store(nx.ring_of_cliques(1200, 6))
    seeds = list(range(2, 7200, 120))
    alone = sl.detect(db.graph(), [2]).work.queries
    rows = json.loads(worked(db, nodes=seeds)["results"])
    assert [row["nodes"] for row in rows] == [list(range(seed - 2, seed + 4)) for seed in seeds]
    assert sum(row["queries"] for row in rows) < 3 * alone


def test_a_small_allowance_finishes_some_seeds_and_does_not_start_them_all(db):
    db.store(nx.ring_of_cliques(2000, 8))
    seeds, most = list(range(2, 16_000, 160)), 30_000
    rows = json.loads(worked(db, "--max-reads", most, nodes=seeds)["results"])
    cost = sl.detect(db.graph(), [2]).work.relationships_read
    assert sum(row.get("relationshipsRead", 0) for row in rows) <= most < cost * len(seeds)
    assert sum(row.get("stopReason") == "converged" for row in rows) >= 0.8 * most / cost
    for row in rows:
        if row.get("stopReason") != "converged":
            assert "used up its worker's --max-reads" in (row["error"] or row["warnings"][0])


def test_when_the_workers_time_is_up_the_runs_under_way_fail_and_are_not_labelled(db, monkeypatch):
    """On this clock only shared queries take time."""
    db.store(nx.ring_of_cliques(300, 6))
    serve, rounds = Fetcher.serve, []
    monkeypatch.setattr(Fetcher, "serve", lambda *arguments: rounds.append(serve(*arguments)))
    monkeypatch.setattr(budget, "time", type("Clock", (), {"perf_counter": lambda: 100.0 * len(rounds)}))
    rows = json.loads(worked(db, "--timeout", 250, nodes=list(range(2, 1800, 90)))["results"])
    assert sum(row["error"] is None for row in rows) <= 2
    assert all("used up its worker's --timeout" in (row["error"] or row["warnings"][0]) for row in rows)


@pytest.mark.parametrize("operation", ["detect", "detectMany"])
def test_an_explanation_is_held_to_the_workers_limit(db, operation):
    db.store(planted())
    most = sl.detect(db.graph(), [0]).work.relationships_read + 50
    job = worked(db, "--max-reads", most, operation=operation, nodes=[0], explain=True)
    assert (job["status"], job["members"]) == ("done", list(range(20)))
    assert "explanation" not in (json.loads(job["results"])[0] if operation == "detectMany" else job)
    assert "explanation is left out. Reading the community again used up its worker's" in job["warnings"][-1]


def test_an_explanation_that_fails_is_its_own_seeds_failure(db, monkeypatch):
    """One community loses a member and another gets a bad weight, after their runs and before their explanations."""
    g = nx.ring_of_cliques(300, 6)
    nx.set_edge_attributes(g, 1.0, "weight")
    db.store(g)
    explain = tasks.explain_within

    def change_and_explain(*arguments):
        db.run("MATCH (n:Node {id: 604}) DETACH DELETE n")
        db.run("MATCH (:Node {id: 1202})-[r]-() SET r.weight = 'heavy'")
        return explain(*arguments)

    monkeypatch.setattr(tasks, "explain_within", change_and_explain)
    job = worked(db, nodes=[2, 602, 1202], explain=True, relationshipWeightProperty="weight", writeLabel="Ring")
    fine, redone, failed = json.loads(job["results"])
    assert (job["status"], job["failedCount"]) == ("done", 1)
    assert "'heavy'" in failed["error"]
    assert [row["node"] for row in redone["explanation"] if row["role"] != "near"] == [600, 601, 602, 603, 605]
    assert db.labelled("Ring") == (*fine["nodes"], *redone["nodes"])

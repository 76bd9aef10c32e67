"""A job that has many seeds."""

import json

from support.graphs import planted

import neo4j_simplelocal as sl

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
        ({"nodes": []}, "is empty"),
        ({"nodes": [0], "writeProperty": "rings"}, "need `writeLabel`"),
        ({"nodes": [999], "writeLabel": "Ring"}, "Every seed failed"),
        ({"nodes": [0], "writeLabel": "Ring", "merge": 2}, "`merge` must be"),
    ]:
        assert reason in worked(db, **fields)["error"]
    assert "may not write" in worked(db, "--allow-label", "Circle", nodes=[0], writeLabel="Ring")["error"]


def test_in_other_jobs_its_properties_are_still_notes(db):
    db.store(planted())
    notes = {"merge": "later", "results": "pending", "failedCount": 3}
    job = worked(db, operation="detect", nodes=[0], **notes)
    assert job.items() >= (notes | {"status": "done"}).items()

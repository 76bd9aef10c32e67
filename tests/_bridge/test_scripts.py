"""Every script in cypher/, in order, on its demo's graph."""

import re

import networkx as nx
import pytest
from support import ROOT
from support.graphs import f1
from support.servers import with_older_cypher

import neo4j_simplelocal as sl
from neo4j_simplelocal._demo import bank as demo_bank
from neo4j_simplelocal._demo import novel as demo_novel

SCRIPTS = sorted((ROOT / "cypher").glob("*.cypher"))
BANK_SCRIPTS = sorted((ROOT / "cypher" / "bank").glob("*.cypher"))


def test_every_script(every_db):
    graph = sl.Neo4jGraph(every_db.driver, **demo_novel.GRAPH)
    every_db.load_demo()
    circle, rows = sl.detect(graph, ["Enjolras"]), {}
    refined = sl.improve(graph, circle.nodes, hops=1, delta=0.5)
    for script in SCRIPTS:
        assert script.read_text().startswith("// ")
        if "follow" in script.name:
            every_db.cli("worker", "--once")
        rows[script.stem[3:]] = every_db.driver.execute_query(script.read_text()).records

    assert rows.pop("index") == []
    assert tuple(sorted(row["node"]["name"] for row in rows.pop("detect"))) == circle.nodes
    assert rows.pop("label")[0]["nodeLabelsWritten"] == len(circle.nodes)
    assert [row["nodeCount"] for row in rows.pop("explore")] == [
        len(one.nodes) for one in sl.explore(graph, ["Fantine"])
    ]
    assert rows.pop("refine")[0]["after"] == len(refined.nodes)
    assert len(rows.pop("boundary")) == sum(row["outside"] for row in rows.pop("bridges")) == circle.cut
    both, either = set(circle.nodes) & set(refined.nodes), set(circle.nodes) | set(refined.nodes)
    assert rows.pop("compare")[0]["jaccard"] == pytest.approx(len(both) / len(either), abs=0.005)
    assert [(row["label"], row["method"]) for row in rows.pop("runs")] == [("Refined", "improve"), ("Circle", "detect")]
    assert rows.pop("clear")[0]["nodeLabelsRemoved"] == len(refined.nodes)
    assert len(rows.pop("queue-job")) == 1
    (job,) = rows.pop("follow-job")
    assert job["status"] == "done"
    assert "Fantine" in set(job["members"]) < set(nx.les_miserables_graph())
    assert rows == {}


@with_older_cypher
def test_every_server_can_plan_the_banks_scripts(every_db):
    for script in BANK_SCRIPTS:
        assert every_db.driver.execute_query(f"EXPLAIN {script.read_text()}").summary.plan


def test_every_script_for_the_bank(db):
    db.load_bank()
    rings, rows, rings_after = demo_bank.generate().rings, {}, {}
    graph = sl.Neo4jGraph(db.driver, **demo_bank.GRAPH)
    scales = sl.explore(graph, [demo_bank.SEED], **demo_bank.OPTIONS)
    assert sl.detect(graph, [demo_bank.SEED], size=len(scales[1].nodes), **demo_bank.OPTIONS).nodes == scales[1].nodes
    for script in BANK_SCRIPTS:
        assert script.read_text().startswith("// ")
        rows[script.stem[3:]] = db.driver.execute_query(script.read_text()).records
        if "queue" in script.name:
            db.cli("worker", "--once")
        rings_after[script.stem[3:]] = dict(db.run("MATCH (c:Ring) RETURN c.number, c.cases"))
    corrected, labelled = rings_after["correct"], rings_after["label-cases"]

    assert sorted(row["node"]["number"] for row in rows.pop("ring")) == rings[0]
    assert sorted(row["path"].end_node["number"] for row in rows.pop("draw-why")) == rings[0]
    assert sorted(row["client"] for row in rows.pop("list-why") if row["role"] != "near") == rings[0]
    assert [row["nodeCount"] for row in rows.pop("scales")] == [len(one.nodes) for one in scales]
    assert {row["client"]["number"] for row in rows.pop("draw-scale")} == set(scales[1].nodes)
    assert rows.pop("correct")[0]["nodeLabelsWritten"] == len(corrected)
    assert sorted(corrected) == rings[6]
    alerts = [f"C{number:05}" for number in range(47, demo_bank.CLIENTS, 60)]
    alerted = [ring for ring in rings if set(ring) & set(alerts)]
    ranked = rows.pop("rank-cases")
    strong = [row for row in ranked if row["strength"] >= 3.5]
    assert (len(alerts), [row["strength"] for row in ranked]) == (
        200,
        sorted((row["strength"] for row in ranked), reverse=True),
    )
    assert {alert for row in strong for alert in row["alerts"]} >= set(alerts) & set().union(*alerted)
    assert len(strong) == len(alerted), "no innocent alert's case ranks among the rings"
    assert sum(row["clients"] for row in strong) == len(labelled)
    assert sum("Found no community" in note for note in ranked[0]["warnings"]) <= 2
    assert "Seed 'C0" in ranked[0]["warnings"][0]

    assert {id for ids in labelled.values() for id in ids} == {row["id"] for row in strong}
    assert f1(labelled, set().union(*alerted)) > 0.9
    assert len(set(labelled).difference(*rings)) <= 0.09 * len(labelled)
    assert rows.pop("label-cases")[0].values()[:2] == [len(labelled), len(strong)]
    assert sorted({row["client"]["number"] for row in rows.pop("draw-case")}) == rings[0]
    assert len(rows.pop("queue-alerts")) == 1
    assert db.run("MATCH (job:SimpleLocalJob) RETURN job.status, job.nodeCount") == [["done", len(labelled)]]
    assert set(rings_after["queue-alerts"]) == set(labelled)

    assert len(rows.pop("new-payment")) == 1
    assert rows.pop("refresh")[0].values()[:3] == [len(labelled) + 1, ["C00133"], []]
    refreshed, *_, first = rows.pop("history")
    assert (refreshed["operation"], refreshed["joined"], sorted(refreshed["alerts"])) == ("refresh", ["C00133"], alerts)
    assert (first["alerts"], sorted(first["joined"])) == (["C01095"], rings[6])
    first_cases = [row["clients"] for row in rows.pop("scan")[: len(rings)]]
    assert all(any(set(clients) <= {*ring, "C00133"} for clients in first_cases) for ring in rings)
    assert f1(set().union(*first_cases), set().union(*rings)) > 0.95
    assert rows == {}

    plain = f"MATCH (c:Client {{number: '{demo_bank.SEED}'}}) CALL simplelocal.detect.stats(c, {{%s}}) "
    (pointer,) = db.one(plain % "" + "YIELD warnings RETURN warnings")
    advised = re.search("give (.*) as `via`", pointer)[1]
    ring = db.run(plain % f"via: {advised}" + "YIELD nodeCount, warnings RETURN nodeCount, warnings")
    assert ring == [[len([*rings[0], "C00133"]), []]]

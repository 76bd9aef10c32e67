"""Ranked context from a database: `limit`, `scores` and `properties` on every surface."""

import csv
import json

import networkx as nx
import pytest
from support.bank import small_bank
from support.graphs import answer, in_memory, planted
from support.notices import refused, warned
from support.proxy import BEGIN, RUN, Proxy
from support.servers import FLAGS, GRAPH

import neo4j_simplelocal as sl

WEIGHTED = {"relationship_weight_property": "weight"}
CALL = "MATCH (n:Node {id: 3}) CALL simplelocal.%s([n], $config) YIELD "


def best_first(found):
    return sorted(zip(found.nodes, found.scores, strict=True), key=lambda pair: -pair[1])


def worked(db, **fields):
    db.run("MATCH (job:SimpleLocalJob) DELETE job")
    db.run("CREATE (:SimpleLocalJob $fields)", fields={"status": "queued", "nodes": [3], "keyProperty": "id"} | fields)
    db.cli("worker", "--once")
    return db.one("MATCH (job:SimpleLocalJob) RETURN properties(job)")


def test_every_surface_gives_the_same_ranking_best_first(every_db):
    db = every_db
    db.store(planted())
    found = sl.pagerank(db.graph(**WEIGHTED), [3], limit=25, damping=0.85)
    expected = sl.pagerank(in_memory(planted(), "weight"), [3], limit=25, damping=0.85)
    assert (answer(found), found.scores) == (answer(expected), pytest.approx(expected.scores))
    ranking = [[node, pytest.approx(score)] for node, score in best_first(found)]
    config = {"limit": 25, "damping": 0.85, "relationshipWeightProperty": "weight"}
    assert db.run(CALL % "pagerank.stream" + "node, score RETURN node.id, score", config=config) == ranking
    assert db.run(CALL % "pagerank.explain" + "node, score RETURN node.id, score LIMIT 25", config=config) == ranking
    assert [[row.node, row.score] for row in db.graph(**WEIGHTED).explain(found)[:25]] == ranking
    job = worked(db, operation="pagerank", **config)
    assert list(map(list, zip(job["members"], job["scores"], strict=True))) == ranking
    text = db.cli("pagerank", 3, *FLAGS, "--relationship-weight-property=weight", "--limit=25", "--damping=0.85").stdout
    assert f"Best first (25):\n  3 ({best_first(found)[0][1]:.3g}), {best_first(found)[1][0]} (" in text


def test_detects_scores_are_on_every_surface(db, tmp_path):
    db.store(planted())
    scores = pytest.approx(list(sl.detect(db.graph(), [3]).scores))
    assert (
        db.one(CALL % "detect.stream" + "node, score WITH * ORDER BY node.id RETURN collect(score)", config={})
        == scores
    )
    for procedure in ("detectMany.stream", "explore.stream"):
        pairs = "UNWIND range(0, size(nodes) - 1) AS i WITH * ORDER BY nodes[i].id RETURN collect(scores[i])"
        assert db.one(CALL % procedure + f"nodes, scores, chosen WHERE chosen {pairs}", config={}) == scores
    assert json.loads(db.cli("detect", "--each", 3, *FLAGS).stdout)["scores"] == scores
    (row,) = csv.DictReader(db.cli("detect", "--each", 3, *FLAGS, "--format", "csv").stdout.splitlines())
    assert json.loads(row["scores"]) == worked(db, operation="detect")["scores"] == scores
    notes = {"scores": [1, 2], "limit": 5, "properties": ["colour"]}
    assert worked(db, operation="detect", **notes).items() >= (notes | {"status": "failed"}).items()


@pytest.mark.parametrize("options", [{}, {"via": ["*"]}], ids=["member_labels", "via"])
def test_limit_counts_members(db, options):
    small_bank(db)
    graph = db.graph(relationship_types=None, max_degree=50)
    found = sl.pagerank(graph, [0], limit=7, damping=0.85, member_labels=["Client"], **options)
    rows = graph.explain(found)
    assert [row.role != "connector" and "Client" in row.labels for row in rows[:8]] == [True] * 7 + [False]
    assert all(row.path for row in rows[:7])
    if "via" not in options:
        everyone = graph.explain(sl.pagerank(graph, [0], limit=100, damping=0.85))
        assert {row.node for row in [row for row in everyone if "Client" in row.labels][:7]} == set(found.nodes)


@pytest.mark.parametrize("options", [{}, WEIGHTED], ids=["plain", "weighted"])
def test_it_takes_few_round_trips_and_does_not_read_a_hub(db, options):
    g = nx.barabasi_albert_graph(2000, 3, 0)
    g.add_edges_from((-1, node) for node in [500, 900, *range(2000, 32_000)])
    nx.set_edge_attributes(g, 1.0, "weight")
    db.store(g)
    with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **GRAPH, **options) as graph:
        proxy.counts.clear()
        with warned("hubs_unread", hubs=[-1]):
            found = sl.pagerank(graph, [500, 900], limit=30, damping=0.85)
        assert proxy.counts[RUN] + 2 * proxy.counts[BEGIN] <= 20
    with warned("hubs_unread", hubs=[-1]):
        assert answer(found) == answer(sl.pagerank(in_memory(g), [500, 900], limit=30, damping=0.85))
    assert found.work.relationships_read < g.degree(-1)
    job = worked(db, operation="pagerank", nodes=[500, 900], limit=30, damping=0.85, explain=True, maxReads=25_000)
    (hub,) = (row for row in json.loads(job["explanation"]) if row["node"] == -1)
    assert hub["evidence"] == "1 LINK from each of 500 and 900"


def test_properties_come_along_on_every_surface(db, tmp_path):
    db.store(nx.ring_of_cliques(9, 6))
    db.run("MATCH (n:Node) SET n.`the note` = '=about ' + n.id, n.secret = 1")
    db.run("MATCH (n:Node {id: 0}) SET n.odd = [date('2024-01-31')], n.rate = 0.0 / 0.0, n.at = point({x: 1, y: 2})")
    names, graph = ["the note", "odd", "rate", "at"], db.graph()
    rows = graph.explain(sl.detect(graph, [3]), properties=names)
    assert [row.properties["the note"] for row in rows] == [f"=about {row.node}" for row in rows]
    assert (list(rows[1].properties), rows[1].properties["odd"], rows[0].properties["at"].x) == (names, None, 1)
    called = db.one(
        CALL % "detect.explain" + "node, properties WHERE node.id = 0 RETURN properties", config={"properties": names}
    )
    assert repr(sorted(called.items())) == repr(sorted(rows[0].properties.items()))

    as_json = {"the note": "=about 0", "odd": ["2024-01-31"], "rate": "nan", "at": str(rows[0].properties["at"])}
    flags = [*FLAGS, "--properties", ",".join(names)]
    printed = db.cli("detect", 3, *flags, "--explain", "--json", "--csv", tmp_path / "list.csv").stdout
    each = db.cli("detect", "--each", 3, *flags, "--explain").stdout
    job = worked(db, operation="detect", explain=True, properties=names)
    for explanation in (
        json.loads(printed)["explanation"],
        json.loads(each)["explanation"],
        json.loads(job["explanation"]),
    ):
        assert explanation[0]["properties"] == as_json
    with (tmp_path / "list.csv").open(encoding="utf-8-sig") as file:
        assert json.loads(next(csv.DictReader(file))["properties"]) == as_json
    assert "=about 5" in db.cli("detect", 3, *flags, "--explain").stdout
    assert "Give one of those" in db.cli("detect", 3, *flags, status=2).stderr


def test_a_property_that_cannot_be_had_is_named(db):
    db.store(nx.ring_of_cliques(9, 6))
    with warned("properties_absent", names=["Id"]):
        db.graph().explain(sl.detect(db.graph(), [3]), properties=["id", "Id"])
    graph = in_memory(nx.ring_of_cliques(9, 6))
    with refused("properties_in_memory"):
        graph.explain(sl.detect(graph, [3]), properties=["id"])

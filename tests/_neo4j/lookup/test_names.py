"""A name is resolved once: a member is never taken for another node that has its key."""

import csv
import dataclasses
import html
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from support.graphs import in_memory
from support.notices import having, refused, warned

import neo4j_simplelocal as sl

RING = [["Client", 1], ["Client", 2], ["Card", 7]]
OTHERS = [["Client", 7], ["Client", 8]]
WEAK_TOO = ["--write-label", "Ring", "--min-strength", 0]
BY_ROW = ["--key-property", "row"]


@pytest.fixture
def graph(db):
    """A ring that holds card 7, and far from it client 7. Only the clients are indexed."""
    db.run("CREATE CONSTRAINT FOR (n:Client) REQUIRE n.row IS UNIQUE")
    db.run("CREATE (a:Client {row: 1})-[:HAS]->(:Client {row: 2})-[:HAS]->(:Card {row: 7})-[:HAS]->(a)")
    db.run("CREATE (:Client {row: 7})-[:HAS]->(:Client {row: 8})")
    return sl.Neo4jGraph(db.driver, key_property="row")


def labelled(db):
    return db.run("MATCH (n:Ring) RETURN [l IN labels(n) WHERE l <> 'Ring'][0] AS label, n.row ORDER BY n.row, label")


def test_write_labels_the_member_and_not_its_namesake(db, graph):
    found = sl.detect(graph, [1])
    with ThreadPoolExecutor(1) as pool:
        (of_batch,) = sl.detect_many(graph, [[1]], executor=pool)
    for community in (found, of_batch, pickle.loads(pickle.dumps(found))):
        assert graph.write(community, "Ring") == 3
        assert labelled(db) == RING
        graph.clear("Ring")


def test_a_graph_with_another_key_writes_the_same_nodes(db, graph):
    db.run("MATCH (n) SET n.other = 9 - n.row")
    sl.Neo4jGraph(db.driver, key_property="other").write(sl.detect(graph, [1]), "Ring")
    assert labelled(db) == RING


def test_a_result_whose_nodes_were_replaced_keeps_the_ids_of_the_rest(db, graph):
    graph.write(dataclasses.replace(sl.detect(graph, [1]), nodes=(7, 2)), "Ring")
    assert labelled(db) == RING[1:]


def test_a_job_labels_the_member(db, graph):
    db.run(
        "CREATE (:SimpleLocalJob {status: 'queued', operation: 'detect', nodes: [1], keyProperty: 'row', "
        "writeLabel: 'Ring'})"
    )
    db.cli("worker", "--once")
    assert labelled(db) == RING


def test_subgraph_picture_and_csv_show_the_member(db, graph, tmp_path):
    found = sl.detect(graph, [1])
    assert sorted(graph.to_networkx(found).edges) == [(1, 2), (1, 7), (2, 7)]
    assert "all 3 members and 0 of 0 boundary nodes" in html.unescape(found._repr_html_())
    db.cli("detect", 1, *BY_ROW, "--csv", tmp_path / "ring.csv", "--html", tmp_path / "ring.html")
    rows = csv.DictReader((tmp_path / "ring.csv").read_text("utf-8-sig").splitlines())
    assert [(row["node"], row["share_inside"]) for row in rows] == [("1", "1.0"), ("2", "1.0"), ("7", "1.0")]
    assert "all 3 members and 0 of 0 boundary nodes" in (tmp_path / "ring.html").read_text("utf-8")


@pytest.mark.parametrize("change", ["DETACH DELETE n", "SET n.row = 70", "REMOVE n.row"])
def test_a_member_that_has_gone_is_not_replaced_by_its_namesake(db, graph, change):
    found = sl.detect(graph, [1])
    db.run(f"MATCH (n:Card) {change}")
    with refused(having("member_key_gone", key="row", names=[7]) + having("nothing_written")):
        graph.write(found, "Ring")
    with refused("member_key_gone", key="row", names=[7]):
        graph.to_networkx(found)
    assert labelled(db) == []


@pytest.mark.filterwarnings("ignore:No index finds")
def test_a_result_without_ids_needs_keys_that_are_certain(db, graph):
    from_memory = sl.detect(in_memory(nx.cycle_graph([1, 2, 7])), [1])
    for call in (lambda: graph.write(from_memory, "Ring"), lambda: graph.to_networkx(from_memory)):
        with (
            warned("scan_for_members"),
            refused("member_ambiguous", key_property="row", name=7),
        ):
            call()
    with refused("member_ambiguous", key_property="row", name=7):
        sl.Neo4jGraph(db.driver, node_labels=["Client", "Card"], key_property="row").write(from_memory, "Ring")
    assert labelled(db) == []
    db.run("MATCH (n:Client {row: 7}) DETACH DELETE n")
    with warned("scan_for_members"):
        graph.write(from_memory, "Ring")
    assert labelled(db) == RING


def test_where_one_indexed_label_covers_the_store_nothing_is_scanned(db):
    g = nx.ring_of_cliques(30, 6)
    db.store(g)
    for label in ("Ring", "Again"):  # the second beside a run record
        db.graph(node_labels=None).write(sl.detect(in_memory(g), [2]), label)
        assert db.labelled(label) == tuple(range(6))


@pytest.mark.xdist_group("2026")
def test_a_result_from_another_database_goes_by_its_keys(db, servers):
    other = servers("2026-cypher-25")
    db.store(nx.ring_of_cliques(30, 6))
    other.store(nx.relabel_nodes(nx.ring_of_cliques(30, 6), lambda node: 179 - node))
    other.graph().write(sl.detect(db.graph(), [2]), "Ring")
    assert other.labelled("Ring") == tuple(range(6))


def test_a_batch_writes_its_members_and_a_resumed_one_refuses_a_doubtful_key(db, graph, tmp_path):
    command = ["detect", "--each", 1, *BY_ROW, "--output", tmp_path / "found.jsonl", *WEAK_TOO]
    db.cli(*command)
    assert labelled(db) == RING
    before, output = db.contents(), (tmp_path / "found.jsonl").read_text()
    assert "More than one node has row = 7" in db.cli(*command, "--resume", status=1).stderr
    assert (db.contents(), (tmp_path / "found.jsonl").read_text()) == (before, output)


def test_communities_that_share_only_a_key_are_not_merged(db, graph):
    both = [sl.detect(graph, [seed]) for seed in (1, 8)]
    assert graph.write(both, "Ring", write_property="rings", merge=0.1, min_strength=0) == 5
    assert db.run("MATCH (n:Ring) RETURN size(n.rings), count(DISTINCT n.rings)") == [[1, 2]]


def test_seeds_from_a_label_are_the_nodes_that_have_it(db, graph):
    card = db.one("MATCH (n:Card) SET n:Flagged RETURN elementId(n)")
    assert json.loads(db.cli("detect", "--seeds-label", "Flagged", *BY_ROW, "--json").stdout)["nodes"] == [1, 2, 7]
    db.run("MATCH (n:Client {row: 8}) SET n:Flagged")
    rows = map(json.loads, db.cli("detect", "--each", 7, 8, "--seeds-label", "Flagged", *BY_ROW).stdout.splitlines())
    assert [(row["seed"], row["nodes"]) for row in rows] == [(7, [7, 8]), (8, [7, 8]), (card, [1, 2, 7])]


def test_two_members_with_one_key_are_reported_and_kept_apart(db, graph):
    db.run("MATCH (a:Client {row: 1}), (b:Client {row: 7}) CREATE (a)-[:HAS]->(b)")
    with warned("key_shared", key_property="row", names=[7]):
        found = sl.detect(graph, [7])
    assert found.nodes == (1, 2, 7, 7, 8)
    assert graph.write(found, "Ring") == 5
    assert labelled(db) == RING + OTHERS
    subgraph = graph.to_networkx(found)
    assert set(subgraph) == {1, 2, 8, *db.one("MATCH (n {row: 7}) RETURN collect(elementId(n))")}
    assert subgraph.number_of_edges() == 5


def test_a_member_without_the_key_goes_by_its_element_id(db, graph, tmp_path):
    card = db.one("MATCH (n:Card) REMOVE n.row RETURN elementId(n)")
    found = sl.detect(graph, [1])
    assert found.nodes == sl.detect(graph, [card]).nodes == (1, 2, card) == tuple(graph.to_networkx(found))
    assert graph.write(found, "Ring") == 3

    command = ["detect", "--each", 1, *BY_ROW, "--output", tmp_path / "found.csv"]
    db.cli(*command)
    assert "Labelled 3 nodes" in db.cli(*command, "--resume", *WEAK_TOO).stderr
    assert labelled(db) == [*RING[:2], ["Card", None]]

    db.run("CREATE (:SimpleLocalJob {status: 'queued', operation: 'detect', nodes: [1], keyProperty: 'row'})")
    db.cli("worker", "--once")
    members, (of_kinds, warning) = db.run("MATCH (job:SimpleLocalJob) RETURN job.members, job.warnings")[0]
    assert (members, "`via`" in of_kinds, "all as text" in warning) == (["1", "2", card], True, True)

"""`explain`, against NetworkX's account of the same graph."""

import dataclasses
import io
import json
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import any_graph
from support.bank import RING, SHOP, small_bank
from support.graphs import in_memory, multigraphs
from support.notices import refused
from support.servers import with_older_cypher

import neo4j_simplelocal as sl
from benchmarks.profiling import Profiled

WEIGHTS = {"HAS": 3, "PAID": 0.5}
CONFIG = {"typeWeights": WEIGHTS, "memberLabels": ["Client"]}


def check(rows, g, found, seeds):
    """`g` is an undirected multigraph whose edges have a `kind` and a weight `w` above 0."""
    inside = {*found.nodes, *found.connectors}
    assert [row.node for row in rows[: len(inside)]] == [*found.nodes, *found.connectors]
    distances = nx.multi_source_dijkstra_path_length(g.subgraph(inside), inside & set(seeds), weight=lambda *_: 1)
    for row in rows:
        ties = Counter()
        for _, other, data in g.edges(row.node, data=True):
            ties[data["kind"]] += data["w"] * (other in inside) * (2 if other == row.node else 1)
        assert row.ties == pytest.approx(dict(+ties))
        assert row.degree == pytest.approx(g.degree(row.node, "w"))
        assert row.share_inside == (pytest.approx(ties.total() / row.degree) if row.degree else None)
        assert (row.role == "near") == (row.node not in inside)
        assert (row.role == "seed") == (row.node in inside and row.node in seeds)
        assert len(row.path) == distances.get(row.node, -1) + 1
        if row.path:
            assert (row.path[0] in seeds, row.path[-1]) == (True, row.node)
            assert nx.is_path(g.subgraph(inside), row.path)
    pulls = sorted((nx.cut_size(g, [node], inside, "w") for node in nx.node_boundary(g, inside)), reverse=True)
    assert [sum(row.ties.values()) for row in rows[len(inside) :]] == pytest.approx(pulls[:10])


@any_graph
@settings(max_examples=150)
@given(multigraphs(20), st.data())
def test_in_memory(g, data):
    seeds = data.draw(st.lists(st.sampled_from(list(g)), min_size=1, max_size=3))
    graph, plain = in_memory(g, "weight"), nx.empty_graph(g, nx.MultiGraph)
    plain.add_edges_from((u, v, {"w": w, "kind": ""}) for u, v, w in g.edges(data="weight") if w)
    found = sl.detect(graph, seeds)
    check(graph.explain(found), plain, found, seeds)


def weighted(g, single=False):
    edges = [(u, v, {"kind": kind, "w": WEIGHTS[kind]}) for u, v, kind in g.edges(data="kind")]
    return nx.MultiGraph(nx.Graph(sorted(edges, key=lambda edge: edge[2]["w"])) if single else edges)


@pytest.mark.parametrize("aggregation", ["sum", "single"])
@with_older_cypher
def test_on_a_property_graph(every_db, aggregation):
    g = small_bank(every_db)
    graph = every_db.graph(relationship_types=None, type_weights=WEIGHTS, aggregation=aggregation)
    found = sl.detect(graph, [0], size=6, member_labels=["Client"])
    rows = graph.explain(found)
    check(rows, weighted(g, aggregation == "single"), found, [0])
    assert all(row.labels == tuple(sorted(("Node", g.nodes[row.node]["label"]))) for row in rows)
    assert [row.role for row in rows[:7]] == ["seed", *["member"] * 5, "connector"]

    subgraph = graph.to_networkx(found)
    assert tuple(subgraph) == (*RING, *found.connectors)
    assert subgraph.nodes[1000].items() >= {"labels": "Node:Phone", "role": "connector"}.items()
    assert subgraph.edges[0, 1]["types"] == ("HAS:PAID" if aggregation == "sum" else "HAS")
    nx.write_graphml(subgraph, io.BytesIO())


def test_a_part_without_a_seed_has_no_path():
    g = nx.disjoint_union_all([nx.complete_graph(4), nx.complete_graph(4), nx.complete_graph(12)])
    graph = in_memory(g)
    moved = dataclasses.replace(sl.detect(graph, [0]), nodes=tuple(range(8)))
    assert [len(row.path) for row in graph.explain(moved)] == [1, 2, 2, 2, 0, 0, 0, 0]


def test_a_hub_beside_the_set_is_shown_but_not_read(db):
    small_bank(db)
    db.run(f"MATCH (shop:Node {{id: {SHOP}}}) UNWIND range(1, 20000) AS i CREATE (:Client)-[:PAID]->(shop)")
    for definition, degree in (({}, 0.5 * 20_150), ({"node_filter": "NOT n:Dormant"}, None)):
        options = {"key_property": "id", "type_weights": WEIGHTS} | definition
        found = sl.detect(sl.Neo4jGraph(db.driver, **options), [0], size=6, member_labels=["Client"])
        database = Profiled(db.driver, **options)
        (shop,) = [row for row in database.graph.explain(found) if row.node == SHOP]
        assert (shop.role, shop.ties, shop.degree) == ("near", {"PAID": 3}, degree)
        assert database.hits < 3000


@pytest.mark.parametrize("method", ["detect", "improve"])
def test_the_procedure_yields_the_same_rows_with_real_paths(every_db, method):
    small_bank(every_db)
    graph = every_db.graph(relationship_types=None, type_weights=WEIGHTS)
    options = {"size": 6} if method == "detect" else {"hops": 1}
    expected = graph.explain(getattr(sl, method)(graph, [1000], member_labels=["Client"], **options))
    rows = every_db.run(
        f"MATCH (c:Node {{id: 1000}}) CALL simplelocal.{method}.explain([c], $config) "
        "YIELD node, labels, role, degree, shareInside, ties, path RETURN node.id, labels, role, degree, shareInside, "
        "ties, path",
        config=CONFIG | options,
    )
    found = {id: row for id, *row in rows}
    assert len(found) == len(expected)
    for row in (row for row in expected if row.role != "near" or row.node in found):
        *fields, path = found[row.node]
        assert fields == [list(row.labels), row.role, row.degree, pytest.approx(row.share_inside), row.ties]
        assert (0 if path is None else len(path.nodes)) == len(row.path)
        if path is not None:
            assert (path.start_node["id"], path.end_node["id"]) == (1000, row.node)


def test_a_job_stores_connectors_and_reasons_and_leaves_notes_alone(db):
    small_bank(db)
    job = {"status": "queued", "operation": "detect", "nodes": [0], "keyProperty": "id"}
    notes = {"noteFilter": "none", "noteParameters": "as before", "noteExplain": "later", "noteConnectors": "mine"}
    asking = CONFIG | {"typeWeights": json.dumps(WEIGHTS), "size": 6, "explain": True}
    create = "CREATE (job:SimpleLocalJob $fields) RETURN elementId(job)"
    ids = [db.one(create, fields=job | fields) for fields in (asking, notes, {"nodeFiltr": "n:Client"})]
    db.cli("worker", "--once")
    asked, noted, misspelt = (db.one("MATCH (j) WHERE elementId(j) = $id RETURN properties(j)", id=id) for id in ids)
    graph = db.graph(relationship_types=None, type_weights=WEIGHTS)
    found = sl.detect(graph, [0], size=6, member_labels=["Client"])
    assert (asked["members"], asked["connectors"]) == (list(found.nodes), list(found.connectors))
    shares = [row["shareInside"] for row in json.loads(asked["explanation"])]
    assert shares == [row.share_inside for row in graph.explain(found)]
    assert noted.items() >= (notes | {"status": "done"}).items()
    assert "Did you mean 'nodeFilter'" in misspelt["error"]

    db.run("MATCH (j) WHERE elementId(j) = $id SET j.status = 'queued', j.nodes = [-1]", id=ids[0])
    db.cli("worker", "--once")
    again = db.one("MATCH (j) WHERE elementId(j) = $id RETURN properties(j)", id=ids[0])
    assert again["status"] == "failed"
    assert not again.keys() & {"members", "connectors", "explanation"}


def test_reading_a_result_again_obeys_its_runs_budget_or_the_one_given(db):
    db.store(nx.ring_of_cliques(30, 6))
    graph = db.graph()
    found = sl.detect(graph, [2], max_reads=2000)
    db.store(nx.star_graph([4, *range(1000, 4000)]))
    for read in (graph.explain, graph.to_networkx, graph.to_html):
        with refused("budget_reached", option="max_reads", limit="2,000 relationships"):
            read(found)
        assert read(found, max_reads=4000)
    with refused("budget_reached", option="timeout"):
        graph.explain(found, max_reads=4000, timeout=1e-9)
    with refused("bad_number", option="max_reads"):
        graph.explain(found, max_reads=0)

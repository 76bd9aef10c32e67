"""`discover` on a database: its pages, its filters, things, changes under it, and its label."""

import datetime
import json
import pickle

import networkx as nx
import pytest
from support import replacing
from support.graphs import in_memory, messy
from support.jobs import job, queue, worked
from support.notices import having, refused, warned
from support.servers import with_older_cypher
from support.sharing import Shared

import neo4j_simplelocal as sl
from neo4j_simplelocal._reading.pages import PAGE

CLIQUES = nx.ring_of_cliques(20, 8)
RECENT = "n.opened >= date('2026-01-01')"


def members(cases):
    return sorted(case.nodes for case in cases)


def open_accounts(db, *ids):
    db.run("MATCH (n:Node) WHERE n.id IN $ids SET n.opened = $day", ids=list(ids), day=datetime.date(2026, 1, 5))


def store_over_pages(db, g):
    """With more than a page of other nodes between its halves, and as large a gap."""
    db.store(nx.empty_graph(list(g)[: len(g) // 2]))
    db.run("UNWIND range(1, $count) AS i CREATE (:Other {i: i})", count=3 * PAGE)
    db.store(g)
    db.run("MATCH (n:Other) WHERE n.i > $kept DELETE n", kept=PAGE)


@with_older_cypher
@pytest.mark.parametrize("weight", [None, "weight"])
def test_the_same_cases_as_in_memory(every_db, weight):
    g = messy(5)
    store_over_pages(every_db, g)
    cases = sl.discover(in_memory(g, weight))
    assert len(cases) > 3
    for labels in (["Node"], None):
        assert sl.discover(every_db.graph(node_labels=labels, relationship_weight_property=weight)) == cases


def test_a_star_around_a_connector_is_a_case(db):
    made = Shared(60)
    made.share(range(12), "Funder")
    made.share([20, 21], "Funder")
    (case,) = sl.discover(made.store(db).graph(db), member_labels=["Client"])
    assert (case.nodes, case.seeds) == (tuple(range(12)), (0,))
    assert "of several kinds" in db.cli("discover").stderr


def test_with_via_it_asks_who_the_members_are_unless_the_store_says(db):
    made = Shared(300)
    things = [made.share(owners) for owners in 3 * [[0, 1]] + 3 * [[5, 6, 7]] + [[8, 9], [200, 201], range(150)]]
    graph = made.store(db).graph(db)
    with refused("scan_needs_members", labels=["Client", "Phone"]):
        sl.discover(graph, via=["*"])
    cases = sl.discover(graph, via=["*"], member_labels=["Client"])
    assert members(cases) == [(0, 1), (5, 6, 7), (8, 9)]
    assert {link.thing for link in graph.explain(cases[0])[0].links} == {*things[3:6], things[-1]}
    graph.write(cases, "Ring")
    assert sl.discover(graph, via=["Phone"]) == cases
    assert members(sl.discover(graph, via=["Phone"], exclude=[*things[:2], things[-1]])) == [(5, 6, 7)]


def test_a_table_is_deduplicated_by_its_values(db):
    rows = [
        {"id": id, "phone": f"p{id // 2 if id < 6 else id}", "born": f"b{id // 2 if id < 4 else id}"}
        for id in range(50)
    ]
    db.run("UNWIND $rows AS row CREATE (n:Node) SET n = row", rows=rows)
    graph, options = db.graph(node_labels=None, relationship_types=None), {"via_properties": ["phone", "born"]}
    for name in options["via_properties"]:
        db.run(f"CREATE INDEX FOR (n:Node) ON (n.{name})")
    db.run("CALL db.awaitIndexes()")
    assert members(sl.discover(graph, **options)) == [(0, 1), (2, 3)]
    assert graph.write(sl.discover(graph, **options, exclude=["phone=p0"]), "Twice").joined == (2, 3)
    assert graph.refresh("Twice").node_count == 2


def test_a_scan_that_stops_at_accounts_names_through(db):
    made = Shared(2)
    accounts = [made.share([client], "Account") for client in (0, 1)]
    for _ in range(3):
        made.share(accounts)
    graph = made.store(db).graph(db)
    with warned(having("no_cases") + having("things_lead_on", through=["Account"])):
        assert sl.discover(graph, via=["*"], member_labels=["Client"]) == []
    assert members(sl.discover(graph, through=["Account"], member_labels=["Client"])) == [(0, 1)]


def test_seed_filter(every_db):
    every_db.store(CLIQUES)
    open_accounts(every_db, 0, 3, 83)
    graph = every_db.graph(node_filter="n.id < $end", parameters={"end": 150, "day": datetime.date(2026, 1, 1)})
    cases = sl.discover(graph, seed_filter="n.opened >= $day")
    assert sorted((case.nodes, case.seeds) for case in cases) == [
        (tuple(range(8)), (0, 3)),
        (tuple(range(80, 88)), (83,)),
    ]
    with warned("nobody_scanned"):
        assert sl.discover(graph, seed_filter="n.opened < $day") == []
    with warned("name_absent", meant="Node"):
        assert sl.discover(graph, seed_filter="n.opened >= $day AND NOT n:Nodes") == cases
    with refused("name_absent", option="seed_filter", meant="opened"):
        sl.discover(graph, seed_filter="n.opend >= $day")
    with refused(having("no_cases_by_fault") + having("type_clash", option="seed_filter")):
        sl.discover(graph, seed_filter="n.opened >= '2026-01-01'")


def test_a_member_that_goes_during_the_scan_is_in_no_case(db):
    db.store(CLIQUES)
    cases = sl.discover(
        db.graph(), progress=lambda done: done == 1 and db.run("MATCH (n:Node {id: 2}) DETACH DELETE n")
    )
    assert members(cases)[0] == (0, 1, 3, 4, 5, 6, 7)
    assert db.graph().write(cases, "Ring") == 159


@replacing
def test_a_scan_is_written_with_its_question_even_if_it_finds_nothing(db):
    db.store(CLIQUES)
    db.run("MATCH (n:Node) SET n.opened = date('2020-01-01')")
    graph = db.graph()
    with warned("nobody_scanned"):
        assert graph.write(sl.discover(graph, seed_filter=RECENT), "Ring", write_property="cases") == 0
    open_accounts(db, 3)
    assert graph.refresh("Ring").joined == tuple(range(8))
    (case,) = cases = pickle.loads(pickle.dumps(sl.discover(graph, seed_filter=RECENT)))
    assert db.run("MATCH (n:Ring) RETURN DISTINCT n.cases") == [[[case.id]]]
    assert graph.write(list(cases), "Ring", write_property="cases").joined == ()

    db.run("MATCH (n:Node {id: 3}) SET n.opened = date('2020-01-01')")
    open_accounts(db, 83)
    change = graph.refresh("Ring")
    assert (change.joined, change.left) == (tuple(range(80, 88)), tuple(range(8)))
    assert (change.method, change.seeds, change.settings["seed_filter"]) == ("discover", (), RECENT)
    assert "Asked: discover" in db.cli("history", "Ring").stdout
    assert graph.write(sl.detect(graph, [3]), "Ring") == graph.clear("Ring") == 8


def test_a_refresh_does_not_bring_back_the_cases_that_were_left_out(db):
    db.store(CLIQUES)
    graph = db.graph()
    cases = sl.discover(graph)
    assert graph.write(cases[:2], "Picked") == graph.write(sl.discover(graph, limit=2), "First") == 16
    assert graph.refresh("First").node_count == 16
    with refused("result_not_repeatable"):
        graph.refresh("Picked")
    for mixed in (sl.cases([sl.detect(graph, [3])]), [cases[0], sl.detect(graph, [3])]):
        with refused("not_of_one_scan"):
            graph.write(mixed, "Mixed")


def test_procedures_and_jobs(every_db):
    db = every_db
    db.store(CLIQUES)
    cases, config = sl.discover(db.graph(), limit=3), "nodeLabels: ['Node'], keyProperty: 'id', limit: 3"
    yielded = "YIELD id, seeds, nodes, strength RETURN id, [n IN seeds | n.id], [n IN nodes | n.id], strength"
    rows = db.run(f"CALL simplelocal.discover.cases({{{config}}}) {yielded}")
    assert rows == [[case.id, list(case.seeds), list(case.nodes), case.strength] for case in cases]
    assert db.one("CALL simplelocal.discover.cases() YIELD id RETURN count(id)") == 20
    write = f"CALL simplelocal.discover.write({{{config}, writeLabel: 'Ring'}}) YIELD nodeLabelsWritten, communityCount"
    assert db.run(f"{write} RETURN nodeLabelsWritten, communityCount") == [[24, 3]]
    assert db.run("CALL simplelocal.refresh('Ring') YIELD nodeCount, joined RETURN nodeCount, joined") == [[24, []]]

    done = worked(db, operation="discover", nodes=None, limit=3, writeLabel="Ring")
    assert (done["status"], done["communityCount"], tuple(done["members"])) == ("done", 3, db.labelled("Ring"))
    assert [case["id"] for case in json.loads(done["cases"])] == [case.id for case in cases]
    assert "seedFilter" in worked(db, operation="discover")["error"]
    too_large = queue(db, operation="discover", nodes=None, writeLabel="Ring")
    db.cli("worker", "--once", "--max-reads", 500)
    assert "--max-reads" in job(db, too_large)["error"]
    assert len(db.labelled("Ring")) == 24

"""A node is known again by its key, or by its element id with our label, and never by a property's name."""

import json

import networkx as nx
import pytest
from support.cases import FIRST, SECOND, THIRD, WRITE, befriend, cliques, delete, element_id, heard, move, values
from support.notices import having, refused

import neo4j_simplelocal as sl

WRITE_MANY = """MATCH (n:Node) WHERE n.id IN $ids WITH collect(n) AS seeds
CALL simplelocal.detectMany.write(seeds, $config) YIELD failedCount RETURN failedCount"""
REFRESH = """CALL simplelocal.refresh('Ring') YIELD joined, left, failed
RETURN [n IN joined | n.id], [n IN left | n.id], failed"""


def write(db, *seeds, **config):
    assert db.one(WRITE_MANY, ids=list(seeds), config={"writeLabel": "Ring"} | config) == 0


def with_no_key(db):
    db.run("DROP CONSTRAINT node_id")


def replace_in_place(db, node, newcomer, friends):
    """Neo4j reuses an element id when it likes, so the node is made into another in its place."""
    move(db, node, friends)
    db.run("MATCH (n:Node {id: $id}) REMOVE n:Ring, n.rings SET n.id = $new", id=node, new=newcomer)


@pytest.fixture(params=["a constraint", "no key"])
def accounts(request, db):
    """Each has a property that is named like a key, and is none."""
    cliques(db)
    db.run("MATCH (n:Node) SET n.iban = 'DE' + n.id, n.account_id = 'open', n.name = 'same'")
    with_no_key(db)
    if request.param == "a constraint":
        db.run("CREATE CONSTRAINT FOR (n:Node) REQUIRE n.iban IS UNIQUE")
    return db


@pytest.mark.parametrize("config", [{}, {"writeLabel": None, "writeProperty": "Ring"}], ids=["label", "property"])
@pytest.mark.parametrize("change", ["n.account_id = 'frozen', n.name = null", "n.iban = 'NO' + n.id"])
def test_a_label_outlives_any_change_to_its_members_properties(accounts, config, change):
    db, graph = accounts, sl.Neo4jGraph(accounts.driver)
    write(db, 2, **config)
    db.run(f"MATCH (n:Node) WHERE n.id < 6 SET {change}")
    assert (graph.refresh("Ring").number, graph.clear("Ring")) == (None, 6)
    assert (db.labelled("Ring"), values(db, "Ring")) == ((), {})


def test_a_stranger_at_a_seeds_element_id_never_becomes_the_seed(accounts):
    db = accounts
    write(db, 2, 8)
    replace_in_place(db, 2, 1000, SECOND)
    db.run("MATCH (n:Node {id: 1000}) SET n.iban = 'DE1000'")
    ((joined, left, failed),) = db.run(REFRESH)
    assert (joined, left, len(failed)) == ([1000], [], 1)
    move(db, 1000, THIRD)  # It has the label now, from the other seed.
    ((joined, left, failed),) = db.run(REFRESH)
    assert (joined, left, len(failed), db.labelled("Ring")) == ([], [1000], 1, (0, 1, 3, 4, 5, *SECOND))


def test_a_change_says_who_each_was_at_the_time_also_at_one_element_id(accounts):
    db = accounts
    write(db, 2)
    replace_in_place(db, 4, 1000, [0, 1, 2, 3, 5])
    db.run("MATCH (n:Node {id: 1000}) SET n.iban = 'DE1000'")
    db.run(REFRESH)
    db.run("MATCH (n:Node) SET n.iban = 'later' + n.id")
    second, first = db.graph().history("Ring")

    def told(change, nodes):
        return sorted(change.captions.get(node, node) for node in nodes)

    assert (told(second, second.joined), told(second, second.left)) == (["DE1000"], ["DE4"])
    assert (told(first, first.seeds), told(first, first.joined)) == (["DE2"], [f"DE{node}" for node in FIRST])


def test_under_a_constraint_a_procedures_history_has_keys(every_db):
    cliques(every_db)
    write(every_db, 2)
    query = "CALL simplelocal.history('Ring') YIELD seeds, joined, captions RETURN seeds, joined, captions"
    assert every_db.run(query) == [[[2], list(FIRST), {}]]


def test_a_stored_warning_gets_no_caption_from_a_later_node(db):
    cliques(db)
    with_no_key(db)
    db.run("CREATE (:Node {id: 500, name: 'first'})")
    write(db, 2)
    db.run("MATCH (c:SimpleLocalChange) SET c.warnings = [$text]", text=f"About {element_id(db, 500)!r}.")
    db.run("MATCH (n:Node {id: 500}) SET n.name = 'second'")
    assert "second" not in db.one("CALL simplelocal.history('Ring') YIELD warnings RETURN warnings[0]")


def test_a_seed_that_found_nothing_is_asked_again_only_if_it_has_a_key(accounts):
    db = accounts
    db.run("CREATE (:Node {id: 500, iban: 'DE500'})")
    write(db, 2, 500)
    befriend(db, 500, SECOND)
    ((joined, _, failed),) = db.run(REFRESH)
    if db.run("SHOW CONSTRAINTS"):
        assert (sorted(joined), failed) == ([*SECOND, 500], [])
        return
    assert (joined, failed) == ([], [element_id(db, 500)])
    assert "Give its kind of node a uniqueness constraint" in db.cli("refresh", "Ring", status=1).stderr
    db.run("CREATE CONSTRAINT FOR (n:Node) REQUIRE n.iban IS UNIQUE")
    write(db, 2, 500)
    assert db.run(REFRESH) == [[[], [], []]]


@pytest.mark.parametrize("config", [{}, {"keyProperty": "id"}], ids=["constraint", "keyProperty"])
def test_a_key_is_followed_to_a_node_of_its_own_kind_alone(db, config):
    cliques(db)
    db.run("CREATE CONSTRAINT FOR (n:Shop) REQUIRE n.id IS UNIQUE")
    write(db, 2, 8, **config)
    db.run("MATCH (n:Node {id: 14}) REMOVE n:Node SET n:Shop, n.id = 2")
    delete(db, 2, 8)
    befriend(db, 8, [6, 7, 9, 10, 11])
    assert (db.run(REFRESH), db.labelled("Ring")) == ([[[], [], [2]]], (0, 1, 3, 4, 5, *SECOND))


def test_a_member_that_was_replaced_since_the_run_fails_the_write_by_its_constraint(db):
    cliques(db)
    graph = sl.Neo4jGraph(db.driver)
    found = sl.detect(graph, [element_id(db, 2)])
    replace_in_place(db, 4, 1000, THIRD)
    with refused(having("member_changed", key=4) + having("nothing_written")):
        graph.write(found, "Ring")


def test_an_excluded_node_with_no_key_stays_out(db):
    cliques(db)
    with_no_key(db)
    graph = sl.Neo4jGraph(db.driver)
    graph.write(sl.detect(graph, [element_id(db, 2)], exclude=[element_id(db, 4)]), "Ring")
    assert [graph.refresh("Ring").number for _ in range(2)] == [None, None]
    assert db.labelled("Ring") == (0, 1, 2, 3, 5)


def test_a_case_has_one_id_on_every_surface_with_a_key_property_or_a_constraint(db, tmp_path):
    keyed, plain, seed = cliques(db), sl.Neo4jGraph(db.driver), element_id(db, 2)
    ids = [sl.cases([sl.detect(keyed, [2])])[0].id, sl.cases(sl.detect_many(plain, [[seed]]))[0].id]
    for config in ({}, {"keyProperty": "id"}):
        call = "MATCH (n:Node {id: 2}) CALL simplelocal.detectMany"
        ids.append(db.one(f"{call}.cases([n], $config) YIELD id RETURN id", config=config))
        ids.append(db.one(f"{call}.stream([n], $config) YIELD communityId RETURN communityId", config=config))
    db.run("CREATE (:SimpleLocalJob {status: 'queued', operation: 'detectMany', nodes: [$seed]})", seed=seed)
    db.cli("worker", "--once")
    ids.append(json.loads(db.one("MATCH (job:SimpleLocalJob) RETURN job.cases"))[0]["id"])
    rows, cases = tmp_path / "rows.jsonl", tmp_path / "cases.jsonl"
    db.cli("detect", "--each", seed, "--output", rows)
    db.cli("detect", "--each", seed, "--output", rows, "--resume", "--cases", cases, "--write-property", "rings")
    ids += [json.loads(rows.read_text())["id"], json.loads(cases.read_text())["id"], *values(db, "rings")[4]]
    assert ids == ["9f012dedf740"] * 10


def test_a_procedure_takes_keys_beside_nodes_and_yields_nodes(every_db):
    db = every_db
    cliques(db)
    config = "{keyProperty: 'id', keep: [n], exclude: [4], writeLabel: $label}"
    start = "MATCH (n:Node {id: 3}) CALL simplelocal"
    stream = f"{start}.detect.stream([2], {config.replace(', writeLabel: $label', '')}) YIELD node RETURN node.id"
    assert db.run(stream) == [[0], [1], [2], [3], [5]]
    written = db.one(f"{start}.detect.write([2], {config}) YIELD joined RETURN [m IN joined | m.id]", label="Ring")
    assert (written, db.graph().history("Ring")[0].settings["exclude"]) == ([0, 1, 2, 3, 5], [4])
    rows = db.run(f"{start}.detectMany.stream([8, n, 999], {{keyProperty: 'id'}}) YIELD seed, nodes RETURN seed, nodes")
    assert [(seed if seed == 999 else seed["id"], len(nodes)) for seed, nodes in rows] == [(8, 6), (3, 6), (999, 0)]
    cases = f"{start}.detectMany.cases([2, n], {{keyProperty: 'id'}}) YIELD seeds RETURN [m IN seeds | m.id]"
    assert db.one(cases) == [2, 3]


def test_a_node_given_to_a_procedure_is_that_node_and_costs_no_scan(db):
    cliques(db)
    db.run("MATCH (n:Node) SET n.name = 'same'")
    config = {"keyProperty": "name", "nodeLabels": ["Node"], "writeLabel": "Ring"}
    warnings = db.one(f"{WRITE} YIELD warnings RETURN warnings", id=8, config=config)
    assert (db.labelled("Ring"), [text for text in warnings if "scanned" in text]) == (SECOND, [])


def test_a_date_is_a_key_for_a_procedure(db):
    cliques(db)
    db.run("MATCH (n:Node) SET n.day = date('2024-01-01') + duration({days: n.id})")
    call = (
        "CALL simplelocal.detect.stream([date('2024-01-09')], {keyProperty: 'day'}) YIELD node RETURN collect(node.id)"
    )
    assert tuple(db.one(call)) == SECOND


@pytest.mark.parametrize("surface", ["python", "procedure"])
def test_the_labels_that_via_took_from_the_seeds_stay_the_question(db, surface):
    db.run(
        "UNWIND range(0, 4) AS id CREATE (c:Node:Alert {id: id}) WITH collect(c) AS ring "
        "UNWIND range(10, 13) AS id CREATE (p:Phone {id: id}) FOREACH (c IN ring | CREATE (c)-[:HAS]->(p))"
    )
    graph = sl.Neo4jGraph(db.driver)
    if surface == "python":
        graph.write(sl.detect(graph, [element_id(db, 0)], via=["*"]), "Ring")
    else:
        write(db, 0, via=["*"])
    assert graph.history("Ring")[0].settings["member_labels"] == ["Alert", "Node"]
    db.run("MATCH (n) WHERE n.id IN [0, 10, 11, 12] SET n:Reviewed")
    assert graph.refresh("Ring").number is None
    db.run("MATCH (n:Alert) REMOVE n:Alert")
    assert (graph.refresh("Ring").number, db.labelled("Ring")) == (None, (0, 1, 2, 3, 4))


def test_a_deleted_node_that_would_not_be_labelled_fails_no_merged_write(db):
    graph = cliques(db)
    db.store(nx.cycle_graph(range(500, 506)))
    with heard():
        results = sl.detect_many(graph, [[2], [500]])
        delete(db, 504)
        graph.write(results, "Ring", write_property="rings", merge=0.5)
    assert (results[1].verdict, db.labelled("Ring")) == ("weak", FIRST)

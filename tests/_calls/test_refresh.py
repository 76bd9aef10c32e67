"""Asking a label's question again, on each surface."""

import dataclasses
import datetime
import json
import pickle
import shutil

import networkx as nx
import pytest
from support import ROOT, replacing
from support.cases import FIRST, SECOND, THIRD, WRITE, befriend, cliques, copy_store, delete, heard, move, values
from support.graphs import in_memory
from support.notices import refused
from support.proxy import COMMIT, RUN, Proxy
from support.servers import FLAGS, with_older_cypher

import neo4j_simplelocal as sl

REFRESH = """CALL simplelocal.refresh($label) YIELD joined, left, warnings
RETURN [n IN joined | n.id], [n IN left | n.id], warnings"""


def plain(db):
    """A graph object with none of the recorded options."""
    return sl.Neo4jGraph(db.driver)


@pytest.mark.parametrize(
    "ask",
    [
        lambda graph: sl.detect(graph, [2], exclude=[7]),
        lambda graph: sl.improve(graph, [2, 3, 5], hops=1),
        lambda graph: sl.pagerank(graph, [2], damping=0.5, tolerance=0.01),
    ],
    ids=["detect", "improve", "pagerank"],
)
def test_a_refresh_gives_what_asking_again_would(db, ask):
    graph = cliques(db)
    graph.write(before := ask(graph), "Ring")
    stored = db.contents()
    unchanged = plain(db).refresh("Ring")
    assert (unchanged.number, unchanged.joined, unchanged.left, db.contents()) == (None, (), (), stored)
    befriend(db, 1000, [0, 2, 3, 5])
    move(db, 4, range(60, 66))
    db.run("MATCH (n:Node {id: 2}), (m:Node) WHERE m.id >= 100 AND m.id < 140 CREATE (n)-[:OTHER]->(m)")
    change, after = plain(db).refresh("Ring"), ask(graph)
    assert db.labelled("Ring") == after.nodes != before.nodes
    assert (set(change.joined), set(change.left)) == (
        {*after.nodes} - {*before.nodes},
        {*before.nodes} - {*after.nodes},
    )
    assert (change, change.operation, change.number) == (graph.history("Ring")[0], "refresh", 2)


def test_the_graph_is_the_one_that_the_result_was_found_on(db):
    found = sl.detect(cliques(db, node_filter="n.id <> 4"), [2])
    db.graph().write(pickle.loads(pickle.dumps(found)), "Ring")
    assert (db.graph().refresh("Ring").joined, db.labelled("Ring")) == ((), (0, 1, 2, 3, 5))


def test_a_scale_of_explore_stays_that_scale(db):
    groups = nx.random_partition_graph([8] * 60, 1, 0)
    groups.add_edges_from((i, i ^ 8) for i in range(480))
    groups.add_edges_from((i, (i + 16) % 480) for i in range(0, 480, 8))
    db.store(groups)
    graph = db.graph()
    other = next(one for one in sl.explore(graph, [2]) if not one.chosen and one.verdict != "none")
    graph.write(other, "Ring")
    assert graph.refresh("Ring").number is None
    befriend(db, 1000, range(1, 7))
    change = graph.refresh("Ring")
    assert (change.joined, change.left, change.settings["size"]) == ((1000,), (), len(other.nodes))


@with_older_cypher
def test_each_surface_refreshes_what_another_wrote(every_db):
    db = every_db
    cliques(db)
    db.cli("detect", "--each", 2, 8, *FLAGS, "--size", 6, "--write-label", "Ring", "--write-property", "rings")
    befriend(db, 1000, [2, 3, 4])
    assert db.run(REFRESH, label="Ring") == [[[1000], [], []]]
    move(db, 1000, [8, 9, 10])  # from one case to the other
    change = json.loads(db.cli("refresh", "Ring", "--json").stdout)
    assert (change["number"], change["joined"], change["seeds"], change["settings"]["size"]) == (3, [], [2, 8], 6)
    assert values(db, "rings")[1000] == values(db, "rings")[8] != values(db, "rings")[2]
    db.run(f"{WRITE} YIELD nodeCount RETURN *", id=14, config={"writeLabel": "Other"})
    befriend(db, 2000, [14, 15, 16])
    change = plain(db).refresh("Other")
    assert (change.joined, change.captions) == ((2000,), {})


def test_dates_as_keys_and_parameters_pass_between_python_and_a_procedure(db):
    cliques(db)
    db.run("MATCH (n:Node) SET n.day = date('2024-01-01') + duration({days: n.id})")
    db.run("MATCH ()-[r]->() SET r.at = datetime('2024-06-01T12:00[Europe/Oslo]')")
    db.run("CREATE INDEX FOR (n:Node) ON (n.day)")
    db.run("CALL db.awaitIndexes()")
    moment = db.one("MATCH ()-[r]->() RETURN r.at LIMIT 1")
    config = {"relationshipFilter": "r.at = $at", "parameters": {"at": moment}}
    graph = db.graph(key_property="day", relationship_filter="r.at = $at", parameters={"at": moment})
    graph.write(sl.detect(graph, [datetime.date(2024, 1, 3)]), "Ring")
    db.run(f"{WRITE} YIELD nodeCount RETURN *", id=2, config=config | {"writeLabel": "Same"})
    db.run("MATCH (:Node {id: 4})-[r]-() SET r.at = datetime()")
    assert db.run(REFRESH, label="Ring") == [[[], [4], []]]
    assert graph.history("Ring")[0].left == (datetime.date(2024, 1, 5),)
    assert db.one("CALL simplelocal.history('Ring') YIELD left RETURN left LIMIT 1") == [datetime.date(2024, 1, 5)]
    assert (len(graph.refresh("Same").left), db.labelled("Same")) == (1, (0, 1, 2, 3, 5))


def test_a_seed_that_has_gone_is_reported_and_stops_no_other(db):
    graph = cliques(db)
    graph.write(sl.detect_many(graph, [[2], [8, 9], [14]], exclude=[100]), "Ring")
    delete(db, 2, 8, 100)
    with heard() as said, pytest.raises(sl.SimpleLocalError, match="The seeds 2 gave no answer") as raised:
        graph.refresh("Ring")
    (change,) = raised.value.results
    assert (change.left, change.seeds, change.warnings) == ((2, 8), (2, 8, 9, 14), tuple(said))
    assert [text.split("those of ")[1] for text in said[:2]] == [
        "the seeds that have gone or changed their key: 2, 8.",
        "`exclude` that have gone or changed their key: 100.",
    ]
    befriend(db, 2, [0, 1, 3, 4, 5])
    ((joined, _, _),) = db.run(REFRESH, label="Ring")  # A procedure finds it again through the index.
    assert joined == [2]
    delete(db, 2, 9, 14)
    before = db.contents()
    with pytest.raises(sl.SimpleLocalError, match=r"Every seed has gone.*left as it is: 2, 8, 9, 14"):
        graph.refresh("Ring")
    assert db.contents() == before


def test_a_new_node_at_a_seeds_element_id_is_not_the_seed(db):
    cliques(db)
    db.run(
        "MATCH (n:Node) WHERE n.id IN [2, 8] WITH collect(n) AS seeds "
        "CALL simplelocal.detectMany.write(seeds, {writeLabel: 'Ring'}) YIELD joined RETURN *"
    )
    move(db, 2, THIRD)
    db.run("MATCH (n:Node {id: 2}) REMOVE n:Ring SET n.id = 1000")
    ((joined, left, (gone, kept, not_yielded)),) = db.run(REFRESH, label="Ring")
    assert (joined, left, db.labelled("Ring")) == ([], [], (0, 1, 3, 4, 5, *SECOND))
    assert "changed their key: 2." in gone
    assert "the 5 members that they had keep the label" in kept
    assert "These left too" in not_yielded


def test_a_batch_keeps_the_seeds_that_failed_or_found_nothing(db):
    graph = cliques(db)
    db.run("CREATE (:Node {id: 500})")
    db.cli("detect", "--each", 2, 500, 600, *FLAGS, "--write-label", "Ring", status=1)
    assert (graph.history("Ring")[0].seeds, db.labelled("Ring")) == ((2, 500, "600"), FIRST)
    befriend(db, 500, [8, 9, 10, 11])
    befriend(db, 600, [14, 15, 16, 17])
    change = graph.refresh("Ring")
    assert (change.joined, change.seeds) == ((*SECOND, *THIRD, 500, 600), (2, 500, 600))


def test_a_resumed_batch_has_its_whole_question(db, tmp_path):
    graph = cliques(db)
    output = shutil.copy(ROOT / "tests" / "released" / "each-1.csv", tmp_path)
    db.cli("detect", "--each", 2, 8, 14, *FLAGS, "--output", output, "--resume", "--write-label", "Ring")
    befriend(db, 1000, [2, 3, 4])
    change = graph.refresh("Ring")
    assert (change.seeds, change.joined) == ((2, 8, 14), (1000,))


def test_a_copied_store_can_be_refreshed_by_key(db):
    graph = cliques(db)
    graph.write(sl.detect(graph, [2], keep=[3]), "Ring")
    copy_store(db)
    move(db, 4, SECOND)
    assert (graph.refresh("Ring").left, db.labelled("Ring")) == ((4,), (0, 1, 2, 3, 5))


def test_what_cannot_be_asked_again_says_why(db):
    graph = cliques(db)
    found = sl.detect(graph, [2])
    graph.write(sl.detect(in_memory(nx.ring_of_cliques(30, 6)), [2]), "Memory")
    graph.write(dataclasses.replace(found, nodes=found.nodes[1:]), "Edited")
    graph.write(found, "Ring")
    for label, message in (("Memory", "found in memory"), ("Edited", "nodes changed"), ("ring", "Did you mean 'Ring'")):
        with pytest.raises(sl.SimpleLocalError, match=message):
            graph.refresh(label)


def test_all_labels_are_refreshed_though_some_cannot_be(db):
    graph = cliques(db)
    assert "has written no label" in db.cli("refresh", "--all").stderr
    graph.write(sl.detect(in_memory(nx.ring_of_cliques(30, 6)), [2]), "Memory")
    graph.write(sl.detect(graph, [8]), "Orphan")
    graph.write(sl.detect(graph, [14]), write_property="rings")
    befriend(db, 1000, [14, 15, 16])
    done = db.cli("refresh", "--all")
    assert done.stdout == "Orphan has 6 members\nNobody joined or left\nrings has 7 members\nJoined (1):\n  1000\n"
    assert "Memory: 'Memory' cannot be refreshed" in done.stderr
    delete(db, 8, 1000)
    done = db.cli("refresh", "--all", "--json", status=1)
    assert [(row["label"], row.get("left")) for row in json.loads(done.stdout)] == [
        ("Memory", None),
        ("Orphan", None),
        ("rings", [1000]),
    ]
    assert "1 of 3 labels could not be refreshed" in done.stderr
    for arguments in ((), ("--all", "rings")):
        assert "Give a label or --all" in db.cli("refresh", *arguments, status=2).stderr


@replacing
@pytest.mark.parametrize("rival", ["write", "clear"])
def test_a_refresh_never_undoes_what_was_done_meanwhile(db, rival):
    graph = cliques(db)
    graph.write(sl.detect(graph, [2]), "Ring")

    def interfere(kind, number):
        if (kind, number) == (RUN, 4):  # It has read the record by then.
            graph.clear("Ring") if rival == "clear" else graph.write(sl.detect(graph, [8]), "Ring")

    with Proxy(db, interfere) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth) as slow:
        if rival == "write":
            assert slow.refresh("Ring").seeds == (8,)
        else:
            with refused("no_record"):
                slow.refresh("Ring")
    assert db.labelled("Ring") == (SECOND if rival == "write" else ())


@pytest.mark.parametrize("when", ["before", "after"])
@pytest.mark.parametrize("operation", ["refresh", "clear"])
def test_a_commit_of_unknown_outcome_is_told_and_recorded_once(db, operation, when):
    graph = cliques(db)
    graph.write(sl.detect(graph, [2]), "Ring")
    befriend(db, 1000, [2, 3, 4])
    with (
        Proxy(db, lambda *message: when if message == (COMMIT, 1) else None) as proxy,
        sl.Neo4jGraph.connect(proxy.uri, db.login.auth) as cut_off,
    ):
        assert cut_off.clear("Ring") == 6 if operation == "clear" else cut_off.refresh("Ring").joined == (1000,)
    assert (proxy.cuts, len(graph.history("Ring"))) == (1, 2)


def test_a_refresh_of_a_batch_takes_about_the_batchs_queries(db):
    cliques(db)
    with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, key_property="id") as graph:
        graph.write(sl.detect_many(graph, [[seed] for seed in range(2, 180, 6)]), "Ring")
        asking = proxy.counts[RUN]
        graph.refresh("Ring")
    assert proxy.counts[RUN] - asking <= 1.25 * asking  # Threads share rows as they happen to meet.

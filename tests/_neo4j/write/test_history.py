"""What a write records and says: the question, who asked, and who joined and left."""

import datetime
import json
import pickle

import networkx as nx
import pytest
from support.cases import FIRST, SECOND, WRITE, befriend, cliques, delete, element_id, heard
from support.graphs import in_memory
from support.servers import FLAGS

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.write import history


def test_the_history_has_each_change_with_its_question_and_outlives_clear(every_db):
    graph = cliques(every_db, relationship_filter="r.weight IS NULL OR r.weight > $least", parameters={"least": 1})
    every_db.run("CALL db.createProperty('weight')")
    started = datetime.datetime.now(datetime.UTC) - datetime.timedelta(seconds=1)
    count = graph.write(sl.detect(graph, [2], size=6, exclude=[7]), "Ring", min_strength=1)
    assert (count, count.joined, count.left) == (6, FIRST, ())
    assert (pickle.loads(pickle.dumps(count)).joined, json.dumps(count)) == (FIRST, "6")
    with pytest.warns(sl.SimpleLocalWarning, match="another question, which this write replaces: detect from 2. To"):
        count = graph.write(sl.improve(graph, SECOND), "Ring")
    assert (count.joined, count.left) == (SECOND, FIRST)
    assert graph.clear("Ring") == 6

    cleared, second, first = changes = every_db.graph().history(":Ring")
    assert [(one.number, one.operation, one.method, one.node_count) for one in changes] == [
        (3, "clear", None, 0),
        (2, "write", "improve", 6),
        (1, "write", "detect", 6),
    ]
    assert [(one.seeds, one.joined, one.left) for one in changes] == [
        ((), (), SECOND),
        (SECOND, SECOND, FIRST),
        ((2,), FIRST, ()),
    ]
    assert {(one.label, one.user) for one in changes} == {("Ring", "neo4j")}
    assert started < first.written_at <= second.written_at <= cleared.written_at <= datetime.datetime.now(datetime.UTC)
    asked = {"size": 6, "exclude": [7], "min_strength": 1, "node_labels": ["Node"], "parameters": {"least": 1}}
    assert first.settings.items() >= asked.items()
    assert "another question" in second.warnings[0]
    assert every_db.one("MATCH (n:SimpleLocalChange) WHERE NOT (n)--() RETURN count(n)") == 3


def test_the_same_answer_to_the_same_question_adds_nothing_however_it_is_named(db):
    graph = cliques(db)
    graph.write(sl.detect(graph, [2]), "Ring")
    count = graph.write(sl.detect(graph, [2], timeout=600), "Ring")
    assert (count, count.joined, count.left) == (6, (), ())
    config = {"writeLabel": "Ring", "nodeLabels": ["Node"], "relationshipTypes": ["LINK"]}
    assert db.run(f"{WRITE} YIELD warnings, joined, left RETURN warnings + joined + left", id=2, config=config) == [
        [[]]
    ]
    assert len(graph.history("Ring")) == 1


def test_other_options_are_another_question(db):
    graph = cliques(db)
    graph.write(sl.detect(graph, [2]), "Ring")
    with pytest.warns(sl.SimpleLocalWarning, match="detect from 2, which differs in `keep` and `size`"):
        graph.write(sl.detect(graph, [2], size=6, keep=[3]), "Ring")
    assert [(one.joined, one.settings.get("size")) for one in graph.history("Ring")] == [((), 6), (FIRST, None)]


def test_a_write_for_each_row_points_to_the_batch(every_db):
    cliques(every_db)
    every_db.run("DROP CONSTRAINT node_id")
    rows = every_db.run(
        "MATCH (n:Node) WHERE n.id IN [2, 8] WITH n ORDER BY n.id "
        "CALL simplelocal.detect.write([n], {writeLabel: 'Ring'}) YIELD warnings, joined, left "
        "RETURN warnings, [m IN joined | m.id], [m IN left | m.id]"
    )
    (quiet, joined, _), ((warning,), _, left) = rows
    assert (quiet, tuple(sorted(joined)), tuple(sorted(left))) == ([], FIRST, FIRST)
    assert f"'2' ({element_id(every_db, 2)})" in warning
    assert "simplelocal.detectMany.write" in warning


def test_a_node_without_a_key_keeps_its_caption_when_it_has_gone(every_db):
    graph = cliques(every_db)
    every_db.run("DROP CONSTRAINT node_id")
    ids = {element_id(every_db, node): str(node) for node in FIRST}
    every_db.run(f"{WRITE} YIELD nodeCount RETURN *", id=2, config={"writeLabel": "Ring"})
    delete(every_db, 4)
    assert graph.clear("Ring") == 5
    cleared, written = every_db.driver.execute_query("CALL simplelocal.history('Ring')").records
    (gone,) = cleared["captions"]
    assert (written["captions"], cleared["captions"], cleared["left"]) == (ids, {gone: "4"}, [0, 1, 2, 3, 5, gone])
    assert (written["method"], written["user"], written["settings"]["maxReads"]) == ("detect", "neo4j", 20_000_000)
    assert written["writtenAt"].to_native() == graph.history("Ring")[1].written_at
    assert f"4 ({gone})" in every_db.cli("history", "Ring").stdout


def test_results_of_several_questions_are_recorded_part_by_part(db):
    graph = cliques(db)
    results = [sl.detect(graph, [2]), sl.improve(graph, SECOND, hops=0), sl.detect(graph, [14])]
    graph.write(results, "Ring")
    (change,) = graph.history("Ring")
    assert (change.method, change.seeds, change.settings["key_property"]) == (None, (2, *SECOND, 14), "id")
    assert [(part["method"], part["seeds"]) for part in change.settings["parts"]] == [
        ("detect", [2, 14]),
        ("improve", list(SECOND)),
    ]
    befriend(db, 1000, [13, 14, 15])
    assert graph.refresh("Ring").joined == (1000,)


def test_a_result_from_memory_has_a_history_too(db):
    graph = cliques(db)
    graph.write(sl.detect(in_memory(nx.ring_of_cliques(30, 6)), [2]), "Ring")
    assert [(one.seeds, one.joined) for one in graph.history("Ring")] == [((2,), FIRST)]


def test_the_command_line_says_who_joined_and_left(db):
    cliques(db)
    assert "Joined (6):\n  0, 1, 2, 3, 4, 5" in db.cli("detect", 2, *FLAGS, "--write-label", "Ring").stderr
    done = db.cli("detect", 8, *FLAGS, "--write-label", "Ring", "--json")
    assert [tuple(json.loads(done.stdout)[name]) for name in ("joined", "left")] == [SECOND, FIRST]
    assert "give all the seeds to one detect --each" in done.stderr
    newest, oldest = json.loads(db.cli("history", "Ring", "--json").stdout)
    assert (newest["seeds"], oldest["seeds"], oldest["settings"]["key_property"]) == ([8], [2], "id")
    assert datetime.datetime.fromisoformat(newest["written_at"]) == db.graph().history("Ring")[0].written_at
    text = db.cli("history", "Ring").stdout
    assert text.startswith("Change 2, ")
    assert all(words in text for words in ("write by neo4j", 'node_labels=["Node"]', "Left (6):", "Change 1, "))
    assert "Did you mean 'Ring'" in db.cli("history", "ring").stderr


@pytest.mark.parametrize(
    ("bound", "value", "kept"), [("MOST_CHANGES", 3, 3), ("MOST_NAMES", 30, 2), ("MOST_NAMES", 1, 1)]
)
def test_the_oldest_changes_are_dropped_whole(db, monkeypatch, bound, value, kept):
    monkeypatch.setattr(history, bound, value)
    graph = cliques(db)
    graph.write(sl.detect(graph, [50]), "Other")
    with heard():
        for seed in (2, 8, 14, 20, 26):  # 13 names each, but for the first
            graph.write(sl.detect(graph, [seed]), "Ring")
    changes = graph.history("Ring")
    assert [(one.number, len(one.joined), len(one.left)) for one in changes] == [(5 - i, 6, 6) for i in range(kept)]
    assert f"The {5 - kept} oldest changes are no longer kept" in db.cli("history", "Ring").stderr
    assert len(graph.history("Other")) == 1


@pytest.mark.parametrize(
    ("edit", "message"), [("SET c.formatVersion = 3", "later release"), ("SET c.joined = 'x'", "has been edited")]
)
def test_a_change_that_cannot_be_read_says_so(db, edit, message):
    graph = cliques(db)
    graph.write(sl.detect(graph, [2]), "Ring")
    db.run(f"MATCH (c:SimpleLocalChange) {edit}")
    with pytest.raises(sl.SimpleLocalError, match=message):
        graph.history("Ring")


def test_a_change_is_never_taken_for_a_node_of_the_graph(db):
    graph = cliques(db)
    graph.write(sl.detect(graph, [2]), "Ring")
    db.run("MATCH (n:Node {id: 8}) SET n.label = 'Ring'")
    with heard():
        assert len(sl.detect(sl.Neo4jGraph(db.driver, key_property="label"), ["Ring"]).nodes) == 6

"""Labels and run records."""

import json

import networkx as nx
import pytest
from support import replacing
from support.graphs import planted
from support.notices import having, refused, warned

import neo4j_simplelocal as sl


def cliques(db, **options):
    db.store(nx.ring_of_cliques(30, 6))
    graph = db.graph(**options)
    return graph, *(sl.detect(graph, [seed]) for seed in (2, 8))


@replacing
def test_a_write_replaces_the_last_and_clear_undoes_it(every_db):
    graph, one, other = cliques(every_db)
    before = every_db.contents()
    assert graph.write(one, "Ring") == 6
    written = every_db.contents()
    graph.write(one, "Ring")
    assert (every_db.labelled("Ring"), every_db.contents()) == (one.nodes, written)
    graph.write(other, "Ring")
    assert every_db.labelled("Ring") == other.nodes
    record = every_db.one("MATCH (run:SimpleLocalRun) WHERE NOT (run)--() RETURN properties(run)")
    assert record.items() >= {"label": "Ring", "formatVersion": 3, "method": "detect", "nodeCount": 6}.items()
    assert json.loads(record["settings"])["relationshipTypes"] == ["LINK"]
    assert graph.clear("Ring") == 6
    assert every_db.contents(history=False) == before


def test_the_users_own_label_and_property_are_refused(db):
    graph, one, _ = cliques(db)
    before = db.contents()
    for call, message in (
        (lambda: graph.write(one, "Node"), "in use and was not written by SimpleLocal"),
        (lambda: graph.clear("Node"), "in use and was not written by SimpleLocal"),
        (lambda: graph.write([one], "Ring", write_property="id"), "already have the property 'id'"),
        (lambda: graph.write(one, "SimpleLocalRun"), "reserved"),
        (lambda: graph.write(one, ""), "needs a name"),
        (lambda: graph.write([one, sl.SimpleLocalError("lost")], "Ring"), "Only a Community"),
    ):
        with pytest.raises(sl.SimpleLocalError, match=message):
            call()
    with warned("nothing_to_clear"):
        assert graph.clear("Unused") == 0
    assert db.contents() == before


def test_a_member_that_has_gone_fails_the_write(db):
    graph, one, other = cliques(db)
    by_id = db.graph(key_property=None)
    same = sl.detect(by_id, [db.one("MATCH (n:Node {id: 8}) RETURN elementId(n)")])
    graph.write(one, "Ring")
    for change in ("MATCH (:Node {id: 9})-[r]-() DELETE r", "MATCH (n:Node {id: 9}) DELETE n"):
        db.run(change)
        with refused("nothing_written"):
            by_id.write(same, "Ring")
    with refused("member_key_gone", key="id", names=[9]):
        graph.write(other, "Ring")
    assert db.labelled("Ring") == one.nodes


@replacing
def test_overlapping_communities_share_a_label_and_can_be_merged(db):
    graph, one, other = cliques(db)
    both = sl.improve(graph, range(12))
    before = db.contents()
    query = "MATCH (n:Ring) RETURN n.id, n.rings"
    assert graph.write([one, both, other, one], "Ring", write_property="rings") == 12
    ids = dict(db.run(query))
    assert [len(ids[0]), len(ids[11]), len({*ids[0], *ids[11]})] == [2, 2, 3]
    graph.write([other], "Ring", write_property="rings")
    assert dict(db.run(query)) == {node: list(set(ids[11]) - set(ids[0])) for node in other.nodes}
    graph.write([one, both, other], "Ring", write_property="rings", merge=0.5)
    assert dict(db.run(query)) == {node: list(set(ids[11]) - set(ids[0])) for node in both.nodes}  # as half were
    graph.clear("Ring")
    graph.write([one, both, other], "Ring", write_property="rings", merge=0.5)
    assert dict(db.run(query)) == {node: list(set(ids[11]) & set(ids[0])) for node in both.nodes}
    graph.clear("Ring")
    assert db.contents(history=False) == before


def test_a_record_of_format_1_opens_and_a_later_one_is_refused(db):
    graph, one, _ = cliques(db)
    db.run("MATCH (n:Node {id: 100}) SET n:Old, n.ids = ['a']")
    db.run("CREATE (:SimpleLocalRun {label: 'Old', formatVersion: 1, writeProperty: 'ids'})")
    db.run("CREATE (:SimpleLocalRun {label: 'Later', formatVersion: 4})")
    with warned("record_is_old"):
        assert graph.clear("Old") == 1
    assert db.one("MATCH (n:Node {id: 100}) RETURN keys(n)") == ["id"]
    with refused("record_too_new"):
        graph.write(one, "Later")


@pytest.mark.parametrize(("typed", "meant"), [(":Ring", "Ring"), (" :`A ``ring``` ", "A `ring`")])
def test_a_label_typed_as_in_cypher(db, typed, meant):
    db.store(planted())
    found = sl.detect(db.graph(), [0])
    db.graph().write(found, typed)
    assert db.labelled(meant) == found.nodes
    assert db.graph().clear(typed) == 20
    seed = "MATCH (n:Node {id: 0}) CALL simplelocal.detect.write([n], {writeLabel: $typed}) YIELD nodeCount RETURN 1"
    db.run(seed, typed=typed)
    assert db.run("MATCH (run:SimpleLocalRun) RETURN run.label") == [[meant]]
    db.run("CREATE (:SimpleLocalJob {status: 'queued', operation: 'clear', writeLabel: $typed})", typed=typed)
    db.cli("worker", "--once", "--allow-label", typed)
    assert db.labelled(meant) == ()


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (":A:B", "not_one_name"),
        (":", "not_one_name"),
        (":Node", having("label_in_use", label="Node")),
        (":SimpleLocalRun", "label_reserved"),
    ],
)
def test_a_colon_gets_past_no_check(db, typed, message):
    db.store(planted())
    before = db.contents()
    with refused(message):
        db.graph().write(sl.detect(db.graph(), [0]), typed)
    assert db.contents() == before


def test_a_label_that_a_release_wrote_with_its_colon_stays_usable(db):
    db.store(planted())
    db.run("MATCH (n:Node {id: 99}) SET n:`:Old` CREATE (:SimpleLocalRun {label: ':Old', formatVersion: 1})")
    with warned("record_is_old"):
        db.graph().write(sl.detect(db.graph(), [0]), ":Old")
    assert (db.labelled(":Old"), db.labelled("Old")) == (tuple(range(20)), ())
    assert db.graph().clear(":Old") == 20


def test_an_empty_list_warns_and_leaves_the_label(db):
    db.store(nx.ring_of_cliques(30, 6))
    graph = db.graph()
    graph.write(sl.detect(graph, [2]), "Ring", write_property="rings")
    before = db.contents()
    for label in ("Ring", "Unused"):
        with pytest.warns(sl.SimpleLocalWarning, match=f"no communities to write, so the label '{label}' is left"):
            assert graph.write(iter([]), label) == 0
    assert db.contents() == before

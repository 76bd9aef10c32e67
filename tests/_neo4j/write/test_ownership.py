"""A label or an id is taken off only the nodes that we put it on."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import replacing
from support.cases import FIRST, SECOND, THIRD, WRITE, befriend, cliques, copy_store, delete, heard, move, values
from support.notices import having, refused, warned
from support.servers import FLAGS

import neo4j_simplelocal as sl

pytestmark = replacing


def write(db, seed, keyed, label="Ring", write_property=None):
    """From Python, which names nodes by their keys, or from a procedure, which has none. Returns the warnings."""
    if not keyed:
        config = {"writeLabel": label, "writeProperty": write_property}
        return db.one(f"{WRITE} YIELD warnings RETURN warnings", id=seed, config=config)
    with heard() as said:
        db.graph().write(sl.detect(db.graph(), [seed]), label, write_property=write_property)
    return said


either_way = pytest.mark.parametrize("keyed", [True, False], ids=["by key", "by element id"])


@either_way
def test_a_label_that_someone_else_put_on_stays(db, keyed):
    cliques(db)
    write(db, 2, keyed)
    db.run("MATCH (n:Node) WHERE n.id IN [7, 100] SET n:Ring")
    db.run("CREATE (:Ring {id: 999})")
    said = write(db, 8, keyed)  # 7 is now a member
    assert "leaves the label 'Ring' on 2 nodes that it did not put it on" in said[-1]
    assert db.labelled("Ring") == (*SECOND, 100, 999)
    write(db, 14, keyed)
    assert db.labelled("Ring") == (7, *THIRD, 100, 999)
    ((count, (warning,)),) = db.run("CALL simplelocal.clear('Ring') YIELD nodeLabelsRemoved, warnings RETURN *")
    assert (count, db.labelled("Ring"), "on 3 nodes" in warning) == (6, (7, 100, 999), True)


@either_way
def test_a_new_node_at_a_members_element_id_is_not_ours(db, keyed):
    """Neo4j reuses an id when it likes, so the member is made into another node in its place."""
    cliques(db)
    write(db, 2, keyed)
    db.run("MATCH (n:Node {id: 4})-[r]-() DELETE r WITH DISTINCT n REMOVE n:Node SET n = {id: 999}")
    assert "on 1 node that it did not put it on" in write(db, 8, keyed)[-1 if keyed else -2]
    assert db.labelled("Ring") == (*SECOND, 999)


@either_way
def test_a_member_with_a_new_key_is_still_ours_if_it_stays_or_has_our_id(db, keyed):
    cliques(db)
    write(db, 2, keyed)
    db.run("MATCH (n:Node {id: 4}) SET n.id = 404")
    assert write(db, 2, keyed, write_property="rings") == []
    db.run("MATCH (n:Node {id: 3}) SET n.id = 303")
    assert db.graph().clear("Ring") == 6
    assert (db.labelled("Ring"), values(db, "rings")) == ((), {})


def test_a_label_that_was_taken_off_a_member_is_put_back(db):
    graph = cliques(db)
    write(db, 2, True)
    db.run("MATCH (n:Node {id: 4}) REMOVE n:Ring")
    with pytest.warns(sl.SimpleLocalWarning, match="had taken the label 'Ring' off 1 node, and it is put back: 4"):
        assert graph.refresh("Ring").joined == ()
    assert db.labelled("Ring") == FIRST


def test_a_member_that_was_loaded_again_has_neither_left_nor_joined(db):
    graph = cliques(db)
    write(db, 2, True)
    delete(db, 2)
    befriend(db, 2, [0, 1, 3, 4, 5])
    with pytest.warns(sl.SimpleLocalWarning, match="put back: 2"):
        change = graph.refresh("Ring")
    assert (change.joined, change.left, db.labelled("Ring"), graph.clear("Ring")) == ((), (), FIRST, 6)


@either_way
@pytest.mark.parametrize("config", [{}, {"label": None, "write_property": "Ring"}], ids=["label", "property"])
def test_in_a_copied_store_members_are_known_by_their_keys(db, keyed, config):
    graph = cliques(db)
    write(db, 2, keyed, **config)
    copy_store(db)
    db.run("MATCH (n:Node {id: 100}) SET n:Ring, n.Ring = ['mine']")
    write(db, 8, keyed, **config)
    assert (tuple(sorted(values(db, "Ring"))) if config else db.labelled("Ring")) == (*SECOND, 100)
    change = graph.history("Ring")[0]
    assert sorted(int(change.captions.get(name, name)) for name in change.left) == list(FIRST)


def test_in_a_copied_store_members_without_properties_cannot_be_told(db):
    graph = cliques(db)
    db.run("MATCH (n:Node {id: 4}) REMOVE n.id")
    write(db, 2, False)
    copy_store(db)
    with warned(having("store_renumbered") + having("holders_in_doubt", what="the label 'Ring'", count="1 node")):
        assert graph.clear("Ring") == 6
    assert (db.labelled("Ring"), len(graph.history("Ring")[0].left)) == ((), 6)


def test_a_damaged_record_can_still_be_cleared(db):
    graph = cliques(db)
    write(db, 2, True, label=None, write_property="rings")
    db.run("MATCH (run:SimpleLocalRun) SET run.members = 'x', run.question = '[1]'")
    with refused("record_damaged"):
        graph.refresh("rings")
    with warned("roster_damaged"):
        assert graph.clear("rings") == 6
    assert values(db, "rings") == {}


def test_labels_that_share_a_property_keep_each_others_ids(every_db):
    db, graph = every_db, cliques(every_db)
    one, both = sl.detect(graph, [2]), sl.improve(graph, range(12))
    graph.write(one, "Small", write_property="rings")
    (small,) = values(db, "rings")[0]
    graph.write(both, "Large", write_property="rings")
    graph.write(one, "Twin", write_property="rings")
    (large,) = values(db, "rings")[6]
    assert values(db, "rings") == {node: [small, large] for node in FIRST} | {node: [large] for node in SECOND}
    graph.clear("Twin")
    assert values(db, "rings")[0] == [small, large]
    graph.write(sl.detect(graph, [14]), "Small", write_property="rings")
    assert [values(db, "rings")[node] == [large] for node in (0, 6, 12)] == [True, True, False]
    graph.clear("Large")
    assert tuple(sorted(values(db, "rings"))) == THIRD


def test_first_writers_that_share_a_property_lose_no_id(db):
    graph = cliques(db)
    results = sl.detect(graph, [2]), sl.improve(graph, range(12))
    with ThreadPoolExecutor(2) as pool:
        for turn in range(5):
            name = f"rings{turn}"
            writes = [
                pool.submit(graph.write, one, f"{name}_{i}", write_property=name) for i, one in enumerate(results)
            ]
            assert [one.result() for one in writes] == [6, 12]
            assert len(values(db, name)[0]) == 2


@pytest.mark.parametrize("value", ["'mine'", "['mine']", "[]", "[1]"])
def test_a_value_of_the_users_is_neither_overwritten_nor_removed(db, value):
    graph = cliques(db)
    write(db, 2, True, write_property="rings")
    db.run(f"MATCH (n:Node) WHERE n.id IN [4, 7] SET n.rings = {value}")
    before = db.contents()
    with refused("property_in_use", name="rings"):
        graph.write(sl.detect(graph, [8]), "Ring", write_property="rings")
    assert db.contents() == before
    graph.clear("Ring")
    assert values(db, "rings") == dict.fromkeys([4, 7], db.one(f"RETURN {value}"))


def test_a_property_alone_on_every_surface(db):
    graph = cliques(db)
    nodes = db.run("MATCH (n:Node) RETURN labels(n), properties(n) ORDER BY n.id")
    assert graph.write(sl.detect(graph, [2]), write_property="rings") == 6
    move(db, 4, SECOND)
    assert (graph.refresh("rings").left, sorted(values(db, "rings"))) == ((4,), [0, 1, 2, 3, 5])
    assert "Gave 6 nodes the property rings" in db.cli("detect", 14, *FLAGS, "--write-property", "rings").stderr
    assert tuple(sorted(values(db, "rings"))) == THIRD
    counts = f"{WRITE} YIELD nodeLabelsWritten, nodePropertiesWritten RETURN nodeLabelsWritten, nodePropertiesWritten"
    assert db.run(counts, id=20, config={"writeProperty": "rings"}) == [[0, 6]]
    job = {"status": "queued", "operation": "detectMany", "nodes": [26, 32], "keyProperty": "id"}
    db.run("CREATE (:SimpleLocalJob $job)", job=job | {"writeProperty": "rings"})
    db.cli("worker", "--once", "--allow-label", "rings")
    assert sorted(values(db, "rings")) == list(range(24, 36))
    assert db.run("MATCH (n:Node) RETURN DISTINCT labels(n)") == [[["Node"]]]
    cleared = json.loads(db.cli("clear", "rings", "--json").stdout)
    assert cleared == {"label": "rings", "node_labels_removed": 0, "node_properties_removed": 12}
    assert db.run("MATCH (n:Node) RETURN labels(n), properties(n) ORDER BY n.id") == nodes
    assert len(graph.history("rings")) == 6


def test_a_name_is_a_label_or_a_property_and_a_write_needs_one(db):
    graph = cliques(db)
    found = sl.detect(graph, [2])
    graph.write(found, "Ring")
    graph.write(found, write_property="Node")  # which does not make the label Node ours
    for options, message in (
        ({"write_property": "Ring"}, "the name of a label"),
        ({"label": "Node"}, "the name of a property"),
        ({}, "Give a label, or `write_property`"),
    ):
        with pytest.raises(sl.SimpleLocalError, match=message):
            graph.write(found, **options)
    assert "6 Node" in db.cli("detect", 2, *FLAGS).stdout
    assert (graph.clear("Node"), len(db.labelled("Node"))) == (6, 180)


def test_neomodel_reads_members_that_have_only_a_property(db):
    import neomodel

    class Node(neomodel.StructuredNode):
        number = neomodel.IntegerProperty(db_property="id")
        rings = neomodel.ArrayProperty(neomodel.StringProperty())

    graph = cliques(db)
    found = sl.detect(graph, [2])
    neomodel.db.set_connection(driver=db.driver)
    graph.write(found, write_property="rings")
    member = Node.nodes.get(number=4)
    assert member.rings == [sl.cases([found])[0].id]
    member.save()
    assert (graph.refresh("rings").number, len(Node.nodes.all())) == (None, 180)
    graph.write(found, "Ring")
    with pytest.raises(neomodel.NodeClassNotDefined):
        Node.nodes.get(number=4)

"""Filters that compare unlike types, ask about what nothing has yet, or hold UUIDs and times."""

import datetime
import re
import uuid
import zoneinfo

import networkx as nx
import pytest
from support.notices import having, refused, warned
from support.servers import with_older_cypher

import neo4j_simplelocal as sl
from neo4j_simplelocal._errors import listening
from neo4j_simplelocal._neo4j.definition import Definition
from neo4j_simplelocal._neo4j.session.bolt import Bolt

DAY = datetime.date(2024, 1, 1)
CLIQUE = tuple(range(6))
ID = uuid.UUID(int=2**100 + 11)


@pytest.fixture
def ring(db):
    db.store(nx.ring_of_cliques(30, 6))
    db.run("MATCH ()-[r]->() SET r.at = datetime('2024-03-01T10:00Z'), r.amount = 300, r.code = '7', r.tags = ['a']")
    return db


def warnings_of(db, condition, method=sl.detect, **options):
    graph = db.graph(relationship_filter=condition, parameters={"day": DAY})
    with listening(quiet=True) as heard:
        method(graph, [2], **options)
    return heard


@pytest.mark.parametrize(
    ("condition", "named"),
    [
        ("r.at >= $day", "r.at, which has the type ZONED DATETIME, with a value of type DATE"),
        ("date('2024-01-01') < r.at", "r.at, which has the type ZONED DATETIME, with a value of type DATE"),
        ("r.at > datetime($day) AND r.at < date('2030-01-01')", "ZONED DATETIME, with a value of type DATE"),
        ("r.code > 5", r"r.code, which has the type STRING, with a value of type INTEGER.*toFloat\(r.code\)"),
        ("r.code IN [7, 8]", "r.code, which has the type STRING"),
        ("r.code <> 7", "r.code, which has the type STRING"),
        ("NOT r.amount = '300'", "r.amount, which has the type INTEGER, with a value of type STRING"),
        ("r.amount > 1 AND (r.code = 7) = false", "r.code, which has the type STRING"),
        pytest.param(" OR ".join(f"r.code = {i}" for i in range(50)), "r.code, which has the type STRING", id="long"),
        ("r.amount STARTS WITH '3'", "r.amount, which has the type INTEGER"),
        ("r.amount > r.code", "r.amount, which has the type INTEGER, with a value of type STRING"),
        ("r.tags = 'a'", "value IN r.tags"),
        ("1 IN r.tags", "r.tags, which has the type STRING"),
    ],
)
def test_the_property_and_both_types_are_named(ring, condition, named):
    heard = warnings_of(ring, condition)
    assert sum(bool(re.search(named, message)) for message in heard) == 1, heard
    assert not any("Widen" in message for message in heard)


@pytest.mark.parametrize(
    "condition",
    [
        "r.amount > 200.5 AND r.amount IN [300, 'none']",
        "r.at > $day OR r.at > datetime($day)",
        "r:LINK OR r.code > 5",
        "r.amount < 1 OR (r.code > 5) IS NULL",
        "r.amount > 1 OR (r.amount < 0 AND r.code > 5)",
        "1 < r.amount <= 300 AND 'a' IN r.tags AND r.tags <> ['b']",
    ],
)
def test_there_is_no_warning_where_the_outcome_does_not_hang_on_it(ring, condition):
    assert warnings_of(ring, condition) == []


def test_a_few_odd_values_are_found_by_each_way_of_running_and_only_nearby(every_db):
    db = every_db
    db.store(nx.disjoint_union(nx.ring_of_cliques(30, 6), nx.ring_of_cliques(30, 6)))
    db.run("MATCH (a)-[r]->(b) SET r.amount = CASE WHEN a.id + b.id = 7 THEN '300' ELSE 300 END")
    graph = db.graph(relationship_filter="r.amount > 200")
    with listening(quiet=True):
        near, far = sl.detect_many(graph, [[2], [200]])
        others = [sl.improve(graph, CLIQUE), sl.pagerank(graph, [2]), sl.detect(graph, [2], via=["*"])]
    assert far.warnings == ()
    assert all(any("type STRING" in message for message in one.warnings) for one in (near, *others))
    call = "MATCH (n:Node {id: 2}) CALL simplelocal.detect.stream([n], $config) YIELD warnings RETURN warnings LIMIT 1"
    assert "`relationshipFilter` compares r.amount" in db.one(call, config={"relationshipFilter": "r.amount > 200"})[0]


def test_errors_name_the_types_too(ring):
    with refused(having("isolated", options=["relationship_filter"]) + having("type_clash", stored="ZONED DATETIME")):
        warnings_of(ring, "r.at > $day", sl.improve)
    with refused(having("fails_node_filter") + having("type_clash", name="n.id", stored="INTEGER")):
        sl.detect(ring.graph(node_filter="n.id >= '0'"), [2])


def test_is_null_on_a_property_that_nothing_has_yet(ring):
    graph = ring.graph(relationship_filter="r.notYetEnded IS NULL OR r.notYetEnded > $day", parameters={"day": DAY})
    with warned("filter_name_absent", absent="The database has no property 'notYetEnded'"):
        assert sl.detect(graph, [2]).nodes == CLIQUE
    with refused("name_absent", absent="The database has no property 'notYetEnded'"):
        warnings_of(ring, "r.notYetEnded > $day")


def test_times_with_zones(ring):
    ring.run("MATCH ()-[r]->() SET r.opens = time('09:00+01:00')")

    def detect(zone):
        parameters = {"at": datetime.time(9, tzinfo=zone)}
        return sl.detect(ring.graph(relationship_filter="r.opens = $at", parameters=parameters), [2]).nodes

    with refused("time_in_named_zone") as raised:
        detect(zoneinfo.ZoneInfo("Europe/Oslo"))
    advised = eval(re.search(r"tzinfo=(.*\))", str(raised.value))[1])
    assert detect(advised) == detect(zoneinfo.ZoneInfo("Etc/GMT-1")) == CLIQUE


def test_a_uuid_finds_its_text_as_a_key_and_in_a_filter(every_db):
    every_db.store(nx.ring_of_cliques(30, 6))
    every_db.run("MATCH (n:Node) SET n.tenant = $id, n.uid = CASE n.id WHEN 2 THEN $id ELSE n.id END", id=str(ID))
    every_db.run("CREATE INDEX FOR (n:Node) ON (n.uid)")
    every_db.run("CALL db.awaitIndexes()")
    graph = every_db.graph(key_property="uid", node_filter="n.tenant IN [$id]", parameters={"id": ID})
    assert set(sl.detect(graph, [ID]).nodes) == set(sl.detect(graph, [str(ID)]).nodes) == {0, 1, str(ID), 3, 4, 5}
    with refused("no_such_key"):
        sl.detect(graph, [uuid.UUID(int=5)])


@pytest.mark.parametrize("condition", ["n.id = $id", "n.id IN [$id]", "$id IN n.ids", "NOT n.id <> $id"])
@with_older_cypher
def test_a_filter_matches_a_native_uuid(every_db, condition):
    """Community cannot store one, so a map stands for the node. A server that has none cannot be sent one."""
    database, graph = Bolt.on(every_db.driver), Definition.of({"node_filter": condition, "parameters": {"id": ID}})
    query = f"WITH {{id: $stored, ids: [$stored]}} AS n RETURN {graph.node_condition.on('n')}, {graph.clash_at('n')}"
    with database.reading() as cypher:
        cypher("RETURN 1")
        assert database.takes_uuids == every_db.version.startswith("2026")
        stored = ID if database.takes_uuids else str(ID)
        assert cypher(query, stored=stored, **graph.arguments) == [[True, None]]

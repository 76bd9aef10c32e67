"""`detectMany` and the `warnings` column, on real servers."""

import neo4j
import pytest
from support.graphs import planted
from support.notices import warned
from support.servers import with_older_cypher

import neo4j_simplelocal as sl
from neo4j_simplelocal._calls.procedures import PROCEDURES
from neo4j_simplelocal._spelling import camel

SEEDS = "WITH [id IN $ids | head(COLLECT { MATCH (n:Node {id: id}) RETURN n })] AS seeds"
STREAM = f"{SEEDS} CALL simplelocal.detectMany.stream(seeds, $config) YIELD %s"
WRITE = f"""{SEEDS} CALL simplelocal.detectMany.write(seeds, $config)
YIELD nodeLabelsWritten, communityCount, failedCount, warnings
RETURN nodeLabelsWritten, communityCount, failedCount, warnings"""
ALONE, OTHER_KIND, MISSING = 500, 501, 999


def store(db):
    db.store(planted())
    db.run("CREATE (:Node {id: $alone}), (:Node:Closed {id: $other})", alone=ALONE, other=OTHER_KIND)


def test_each_seed_gets_pythons_answer_and_a_bad_one_fails_only_its_row(every_db):
    store(every_db)
    ids = [0, MISSING, 25, OTHER_KIND, ALONE, 1, 0]
    columns = "seed, communityId, nodes, error, warnings, relationshipsRead"
    query = STREAM % f"{columns} RETURN seed.id, communityId, [n IN nodes | n.id], error, warnings, relationshipsRead"
    rows = every_db.run(query, ids=ids, config={"nodeFilter": "NOT n:Closed"})
    seeds, community_ids, members, errors, warnings, reads = zip(*rows, strict=True)

    with warned("seeds_alone"):
        expected = sl.detect_many(every_db.graph(node_filter="NOT n:Closed"), [[id] for id in ids])
    assert list(seeds) == [None if id == MISSING else id for id in ids]
    assert [tuple(sorted(one)) for one in members] == [getattr(one, "nodes", ()) for one in expected]
    assert [error is not None for error in errors] == [isinstance(one, Exception) for one in expected]
    assert "null" in errors[1]
    assert "`nodeFilter`" in errors[3]
    assert community_ids[0] == community_ids[5] == community_ids[6] != community_ids[2]
    assert (community_ids[1], community_ids[3]) == (None, None)
    assert [len(notes) for notes in warnings] == [0, 0, 0, 0, 1, 0, 0]
    assert "no community" in warnings[4][0]
    assert reads[6] < reads[0] / 10, "the seeds share their reads"


@with_older_cypher
def test_write_labels_the_list_with_the_ids_that_stream_gives(every_db):
    store(every_db)
    before, ids = every_db.contents(), [0, 1, 25, MISSING]
    streamed = every_db.run(
        STREAM % "communityId, nodes UNWIND nodes AS n RETURN n.id, collect(DISTINCT communityId)", ids=ids, config={}
    )
    ((written, communities, failed, warnings),) = every_db.run(
        WRITE, ids=ids, config={"writeLabel": "Ring", "writeProperty": "rings"}
    )
    assert (written, communities, failed) == (len(streamed), 2, 1)
    assert ["The seed is null" in note for note in warnings] == [True]
    assert sorted(every_db.run("MATCH (n:Ring) RETURN n.id, n.rings")) == sorted(streamed)
    assert every_db.run("CALL simplelocal.clear('Ring')") == [[written, written, []]]
    assert every_db.contents(history=False) == before


@pytest.mark.parametrize(
    ("ids", "config", "message"),
    [
        ([], {"writeLabel": "Ring"}, "no seeds"),
        ([MISSING], {"writeLabel": "Ring"}, "Every seed failed"),
        ([25], {}, "needs `writeLabel`"),
        ([25], {"writeLabel": "Node"}, "was not written by SimpleLocal"),
        ([25], {"writeLabel": "Ring", "writeProperty": "id"}, "already have the property"),
        ([25], {"writeLabel": "Ring", "nodeLabels": ["Nod"]}, "Did you mean 'Node'"),
    ],
)
def test_a_write_that_cannot_be_done_leaves_the_last_one(db, ids, config, message):
    store(db)
    db.run(WRITE, ids=[0], config={"writeLabel": "Ring"})
    before = db.contents()
    with pytest.raises(neo4j.exceptions.ClientError, match=message):
        db.run(WRITE, ids=ids, config=config)
    assert db.contents() == before


def test_a_write_keeps_its_warnings_short(db):
    db.run("UNWIND range(0, 29) AS id CREATE (:Node {id: id})")
    ((*_, warnings),) = db.run(WRITE, ids=list(range(30)), config={"writeLabel": "Ring", "minStrength": 0})
    assert ["and 29 more: Found no community" in note for note in warnings] == [True, False]
    assert "passed over 30 of 30" in warnings[1]
    db.graph().clear("Ring")
    config = {"writeLabel": "Ring", "minStrength": 0, "nodeFilter": "n.id = 0"}
    ((*_, warnings),) = db.run(WRITE, ids=list(range(30)), config=config)
    assert len(warnings) == 22
    assert (warnings[-2][:17], warnings[-1][:21]) == ("There are 10 more", "The write passed over")


@pytest.mark.parametrize("procedure", ["detect.stats", "detect.write", "explore.stream", "pagerank.stats"])
def test_warnings_are_a_column_in_cyphers_spelling(db, procedure):
    store(db)
    query = f"MATCH (n:Node {{id: 0}}) CALL simplelocal.{procedure}([n], $config) YIELD warnings RETURN warnings"
    config = {"writeLabel": "Ring"} if procedure.endswith("write") else {}
    assert db.run(query, config=config)[0] == [[]]
    if procedure.endswith("write"):
        with pytest.raises(neo4j.exceptions.ClientError, match="Raise `maxReads`"):
            db.run(query, config=config | {"maxReads": 60})
    else:
        ((warnings,),) = db.run(query, config={"maxReads": 60})
        assert "Raise `maxReads`" in warnings[0]


def test_the_server_has_the_declared_columns(db):
    signatures = db.run("SHOW PROCEDURES YIELD name, returnDescription AS columns RETURN name, columns")
    stored = {name: {column["name"]: column["type"] for column in columns} for name, columns in signatures}
    for procedure in PROCEDURES:
        assert stored[procedure.name] == {camel(column.name): column.type for column in procedure.columns}

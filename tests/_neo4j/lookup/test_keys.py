"""A node that exists is found, whatever type its key has and however it is indexed."""

import datetime
import decimal
import json
import uuid
import zoneinfo

import neo4j
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.notices import refused, warned
from support.servers import FLAGS, GRAPH

import neo4j_simplelocal as sl
from benchmarks.profiling import Profiled

RING = nx.ring_of_cliques(8, 4)
NOON = datetime.datetime(2024, 1, 1, 12)


def day(node):
    return NOON.date() + datetime.timedelta(node)


def store(db, key):
    db.store(nx.relabel_nodes(RING, key))
    return tuple(sorted(key(node) for node in range(4, 8)))


@pytest.mark.parametrize(
    ("key", "given"),
    [
        (int, [[np.int64(6)], [np.uint8(6)], [6.0], [decimal.Decimal(6)], pd.Series([6], dtype="Int64"), [(6,)]]),
        (str, [[np.str_("6")], np.array(["6"]), pd.DataFrame({"id": ["6"]})]),
        (lambda node: node + 0.5, [[np.float32(6.5)], [decimal.Decimal("6.5")]]),
        (lambda node: str(uuid.UUID(int=node)), [[uuid.UUID(int=6)]]),
        (day, [[day(6)], [neo4j.time.Date(2024, 1, 7)], [pd.Timestamp(day(6))], np.array([day(6)], "M8[ns]")]),
        (lambda node: str(day(node)), [[day(6)]]),
        (lambda node: NOON + datetime.timedelta(node), [[pd.Timestamp("2024-01-07T12")], ["2024-01-07T12:00"]]),
    ],
    ids=["integer", "text", "float", "uuid", "date", "date as text", "datetime"],
)
def test_scalars_of_other_libraries(db, key, given):
    members = store(db, key)
    for seeds in given:
        found = sl.detect(db.graph(), seeds, keep=seeds)
        assert found.nodes == members
        assert db.graph().write(found, "Ring") == 4
    assert db.labelled("Ring") == members


def test_a_key_with_a_zone_finds_its_node_and_the_answer_has_element_ids(db):
    oslo = NOON.replace(tzinfo=zoneinfo.ZoneInfo("Europe/Oslo"))
    db.store(RING)
    db.run("MATCH (n:Node) SET n.id = datetime('2024-01-01T12:00+01:00') + duration({days: n.id - 6})")
    found = sl.detect(db.graph(), [oslo])
    assert len(found.nodes) == 4
    assert sl.improve(db.graph(), found.nodes).nodes == found.nodes


def test_true_is_not_1(db):
    db.store(RING)
    with refused("no_such_key", key_property="id", names=[True]):
        sl.detect(db.graph(), [True])


def test_what_the_driver_returns(db):
    db.store(RING)
    query = "MATCH (n:Node {id: 6}) RETURN n"
    eager, node = db.driver.execute_query(query), db.one(query)
    for seeds in (node, [node], eager, eager.records, eager.records[0], db.run(query), db.run(f"{query}.id")):
        found = sl.detect(db.graph(), seeds, keep=[node])
        assert found.nodes == (4, 5, 6, 7)
    assert node.element_id in sl.detect(db.graph(key_property=None), [node]).nodes
    db.graph().write(found, "Ring")
    assert json.loads(db.one("MATCH (run:SimpleLocalRun) RETURN run.settings"))["keep"] == [6]
    assert found.to_pandas().set_index("node").loc[6].tolist() == [
        "seed",
        node.element_id,
        found.scores[found.nodes.index(6)],
    ]
    db.run("MATCH (n:Node {id: 6}) SET n.id = 600")
    with refused("driver_node_gone"):
        sl.detect(db.graph(), [node])


@pytest.mark.parametrize(
    "key",
    [lambda node: -node - 0.5, lambda node: node * 1e22, day, lambda node: NOON + datetime.timedelta(node, 0, 5)],
    ids=["negative", "exponent", "date", "datetime"],
)
def test_the_command_line_takes_every_key_that_it_prints(db, tmp_path, key):
    members = store(db, key)
    table, output = tmp_path / "members.csv", tmp_path / "each.jsonl"
    lines = db.cli("detect", key(6), *FLAGS, "--csv", table).stdout.splitlines()
    printed = " ".join(line.strip() for line in lines if line.startswith("  ")).split(", ")
    assert printed == list(map(str, members))
    found = json.loads(db.cli("improve", *printed, *FLAGS, "--json", "--explain").stdout)["nodes"]
    assert json.loads(db.cli("improve", *found, *FLAGS, "--json").stdout)["nodes"] == found
    each = ["detect", "--each", "--seeds-file", table, *FLAGS, "--output", output]
    db.cli(*each)
    write = ["--write-label", "Ring", "--write-property", "rings", "--min-strength", 0]
    assert "4 of 4 seeds" in db.cli(*each, "--resume", *write).stderr
    assert db.labelled("Ring") == members
    assert db.run("MATCH (n:Ring) RETURN DISTINCT n.rings") == [[[json.loads(output.read_text().split("\n")[0])["id"]]]]


def test_a_name_with_a_line_break_is_taken_as_printed(db):
    store(db, lambda node: f"a\n{node}")
    assert r"a\n4, a\n5, a\n6, a\n7" in db.cli("detect", r"a\n6", *FLAGS).stdout


def test_a_job_takes_and_gives_dates(db):
    members = store(db, day)
    db.run(
        "CREATE (:SimpleLocalJob {status: 'queued', operation: 'detect', nodes: [date('2024-01-07')], "
        "keyProperty: 'id', explain: true})"
    )
    db.cli("worker", "--once")
    assert tuple(db.one("MATCH (job:SimpleLocalJob) RETURN job.members")) == members


def test_a_header_is_told_from_a_node_without_a_scan(db, tmp_path):
    db.store(RING)
    (tmp_path / "seeds.csv").write_text("n.id\n6\nTotal\n")
    done = db.cli("detect", "--seeds-file", tmp_path / "seeds.csv", "--key-property", "id", "--json")
    assert (json.loads(done.stdout)["nodes"], "Warning" in done.stderr) == ([4, 5, 6, 7], False)


def create_index(db, kind):
    db.run(f"CREATE {kind} INDEX FOR (n:Node) ON (n.name)")
    db.run("CALL db.awaitIndexes()")


@pytest.mark.parametrize("labels", [["Node"], None])
def test_a_text_index_finds_text(every_db, labels):
    db = every_db
    db.store(RING)
    db.run("MATCH (n:Node) SET n.name = CASE n.id WHEN 30 THEN 30 ELSE 'n' + n.id END")
    create_index(db, "TEXT")
    database = Profiled(db.driver, node_labels=labels, key_property="name")
    assert sl.detect(database.graph, ["n6"]).nodes == ("n4", "n5", "n6", "n7")
    assert not [step for step in database.steps if "Scan" in step.operator]
    with pytest.warns(sl.SimpleLocalWarning, match="is scanned"):
        assert sl.detect(database.graph, [30]).nodes == (30, "n28", "n29", "n31")


@pytest.mark.parametrize("labels", [["Node"], None])
@pytest.mark.parametrize("kind", ["RANGE", "TEXT"])
def test_the_warning_ends_once_the_index_is_there(db, labels, kind):
    db.store(RING)
    db.run("MATCH (n:Node) SET n.name = 'n' + n.id")
    graph = db.graph(node_labels=labels, key_property="name")
    with pytest.warns(sl.SimpleLocalWarning, match="CREATE INDEX"):
        before = sl.detect(graph, ["n6"])
    create_index(db, kind)
    assert sl.detect(graph, ["n6"]) == before


def test_equal_runs_compare_equal(db):
    db.store(RING)
    graph = db.graph()
    first, second, (batched,) = sl.detect(graph, [6]), sl.detect(graph, [6]), sl.detect_many(graph, [[6]])
    assert first.work.queries != second.work.queries
    assert len({first, second, batched}) == 1
    assert first != sl.detect(graph, [10])


@pytest.mark.parametrize("method", [sl.detect, sl.improve, sl.pagerank])
def test_a_weight_that_only_nodes_have_is_reported(db, method):
    db.store(RING)
    graph = sl.Neo4jGraph(db.driver, **GRAPH, relationship_weight_property="id", default_weight=1)
    with warned("default_weight_for_all", relationship_weight_property="id"):
        unweighted = method(graph, [5, 6])
    db.run("MATCH (:Node {id: 5})-[r]-(:Node {id: 6}) SET r.id = 1")
    assert method(graph, [5, 6]) == unweighted

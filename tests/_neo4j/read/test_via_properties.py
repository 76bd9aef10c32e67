"""With `via_properties`, a run gives what it would if each value were a node, and it only seeks in indexes."""

import datetime
import json
import random
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.notices import having, refused, warned
from support.servers import with_older_cypher
from support.sharing import Shared, ViaInMemory, assert_same

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.read.values import is_placeholder

pytestmark = pytest.mark.filterwarnings("ignore:Found no community|The set is only|A thing of")

FIELDS = ["phone", "email", "born"]
BY_VALUE = {"via_properties": FIELDS}
TWINS = [{"id": id, "phone": "555-01", "email": "e1", "born": datetime.date(1980, 3, 1)} for id in (0, 1)]


def table(db, rows, indexed=FIELDS, label="Client", **options):
    db.run(f"UNWIND $rows AS row CREATE (n:{label}) SET n = row", rows=rows)
    for name in ("id", *indexed):
        db.run(f"CREATE INDEX IF NOT EXISTS FOR (n:{label}) ON (n.{name})")
    db.run("CALL db.awaitIndexes()")
    return Shared().graph(db, **options)


def follow(db, error):
    db.run(error.value.notice.values["create"])
    db.run("CALL db.awaitIndexes()")


@with_older_cypher
def test_every_method_gives_what_it_does_where_values_are_nodes(every_db):
    draw, flat, rows = random.Random(0), Shared(600), [{"id": id} for id in range(600)]
    for name, variety in [("phone", 900), ("email", 300), ("born", 40), ("town", 2)]:
        owners = {}
        for row in rows:
            value = random.Random(f"{name}{row['id'] // 5}") if draw.random() < 0.7 else draw
            row[name] = f"v{value.randrange(variety)}"
            owners.setdefault(row[name], []).append(row["id"])
        for clients in owners.values():
            flat.share(clients)
    asked = {"via_properties": [*FIELDS, "town"]}
    graph, whole = table(every_db, rows, asked["via_properties"]), sl.MemoryGraph(ViaInMemory(flat))
    for method, nodes, options in [
        (sl.improve, range(12), {}),
        (sl.detect, [7], {}),
        (sl.pagerank, [7], {"tolerance": 0.01, "damping": 0.8}),
    ]:
        assert_same(method(graph, nodes, **asked, **options), method(whole, nodes, via=["*"], **options))
    seeds = range(0, 600, 100)
    with ThreadPoolExecutor(1) as one_thread:
        batch = sl.detect_many(graph, [[seed] for seed in seeds], executor=one_thread, **asked)
    singles = [sl.detect(graph, [seed], **asked) for seed in seeds]
    assert batch == singles
    assert sum(one.work.queries for one in batch) <= 30 >= max(one.work.queries for one in singles)
    with warned("budget_reached"):
        assert sl.detect(graph, [7], max_reads=900, **asked).work.relationships_read <= 900


def test_the_evidence_names_values_on_every_surface(every_db):
    db, names = every_db, ["born=1980-03-01", "email=e1", "phone=555-01"]
    graph = table(db, TWINS)
    found = sl.detect(graph, [0], **BY_VALUE)
    seed, _, value, *_ = graph.explain(found, properties=["phone"])
    assert (found.nodes, found.connectors, found.verdict) == ((0, 1), tuple(names), "clear")
    assert seed.evidence == "shares born=1980-03-01, email=e1 and phone=555-01 with 1"
    assert (seed.links[1], value.node) == (sl.Link(1, "email=e1", "email", None, {}), names[0])
    assert set(graph.to_networkx(found)) == {0, 1, *names}
    assert "phone=555-01" in graph.to_html(found)
    assert db.run(
        "MATCH (c:Client {id: 0}) CALL simplelocal.detect.explain([c], {viaProperties: $fields}) "
        "YIELD node, shared, links, path RETURN node.id, shared, links[0].thing, length(path)",
        fields=FIELDS,
    ) == [[0, names, names[0], 0], [1, names, names[0], None]]
    assert (
        seed.evidence
        in db.cli("detect", 0, "--key-property", "id", "--via-properties", ",".join(FIELDS), "--explain").stdout
    )
    job = {"status": "queued", "operation": "detect", "nodes": [0], "keyProperty": "id", "viaProperties": FIELDS}
    db.run("CREATE (:SimpleLocalJob $job)", job=job)
    db.cli("worker", "--once")
    assert db.one("MATCH (job:SimpleLocalJob) RETURN [job.members, job.connectors]") == [[0, 1], names]


def test_values_count_beside_things_and_relationships(db):
    graph = table(db, [{"id": 0, "phone": "p"}, {"id": 1, "phone": "p"}], ["phone"])
    db.run("MATCH (a {id: 0}), (b {id: 1}) CREATE (a)-[:HAS]->(:Device {id: 7})<-[:HAS]-(b), (a)-[:PAID]->(b)")
    alone, both = (sl.detect(graph, [0], via_properties="phone", via=via) for via in (None, "Device"))
    assert (alone.volume, both.volume) == pytest.approx((2 * 2**1.5, 2 * 3**1.5))
    assert graph.explain(both)[0].evidence == "shares phone=p and 1 device (7) with 1; 1 PAID to 1"


def test_a_value_is_known_by_its_text(db):
    rows = [{"id": 0, "phone": 5550100, "email": 7.0}, {"id": 1, "phone": "5550100", "email": "7"}]
    rows[0]["born"], rows[1]["born"] = datetime.date(1980, 3, 1), "1980-03-01"
    graph = table(db, [*rows, {"id": 2, "phone": "05550100", "email": "7.0"}])
    for seed in (0, 1):
        assert sl.detect(graph, [seed], **BY_VALUE).connectors == ("born=1980-03-01", "email=7", "phone=5550100")
    assert sl.detect(graph, [2], **BY_VALUE).nodes == (2,)


@pytest.mark.parametrize(
    "text",
    [
        "",
        " \t",
        "-",
        "?",
        "N/A",
        "n.a.",
        "#N/A",
        "NULL",
        "None",
        "nan",
        "Not given",
        "0",
        "000-000-0000",
        "XXXX",
        "99999",
    ],
)
def test_placeholders_are_no_values(text):
    assert is_placeholder(text)


@pytest.mark.parametrize("text", ["7", "F", "Nora", "1000", "555-0100", "na@example.org", "李"])
def test_other_texts_are(text):
    assert not is_placeholder(text)


def test_placeholders_tie_nobody(db):
    graph = table(db, [*TWINS, *({"id": id, "phone": 0, "email": "N/A", "born": " "} for id in range(2, 8))])
    assert [case.nodes for case in sl.cases(sl.detect_many(graph, [[id] for id in range(8)], **BY_VALUE))] == [(0, 1)]


def test_a_common_value_costs_a_bounded_read_and_counts_by_the_members_that_pass(db):
    graph, reads = table(db, TWINS), []
    for count in (1000, 11_000):
        filtered = sl.detect(Shared().graph(db, node_filter="n.id >= 0"), [0], **BY_VALUE)
        assert "phone=555-01" in filtered.connectors
        db.run("UNWIND range(1, $count) AS i CREATE (:Client {id: -1, phone: '555-01'})", count=count)
        found = sl.detect(graph, [0], **BY_VALUE)
        assert (found.nodes, len(found.connectors)) == ((0, 1), 2)
        reads.append(found.work.reads_by_round[0])
    assert reads == [256 + 4] * 2
    assert len(sl.detect(Shared().graph(db, node_filter="n.id >= 0"), [0], **BY_VALUE).connectors) == 2


def test_the_errors_statement_makes_the_index_that_is_lacking(db):
    with refused(having("values_need_index", name="phone") + having("likewise_for", names=FIELDS[1:])):
        sl.detect(table(db, TWINS, []), [0], **BY_VALUE)
    graph = table(db, [], FIELDS[1:])
    for labels in ("Client", None):
        with refused("values_need_index", name="phone"):
            sl.detect_many(graph, [[0], [1]], member_labels=labels, **BY_VALUE)
    with refused("values_need_index", name="phone") as error:
        sl.detect(graph, [0], **BY_VALUE)
    follow(db, error)
    db.run("MATCH (n {id: 0}) SET n:Flagged")
    graph.write(sl.detect(graph, [0], **BY_VALUE), "Twin")
    assert graph.refresh("Twin").node_count == 2
    with refused("values_need_index", create="CREATE INDEX FOR (n:`Flagged`) ON (n.`phone`)"):
        sl.detect(graph, [1], member_labels=["Client", "Flagged"], **BY_VALUE)
    db.run(
        f"DROP INDEX {db.one('SHOW INDEXES YIELD name, properties WHERE properties = $on RETURN name', on=['born'])}"
    )
    with refused("values_need_index", name="born"):
        sl.detect(graph, [1], **BY_VALUE)


def test_a_list_has_several_values(every_db):
    db, odd = every_db, 'a "b" \\ AND*'
    rows = [{"id": 0, "phone": ["p1", odd, "N/A"]}, {"id": 1, "phone": [odd, "p1", "p1"]}, {"id": 2, "phone": "p1"}]
    graph = table(db, [*rows, {"id": 3, "phone": ["P1", "a", "N/A"]}], ["phone"])
    for seed in (0, 2):  # Its one value would not lead to the lists.
        with refused("lists_need_index") as error:
            sl.detect(graph, [seed], via_properties="phone")
    follow(db, error)
    found = sl.detect(graph, [0], keep=[2], via_properties="phone")
    assert (found.nodes, found.connectors, found.cut) == ((0, 1, 2), (f"phone={odd}", "phone=p1"), 0)
    call = "MATCH (c {id: 0}) CALL simplelocal.detect.stream([c], {viaProperties: 'phone'}) YIELD node RETURN node.id"
    assert db.run(call + " ORDER BY node.id") == [[0], [1]]


def test_an_excluded_value_stays_out_of_a_refresh_and_of_the_pages_next_run(db):
    graph = table(db, [*TWINS, {"id": 2, "phone": "555-01", "born": TWINS[0]["born"]}])
    db.run("MATCH (n) WHERE n.id < 2 SET n.street = 's1'")
    asked = {"via_properties": [*FIELDS, "street"], "exclude": ["phone=555-01"]}
    table(db, [], ["street"])
    found = sl.detect(graph, [0], **asked)
    assert (found.nodes, "phone=555-01" in found.connectors) == ((0, 1), False)
    assert "phone=555-01" not in {name for row in graph.explain(found) for name in row.shared}
    graph.write(found, "One")
    config = {"viaProperties": asked["via_properties"], "exclude": asked["exclude"], "writeLabel": "Many"}
    db.run("MATCH (c {id: 0}) CALL simplelocal.detectMany.write([c], $config) YIELD joined RETURN 1", config=config)
    for label in ("One", "Many"):
        change = graph.refresh(label)
        assert (change.node_count, change.warnings, change.settings["exclude"]) == (2, (), ["phone=555-01"])
    data = json.loads(re.search('type="application/json">(.*?)</script>', graph.to_html(found))[1])
    (call,), ((marked, _),) = [call for call in data["calls"] if call["title"] == "Cypher"], data["marks"]
    query = "".join(
        part if isinstance(part, str) else call["words"][marked] * (part[0] == "exclude") for part in call["parts"]
    )
    assert sorted(node["id"] for (node,) in db.run(query)) == [0, 1]


def test_records_of_another_label_are_named_and_can_be_members(db):
    table(db, [TWINS[0] | {"id": 2}], label="Billing")
    graph = table(db, TWINS)
    with warned("others_share_things", member_labels=["Client", "Billing"]):
        assert sl.detect(graph, [0], **BY_VALUE).nodes == (0, 1)
    assert sl.detect(graph, [0], member_labels=["Client", "Billing"], **BY_VALUE).nodes == (0, 1, 2)


def test_what_cannot_be_asked(db):
    graph = table(db, [*TWINS, {"id": 2, "born": datetime.datetime(1980, 3, 1, tzinfo=datetime.UTC)}])
    with refused(having("name_absent", option="via_properties", meant="phone")):
        sl.detect(graph, [0], via_properties="Phone")
    with refused("value_not_matchable", name="born"):
        sl.detect(graph, [2], **BY_VALUE)
    with refused("is_a_value"):
        sl.detect(graph, ["email=e1"], **BY_VALUE)

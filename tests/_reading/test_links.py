"""Each link is a stored fact about one pair, on every surface, and the words say no more."""

import csv
import datetime
import json
import pickle
from collections import Counter

import pytest
from support.notices import warned
from support.sharing import DEAD_ENDS, Shared, generated

import neo4j_simplelocal as sl

pytestmark = pytest.mark.filterwarnings(DEAD_ENDS)

ALL = {"via": ["*"]}
DAY = datetime.date(2024, 3, 1)


@pytest.fixture
def paying(db):
    """Clients 0 to 2 share two phones pair by pair, and 2 has paid 0 twice. The outsider 3 has paid 1."""
    made = Shared(30)
    for pair in 2 * [(0, 1), (0, 2), (1, 2)]:
        made.share(pair)
    for _ in range(4):
        made.share([3, 4])
    for payer, payee in [(2, 0), (2, 0), (3, 1)]:
        made.pay(payer, payee)
    made.store(db)
    db.run(
        "MATCH ({id: 2})-[r:PAID]->() WITH collect(r) AS rs FOREACH (r IN rs[..1] | SET r.amount = 75, r.at = $day)",
        day=DAY,
    )
    db.run("MATCH ({id: 3})-[r:PAID]->() SET r.amount = 9")
    return made.graph(db)


@pytest.mark.parametrize("options", [ALL, {}])
def test_the_links_are_just_the_stored_facts(db, options):
    made = generated(1).store(db)
    graph = made.graph(db, relationship_weight_property="weight")
    found = sl.improve(graph, range(16), hops=0 if options else 1, epsilon=3, **options)
    owners, _ = made.held(weigh=lambda kind, weight: weight)
    rows = graph.explain(found, properties=["weight"])
    assert {row.role for row in rows} >= {"seed", "near"}
    for row in (row for row in rows if row.role != "connector"):
        others = set(found.nodes) - {row.node}
        direct = Counter(
            (head if tail == row.node else tail, kind, tail == row.node, weight)
            for tail, kind, head, weight in made.relationships
            if weight and row.node in (tail, head) and {tail, head} & others
        )
        told = [link for link in row.links if link.thing is None]
        assert Counter((link.other, link.type, link.outgoing, link.properties["weight"]) for link in told) == direct
        shared = [
            (other, thing) for thing, of in owners.items() if options and row.node in of for other in others & of.keys()
        ]
        assert sorted((link.other, link.thing) for link in row.links if link.thing is not None) == sorted(shared)


def test_a_payment_has_its_direction_amount_and_date(paying):
    rows = {row.node: row for row in paying.explain(sl.detect(paying, [0], **ALL), properties=["amount", "at"])}
    assert rows[0].evidence.endswith("; 2 PAID from 2 (amount 75, at 2024-03-01)")
    assert rows[2].links[2:4] == (
        sl.Link(0, None, "PAID", True, {"amount": 75, "at": DAY}),
        sl.Link(0, None, "PAID", True, {}),
    )
    assert (rows[3].role, rows[3].evidence) == ("near", "1 PAID to 1 (amount 9)")
    assert rows[30].links == tuple(sl.Link(client, 30, "HAS", None, {}) for client in (0, 1))
    with warned("properties_absent", names=["Amount"]):
        paying.explain(sl.detect(paying, [0], **ALL), properties=["amount", "Amount"])


def test_members_are_named_together_only_where_the_clause_is_true_of_each(db):
    made = Shared(12)
    for _ in range(3):
        made.share(range(4))
    for other in range(4, 11):
        made.share([0, other], "Device")
    graph = made.store(db).graph(db)
    seed, *_ = graph.explain(sl.detect(graph, [0], keep=range(11), **ALL))
    devices = [f"shares 1 device ({11 + other}) with {other}" for other in range(4, 8)]
    assert seed.evidence.split("; ") == [
        "shares 3 phones (12, 13, 14) with each of 1, 2 and 3",
        *devices,
        "and 3 more links",
    ]
    assert len(seed.links) == 16


def test_things_with_no_caption_are_not_taken_for_the_same(db):
    db.run("CREATE (a:Client {id: 0}) FOREACH (id IN [1, 2] | CREATE (a)-[:HAS]->(:Phone)<-[:HAS]-(:Client {id: id}))")
    db.run("CREATE INDEX FOR (n:Client) ON (n.id)")
    db.run("CALL db.awaitIndexes()")
    graph = Shared().graph(db)
    seed, *_ = graph.explain(sl.detect(graph, [0], **ALL))
    assert seed.evidence == "shares 1 phone with 1; shares 1 phone with 2"


def test_namesakes_are_told_apart(db):
    made = Shared(3)
    for pair in 2 * [(0, 1), (0, 2)]:
        made.share(pair)
    made.store(db)
    seed, *ids = db.one("MATCH (c:Client) SET c.name = 'N1' WITH c ORDER BY c.id RETURN collect(elementId(c))")
    graph = Shared().graph(db, key_property=None)
    (said,) = (row.evidence for row in graph.explain(sl.detect(graph, [seed], **ALL)) if row.role == "seed")
    assert set(said.split("; ")) == {
        f"shares 2 phones (3, 5) with N1 ({ids[0]})",
        f"shares 2 phones (4, 6) with N1 ({ids[1]})",
    }


def test_a_procedure_gives_nodes_and_the_stored_types(every_db):
    db, made = every_db, Shared(9)
    phones = [made.share([0, 1]) for _ in range(3)]
    made.pay(1, 0)
    made.store(db)
    db.run("MATCH ()-[r:PAID]->() SET r.at = $day, r.took = duration('PT5M')", day=DAY)
    assert db.run(
        "MATCH (c:Client {id: 0}) CALL simplelocal.detect.explain([c], {via: ['*'], properties: ['at', 'took']}) "
        "YIELD node, links WHERE node = c UNWIND links AS link "
        "RETURN link.other.id, link.thing.id, link.type, link.outgoing, "
        "link.properties.at.year, link.properties.took.minutes"
    ) == [*([1, phone, "HAS", None, None, None] for phone in phones), [1, None, "PAID", False, 2024, 5]]


def test_the_csv_json_and_a_job_give_them(db, paying, tmp_path):
    payment = {"other": 2, "thing": None, "type": "PAID", "outgoing": False, "properties": {"at": "2024-03-01"}}
    flags = ["--via", "*", "--key-property", "id", "--explain", "--properties", "at"]
    printed = json.loads(db.cli("detect", 0, *flags, "--json", "--csv", tmp_path / "why.csv").stdout)
    first, *_ = csv.DictReader((tmp_path / "why.csv").read_text("utf-8-sig").splitlines())
    job = {"status": "queued", "operation": "detect", "nodes": [0], "keyProperty": "id", "explain": True}
    db.run("CREATE (:SimpleLocalJob $job)", job=job | ALL | {"properties": ["at"]})
    db.cli("worker", "--once")
    stored = json.loads(db.one("MATCH (job:SimpleLocalJob) RETURN job.explanation"))
    assert printed["explanation"][0]["links"] == json.loads(first["links"]) == stored[0]["links"]
    assert payment in stored[0]["links"]


def test_a_reason_that_was_pickled_without_links_has_none():
    reason = sl.Reason(1, (), "seed", 1.0, 1.0, {}, (1,))
    del vars(reason)["links"]
    assert pickle.loads(pickle.dumps(reason)).links == ()

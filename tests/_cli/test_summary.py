"""A mixed result on the command line: its summary, its hints, its reasons, and the flags that change it."""

import csv
import datetime
import json
import re

import pytest
from support.bank import RING, small_bank

import neo4j_simplelocal as sl
from neo4j_simplelocal._cli.assignments import read_map
from neo4j_simplelocal._demo import bank as demo_bank
from neo4j_simplelocal._options import GraphOptions

GOOD = ["--key-property", "id", "--max-degree", 50, "--type-weights", "HAS=3", "--member-labels", "Client"]
PARAMETERS = next(option for option in GraphOptions.declared() if option.name == "parameters")


def test_the_summary_counts_labels_and_types_and_captions_nodes_without_the_key(db):
    small_bank(db)
    db.run("MATCH (n:Phone) SET n.digits = '555-\u001b' + n.id REMOVE n.id, n:Node")
    text = db.cli("detect", 0, *GOOD, "--size", 6).stdout
    assert text.partition("\n")[2].startswith(
        "Members (6):\n  0, 1, 2, 3, 4, 5\nConnectors (14):\n  (:Phone 555-\\x1b1"
    )
    assert "Members by label: 6 Client, 6 Node\nConnectors by label: 14 Phone\nInner ties by type: 31 HAS, " in text
    seed = db.one("MATCH (n:Node {id: 0}) SET n.name = 'first' RETURN elementId(n)")
    assert "(:Client:Node first)" in db.cli("detect", seed, *GOOD[2:6]).stdout


def test_explain_as_a_table_as_json_and_in_csv(db, tmp_path):
    small_bank(db)
    graph = db.graph(relationship_types=None, max_degree=50, type_weights={"HAS": 3})
    expected = graph.explain(sl.detect(graph, [0], member_labels=["Client"]))
    files = ["--csv", tmp_path / "why.csv", "--html", tmp_path / "why.html"]
    table = db.cli("detect", 0, *GOOD, "--explain", *files).stdout.partition("\n\n")[2].splitlines()
    assert [line.split()[:2] for line in table] == [["node", "role"], *([str(r.node), r.role] for r in expected)]
    assert table[2].endswith("0 - 1")
    assert "members and connectors" in (tmp_path / "why.html").read_text("utf-8")

    def saved():
        return list(csv.DictReader((tmp_path / "why.csv").read_text("utf-8-sig").splitlines()))

    assert [(row["role"], json.loads(row["ties"]), json.loads(row["path"])) for row in saved()] == [
        (row.role, row.ties, list(row.path)) for row in expected
    ]
    scales = json.loads(db.cli("explore", 0, *GOOD, "--explain", "--json").stdout)
    assert [len(scale["explanation"]) for scale in scales if "explanation" in scale] == [len(expected)]
    db.cli("detect", 0, *GOOD, *files[:2])
    assert [int(row["node"]) for row in saved() if row["role"] != "connector"] == list(RING)


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["least=200", "most=2.5e3"], {"least": 200, "most": 2500.0}),
        (["least=200,most=300"], {"least": 200, "most": 300}),
        (["code=007", "town=Oslo, Norway", "on=true"], {"code": "007", "town": "Oslo, Norway", "on": True}),
        (['code="42"', "other='a,b=c'", "empty="], {"code": "42", "other": "a,b=c", "empty": ""}),
        (['skip=["a,b=c", 1]'], {"skip": ["a,b=c", 1]}),
        (["since=2024-01-31"], {"since": datetime.date(2024, 1, 31)}),
        (["at=2024-01-31T10:00Z"], {"at": datetime.datetime(2024, 1, 31, 10, tzinfo=datetime.UTC)}),
        (['{"least": 200}'], {"least": 200}),
    ],
)
def test_parameters_as_they_are_typed(texts, expected):
    assert read_map(texts, PARAMETERS) == expected


@pytest.mark.parametrize(
    ("texts", "message"),
    [(["least"], "NAME=VALUE"), (["a=1", "a=2"], "twice"), (["a=['x']"], "as in JSON"), (["a=2024-13-01"], "month")],
)
def test_parameters_that_cannot_be_read(texts, message):
    with pytest.raises(sl.SimpleLocalError, match=message):
        read_map(texts, PARAMETERS)


def test_the_bank_demo_finds_a_planted_ring_and_says_why(db):
    ring = demo_bank.generate().rings[0]
    first = db.cli("demo", "--graph", "bank", "--home", db.home).stdout
    assert db.one("MATCH (n:Ring) WITH n ORDER BY n.number RETURN collect(n.number)") == ring
    assert all(
        re.search(rf"^{client} +member +[\d.]+ +\d+% +{ring[0]} - .*{client} +shares \d .* with C", first, re.M)
        for client in ring[1:]
    )
    assert len(db.run(first.partition("Try:")[2].splitlines()[0])) > len(ring)
    counts = "RETURN COUNT { () }, COUNT { ()-->() }"
    before = db.run(counts)
    assert json.loads(db.cli("demo", "--graph", "bank", "--home", db.home, "--json").stdout)["nodes"] == ring
    assert db.run(counts) == before


def test_the_bank_demo_leaves_the_users_own_clients_alone(db):
    db.run("CREATE (:Client {number: 1})")
    before = db.contents()
    assert "another --home" in db.cli("demo", "--graph", "bank", "--home", db.home, status=1).stderr
    assert db.contents() == before

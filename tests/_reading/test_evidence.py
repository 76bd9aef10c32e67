"""With `via`, a result's reasons list the things that members share, on every surface."""

import csv
import json
import pickle
import re
from itertools import pairwise

import networkx as nx
import pytest
from support.pages import in_words, saved_rows
from support.sharing import DEAD_ENDS, Shared, generated

import neo4j_simplelocal as sl

ALL = {"via": ["*"]}
SAID = (
    "shares 2 phones (40, 41) with 1; shares 1 email address (43) and 1 phone (41) with 2; 1 PAID to 1; 1 PAID from 1"
)


@pytest.fixture
def ring(db):
    """Clients 0 to 3, of whom 3 only pays. Client 4 shares an office with them, and with many others."""
    made = Shared(40)
    for owners, label in [((0, 1), "Phone"), ((0, 1, 2), "Phone"), ((1, 2), "Phone"), ((0, 2), "EmailAddress")]:
        made.share(owners, label)
    made.share([0], "Phone")
    made.share([2, *range(4, 40)], "IP")
    for payer, payee in [(0, 1), (1, 0), (3, 2), (3, 2), (3, 2), (3, 1)]:
        made.pay(payer, payee)
    return made.store(db).graph(db)


def test_the_evidence_in_words(ring):
    found = sl.detect(ring, [0], keep=[3], **ALL)
    rows = {row.node: row for row in ring.explain(pickle.loads(pickle.dumps(found)))}
    assert (found.nodes, found.connectors) == ((0, 1, 2, 3), (40, 41, 42, 43))
    assert (rows[0].shared, rows[0].evidence) == ((43, 40, 41), SAID)
    assert (rows[3].shared, rows[3].evidence) == ((), "3 PAID to 2; 1 PAID to 1")
    assert (rows[41].degree, rows[41].ties, rows[41].evidence) == (
        3,
        {"HAS": 3},
        "shared by 0, 1 and 2",
    )
    assert {row.evidence for row in rows.values() if row.role == "near"} == {"shares 1 IP (45) with 2"}
    assert (rows[1].path, rows[2].path, len(rows[3].path)) == ((0, 40, 1), (0, 43, 2), 4)
    assert SAID in in_words(found._repr_html_())


@pytest.mark.browser
def test_a_page_saves_the_same_words(ring, page, tmp_path):
    ring.to_html(sl.explore(ring, [0], **ALL), tmp_path / "case.html")
    page.goto((tmp_path / "case.html").as_uri())
    assert saved_rows(page)[0]["evidence"] == SAID


def test_without_via_the_evidence_is_of_relationships(db, ring):
    graph = Shared().graph(db, type_weights={"HAS": 3})
    seed, *_ = graph.explain(sl.improve(graph, [0, 1, 2, 3, 40, 41, 42, 43, 44], epsilon=9))
    assert (seed.ties, seed.shared) == ({"HAS": 12, "PAID": 2}, ())
    assert seed.evidence == "1 PAID to 1; 1 PAID from 1; 1 HAS to each of 40, 41, 43 and 44"
    memory = sl.MemoryGraph.from_networkx(nx.barbell_graph(4, 0))
    seed, *_ = memory.explain(sl.detect(memory, [0]))
    assert (seed.evidence, seed.links[0]) == ("1 tie to each of 1, 2 and 3", sl.Link(1, None, "", None, {}))


@pytest.mark.filterwarnings("ignore:Every relationship of", DEAD_ENDS)
@pytest.mark.parametrize("least", [1, 2])
def test_the_figures_are_those_of_the_graph_of_members(db, least):
    made = generated(0).store(db)
    g, owners = made.whole(least=least, weigh=lambda kind, weight: weight)
    graph = made.graph(db, relationship_weight_property="weight")
    found = sl.improve(graph, range(16), min_ties=least, **ALL)
    drawn, rows = graph.to_networkx(found), graph.explain(found)
    assert found.connectors
    assert any(row.role == "near" for row in rows) == (found.cut > 0)
    for row in rows:
        assert sum(row.ties.values()) == pytest.approx(row.share_inside * row.degree)
        if row.role != "connector":
            assert row.degree == pytest.approx(g.degree(row.node, "weight"))
            assert sum(row.ties.values()) == pytest.approx(
                nx.cut_size(g, [row.node], set(found.nodes) - {row.node}, "weight")
            )
        if row.role in ("seed", "member"):
            assert set(row.shared) == {thing for thing in found.connectors if row.node in owners[thing]}
        assert all(drawn.has_edge(*step) for step in pairwise(row.path))


def test_the_procedure_the_command_and_a_job_give_it(db, ring, tmp_path):
    assert db.run(
        "MATCH (c:Client {id: 0}), (payer:Client {id: 3}) "
        "CALL simplelocal.detect.explain([c], {via: ['*'], keep: [payer]}) "
        "YIELD node, shared, evidence, path WHERE node.id IN [0, 2] "
        "RETURN [n IN shared | n.id], evidence, [r IN relationships(path) | type(r)] "
        "ORDER BY node.id"
    ) == [
        [[43, 40, 41], SAID, []],
        [
            [43, 41, 42],
            "shares 1 email address (43) and 1 phone (41) with 0; shares 2 phones (41, 42) with 1; 3 PAID from 3",
            ["HAS", "HAS"],
        ],
    ]

    flags = ["--via", "*", "--key-property", "id", "--explain"]
    assert SAID in db.cli("detect", 0, *flags, "--csv", tmp_path / "why.csv").stdout
    first, *_ = csv.DictReader((tmp_path / "why.csv").read_text("utf-8-sig").splitlines())
    assert (json.loads(first["shared"]), first["evidence"]) == ([43, 40, 41], SAID)
    db.cli("detect", "--each", 0, *flags, "--output", tmp_path / "each.csv")
    (row,) = csv.DictReader((tmp_path / "each.csv").read_text("utf-8-sig").splitlines())
    assert (json.loads(row["connectors"]), json.loads(row["explanation"])[0]["evidence"]) == ([40, 41, 42, 43], SAID)

    job = {"status": "queued", "operation": "detect", "nodes": [0], "keyProperty": "id", "explain": True}
    db.run("CREATE (:SimpleLocalJob $job)", job=job | ALL)
    db.cli("worker", "--once")
    done = db.one("MATCH (job:SimpleLocalJob) RETURN properties(job)")
    assert (done["connectors"], json.loads(done["explanation"])[0]["shared"]) == ([40, 41, 42, 43], [43, 40, 41])


@pytest.mark.parametrize("names", [["9", "10"], ["10", "9"]])
def test_the_order_of_sharers_does_not_hang_on_element_ids(db, ring, names):
    db.run("UNWIND [1, 2] AS id MATCH (c:Client {id: id}) SET c.name = $names[id - 1]", names=names)
    said = db.one(
        "MATCH (c:Client {id: 0}) CALL simplelocal.detect.explain([c], {via: ['*']}) "
        "YIELD node, evidence WHERE node = c RETURN evidence"
    )
    assert re.findall(r"with (\d+)", said) == ["9", "10"]


def test_a_jobs_via_is_never_taken_for_a_note(db, ring):
    job = {"status": "queued", "operation": "detect", "nodes": [0], "keyProperty": "id"}
    db.run("CREATE (:SimpleLocalJob $job)", job=job | {"via": "email"})
    db.cli("worker", "--once")
    assert "No node has the label 'email'" in db.one("MATCH (job:SimpleLocalJob) RETURN job.error")

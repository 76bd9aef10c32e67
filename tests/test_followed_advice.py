"""Each message's advice is taken out of it and followed, on the surface where it was shown."""

import re

import neo4j
import networkx as nx
import pytest
from support.graphs import in_memory
from support.jobs import job, worked
from support.servers import FLAGS

import neo4j_simplelocal as sl
from neo4j_simplelocal import _options
from neo4j_simplelocal._errors import listening
from neo4j_simplelocal._spelling import camel

RING = nx.ring_of_cliques(30, 6)
CLIQUE = tuple(range(6))


@pytest.fixture
def bank(db):
    db.store(RING)
    db.run("MATCH (:Node)-[r]->() SET r.amount = 300")
    db.run("MATCH (n:Node) SET n:Client, n.name = CASE n.id WHEN 4 THEN 'Valjean' END")
    db.run("MATCH (n:Node {id: 4}) SET n:Person")
    db.run(
        "MATCH (a:Node {id: 2}), (b:Node {id: 3}) CREATE (a)-[:HAS {amount: 300}]->(b), (a)-[:PAID {amount: 300}]->(b)"
    )
    db.run("CREATE (:Phone), (:Closed)")
    return db


def call(db, procedure, config, before=""):
    arguments = config if procedure.startswith("discover") else f"[seed], {config}"
    return db.run(
        f"{before} MATCH (seed:Node {{id: 2}}) CALL simplelocal.{procedure}({arguments}) YIELD warnings RETURN 1"
    )


def refusal(action, *arguments, **options):
    with pytest.raises((neo4j.exceptions.ClientError, sl.SimpleLocalError)) as raised:
        action(*arguments, **options)
    return getattr(raised.value, "message", str(raised.value))


@pytest.mark.parametrize(
    ("key", "value", "advice"),
    [
        ("typeWeights", "3", r"such as (.*), not"),
        ("parameters", "['least']", r"such as (.*), not"),
        ("skipMissing", "1", r"must be (\w+) or"),
    ],
)
def test_a_value_that_a_procedure_advises_is_taken(bank, key, value, advice):
    advised = re.search(advice, refusal(call, bank, "detect.stats", f"{{{key}: {value}}}"))[1]
    assert call(bank, "detect.stats", f"{{{key}: {advised}}}")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("relationshipTypes", "['HAS|PAID']"),
        ("relationshipTypes", "'HAS|PAID'"),
        ("relationshipTypes", "':HAS|:`PAID`'"),
        ("nodeLabels", "'Client, Phone'"),
    ],
)
def test_names_in_one_text_are_to_be_given_apart(bank, key, value):
    said = refusal(call, bank, "detect.stats", f"{{{key}: {value}}}")
    assert call(bank, "detect.stats", f"{{{key}: [{re.search('by itself: (.*).', said)[1]}]}}")


def test_a_star_is_to_be_left_out(bank):
    for star in ("'*'", "['*']"):
        assert re.search("To count all, leave", refusal(call, bank, "detect.stats", f"{{relationshipTypes: {star}}}"))


@pytest.mark.parametrize(
    ("procedure", "config", "meant"),
    [
        ("detect.stream", "{writeLabel: 'Ring'}", "detect.write"),
        ("pagerank.stats", "{writeProperty: 'rings'}", "pagerank.write"),
        ("explore.stream", "{writeLabel: 'Ring'}", "detect.write"),
        ("detectMany.cases", "{writeLabel: 'Ring'}", "detectMany.write"),
        ("detect.stream", "{properties: ['name']}", "detect.explain"),
        ("detect.stream", "{limit: 5}", "pagerank.stream"),
        ("detect.stats", "{epsilon: 0.5}", "improve.stats"),
        ("detectMany.stream", "{merge: 0.5}", "detectMany.cases"),
    ],
)
def test_an_option_of_another_procedure_is_sent_there(bank, procedure, config, meant):
    assert re.search(r"is for simplelocal\.([\w.]+)\.$", refusal(call, bank, procedure, config))[1] == meant
    assert call(bank, meant, config)


def test_a_misspelt_option_of_another_procedure_is_both_corrected_and_sent_there(bank):
    said = refusal(call, bank, "detect.stream", "{write_lable: 'Ring'}")
    assert "'writeLabel' is for simplelocal.detect.write" in said


@pytest.mark.parametrize("key", ["exclude", "keep"])
def test_a_key_in_place_of_a_node(bank, key):
    said = refusal(call, bank, "detect.stream", f"{{{key}: ['Valjean']}}")
    assert "give `keyProperty`" in said
    assert call(bank, "detect.stream", f"{{{key}: [4], keyProperty: 'id'}}")


@pytest.mark.parametrize("row", ["[n, 0.9]", "{node: n, score: 0.9}"])
def test_rows_as_a_procedures_seeds(bank, row):
    query = f"WITH COLLECT {{ MATCH (n:Node WHERE n.id IN [2, 3]) RETURN {row} }} AS rows "
    query += "CALL simplelocal.detect.stats(%s) YIELD nodeCount RETURN nodeCount"
    advised = re.search(r"as in (\[.*\]), or", refusal(bank.run, query % "rows"))[1]
    assert bank.one(query % advised) == len(CLIQUE)


def test_a_label_in_the_wrong_case(bank):
    call(bank, "detect.write", "{writeLabel: 'Ring'}")
    meant = re.search(r"Did you mean (.*)\?", refusal(bank.run, "CALL simplelocal.history('ring')"))[1]
    assert bank.run(f"CALL simplelocal.history({meant})")
    assert bank.run("CALL simplelocal.history('Unheard')") == []
    (said,) = bank.one("CALL simplelocal.clear('ring') YIELD warnings RETURN warnings")
    meant = re.search(r"Did you mean (.*)\?", said)[1]
    assert bank.one(f"CALL simplelocal.clear({meant}) YIELD nodeLabelsRemoved RETURN nodeLabelsRemoved") == 6


def test_browser_lists_every_option_and_each_example_runs(bank):
    rows = bank.run("CALL simplelocal.options() YIELD option, meaning, example, procedures RETURN *")
    groups = (_options.GraphOptions, *_options.METHODS.values(), _options.WriteOptions, _options.ExplainOptions)
    declared = {(camel(one.name), one.help) for group in groups for one in group.declared(without=["explain"])}
    assert {(option, meaning) for _, meaning, option, _ in rows} == declared
    needed = {"defaultWeight": "relationshipWeightProperty: 'amount', ", "minStrength": "writeLabel: 'Ring', "}
    bank.run("MATCH (n:Node {id: 4}) SET n.phone = '555-01', n.email = 'e4' CREATE (:Account)")
    for name in ("phone", "email"):
        bank.run(f"CREATE INDEX FOR (n:Node) ON (n.{name})")
    bank.run("CALL db.awaitIndexes()")
    for example, _, option, (procedure, *_) in rows:
        config = example.replace("{", "{" + needed.get(option, ""), 1)
        assert call(bank, procedure, config, before="MATCH (n:Node {id: 4})"), option


def test_a_jobs_example_is_a_property_that_it_takes(bank):
    advised = re.search(r"such as (.*), not", worked(bank, nodes=[2], typeWeights=3)["error"])[1]
    id = bank.one(
        f"MATCH (job:SimpleLocalJob) SET job.typeWeights = {advised}, job.status = 'queued' RETURN elementId(job)"
    )
    bank.cli("worker", "--once")
    assert job(bank, id)["status"] == "done"


def test_python_sends_an_option_to_the_call_that_takes_it():
    graph = in_memory(RING)
    assert refusal(sl.detect, graph, [2], epsilon=0.5).endswith("It is for improve.")
    assert "graph.write(" in refusal(sl.detect, graph, [2], write_label="Ring")
    assert "Neo4jGraph(" in refusal(sl.detect, graph, [2], node_labels=["Client"])


def test_skip_missing_is_advised_and_works_on_each_surface(bank):
    graph = bank.graph(node_filter="n.id <> 100")
    assert "set `skip_missing`" in refusal(sl.detect, graph, [2, -1, 100])
    with listening(quiet=True):
        found = sl.detect(graph, [2, -1, 100], skip_missing=True)
    assert (found.nodes, found.warnings) == (
        CLIQUE,
        ("The graph lacks 2 of the 3 given nodes, so the run goes on without -1, 100.",),
    )

    advised = re.search("set `?(--[a-z-]+)", bank.cli("detect", 2, 999, *FLAGS, status=1).stderr)[1]
    assert "without '999'" in bank.cli("detect", 2, 999, *FLAGS, advised).stderr
    assert "lacks 1 of the 2 seeds" in bank.cli("detect", "--each", 2, 999, *FLAGS, advised).stderr

    advised = re.search(r"set `(\w+)`", worked(bank, nodes=[2, 999])["error"])[1]
    assert tuple(worked(bank, nodes=[2, 999], **{advised: True})["members"]) == CLIQUE

    query = "MATCH (n:Node {id: 2}) CALL simplelocal.detect.stats([n, null], %s) YIELD nodeCount RETURN nodeCount"
    advised = re.search(r"set `(\w+)`", refusal(bank.run, query % "{}"))[1]
    assert bank.one(query % f"{{{advised}: true}}") == 6

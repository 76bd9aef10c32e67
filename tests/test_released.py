"""What a release stored still opens. The files in released/ were written by it, from a ring of 30 cliques of 6."""

import base64
import csv
import html
import json
import pickle
import re
import shutil
import zlib

import networkx as nx
import pytest
from support import ROOT
from support.cases import THIRD, befriend, element_id, heard, move, values
from support.graphs import answer, in_memory
from support.notices import refused, warned
from support.servers import FLAGS, simplelocal

import neo4j_simplelocal as sl

RELEASED = ROOT / "tests" / "released"
RING = nx.ring_of_cliques(30, 6)


def results():
    return pickle.loads((RELEASED / "results-1.pickle").read_bytes())


def test_pickled_results_open_whole():
    detected, improved = results()
    assert answer(detected) == (tuple(range(6)), (), 2, 32, 0.0625, 0.23026316, 1, True, "converged")
    assert answer(improved) == answer(sl.improve(in_memory(RING), range(6, 13), keep=[7]))
    assert detected.work.relationships_read == sum(detected.work.reads_by_round) == 960
    assert pickle.loads(pickle.dumps(detected)) == detected
    assert (detected.warnings, detected.verdict, detected.strength) == ((), None, None)
    assert "Conductance against size" in html.unescape(detected._repr_html_())
    assert in_memory(RING).to_networkx(detected).number_of_edges() == 15


def test_pickled_reasons_open_whole():
    first, *_ = reasons = pickle.loads((RELEASED / "reasons-1.pickle").read_bytes())
    assert (first.node, first.role, first.degree, first.score, first.properties) == (0, "member", 6, None, {})
    assert pickle.loads(pickle.dumps(reasons)) == reasons


def test_pickled_results_can_be_written(db):
    db.store(RING)
    _, improved = results()
    assert db.graph().write(improved, "Ring") == 12
    assert db.labelled("Ring") == improved.nodes
    method, settings = db.run("MATCH (run:SimpleLocalRun) RETURN run.method, run.settings")[0]
    assert (method, json.loads(settings)["keep"]) == ("improve", [7])


def test_a_pickled_result_of_an_earlier_release_cannot_be_refreshed(db):
    db.store(RING)
    db.graph().write(results()[0], "Ring")
    with pytest.raises(sl.SimpleLocalError, match="release that did not record the graph's options"):
        db.graph().refresh("Ring")


def store_label(db, version):
    """The members, the record and the history of detect([2], size=6), written as Sample with the property rings."""
    db.store(RING)
    for line in (RELEASED / f"label-{version}.jsonl").read_text().splitlines():
        node = json.loads(line)
        match = "MATCH (n:Node {id: $all.id})" if "Node" in node["labels"] else "CREATE (n)"
        labels = ":".join(node["labels"])
        db.run(f"{match} SET n = $all, n:{labels}, n.writtenAt = datetime($all.writtenAt)", all=node["properties"])
    return db.graph()


@pytest.mark.parametrize("then", ["write", "clear"])
def test_a_label_of_format_1_is_written_over_or_cleared_but_not_refreshed(db, then):
    graph = store_label(db, 1)
    with refused("record_lacks_seeds"):
        graph.refresh("Sample")
    with warned("history_not_kept"):
        assert graph.history("Sample") == []
    with refused("property_in_use"):
        graph.write(sl.detect(graph, [2]), "Other", write_property="rings")
    with pytest.warns(sl.SimpleLocalWarning, match="cannot be told who put the label 'Sample' on 6 nodes: 0, 1, 2"):
        assert (graph.clear("Sample") if then == "clear" else graph.write(sl.detect(graph, [8]), "Sample")) == 6
    assert db.labelled("Sample") == (() if then == "clear" else tuple(range(6, 12)))
    assert (db.one("MATCH (n) RETURN count(n.rings)"), graph.history("Sample")[0].left) == (0, tuple(range(6)))


def test_writing_the_same_over_format_1_makes_it_refreshable(db):
    graph = store_label(db, 1)
    assert graph.write(sl.detect(graph, [2]), "Sample", write_property="rings").joined == ()
    assert (graph.refresh("Sample").seeds, graph.clear("Sample")) == ((2,), 6)


@pytest.mark.parametrize("version", [2, 3])
def test_a_label_of_a_later_format_has_its_history_and_is_refreshed(db, version):
    graph = store_label(db, version)
    (change,) = graph.history("Sample")
    assert (change.user, change.seeds, change.settings["size"], change.joined) == ("neo4j", (2,), 6, tuple(range(6)))
    db.store(nx.Graph([(1000, node) for node in range(6)]))
    assert (graph.refresh("Sample").joined, graph.history("Sample")[1]) == ((1000,), change)
    assert (graph.clear("Sample"), db.one("MATCH (n) RETURN count(n.rings)")) == (7, 0)


def store_keyless_batch(db):
    """The batch of the seeds 2 and 8, whose record knows nodes by `account_status`, as if it had been written here."""
    db.store(RING)
    db.run("DROP CONSTRAINT node_id")
    nodes = list(map(json.loads, (RELEASED / "label-2-keyless.jsonl").read_text().splitlines()))
    ids = {}
    for node in nodes:
        match = "MATCH (n:Node {id: $all.iban})" if "Node" in node["labels"] else "CREATE (n)"
        query = f"{match} SET n:{':'.join(node['labels'])} RETURN elementId(n)"
        ids[node["elementId"]] = db.one(query, all=node["properties"])

    def here(text):
        return re.sub(r"4:[\w-]+:\d+", lambda found: ids[found[0]], text)

    for node in nodes:
        fields = json.loads(here(json.dumps(node["properties"])))
        if "members" in fields:
            members = here(zlib.decompress(base64.b64decode(fields["members"])).decode())
            fields["members"] = base64.b64encode(zlib.compress(members.encode())).decode()
        query = "MATCH (n) WHERE elementId(n) = $id SET n += $all, n.writtenAt = datetime($all.writtenAt)"
        db.run(query, id=ids[node["elementId"]], all=fields)
    return sl.Neo4jGraph(db.driver)


@pytest.mark.parametrize("is_refreshed", [False, True])
def test_a_record_of_format_2_outlives_the_property_that_it_took_for_a_key(db, is_refreshed):
    graph = store_keyless_batch(db)
    db.run("MATCH (n:Node) SET n.account_status = 'frozen'")
    if is_refreshed:
        ids = values(db, "rings")
        befriend(db, 1000, range(6))
        change = graph.refresh("Sample")
        assert (change.joined, change.left, change.moved) == ((element_id(db, 1000),), (), ())
        assert values(db, "rings") == ids | {1000: ids[2]}
    assert (graph.clear("Sample"), db.labelled("Sample"), values(db, "rings")) == (12 + is_refreshed, (), {})


def test_a_seed_of_a_record_of_format_2_that_fails_keeps_its_members(db):
    graph = store_keyless_batch(db)
    ids = values(db, "rings")
    move(db, 2, THIRD)
    db.run("MATCH (n:Node {id: 2}) REMOVE n:Sample, n.rings SET n.id = 1000")
    with heard(), refused("members_kept", count=5, described="the label 'Sample'"):
        graph.refresh("Sample")
    del ids[2]
    assert (db.labelled("Sample"), values(db, "rings")) == (tuple(sorted(ids)), ids)


@pytest.mark.parametrize("name", ["each-1.jsonl", "each-1.csv", "each-2.jsonl", "each-2.csv"])
def test_a_batch_resumes_with_the_same_community_ids(db, tmp_path, name):
    db.store(RING)
    output = shutil.copy(RELEASED / name, tmp_path)
    write = ["--write-label", "Ring", "--write-property", "rings"]
    for done in (2, 3):
        said = db.cli("detect", "--each", 2, 8, 14, *FLAGS, "--output", output, "--resume", *write).stderr
        assert f"{done} of 3 seeds are done" in said
        assert ("do not record their options" in said) == name.startswith("each-1")
        assert db.labelled("Ring") == tuple(range(18))
    assert db.run("MATCH (n:Ring WHERE n.id IN [2, 8]) RETURN n.rings[0] ORDER BY n.id") == [
        ["9f012dedf740"],
        ["8585556bff89"],
    ]
    assert (tmp_path / name).read_bytes().startswith((RELEASED / name).read_bytes())
    if name.endswith(".csv"):
        assert len(set(map(len, csv.reader((tmp_path / name).read_text("utf-8-sig").splitlines())))) == 1


def test_an_unfinished_scan_is_resumed(tmp_path):
    """Its one page is that of the whole graph. It is cut down to two results, which are then the only cases."""
    nx.write_edgelist(RING, tmp_path / "ring.txt", data=False)
    shutil.copy(RELEASED / "scan-1.unfinished", tmp_path / "cases.csv.unfinished")
    done = simplelocal("discover", "--file=ring.txt", "--output=cases.csv", "--resume", "--json", cwd=tmp_path)
    assert sorted(sorted(map(int, case["nodes"])) for case in json.loads(done.stdout)) == [
        list(range(6)),
        list(range(6, 12)),
    ]

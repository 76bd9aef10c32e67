"""What a release stored still opens. The files in released/ were written by it, from a ring of 30 cliques of 6."""

import csv
import html
import json
import pickle
import shutil

import networkx as nx
import pytest
from support import ROOT
from support.graphs import answer, in_memory
from support.servers import FLAGS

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


def test_pickled_results_can_be_written(db):
    db.store(RING)
    _, improved = results()
    assert db.graph().write(improved, "Ring") == 12
    assert db.labelled("Ring") == improved.nodes
    method, settings = db.run("MATCH (run:SimpleLocalRun) RETURN run.method, run.settings")[0]
    assert (method, json.loads(settings)["keep"]) == ("improve", [7])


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

"""`member_labels`: which nodes of the set are the answer."""

import csv
import json

import pytest
from support.bank import PHONES, RING, small_bank
from support.notices import warned

import neo4j_simplelocal as sl

RINGS = {"relationship_types": None, "max_degree": 50, "type_weights": {"HAS": 3}}
FLAGS = ["--key-property", "id", "--max-degree", 50, "--type-weights", "HAS=3", "--member-labels", "Client"]


@pytest.mark.parametrize(("method", "nodes"), [(sl.detect, [0]), (sl.improve, [*RING, 1000]), (sl.pagerank, [0])])
def test_the_set_and_its_cut_stay_and_only_members_are_written(db, method, nodes):
    small_bank(db)
    graph = db.graph(**RINGS)
    whole, found = method(graph, nodes), method(graph, nodes, member_labels=["Client", "Shop"])
    assert (found.nodes + found.connectors, whole.connectors) == (whole.nodes, ())
    assert max(found.nodes) < 1000 <= min(found.connectors)
    assert (found.cut, found.volume, found.components) == (whole.cut, whole.volume, whole.components)
    assert graph.write(found, "Ring") == len(found.nodes)
    assert db.labelled("Ring") == found.nodes


def test_size_counts_members_and_a_seed_may_be_a_connector(db):
    small_bank(db)
    for seed in (0, 1000):
        found = sl.detect(db.graph(**RINGS), [seed], size=6, member_labels=["Client"])
        assert found.nodes == tuple(RING)
        assert set(PHONES) <= set(found.connectors)
    assert len(sl.detect(db.graph(**RINGS), [0], size=6).nodes) < 14


def test_a_set_without_a_member_says_so(db):
    small_bank(db)
    with warned("only_connectors"):
        found = sl.detect(db.graph(**RINGS), [0], member_labels=["Shop"])
    assert (found.verdict, found.nodes, found.connectors) == ("none", (), (0,))
    assert {row.role for row in db.graph(**RINGS).explain(found)} == {"seed", "near"}


@pytest.mark.parametrize("suffix", ["jsonl", "csv"])
def test_a_batch_has_connectors_and_reasons_and_resumes(db, tmp_path, suffix):
    small_bank(db)
    graph, output = db.graph(**RINGS), tmp_path / f"found.{suffix}"
    expected = sl.detect(graph, [0], member_labels=["Client"])
    in_batch = sl.detect_many(graph, [[1], [0]], member_labels=["Client"])[1]
    assert (in_batch.nodes, in_batch.connectors) == (expected.nodes, expected.connectors)
    command = ["detect", "--each", *FLAGS, "--explain", "--output", output, "--resume", 0]
    db.cli(*command)
    assert "1 of 2 seeds are done" in db.cli(*command, 1, "--write-label", "Ring").stderr
    assert db.labelled("Ring") == expected.nodes
    lines = output.read_text("utf-8-sig").splitlines()
    row = json.loads(lines[0]) if suffix == "jsonl" else next(csv.DictReader(lines))
    connectors, reasons = (
        row[name] if suffix == "jsonl" else json.loads(row[name]) for name in ("connectors", "explanation")
    )
    assert connectors == list(expected.connectors)
    assert [reason["path"] for reason in reasons] == [list(reason.path) for reason in graph.explain(expected)]

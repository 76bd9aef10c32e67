"""`--resume` keeps only rows that answer the question that is asked now."""

import csv
import json

import networkx as nx
import pytest
from support.servers import FLAGS, simplelocal

RING = nx.ring_of_cliques(30, 6)


@pytest.fixture(params=["jsonl", "csv"])
def output(request, tmp_path):
    return tmp_path / f"found.{request.param}"


def each(output, *more):
    return ["detect", "--each", 2, 14, *FLAGS, "--output", output, "--resume", *more]


def rows(output):
    lines = output.read_text("utf-8-sig").splitlines()
    return list(csv.DictReader(lines) if output.suffix == ".csv" else map(json.loads, lines))


def test_other_options_are_named_and_nothing_changes(db, output):
    db.store(RING)
    ids = json.dumps(list(range(1000, 1100)))
    first = ["--size", 6, "--exclude", 50, "--exclude", 60, "--node-filter", "NOT n.id IN $ids", "--parameters"]
    db.cli(*each(output, *first, f"ids={ids}"))
    before = output.read_bytes()
    assert b"1050, 1051" not in before, "a long value is recorded as its digest"
    for changed, message in [
        ([*first, f"ids={ids}", "--size", 7], "--size was 6 and is now 7."),
        ([*first[2:], f"ids={ids}"], "--size was 6 and is now not given."),
        ([*first, f"ids={ids}", "--exclude", 1], "--exclude was"),
        ([*first, f"ids={ids.replace('1099', '1')}"], "--parameters was"),
        ([*first, f"ids={ids}", "--explain"], "--explain was not given and is now given."),
        ([*first, f"ids={ids}", "--member-labels", "Node"], "--member-labels was not given"),
    ]:
        assert message in db.cli(*each(output, *changed, "--write-label", "Ring"), status=1).stderr
    assert (output.read_bytes(), db.labelled("Ring")) == (before, ())

    same = ["--exclude", 60, *first, f"ids={ids}", "--aggregation", "sum", "--database", "neo4j", "--timeout", 600]
    assert "2 of 2 seeds are done" in db.cli(*each(output, *same, "--write-label", "Ring")).stderr
    assert db.labelled("Ring") == (*range(6), *range(12, 18))


def test_another_file_is_another_question(tmp_path):
    for name in ("one.txt", "other.txt"):
        nx.write_edgelist(RING, tmp_path / name, data=False)
    command = ["detect", "--each", 2, "--output", tmp_path / "found.jsonl", "--resume", "--file"]
    simplelocal(*command, tmp_path / "one.txt")
    assert "1 of 1 seeds are done" in simplelocal(*command, "one.txt", cwd=tmp_path).stderr
    assert '--file was "one.txt"' in simplelocal(*command, tmp_path / "other.txt", status=1).stderr


def test_raising_a_budget_as_the_warning_advises_runs_the_seeds_that_it_stopped(db, output):
    db.store(nx.compose(RING, nx.complete_graph(range(500, 503))))
    assert "Raise `--max-reads`" in db.cli(*each(output, 500, "--max-reads", 20), status=1).stderr
    assert "3 of 3 seeds are done" in db.cli(*each(output, 500, "--max-reads", 20), status=1).stderr
    assert "1 of 3 seeds are done" in db.cli(*each(output, 500)).stderr
    assert [(int(row["seed"]), row["stop_reason"]) for row in rows(output)] == [
        (seed, "converged") for seed in (500, 2, 14)
    ]


@pytest.mark.parametrize("change", ["DETACH DELETE n", "SET n.id = 'another'", "REMOVE n:Node"])
def test_a_row_whose_member_has_gone_is_run_again(db, output, change):
    db.store(RING)
    db.cli(*each(output, 56))
    db.run(f"MATCH (n:Node {{id: 3}}) {change}")
    db.run("MATCH (n:Node {id: 57}) DETACH DELETE n")  # in the row of a seed that is no longer asked about
    said = db.cli(*each(output, "--write-label", "Ring")).stderr
    assert "A member has gone from 1 of the finished rows" in said
    renamed = ("another",) if "another" in change else ()
    assert set(db.labelled("Ring")) == {0, 1, 2, 4, 5, *range(12, 18), *renamed}
    assert [int(row["seed"]) for row in rows(output)] == [14, 56, 2]


def test_a_seed_that_has_gone_fails_by_itself(db, output):
    db.store(RING)
    db.cli(*each(output))
    db.run("MATCH (n:Node {id: 2}) DETACH DELETE n")
    assert "1 of 2 seeds failed" in db.cli(*each(output, "--write-label", "Ring"), status=1).stderr
    assert db.labelled("Ring") == tuple(range(12, 18))


def test_members_that_go_by_element_id_are_looked_for_too(db, output):
    db.store(RING)
    seed = db.one("MATCH (n:Node {id: 2}) RETURN elementId(n)")
    command = ["detect", "--each", seed, "--output", output, "--resume"]
    db.cli(*command)
    db.run("MATCH (n:Node {id: 3})-[r]-() DELETE r")
    db.cli(*command, "--write-label", "Ring")
    assert db.labelled("Ring") == (0, 1, 2, 4, 5)

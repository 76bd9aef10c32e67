"""A result carries the warnings of its own run, on every surface, and they are raised too."""

import csv
import json
import multiprocessing
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import pytest
from support.graphs import in_memory
from support.servers import FLAGS

import neo4j_simplelocal as sl

ALONE = range(500, 520)


def cliques_and_lone_nodes():
    g = nx.ring_of_cliques(30, 6)
    g.add_nodes_from(ALONE)
    return g


def raised(call):
    with pytest.warns(sl.SimpleLocalWarning) as caught:
        found = call()
    assert {note.filename for note in caught} == {__file__}
    return found, tuple(str(note.message) for note in caught)


@pytest.mark.parametrize("method", [sl.detect, sl.explore, sl.improve, sl.pagerank])
def test_a_result_has_what_its_call_raised(method):
    graph = in_memory(cliques_and_lone_nodes())
    found, texts = raised(lambda: method(graph, {2: 1.0, 3: 0.5}, max_reads=12))
    assert ["is a map" in text for text in texts] == [True, False]
    for community in found if isinstance(found, list) else [found]:
        assert community.warnings == pickle.loads(pickle.dumps(community)).warnings == texts
        assert community == replace(community, warnings=())
        assert {row.node for row in graph.explain(community) if row.role == "seed"} <= {2, 3}
    assert sl.detect(graph, [2]).warnings == ()


def test_a_filter_that_hides_a_warning_does_not_take_it_from_the_result():
    with warnings.catch_warnings(action="ignore"):
        assert "no community" in sl.detect(in_memory(cliques_and_lone_nodes()), [500]).warnings[0]


@pytest.mark.parametrize("place", ["threads", "processes"])
def test_each_run_of_a_batch_has_its_own_and_the_caller_hears_them_all(db, place):
    db.store(cliques_and_lone_nodes())
    seed_sets = [[seed] for lone in ALONE for seed in (lone, lone - 500)]
    spawn = multiprocessing.get_context("spawn")
    with (
        ThreadPoolExecutor(4) if place == "threads" else ProcessPoolExecutor(1, spawn) as executor,
        sl.Neo4jGraph.connect(db.login.uri, db.login.auth, key_property="id") as stored,
    ):
        for graph in (in_memory(cliques_and_lone_nodes()), stored):
            found, texts = raised(lambda graph=graph: sl.detect_many(graph, seed_sets, executor=executor))
            assert [one.warnings for one in found[1::2]] == [()] * len(ALONE)
            assert [one.warnings for one in found[::2]] == [(text,) for text in texts]
            assert all(f"no community around {lone}:" in text for lone, text in zip(ALONE, texts, strict=True))


def test_what_a_shared_query_warns_of_is_in_each_result_that_it_served(db):
    db.store(nx.ring_of_cliques(30, 6))
    db.run("MATCH (n) SET n.name = 'n' + n.id")
    graph = db.graph(key_property="name", node_filter="NOT n:Nodes")
    alone, texts = raised(lambda: sl.detect(graph, ["n2"]))
    assert ["Did you mean 'Node'" in texts[0], "CREATE INDEX" in texts[1]] == [True, True]
    found, _ = raised(lambda: sl.detect_many(graph, [[f"n{seed}"] for seed in range(2, 60, 6)]))
    assert {one.warnings for one in found} == {alone.warnings}


@pytest.mark.parametrize("format", ["jsonl", "csv"])
def test_every_row_of_each_has_them_in_the_spelling_of_flags(db, format):
    db.store(cliques_and_lone_nodes())
    done = db.cli("detect", "--each", 500, 2, 999, *FLAGS, "--size", 6, "--format", format, status=1)
    lines = done.stdout.splitlines()
    if format == "csv":
        lone, fine, missing = (json.loads(row["warnings"]) for row in csv.DictReader(lines))
    else:
        lone, fine, missing = (json.loads(line)["warnings"] for line in lines)
    assert (fine, missing) == ([], [])
    assert "far from `--size`" in lone[0]
    assert f"Warning: {lone[0]}" in done.stderr
    assert json.loads(db.cli("detect", 500, *FLAGS, "--size", 6, "--json").stdout)["warnings"] == lone


def test_explain_returns_the_public_class():
    graph = in_memory(cliques_and_lone_nodes())
    assert {type(row) for row in graph.explain(sl.detect(graph, [2]))} == {sl.Reason}

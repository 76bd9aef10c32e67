"""`related`: its ranking, the shapes of its examples, and each surface."""

import csv
import json
import random
import shlex

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.graphs import in_memory, messy
from support.jobs import worked
from support.notices import refused, warned
from support.pages import calls_of, data_of
from support.servers import FLAGS
from support.sharing import DEAD_ENDS, Shared, ViaInMemory, generated

import neo4j_simplelocal as sl
from neo4j_simplelocal._reading.graph import Graph

CLIQUES = nx.ring_of_cliques(30, 8)
FIRST, ELEVENTH = (0, 1, 2, 4, 5, 6, 7), (80, 81, 82, 84, 85, 86, 87)  # beside 3 and 83
IN_CYPHER = "nodeLabels: ['Node'], keyProperty: 'id'"


def scores(found):
    return dict(zip(found.nodes, found.scores, strict=True))


def test_it_is_more_precise_than_pagerank_where_degrees_are_uneven():
    draw, g = random.Random(0), nx.Graph()
    fame = [draw.paretovariate(1.5) for _ in range(1200)]
    for node in range(1200):
        group = range(node - node % 40, node - node % 40 + 40)
        g.add_edges_from((node, other) for other in [*draw.sample(group, 3), *draw.choices(range(1200), fame, k=3)])
    graph, ours, theirs = in_memory(g), 0, 0
    for first in range(0, 1200, 120):
        seeds, group = [first, first + 1, first + 2], set(range(first + 3, first + 40))
        exact = nx.pagerank(g, personalization=dict.fromkeys(seeds, 1))
        theirs += len(group.intersection(sorted(set(g) - set(seeds), key=exact.get)[-37:]))
        ours += len(group.intersection(sl.related(graph, seeds, limit=37).nodes))
    assert ours > 1.2 * theirs


def test_a_ranking_has_no_verdict_and_leaves_out_its_seeds():
    found = sl.related(in_memory(CLIQUES), [3])
    assert (len(found.nodes), 3 in found.nodes, max(found.scores)) == (20, False, 1)
    assert set(sorted(found.nodes, key=scores(found).get)[-7:]) == set(FIRST)
    assert (found.verdict, found.strength, found.optimal) == (None, None, False)
    assert found.cut == nx.cut_size(CLIQUES, {3, *found.nodes})


@pytest.mark.parametrize(
    "seeds",
    [
        {3: 0.05, 83: 0.95},
        {3: 0, 83: 7},
        pd.Series({3: 0.05, 83: 0.95}),
        pd.Series({3: 1, 83: 19}, name="count"),
        pd.DataFrame({"node": [3, 83], "score": [0.05, 0.95]}),
        pd.DataFrame({"score": [0.05, 0.95], "node": [3, 83]}),
        [(3, 0.05), (83, 0.95)],
        [[3, 1], [83, 9], [83, 10]],
        [{"id": 3, "score": np.float32(0.05)}, {"id": 83, "score": 0.95}],
        zip([3, 83], [0.05, 0.95], strict=True),
        {3: 0.05, 83: 0.95}.items(),
    ],
)
def test_examples_have_weights(seeds):
    assert sl.related(in_memory(CLIQUES), seeds, limit=7).nodes == ELEVENTH


@pytest.mark.parametrize("seeds", [3, [3], {3}, np.array([3]), pd.Series([3]), iter([3]), {3: True, 83: False}])
def test_examples_need_none(seeds):
    assert sl.related(in_memory(CLIQUES), seeds, limit=7).nodes == FIRST


def test_a_tuple_that_names_a_node_is_no_row():
    grid = in_memory(nx.grid_2d_graph(9, 9))
    assert set(sl.related(grid, [(4, 4)], limit=4).nodes) == {(3, 4), (5, 4), (4, 3), (4, 5)}
    assert sl.related(grid, [((0, 0), 1e-6), ((4, 4), 1)], limit=4).nodes == sl.related(grid, [(4, 4)], limit=4).nodes


@pytest.mark.parametrize(
    ("seeds", "options", "code"),
    [
        ([], {}, "no_nodes"),
        ({3: -1, 4: 1}, {}, "bad_number"),
        ({3: float("nan")}, {}, "bad_number"),
        ({3: 1, 4: "high"}, {}, "bad_number"),
        ({3: 0}, {}, "weights_all_zero"),
        ([3, 4], {"seed_weights": [1]}, "weight_count"),
        ([3], {"exclude": [3]}, "also_excluded"),
        ([3], {"keep": [4]}, "option_elsewhere"),
        ([3], {"max_reads": 10}, "stopped_before_start"),
    ],
)
def test_what_is_refused(seeds, options, code):
    with refused(code):
        sl.related(in_memory(CLIQUES), seeds, **options)


def test_a_missing_seed_takes_its_weight_along():
    with warned("missing_skipped"):
        found = sl.related(in_memory(CLIQUES), [999, 3, 83], seed_weights=[9, 0.01, 1], limit=7, skip_missing=True)
    assert found.nodes == ELEVENTH


@pytest.mark.parametrize(("counter_example", "clique"), [(85, range(8)), (5, range(80, 88))])
def test_a_counter_example_pushes_its_surroundings_down(counter_example, clique):
    g = nx.Graph(CLIQUES)
    g.add_edges_from((999, other) for other in (2, 3, 4, 82, 83, 84))
    assert set(sl.related(in_memory(g), [999], limit=6, exclude=[counter_example]).nodes) < set(clique)


def test_it_goes_on_along_a_chain_and_says_why_it_has_fewer():
    assert sl.related(in_memory(nx.path_graph(50)), [0]).nodes == tuple(range(1, 21))
    with warned("no_more_connected"):
        assert sl.related(in_memory(nx.path_graph(4)), [0]).nodes == (1, 2, 3)
    with warned("only_through_hubs", hubs=[0]):
        assert sl.related(in_memory(nx.star_graph(3000)), [1]).nodes == ()
    assert len(sl.related(in_memory(nx.star_graph(3000)), [0]).nodes) == 20


@pytest.mark.parametrize("weight", [None, "weight"])
def test_the_same_in_a_database_beside_a_hub_and_in_any_unit(every_db, weight):
    g = messy(5)
    nx.add_star(g, [126, *range(0, 120, 2), *range(200, 5000)], weight=0.5)
    every_db.store(g)
    scaled = nx.MultiGraph((a, b, {"weight": 1e6 * w}) for a, b, w in reversed(list(g.edges(data="weight"))))
    for seeds, exclude in ({3: 1, 50: 0.4}, [7, 126]), ([70], []):
        found = sl.related(every_db.graph(relationship_weight_property=weight), seeds, exclude=exclude)
        for graph in (g, scaled):
            assert scores(found) == pytest.approx(scores(sl.related(in_memory(graph, weight), seeds, exclude=exclude)))
        assert found.work.queries <= 12
        assert found.work.relationships_read < 4500


@pytest.mark.filterwarnings(DEAD_ENDS)
def test_with_via_it_is_the_ranking_in_the_graph_of_members(db):
    made = generated(1).store(db)
    found = sl.related(made.graph(db), [3], via=["*"], limit=10)
    assert scores(found) == pytest.approx(scores(sl.related(Graph(ViaInMemory(made)), [3], limit=10)))


def test_it_ranks_a_records_likely_duplicates(db):
    made = Shared(40)
    for owners in ([0, 1], [0, 1], [0, 1], [0, 2], [0, 2], [0, 3], range(40)):
        made.share(owners)
    graph = made.store(db).graph(db)
    rows = graph.explain(sl.related(graph, [0], via=["*"], limit=3))
    assert [(row.node, row.role) for row in rows[:4]] == [(1, "member"), (2, "member"), (3, "member"), (0, "seed")]
    assert {link.other for link in rows[0].links if link.thing != 46} == {0}
    among_things = sl.related(graph, [0], member_labels=["Client"], limit=2)
    assert (among_things.nodes, set(among_things.connectors) > {40, 41, 42}) == ((1, 2), True)


def test_weights_on_every_surface(db, tmp_path):
    db.store(CLIQUES)
    assert (
        tuple(json.loads(db.cli("related", "3=0.05", "83=.95", "--limit=7", "--json", *FLAGS).stdout)["nodes"])
        == ELEVENTH
    )
    done = db.cli(
        "related", 3, 83, "--seed-weights=9", "--seed-weights=1", "--limit=7", "--csv", tmp_path / "a.csv", *FLAGS
    )
    assert done.stdout.startswith("Best first (7):")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert [row["role"] for row in rows] == ["member"] * 7 + ["seed"] * 2

    config = f"{{{IN_CYPHER}, seedWeights: [0.05, 9, 0.95], limit: 7, skipMissing: true}}"
    streamed = db.run(f"CALL simplelocal.related.stream([3, null, 83], {config}) YIELD node, score, verdict RETURN *")
    assert tuple(sorted(node["id"] for node, _, _ in streamed)) == ELEVENTH
    assert [row[1:] for row in streamed] == sorted(([score, None] for _, score, _ in streamed), reverse=True)
    explain = f"CALL simplelocal.related.explain([3], {{{IN_CYPHER}, limit: 7}}) YIELD role, path"
    assert db.run(f"{explain} WHERE role = 'member' RETURN DISTINCT length(path)") == [[1]]

    job = worked(db, operation="related", nodes=[3, 83], seedWeights=[0.05, 0.95], limit=7, writeLabel="Like")
    assert tuple(sorted(job["members"])) == db.labelled("Like") == ELEVENTH
    hits = db.driver.execute_query("MATCH (n:Node) WHERE n.id IN [3, 83] RETURN n.id AS text, n, n.id ^ 2 AS score")
    assert sl.related(db.graph(), hits, limit=7).nodes == ELEVENTH


def test_a_refresh_keeps_each_weight_with_its_seed(db):
    db.store(CLIQUES)
    graph = db.graph()
    found = sl.related(graph, {163: 0.01, 83: 1, 3: 0.1}, limit=7)
    with refused("no_strength_stored"):
        graph.write(found, "Like", min_strength=1)
    assert graph.write(found, "Like").joined == ELEVENTH
    (change,) = graph.history("Like")
    assert (change.seeds, change.settings["seed_weights"]) == ((3, 83, 163), [0.1, 1, 0.01])
    assert graph.refresh("Like").joined == ()
    db.run("MATCH (n:Node {id: 83}) DETACH DELETE n")
    with warned("refresh_without_seeds"):
        assert graph.refresh("Like").joined == FIRST


def test_the_pages_next_run_has_the_weights_and_the_counter_examples(db):
    db.store(CLIQUES)
    graph = db.graph()
    page = graph.to_html(sl.related(graph, {3: 0.05, 83: 0.95}, limit=6))
    calls, expected = calls_of(page, exclude=[84]), sl.related(graph, {3: 0.05, 83: 0.95}, limit=6, exclude=[84]).nodes
    assert data_of(page)["offeredMarks"] == ["exclude"]
    assert eval(calls["Python"], {"sl": sl, "graph": graph}).nodes == expected
    assert tuple(sorted(node["id"] for (node,) in db.run(calls["Cypher"]))) == expected
    assert tuple(json.loads(db.cli(*shlex.split(calls["Command line"])[1:], "--json").stdout)["nodes"]) == expected

"""A graph that filters, `max_degree` and `type_weights` define is the same graph cut out and held in memory."""

import datetime
import json
import pickle

import networkx as nx
import pytest
from support import any_graph
from support.bank import SHOP, small_bank
from support.graphs import answer, in_memory, planted
from support.notices import refused, warned

import neo4j_simplelocal as sl
from benchmarks.profiling import Profiled
from neo4j_simplelocal._neo4j.read import total_volume

SINCE = datetime.date(2024, 4, 1)
DEFINITIONS = [
    {"max_degree": 50},
    {"type_weights": {"HAS": 3, "PAID": 0.5}},
    {"type_weights": {"PAID": 0}},
    {"node_filter": "NOT n:Shop AND (n.country IS NULL OR n.country <> 'SE' OR n.id < 6)"},
    {"relationship_filter": "r:HAS OR r.at >= $since AND r.amount > 10", "parameters": {"since": SINCE}},
    {"type_weights": {"HAS": 3}, "relationship_weight_property": "amount", "max_degree": 11, "aggregation": "single"},
    {"type_weights": {"HAS": 3, "PAID": 2}, "relationship_types": ["PAID"], "max_degree": 13},
]


def graph_of(db, **definition):
    return db.graph(**{"relationship_types": None} | definition)


def cut_out(db, definition):
    """By the server's own reading of the filters."""
    get = definition.get
    types = "|".join(get("relationship_types", ["HAS", "PAID"]))
    passes = f"({get('node_filter', 'true')}) AND COUNT {{ (n)-[:{types}]-() }} <= {get('max_degree', 10**6)}"
    rows = db.run(
        f"MATCH (a)-[r:{types}]->(b) WHERE ({get('relationship_filter', 'true')}) AND all(n IN [a, b] WHERE {passes}) "
        f"RETURN a.id, b.id, type(r), {'r.amount' if get('relationship_weight_property') else 1}",
        **get("parameters", {}),
    )
    g = nx.MultiGraph((a, b, {"w": weight * get("type_weights", {}).get(kind, 1)}) for a, b, kind, weight in rows)
    return in_memory(g, "w", aggregation=get("aggregation", "sum"))


@any_graph
@pytest.mark.filterwarnings("ignore:The graph's total volume is not stored")
def test_every_method_gives_the_answer_of_the_graph_cut_out(every_db):
    small_bank(every_db)
    for definition in DEFINITIONS:
        stored, memory = graph_of(every_db, **definition), cut_out(every_db, definition)
        for call in (
            lambda graph: [sl.improve(graph, [3], hops=1), sl.improve(graph, [3, 4], delta=0.2, keep=[3])],
            lambda graph: [*sl.explore(graph, [3]), sl.detect(graph, [3, 4], size=12), sl.pagerank(graph, [3])],
            lambda graph: sl.detect_many(graph, [[3], [4], [3]]),
        ):
            assert list(map(answer, call(stored))) == list(map(answer, call(memory))), definition


def test_max_degree_in_memory_counts_as_the_server_does(db, tmp_path):
    g = small_bank(db)
    nx.write_edgelist(g, tmp_path / "bank.txt", data=False)
    for limit in (9, 10, 11, 50):
        expected = answer(sl.detect(graph_of(db, max_degree=limit), [1000]))
        from_file = sl.MemoryGraph.from_file(tmp_path / "bank.txt", key_type="integer", max_degree=limit)
        assert answer(sl.detect(in_memory(g, max_degree=limit), [1000])) == expected
        assert answer(sl.detect(from_file, [1000])) == expected


def test_max_degree_in_memory_and_the_options_that_need_a_database():
    star = nx.to_scipy_sparse_array(nx.star_graph(5))
    with refused("over_max_degree", name=0, count=5, max_degree=4):
        sl.detect(sl.MemoryGraph.from_scipy(star, max_degree=4), [0])
    with warned("isolated", seeds=[1], options=["max_degree"]):
        assert sl.detect(sl.MemoryGraph.from_scipy(star, max_degree=4), [1]).nodes == (1,)
    assert len(sl.detect(sl.MemoryGraph.from_scipy(star, max_degree=5), [1]).nodes) == 6
    for option in ({"node_filter": "n:A"}, {"relationship_filter": "r:A"}, {"type_weights": {"A": 2}}):
        with refused("option_needs_store"):
            in_memory(planted(), **option)
    with pytest.raises(sl.SimpleLocalError, match="`member_labels` needs labels"):
        sl.detect(in_memory(planted()), [0], member_labels=["A"])


@pytest.mark.parametrize(
    ("definition", "seed", "message"),
    [
        ({"max_degree": 50}, SHOP, r"2000 has 150 relationships, so `max_degree` \(50\) leaves it out"),
        ({"node_filter": "n.country = 'NO'"}, 1000, "1000 does not pass `node_filter`"),
        ({"node_filter": "n.contry = 'NO'"}, 0, "no property 'contry'. Did you mean 'country'. Check `node_filter`"),
        ({"relationship_filter": "r.at > date('2024-13-45')"}, 0, "2024-13-45|MonthOfYear"),
        ({"type_weights": {"HSA": 2}}, 0, "No relationship has the type 'HSA'.*`type_weights`"),
        ({"type_weights": {"HAS": True}}, 0, "'HAS' in `type_weights` must be a finite number"),
        ({"type_weights": ["HAS"]}, 0, "must be a map"),
        ({"type_weights": {"HAS": 2}, "relationship_weight_property": "at"}, 0, "has the weight"),
        ({"relationship_types": {"HAS": 3}}, 0, "not a map.*`type_weights`"),
        ({"node_labels": {"Client": 3}}, 0, "not a map"),
    ],
)
def test_a_bad_definition_or_a_rejected_seed_names_the_option(db, definition, seed, message):
    small_bank(db)
    with pytest.raises(sl.SimpleLocalError, match=message):
        sl.detect(graph_of(db, **definition), [seed])


@pytest.mark.parametrize(
    "definition",
    [
        {"node_labels": ["Phone"]},
        {"relationship_types": ["PAID"]},
        {"node_filter": "NOT n:Client"},
        {"relationship_filter": "r.amount > 1000"},
        {"max_degree": 3},
        {"type_weights": {"HAS": 0}},
    ],
    ids=str,
)
def test_the_option_that_leaves_a_seed_without_relationships_is_named(db, definition):
    small_bank(db)
    db.run("CREATE INDEX FOR (n:Phone) ON (n.id)")
    db.run("CALL db.awaitIndexes()")
    graph = graph_of(db, **{"max_degree": 1000, "node_filter": "n.id >= 0"} | definition)
    message = f"Every relationship of 1000 is left out by `{next(iter(definition))}`. "
    with pytest.warns(sl.SimpleLocalWarning, match=message):
        assert sl.detect(graph, [1000]).nodes == (1000,)
    with pytest.raises(sl.SimpleLocalError, match=message):
        sl.improve(graph, [1000])


def test_a_label_in_a_filter_may_be_absent_but_a_near_miss_is_said(db):
    small_bank(db)
    expected = sl.detect(graph_of(db), [0]).nodes
    assert sl.detect(graph_of(db, node_filter="NOT n:Dormant"), [0]).nodes == expected
    with pytest.warns(sl.SimpleLocalWarning, match="No node has the label 'Shops'. Did you mean 'Shop'"):
        assert sl.detect(graph_of(db, node_filter="NOT n:Shops"), [0]).nodes == expected


def test_the_definition_is_in_the_record_and_travels_in_a_pickle(db):
    small_bank(db)
    definition = DEFINITIONS[4] | {"node_filter": "NOT n:Ring", "max_degree": 50, "type_weights": {"HAS": 3}}
    with (
        sl.Neo4jGraph.connect(db.login.uri, db.login.auth, key_property="id", **definition) as graph,
        pickle.loads(pickle.dumps(graph)) as copy,
    ):
        found = sl.detect(graph, [0], member_labels=["Client"])
        assert answer(sl.detect(copy, [0], member_labels=["Client"])) == answer(found)
        assert graph.write(found, "Ring") == graph.write(found, "Ring") == len(found.nodes)
    settings = json.loads(db.one("MATCH (run:SimpleLocalRun) RETURN run.settings"))
    assert settings.items() >= {"nodeFilter": "NOT n:Ring", "maxDegree": 50, "memberLabels": ["Client"]}.items()
    assert (settings["parameters"], settings["typeWeights"]) == ({"since": "2024-04-01"}, {"HAS": 3})
    assert settings["relationshipFilter"] == definition["relationship_filter"]


def add_rejected(db, count, hub):
    """Relationships that the filter rejects, first in the store; and some that it takes, all at the hub."""
    db.run(
        "MATCH (hub:Node {id: $hub}) UNWIND range(1, $count) AS i CALL (hub) { "
        "CREATE (:Node)-[:OLD {weight: 0.1}]->(n:Node)-[:LINK {weight: 1.0}]->(hub) } IN TRANSACTIONS OF 20000 ROWS",
        hub=hub,
        count=count,
    )


def test_cost_does_not_grow_with_a_hub_or_with_what_a_filter_rejects(every_db):
    g = planted(60, 14, 0.5, 0.001)
    g.add_edges_from([(5000, 0), (5000, 4)], weight=1.0)
    every_db.store(g)
    filtered = {"relationship_filter": "r.weight > 0.2", "node_filter": "n.id <> 9 OR n.id IS NULL"}
    common = {"key_property": "id", "type_weights": {"LINK": 2, "OLD": 0.5}}

    def measure():
        for definition in ({}, filtered, filtered | {"max_degree": 100}):
            database = Profiled(every_db.driver, **common, **definition)
            found = [sl.improve(database.graph, range(9), epsilon=0.3), sl.detect(database.graph, [3], size=14)]
            database.graph.explain(found[1])
            assert not [step for step in database.steps if "Scan" in step.operator]
            yield [one.nodes for one in found], database.hits

    add_rejected(every_db, 3000, hub=5000)
    small = list(measure())
    add_rejected(every_db, 30_000, hub=5000)
    for (nodes, hits), (later_nodes, later_hits) in zip(small, measure(), strict=True):
        assert later_nodes == nodes
        assert later_hits < 1.1 * hits


def test_what_a_filter_rejects_counts_against_max_reads(db):
    db.store(nx.ring_of_cliques(30, 6))
    add_rejected(db, 2000, hub=0)
    graph = db.graph(node_filter="n.id IS NOT NULL")
    assert sl.improve(graph, range(6)).work.relationships_read > 2000
    with refused("hub", size=2006):
        sl.improve(graph, range(6), max_reads=1000)


def test_a_small_graph_in_a_large_store_is_not_scanned_for_without_end(db, monkeypatch):
    g = nx.barbell_graph(6, 0)
    db.store(nx.compose(g, nx.empty_graph([99])))
    add_rejected(db, 3000, hub=99)
    graph, expected = db.graph(node_filter="n.id < 50"), sl.improve(in_memory(g), range(5))
    assert answer(sl.improve(graph, range(5))) == answer(expected)
    monkeypatch.setattr(total_volume, "MOST_FILTERED_SCAN", 500)
    assert answer(sl.detect(graph, [0])) == answer(sl.detect(in_memory(g), [0]))  # It needs no total.
    with warned("little_left_assumed"):
        found = sl.improve(graph, range(5))
    assert (found.nodes, found.optimal) == (expected.nodes, False)
    assert found.work.relationships_read < 700
    assert answer(sl.improve(db.graph(node_filter="n.id < 50", total_volume=62), range(5))) == answer(expected)


def test_an_excluded_node_that_the_graph_leaves_out_is_never_read(db):
    g = nx.ring_of_cliques(4, 6)
    nx.add_star(g, [-1, *range(24)])
    db.store(g)
    found = sl.improve(db.graph(max_degree=20), range(6), exclude=[-1])
    assert (found.nodes, found.optimal) == (tuple(range(6)), True)

"""The same graph gives the same community in memory and in Neo4j."""

import gc
import pickle
import re
import warnings
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.graphs import answer, in_memory, messy, multigraphs, planted
from support.notices import refused, warned
from support.servers import GRAPH, with_older_cypher

import neo4j_simplelocal as sl
from neo4j_simplelocal._flow.region import Region

CALLS = [
    (sl.improve, range(18), {}),
    (sl.improve, range(30, 50), {"delta": 0}),
    (sl.improve, [60], {"hops": 1, "epsilon": 0.4, "keep": [3], "penalty": 0.5}),
    (sl.improve, range(6, 20), {"delta": 0.2, "update": "paper"}),
    (sl.detect, [7], {}),
    (sl.detect, [7, 90, 121, 125], {}),
    (sl.detect, [40], {"size": 25}),
    (sl.detect, [7], {"keep": [30, 125], "exclude": [8, 126, 300]}),
    (sl.improve, range(18), {"exclude": [3, 20, 126]}),
    (sl.explore, [100], {}),
    (sl.explore, [100], {"keep": [110], "exclude": [101]}),
    (sl.pagerank, [15, 16], {"damping": 0.9}),
]


def outcome(method, graph, nodes, **options):
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The graph's total volume is not stored")
            warnings.filterwarnings("ignore", "Every relationship of 125 is left out by `relationship_types`")
            warnings.filterwarnings("ignore", "Found no community|The set is only|The answer is a mixture|Taking")
            found = method(graph, nodes, **options)
    except sl.SimpleLocalError as error:
        return str(error)
    several = found if isinstance(found, list) else [found]
    return [(answer(one), one.verdict, float(f"{one.strength:.8g}")) for one in several]


@pytest.mark.parametrize("filtered", [False, True], ids=["whole", "filtered"])
@with_older_cypher
def test_every_method_and_definition(every_db, filtered):
    g = messy(4)
    nx.add_star(g, [126, *range(0, 120, 2), *range(200, 600)], weight=0.5)  # a hub, which takes several probes
    every_db.store(g)
    every_db.run("MATCH (a:Node), (b:Node {id: a.id + 17}) CREATE (a)-[:OTHER]->(b)")
    if filtered:
        every_db.run("MATCH (a:Node) WHERE a.id % 3 = 0 CREATE (a)-[:LINK {weight: -1}]->(:Other)")
    for weight in (None, "weight"):
        for aggregation in ("sum", "single"):
            stored = every_db.graph(relationship_weight_property=weight, aggregation=aggregation)
            memory = in_memory(g, weight, aggregation=aggregation)
            for method, nodes, options in CALLS:
                expected = outcome(method, memory, nodes, **options)
                assert isinstance(expected, list)
                assert outcome(method, stored, nodes, **options) == expected, (method, weight, aggregation, options)


@pytest.mark.parametrize("weight", [None, "weight"])
def test_a_heavy_neighbour_is_told_from_a_hub(db, weight):
    g = nx.MultiDiGraph(planted())
    g.add_edges_from([(0, 1)] * 3000, weight=1.0)  # Node 0 has many relationships, and few neighbours.
    nx.add_star(g, [500, *range(1000, 6000)], weight=1.0)
    g.add_edges_from([(200, 0), (200, 500), (201, 500)], weight=1.0)
    db.store(g)
    stored, memory = db.graph(relationship_weight_property=weight), in_memory(g, weight)
    for seed in (200, 201):
        assert outcome(sl.detect, stored, [seed]) == outcome(sl.detect, memory, [seed])
    found = sl.detect(stored, [200], size=20)
    assert {0, 1} < set(found.nodes)
    assert 500 not in found.nodes


@settings(max_examples=120)
@given(g=multigraphs(14), data=st.data())
def test_tiny_graphs(db, g, data):
    db.run("MATCH (n) DETACH DELETE n")
    db.store(g)
    nodes = data.draw(st.lists(st.sampled_from(list(g)), min_size=1, max_size=4))
    weight = data.draw(st.sampled_from([None, "weight"]))
    for method in (sl.improve, sl.detect, sl.pagerank):
        stored = db.graph(relationship_weight_property=weight)
        assert outcome(method, stored, nodes) == outcome(method, in_memory(g, weight), nodes)


def test_labels_and_types_are_any_of_lists_and_weights_have_a_default(db):
    g = planted()
    db.store(g)
    db.run("CREATE CONSTRAINT FOR (n:Other) REQUIRE n.id IS UNIQUE")
    db.run("MATCH (a)-[r:LINK {weight: 2.0}]->(b) CREATE (b)-[:OTHER]->(a) DELETE r")
    db.run("MATCH (n) WHERE n.id % 2 = 0 SET n:Other WITH n WHERE n.id % 4 = 0 REMOVE n:Node")
    names = {"node_labels": ["Node", "Other"], "relationship_types": ["LINK", "OTHER"]}
    graph = db.graph(**names, relationship_weight_property="weight", default_weight=2)
    assert outcome(sl.improve, graph, range(30), delta=0.1) == outcome(
        sl.improve, in_memory(g, "weight"), range(30), delta=0.1
    )


def test_nodes_are_named_by_element_id_by_default(db):
    db.store(nx.ring_of_cliques(30, 6))
    ids = dict(db.run("MATCH (n) RETURN n.id, elementId(n)"))
    assert sl.detect(sl.Neo4jGraph(db.driver), [ids[2]]).nodes == tuple(sorted(ids[node] for node in range(6)))


@pytest.mark.parametrize("name", ["a b", "a`b", "x`) DETACH DELETE n //", "\\u0060 \\", "é中😀", "$p {q}\n'\""])
def test_names_stay_text(every_db, name, tmp_path):
    nx.write_edgelist(nx.ring_of_cliques(30, 6), tmp_path / "ring.txt", data=False)
    every_db.cli(
        "load", tmp_path / "ring.txt", "--node-label", name, "--relationship-type", name, "--key-property", name
    )
    assert every_db.run("MATCH (n)-[r]->() RETURN DISTINCT labels(n), type(r), keys(n)") == [[[name], name, [name]]]
    graph = sl.Neo4jGraph(every_db.driver, node_labels=[name], relationship_types=[name], key_property=name)
    assert graph.write(sl.detect(graph, ["2"]), name + "!", write_property=name + "!") == 6
    assert len(every_db.labelled(name + "!")) == 6 == graph.clear(name + "!")


def test_a_key_without_an_index_works_and_says_how_to_index_it(every_db):
    every_db.store(nx.ring_of_cliques(30, 6))
    every_db.run("MATCH (n) SET n.name = 'n' + n.id")
    with warned("no_index", create="CREATE INDEX FOR (n:`Node`) ON (n.`name`)") as caught:
        found = sl.detect(every_db.graph(key_property="name"), ["n2"])
    every_db.run(str(caught[0].message).partition("run: ")[2])
    every_db.run("CALL db.awaitIndexes()")
    assert sl.detect(every_db.graph(key_property="name"), ["n2"]).nodes == found.nodes


def test_delta_scans_for_the_volume_unless_it_is_given_as_the_warning_advises(db):
    g = planted(40, 20, 0.5, 0.002)
    db.store(g)
    with warned("volume_scanned"):
        scanned = sl.improve(db.graph(relationship_weight_property="weight"), range(15), delta=0.5)
    advised = float(re.search(r"give (\S+) as `total_volume`", scanned.warnings[0])[1])
    assert advised == pytest.approx(2 * g.size("weight"))
    told = sl.improve(db.graph(relationship_weight_property="weight", total_volume=advised), range(15), delta=0.5)
    assert answer(scanned) == answer(told)
    assert scanned.work.relationships_read - told.work.relationships_read == g.number_of_edges()


@pytest.mark.filterwarnings("ignore:The graph's total volume")
@pytest.mark.parametrize("change", ["it grows", "it shrinks", "its weights rise"])
def test_a_graph_object_goes_by_the_volume_that_the_graph_has_now(db, change):
    g = nx.ring_of_cliques(8, 5)
    nx.set_edge_attributes(g, 1.0, "weight")
    db.store(g)
    graph = db.graph(relationship_weight_property="weight")
    sl.improve(graph, range(5), delta=0.1)
    if change == "it grows":
        nx.add_path(g, range(39, 400), weight=1.0)
    elif change == "it shrinks":
        g.remove_nodes_from(range(25, 40))
    else:
        g.add_edge(30, 31, weight=500.0)
    db.wipe()
    db.store(g)
    for reference, options in [(range(8), {"delta": 0.1}), (range(22), {}), (range(14), {"epsilon": 0.01})]:
        expected = outcome(sl.improve, in_memory(g, "weight"), reference, **options)
        assert outcome(sl.improve, graph, reference, **options) == expected


def test_connect_uses_the_environment_and_can_be_pickled(db, monkeypatch):
    db.store(planted())
    for name, value in db.env.items():
        monkeypatch.setenv(name, value)
    with sl.Neo4jGraph.connect(**GRAPH) as graph, pickle.loads(pickle.dumps(graph)) as copy:
        assert sl.detect(copy, [0]).nodes == sl.detect(graph, [0]).nodes == tuple(range(20))
        assert db.login.password not in repr(graph)
    with refused("driver_not_picklable"):
        pickle.dumps(db.graph())


def test_routed_threads_share_a_graph_and_the_callers_driver_stays_open(db):
    db.store(planted())
    routed = sl.Neo4jGraph.connect(db.login.uri.replace("bolt", "neo4j"), db.login.auth, **GRAPH)
    with routed, ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda seed: sl.detect(routed, [seed]).nodes, range(0, 160, 20)))
    with db.graph() as graph:
        assert found == [sl.detect(graph, [seed]).nodes for seed in range(0, 160, 20)]
    assert db.one("RETURN 1") == 1


def test_the_rows_of_a_run_are_freed_when_it_ends(db):
    def regions():
        return sum(type(thing) is Region for thing in gc.get_objects())

    db.store(planted())
    graph = db.graph()
    sl.detect(graph, [0])
    gc.collect()
    gc.disable()
    try:
        before = regions()
        sl.detect(graph, [0])
        assert regions() == before
    finally:
        gc.enable()

"""A call takes few round trips, however the graph is defined. They are counted on the wire."""

import neo4j
import networkx as nx
import numpy as np
from support import any_graph
from support.graphs import planted
from support.servers import GRAPH

import neo4j_simplelocal as sl
from benchmarks.relay import Relay

DEFINITIONS = {
    "by type": {"node_labels": None},
    "labelled": {},
    "weighted": {"relationship_weight_property": "weight"},
    "type weights": {"node_labels": None, "type_weights": {"LINK": 2}},
    "filtered": {"relationship_filter": "r.weight >= 1", "max_degree": 100, "type_weights": {"LINK": 2}},
}
CALLS = {  # with the most round trips, of which three go on the index check, the survey and the lookup
    "detect": (lambda graph, seed: sl.detect(graph, [seed]), 18),
    "steered": (lambda graph, seed: sl.detect(graph, [seed], keep=[seed + 1], exclude=[seed + 2]), 20),
    "explore": (lambda graph, seed: sl.explore(graph, [seed]), 25),
    "improve": (lambda graph, seed: sl.improve(graph, range(seed, seed + 35)), 18),
    "pagerank": (lambda graph, seed: sl.pagerank(graph, [seed], damping=0.9), 25),
}


@any_graph
def test_round_trips(db):
    g = planted(100, 50, 0.25, 0.0005)
    nx.add_star(g, [-1, *range(0, 5000, 25), *range(10_000, 15_000)], weight=1.0)
    db.store(g)
    db.run("MATCH (n:Node) WHERE n.id % 20 = 0 CREATE (n)-[:OTHER]->(:Other)")
    db.run("MATCH (n:Node {id: 1}) CREATE (n)-[:LINK {weight: 1.0}]->(:Other)")
    too_many = {}
    with Relay(db.login.uri) as relay, neo4j.GraphDatabase.driver(relay.uri, auth=db.login.auth) as driver:
        driver.verify_connectivity()
        for definition, options in DEFINITIONS.items():
            for name, (call, most) in CALLS.items():
                trips = []
                for seed in range(100, 5000, 1000):
                    relay.trips = 0
                    call(sl.Neo4jGraph(driver, **(GRAPH | options)), seed)
                    trips.append(relay.trips)
                assert min(trips) > 5
                if np.median(trips) > most:
                    too_many[definition, name] = trips
    assert too_many == {}

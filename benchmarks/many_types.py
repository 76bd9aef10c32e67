"""A run on a graph of a thousand relationship types, against the number of them that `type_weights` names."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import neo4j
import networkx as nx

import neo4j_simplelocal as sl
from neo4j_simplelocal._sandbox.server import Sandbox

from .measure import race, table, target
from .stores import Store

TYPES = [f"KIND_{number}" for number in range(1000)]
WEIGHTED = (0, 4, 5, 100, 1000)
SEEDS = range(10, 400, 80)
LINK = "UNWIND $edges AS edge MATCH (a:Node {id: edge[0]}), (b:Node {id: edge[1]}) CREATE (a)-[:$(edge[2])]->(b)"


def load(driver: neo4j.Driver) -> None:
    """400 nodes in groups of 20, whose relationships take the types in turn."""
    groups = nx.planted_partition_graph(20, 20, 0.5, 0.005, seed=1)
    driver.execute_query("MATCH (n) DETACH DELETE n")
    driver.execute_query("CREATE INDEX IF NOT EXISTS FOR (n:Node) ON (n.id)")
    driver.execute_query("CALL db.awaitIndexes()")
    driver.execute_query("UNWIND $ids AS id CREATE (:Node {id: id})", ids=list(groups))
    driver.execute_query(LINK, edges=[[*edge, TYPES[i % len(TYPES)]] for i, edge in enumerate(groups.edges)])


def detect(driver: neo4j.Driver, weighted: int, plan_anew: bool) -> None:
    if plan_anew:
        driver.execute_query("CALL db.clearQueryCaches()")
    weights = {name: 1 + number % 3 for number, name in enumerate(TYPES[:weighted])}
    graph = sl.Neo4jGraph(driver, key_property="id", type_weights=weights or None)
    for seed in SEEDS[:1] if plan_anew else SEEDS:
        sl.detect(graph, [seed])


def run(work: Path) -> None:
    with Store(Sandbox(work / "many-types"), "Node").running("2g") as driver:
        load(driver)
        first = race(*(partial(detect, driver, count, plan_anew=True) for count in WEIGHTED))
        later = race(*(partial(detect, driver, count, plan_anew=False) for count in WEIGHTED))
    rows = zip(WEIGHTED, first, (seconds / len(SEEDS) for seconds in later), strict=True)
    table(["type weights", "first detect, s", "later ones, s"], rows)
    target("the first run with 1,000 weights over that with 5", first[-1] / first[WEIGHTED.index(5)], most=1.5)
    target("the first run with 1,000 weights over that with none", first[-1] / first[0], most=3)

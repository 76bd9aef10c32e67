"""The second part of `growth`: a filtered, type-weighted graph beside a hub that grows a hundredfold."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import neo4j

import neo4j_simplelocal as sl
from neo4j_simplelocal._graph import PublicGraph

from . import graphs
from .measure import race, table, target
from .profiling import Profiled
from .stores import Store

GROUPS = 200
HUB_SIZES = (5_000, 500_000)
PAYERS = 5  # in each seed's group
FILTERED: dict[str, Any] = {
    "key_property": "id",
    "node_filter": "NOT n:Closed",
    "relationship_filter": "r.weight >= $least",
    "parameters": {"least": 0.6},
    "type_weights": {"NEAR": 3, "PAID": 0.5},
}
DEFINITIONS = {"no": FILTERED, "100": FILTERED | {"max_degree": 100}}
ADD_HUB = """CREATE (shop:Shop) WITH shop
CALL (shop) { MATCH (n:Node) WHERE n.id IN $payers CREATE (n)-[:PAID {weight: 1.0}]->(shop) }
RETURN elementId(shop)"""
GROW_HUB = """MATCH (shop) WHERE elementId(shop) = $shop UNWIND range(1, $count) AS i
CALL (shop, i) { CREATE (:Payer)-[:PAID {weight: 0.5 + i % 10 / 10.0}]->(shop) } IN TRANSACTIONS OF 20000 ROWS"""


def store_for(work: Path, size: int) -> Store:
    """The groups, which `add_hub` completes."""
    nodes = GROUPS * graphs.GROUP
    return Store.of(work / f"hub-{size}", "Node", nodes, 7 * nodes, graphs.groups(GROUPS))


def add_hub(driver: neo4j.Driver, size: int, seeds: Sequence[int]) -> None:
    """A shop that a few nodes of each seed's group have paid. The filter rejects a tenth of its payments."""
    with driver.session() as session:
        if session.run("RETURN COUNT { ()-[:PAID]->() }").value() == [size]:
            return
        session.run("MATCH (n:Payer|Shop) CALL (n) { DETACH DELETE n } IN TRANSACTIONS").consume()
        payers = [seed + i for seed in seeds for i in range(PAYERS)]
        (shop,) = session.run(ADD_HUB, payers=payers).value()
        session.run(GROW_HUB, shop=shop, count=size - len(payers)).consume()


def calls(graph: PublicGraph, seeds: Sequence[int]) -> Iterator[tuple[str, Callable[[PublicGraph], object]]]:
    found = [sl.detect(graph, [seed]) for seed in seeds]
    yield "detect", lambda graph: [sl.detect(graph, [seed]) for seed in seeds]
    yield "improve", lambda graph: [sl.improve(graph, range(seed, seed + 70)) for seed in seeds]
    yield "explain", lambda graph: list(map(graph.explain, found))


def run(work: Path, seeds: Sequence[int]) -> None:
    stores = [store_for(work, size) for size in HUB_SIZES]
    rows, ratios = [], []
    with ExitStack() as running:
        drivers = [running.enter_context(store.running("2g")) for store in stores]
        for driver, size in zip(drivers, HUB_SIZES, strict=True):
            add_hub(driver, size, seeds)
        for max_degree, options in DEFINITIONS.items():
            both = [sl.Neo4jGraph(driver, **options) for driver in drivers]
            for (name, small), (_, large) in zip(*(calls(graph, seeds) for graph in both), strict=True):
                small_time, large_time = race(partial(small, both[0]), partial(large, both[1]))
                profiled = [Profiled(driver, **options) for driver in drivers]
                small(profiled[0].graph)
                large(profiled[1].graph)
                hits = [database.hits // len(seeds) for database in profiled]
                rows.append((name, max_degree, *hits, large_time / small_time))
                ratios.append(hits[1] / hits[0])
    table(["call", "max_degree", *(f"hits, hub of {size:,}" for size in HUB_SIZES), "time, large over small"], rows)
    target("hits beside the large hub over the small, at worst", max(ratios), most=1.25)

"""Calls on a server that is far away, through a relay that delays each packet."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import neo4j
import numpy as np

import neo4j_simplelocal as sl
from neo4j_simplelocal._reading.graph import Graph

from . import graphs, hubs, people
from .growth import PLAIN, SEEDS, WEIGHTED
from .measure import race, table, target
from .relay import Relay
from .stores import Store

DELAYS = (0, 10, 40)  # milliseconds, there and back
BY_TYPE: dict[str, Any] = {"relationship_types": ["NEAR"], "key_property": "id"}
Call = Callable[[Graph, int], object]


def detect(graph: Graph, seed: int) -> object:
    return sl.detect(graph, [seed])


CALLS: dict[str, tuple[dict[str, Any], Call]] = {
    "detect, by type": (BY_TYPE, detect),
    "detect, by label": (PLAIN, detect),
    "detect, weighted": (WEIGHTED, detect),
    "detect, filtered and type-weighted": (hubs.DEFINITIONS["100"], detect),
    "detect, via": ({"key_property": "id"}, lambda graph, seed: sl.detect(graph, [seed], via=["Thing", "Shop"])),
    "explore, by type": (BY_TYPE, lambda graph, seed: sl.explore(graph, [seed])),
    "improve of 70 nodes, weighted": (WEIGHTED, lambda graph, seed: sl.improve(graph, range(seed, seed + 70))),
    "pagerank, by type": (BY_TYPE, lambda graph, seed: sl.pagerank(graph, [seed])),
    "related, by type": (BY_TYPE, lambda graph, seed: sl.related(graph, range(seed, seed + 3))),
    "related, weighted": (WEIGHTED, lambda graph, seed: sl.related(graph, range(seed, seed + 3))),
    "related, via": ({"key_property": "id"}, lambda graph, seed: sl.related(graph, [seed], via=["Thing", "Shop"])),
}


def from_afar(store: Store, calls: dict[str, tuple[dict[str, Any], Call]], seeds: list[int]) -> list[tuple[Any, ...]]:
    """Each call has a new graph object, and so pays for all of its set-up, on a connection that is already open."""
    login, rows = store.sandbox.login(), list[tuple[Any, ...]]()
    with Relay(login.uri) as relay, neo4j.GraphDatabase.driver(relay.uri, auth=login.auth) as driver:
        driver.verify_connectivity()

        def trips_of(options: dict[str, Any], call: Call, seed: int, delay: float) -> int:
            relay.delay, relay.trips = delay / 1e3, 0
            call(sl.Neo4jGraph(driver, **options), seed)
            return relay.trips

        for name, (options, call) in calls.items():
            runs = [partial(trips_of, options, call, seed) for seed in seeds]
            trips = int(np.median([one(0) for one in runs]))
            seconds = np.median([race(*(partial(one, delay) for delay in DELAYS), rounds=4) for one in runs], axis=0)
            rows.append((name, trips, *seconds.tolist()))
    return rows


def run(work: Path) -> None:
    store = hubs.store_for(work, hubs.HUB_SIZES[-1])
    with store.running("2g") as nearby:
        hubs.add_hub(nearby, hubs.HUB_SIZES[-1], SEEDS)
        graphs.label_things(nearby)
        rows = from_afar(store, CALLS, SEEDS)
    store = people.stored(work, people.PIECE)
    with store.running("2g") as nearby:
        people.prepare(nearby)
        of_people = from_afar(store, {name: (people.GRAPH, call) for name, call in people.CALLS.items()}, people.SEEDS)
    table(["call", "round trips", *(f"seconds at {delay} ms" for delay in DELAYS)], rows + of_people)
    target("round trips of detect, however the graph is defined", max(row[1] for row in rows[:4]), most=12)
    target("and with via", rows[4][1], most=25)
    target("and of related", max(row[1] for row in rows[-3:]), most=15)
    target("and with through or via_properties", max(row[1] for row in of_people), most=30)

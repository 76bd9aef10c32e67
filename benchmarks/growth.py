"""The same calls on stores and hubs of growing size, and `detect` beside a round trip and beside its procedure."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import neo4j
from matplotlib.figure import Figure

import neo4j_simplelocal as sl
from neo4j_simplelocal._reading.graph import Graph

from . import graphs, hubs, people
from .measure import race, table, target
from .profiling import Profiled

SEEDS = [graphs.GROUP * group for group in range(80, 100, 4)]
PLAIN: dict[str, Any] = {"node_labels": ["Node"], "key_property": "id"}
WEIGHTED = PLAIN | {"relationship_weight_property": "weight"}
CALLS: dict[str, tuple[dict[str, Any], Callable[[Graph, int], sl.Community]]] = {
    "detect": (PLAIN, lambda graph, seed: sl.detect(graph, [seed])),
    "detect, weighted": (WEIGHTED, lambda graph, seed: sl.detect(graph, [seed])),
    "improve, weighted": (WEIGHTED, lambda graph, seed: sl.improve(graph, range(seed, seed + 70))),
    "detect, via": ({"key_property": "id"}, lambda graph, seed: sl.detect(graph, [seed], via=["Thing"])),
}
PROCEDURE = "MATCH (n:Node {id: $seed}) CALL simplelocal.detect.stream([n]) YIELD node RETURN collect(node.id)"


def each_seed(call: Callable[[Graph, int], sl.Community], graph: Graph, seeds: list[int] = SEEDS) -> list[sl.Community]:
    return [call(graph, seed) for seed in seeds]


def against_a_round_trip(driver: neo4j.Driver) -> None:
    runs = [partial(each_seed, call, sl.Neo4jGraph(driver, **options)) for options, call in CALLS.values()]
    plain, weighted, procedure, trips = race(
        *runs[:2],
        lambda: [driver.execute_query(PROCEDURE, seed=seed) for seed in SEEDS],
        lambda: [driver.execute_query("RETURN 1") for _ in range(100 * len(SEEDS))],
        rounds=10,
    )
    sizes = [len(found.nodes) for found in runs[0]()]
    print(f"A round trip takes {10 * trips / len(SEEDS):.2f} ms. Communities of {min(sizes)} to {max(sizes)} nodes:")
    target("detect, in round trips", 100 * plain / trips, most=300)
    target("detect, weighted, in round trips", 100 * weighted / trips, most=300)
    target("the procedure over the same call by Bolt", procedure / plain, most=1)


def with_people(work: Path, steps: int) -> None:
    rows: dict[str, list[tuple[str, int, float, int, int]]] = {name: [] for name in people.CALLS}
    for count in (people.PIECE * 10**i for i in range(steps)):
        with people.stored(work, count).running("2g") as driver:
            people.prepare(driver)
            for name, call in people.CALLS.items():
                profiled, seeds = Profiled(driver, **people.GRAPH), people.SEEDS
                reads = sum(found.work.relationships_read for found in each_seed(call, profiled.graph, seeds))
                (seconds,) = race(partial(each_seed, call, sl.Neo4jGraph(driver, **people.GRAPH), seeds), rounds=10)
                rows[name].append(
                    (name, count, 1e3 * seconds / len(seeds), reads // len(seeds), profiled.hits // len(seeds))
                )
    table(["call", "clients", "ms", "reads", "database hits"], [row for of_call in rows.values() for row in of_call])
    for name, of_call in rows.items():
        target(f"hits of {name}, largest store over smallest", of_call[-1][-1] / of_call[0][-1], most=1.25)


def run(work: Path, plot: Path, steps: int) -> None:
    stores = {
        7 * graphs.GROUP * count: graphs.stored_groups(work, count) for count in (200 * 10**i for i in range(steps))
    }
    with ExitStack() as running:
        drivers = {size: running.enter_context(store.running("2g")) for size, store in stores.items()}
        for driver in drivers.values():
            graphs.label_things(driver)
        trials = [(name, size, *CALLS[name]) for name in CALLS for size in stores]
        runs = [partial(each_seed, call, sl.Neo4jGraph(drivers[size], **options)) for _, size, options, call in trials]
        rows = []
        for (name, size, options, call), seconds in zip(trials, race(*runs, rounds=10), strict=True):
            profiled = Profiled(drivers[size], **options)
            reads = sum(found.work.relationships_read for found in each_seed(call, profiled.graph))
            rows.append((name, size, 1e3 * seconds / len(SEEDS), reads // len(SEEDS), profiled.hits // len(SEEDS)))
        against_a_round_trip(drivers[max(drivers)])
    table(["call", "relationships stored", "ms", "reads", "database hits"], rows)
    target("hits of detect, largest store over smallest", rows[steps - 1][-1] / rows[0][-1], most=1.25)
    target("the same with via", rows[-1][-1] / rows[-steps][-1], most=1.25)
    figure = Figure((9, 3.2), layout="constrained")
    for axes, column, title in zip(figure.subplots(1, 2), (2, 3), ("Time, ms", "Relationships read"), strict=True):
        for name in CALLS:
            axes.plot(*zip(*((row[1], row[column]) for row in rows if row[0] == name), strict=True), "o-", label=name)
        axes.set(
            title=title,
            xlabel="relationships stored",
            xscale="log",
            ylim=(0, 1.5 * max(float(row[column]) for row in rows)),
        )
    axes.legend(frameon=False, ncols=2)
    figure.savefig(plot, dpi=110)
    print(f"Drew {plot}")
    with_people(work, steps)
    hubs.run(work, SEEDS)

"""The verdict's false alarms and misses, what a no costs, and 200 alerts in the demo's bank from afar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import neo4j_simplelocal as sl
from neo4j_simplelocal._demo import bank
from neo4j_simplelocal._neo4j.session.bolt import Bolt
from neo4j_simplelocal._sandbox.server import Sandbox

from . import graphs
from .measure import overlap, table, target, timed
from .relay import Relay

TRIALS, NOISE_NODES = 100, 30_000
CHEAP, CHEAP_WITH_VIA = 10_000, 40_000  # reads; with `via`, those of the things too
DELAY = 0.04
STRONG = 3.5  # as in the bank's scripts
LOOPED = 20  # of the alerts; the time of these single calls is scaled up to all
HEADINGS = ["clear", "weak", "none", "median reads"]


def noise() -> Iterator[tuple[str, nx.Graph[int]]]:
    for degree in (3, 5, 10):
        yield f"random, degree {degree}", nx.gnm_random_graph(NOISE_NODES, NOISE_NODES * degree // 2, seed=0)
    yield "preferential attachment", nx.barabasi_albert_graph(NOISE_NODES, 3, seed=0)
    uneven = nx.gnm_random_graph(NOISE_NODES, NOISE_NODES * 5, seed=0)
    weights = np.random.default_rng(0).lognormal(0, 2, uneven.number_of_edges())
    nx.set_edge_attributes(uneven, dict(zip(uneven.edges, weights, strict=True)), "weight")
    yield "random, degree 10, log-normal weights", uneven


def row(name: str, results: Sequence[sl.Community]) -> list[Any]:
    verdicts = Counter(result.verdict for result in results)
    shares = [f"{verdicts[verdict] / len(results):.0%}" for verdict in ("clear", "weak", "none")]
    return [name, *shares, int(np.median([result.work.relationships_read for result in results]))]


def from_each(graph: sl.MemoryGraph, nodes: Sequence[int]) -> list[sl.Community]:
    seeds = np.random.default_rng(0).choice(nodes, min(TRIALS, len(nodes)), replace=False)
    return [sl.detect(graph, [seed]) for seed in seeds.tolist()]


def area_under_curve(suspects: Sequence[sl.Community], innocent: Sequence[sl.Community]) -> float:
    """The chance that a suspect's strength is above an innocent seed's."""
    higher, lower = (np.array([result.strength for result in group], float) for group in (suspects, innocent))
    return float(np.mean((higher[:, None] > lower) + (higher[:, None] == lower) / 2))


def in_memory(data: Path | None) -> None:
    barren, real, areas = [], [], {}
    for name, g in noise():
        graph = sl.MemoryGraph.from_networkx(g, "weight" if nx.is_weighted(g) else None)
        largest = max(map(sorted, nx.connected_components(g)), key=len)
        barren.append(row(name, from_each(graph, largest)))
    for sample in graphs.with_communities(data, weighted=True):
        if data is not None and (data / sample.name / "flagged.txt").is_file():
            continue  # It needs labels, so `farms` has it.
        graph = sl.MemoryGraph.from_scipy(sample.matrix)
        members = [sl.detect(graph, seeds) for seeds, _ in sample.trials(TRIALS)]
        real.append(row(sample.name, members))
        if data is not None and (listed := data / sample.name / "innocent.txt").is_file():
            innocent = from_each(graph, list(map(int, listed.read_text().split())))
            barren.append(row(f"{sample.name}, innocent", innocent))
            areas[sample.name] = area_under_curve(members, innocent)
    table(["a seed in no community", *HEADINGS], barren)
    table(["a seed in a known community", *HEADINGS], real)
    target("the highest median of reads for a no", max(line[-1] for line in barren), most=CHEAP)
    for name, area in areas.items():
        target(f"{name}: the area under the curve of strength", area, least=0.93)


def alerts_from_afar(work: Path) -> None:
    """The alerts are those of the bank's scripts."""
    generated, sandbox = bank.generate(), Sandbox(work / "bank")
    alerts = generated.nodes["Client"][47::60]
    guilty = {client for ring in generated.rings if set(ring) & set(alerts) for client in ring}
    try:
        sandbox.start()
        login = sandbox.login()
        with closing(Bolt.connect(login)) as database:
            bank.ensure_loaded(database)
        with Relay(login.uri, DELAY) as relay, sl.Neo4jGraph.connect(relay.uri, login.auth, **bank.GRAPH) as graph:
            sl.detect_many(graph, [[client] for client in generated.nodes["Client"][:50]], **bank.OPTIONS)
            singles, loop = timed(lambda: [sl.detect(graph, [alert], **bank.OPTIONS) for alert in alerts[:LOOPED]])
            trips = [relay.trips]
            results, batch = timed(lambda: sl.detect_many(graph, [[alert] for alert in alerts], **bank.OPTIONS))
            trips.append(relay.trips)
            page, drawing = timed(lambda: graph.to_html(sl.cases(results)))
            trips.append(relay.trips)
            graph.to_html(singles[0])
            of_batch, of_page, of_one = np.diff([*trips, relay.trips]).tolist()
            found = [result for result in results if isinstance(result, sl.Community)]
            graph.clear("Ring")
            labelled = graph.write(found, "Ring", merge=0.5, min_strength=STRONG).joined
    finally:
        sandbox.stop()
    assert results[:LOOPED] == singles
    cases = sl.cases(results)
    precision, recall, _ = overlap(labelled, guilty)
    loop *= len(alerts) / LOOPED
    table(
        ["alerts", "in rings", "labelled", "precision", "recall", "a loop, s", "detect_many, s", "speed-up"],
        [[len(alerts), len(guilty.intersection(alerts)), len(labelled), precision, recall, loop, batch, loop / batch]],
    )
    table(
        ["cases", "their page, MB", "s", "round trips", "those of one community's page", "those of the batch"],
        [[len(cases), len(page.encode()) / 1e6, drawing, of_page, of_one, of_batch]],
    )
    target("the page's megabytes for 200 cases", 200 / len(cases) * len(page.encode()) / 1e6, most=5)
    target("its round trips over those of one community's page", of_page / of_one, most=1.5)
    target("the share of the labelled clients who are in no ring of an alert", 1 - precision, most=0.09)
    last_ring = max(rank for rank, case in enumerate(cases) if guilty.intersection(case.seeds))
    above = sum(guilty.isdisjoint(case.seeds) for case in cases[:last_ring])
    target("innocent alerts' cases that rank above a ring's", above, most=0)
    innocent = [result.work.relationships_read for i, result in enumerate(singles) if alerts[i] not in guilty]
    target("median reads for an innocent client of the stored bank", float(np.median(innocent)), most=CHEAP_WITH_VIA)


def run(work: Path, data: Path | None) -> None:
    in_memory(data)
    alerts_from_afar(work)

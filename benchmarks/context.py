"""`related` against PageRank, and `pagerank` with `limit` against the true top 30, from afar and against GDS."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import neo4j
import numpy as np
import scipy.sparse as sp

import neo4j_simplelocal as sl

from . import graphs, hubs
from .database import with_gds
from .growth import SEEDS, WEIGHTED
from .measure import race, table, target, timed
from .relay import Relay
from .remote import BY_TYPE
from .stores import Array, Store

LIMIT, DAMPING, TRIALS = 30, 0.85, 20
LARGE = 20_000  # groups
GDS = (
    "CALL gds.graph.project('context', '*', {NEAR: {orientation: 'UNDIRECTED'}})",
    f"""MATCH (n) WHERE elementId(n) IN $ids WITH collect(n) AS seeds
    CALL gds.pageRank.stream('context', {{sourceNodes: seeds, dampingFactor: {DAMPING}}}) YIELD nodeId, score
    WITH nodeId, score ORDER BY score DESC LIMIT {LIMIT} RETURN gds.util.asNode(nodeId).id, score""",
    "CALL gds.graph.drop('context')",
)


def walk_of(sample: graphs.Sample) -> sp.csr_array:
    matrix = sp.csr_array(sample.matrix)
    return sp.csr_array(matrix @ sp.diags_array(1 / np.maximum(matrix.sum(axis=1), 1e-300)))


def true_pagerank(walk: sp.csr_array, seeds: list[int], damping: float) -> Array:
    restart = np.zeros(walk.shape[0])
    restart[seeds] = 1 / len(seeds)
    rank: Array = restart
    for _ in range(int(np.log(1e-6) / np.log(damping))):
        rank = damping * (walk @ rank) + (1 - damping) * restart
    return rank


def precision(data: Path | None) -> None:
    """From three members of a group, of as many nodes as it has other members, and at most 50."""
    rows: list[tuple[Any, ...]] = []
    for sample in (one for one in graphs.public(data, weighted=True) if one.communities):
        walk, graph = walk_of(sample), sl.MemoryGraph.from_scipy(sample.matrix)
        figures = []
        for seeds, group in sample.trials(2 * TRIALS, seeds=3):
            limit, exact = min(len(group) - 3, 50), true_pagerank(walk, seeds, DAMPING)
            exact[seeds] = 0.0
            found = sl.related(graph, seeds, limit=limit)
            hits = [len(set(group).intersection(nodes)) for nodes in (found.nodes, np.argsort(-exact)[:limit].tolist())]
            figures.append((hits[0] / limit, hits[1] / limit, found.work.relationships_read))
        rows.append((sample.name, *np.mean(figures, axis=0)[:2], np.median(figures, axis=0)[2]))
    if rows:
        means = np.mean([row[1:3] for row in rows], axis=0)
        table(["precision", "related", "PageRank of the whole graph", "median reads"], [*rows, ("mean", *means, "")])
        target("its lead", means[0] - means[1], least=0.04)


def in_memory(data: Path | None) -> None:
    rows: list[tuple[Any, ...]] = []
    for sample in graphs.with_communities(data):
        walk, graph = walk_of(sample), sl.MemoryGraph.from_scipy(sample.matrix)
        row: list[float] = []
        for damping in (DAMPING, 0.99):
            figures = []
            for seeds, _ in sample.trials(TRIALS):
                found, exact = (
                    sl.pagerank(graph, seeds, limit=LIMIT, damping=damping),
                    true_pagerank(walk, seeds, damping),
                )
                share = exact[list(found.nodes)].sum() / np.sort(exact)[-LIMIT:].sum()
                figures.append((share, found.work.relationships_read))
            row += [np.mean(figures, axis=0)[0], np.median(figures, axis=0)[1]]
        rows.append((sample.name, *row))
    table(["graph", "share of the top's PageRank at 0.85", "median reads", "at 0.99", "median reads"], rows)
    target("the least share at 0.85", min(row[1] for row in rows), least=0.97)


def from_afar(store: Store) -> None:
    login, rows = store.sandbox.login(), list[tuple[Any, ...]]()
    with Relay(login.uri, 0.04) as relay, neo4j.GraphDatabase.driver(relay.uri, auth=login.auth) as driver:
        driver.verify_connectivity()
        for name, options in (("by type", BY_TYPE), ("weighted", WEIGHTED)):
            figures = []
            for seed in SEEDS:
                relay.trips = 0
                graph = sl.Neo4jGraph(driver, **options)
                found, seconds = timed(partial(sl.pagerank, graph, [seed], limit=LIMIT, damping=DAMPING))
                figures.append((relay.trips, found.work.relationships_read, seconds))
            rows.append((name, *np.max(figures, axis=0)[:2], np.median(figures, axis=0)[2]))
    table(["beside a hub", "most round trips", "most reads", "seconds at 40 ms"], rows)
    target("round trips", max(row[1] for row in rows), most=20)


def against_gds(store: Store, driver: neo4j.Driver) -> None:
    seeds = list(SEEDS[:2])
    ours = partial(sl.pagerank, sl.Neo4jGraph(driver, **BY_TYPE), seeds, limit=LIMIT, damping=DAMPING)
    ids = store.element_ids(driver, seeds)
    passes = [[timed(partial(driver.execute_query, query, ids=ids)) for query in GDS] for _ in range(3)]
    projection, pagerank, _ = np.min([[seconds for _, seconds in steps] for steps in passes], axis=0).tolist()
    (call,), theirs = race(ours), dict(map(tuple, passes[0][1][0].records))
    table(["", "seconds"], [("pagerank", call), ("GDS projection", projection), ("GDS PageRank", pagerank)])
    print(f"{len(theirs.keys() & ours().nodes)} of GDS's {LIMIT} are in the answer.")
    target("projection and PageRank over the call", (projection + pagerank) / call, least=10)


def run(work: Path, data: Path | None) -> None:
    in_memory(data)
    store = hubs.store_for(work, hubs.HUB_SIZES[-1])
    with store.running() as driver:
        hubs.add_hub(driver, hubs.HUB_SIZES[-1], SEEDS)
        from_afar(store)
    store = graphs.stored_groups(work, LARGE)
    with with_gds(store) as driver:
        print(
            f"The store has {driver.execute_query('MATCH ()-[r]->() RETURN count(r)').records[0][0]:,} relationships."
        )
        against_gds(store, driver)

"""`discover`: in memory against Louvain and Leiden, on Neo4j against GDS, and at ten times the store."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import neo4j
import networkx as nx
import numpy as np
import scipy.sparse as sp

import neo4j_simplelocal as sl

from . import graphs, records, sharing
from .database import with_gds
from .measure import command, overlap, race, table, target, timed
from .stores import Edges, Store

PAYMENTS, ACCOUNTS_PER_RING, RING = 5, 1000, 8
SIZES = (200_000, 2_000_000)  # accounts
RESOLUTIONS = (1, 100, 10_000)  # of GDS's Leiden; the first is its default
PROJECTION = """CALL gds.graph.project('all', 'Account', {NEAR: {orientation: 'UNDIRECTED', properties: 'weight'}})"""
LEIDEN = "gds.leiden.stream{}('all', {{relationshipWeightProperty: 'weight', gamma: $gamma}})"
IN_MEMORY = "CALL gds.graph.list($name) YIELD sizeInBytes RETURN sizeInBytes"
SIMILARITY = (
    "CALL gds.nodeSimilarity.stream.estimate('shared', {relationshipTypes: ['HAS']}) YIELD bytesMin RETURN bytesMin"
)


def rings_of(accounts: int) -> list[list[int]]:
    """Their members lie all over the store."""
    chosen = np.random.default_rng(0).choice(accounts, (accounts // ACCOUNTS_PER_RING, RING), replace=False)
    return list(chosen.tolist())


def payments(accounts: int) -> Iterator[Edges]:
    """Each account pays five others at random, once. In a ring, each pays the next 4 to 12 times."""
    draw, rings = np.random.default_rng(1), np.array(rings_of(accounts))
    for _ in range(PAYMENTS):
        yield np.arange(accounts), draw.integers(accounts, size=accounts), np.ones(accounts)
    yield rings.ravel(), np.roll(rings, 1, axis=1).ravel(), draw.integers(4, 13, rings.size).astype(float)


def share_found(sets: Iterable[Collection[int]], groups: Sequence[Sequence[int]]) -> float:
    """Of the groups, those that a set matches with an F1 of a half."""
    set_of = {node: nodes for nodes in sets for node in nodes}
    matches = ({id(set_of[node]): set_of[node] for node in group if node in set_of}.values() for group in groups)
    pairs = zip(matches, groups, strict=True)
    return float(np.mean([any(overlap(nodes, group)[2] >= 0.5 for nodes in near) for near, group in pairs]))


def in_memory(data: Path | None) -> None:
    tails, heads, weights = map(np.concatenate, zip(*payments(20_000), strict=True))
    samples = [graphs.Sample.of("generated payments", tails, heads, rings_of(20_000), weights)]
    samples += [one for one in graphs.public(data, weighted=True) if one.name in ("amlsim", "dblp-subset")]
    rows: list[tuple[Any, ...]] = []
    for sample in samples:
        upper, groups = sp.triu(sample.matrix, format="coo"), list(filter(None, sample.communities))
        rival = igraph.Graph(sample.matrix.shape[0], np.stack([upper.row, upper.col], axis=1).tolist())
        ours = partial(sl.discover, sl.MemoryGraph.from_scipy(sample.matrix))
        leiden = partial(rival.community_leiden, "modularity", upper.data.tolist())
        louvain = partial(nx.community.louvain_communities, nx.from_scipy_sparse_array(sample.matrix), seed=1)
        found = share_found([case.nodes for case in ours()], groups), share_found(leiden(), groups)
        rows.append((sample.name, upper.nnz, *race(ours, louvain, leiden, rounds=2), *found))
    table(["graph", "edges", "discover, s", "Louvain, s", "Leiden, s", "groups found", "by Leiden"], rows)
    for name, _, ours_took, louvain_took, leiden_took, *_ in rows:
        target(f"{name}: NetworkX's Louvain over discover", louvain_took / ours_took, least=2)
        target(f"{name}: igraph's Leiden over discover", leiden_took / ours_took, least=0.1)


def by_gds(driver: neo4j.Driver, rings: Sequence[Sequence[int]]) -> Iterator[tuple[Any, ...]]:
    """Its memory is what it reports of its projection, and the least that it estimates for Leiden."""
    _, projecting = timed(partial(driver.execute_query, PROJECTION))
    parts = "YIELD nodeId, communityId WITH communityId, collect(gds.util.asNode(nodeId).id) AS ids RETURN ids"
    estimate = f"CALL {LEIDEN.format('.estimate')} YIELD bytesMin RETURN bytesMin"
    size = sum(driver.execute_query(query, name="all", gamma=1).records[0][0] for query in (IN_MEMORY, estimate))
    for gamma in RESOLUTIONS:
        answer, seconds = timed(partial(driver.execute_query, f"CALL {LEIDEN.format('')} {parts}", gamma=gamma))
        sets = [row[0] for row in answer.records]
        yield f"GDS, gamma {gamma:,}", projecting + seconds, size / 1e6, len(sets), share_found(sets, rings)


def stored(work: Path, accounts: int) -> list[tuple[Any, ...]]:
    store = Store.of(work / f"payments-{accounts}", "Account", accounts, 6 * accounts, payments(accounts))
    output, rings = work / "cases.jsonl", rings_of(accounts)
    for path in work.glob(f"{output.name}*"):
        path.unlink()
    with with_gds(store) as driver:
        flags = ["--key-property=id", "--relationship-weight-property=weight", f"--env-file={store.sandbox.env_file}"]
        seconds, peak = command("discover", "--output", output, *flags)
        cases = [json.loads(line)["nodes"] for line in output.read_text().splitlines()]
        rows = [("discover", seconds, peak, len(cases), share_found(cases, rings)), *by_gds(driver, rings)]
    return [(PAYMENTS * accounts, *row) for row in rows]


def with_via(work: Path, data: Path | None) -> None:
    store, rows = sharing.store_in(work), list[tuple[Any, ...]]()
    with with_gds(store) as driver:
        for one in (*(one for one in records.public(data) if one.name.endswith("-few")), records.demo_bank()):
            ids, trials, output = one.store(driver), one.trials(sharing.TRIALS), work / "cases.jsonl"
            output.unlink(missing_ok=True)
            flags = ["--via=*", f"--member-labels={one.labels[0]}", f"--env-file={store.sandbox.env_file}"]
            seconds, peak = command("discover", "--output", output, *flags)
            number, case_of = {id: i for i, id in enumerate(ids)}, -1 - np.arange(len(ids))
            for place, line in enumerate(output.read_text().splitlines()):
                case_of[[number[id] for id in json.loads(line)["nodes"]]] = place
            score, pipeline = sharing.gds_pipeline(driver, one, ids, trials)
            size = sum(driver.execute_query(query, name="shared").records[0][0] for query in (IN_MEMORY, SIMILARITY))
            rows.append((one.name, seconds, peak, records.mean_f1(case_of, trials), pipeline, size / 1e6, score))
    table(["with via", "discover, s", "MB", "F1", "GDS, s", "MB", "F1"], rows)


def at_scale(work: Path) -> None:
    small, large = (stored(work, accounts) for accounts in SIZES)
    table(["relationships", "", "seconds", "peak MB", "sets", "rings found"], small + large)
    target("the time at ten times the store", large[0][2] / small[0][2], most=12)
    target("and the peak memory", large[0][3] / small[0][3], most=1.25)


def run(work: Path, data: Path | None) -> None:
    in_memory(data)
    with_via(work, data)

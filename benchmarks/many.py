"""`detect_many`: against a loop and another commit's, from afar, on Dask, and its memory."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import distributed
import numpy as np

import neo4j_simplelocal as sl
from neo4j_simplelocal._reading.graph import Graph

from . import graphs
from .growth import PLAIN
from .measure import command, table, target, timed
from .relay import Relay
from .revision import ROOT, checkout, in_child
from .stores import Store

SEEDS = 1000
LOOPED_FROM_AFAR = 50  # Single calls share nothing, so the time of these is scaled up to all.
DELAY = 0.04
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
Seeds = list[list[int]]


def seed_sets(nodes: int, count: int) -> Seeds:
    return [[int(seed)] for seed in np.random.default_rng(0).choice(nodes, count, replace=False)]


def against_a_loop(name: str, graph: Graph, seeds: Seeds, looped: int, executor: Any = None) -> tuple[Any, ...]:
    singles, loop = timed(lambda: [sl.detect(graph, one) for one in seeds[:looped]])
    found, batch = timed(lambda: sl.detect_many(graph, seeds, executor=executor))
    assert [getattr(one, "nodes", one) for one in found[:looped]] == [one.nodes for one in singles], name
    queries = sum(one.work.queries for one in found if isinstance(one, sl.Community))
    loop *= len(seeds) / looped
    return name, loop, batch, queries, loop / batch


def from_afar(store: Store, seeds: Seeds) -> list[tuple[Any, ...]]:
    login = store.sandbox.login()
    with Relay(login.uri, DELAY) as relay, sl.Neo4jGraph.connect(relay.uri, login.auth, **PLAIN) as graph:
        on_threads = against_a_loop("the same, 40 ms away", graph, seeds, LOOPED_FROM_AFAR)
        dask: Any = distributed
        with dask.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster, cluster.get_client() as pair:
            sl.detect_many(graph, seeds[:20], executor=pair)  # loads the kernels
            return [on_threads, against_a_loop("and on two Dask workers", graph, seeds, LOOPED_FROM_AFAR, pair)]


def against_a_commit(work: Path, store: Store, seeds: Seeds, revision: str) -> None:
    login = store.sandbox.login()
    job = login.uri, login.auth, PLAIN, seeds[:20], seeds
    then, now = (in_child(source, "many_child.py", job) for source in (checkout(work, revision), ROOT))
    target(f"detect_many, the {then:.0f} s of {revision} over now", then / now, least=3)


def peak_memory(work: Path, store: Store, nodes: int) -> None:
    flags = ["--node-labels=Node", "--key-property=id", f"--env-file={store.sandbox.env_file}"]
    peaks = []
    for count in (SEEDS, 10 * SEEDS):
        np.savetxt(work / "seeds.txt", seed_sets(nodes, count), "%d")
        peaks.append(command("detect", "--each", "--seeds-file", work / "seeds.txt", *flags)[1])
    target(f"peak memory of 10,000 seeds over the {peaks[0]:.0f} MB of 1,000", peaks[1] / peaks[0], most=1.1)


def run(work: Path, revision: str) -> None:
    rows = []
    for groups in (200, 2000):
        store, nodes = graphs.stored_groups(work, groups), groups * graphs.GROUP
        seeds = seed_sets(nodes, SEEDS)
        with store.running("2g") as driver:
            graph = sl.Neo4jGraph(driver, **PLAIN)
            sl.detect_many(graph, seeds[:200])
            rows.append(against_a_loop(f"among {nodes:,} nodes", graph, seeds, SEEDS))
            if groups == 200:
                peak_memory(work, store, nodes)
            else:
                against_a_commit(work, store, seeds, revision)
                rows += from_afar(store, seeds)
    table(["1,000 seeds", "a loop, s", "detect_many, s", "its queries", "speed-up"], rows)
    target("detect_many over a loop, nearby", min(row[-1] for row in rows[:2]), least=3)
    target("and from 40 ms away", min(row[-1] for row in rows[2:]), least=10)

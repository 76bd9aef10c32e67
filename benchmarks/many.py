"""`detect_many`: against a loop on Neo4j, two threads against one, and its memory."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import neo4j_simplelocal as sl

from . import graphs
from .measure import command, race, table, target


def seed_sets(nodes: int, count: int) -> list[list[int]]:
    return [[int(seed)] for seed in np.random.default_rng(0).choice(nodes, count, replace=False)]


def on_neo4j(work: Path, groups: int) -> tuple[int, float, float, float]:
    store, seeds = graphs.stored_groups(work, groups), seed_sets(groups * graphs.GROUP, 1000)
    with store.running("2g") as driver:
        graph = sl.Neo4jGraph(driver, node_labels=["Node"], key_property="id")
        sl.detect_many(graph, seeds[:200])
        loop, batch = race(
            lambda: [sl.detect(graph, one) for one in seeds], lambda: sl.detect_many(graph, seeds), rounds=1
        )
        if groups == 200:
            flags = ["--node-labels=Node", "--key-property=id", f"--env-file={store.sandbox.env_file}"]
            peaks = []
            for count in (1000, 10_000):
                np.savetxt(work / "seeds.txt", seed_sets(groups * graphs.GROUP, count), "%d")
                peaks.append(command("detect", "--each", "--seeds-file", work / "seeds.txt", *flags)[1])
            target(f"peak memory of 10,000 seeds over the {peaks[0]:.0f} MB of 1,000", peaks[1] / peaks[0], most=1.1)
    return groups * graphs.GROUP, loop, batch, loop / batch


def in_memory(sample: graphs.Sample) -> tuple[str, float, float, float]:
    batch = partial(sl.detect_many, sl.MemoryGraph.from_scipy(sample.matrix), seed_sets(sample.matrix.shape[0], 200))
    with ThreadPoolExecutor(1) as single, ThreadPoolExecutor(2) as pair:
        one, two = race(partial(batch, executor=single), partial(batch, executor=pair), rounds=4)
    return sample.name, one, two, one / two


def run(work: Path) -> None:
    threads = [in_memory(sample) for sample in (graphs.lfr(10, (20, 200), 0.2), graphs.lfr(30, (20, 200), 0.4))]
    table(["200 seeds in memory", "one thread, s", "two, s", "speed-up"], threads)
    target("two threads over one", min(row[-1] for row in threads), least=1.6)
    batches = [on_neo4j(work, groups) for groups in (200, 2000)]
    table(["1,000 seeds among so many nodes", "a loop, s", "detect_many, s", "speed-up"], batches)
    target("detect_many over a loop", min(row[-1] for row in batches), least=3)

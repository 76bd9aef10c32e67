"""How well `detect` recovers known communities, against NetworKit's local methods and whole-graph Louvain."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial
from itertools import compress
from pathlib import Path
from statistics import median

import networkit
import numpy as np
import scipy.sparse as sp

import neo4j_simplelocal as sl

from . import graphs
from .measure import overlap, race, table, target, timed

TRIALS = 40
LARGE = 100  # nodes in a community
FEWEST = 5  # trials for a median
Method = Callable[[list[int], int], Collection[int]]  # from seeds and the true size


def methods(sample: graphs.Sample) -> tuple[dict[str, Method], float]:
    """NetworKit's have their default settings. Also returns Louvain's one-off time."""
    graph, upper, peer = sl.MemoryGraph.from_scipy(sample.matrix), sp.triu(sample.matrix), networkit.Graph()
    peer.addNodes(sample.matrix.shape[0])
    peer.addEdges((upper.row.astype(np.uint64), upper.col.astype(np.uint64)))
    networkit.setSeed(1, False)
    networkit.setNumberOfThreads(1)
    labels, seconds = timed(lambda: np.array(networkit.community.PLM(peer).run().getPartition().getVector()))
    sl.explore(graph, sample.communities[0][:1])  # loads the kernels
    return {
        "detect": lambda seeds, _: sl.detect(graph, seeds).nodes,
        "told the size": lambda seeds, size: sl.detect(graph, seeds, size=size).nodes,
        "pagerank": lambda seeds, _: sl.pagerank(graph, seeds).nodes,
        "LTE": lambda seeds, _: networkit.scd.LocalTightnessExpansion(peer).expandOneCommunity(seeds),
        "TCE": lambda seeds, _: networkit.scd.TCE(peer).expandOneCommunity(seeds),
        "Nibble": lambda seeds, _: networkit.scd.PageRankNibble(peer, 0.1, 1e-4).expandOneCommunity(seeds),
        "Louvain": lambda seeds, _: np.flatnonzero(np.isin(labels, labels[seeds])).tolist(),
    }, seconds


def against_lte(rivals: dict[str, Method], trials: list[tuple[list[int], list[int]]]) -> list[float | str]:
    """The median of LTE's time over `detect`'s: in all trials, where the truth is large, and where LTE's answer is."""
    ratios, true_sizes, found_sizes = [], [], []
    for seeds, truth in trials:
        ours, theirs = (partial(rivals[name], seeds, len(truth)) for name in ("detect", "LTE"))
        our_time, their_time = race(ours, theirs, rounds=2)
        ratios.append(their_time / our_time)
        true_sizes.append(len(truth))
        found_sizes.append(len(theirs()))
    large = [list(compress(ratios, (size >= LARGE for size in sizes))) for sizes in (true_sizes, found_sizes)]
    return [median(group) if len(group) >= FEWEST else "" for group in (ratios, *large)]


def cost_of_size(sample: graphs.Sample, trials: list[tuple[list[int], list[int]]]) -> tuple[str, float, float, float]:
    """The size is that of the answer without one, so that both runs have the same to find."""
    graph = sl.MemoryGraph.from_scipy(sample.matrix)
    plain = [(seeds, sl.detect(graph, seeds)) for seeds, _ in trials]
    sized = [sl.detect(graph, seeds, size=len(found.nodes)) for seeds, found in plain]
    without = median(found.work.relationships_read for _, found in plain)
    told = median(found.work.relationships_read for found in sized)
    return sample.name, without, told, told / without


def run(data: Path | None) -> None:
    scores, times, speedups, reads = [], [], [], []
    for sample in graphs.with_communities(data):
        rivals, louvain = methods(sample)
        trials = [*sample.trials(TRIALS), *sample.trials(TRIALS, seeds=3)]
        row, milliseconds = [], []
        for method in rivals.values():
            runs = [timed(partial(method, seeds, len(truth))) for seeds, truth in trials]
            f1 = [overlap(found, truth)[2] for (found, _), (_, truth) in zip(runs, trials, strict=True)]
            row.append(f"{np.mean(f1[:TRIALS]):.2f} / {np.mean(f1[TRIALS:]):.2f}")
            milliseconds.append(1e3 * float(np.median([seconds for _, seconds in runs])))
        speedups.append([sample.name, *against_lte(rivals, trials[:TRIALS])])
        reads.append(cost_of_size(sample, trials[:TRIALS]))
        scores.append([sample.name, *row])
        times.append([sample.name, *milliseconds[:-1], 1e3 * louvain])
    table(["mean F1 from one seed / three", *rivals], scores)
    table(["median ms", *rivals], times)
    table(["detect's speed-up over LTE", "all trials", f"truth of {LARGE} or more", "LTE finds as many"], speedups)
    large = [float(row[2]) for row in speedups if row[2]]
    target(f"of the {len(large)} graphs with such truths, those where it is ahead", sum(x > 1 for x in large), least=12)
    table(["median reads", "detect", "told the size", "ratio"], reads)
    target("reads when told the size, over those when not", max(row[-1] for row in reads), most=2)

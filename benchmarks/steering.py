"""How near an analyst gets to the community that they meant: at once, from the ladder, and by corrections."""

from __future__ import annotations

import random
from pathlib import Path

import numpy as np

import neo4j_simplelocal as sl

from . import graphs
from .measure import overlap, table, target

TRIALS = 40
CORRECTIONS = 3
GOALS = {"first guess": 0.55, "best of explore": 0.70, f"after {CORRECTIONS} corrections": 0.70}


def corrected(graph: sl.MemoryGraph, seeds: list[int], found: set[int], truth: set[int]) -> set[int]:
    """A correction names one missed member and one wrong one, both at random."""
    draw = random.Random(seeds[0])
    keep: list[int] = []
    exclude: list[int] = []
    for _ in range(CORRECTIONS):
        for named, wrong in ((keep, truth - found), (exclude, found - truth)):
            if wrong:
                named.append(draw.choice(sorted(wrong)))
        found = set(sl.detect(graph, seeds, keep=keep, exclude=exclude).nodes)
    return found


def scores(graph: sl.MemoryGraph, seeds: list[int], truth: list[int]) -> tuple[float, float, float]:
    scales = sl.explore(graph, seeds)
    first = next(set(scale.nodes) for scale in scales if scale.chosen)
    best = max(overlap(scale.nodes, truth)[2] for scale in scales)
    return overlap(first, truth)[2], best, overlap(corrected(graph, seeds, first, set(truth)), truth)[2]


def run(data: Path | None) -> None:
    samples = [sample for sample in graphs.public(data, weighted=True) if sample.communities]
    rows = {}
    for sample in samples or graphs.with_communities(None):
        graph = sl.MemoryGraph.from_scipy(sample.matrix)
        rows[sample.name] = np.mean([scores(graph, *trial) for trial in sample.trials(TRIALS)], axis=0)
    table(["mean F1 from one seed", *GOALS], ([name, *(f"{f1:.2f}" for f1 in row)] for name, row in rows.items()))
    for (name, goal), mean in zip(GOALS.items(), np.mean(list(rows.values()), axis=0), strict=True):
        target(name, mean, least=goal)

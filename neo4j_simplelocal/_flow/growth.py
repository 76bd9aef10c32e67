"""Grow: the nodes that a search has taken in around its seeds. Each round about doubles them, with one batch of reads.

What is taken in depends only on the seeds' own component. It never depends on what else happens to be held, on a
degree that one kind of graph knows sooner than another, or on how far the search means to go.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .figures import Background, background_of, figures_of
from .jit import Array, allocating
from .region import View, held_or_taken
from .sealed import Sealed, nearness_at, spread
from .selection import TIE, highest
from .tuning import Tuning

READY, NEEDS_DEGREES, NEEDS_ROWS, ONLY_HUBS, PAUSED = range(5)  # what there is to say of the next intake
OPEN, WHOLE, WALLED_IN, STOPPED = range(4)  # Surroundings can grow, are a component, end at hubs, or are out of budget.
CLOSED = WHOLE, WALLED_IN


class Question(NamedTuple):
    """By the region's numbers."""

    fixed: Array  # the seeds, and then the kept nodes
    seed_count: int
    excluded: Array
    size: int = 0  # 0 if none is given
    reach: float = 1.0  # how many times as far to go as the answer needs

    @property
    def seeds(self) -> Array:
        return self.fixed[: self.seed_count]


class Surroundings(NamedTuple):
    nodes: Array  # the fixed ones first
    level: Array  # of walks from those
    volume: float
    entries: float
    background: Background
    rounds: int
    state: int


@allocating
def grow(
    graph: Sealed, nodes: Array, before: Surroundings, state: int, question: Question, tuning: Tuning
) -> Surroundings:
    """With these nodes, which have been sealed."""
    figures = figures_of(graph, np.arange(len(nodes)))
    state = state if figures.cut else WHOLE
    beyond = tuning.hub * figures.mean_weight if state == WALLED_IN else 0.0  # the least volume of a hub
    background = background_of(figures, figures.volume + beyond, state in CLOSED)
    sources, kept = np.zeros(len(nodes)), len(question.fixed) - question.seed_count
    for i in range(len(question.fixed)):  # More walks from the kept nodes could draw the set away from the seeds.
        sources[i] = 1.0 if i < question.seed_count else 1 / (1 + kept) ** 2
    level = spread(graph, sources, before.level)
    return Surroundings(nodes, level, figures.volume, figures.entries, background, before.rounds + 1, state)


@allocating
def next_intake(view: View, around: Surroundings, tuning: Tuning) -> tuple[int, Array]:
    """READY and the nodes that are best tied to the surroundings for their degree, or what is lacking, and of which.

    A bound on a degree can only flatter a node, so the choice is final once all the chosen are held.
    """
    nodes, heads, weights = view.nodes, view.heads, view.weights
    support = np.zeros(view.tally[0].nodes)
    for i in range(len(around.nodes)):
        node, nearness = nodes[around.nodes[i]], nearness_at(around.level[i])
        for at in range(node.first, node.last):
            support[heads[at]] += weights[at] * nearness
    for number in around.nodes:
        support[number] = 0.0
    most_degree = (around.volume / 4 + tuning.hub * around.volume / around.entries) * (1 + TIE)

    pool_size = wanted = max(len(around.nodes), int(tuning.least_intake))
    while True:
        pool_size = int(tuning.pool * pool_size)
        pool = highest(support, pool_size)
        scores = np.zeros(len(pool))
        for i in range(len(pool)):
            node = nodes[pool[i]]
            if not (node.held or node.probed):
                return NEEDS_DEGREES, pool
            if node.degree <= most_degree:
                scores[i] = support[pool[i]] / node.degree**tuning.degree_power
        chosen = highest(scores, wanted)
        for i in range(len(chosen)):
            chosen[i] = pool[chosen[i]]
        for number in chosen:
            if not held_or_taken(view, number):
                return NEEDS_ROWS, chosen
        if len(chosen) >= wanted or len(pool) < pool_size:  # Else hubs have crowded out the rest.
            return (READY, chosen) if len(chosen) else (ONLY_HUBS, pool)

"""Some held nodes as a graph of their own, and walks in it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .jit import Array, allocating, index, record, subroutine
from .region import View

WALK_STEPS = 2
LEAST_LEVEL = 1e-305  # Far along a chain a level would fall to 0, as if no walk could get there.
NODE = record(
    degree="f8",  # in the whole graph
    span="f8",  # the same without loops: what the node would cut by itself
    square="f8",  # the sum of the squared shares that its ties have in its span
    plain_degree="f8",
    entries="i8",  # in its whole row
    connector="?",
)


class Sealed(NamedTuple):
    """Numbered like the list of its nodes. Rows hold only the ties among them."""

    nodes: Array
    ends: Array
    heads: Array
    weights: Array


@allocating
def seal(view: View, numbers: Array) -> Sealed:
    known, all_heads, all_weights = view.nodes, view.heads, view.weights
    place, entries = np.zeros(view.tally[0].nodes, np.uint32), 0  # counted from 1
    for i in range(len(numbers)):
        place[numbers[i]] = i + 1
        entries += index(known[numbers[i]].last - known[numbers[i]].first)
    nodes, ends = np.empty(len(numbers), NODE), np.zeros(len(numbers) + 1, np.uint32)
    heads, weights = np.empty(entries + 1, np.uint32), np.empty(entries + 1)
    end = 0
    for i in range(len(numbers)):
        row, node = known[numbers[i]], nodes[i]
        span, square, scale = 0.0, 0.0, 1 / row.degree  # Scaled, no weight's square overflows.
        for at in range(row.first, row.last):
            head, weight = place[all_heads[at]], all_weights[at]
            heads[np.uint64(end)], weights[np.uint64(end)] = head - 1, weight
            end += head > 0
            span += weight
            square += (weight * scale) ** 2
        ends[i + 1] = end
        node.degree, node.span, node.square = row.degree, span, square * (row.degree / span) ** 2 if span else 0.0
        node.plain_degree, node.entries, node.connector = row.plain_degree, row.last - row.first, row.connector
    return Sealed(nodes, ends, heads, weights)


@allocating
def ties_within(graph: Sealed, members: Array) -> Array:
    """Each node's weight of ties to these members."""
    ends, heads, weights = graph.ends, graph.heads, graph.weights
    ties = np.zeros(len(graph.nodes))
    for member in members:
        for at in range(ends[member], ends[member + 1]):
            ties[heads[at]] += weights[at]
    return ties


@allocating
def spread(graph: Sealed, sources: Array, former: Array) -> Array:
    """Take walks a few steps on from `former`. New ones start at the sources, and they end where they leave the graph.

    A node's *level* is the walks there over its degree. `former` may be shorter, if the graph has grown since.
    """
    nodes, ends, heads, weights = graph
    level, moved = np.zeros(len(nodes)), np.zeros(len(nodes))
    for i in range(len(former)):
        level[i] = former[i]
    for _ in range(WALK_STEPS):
        for i in range(len(nodes)):
            total = 0.0
            for at in range(ends[i], ends[i + 1]):
                total += weights[at] * level[heads[at]]
            moved[i] = max((sources[i] + total) / nodes[i].degree, LEAST_LEVEL) if nodes[i].degree else 0.0
        level, moved = moved, level
    return level


@subroutine
def nearness_at(level: float) -> float:
    """What a tie counts for, at a node of this level. It keeps a search from drifting to a denser place."""
    return math.sqrt(math.sqrt(level))

"""The nodes that a search has taken in, as a graph of their own, and a walk from its seeds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .jit import Array, Records, kernel
from .region import View

WALK_STEPS = 2  # after each round of reading; even


class Sealed(NamedTuple):
    """Numbered like the list of its nodes. Rows hold only the relationships among them."""

    ends: Array
    heads: Array
    weights: Array
    degrees: Array  # in the whole graph
    spans: Array  # the same without loops: what the node would cut by itself
    leaks: Array  # the part of that which leaves this graph
    squares: Array  # the sum of the squared shares that the node's relationships have in its span


def effective_entries(graph: Sealed, nodes: Array | slice) -> float:
    """How many entries of equal weight would say as much as the rows of these nodes: (Σw)² / Σw²."""
    spans = graph.spans[nodes]
    total = spans.sum()
    return float(1 / ((spans / total) ** 2 @ graph.squares[nodes])) if total else 0.0


def seal(view: View, members: Array, entries: int) -> Sealed:
    """The graph of these held nodes, whose rows have `entries` in all."""
    size = len(members)
    place = np.full(view.tally["nodes"][0], -1, np.int32)
    place[members] = np.arange(size)
    graph = Sealed(
        np.zeros(size + 1, np.uint32), np.empty(entries + 1, np.uint32), np.empty(entries + 1), *np.empty((4, size))
    )
    _copy_rows(view.nodes, view.heads, view.weights, members, place, *graph)
    return graph


@kernel
def _copy_rows(
    nodes: Records,
    all_heads: Array,
    all_weights: Array,
    members: Array,
    place: Array,
    ends: Array,
    heads: Array,
    weights: Array,
    degrees: Array,
    spans: Array,
    leaks: Array,
    squares: Array,
) -> None:
    end = 0
    for i in range(len(members)):
        node, span, leak = nodes[members[i]], 0.0, 0.0
        for at in range(node.first, node.last):
            head, weight = place[all_heads[at]], all_weights[at]
            heads[np.uint64(end)], weights[np.uint64(end)] = head, weight
            span += weight
            leak += weight * (head < 0)
            end += head >= 0
        ends[i + 1], degrees[i], spans[i], leaks[i] = end, node.degree, span, leak
        square = 0.0
        for at in range(node.first, node.last):
            square += (all_weights[at] / span) ** 2
        squares[i] = square


def spread(graph: Sealed, sources: Array, former: Array) -> Array:
    """Take walks a few steps on from `former`. New ones start at the sources, and they end where they leave the graph.

    A node's *level* is the walks there over its degree. `former` may be shorter, if the graph has grown since.
    """
    level, scratch = np.zeros((2, len(sources)))
    level[: len(former)] = former
    _walk(graph.ends, graph.heads, graph.weights, graph.degrees, sources, level, scratch)
    return level


@kernel
def _walk(
    ends: Array, heads: Array, weights: Array, degrees: Array, sources: Array, level: Array, moved: Array
) -> None:
    for _ in range(WALK_STEPS):
        for i in range(len(level)):
            total = 0.0
            for at in range(ends[i], ends[i + 1]):
                total += weights[at] * level[heads[at]]
            moved[i] = (sources[i] + total) / degrees[i] if degrees[i] else 0.0
        level, moved = moved, level

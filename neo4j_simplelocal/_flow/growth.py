"""Choosing the nodes that a search reads next.

Nothing here depends on the order or the names of nodes, or on which rows happen to be held: scores that agree to
within TIE are tied, and tied nodes are chosen together.
"""

from __future__ import annotations

import numpy as np

from .jit import Array, Records, kernel
from .region import View

TIE = 1e-9
TINY = 5e-324
DEGREE_POWER = 0.6  # 1 would favour leaves, whose one relationship is all of their degree; 0 would favour hubs


def ties_to(view: View, members: Array) -> Array:
    """Each node's weight of relationships to these held members."""
    total = np.zeros(view.tally["nodes"][0])
    _add_ties(view.nodes, view.heads, view.weights, members, total)
    return total


@kernel
def _add_ties(nodes: Records, heads: Array, weights: Array, members: Array, total: Array) -> None:
    for number in members:
        node = nodes[number]
        for at in range(node.first, node.last):
            total[heads[at]] += weights[at]


def firmness(view: View, held_set: Array, members: Array) -> Array:
    """How firmly each of these members belongs to the set, from 0 to 1.

    It is the share of the member's weight that stays inside, lowered in proportion if that is less weight than the
    members have on average. So a leaf, whose one tie is all of its weight, ranks below the core.
    """
    inside = ties_to(view, held_set)[members]
    total = float(inside.sum())
    if not total:
        return inside
    shares = inside / np.maximum(view.nodes["degree"][members], TINY)
    scores: Array = np.minimum(shares, 1.0) * np.minimum(inside / (total / len(members)), 1.0)
    return scores


def highest(scores: Array, count: int) -> Array:
    """The positions of the `count` highest scores and of their ties, leaving out scores of 0."""
    least: float = np.partition(scores, -count)[-count] if count < len(scores) else 0.0
    return (scores > least * (1 - TIE)).nonzero()[0]


def best_for_degree(view: View, pool: Array, support: Array, count: int, most_degree: float) -> Array:
    """The `count` nodes of the pool that have most support for their degree, going by what is known of it.

    A bound on a degree can only flatter a node, so the choice is final once all the chosen are held.
    """
    degrees = view.nodes["degree"][pool]
    chosen: Array = pool[highest(support[pool] / degrees**DEGREE_POWER * (degrees <= most_degree), count)]
    return chosen

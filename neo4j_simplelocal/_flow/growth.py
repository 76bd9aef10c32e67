"""Choosing the nodes that a search reads next.

Nothing here depends on the order or the names of nodes, or on which rows happen to be held: scores that agree to
within TIE are tied, and tied nodes are chosen together.
"""

from __future__ import annotations

import numpy as np

from .jit import Array, Records, kernel
from .region import View

TIE = 1e-9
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
    scores = ties_to(view, held_set)[members]
    _weigh_firmness(view.nodes, members, scores)
    return scores


@kernel
def _weigh_firmness(nodes: Records, members: Array, scores: Array) -> None:
    """`scores` begins with each member's weight inside."""
    usual = 0.0
    for inside in scores:
        usual += inside / len(scores)
    for i in range(len(scores)):
        if scores[i] > 0:
            scores[i] = min(scores[i] / nodes[members[i]].degree, 1.0) * min(scores[i] / usual, 1.0)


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

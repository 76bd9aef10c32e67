"""How firmly nodes belong to a set."""

from __future__ import annotations

import numpy as np

from .jit import Array, kernel
from .region import View


@kernel
def ties_to(view: View, members: Array) -> Array:
    """Each node's weight of relationships to these held members."""
    nodes, heads, weights = view.nodes, view.heads, view.weights
    total = np.zeros(view.tally[0].nodes)
    for number in members:
        for at in range(nodes[number].first, nodes[number].last):
            total[heads[at]] += weights[at]
    return total


@kernel
def firmness(view: View, held_set: Array, members: Array) -> Array:
    """How firmly each of these members belongs to the set, from 0 to 1.

    It is the share of the member's weight that stays inside, lowered in proportion if that is less weight than the
    members have on average. So a leaf, whose one tie is all of its weight, ranks below the core.
    """
    ties, scores, usual = ties_to(view, held_set), np.zeros(len(members)), 0.0
    for number in members:
        usual += ties[number] / len(members)
    for i, number in enumerate(members):
        if ties[number] > 0:
            scores[i] = min(ties[number] / view.nodes[number].degree, 1.0) * min(ties[number] / usual, 1.0)
    return scores

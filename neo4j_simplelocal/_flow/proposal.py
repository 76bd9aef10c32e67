"""Propose: a set of about a given size, within a sealed graph.

It starts from the nodes that walks from the seeds visit most for their degree. A few times, these are replaced by the
nodes best tied to them. That sheds the seeds' chance acquaintances, and tips a mixture of two groups towards one. Last,
each node joins or leaves if that alone would lower SimpleLocal's objective. This stands in for a maximum flow, which
only the sets that are returned are worth.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .jit import Array, allocating
from .sealed import Sealed, nearness_at, ties_within
from .selection import TIE, highest, joined
from .tuning import Tuning

TIE_BONUS = 1e-3  # of a member's degree: enough to settle a tie with an outsider, and no more


class Appeal(NamedTuple):
    """By node. The fixed nodes are in every set, and any other with no appeal is in none."""

    fixed: Array
    visits: Array  # by the walks, over the root of its degree
    per_tie: Array  # what a unit of weight into a set is worth to it


@allocating
def appeal_of(graph: Sealed, level: Array, fixed_count: int, barred: Array) -> Appeal:
    visits, per_tie = np.zeros(len(level)), np.zeros(len(level))
    for i in range(fixed_count, len(level)):
        root = math.sqrt(graph.nodes[i].degree)
        visits[i], per_tie[i] = level[i] * root, nearness_at(level[i]) / root
    for i in barred:
        visits[i] = per_tie[i] = 0.0
    return Appeal(np.arange(fixed_count), visits, per_tie)


@allocating
def set_of_about(graph: Sealed, appeal: Appeal, count: int, tuning: Tuning) -> Array:
    """The fixed nodes and about `count` others."""
    nodes, (fixed, visits, per_tie) = graph.nodes, appeal
    members = joined(fixed, highest(visits, count))
    for _ in range(int(tuning.replacements)):
        scores = ties_within(graph, members)
        for i in members:
            scores[i] += TIE_BONUS * nodes[i].degree
        for i in range(len(nodes)):
            scores[i] *= per_tie[i]
        members = joined(fixed, highest(scores, count))

    ties, cut, volume = ties_within(graph, members), 0.0, 0.0
    for i in members:
        cut += nodes[i].span - ties[i]
        volume += nodes[i].degree
    alpha, gains = cut / volume, np.zeros(len(nodes))
    for i in members:
        gains[i] = alpha * (1 + tuning.penalty + tuning.delta) * nodes[i].degree
    for i in range(len(nodes)):
        gains[i] += 2 * ties[i] - nodes[i].span - (alpha * tuning.delta + TIE) * nodes[i].degree
        gains[i] *= per_tie[i] > 0
    return joined(fixed, highest(gains, len(gains)))

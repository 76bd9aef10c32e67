"""Growing a reference set from seeds.

Nothing here depends on the order or the names of nodes, or on which rows happen to be held: scores that agree to
within TIE are tied, and tied nodes are chosen together.
"""

from __future__ import annotations

import numpy as np

from ._jit import Array, index, kernel
from ._region import View, take

TIE = 1e-9
TELEPORT = 0.08
WALK_STEPS = 12
DEGREE_POWER = 0.75  # 1 would favour leaves, whose one relationship is all of their degree; 0 would favour hubs


@kernel
def spread(view: View, seeds: Array, chosen_before: Array, rank: Array) -> Array:
    """Take the seeds' personalised PageRank a few steps on from `rank`. Walks end outside `chosen_before`."""
    nodes, heads, weights = view.nodes, view.heads, view.weights
    visited = np.flatnonzero(chosen_before)
    former, current = np.zeros(view.tally[0].nodes), np.zeros(view.tally[0].nodes)
    for number in visited:
        current[number] = rank[number] if number < len(rank) else 0.0
    for _ in range(WALK_STEPS):
        former, current = current, former
        current[:] = 0.0
        for number in seeds:
            current[number] = 1.0
        for number in visited:
            node = nodes[number]
            if node.last > node.first:
                share = (1 - TELEPORT) * former[number] / node.degree
                for at in range(node.first, node.last):
                    current[heads[at]] += share * weights[at]
    return current


@kernel
def ties_to(view: View, members: Array) -> Array:
    """Each node's weight of relationships to the members, and a trifle for being one."""
    total = np.zeros(view.tally[0].nodes)
    for number in members:
        total[number] += 1e-3 * view.nodes[number].degree
        for at in range(view.nodes[number].first, view.nodes[number].last):
            total[view.heads[at]] += view.weights[at]
    return total


@kernel
def extent(view: View, members: Array) -> tuple[float, int]:
    """The volume of these held nodes, and the length of their rows."""
    volume, entries = 0.0, 0
    for number in members:
        volume += view.nodes[number].degree
        entries += index(view.nodes[number].last - view.nodes[number].first)
    return volume, entries


@kernel
def _kth_largest(values: Array, k: int) -> float:
    """0 if there are fewer than k. A heap of the k largest, which compiles far sooner than NumPy's partition."""
    heap = np.zeros(k)
    for value in values:
        if value > heap[0]:
            at = 0
            while 2 * at + 1 < k:
                child = 2 * at + 1
                child += child + 1 < k and heap[child + 1] < heap[child]
                if heap[child] >= value:
                    break
                heap[at], at = heap[child], child
            heap[at] = value
    return float(heap[0])


@kernel
def elect(view: View, seeds: Array, support: Array, count: int, limit: float) -> tuple[Array, bool]:
    """The seeds and the nodes with most support for their degree, `count` in all: or else nodes to learn more of.

    A bound on a degree can only flatter a node, so the choice is final once all the chosen are held.
    """
    nodes = view.nodes
    scores, sure = np.zeros(len(support)), np.zeros(len(support))
    for number, amount in enumerate(support):
        node = nodes[number]
        if amount > 0 and node.degree <= limit:
            scores[number] = amount / node.degree**DEGREE_POWER
            sure[number] = scores[number] * (node.held or node.probed)
    for number in seeds:
        scores[number] = sure[number] = np.inf
    least = _kth_largest(sure, count) * (1 - TIE)
    chosen, unsure, unread = np.empty((3, len(scores)), np.int64)
    size = unsure_size = unread_size = 0
    for number, score in enumerate(scores):
        if score > 0 and score >= least:
            chosen[size], unsure[unsure_size], unread[unread_size] = number, number, number
            size += 1
            unsure_size += sure[number] == 0
            unread_size += not (nodes[number].held or take(view, number))
    if unread_size:
        return unsure[:unsure_size] if unsure_size else unread[:unread_size], False
    return chosen[:size], True

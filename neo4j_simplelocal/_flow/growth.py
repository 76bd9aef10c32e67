"""Growing a reference set from seeds.

Nothing here depends on the order or the names of nodes, or on which rows happen to be held: scores that agree to
within TIE are tied, and tied nodes are chosen together.
"""

from __future__ import annotations

import numpy as np

from .jit import Array, Records, index, kernel, subroutine
from .region import View, held_or_taken

TIE = 1e-9
TELEPORT = 0.08
WALK_STEPS = 12
INCUMBENCY = 1e-3  # of a member's degree: enough to settle a tie with an outsider, and no more
DEGREE_POWER = 0.75  # 1 would favour leaves, whose one relationship is all of their degree; 0 would favour hubs


def spread(view: View, seeds: Array, chosen_before: Array, rank: Array) -> Array:
    """Take the seeds' personalised PageRank a few steps on from `rank`. Walks end outside `chosen_before`."""
    known = view.tally["nodes"][0]
    current, scratch = np.zeros(known), np.zeros(known)
    current[: len(rank)] = rank
    _walk(view, seeds, np.flatnonzero(chosen_before), current, scratch)
    return scratch if WALK_STEPS % 2 else current


@kernel
def _walk(view: View, seeds: Array, visited: Array, current: Array, former: Array) -> None:
    """The two arrays take turns to hold the rank."""
    nodes, heads, weights = view.nodes, view.heads, view.weights
    for _ in range(WALK_STEPS):
        former, current = current, former
        for number in range(len(current)):
            current[number] = 0.0
        for number in seeds:
            current[number] = 1.0
        for number in visited:
            node = nodes[number]
            if node.last > node.first:
                share = (1 - TELEPORT) * former[number] / node.degree
                for at in range(node.first, node.last):
                    current[heads[at]] += share * weights[at]


def ties_to(view: View, members: Array) -> Array:
    """Each node's weight of relationships to the members, and a trifle for being one."""
    total = np.zeros(view.tally["nodes"][0])
    _add_ties(view.nodes, view.heads, view.weights, members, total)
    return total


@kernel
def _add_ties(nodes: Records, heads: Array, weights: Array, members: Array, total: Array) -> None:
    for number in members:
        node = nodes[number]
        total[number] += INCUMBENCY * node.degree
        for at in range(node.first, node.last):
            total[heads[at]] += weights[at]


@kernel
def extent(nodes: Records, members: Array) -> tuple[float, int]:
    """The volume of these held nodes, and the length of their rows."""
    volume, entries = 0.0, 0
    for number in members:
        volume += nodes[number].degree
        entries += index(nodes[number].last - nodes[number].first)
    return volume, entries


def elect(view: View, seeds: Array, support: Array, count: int, limit: float) -> tuple[Array, bool]:
    """The seeds and the nodes with most support for their degree, `count` in all: or else nodes to learn more of.

    A bound on a degree can only flatter a node, so the choice is final once all the chosen are held.
    """
    scores, sure = np.zeros((2, len(support)))
    heap = np.zeros(count)
    _score(view.nodes, seeds, support, limit, scores, sure, heap)
    chosen = np.flatnonzero((scores > 0) & (scores >= heap[0] * (1 - TIE)))
    if _take_all(view, chosen):
        return chosen, True
    unsure = chosen[sure[chosen] == 0]
    return unsure if len(unsure) else chosen[~view.nodes["held"][chosen]], False


@kernel
def _score(nodes: Records, seeds: Array, support: Array, limit: float, scores: Array, sure: Array, heap: Array) -> None:
    """`sure` gets the scores that stand on a trusted degree, and `heap` the largest of those, the least first."""
    for number in range(len(support)):
        node = nodes[number]
        if support[number] > 0 and node.degree <= limit:
            scores[number] = support[number] / node.degree**DEGREE_POWER
            sure[number] = scores[number] * (node.held or node.probed)
    for number in seeds:
        scores[number] = sure[number] = np.inf
    for score in sure:
        if score > heap[0]:
            _replace_least(heap, score)


@subroutine
def _replace_least(heap: Array, value: float) -> None:
    at = 0
    while 2 * at + 1 < len(heap):
        child = 2 * at + 1
        if child + 1 < len(heap) and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= value:
            break
        heap[at], at = heap[child], child
    heap[at] = value


@kernel
def _take_all(view: View, numbers: Array) -> bool:
    """Whether all these rows are here, after taking those that can be taken."""
    complete = True
    for number in numbers:
        complete &= held_or_taken(view, number)
    return complete

"""A candidate community of about a given size, within a sealed graph.

The nodes that walks from the seeds visit most for their degree are nominated. They then elect, twice over, the nodes
best tied to them, which sheds the seeds' chance acquaintances. Last, each node joins or leaves if that alone would
lower SimpleLocal's objective. This stands in for a maximum flow, which only the sets that are returned are worth.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .growth import DEGREE_POWER, TIE
from .jit import Array, kernel, subroutine
from .sealed import Sealed

ELECTIONS = 2
NEARNESS_POWER = 0.25  # of a node's level, in its appeal: it keeps a set from drifting to a denser place
INCUMBENCY = 1e-3  # of a member's degree: enough to settle a tie with an outsider, and no more


class Ballot(NamedTuple):
    """By node, except for the two lists."""

    appeal: Array  # what a unit of support is worth to a node; 0 if it may not be a member
    ties: Array  # its weight of relationships to the members
    inside: Array
    members: Array  # a list, which starts with the fixed nodes
    touched: Array  # a list of the nodes that have ties
    heap: Array


class Election:
    def __init__(self, graph: Sealed, level: Array, fixed: int, barred: Array) -> None:
        """The graph's first `fixed` nodes are in every candidate, and the `barred` ones in none."""
        size = len(level)
        appeal = np.zeros(size)
        appeal[fixed:] = graph.degrees[fixed:] ** -DEGREE_POWER
        appeal[barred] = 0.0
        scores = level * graph.degrees * appeal
        appeal *= level**NEARNESS_POWER
        order = np.argsort(-scores)[: np.count_nonzero(scores)]
        self._nominees, self._scores = np.concatenate([np.arange(fixed), order]), scores[order]
        self._graph, self._fixed = graph, fixed
        members, touched = np.empty((2, size + 1), np.int64)
        self._ballot = Ballot(appeal, np.zeros(size), np.zeros(size, bool), members, touched, np.empty(size))

    def hold(self, count: int, epsilon: float, penalty: float) -> Array:
        """The fixed nodes and about `count` others."""
        ballot = self._ballot
        size = _hold(self._graph, ballot, self._nominees, self._scores, self._fixed, count, epsilon, penalty)
        return ballot.members[:size].copy()


@kernel
def _hold(
    graph: Sealed,
    ballot: Ballot,
    nominees: Array,
    scores: Array,
    fixed: int,
    count: int,
    epsilon: float,
    penalty: float,
) -> int:
    count = min(count, len(scores))
    size = fixed + count
    while count and size < len(nominees) and scores[size - fixed] >= scores[count - 1] * (1 - TIE):
        size += 1
    for i in range(size):
        ballot.members[i] = nominees[i]
    for turn in range(ELECTIONS + 1 if count else 0):
        touched = _count_ties(graph, ballot, size)
        if turn < ELECTIONS:
            new_size = _elect(graph, ballot, touched, fixed, count)
        else:
            new_size = _move_singly(graph, ballot, touched, fixed, size, epsilon, penalty)
        for i in range(touched):
            ballot.ties[ballot.touched[i]], ballot.inside[ballot.touched[i]] = 0.0, False
        size = new_size
    return size


@subroutine
def _count_ties(graph: Sealed, ballot: Ballot, size: int) -> int:
    """Returns how many nodes are touched: the members and their neighbours."""
    ends, heads, weights = graph.ends, graph.heads, graph.weights
    ties, inside, touched = ballot.ties, ballot.inside, ballot.touched
    for i in range(size):
        touched[i], inside[ballot.members[i]] = ballot.members[i], True
    count = size
    for i in range(size):
        for at in range(ends[touched[i]], ends[touched[i] + 1]):
            head = heads[at]
            touched[np.uint64(count)] = head
            count += (ties[head] == 0) & (not inside[head])
            ties[head] += weights[at]
    return count


@subroutine
def _elect(graph: Sealed, ballot: Ballot, touched: int, fixed: int, count: int) -> int:
    scores, heap = ballot.ties, ballot.heap
    for i in range(count):
        heap[i] = 0.0
    for i in range(touched):
        node = ballot.touched[i]
        scores[node] = (scores[node] + INCUMBENCY * graph.degrees[node] * ballot.inside[node]) * ballot.appeal[node]
        if scores[node] > heap[0]:
            _replace_least(heap, count, scores[node])
    size = fixed
    for i in range(touched):
        node = ballot.members[size] = ballot.touched[i]
        size += scores[node] > heap[0] * (1 - TIE)
    return size


@subroutine
def _replace_least(heap: Array, size: int, value: float) -> None:
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[child + 1] < heap[child]
        if heap[child] >= value:
            break
        heap[at], at = heap[child], child
    heap[at] = value


@subroutine
def _move_singly(
    graph: Sealed, ballot: Ballot, touched: int, fixed: int, size: int, epsilon: float, penalty: float
) -> int:
    cut = volume = 0.0
    for i in range(size):
        node = ballot.members[i]
        cut += graph.spans[node] - ballot.ties[node]
        volume += graph.degrees[node]
    alpha = cut / volume
    size = fixed
    for i in range(touched):
        node = ballot.members[size] = ballot.touched[i]
        worth = 1 + penalty if ballot.inside[node] else -epsilon
        gain = 2 * ballot.ties[node] - graph.spans[node] + alpha * worth * graph.degrees[node]
        size += (gain > TIE * graph.degrees[node]) & (ballot.appeal[node] > 0)
    return size

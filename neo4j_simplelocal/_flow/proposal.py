"""A candidate community of about a given size, within a sealed graph.

It starts from the nodes that walks from the seeds visit most for their degree. Twice, these are replaced by the nodes
best tied to them, which sheds the seeds' chance acquaintances. Last, each node joins or leaves if that alone would
lower SimpleLocal's objective. This stands in for a maximum flow, which only the sets that are returned are worth.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .growth import DEGREE_POWER, TIE
from .jit import Array, kernel, subroutine
from .sealed import Sealed

REPLACEMENTS = 2
NEARNESS_POWER = 0.25  # of a node's level, in its score: it keeps a set from drifting to a denser place
TIE_BONUS = 1e-3  # of a member's degree: enough to settle a tie with an outsider, and no more


class Workspace(NamedTuple):
    """By node, except for the two lists."""

    score_factor: Array  # what a unit of support is worth to a node; 0 if it may not be a member
    ties: Array  # its weight of relationships to the members
    inside: Array
    members: Array  # a list, which starts with the fixed nodes
    touched: Array  # a list of the nodes that have ties
    heap: Array


class Proposer:
    def __init__(
        self, graph: Sealed, level: Array, fixed: int, barred: Array, nearness: float = NEARNESS_POWER
    ) -> None:
        """The graph's first `fixed` nodes are in every candidate, and the `barred` ones in none."""
        size = len(level)
        score_factor = np.zeros(size)
        score_factor[fixed:] = graph.degrees[fixed:] ** -DEGREE_POWER
        score_factor[barred] = 0.0
        scores = level * graph.degrees * score_factor
        score_factor *= level**nearness
        order = np.argsort(-scores)[: np.count_nonzero(scores)]
        self._ranked, self._scores = np.concatenate([np.arange(fixed), order]), scores[order]
        self._graph, self._fixed = graph, fixed
        members, touched = np.empty((2, size + 1), np.int64)
        self._workspace = Workspace(
            score_factor, np.zeros(size), np.zeros(size, bool), members, touched, np.empty(size)
        )

    def propose(self, count: int, epsilon: float, penalty: float) -> Array:
        """The fixed nodes and about `count` others."""
        workspace = self._workspace
        size = _propose(self._graph, workspace, self._ranked, self._scores, self._fixed, count, epsilon, penalty)
        return workspace.members[:size].copy()


@kernel
def _propose(
    graph: Sealed,
    workspace: Workspace,
    ranked: Array,
    scores: Array,
    fixed: int,
    count: int,
    epsilon: float,
    penalty: float,
) -> int:
    count = min(count, len(scores))
    size = fixed + count
    while count and size < len(ranked) and scores[size - fixed] >= scores[count - 1] * (1 - TIE):
        size += 1
    for i in range(size):
        workspace.members[i] = ranked[i]
    for turn in range(REPLACEMENTS + 1 if count else 0):
        touched = _count_ties(graph, workspace, size)
        if turn < REPLACEMENTS:
            new_size = _take_best_tied(graph, workspace, touched, fixed, count)
        else:
            new_size = _move_singly(graph, workspace, touched, fixed, size, epsilon, penalty)
        for i in range(touched):
            workspace.ties[workspace.touched[i]], workspace.inside[workspace.touched[i]] = 0.0, False
        size = new_size
    return size


@subroutine
def _count_ties(graph: Sealed, workspace: Workspace, size: int) -> int:
    """Returns how many nodes are touched: the members and their neighbours."""
    ends, heads, weights = graph.ends, graph.heads, graph.weights
    ties, inside, touched = workspace.ties, workspace.inside, workspace.touched
    for i in range(size):
        touched[i], inside[workspace.members[i]] = workspace.members[i], True
    count = size
    for i in range(size):
        for at in range(ends[touched[i]], ends[touched[i] + 1]):
            head = heads[at]
            touched[np.uint64(count)] = head
            count += (ties[head] == 0) & (not inside[head])
            ties[head] += weights[at]
    return count


@subroutine
def _take_best_tied(graph: Sealed, workspace: Workspace, touched: int, fixed: int, count: int) -> int:
    scores, heap = workspace.ties, workspace.heap
    for i in range(count):
        heap[i] = 0.0
    for i in range(touched):
        node = workspace.touched[i]
        bonus = TIE_BONUS * graph.degrees[node] * workspace.inside[node]
        scores[node] = (scores[node] + bonus) * workspace.score_factor[node]
        if scores[node] > heap[0]:
            _replace_least(heap, count, scores[node])
    size = fixed
    for i in range(touched):
        node = workspace.members[size] = workspace.touched[i]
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
    graph: Sealed, workspace: Workspace, touched: int, fixed: int, size: int, epsilon: float, penalty: float
) -> int:
    cut = volume = 0.0
    for i in range(size):
        node = workspace.members[i]
        cut += graph.spans[node] - workspace.ties[node]
        volume += graph.degrees[node]
    alpha = cut / volume
    size = fixed
    for i in range(touched):
        node = workspace.members[size] = workspace.touched[i]
        worth = 1 + penalty if workspace.inside[node] else -epsilon
        gain = 2 * workspace.ties[node] - graph.spans[node] + alpha * worth * graph.degrees[node]
        size += (gain > TIE * graph.degrees[node]) & (workspace.score_factor[node] > 0)
    return size

"""Andersen, Chung and Lang's push for personalised PageRank, and the sweep cut.

All nodes with a residual of at least tolerance × degree are pushed at once, so the result does not depend on the
order of nodes. It ends with 0 ≤ PageRank(v) − rank(v) ≤ tolerance × degree(v) for every node v.

Nodes that were pushed before are pushed until none is due, and only then are new ones taken in, so that one query
serves many steps.
"""

from __future__ import annotations

import numpy as np

from ._growth import TIE
from ._jit import Array, index, kernel, with_room
from ._region import Region, View, take

EFFORT_PER_CALL = 30_000_000


class Push:
    """Call `advance`, fetch what it asks for into the region, and repeat until it returns None."""

    def __init__(self, region: Region, seeds: Array, damping: float, threshold: float) -> None:
        self._region, self._damping, self._threshold = region, damping, threshold
        self.rank, self._residual = np.zeros((2, len(region.view.nodes)))
        self._residual[seeds] = 1 / len(seeds)

    def advance(self) -> Array | None:
        size = len(self._region.view.nodes)
        self.rank, self._residual = with_room(self.rank, size), with_room(self._residual, size)
        wanted, done = _advance(self._region.view, self.rank, self._residual, self._damping, self._threshold)
        return None if done else wanted


@kernel
def _advance(view: View, rank: Array, residual: Array, damping: float, threshold: float) -> tuple[Array, bool]:
    nodes, threshold, effort = view.nodes, threshold * (1 - TIE), 0
    due, amounts = np.empty(len(rank), np.int64), np.empty(len(rank))
    while effort < EFFORT_PER_CALL:
        size = 0
        for newcomers in (False, True):
            if not size:
                for number in range(view.tally[0].nodes):
                    due[size] = number
                    size += (residual[number] > threshold * nodes[number].degree) & ((rank[number] == 0) == newcomers)
        if not size:
            return due[:0], True
        wanted = 0
        for i in range(size):
            if not (nodes[due[i]].held or take(view, due[i])):
                due[wanted] = due[i]
                wanted += 1
        if wanted:
            return due[:wanted], False
        for i in range(size):
            amounts[i], residual[due[i]] = residual[due[i]], 0.0
        for i in range(size):
            node, loops = nodes[due[i]], nodes[due[i]].degree
            if node.last == node.first:  # A walk has nowhere else to go.
                rank[due[i]] += amounts[i]
                continue
            rank[due[i]] += (1 - damping) * amounts[i]
            share = damping * amounts[i] / node.degree
            for at in range(node.first, node.last):
                residual[view.heads[at]] += share * view.weights[at]
                loops -= view.weights[at]
            residual[due[i]] += share * loops * (loops > 1e-12 * node.degree)
            effort += index(node.last - node.first)
        effort += view.tally[0].nodes
    return due[:0], False


@kernel
def sweep(view: View, order: Array) -> tuple[Array, Array]:
    """The cut and the volume of each prefix of these held nodes."""
    inside = np.zeros(view.tally[0].nodes, np.bool_)
    cuts, volumes = np.empty(len(order)), np.empty(len(order))
    cut = volume = 0.0
    for i, number in enumerate(order):
        node = view.nodes[number]
        for at in range(node.first, node.last):
            cut += -view.weights[at] if inside[view.heads[at]] else view.weights[at]
        volume += node.degree
        inside[number], cuts[i], volumes[i] = True, cut * (cut > 1e-12 * volume), volume
    return cuts, volumes

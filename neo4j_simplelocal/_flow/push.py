"""Andersen, Chung and Lang's push for personalised PageRank, and the sweep cut.

All nodes with a residual of at least tolerance × degree are pushed at once, so the result does not depend on the
order of nodes. It ends with 0 ≤ PageRank(v) − rank(v) ≤ tolerance × degree(v) for every node v.

Nodes that were pushed before are pushed until none is due, and only then are new ones taken in, so that one query
serves many steps.
"""

from __future__ import annotations

import numpy as np

from .jit import Array, Records, index, kernel, long_kernel, subroutine, with_room
from .region import Region, View, held_or_taken
from .selection import TIE

EFFORT_PER_CALL = 30_000_000
DONE = -1
ENDLESS = 2**62


class Push:
    """Call `advance`, fetch what it asks for into the region, and repeat until it returns None.

    It can then go on, with another `threshold` or after `allow_generations`.
    """

    def __init__(
        self, region: Region, seeds: Array, damping: float, threshold: float, weights: Array | None = None
    ) -> None:
        """The seeds are held. A walk that starts at one with no ties starts again, as in NetworkX."""
        self._region, self._damping, self.threshold = region, damping, threshold
        self.rank, self._residual = np.zeros((2, len(region.view.nodes)))
        starts = np.where(region.view.nodes["degree"][seeds] > 0, 1.0, 1 - damping)
        starts *= 1.0 if weights is None else weights
        self._residual[seeds] = starts / starts.sum()
        self._generations = np.array([ENDLESS])

    def take_in(self, nodes: Array) -> None:
        """Go on among these held nodes too, and take in no others."""
        self._make_room()
        self.rank[nodes] = np.maximum(self.rank[nodes], np.finfo(float).tiny)
        self.allow_generations(0)

    def allow_generations(self, count: int) -> None:
        """From now on, take in new nodes only so many times."""
        self._generations[0] = count

    @property
    def generations_left(self) -> int:
        return int(self._generations[0])

    @property
    def scores(self) -> Array:
        """A lower bound on each node's PageRank: its rank, and the part of its residual that would stay with it."""
        scores: Array = self.rank + (1 - self._damping) * self._residual
        return scores

    @property
    def has_frontier(self) -> bool:
        """Whether some rank has reached a node that has not been pushed."""
        return bool(((self.rank == 0) & (self._residual > 0)).any())

    def advance(self) -> Array | None:
        self._make_room()
        view = self._region.view
        due, amounts = np.empty(len(view.nodes), np.int64), np.empty(len(view.nodes))
        wanted = _advance(
            view, self.rank, self._residual, self._damping, self.threshold, self._generations, due, amounts
        )
        return None if wanted == DONE else due[:wanted]

    def _make_room(self) -> None:
        size = len(self._region.view.nodes)
        self.rank, self._residual = with_room(self.rank, size), with_room(self._residual, size)


@long_kernel
def _advance(
    view: View,
    rank: Array,
    residual: Array,
    damping: float,
    threshold: float,
    generations: Array,
    due: Array,
    amounts: Array,
) -> int:
    """DONE, or how many nodes at the front of `due` must be read."""
    nodes, effort = view.nodes, 0
    while effort < EFFORT_PER_CALL:
        size = _list_due(nodes, view.tally[0].nodes, rank, residual, threshold * (1 - TIE), due)
        are_new = size > 0 and rank[due[0]] == 0
        if not size or (are_new and not generations[0]):
            return DONE
        wanted = 0
        for i in range(size):
            if not held_or_taken(view, due[i]):
                due[wanted] = due[i]
                wanted += 1
        if wanted:
            return wanted
        generations[0] -= are_new
        for i in range(size):
            amounts[i], residual[due[i]] = residual[due[i]], 0.0
        for i in range(size):
            number = due[i]
            node = nodes[number]
            if node.last == node.first:  # A walk has nowhere else to go.
                rank[number] += amounts[i]
                continue
            rank[number] += (1 - damping) * amounts[i]
            share, loops = damping * amounts[i] / node.degree, node.degree
            for at in range(node.first, node.last):
                residual[view.heads[at]] += share * view.weights[at]
                loops -= view.weights[at]
            if loops > 1e-12 * node.degree:
                residual[number] += share * loops
            effort += index(node.last - node.first)
        effort += view.tally[0].nodes
    return 0


@subroutine
def _list_due(nodes: Records, known: int, rank: Array, residual: Array, threshold: float, due: Array) -> int:
    """List the due nodes that were pushed before, or the new ones if there are none. Returns how many."""
    size = 0
    for newcomers in (False, True):
        for number in range(known):
            due[size] = number
            size += (residual[number] > threshold * nodes[number].degree) & ((rank[number] == 0) == newcomers)
        if size:
            break
    return size


def sweep(view: View, order: Array) -> tuple[Array, Array]:
    """The cut and the volume of each prefix of these held nodes."""
    cuts, volumes = np.empty(len(order)), np.cumsum(view.nodes["degree"][order])
    _sweep_cuts(view.nodes, view.heads, view.weights, order, np.zeros(view.tally["nodes"][0], bool), cuts)
    cuts[cuts <= 1e-12 * volumes] = 0.0  # what is left of a closed set's cut is rounding
    return cuts, volumes


@kernel
def _sweep_cuts(nodes: Records, heads: Array, weights: Array, order: Array, inside: Array, cuts: Array) -> None:
    cut = 0.0
    for i in range(len(order)):
        node = nodes[order[i]]
        for at in range(node.first, node.last):
            cut += -weights[at] if inside[heads[at]] else weights[at]
        inside[order[i]], cuts[i] = True, cut

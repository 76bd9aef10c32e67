"""3StageFlow and the α loop: the set of least relative conductance.

    score(S) = cut(S) / (vol(S ∩ R) − ε·vol(S ∖ R) − penalty·vol(R ∖ S))     over keep ⊆ S, denominator > 0

A minimum cut at α minimises cut(S) − α·denominator(S). It is a minimum cut of the whole graph as soon as its source
side is all expanded. α then drops to that side's score, until nothing scores less (Dinkelbach's method).

Ties: α stays a hair above the best score, where a larger denominator wins, and the least source side has the fewest
nodes. The answer is therefore the same whatever the order of nodes and rows.
"""

from __future__ import annotations

import numpy as np

from ._jit import Array, Records, index, kernel, with_room
from ._maxflow import NOBODY, discharge, label, source_side
from ._network import ARC, NODE, STATE, Network, catch_up, connect_source
from ._region import Region, View

HAIR = 1e-10
EFFORT_PER_CALL = 20_000_000  # arcs: about a tenth of a second between looks at the clock and at Ctrl-C


class Solver:
    """Call `advance`, fetch what it asks for into the region, and repeat until it returns None."""

    def __init__(self, region: Region, reference: Array, keep: Array, epsilon: float, penalty: float) -> None:
        self._region = region
        state = np.zeros(1, STATE)
        self._state = state[0]
        self._state["epsilon"], self._state["penalty"] = epsilon, penalty
        size = len(region.view.nodes)
        scratch = np.empty(size, np.uint32), np.empty(size, np.int32), np.empty(2 * size, np.uint32)
        self._network = Network(state, np.zeros(size, NODE), *scratch, np.empty(size, np.int64))
        self._arcs = _begin(self._network, np.empty(0, ARC), region.view, reference, keep)

    @property
    def members(self) -> Array:
        """The best set so far."""
        return self._network.members[: self._state["members"]].copy()

    @property
    def score(self) -> float:
        return float(self._state["best"])

    @property
    def expanded_volume(self) -> float:
        return float(self._state["expanded_volume"])

    def advance(self) -> Array | None:
        """The nodes that the solver must know more of, none if it only pauses, or None once it is done."""
        size = len(self._region.view.nodes)
        if size > len(self._network.nodes):
            state, nodes, order, _, _, members = self._network
            scratch = np.empty(size, np.int32), np.empty(2 * size, np.uint32)
            self._network = Network(
                state, with_room(nodes, size), with_room(order, size), *scratch, with_room(members, size)
            )
        self._arcs, wanted, done = _advance(self._network, self._arcs, self._region.view)
        return None if done else wanted

    def fix_alpha(self, alpha: float) -> None:
        """Find only the minimum cut just below this α, as the paper's Algorithm 2 does. α must not rise."""
        self._state["alpha"], self._state["fixed_alpha"] = alpha * (1 - HAIR), True

    def seal(self) -> None:
        """Go on without further reads, to the best set among the nodes that are held."""
        self._state["sealed"] = True


@kernel
def _begin(network: Network, arcs: Records, region: View, reference: Array, keep: Array) -> Records:
    state, entries = network.state[0], 0
    for number in reference:
        state.volume += region.nodes[number].degree
        entries += index(region.nodes[number].last - region.nodes[number].first)
    arcs = connect_source(network, np.empty(16 * entries, arcs.dtype), region, reference, keep)
    for i, number in enumerate(reference):
        network.nodes[number].marked, network.queue[i] = True, number
    state.best = np.inf
    score = _consider(network, arcs, network.queue[: len(reference)])
    state.alpha = score * (1 + HAIR) if score > 0 else 1.0
    return arcs


@kernel
def _consider(network: Network, arcs: Records, side: Array) -> float:
    """Score the expanded part of a marked set, and keep it unless a better one is known."""
    state, nodes = network.state[0], network.nodes
    cut = inside = outside = 0.0
    for number in side:
        node = nodes[number]
        if node.expanded:
            inside += node.degree * node.reference
            outside += node.degree * (not node.reference)
            for at in range(node.first, node.last):
                other = nodes[arcs[at].head]
                cut += arcs[at].weight * (not (other.marked & other.expanded))
    left_out = 0.0
    for number in network.order[: state.nodes]:
        if not nodes[number].reference:  # The reference set comes first.
            break
        left_out += nodes[number].degree * (not nodes[number].marked)
    denominator = inside - state.epsilon * outside - state.penalty * left_out
    if denominator <= 1e-9 * inside:  # At δ = 0 the whole graph scores 0/0, give or take rounding.
        return np.inf
    score: float = cut / denominator
    if score <= state.best * (1 + 2 * HAIR) or state.fixed_alpha:
        state.best, state.members = score, 0
        for number in side:
            network.members[state.members] = number
            state.members += nodes[number].expanded
    return score


@kernel
def _advance(network: Network, arcs: Records, region: View) -> tuple[Records, Array, bool]:
    state, nodes = network.state[0], network.nodes
    catch_up(network, region)
    state.effort = 0
    while state.effort < EFFORT_PER_CALL:
        active = label(network, arcs)
        if active:
            arcs, blocked = discharge(network, arcs, region, active)
            if blocked != NOBODY:
                return arcs, np.full(1, blocked), False
            continue
        side = source_side(network, arcs)
        wanted, count = np.empty(len(side), np.int64), 0
        for number in side:  # Where excess waits at the frontier, ask at once for all that it could go on to.
            wanted[count] = number
            count += not (nodes[number].expanded or nodes[number].near) and nodes[number].balance >= 0
        if count:
            if not state.fixed_alpha:
                _consider(network, arcs, side)  # so that a run that is cut short has something to show
            return arcs, wanted[:count], False
        score = _consider(network, arcs, side)
        if state.fixed_alpha or score == 0 or score * (1 + HAIR) >= state.alpha * (1 - HAIR / 2):
            return arcs, wanted[:0], True
        state.alpha = score * (1 + HAIR)
    return arcs, np.empty(0, np.int64), False

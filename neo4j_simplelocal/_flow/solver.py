"""3StageFlow and the α loop: the set of least relative conductance.

    score(S) = cut(S) / (vol(S ∩ R) − ε·vol(S ∖ R) − penalty·vol(R ∖ S))     over keep ⊆ S ⊆ V ∖ exclude

Only a set with a positive denominator has a score. A minimum cut at α minimises cut(S) − α·denominator(S). It is a
minimum cut of the whole graph as soon as its source side is all expanded. α then drops to that side's score, until
nothing scores less (Dinkelbach's method). Any set's score will do for α, so in memory it drops before the flow is
finished, as soon as some excess is stuck behind a cut. Not so on a database: each drop would set all the excess that
waits for rows moving again.

Ties: α stays a hair above the best score, where a larger denominator wins, and the least source side has the fewest
nodes. The answer is therefore the same whatever the order of nodes and rows.
"""

from __future__ import annotations

import numpy as np

from .jit import Array, Records, kernel, long_kernel, subroutine, with_room
from .maxflow import NOBODY, STUCK, discharge, label, source_side
from .network import ARC, ARCS_PER_ENTRY, NODE, STATE, Network, connect_source, raise_sinks
from .region import Region, View, has_store

HAIR = 1e-10
EFFORT_PER_CALL = 20_000_000  # arcs: about a tenth of a second between looks at the clock and at Ctrl-C
MOST_ARCS = 2**31
STUCK_SHARE = 0.05  # of the moving excess; with less, α drops in more steps, and each takes a labelling
LEAST_STUCK = 1e-6  # of vol(R): more than rounding, and more than what the hair above α leaves over
RESCORE = 1.05  # the network's growth between two scorings while excess waits
DONE = -1


class Solver:
    """Call `advance`, fetch what it asks for into the region, and repeat until it returns None."""

    def __init__(
        self, region: Region, reference: Array, keep: Array, exclude: Array, epsilon: float, penalty: float
    ) -> None:
        """The reference set must be held, and have a score once the excluded nodes are taken out."""
        self._region = region
        state = np.zeros(1, STATE)
        self._state = state[0]
        size = len(region.view.nodes)
        self._network = Network(
            state=state,
            nodes=np.zeros(size, NODE),
            arcs=np.empty(ARCS_PER_ENTRY * region.entries_of(reference), ARC),
            order=np.empty(size, np.uint32),
            labels=np.empty(size, np.int32),
            queue=np.empty(2 * size, np.uint32),
            members=np.empty(size, np.int64),
            keep=keep,
        )
        _begin(self._network, region.view, reference, exclude, float(epsilon), float(penalty))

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
        self._make_room()
        wanted = _advance(self._network, self._region.view)
        return None if wanted == DONE else self._network.queue[:wanted].astype(np.int64)

    def fix_alpha(self, alpha: float) -> None:
        """Find only the minimum cut just below this α, as the paper's Algorithm 2 does. α must not rise."""
        self._state["alpha"], self._state["fixed_alpha"] = alpha * (1 - HAIR), True

    def seal(self) -> None:
        """Go on without further reads, to the best set among the nodes that are held."""
        self._state["sealed"] = True

    def _make_room(self) -> None:
        """Keep the network as large as the region, and give it the arcs that it has asked for."""
        network, size = self._network, len(self._region.view.nodes)
        if size > len(network.nodes):
            network = network._replace(
                nodes=with_room(network.nodes, size),
                order=with_room(network.order, size),
                labels=np.empty(size, np.int32),
                queue=np.empty(2 * size, np.uint32),
                members=with_room(network.members, size),
            )
        arcs_wanted = int(self._state["arcs_wanted"])
        if arcs_wanted > len(network.arcs):
            if arcs_wanted >= MOST_ARCS:
                raise MemoryError("the flow network has outgrown its 32-bit arc numbers")
            network = network._replace(arcs=with_room(network.arcs, 2 * arcs_wanted, int(self._state["arcs"])))
        self._network = network


@kernel
def _begin(network: Network, region: View, reference: Array, exclude: Array, epsilon: float, penalty: float) -> None:
    """Build the network of the reference set, and start α at the score of those of its nodes that are not excluded."""
    state = network.state[0]
    state.epsilon, state.penalty = epsilon, penalty
    for number in reference:
        state.volume += region.nodes[number].degree
    connect_source(network, region, reference, exclude)
    for i in range(len(reference)):
        network.nodes[reference[i]].marked = True
        network.queue[i] = reference[i]
    state.best = np.inf
    score = _consider(network, len(reference))
    state.alpha = score * (1 + HAIR) if score > 0 else 1.0


@subroutine
def _consider(network: Network, size: int) -> float:
    """Score the expanded part of the marked set in `queue[:size]`, and keep it unless a better one is known."""
    state, nodes, arcs, side = network.state[0], network.nodes, network.arcs, network.queue
    cut = inside = outside = 0.0
    for i in range(size):
        node = nodes[side[i]]
        if node.expanded:
            inside += node.degree * node.reference
            outside += node.degree * (not node.reference)
            for at in range(node.first, node.last):
                other = nodes[arcs[at].head]
                cut += arcs[at].weight * (not (other.marked & other.expanded))
    left_out = 0.0
    for i in range(state.nodes):
        node = nodes[network.order[i]]
        if not node.reference:  # The reference set comes first.
            break
        left_out += node.degree * (not (node.marked & node.expanded))
    denominator = inside - state.epsilon * outside - state.penalty * left_out
    if denominator <= 1e-9 * inside:  # At δ = 0 the whole graph scores 0/0, give or take rounding.
        return np.inf
    score: float = cut / denominator
    if score <= state.best * (1 + 2 * HAIR) or state.fixed_alpha:
        state.best, state.members = score, 0
        for i in range(size):
            network.members[state.members] = side[i]
            state.members += nodes[side[i]].expanded
    return score


@subroutine
def _lower_alpha_early(network: Network) -> bool:
    """Drop α to the score of the set that stuck excess can reach, if there is enough of it. True if labels are void."""
    state = network.state[0]
    if state.fixed_alpha or state.stuck <= max(STUCK_SHARE * state.moving, LEAST_STUCK * state.volume):
        return False
    size = source_side(network, STUCK)
    for number in network.keep:
        if not network.nodes[number].marked:
            return True
    score = _consider(network, size)
    if score > 0:
        state.alpha = min(state.alpha, score * (1 + HAIR))
    return True


@subroutine
def _needs_reading(node: Records) -> bool:
    """Whether excess that reaches this node must wait for its row."""
    waits: bool = not (node.expanded or node.near) and node.balance >= 0
    return waits


@long_kernel
def _advance(network: Network, region: View) -> int:
    """DONE, or how many nodes at the front of the queue the solver must know more of."""
    state, nodes, queue = network.state[0], network.nodes, network.queue
    raise_sinks(network, region)
    state.effort = 0
    while state.effort < EFFORT_PER_CALL:
        active = label(network)
        if active and has_store(region) and _lower_alpha_early(network):
            active = label(network)
        if active:
            blocked = discharge(network, region, active)
            if blocked == NOBODY:
                continue
            queue[0] = blocked
            return 0 if region.nodes[blocked].held else 1  # With its row here, it lacks only room for arcs.

        size = source_side(network, 0)
        waiting = 0
        for i in range(size):
            waiting += _needs_reading(nodes[queue[i]])
        if waiting:  # Ask at once for all that the excess could go on to.
            if not state.fixed_alpha and state.arcs > RESCORE * state.arcs_when_scored:
                _consider(network, size)  # This gives a run that is cut short its best set.
                state.arcs_when_scored = state.arcs
            wanted = 0
            for i in range(size):
                queue[wanted] = queue[i]
                wanted += _needs_reading(nodes[queue[i]])
            return wanted
        score = _consider(network, size)
        if state.fixed_alpha or score == 0 or score * (1 + HAIR) >= state.alpha * (1 - HAIR / 2):
            return DONE
        state.alpha = score * (1 + HAIR)
    return 0

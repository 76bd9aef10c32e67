"""Maximum preflow by FIFO push-relabel, on a network that grows while the flow runs.

A frontier node whose row needs no query is a way out at a distance of DETOUR: it is expanded when it holds excess
and no sink with room is nearer than that. Its own sink is full by then, and no more than vol(R) ever reaches the
sinks, so the volume expanded outside R stays within vol(R)/ε. Any other frontier node is an ordinary node here; the
caller reads its row only if the finished flow leaves it on the source side.

Expanding makes labels too high, so they only steer. The flow is finished when a fresh breadth-first labelling
finds no excess that can move.

Tolerances are relative, so that scaling every weight changes nothing.
"""

from __future__ import annotations

import numpy as np

from ._jit import Array, Records, kernel
from ._network import Network, expand
from ._region import View, take

TOLERANCE = 1e-12
DETOUR = 4  # less expands nodes that the flow could do without; more moves flow about to spare a few
RELABEL_SHARE = 0.5  # label afresh once single relabellings have looked at this share of the network
STUCK = 1 << 30
NOBODY = -1


@kernel
def label(network: Network, arcs: Records) -> int:
    """Label each node with its distance from a way out, and queue those with excess, farthest last.

    Returns the length of the queue. The search is written without branches, which a processor cannot predict here.
    """
    state, nodes, labels, queue = network.state[0], network.nodes, network.labels, network.queue
    order, scale = network.order[: state.nodes], (1 - TOLERANCE) / state.alpha
    done = end = 0
    for number in order:
        room = nodes[number].balance < 0
        nodes[number].marked = False
        labels[number], queue[end] = (0 if room else STUCK), number
        end += room
    distance = 0
    while done < end or distance <= DETOUR:
        if distance == DETOUR:
            for number in order:
                if labels[number] == STUCK and nodes[number].near and not nodes[number].expanded:
                    labels[number], queue[end] = DETOUR, number
                    end += 1
        distance += 1
        level_end = end
        for i in range(done, level_end):
            node = nodes[queue[np.uint64(i)]]
            for at in range(node.first, node.last):
                arc = arcs[at]
                old = labels[arc.head]
                found = (old == STUCK) & (-arc.flow < arc.weight * scale)
                labels[arc.head], queue[np.uint64(end)] = (distance if found else old), arc.head
                end += found
        done = level_end
    active = 0
    for i in range(end):
        node = nodes[queue[i]]
        node.marked = node.balance > TOLERANCE * node.degree
        queue[active] = queue[i]
        active += node.marked
    state.effort += state.arcs
    return active


@kernel
def discharge(network: Network, arcs: Records, region: View, active: int) -> tuple[Records, int]:
    """Push excess until none can move or the labels have grown stale.

    Returns the arcs, and the node whose row the region had no room or allowance for, if any.
    """
    state, nodes, labels, queue = network.state[0], network.nodes, network.labels, network.queue
    capacity, open_below = 1 / state.alpha, (1 - TOLERANCE) / state.alpha
    for i in range(active // 2):  # The farthest first, so that excess gathers on its way.
        queue[i], queue[active - 1 - i] = queue[active - 1 - i], queue[i]
    front, back, wrap, relabelled = 0, active, len(queue) - 1, 0
    while front != back and relabelled < RELABEL_SHARE * (state.arcs + 4 * state.nodes):
        number = queue[front]
        front = (front + 1) & wrap
        node, height = nodes[number], np.int64(labels[number])
        node.marked = False
        while node.balance > 0 and height < STUCK:
            if height >= DETOUR and node.near and not node.expanded:
                if not (region.nodes[number].held or take(region, np.int64(number))):  # type: ignore[arg-type]
                    return arcs, np.int64(number)  # type: ignore[return-value]
                arcs = expand(network, arcs, region, number)
                height = np.int64(1)
            excess, lowest = node.balance, STUCK
            for at in range(node.first, node.last):
                arc = arcs[at]
                if arc.flow >= arc.weight * open_below:
                    continue
                if labels[arc.head] >= height:
                    lowest = min(lowest, labels[arc.head])
                    continue
                other, amount = nodes[arc.head], min(excess, arc.weight * capacity - arc.flow)
                arc.flow += amount
                arcs[arc.sister].flow = -arc.flow
                excess -= amount
                other.balance += amount
                if other.balance > TOLERANCE * other.degree and not other.marked:
                    other.marked, queue[back] = True, arc.head
                    back = (back + 1) & wrap
                if excess <= 0:
                    break
            node.balance = excess
            if excess > 0:
                height = np.int64(min(lowest + 1, DETOUR if node.near and not node.expanded else STUCK))
                relabelled += np.int64(node.last - node.first) + 4  # type: ignore[assignment]
        labels[number] = height
    state.effort += 2 * relabelled
    return arcs, NOBODY


@kernel
def source_side(network: Network, arcs: Records) -> Array:
    """Mark and return all that excess can reach: after a maximum flow, the least source side of a minimum cut."""
    state, nodes, queue = network.state[0], network.nodes, network.queue
    scale = (1 - TOLERANCE) / state.alpha
    done = end = 0
    for number in network.order[: state.nodes]:
        node = nodes[number]
        node.marked, queue[end] = node.balance > TOLERANCE * node.degree, number
        end += node.marked
    while done < end:
        node = nodes[queue[done]]
        done += 1
        for at in range(node.first, node.last):
            arc = arcs[at]
            found = (not nodes[arc.head].marked) & (arc.flow < arc.weight * scale)
            nodes[arc.head].marked |= found
            queue[np.uint64(end)] = arc.head
            end += found
    return queue[:end]

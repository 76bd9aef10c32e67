"""Maximum preflow by FIFO push-relabel, on a network that grows while the flow runs.

A frontier node is a way out at a distance of DETOUR: it is expanded when it holds excess and no sink with room is
nearer than that. Its own sink is full by then, and no more than vol(R) ever reaches the sinks, so the volume expanded
outside R stays within vol(R)/ε. If its row takes a query, the excess waits there while the rest flows on.

Expanding makes labels too high, so they only steer. The flow is finished when a fresh breadth-first labelling
finds no excess that can move.

Tolerances are relative, so that scaling every weight changes nothing.
"""

from __future__ import annotations

import numpy as np

from .jit import Array, Records, index, subroutine
from .network import Network, can_expand, expand
from .region import View, held_or_taken

TOLERANCE = 1e-12
DETOUR = 4  # less expands nodes that the flow could do without; more moves flow about to spare a few
RELABEL_SHARE = 0.5  # label afresh once single relabellings have looked at this share of the network
STUCK = 1 << 30
NOBODY = -1


@subroutine
def label(network: Network) -> int:
    """Label each node with its distance from a way out, and queue those with excess, farthest last.

    Returns the length of the queue. The search is written without branches, which a processor cannot predict here.
    """
    state, nodes, labels, queue = network.state[0], network.nodes, network.labels, network.queue
    arcs, order = network.arcs, network.order
    scale = (1 - TOLERANCE) / state.alpha
    done = end = 0
    excess = 0.0
    for i in range(state.nodes):
        number = order[i]
        excess += max(nodes[number].balance, 0.0)
        room = nodes[number].balance < 0
        nodes[number].marked = False
        labels[number], queue[end] = (0 if room else STUCK), number
        end += room
    distance = 0
    while done < end or distance <= DETOUR:
        if distance == DETOUR:
            for i in range(state.nodes):
                number = order[i]
                if labels[number] == STUCK and not nodes[number].expanded:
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
    active, moving = 0, 0.0
    for i in range(end):
        node = nodes[queue[i]]
        moving += max(node.balance, 0.0)
        waits = labels[queue[i]] == DETOUR and not (node.expanded or node.near)
        node.marked = node.balance > TOLERANCE * node.degree and not waits
        queue[active] = queue[i]
        active += node.marked
    state.moving, state.stuck = moving, excess - moving
    state.effort += state.arcs
    return active


@subroutine
def discharge(network: Network, region: View, active: int) -> int:
    """Push excess until none can move or the labels have grown stale.

    Returns the node that could not be expanded for want of its row or of room for its arcs, if any.
    """
    state, queue = network.state[0], network.queue
    for i in range(active // 2):  # The farthest first, so that excess gathers on its way.
        queue[i], queue[active - 1 - i] = queue[active - 1 - i], queue[i]
    state.front, state.back, state.relabelled = 0, active, 0
    while True:
        number = _push(state, network.nodes, network.arcs, network.labels, queue)
        if number == NOBODY or not held_or_taken(region, number) or not can_expand(network, region, number):
            break
        expand(network, region, number)
        network.labels[number] = 1
    state.effort += 2 * state.relabelled
    return number


@subroutine
def _push(state: Records, nodes: Records, arcs: Records, labels: Array, queue: Array) -> int:
    """Work through the queue. Stops early at a node to expand, which stays at the queue's front."""
    capacity, open_below = 1 / state.alpha, (1 - TOLERANCE) / state.alpha
    front, back, relabelled = state.front, state.back, state.relabelled
    wrap = len(queue) - 1
    stale = RELABEL_SHARE * (state.arcs + 4 * state.nodes)
    wanted = NOBODY
    while front != back and relabelled < stale:
        number = queue[np.uint64(front)]
        node, height = nodes[number], labels[number]
        highest = STUCK if node.expanded else DETOUR
        excess = node.balance
        while excess > 0 and height < highest:
            lowest = STUCK
            for at in range(node.first, node.last):
                arc = arcs[at]
                level = max(labels[arc.head], STUCK * (arc.flow >= arc.weight * open_below))  # without a branch
                if level >= height:
                    lowest = min(lowest, level)
                    continue
                other, amount = nodes[arc.head], min(excess, arc.weight * capacity - arc.flow)
                arc.flow += amount
                arcs[arc.sister].flow = -arc.flow
                excess -= amount
                other.balance += amount
                joins = (other.balance > TOLERANCE * other.degree) & (not other.marked)
                other.marked |= joins
                queue[np.uint64(back)] = arc.head
                back = (back + joins) & wrap
                if excess <= 0:
                    break
            else:
                height = min(lowest + 1, highest)
                relabelled += 4 + index(node.last - node.first)
        node.balance, labels[number] = excess, height
        if excess > 0 and node.near and not node.expanded:
            wanted = index(number)
            break
        node.marked = False
        front = (front + 1) & wrap
    state.front, state.back, state.relabelled = front, back, relabelled
    return wanted


@subroutine
def source_side(network: Network, least_label: int) -> int:
    """Mark and queue all that excess can reach: after a maximum flow, the least source side of a minimum cut.

    Only excess at `least_label` or above counts. Returns the length of the queue.
    """
    state, nodes, arcs, queue = network.state[0], network.nodes, network.arcs, network.queue
    scale = (1 - TOLERANCE) / state.alpha
    done = end = 0
    for i in range(state.nodes):
        number = network.order[i]
        node = nodes[number]
        node.marked = (node.balance > TOLERANCE * node.degree) & (network.labels[number] >= least_label)
        queue[end] = number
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
    return end

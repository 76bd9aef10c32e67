"""The flow network of one solve: append-only, and numbered like the region that it is built from.

The paper's capacities are divided by α:

    source → r in R      (1 + penalty)·degree(r), or more than vol(R) if r is kept
    u — v                weight / α
    v outside R → sink   ε·degree(v)

There are no terminal arcs. Each node has a *balance*: an excess while positive, and room in its sink while negative.
Lowering α, adding a node and learning of a larger degree all leave the flow within its capacities, so one flow
serves the whole solve.

A node is *expanded* once all its arcs are here. A frontier node has only its arcs to expanded nodes. A node's arcs
lie side by side, in a block that moves to the end of the array when it is full.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._jit import Array, Records, index, inline, kernel, record
from ._region import View

NODE = record(
    balance="f8",
    degree="f8",  # what the terminal capacity stands on; only a lower bound until the node is expanded
    first="u4",
    last="u4",
    limit="u4",  # arcs are first:last, in the block first:limit
    expanded="?",
    reference="?",
    marked="?",  # waits in the queue during the flow; on the source side after it
    near="?",  # a frontier node whose row needs no query
)
ARC = record(head="u4", sister="u4", weight="f8", flow="f8")
STATE = record(
    epsilon="f8",
    penalty="f8",
    volume="f8",  # of the reference set
    alpha="f8",
    best="f8",  # the least score so far
    expanded_volume="f8",
    nodes="i8",
    arcs="i8",
    members="i8",
    front="i8",
    back="i8",  # of the queue, which is a ring
    relabelled="i8",  # arcs looked at by single relabellings since the last whole labelling
    effort="i8",  # arcs looked at during this call
    fixed_alpha="?",
    sealed="?",  # no more rows will come, so an unread node counts as part of the sink
)


class Network(NamedTuple):
    state: Records
    nodes: Records
    order: Array  # the nodes that the network has, in `order[:state.nodes]`
    labels: Array
    queue: Array
    members: Array  # the best set so far, in `members[:state.members]`


@inline
def _terminal(state: Records, capacity: float) -> float:
    """No flow exceeds vol(R), so a larger capacity would only drown the balances in rounding."""
    most: float = 2 * state.volume
    return min(capacity, most)


@inline
def _learn(state: Records, node: Records, known: Records, stored: bool) -> None:
    node.balance -= _terminal(state, state.epsilon * known.degree) - _terminal(state, state.epsilon * node.degree)
    node.degree, node.near = known.degree, known.held or stored
    if state.sealed and not known.held:
        node.balance = -np.inf


@kernel
def catch_up(network: Network, region: View) -> None:
    """Raise the frontier's sinks to what the region has learnt of its degrees."""
    state, nodes = network.state[0], network.nodes
    for number in network.order[: state.nodes]:
        if not nodes[number].expanded:
            _learn(state, nodes[number], region.nodes[number], len(region.store.degrees) > 0)


@kernel
def connect_source(network: Network, arcs: Records, region: View, reference: Array, keep: Array) -> Records:
    """Start the network from a held reference set."""
    state, nodes = network.state[0], network.nodes
    for number in reference:
        node, row = nodes[number], region.nodes[number]
        node.reference, node.degree = True, row.degree
        node.balance = _terminal(state, (1 + state.penalty) * row.degree)
        arcs = _move(state, arcs, node, row.last - row.first)
        network.order[state.nodes] = number
        state.nodes += 1
    for number in keep:
        nodes[number].balance = _terminal(state, np.inf)
    for number in reference:
        arcs = expand(network, arcs, region, number)
    return arcs


@kernel
def _enlarged(arcs: Records, used: int, size: int) -> Records:
    if size >= 2**31:
        raise MemoryError("the flow network has outgrown its 32-bit arc numbers")
    larger = np.empty(2 * size, arcs.dtype)
    for arc in range(used):
        larger[arc] = arcs[arc]
    return larger


@inline
def _move(state: Records, arcs: Records, node: Records, size: int) -> Records:
    """Give a node a new block of this size."""
    first, length = state.arcs, index(node.last) - index(node.first)
    state.arcs += index(size)
    if state.arcs > len(arcs):
        arcs = _enlarged(arcs, first, state.arcs)
    for offset in range(length):
        arcs[first + offset] = arcs[node.first + offset]
        arcs[arcs[first + offset].sister].sister = first + offset
    node.first, node.last, node.limit = first, first + length, state.arcs
    return arcs


@kernel
def expand(network: Network, arcs: Records, region: View, number: int) -> Records:
    """Give a held node all its arcs. Returns the arcs, which may have moved to a larger array."""
    state, nodes, known, heads, weights = network.state[0], network.nodes, region.nodes, region.heads, region.weights
    node, row, stored = nodes[number], known[number], len(region.store.degrees) > 0
    node.expanded = True
    state.expanded_volume += node.degree
    if node.limit - node.first < row.last - row.first:
        arcs = _move(state, arcs, node, row.last - row.first)
    for at in range(row.first, row.last):
        head = heads[at]
        other = nodes[head]
        if other.expanded:
            continue
        if other.last == other.limit:
            if other.first == other.last:
                network.order[state.nodes] = head
                network.labels[head] = 0
                state.nodes += 1
                _learn(state, other, known[head], stored)
            arcs = _move(state, arcs, other, 2 + 3 * index(other.last - other.first))
        out, back = arcs[node.last], arcs[other.last]
        out.head, out.sister, out.weight, out.flow = head, other.last, weights[at], 0.0
        back.head, back.sister, back.weight, back.flow = number, node.last, weights[at], 0.0
        node.last += 1
        other.last += 1
    return arcs

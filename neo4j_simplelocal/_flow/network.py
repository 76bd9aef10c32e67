"""The flow network of one solve: append-only, and numbered like the region that it is built from.

The paper's capacities are divided by α:

    source → r in R      (1 + penalty)·degree(r), or more than vol(R) if r is kept
    u — v                weight / α
    v outside R → sink   ε·degree(v)
    excluded v → sink    unbounded; such a node is never expanded

There are no terminal arcs. Each node has a *balance*: an excess while positive, and room in its sink while negative.
Lowering α, adding a node and learning of a larger degree all leave the flow within its capacities, so one flow
serves the whole solve.

A node is *expanded* once all its arcs are here. A frontier node has only its arcs to expanded nodes. A node's arcs
lie side by side, in a block that moves to the end of the array when it is full.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .jit import Array, Records, index, record, subroutine
from .region import View, has_store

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
    moving="f8",
    stuck="f8",  # the excess that can still reach a way out, and the rest, at the last whole labelling
    nodes="i8",
    arcs="i8",
    arcs_wanted="i8",  # how long the array of arcs must be for the flow to go on
    arcs_when_scored="i8",  # how many there were when a set was last scored while excess waited
    members="i8",
    front="i8",
    back="i8",  # of the queue, which is a ring
    relabelled="i8",  # arcs looked at by single relabellings since the last whole labelling
    effort="i8",  # arcs looked at during this call
    fixed_alpha="?",
    sealed="?",  # no more rows will come, so an unread node counts as part of the sink
)
ARCS_PER_ENTRY = 16


class Network(NamedTuple):
    state: Records
    nodes: Records
    arcs: Records
    order: Array  # the nodes that the network has, in `order[:state.nodes]`
    labels: Array
    queue: Array
    members: Array  # the best set so far, in `members[:state.members]`
    keep: Array


@subroutine
def _terminal(state: Records, capacity: float) -> float:
    """No flow exceeds vol(R), so a larger capacity would only drown the balances in rounding."""
    most: float = 2 * state.volume
    return min(capacity, most)


@subroutine
def _raise_sink(state: Records, node: Records, known: Records, stored: bool) -> None:
    """Bring a frontier node up to what the region knows of it. `stored` says that the graph is in memory."""
    node.balance -= _terminal(state, state.epsilon * known.degree) - _terminal(state, state.epsilon * node.degree)
    node.degree, node.near = known.degree, known.held or stored
    if state.sealed and not known.held:
        node.balance = -np.inf


@subroutine
def raise_sinks(network: Network, region: View) -> None:
    state, nodes = network.state[0], network.nodes
    for i in range(state.nodes):
        number = network.order[i]
        if not nodes[number].expanded:
            _raise_sink(state, nodes[number], region.nodes[number], has_store(region))


@subroutine
def connect_source(network: Network, region: View, reference: Array, exclude: Array) -> None:
    """Start the network from a held reference set. It takes fewer than ARCS_PER_ENTRY arcs for each entry of a row."""
    state, nodes = network.state[0], network.nodes
    for number in reference:
        node, row = nodes[number], region.nodes[number]
        node.reference, node.degree = True, row.degree
        node.balance = _terminal(state, (1 + state.penalty) * row.degree)
        _move(state, network.arcs, node, index(row.last - row.first))
        network.order[state.nodes] = number
        state.nodes += 1
    for number in network.keep:
        nodes[number].balance = _terminal(state, np.inf)
    for number in exclude:
        nodes[number].balance = -np.inf
    for number in reference:
        if nodes[number].balance >= 0:
            expand(network, region, number)


@subroutine
def _move(state: Records, arcs: Records, node: Records, size: int) -> None:
    """Give a node a new block of this size."""
    first, length = state.arcs, index(node.last - node.first)
    state.arcs += size
    for offset in range(length):
        arcs[first + offset] = arcs[node.first + offset]
        arcs[arcs[first + offset].sister].sister = first + offset
    node.first, node.last, node.limit = first, first + length, state.arcs


@subroutine
def _next_block(node: Records) -> int:
    return 2 + 3 * index(node.last - node.first)


@subroutine
def can_expand(network: Network, region: View, number: int) -> bool:
    """Whether the array of arcs is long enough to expand a held node. If not, `arcs_wanted` says what would be."""
    state, row = network.state[0], region.nodes[number]
    state.arcs_wanted = state.arcs + index(row.last - row.first)
    for at in range(row.first, row.last):
        other = network.nodes[region.heads[at]]
        state.arcs_wanted += _next_block(other) * ((other.last == other.limit) & (not other.expanded))
    fits: bool = state.arcs_wanted <= len(network.arcs)
    return fits


@subroutine
def expand(network: Network, region: View, number: int) -> None:
    """Give a held node all its arcs."""
    state, nodes, arcs = network.state[0], network.nodes, network.arcs
    node, row = nodes[number], region.nodes[number]
    node.expanded = True
    state.expanded_volume += node.degree
    if node.limit - node.first < row.last - row.first:
        _move(state, arcs, node, index(row.last - row.first))
    for at in range(row.first, row.last):
        head, weight = region.heads[at], region.weights[at]
        other = nodes[head]
        if other.expanded:
            continue
        if other.last == other.limit:
            if other.first == other.last:  # It is new to the network.
                network.order[state.nodes] = head
                network.labels[head] = 0
                state.nodes += 1
                _raise_sink(state, other, region.nodes[head], has_store(region))
            _move(state, arcs, other, _next_block(other))
        out, back = arcs[node.last], arcs[other.last]
        out.head, out.sister, out.weight, out.flow = head, other.last, weight, 0.0
        back.head, back.sister, back.weight, back.flow = number, node.last, weight, 0.0
        node.last += 1
        other.last += 1

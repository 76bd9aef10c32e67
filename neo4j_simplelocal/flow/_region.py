"""The part of the graph that a run has read.

Nodes are numbered in order of discovery, so every array is sized by what was read. A node is *held* once its
whole row is here: one entry for each neighbour, with parallel relationships merged, and without loops or zero
weights. Of any other node's degree, only a lower bound may be known.

A graph in memory is the region's *store*: kernels take rows from it by themselves, within an allowance. Rows from a
database are handed in between calls.

The rows held always agree with each other. Neo4j's reads are only read-committed, so a row that contradicts an
earlier one is refused, and nothing that is built on a region has to doubt its symmetry.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._jit import Array, Records, index, inline, kernel, record, with_room

NODE = record(
    id="i8",  # the graph's own number for the node
    degree="f8",
    seen="f8",  # the weight that held rows give this node
    checksum="f8",  # the same, with each row's share salted by its owner
    first="u4",
    last="u4",  # a held row is first:last
    slot="u4",  # where this node last stood in a row
    held="?",
    probed="?",  # the bound on its degree is worth going by
)
TALLY = record(nodes="i8", entries="i8", taken="i8", allowance="i8", single="?")
AGREEMENT = 1e-9


class Rows(NamedTuple):
    """Rows in compressed form, as stored: a neighbour may repeat, and a loop appears once."""

    starts: Array  # int64
    ids: Array  # int64
    weights: Array
    degrees: Array = np.empty(0)  # by id; only a store has them


NO_STORE = Rows(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


class View(NamedTuple):
    """A region as kernels see it."""

    tally: Records
    nodes: Records
    table: Array  # open addressing, from an id to its node's number plus one; twice as long as `nodes`
    heads: Array
    weights: Array
    store: Rows


class Region:
    def __init__(self, store: Rows = NO_STORE, single: bool = False) -> None:
        """`single` counts each pair of nodes once, at its greatest weight."""
        tally = np.zeros(1, TALLY)
        self.tally = tally[0]
        self.tally["single"] = single
        arrays = np.zeros(2048, NODE), np.zeros(4096, np.uint32), np.empty(8192, np.uint32), np.empty(8192)
        self.view = View(tally, *arrays, store)

    @property
    def nodes(self) -> Records:
        return self.view.nodes[: self.tally["nodes"]]

    def add_nodes(self, ids: Array) -> Array:
        """The region's numbers for these ids."""
        self.reserve(len(ids), 0)
        return _number_all(self.view, ids)

    def add_rows(self, nodes: Array, rows: Rows, which: Array) -> bool:
        """Hold row `which[i]` for `nodes[i]`, given room. False if one contradicts what is known."""
        return _hold_all(self.view, nodes, rows, which)

    def add_bounds(self, nodes: Array, degrees: Array) -> None:
        """Note lower bounds on the degrees of unheld nodes."""
        known = self.view.nodes["degree"]
        known[nodes] = np.maximum(known[nodes], degrees)
        self.view.nodes["probed"][nodes] = True

    def neighbourhood(self, nodes: Array) -> Array:
        """Held nodes and their neighbours."""
        return _neighbourhood(self.view, nodes)

    def measure(self, nodes: Array) -> tuple[float, float, Array]:
        """The cut and the volume of a set of held nodes, and each one's component in it, counted from 1."""
        return measure(self.view, nodes)

    def reserve(self, new_nodes: int, new_entries: int) -> None:
        tally, nodes, table, heads, weights, store = self.view
        count, entries = int(self.tally["nodes"]), int(self.tally["entries"])
        if count + new_nodes > len(nodes):
            nodes = with_room(nodes, 1 << (count + new_nodes - 1).bit_length(), count)
            table = _rehash(nodes, count)
        heads, weights = (with_room(array, entries + new_entries, entries) for array in (heads, weights))
        self.view = View(tally, nodes, table, heads, weights, store)


@inline
def _place(nodes: Records, table: Array, id: int) -> int:
    place = ((id * 0x2545F4914F6CDD1D) >> 32) & (len(table) - 1)
    while table[place] and nodes[table[place] - 1].id != id:
        place = (place + 1) & (len(table) - 1)
    return place


@kernel
def _rehash(nodes: Records, count: int) -> Array:
    table = np.zeros(2 * len(nodes), np.uint32)
    for number in range(count):
        table[_place(nodes, table, nodes[number].id)] = number + 1
    return table


@inline
def _discover(tally: Records, nodes: Records, id: int, degrees: Array) -> int:
    node = nodes[tally.nodes]
    node.id = id
    if len(degrees):
        node.degree, node.probed = degrees[id], True
    tally.nodes += 1
    count: int = tally.nodes
    return count


@kernel
def _number_all(view: View, ids: Array) -> Array:
    numbers = np.empty(len(ids), np.int64)
    for i, id in enumerate(ids):
        place = _place(view.nodes, view.table, id)
        if not view.table[place]:
            view.table[place] = _discover(view.tally[0], view.nodes, id, view.store.degrees)
        numbers[i] = view.table[place] - 1
    return numbers


@inline
def _salt(number: int) -> float:
    return 1.0 + ((index(number) * 0x9E3779B1) & 0xFFFFF) / 0x100000


@kernel
def _hold(view: View, number: int, rows: Rows, row: int) -> bool:
    tally, nodes, table, heads, weights = view.tally[0], view.nodes, view.table, view.heads, view.weights
    ids, stored, degrees = rows.ids, rows.weights, view.store.degrees
    node, first, end, loops = nodes[number], tally.entries, tally.entries, 0.0
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        id, weight = ids[entry], stored[entry]
        if id == node.id:
            loops = max(loops, weight) if tally.single else loops + weight
        elif weight > 0:
            place = _place(nodes, table, id)
            if not table[place]:
                table[place] = _discover(tally, nodes, id, degrees)
            head = table[place] - 1
            at = nodes[head].slot
            if first <= at < end and heads[at] == head:
                weights[at] = max(weights[at], weight) if tally.single else weights[at] + weight
            else:
                heads[end], weights[end], nodes[head].slot = head, weight, end
                end += 1
    if not len(degrees) and not _reconcile(nodes, number, heads[first:end], weights[first:end], 2 * loops):
        return False
    node.first, node.last, node.held, tally.entries = first, end, True, end
    return True


@kernel
def _reconcile(nodes: Records, number: int, heads: Array, weights: Array, degree: float) -> bool:
    """Learn what a new row says of degrees, and tell whether it agrees with all that is known."""
    node, checksum = nodes[number], 0.0
    for at, head in enumerate(heads):
        other = nodes[head]
        degree += weights[at]
        if other.held:
            checksum += weights[at] * _salt(head)
        else:
            other.seen += weights[at]
            other.checksum += weights[at] * _salt(number)
            other.degree = max(other.degree, other.seen)
    agrees: bool = abs(checksum - node.checksum) <= AGREEMENT * checksum and node.degree <= degree * (1 + AGREEMENT)
    node.degree = degree
    return agrees


@kernel
def _hold_all(view: View, numbers: Array, rows: Rows, which: Array) -> bool:
    for i, number in enumerate(numbers):  # noqa: SIM110 (numba has no generators)
        if not _hold(view, number, rows, which[i]):
            return False
    return True


@kernel
def take(view: View, number: int) -> bool:
    """Hold a row from the store, if there is a store, room and allowance."""
    if not len(view.store.degrees):
        return False
    tally, id = view.tally[0], view.nodes[number].id
    length = view.store.starts[id + 1] - view.store.starts[id]
    if length > min(tally.allowance, len(view.heads) - tally.entries, len(view.nodes) - tally.nodes):
        return False
    tally.allowance -= length
    tally.taken += length
    return _hold(view, number, view.store, id)


@kernel
def _neighbourhood(view: View, members: Array) -> Array:
    inside = np.zeros(view.tally[0].nodes, np.bool_)
    for number in members:
        inside[number] = True
        for at in range(view.nodes[number].first, view.nodes[number].last):
            inside[view.heads[at]] = True
    return np.flatnonzero(inside)


@kernel
def measure(view: View, members: Array) -> tuple[float, float, Array]:
    nodes, heads, weights = view.nodes, view.heads, view.weights
    part = np.zeros(view.tally[0].nodes, np.int32)  # 0 outside the set, -1 until visited
    for number in members:
        part[number] = -1
    stack, found = np.empty(len(members), np.int64), np.empty(len(members), np.int64)
    cut, volume, parts = 0.0, 0.0, 0
    for i, root in enumerate(members):
        top = 0
        if part[root] < 0:
            parts += 1
            part[root], stack[0], top = parts, root, 1
        while top:
            top -= 1
            node = nodes[stack[top]]
            volume += node.degree
            for at in range(node.first, node.last):
                cut += weights[at] * (part[heads[at]] == 0)
                if part[heads[at]] < 0:
                    part[heads[at]], stack[top] = parts, heads[at]
                    top += 1
        found[i] = part[root]
    return cut, volume, found

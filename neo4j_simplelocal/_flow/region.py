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

from .jit import Array, Records, index, kernel, long_kernel, record, subroutine, with_room

NODE = record(
    id="i8",  # the graph's own number for the node
    degree="f8",
    seen="f8",  # the weight that held rows give this node
    checksum="f8",  # the same, with each row's share salted by its owner
    plain_degree="f8",  # with `via`, a held node's degree if every stored weight were 1
    first="u4",
    last="u4",  # a held row is first:last
    slot="u4",  # where this node last stood in a row
    held="?",
    probed="?",  # the bound on its degree is worth going by
    connector="?",  # it is held, and lacks `member_labels`
)
TALLY = record(nodes="i8", entries="i8", taken="i8", allowance="i8", single="?")
AGREEMENT = 1e-9
UNVISITED = -1
FIRST_NODES, FIRST_ENTRIES = 2048, 8192
FIRST_OF_LARGE_STORE = 8192  # nodes: enough for most searches to end without coming back for room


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
        if single:
            self.tally["single"] = True
        room = FIRST_OF_LARGE_STORE if len(store.degrees) > FIRST_NODES else FIRST_NODES
        self.view = View(
            tally=tally,
            nodes=np.zeros(room, NODE),
            table=np.zeros(2 * room, np.uint32),
            heads=np.empty(FIRST_ENTRIES, np.uint32),
            weights=np.empty(FIRST_ENTRIES),
            store=store,
        )

    @property
    def nodes(self) -> Records:
        return self.view.nodes[: self.tally["nodes"]]

    def add_nodes(self, ids: Array) -> Array:
        """The region's numbers for these ids."""
        self.reserve(len(ids), 0)
        return _number_all(self.view, ids)

    def add_rows(self, nodes: Array, rows: Rows, which: Array) -> bool:
        """Hold row `which[i]` for `nodes[i]`, given room. False if one contradicts what is known."""
        return _add_rows(self.view, nodes, rows, which)

    def add_bounds(self, nodes: Array, degrees: Array) -> None:
        """Note lower bounds on the degrees of unheld nodes."""
        known = self.view.nodes["degree"]
        known[nodes] = np.maximum(known[nodes], degrees)
        self.view.nodes["probed"][nodes] = True

    def unheld_in_store(self, nodes: Array) -> tuple[Array, Array, int]:
        """Those of these nodes that are not held, their ids, and how many entries their rows have in the store."""
        return _list_unheld(self.view.nodes, self.view.store.starts, nodes)

    def entries_of(self, nodes: Array) -> int:
        """How many entries the rows of these held nodes have."""
        return _count_entries(self.view.nodes, nodes)

    def rows_of(self, nodes: Array) -> tuple[Array, Array, Array]:
        """For each entry of these held nodes: the place of its node among them, its head and its weight."""
        rows = self.view.nodes[nodes]
        entries, places = entries_between(rows["first"].astype(np.int64), rows["last"].astype(np.int64))
        return places, self.view.heads[entries].astype(np.int64), self.view.weights[entries]

    def neighbourhood(self, nodes: Array) -> Array:
        """Held nodes and their neighbours."""
        inside = np.zeros(self.tally["nodes"], bool)
        inside[nodes] = inside[self.rows_of(nodes)[1]] = True
        return np.flatnonzero(inside)

    def measure(self, nodes: Array) -> tuple[float, float, Array]:
        """The cut and the volume of a set of held nodes, and each one's component in it, counted from 1."""
        return _measure(self.view, nodes)

    def reserve(self, new_nodes: int, new_entries: int) -> None:
        tally, nodes, table, heads, weights, store = self.view
        count, entries, *_ = tally.item(0)
        if count + new_nodes <= len(nodes) and entries + new_entries <= len(heads):
            return
        if count + new_nodes > len(nodes):
            power_of_two = 1 << (count + new_nodes - 1).bit_length()
            nodes = with_room(nodes[:count], power_of_two)
            table = np.zeros(2 * len(nodes), np.uint32)
            _rehash(nodes, count, table)
        heads = with_room(heads, entries + new_entries, entries)
        weights = with_room(weights, entries + new_entries, entries)
        self.view = View(tally, nodes, table, heads, weights, store)


def entries_between(starts: Array, ends: Array) -> tuple[Array, Array]:
    """All the numbers of the ranges starts[i]:ends[i], and for each its i."""
    lengths = ends - starts
    owners = np.repeat(np.arange(len(starts)), lengths)
    offsets = starts - (np.cumsum(lengths) - lengths)
    return offsets[owners] + np.arange(len(owners)), owners


@subroutine
def _place(nodes: Records, table: Array, id: int) -> int:
    """Where an id stands in the table, or the free place where it belongs."""
    place = ((id * 0x2545F4914F6CDD1D) >> 32) & (len(table) - 1)
    while table[place] and nodes[table[place] - 1].id != id:
        place = (place + 1) & (len(table) - 1)
    return place


@kernel
def _rehash(nodes: Records, count: int, table: Array) -> None:
    for number in range(count):
        table[_place(nodes, table, nodes[number].id)] = number + 1


@subroutine
def _number(tally: Records, nodes: Records, table: Array, degrees: Array, id: int) -> int:
    """The region's number for an id, which gets the next one if it is new."""
    place = _place(nodes, table, id)
    if not table[place]:
        node = nodes[tally.nodes]
        node.id = id
        if len(degrees):
            node.degree, node.probed = degrees[id], True
        tally.nodes += 1
        table[place] = tally.nodes
    return index(table[place]) - 1


@kernel
def _number_all(view: View, ids: Array) -> Array:
    numbers = np.empty(len(ids), np.int64)
    for i in range(len(ids)):
        numbers[i] = _number(view.tally[0], view.nodes, view.table, view.store.degrees, ids[i])
    return numbers


@subroutine
def _merge_row(view: View, number: int, rows: Rows, row: int) -> tuple[int, float]:
    """Write a row after the last one, with an entry for each neighbour. Returns its end and the weight of its loops."""
    tally, nodes, heads, weights = view.tally[0], view.nodes, view.heads, view.weights
    first = end = tally.entries
    loops = 0.0
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        id, weight = rows.ids[entry], rows.weights[entry]
        if id == nodes[number].id:
            loops = max(loops, weight) if tally.single else loops + weight
        elif weight > 0:
            head = _number(tally, nodes, view.table, view.store.degrees, id)
            at = nodes[head].slot
            if first <= at < end and heads[at] == head:
                weights[at] = max(weights[at], weight) if tally.single else weights[at] + weight
            else:
                heads[end], weights[end], nodes[head].slot = head, weight, end
                end += 1
    return end, loops


@subroutine
def _mark_held(tally: Records, node: Records, end: int) -> None:
    node.first, node.last, node.held = tally.entries, end, True
    tally.entries = end


@subroutine
def _salt(number: int) -> float:
    return 1.0 + ((number * 0x9E3779B1) & 0xFFFFF) / 0x100000


@subroutine
def _reconcile(view: View, number: int, end: int, loops: float) -> bool:
    """Note what a new row says of degrees, and tell whether it agrees with all that is known."""
    node = view.nodes[number]
    degree, checksum = 2 * loops, 0.0
    for at in range(view.tally[0].entries, end):
        head, weight = index(view.heads[at]), view.weights[at]
        other = view.nodes[head]
        degree += weight
        if other.held:
            checksum += weight * _salt(head)
        else:
            other.seen += weight
            other.checksum += weight * _salt(number)
            other.degree = max(other.degree, other.seen)
    symmetric: bool = abs(checksum - node.checksum) <= AGREEMENT * checksum
    within_bound: bool = node.degree <= degree * (1 + AGREEMENT)
    node.degree = degree
    return symmetric and within_bound


@subroutine
def has_store(view: View) -> bool:
    """Whether the graph is in memory, so that kernels can take its rows themselves."""
    return len(view.store.degrees) > 0


@long_kernel
def _add_rows(view: View, numbers: Array, rows: Rows, which: Array) -> bool:
    from_database = not has_store(view)
    for i in range(len(numbers)):
        end, loops = _merge_row(view, numbers[i], rows, which[i])
        if from_database and not _reconcile(view, numbers[i], end, loops):
            return False
        _mark_held(view.tally[0], view.nodes[numbers[i]], end)
    return True


@subroutine
def held_or_taken(view: View, number: int) -> bool:
    """Whether a node's row is here, after taking it from the store if there is a store, room and allowance."""
    tally, node, store = view.tally[0], view.nodes[number], view.store
    if node.held:
        return True
    if not has_store(view):
        return False
    length = store.starts[node.id + 1] - store.starts[node.id]
    has_room = tally.entries + length <= len(view.heads) and tally.nodes + length <= len(view.nodes)
    if length > tally.allowance or not has_room:
        return False
    tally.allowance -= length
    tally.taken += length
    end, _ = _merge_row(view, number, store, node.id)
    _mark_held(tally, node, end)
    return True


@kernel
def _list_unheld(nodes: Records, starts: Array, numbers: Array) -> tuple[Array, Array, int]:
    unheld, ids = np.empty(len(numbers), np.int64), np.empty(len(numbers), np.int64)
    count = entries = 0
    for number in numbers:
        node = nodes[number]
        if not node.held:
            unheld[count], ids[count] = number, node.id
            entries += starts[node.id + 1] - starts[node.id]
            count += 1
    return unheld[:count], ids[:count], entries


@kernel
def _count_entries(nodes: Records, members: Array) -> int:
    entries = 0
    for number in members:
        entries += index(nodes[number].last - nodes[number].first)
    return entries


@kernel
def _measure(view: View, members: Array) -> tuple[float, float, Array]:
    """A depth-first search of the members. `component` is 0 for all other nodes."""
    nodes, heads, weights = view.nodes, view.heads, view.weights
    component, stack = np.zeros(view.tally[0].nodes, np.int64), np.empty(len(members), np.int64)
    for number in members:
        component[number] = UNVISITED
    cut = volume = 0.0
    count = 0
    for root in members:
        if component[root] != UNVISITED:
            continue
        count += 1
        component[root], stack[0] = count, root
        top = 1
        while top:
            top -= 1
            node = nodes[stack[top]]
            volume += node.degree
            for at in range(node.first, node.last):
                head = heads[at]
                cut += weights[at] * (component[head] == 0)
                if component[head] == UNVISITED:
                    component[head], stack[top] = count, head
                    top += 1
    for i in range(len(members)):
        stack[i] = component[members[i]]
    return cut, volume, stack

"""The things that a run with `via` has met, and the members that share each.

A thing's members are those that it is tied to, and with `through` those of the nodes between. A way passes each of
those labels once, the thing's own included. So an account's transaction is shared with the other party, whose account
is not. A member's weight to a thing is that of the relationship at the thing.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._flow.jit import Array
from ..._flow.region import entries_between
from ..._reading.ties import MOST_READ, MOST_SHARED, Sharers, Stored, Ties, heaviest
from .source import Source
from .thing_rows import ThingRows

NOBODY = Sharers(np.empty(0, np.int64), np.empty(0))
FIRST_LOOK, GROWTH = 256, 8  # of the relationships in which a thing's members are counted, until they are too many


class Kinds(NamedTuple):
    """Of some nodes."""

    are_members: Array
    are_things: Array
    through: Array  # the bits of their labels in `through`


class Things:
    """Nodes go by the memo's ids."""

    def __init__(self, source: Source, ties: Ties) -> None:
        self._source, self._meter, self._memo = source, source.meter, source.memo
        self.ties, self.rows = ties, ThingRows(source)
        self._most_shared = source.graph.max_degree or MOST_SHARED
        self.most_read = max(self._most_shared, MOST_READ)
        self._sharers: dict[int, Sharers] = {}

    def __len__(self) -> int:
        return len(self._sharers)

    def kinds(self, ids: Array) -> Kinds:
        known = self._source.counted(ids)
        used, label_set_of_node = np.unique(known["label_set"], return_inverse=True)
        label_sets = list(map(self._memo.labels_of_set, used.tolist()))
        are_members = np.array(list(map(self.ties.is_member, label_sets)), bool)[label_set_of_node]
        are_things = np.array(list(map(self.ties.is_thing, label_sets)), bool)[label_set_of_node]
        through = np.array(list(map(self.ties.through_bits, label_sets)), np.int64)[label_set_of_node]
        return Kinds(are_members, are_things | known["is_value"], through)

    def may_be_read(self, ids: Array) -> Array:
        """For each of these nodes, whether it is neither excluded nor too large."""
        known = self._source.counted(ids)
        is_small = (known["stored_count"] <= self.most_read) | known["is_value"]
        may: Array = is_small & ~np.isin(ids, self._memo.ids(list(self.ties.ignored)))
        return may

    def sharers(self, things: Array) -> list[Sharers]:
        """For each of these, which may repeat. A thing that does not count has none.

        A thing's row counts against the budget each time that it is asked for, as each time it makes that many ties.
        """
        new = np.array([id for id in dict.fromkeys(things.tolist()) if id not in self._sharers], np.int64)
        self._find_sharers(new)
        sharers = [self._sharers[id] for id in things.tolist()]
        again = sum(len(one.members) for one in sharers) - sum(len(self._sharers[id].members) for id in new.tolist())
        if again > self._meter.reads_left:
            raise self.rows.over_budget(things)
        self._meter.recalled += again
        return sharers

    def sharer_counts(self, things: Array) -> Array:
        """Of some that have been asked for."""
        return np.array([len(self._sharers[id].members) for id in things.tolist()], np.int64)

    def _find_sharers(self, new: Array) -> None:
        known, found = self._source.counted(new), dict.fromkeys(new.tolist(), NOBODY)
        may_be_shared = (known["stored_count"] > 1) | known["is_value"] | bool(self.ties.through)
        pending, limit = new[may_be_shared & self.may_be_read(new)], max(FIRST_LOOK, self._most_shared + 1)
        while len(pending):
            self.rows.read(pending, limit)
            through = self.kinds(pending).through
            held = Stored.joined(
                [self._members(pending[through == bits], bits) for bits in np.unique(through).tolist()]
            )
            starts, ends = np.searchsorted(held.tails, pending), np.searchsorted(held.tails, pending, side="right")
            are_few, are_whole = ends - starts <= self._most_shared, self.rows.are_whole(pending)
            for id, start, end in zip(
                *(one[are_few & are_whole].tolist() for one in (pending, starts, ends)), strict=True
            ):
                found[id] = Sharers(held.heads[start:end], held.weights[start:end])
            pending = pending[are_few & ~are_whole & (limit < self.most_read)]
            limit = min(GROWTH * limit, self.most_read)
        self._sharers |= found

    def _members(self, nodes: Array, passed: int) -> Stored:
        """From each of these distinct nodes to each of its members, by ways that have these labels behind them."""
        rows = self.rows.of(nodes)
        kinds = self.kinds(rows.heads)
        parts = [rows.take(kinds.are_members)]
        goes_on = np.flatnonzero((kinds.through != 0) & (kinds.through & passed == 0))
        if len(goes_on):
            goes_on = goes_on[self.may_be_read(rows.heads[goes_on])]
            self.rows.read(rows.heads[goes_on], self.most_read)
        for bits in np.unique(kinds.through[goes_on]).tolist():
            first = rows.take(goes_on[kinds.through[goes_on] == bits])
            rest = self._members(np.unique(first.heads), passed | bits)
            starts, ends = (
                np.searchsorted(rest.tails, first.heads),
                np.searchsorted(rest.tails, first.heads, side="right"),
            )
            entries, ways = entries_between(starts, np.minimum(ends, starts + self._most_shared + 1))
            parts.append(Stored(first.tails[ways], rest.heads[entries], first.weights[ways]))
        held = Stored.joined(parts)
        return held.take(heaviest(held))

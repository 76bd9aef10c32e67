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
        self.most_shared = source.graph.max_degree or MOST_SHARED
        self.most_read = max(self.most_shared, MOST_READ)
        self._sharers: dict[int, Sharers] = {}
        self._used: set[int] = set()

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
        self.look_up(things)
        sharers, new = [self._sharers[id] for id in things.tolist()], set(things.tolist()) - self._used
        self._used |= new
        again = sum(len(one.members) for one in sharers) - sum(len(self._sharers[id].members) for id in new)
        if again > self._meter.reads_left:
            raise self.rows.over_budget(things)
        self._meter.recalled += again
        return sharers

    def sharer_counts(self, things: Array) -> Array:
        """Of some that have been asked for."""
        return np.array([len(self._sharers.get(id, NOBODY).members) for id in things.tolist()], np.int64)

    def are_too_common(self, things: Array) -> Array:
        """For each of some that have been asked for, whether a limit has kept it from counting."""
        are_large = self._memo.nodes(things)["stored_count"] > self.most_shared
        too_common: Array = are_large & (self.sharer_counts(things) == 0)
        return too_common

    def look_up(self, things: Array) -> None:
        """Find the sharers of these, in as few queries as can be."""
        new = np.array([id for id in dict.fromkeys(things.tolist()) if id not in self._sharers], np.int64)
        known, found = self._source.counted(new), dict.fromkeys(new.tolist(), NOBODY)
        may_be_shared = (known["stored_count"] > 1) | known["is_value"] | bool(self.ties.through)
        pending, limit = new[may_be_shared & self.may_be_read(new)], max(FIRST_LOOK, self.most_shared + 1)
        while len(pending):
            self.rows.read(pending, limit)
            held = self._members(pending, self.kinds(pending).through)
            bounds = np.searchsorted(held.tails, np.arange(len(pending) + 1))
            are_few, are_whole = np.diff(bounds) <= self.most_shared, self.rows.are_whole(pending)
            columns = (column[are_few & are_whole].tolist() for column in (pending, bounds[:-1], bounds[1:]))
            for id, start, end in zip(*columns, strict=True):
                found[id] = Sharers(held.heads[start:end], held.weights[start:end])
            pending = pending[are_few & ~are_whole & (limit < self.most_read)]
            limit = min(GROWTH * limit, self.most_read)
        self._sharers |= found

    def _members(self, nodes: Array, passed: Array) -> Stored:
        """From the place of each of these nodes to each of its members, by ways that avoid the labels it has passed."""
        entries, places = self.rows.entries(nodes)
        rows = self.rows.at(entries)._replace(tails=places)
        kinds = self.kinds(rows.heads)
        parts = [rows.take(kinds.are_members)]
        goes_on = (kinds.through != 0) & (kinds.through & passed[places] == 0)
        if goes_on.any():
            goes_on &= self.may_be_read(rows.heads)
            first, now_passed = rows.take(goes_on), (passed[places] | kinds.through)[goes_on]
            self.rows.read(first.heads, self.most_read)
            onward, place_onward = np.unique(np.stack([first.heads, now_passed]), axis=1, return_inverse=True)
            rest = self._members(*onward)
            starts, ends = (np.searchsorted(rest.tails, place_onward.ravel() + step) for step in (0, 1))
            found, ways = entries_between(starts, np.minimum(ends, starts + self.most_shared + 1))
            parts.append(Stored(first.tails[ways], rest.heads[found], first.weights[ways]))
        held = Stored.joined(parts)
        return held.take(heaviest(held))

"""The rows that the runs of a batch have read, for each other to use while they are fresh."""

from __future__ import annotations

import threading
import time

import numpy as np

from ..._flow.jit import Array, record, with_room
from ..._flow.region import Rows
from ..read.memo import Memo
from ..read.row_query import Chunk, Examined, Partial
from ..read.source import Scanned

MOST_AGE = 5.0  # seconds
CAPACITY = 4_000_000  # relationships
NODE_COST = 12  # in relationships: a node's element id, dictionary entry and record take as much memory as that many
WHOLE_ROW = record(number="i8", examined="i8", has_own_weight="?", is_kept="?")


class Cache:
    """Safe to share between threads. Nothing is taken out: new runs take a new cache, and this goes with its last."""

    def __init__(self) -> None:
        self.memo = Memo()
        self.scans: dict[tuple[str, int], Scanned] = {}  # by query and limit
        self._rows = Rows(np.zeros(1, np.int64), np.empty(0, np.int64), np.empty(0))  # with room for more
        self._row_count = self._entries = 0
        self._whole = np.zeros(0, WHOLE_ROW)  # by id
        self._partial: dict[tuple[int, int], Partial] = {}  # by id, and how many relationships were examined
        self._expiry = time.monotonic() + MOST_AGE
        self._lock = threading.Lock()

    @property
    def takes_new_runs(self) -> bool:
        is_full = self._entries + NODE_COST * self.memo.node_count > CAPACITY
        return time.monotonic() < self._expiry and not is_full

    def expire(self) -> None:
        self._expiry = 0.0

    def keep(self, chunk: Chunk) -> None:
        examined = chunk.examined
        new = np.zeros(len(examined.whole), WHOLE_ROW)
        new["examined"] = np.take(chunk.stored_counts, examined.row_numbers)
        new["has_own_weight"], new["is_kept"] = examined.has_own_weight, True
        with self._lock:
            new["number"] = self._append(examined.rows) + examined.row_numbers
            self._whole = with_room(self._whole, self.memo.node_count)
            self._whole[examined.whole] = new
            self._partial |= {(id, probe.examined): probe for id, probe in examined.partial.items()}

    def lacking(self, ids: Array, limit: int) -> Array:
        """Those of the nodes for which it cannot tell what a query with this limit would give."""
        others = ids[~_fits(self._whole_rows(ids), limit)]
        lacking: Array = others[np.array([(id, limit) not in self._partial for id in others.tolist()], bool)]
        return lacking

    def recall(self, ids: Array, limit: int) -> tuple[Examined, int] | None:
        """What a query would give, and how many relationships it would examine. None if a node is lacking."""
        kept = self._whole_rows(ids)
        fits = _fits(kept, limit)
        whole, others = kept[fits], ids[~fits].tolist()
        if any((id, limit) not in self._partial for id in others):
            return None
        partial = {id: self._partial[id, limit] for id in others}
        examined = Examined(ids[fits], whole["number"].copy(), self._rows, whole["has_own_weight"], partial)
        return examined, int(whole["examined"].sum()) + limit * len(partial)

    def _whole_rows(self, ids: Array) -> Array:
        with self._lock:
            self._whole = with_room(self._whole, self.memo.node_count)
            return self._whole.take(ids)

    def _append(self, new: Rows) -> int:
        """Returns the number of the first of them."""
        first, start = self._row_count, self._entries
        self._row_count, self._entries = first + len(new.starts) - 1, start + len(new.ids)
        rows = Rows(
            with_room(self._rows.starts, self._row_count + 1),
            with_room(self._rows.ids, self._entries, start),
            with_room(self._rows.weights, self._entries, start),
        )
        rows.starts[first : self._row_count + 1] = start + new.starts
        rows.ids[start : self._entries], rows.weights[start : self._entries] = new.ids, new.weights
        self._rows = rows
        return first


def _fits(kept: Array, limit: int) -> Array:
    fits: Array = kept["is_kept"] & (kept["examined"] <= limit)
    return fits

"""What has been read from a database, kept for one run or shared by the runs of a batch."""

from __future__ import annotations

import itertools
import threading
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._flow.jit import Array, record, with_room
from .._flow.region import Rows
from .definition import Definition
from .rows import Chunk
from .search import Found
from .survey import Survey, counted_weight
from .totals import Remembered

NODE = record(
    stored_count="i8",
    counted_degree="f8",  # the same by `type_weights`
    row="i8",  # in `rows`
    has_count="?",
    has_degree="?",
    has_row="?",
)
NODE_COST = 12  # in relationships: a node's element id, dictionary entry and record take as much memory as that many


class Memo:
    """Nodes are known by ids that count up from 0. Safe to share between threads; nothing is ever taken out."""

    def __init__(self, keeps_rows: bool = False) -> None:
        self.keeps_rows = keeps_rows
        self.survey: Survey | None = None
        self.scanned = Remembered()
        self.member_labels: Sequence[str] | None = None  # The runs of a batch all have the same.
        self.found: dict[tuple[bool, type, Any], int] = {}  # by the name, and whether an outsider would do
        self.keys: dict[int, Any] = {}
        self.is_member: dict[int, bool] = {}
        self.bounds: dict[tuple[int, int], float] = {}  # by node, and how many of its relationships were examined
        self.neighbours_seen: dict[int, int] = {}  # in a part of a node's row
        self.rows = Rows(np.zeros(1, np.int64), np.empty(0, np.int64), np.empty(0))  # with room for more
        self.met_own_weight = False  # one that is not `default_weight`
        self._row_count = self._entries = 0
        self._nodes = np.zeros(0, NODE)
        self._element_ids: list[str] = []
        self._ids: dict[str, int] = defaultdict(itertools.count().__next__)
        self._lock = threading.Lock()

    @property
    def node_count(self) -> int:
        return len(self._element_ids)

    @property
    def size(self) -> int:
        return self._entries + NODE_COST * self.node_count

    def ids(self, element_ids: list[str]) -> Array:
        with self._lock:
            known = len(self._ids)
            ids = np.fromiter(map(self._ids.__getitem__, element_ids), np.int64, len(element_ids))
            newest_first = list(itertools.islice(reversed(self._ids), len(self._ids) - known))
            self._element_ids += reversed(newest_first)
            self._nodes = with_room(self._nodes, len(self._ids))
        return ids

    def element_ids(self, ids: Array) -> list[str]:
        return list(map(self._element_ids.__getitem__, ids.tolist()))

    def nodes(self, ids: Array) -> Array:
        """A copy of their records."""
        with self._lock:
            return self._nodes.take(ids)

    def expected_sizes(self, ids: Array, limit: int) -> Array:
        """What a probe of each node will examine at most, and one for the node itself."""
        known = self.nodes(ids)
        return np.where(known["has_count"], np.minimum(known["stored_count"], limit), limit) + 1

    def note_found(self, named: Sequence[tuple[Any, Found]], outsiders: bool) -> None:
        ids = self.ids([node.element_id for _, node in named])
        counts, is_new = np.array([node.stored_count for _, node in named], np.int64), ~self.nodes(ids)["has_count"]
        self._note(ids[is_new], stored_count=counts[is_new], has_count=True)
        for (name, node), id in zip(named, ids.tolist(), strict=True):
            self.keys[id] = node.key
            self.found[outsiders, type(name), name] = id

    def note_counts(self, graph: Definition, ids: Array, counts: Array) -> None:
        """`counts` has a row of stored counts, and may have one for each type in `type_factors`."""
        self._note(ids, stored_count=counts[0], has_count=True)
        if len(counts) > 1:
            self._note(ids, counted_degree=counted_weight(graph, counts[0], counts[1:]), has_degree=True)

    def remember(self, graph: Definition, chunk: Chunk, limit: int) -> None:
        ids = chunk.ids.tolist()
        if chunk.weighed:
            self.met_own_weight = True
        if len(chunk.counted):
            self.note_counts(graph, chunk.counted, chunk.counts)
        self._note(chunk.ids, stored_count=chunk.stored_counts, has_count=True)
        self.keys.update(zip(ids, chunk.keys, strict=False))
        self.is_member.update(zip(ids, chunk.are_members, strict=False))
        self.neighbours_seen.update({ids[i]: count for i, count in chunk.neighbours_seen.items()})
        if self.keeps_rows:
            self.bounds.update({(ids[i], limit): bound for i, bound in chunk.bounds.items()})
            first = self._append(chunk.rows)
            self._note(chunk.ids[chunk.whole], row=first + chunk.whole, has_row=True)

    def _note(self, ids: Array, **fields: Any) -> None:
        with self._lock:
            for field, values in fields.items():
                self._nodes[field][ids] = values

    def _append(self, new: Rows) -> int:
        """Returns the number of the first of them."""
        with self._lock:
            first, start = self._row_count, self._entries
            self._row_count, self._entries = first + len(new.starts) - 1, start + len(new.ids)
            rows = Rows(
                with_room(self.rows.starts, self._row_count + 1),
                with_room(self.rows.ids, self._entries, start),
                with_room(self.rows.weights, self._entries, start),
            )
            rows.starts[first : self._row_count + 1] = start + new.starts
            rows.ids[start : self._entries], rows.weights[start : self._entries] = new.ids, new.weights
            self.rows = rows
        return first


class SharedMemo:
    """A bounded cache: once a memo is full, new runs start a new one, and the old one goes with its last run."""

    def __init__(self, capacity: int = 4_000_000) -> None:
        self._capacity, self._memo = capacity, Memo(keeps_rows=True)

    def current(self) -> Memo:
        if self._memo.size > self._capacity:
            self.forget()
        return self._memo

    def forget(self) -> None:
        self._memo = Memo(keeps_rows=True)

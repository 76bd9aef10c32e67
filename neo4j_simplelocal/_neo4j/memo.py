"""What has been read from a database, kept for one run or shared by the runs of a batch."""

from __future__ import annotations

import itertools
import threading
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from .._flow.jit import Array
from .definition import Definition
from .rows import Chunk
from .survey import Survey, counted_weight
from .totals import Remembered

NODE_COST = 16  # in relationships: a node's element id and dictionary entries take as much memory as that many


class Row(NamedTuple):
    ids: Array
    weights: Array


class Memo:
    """Nodes are known by ids that count up from 0. Safe to share between threads; nothing is ever taken out."""

    def __init__(self, keeps_rows: bool = False) -> None:
        self.keeps_rows = keeps_rows
        self.survey: Survey | None = None
        self.scanned = Remembered()
        self.element_ids: list[str] = []
        self.found: dict[tuple[bool, type, Any], int] = {}  # by the name, and whether an outsider would do
        self.keys: dict[int, Any] = {}
        self.is_member: dict[int, bool] = {}  # The runs of a batch all have the same `member_labels`.
        self.stored_counts: dict[int, int] = {}
        self.counted_degrees: dict[int, float] = {}
        self.bounds: dict[tuple[int, int], float] = {}  # by node, and how many of its relationships were examined
        self.neighbours_seen: dict[int, int] = {}  # in a part of a node's row
        self.rows: dict[int, Row] = {}
        self.entries = 0
        self.met_own_weight = False  # one that is not `default_weight`
        self._ids: dict[str, int] = defaultdict(itertools.count().__next__)
        self._lock = threading.Lock()

    @property
    def size(self) -> int:
        return self.entries + NODE_COST * len(self.element_ids)

    def ids(self, element_ids: list[str]) -> Array:
        with self._lock:
            known = len(self._ids)
            ids = np.fromiter(map(self._ids.__getitem__, element_ids), np.int64, len(element_ids))
            newest_first = list(itertools.islice(reversed(self._ids), len(self._ids) - known))
            self.element_ids += reversed(newest_first)
        return ids

    def note_counts(self, graph: Definition, ids: list[int], counts: Array) -> None:
        """`counts` has a row of stored counts, and may have one for each type in `type_factors`."""
        self.stored_counts.update(zip(ids, counts[0].tolist(), strict=True))
        if len(counts) > 1:
            self.counted_degrees.update(zip(ids, counted_weight(graph, counts[0], counts[1:]).tolist(), strict=True))

    def remember(self, chunk: Chunk, limit: int) -> None:
        ids = chunk.ids.tolist()
        if chunk.weighed:
            self.met_own_weight = True
        self.stored_counts.update(zip(ids, chunk.stored_counts, strict=True))
        self.keys.update(zip(ids, chunk.keys, strict=False))
        self.is_member.update(zip(ids, chunk.are_members, strict=False))
        self.neighbours_seen.update({ids[i]: count for i, count in chunk.neighbours_seen.items()})
        if self.keeps_rows:
            starts, others, weights, _ = chunk.rows
            self.entries += len(others)
            self.bounds.update({(ids[i], limit): bound for i, bound in chunk.bounds.items()})
            for i in chunk.whole.tolist():
                span = slice(starts[i], starts[i + 1])
                self.rows[ids[i]] = Row(others[span], weights[span])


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

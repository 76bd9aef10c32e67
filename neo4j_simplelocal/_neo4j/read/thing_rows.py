"""The rows of things, and of the nodes on the way to them. A run reads each once, and keeps it."""

from __future__ import annotations

import numpy as np

from ..._flow.jit import Array, with_room
from ..._flow.region import entries_between
from ..._notices import Notice
from ..._reading.budget import UNLIMITED, Stop
from ..._reading.ties import MOST_SHARED, NOTHING_STORED, Stored
from .derived import stored_in
from .memo_queries import MOST_PER_QUERY
from .reader import ROW_OVERHEAD
from .source import Source


class RowTable:
    """Nodes go by the memo's ids. Entries keep the positions at which they were added."""

    def __init__(self) -> None:
        self._stored, self._size = NOTHING_STORED, 0
        self._spans: dict[int, tuple[int, int]] = {}

    def add(self, stored: Stored) -> None:
        """The entries of a row are together."""
        start, self._size = self._size, self._size + len(stored.tails)
        self._stored = Stored(*(with_room(column, self._size, start) for column in self._stored))
        for column, new in zip(self._stored, stored, strict=True):
            column[start : self._size] = new
        ids, firsts, counts = np.unique(stored.tails, return_index=True, return_counts=True)
        spans = zip((start + firsts).tolist(), (start + firsts + counts).tolist(), strict=True)
        self._spans.update(zip(ids.tolist(), spans, strict=True))

    def entries(self, ids: Array) -> tuple[Array, Array]:
        """The positions of these nodes' entries, and for each the place of its node among them."""
        spans = np.array([self._spans.get(id, (0, 0)) for id in ids.tolist()], np.int64).reshape(-1, 2)
        return entries_between(spans[:, 0], spans[:, 1])

    def at(self, positions: Array) -> Stored:
        return self._stored.take(positions)

    def of(self, ids: Array) -> Stored:
        return self.at(self.entries(ids)[0])


class ThingRows(RowTable):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source, self._meter, self._memo = source, source.meter, source.memo
        self._limits: dict[int, int] = {}  # up to which each node has been examined
        self.met_own_weight = False

    def are_whole(self, ids: Array) -> Array:
        return np.array([self._limits.get(id) == UNLIMITED for id in ids.tolist()], bool)

    def read(self, ids: Array, limit: int) -> None:
        """Up to `limit` relationships of each of these nodes, which may repeat."""
        ids = np.array([id for id in dict.fromkeys(ids.tolist()) if self._limits.get(id, 0) < limit], np.int64)
        known = self._source.counted(ids)
        most = np.where(known["is_value"], limit, np.minimum(known["stored_count"], limit))
        if most[~known["is_value"]].sum() > self._meter.reads_left:
            raise self.over_budget(ids)
        while len(ids):
            affordable = np.searchsorted(np.cumsum(most), self._meter.reads_left, side="right")
            if not affordable:
                raise self.over_budget(ids)
            fitting = np.searchsorted(np.cumsum(self._memo.expected_sizes(ids, limit) + ROW_OVERHEAD), MOST_PER_QUERY)
            count = min(affordable, max(fitting, 1))
            self._examine(ids[:count], limit)
            ids, most = ids[count:], most[count:]

    def over_budget(self, things: Array) -> Stop:
        is_raised = (self._source.graph.max_degree or 0) > MOST_SHARED
        are_large = (self._memo.nodes(things)["stored_count"] > MOST_SHARED).any()
        return Stop("max_reads", Notice("lower_max_degree_advice") if is_raised and are_large else "")

    def _examine(self, ids: Array, limit: int) -> None:
        answers = self._source.examine(ids, limit)
        self.add(stored_in(answers))
        for answer in answers:
            self._limits |= dict.fromkeys(answer.whole.tolist(), UNLIMITED) | dict.fromkeys(answer.partial, limit)
            self.met_own_weight |= bool(answer.has_own_weight.any())

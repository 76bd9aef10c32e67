"""The things that a run with `via` has met, and the members that share each. A thing is read once, or not at all."""

from __future__ import annotations

import numpy as np

from ..._flow.jit import Array
from ..._notices import Notice
from ..._reading.budget import Stop
from ..._reading.ties import MOST_SHARED, Sharers, Stored, Ties, heaviest
from .derived import stored_in
from .memo_queries import MOST_PER_QUERY, spans
from .reader import ROW_OVERHEAD
from .source import Source

NOBODY = Sharers(np.empty(0, np.int64), np.empty(0))


class Things:
    """Nodes go by the memo's ids."""

    def __init__(self, source: Source, ties: Ties) -> None:
        self._source, self._meter, self._memo = source, source.meter, source.memo
        self.ties = ties
        self._most_shared = source.graph.max_degree or MOST_SHARED
        self._sharers: dict[int, Sharers] = {}
        self.met_own_weight = False

    def __len__(self) -> int:
        return len(self._sharers)

    def kinds(self, ids: Array) -> tuple[Array, Array]:
        """Which of these nodes are members, and which are things."""
        used, label_set_of_node = np.unique(self._source.counted(ids)["label_set"], return_inverse=True)
        label_sets = list(map(self._memo.labels_of_set, used.tolist()))
        are_members = np.array(list(map(self.ties.is_member, label_sets)), bool)
        are_things = np.array(list(map(self.ties.is_thing, label_sets)), bool)
        return are_members[label_set_of_node], are_things[label_set_of_node]

    def sharers(self, things: Array) -> list[Sharers]:
        """For each of these, which may repeat. A thing that does not count has none.

        A thing's row counts against the budget each time that it is asked for, as each time it makes that many ties.
        """
        new = np.array([id for id in np.unique(things).tolist() if id not in self._sharers], np.int64)
        self._read(new)
        sharers = [self._sharers[id] for id in things.tolist()]
        again = sum(len(one.members) for one in sharers) - sum(len(self._sharers[id].members) for id in new.tolist())
        if again > self._meter.reads_left:
            raise Stop("max_reads", self._advice(things))
        self._meter.recalled += again
        return sharers

    def _read(self, new: Array) -> None:
        counts = self._source.counted(new)["stored_count"]
        ignored = self._memo.ids(list(self.ties.ignored))
        may_count = (counts > 1) & (counts <= self._most_shared) & ~np.isin(new, ignored)
        wanted, counts = new[may_count], counts[may_count]
        if counts.sum() > self._meter.reads_left:
            raise Stop("max_reads", self._advice(wanted))
        for span in spans(counts + ROW_OVERHEAD, MOST_PER_QUERY):
            answers = self._source.examine(wanted[span], int(counts[span].max()))
            if any(answer.partial for answer in answers):
                raise self._source.graph_changed()
            self.met_own_weight |= any(answer.has_own_weight.any() for answer in answers)
            self._note(stored_in(answers))
        for id in new.tolist():
            self._sharers.setdefault(id, NOBODY)

    def _note(self, stored: Stored) -> None:
        are_members, _ = self.kinds(stored.heads)
        stored = stored.take(are_members)
        stored = stored.take(heaviest(stored))
        things, starts, counts = np.unique(stored.tails, return_index=True, return_counts=True)
        for thing, start, end in zip(things.tolist(), starts.tolist(), (starts + counts).tolist(), strict=True):
            self._sharers[thing] = Sharers(stored.heads[start:end], stored.weights[start:end])

    def _advice(self, things: Array) -> str:
        """For a run that its budget has stopped."""
        counts = self._memo.nodes(things)["stored_count"]
        if ((counts > MOST_SHARED) & (counts <= self._most_shared)).any():
            return Notice("lower_max_degree_advice")
        return ""

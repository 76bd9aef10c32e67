"""Readers of a graph that is made from the stored one, a row at a time, as a run reaches each node."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from ..._flow.jit import Array
from ..._flow.region import Rows, entries_between
from ..._reading import ties
from ..._reading.reader import Relationships
from ..._reading.ties import Stored, Ties
from ..names import any_of
from .derived_volume import DerivedVolume
from .reader import Neo4jReader
from .row_query import Examined, Partial
from .source import Source


class DerivedReader(Neo4jReader):
    """A probe of a hub's first relationships gives a part of its row, and so a lower bound on its degree."""

    def __init__(self, source: Source, asked: Ties) -> None:
        super().__init__(source)
        self._ties = self._memo.ties = asked
        self._volume = DerivedVolume(self, self._scan)
        self._with_stored_row: set[int] = set()  # the ids of nodes that have a relationship in the stored graph
        self._with_too_few: set[int] = set()  # and of those that `min_ties` has left without a pair

    @abstractmethod
    def _derive(self, stored: Stored) -> Stored:
        """The edges that these relationships make. Both go by the memo's ids, and in order of their tails.

        A batch has other ids than a single run, so the order within a row must not go by them.
        """

    @property
    def volume_assumed(self) -> bool:
        return self._volume.assumed

    def total_volume(self, volume_cap: float = math.inf) -> float:
        return self._volume.up_to(volume_cap, self._walk_outwards)

    def isolating_options(self, nodes: Array) -> list[list[str]]:
        """Where stored relationships count and only make no tie, as is common, no option of the graph is to blame."""
        ids = self._ids(nodes).tolist()
        bare = nodes[np.array([id not in self._with_stored_row for id in ids], bool)]
        options = dict(zip(bare.tolist(), super().isolating_options(bare) if len(bare) else [], strict=True))
        return [
            ["min_ties"] if id in self._with_too_few else options.get(node, [])
            for node, id in zip(nodes.tolist(), ids, strict=True)
        ]

    @property
    def _counts_are_degrees(self) -> bool:
        return False

    @property
    def _scanned_labels(self) -> Sequence[str] | None:
        """Every node of the graph has one of these."""
        return self._graph.node_labels

    def _in_graph(self, ids: Array) -> Array:
        """Those of these nodes of the stored graph that are in this one."""
        return ids

    def _scan(self, limit: int) -> tuple[int, Array]:
        """How many stored nodes it examined, and the ids of those that are in this graph."""
        passes = " AND ".join(self._graph.node_tests("n").values()) or "true"
        query = (
            f"MATCH (n{any_of(self._scanned_labels)}) WITH n LIMIT $limit "
            f"RETURN count(*), collect(CASE WHEN {passes} THEN elementId(n) END)"
        )
        examined, element_ids = self._source.scan(query, limit)
        return examined, self._in_graph(self._memo.ids(element_ids))

    def _extended(self, ids: Array, own: Stored, limit: int | None) -> tuple[Stored, dict[int, int]]:
        """What counts as these nodes' relationships, and the number of each that has more than `limit`."""
        return own, {}

    def _examine(self, ids: Array, limit: int, is_probe: bool) -> list[Examined]:
        answers = self._source.examine(ids, limit)
        whole = np.concatenate([answer.whole for answer in answers])
        has_own_weight = np.concatenate([answer.has_own_weight for answer in answers])
        partial = {id: probe for answer in answers for id, probe in answer.partial.items()}
        stored, cut_short = self._extended(ids, stored_in(answers), limit if is_probe else None)
        partial = {id: Partial(limit, count, 0.0, 0, False) for id, count in cut_short.items()} | partial
        is_whole = ~np.isin(whole, list(cut_short))
        whole, has_own_weight = whole[is_whole], has_own_weight[is_whole]
        self._with_stored_row.update(np.unique(stored.tails).tolist())
        edges = self._derive(stored)

        def span(nodes: Array) -> tuple[Array, Array]:
            return np.searchsorted(edges.tails, nodes), np.searchsorted(edges.tails, nodes, side="right")

        for id, start, end in zip(list(partial), *span(np.array(list(partial), np.int64)), strict=True):
            partial[id] = partial[id].with_row(id, edges.heads[start:end], edges.weights[start:end], self.single)
        starts, ends = span(whole)
        entries, _ = entries_between(starts, ends)
        rows = Rows(np.append(0, np.cumsum(ends - starts)), edges.heads[entries], edges.weights[entries])
        return [Examined(whole, np.arange(len(whole)), rows, has_own_weight, partial)]


class RepeatedReader(DerivedReader):
    """For `min_ties` without `via`: the stored graph, without the pairs that have too few relationships."""

    def _derive(self, stored: Stored) -> Stored:
        edges = stored.take(ties.repeated(stored, self._ties.least))
        self._with_too_few.update(np.setdiff1d(stored.tails, edges.tails).tolist())
        return edges

    def relationships(self, nodes: Array, with_ids: bool = False, properties: Sequence[str] = ()) -> Relationships:
        stored = super().relationships(nodes, with_ids, properties)
        return stored.take(ties.repeated(Stored(stored.tails, stored.heads, stored.weights), self._ties.least))


def stored_in(answers: Sequence[Examined]) -> Stored:
    """All that were examined and have a weight, in order of their tails."""
    parts = []
    for whole, numbers, rows, _, partial in answers:
        entries, owners = entries_between(rows.starts[numbers], rows.starts[numbers + 1])
        parts.append(Stored(whole[owners], rows.ids[entries], rows.weights[entries]))
        parts += [Stored(np.full(len(probe.heads), id), probe.heads, probe.weights) for id, probe in partial.items()]
    stored = Stored.joined(parts)
    return stored.take(stored.weights > 0)

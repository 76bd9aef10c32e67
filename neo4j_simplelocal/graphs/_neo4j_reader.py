"""One run's reading of Neo4j: batched, bounded, and never more of a hub than the cut needs.

A frontier node is first *probed*. Where counts are degrees, that asks only for its stored count. Otherwise it
examines the node's first few relationships, which is the whole row of most nodes and a lower bound on the degree of
a hub. Each further probe of that hub examines GROWTH times as many.
"""

from __future__ import annotations

import math
import time
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import SimpleLocalError
from ..flow._jit import Array
from ..flow._region import Region, Rows
from . import _rows, _volume
from ._memo import Memo
from ._reader import Meter, Reader, Stop
from ._survey import Survey
from ._transactions import Convert, Cypher

if TYPE_CHECKING:
    from ._neo4j import Neo4jGraph

FIRST_PROBE = 32
GROWTH = 8
BATCH = 200_000  # relationships in one query, unless a single row is longer
RECORD = 2048  # and in one of its records
COUNT_BATCH = 20_000


class Neo4jReader(Reader):
    def __init__(self, graph: Neo4jGraph, cypher: Cypher, meter: Meter, memo: Memo) -> None:
        super().__init__(Region(single=graph._definition.single), meter)
        self._graph, self._definition, self._cypher, self._memo = graph, graph._definition, cypher, memo
        self._probed: dict[int, int] = {}  # by id: how many relationships this run's last probe examined
        self._volume = graph._scanned_volume
        self._changed = False

    def run(self, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        self.meter.check_clock()
        self.meter.queries += 1
        started = time.perf_counter()
        try:
            return self._cypher(query, each, **parameters)
        finally:
            self.meter.database_seconds += time.perf_counter() - started

    @property
    def survey(self) -> Survey:
        if self._memo.survey is None:
            self._memo.survey = Survey.take(self.run, self._definition)
        return self._memo.survey

    def find(self, names: Sequence[Any]) -> Array:
        memo, _ = self._memo, self.survey
        if new := [name for name in names if (type(name), name) not in memo.found]:
            found = self._graph._lookup.find(self.run, new)
            for name, node, id in zip(new, found, memo.ids([node.element_id for node in found]).tolist(), strict=True):
                memo.keys[id] = node.key
                memo.stored_counts.setdefault(id, node.stored_count)
                memo.found[type(name), name] = id
        return self.region.add_nodes(np.array([memo.found[type(name), name] for name in names], np.int64))

    def element_ids(self, nodes: Array) -> list[str]:
        return list(map(self._memo.element_ids.__getitem__, self._ids(nodes)))

    def names(self, nodes: Array) -> list[Any]:
        if self._definition.key_property is None:
            return self.element_ids(nodes)
        keys = list(map(self._memo.keys.__getitem__, self._ids(nodes)))
        for element_id, key in zip(self.element_ids(nodes), keys, strict=True):
            if not isinstance(key, str | int | float):
                raise SimpleLocalError(
                    f"Node {element_id} belongs in the result, but has no text or number in "
                    f"{self._definition.key_property!r} to name it by. Narrow `node_labels`, or drop `key_property`."
                )
        return keys

    def captions(self, nodes: Array) -> list[str]:
        ids, caption = self.element_ids(nodes), f"coalesce({self._definition.key('n')}, n.name, n.title, id)"
        found = dict(self.run(f"UNWIND $ids AS id {_rows.SEEK} RETURN collect([id, {caption}])", ids=ids)[0][0])
        return [str(found.get(id, id)) for id in ids]

    def hold(self, nodes: Array) -> None:
        nodes = nodes[~self.region.view.nodes["held"][nodes]]
        sizes = self._stored_counts(nodes)
        if sizes.sum() > self.meter.reads_left:
            raise self.too_large(nodes[sizes.argmax()], sizes.max())
        for span in _spans(sizes + 4, BATCH):
            self._read(nodes[span], max(1, int(sizes[span].max())))
            if not self.region.view.nodes["held"][nodes[span]].all():
                raise self._graph_changed()

    def learn(self, nodes: Array) -> None:
        counted = self.survey.counts_are_degrees(self._definition)
        by_limit: dict[int, list[int]] = defaultdict(list)
        whole = []
        for node, id in zip(nodes.tolist(), self._ids(nodes), strict=True):
            if id not in self._probed:
                limit = 0 if counted else FIRST_PROBE
            elif counted or self._memo.stored_counts[id] <= (limit := GROWTH * self._probed[id]):
                whole.append(node)
                continue
            self._probed[id] = limit
            by_limit[limit].append(node)
        for limit, group in sorted(by_limit.items()):
            self._probe(np.array(group), limit)
        if whole:
            self.hold(np.array(whole))

    def total_volume(self, enough: float = math.inf) -> float:
        definition = self._definition
        if definition.total_volume is not None:
            return min(definition.total_volume, enough)
        if self.survey.counts_are_degrees(definition):
            return min(2.0 * self.survey.relationships, enough)
        seen = float(self.region.nodes["degree"].sum())
        if not (definition.single or definition.relationship_weight_property):
            seen = max(seen, 2.0 * self.survey.surely_passing)
        if not self._volume.exact and max(self._volume.at_least, seen) < enough:
            self._volume = self._scan(enough)
        return min(self._volume.at_least, enough) if self._volume.exact else enough

    def _scan(self, enough: float) -> _volume.Volume:
        known = self._memo.volume
        if known.exact or known.at_least >= enough:
            return known
        weights = self.region.view.weights[: min(self.region.tally["entries"], 10_000)]
        typical = float(weights.mean()) if len(weights) else 1.0
        wanted = enough
        if known.at_least:  # Each scan starts over, so go well past the last one, at the weights that it met.
            wanted, typical = max(enough, 2 * known.at_least), known.at_least / (2 * known.examined)
        self._memo.volume = known = _volume.scan(self.run, self._definition, self.survey, self.meter, wanted, typical)
        if enough == math.inf:
            self._graph._scanned_volume = known
        return known

    def _ids(self, nodes: Array) -> list[int]:
        ids: list[int] = self.region.view.nodes["id"][nodes].tolist()
        return ids

    def _stored_counts(self, nodes: Array) -> Array:
        memo, ids = self._memo, self._ids(nodes)
        unknown = [id for id in ids if id not in memo.stored_counts]
        for start in range(0, len(unknown), COUNT_BATCH):
            batch = unknown[start : start + COUNT_BATCH]
            asked = [memo.element_ids[id] for id in batch]
            query = f"UNWIND $ids AS id {_rows.SEEK} RETURN collect(id), collect({self._definition.stored_count('n')})"
            answered, counts = self.run(query, ids=asked)[0]
            if len(answered) < len(asked):
                raise self._graph_changed()
            memo.stored_counts.update(zip(memo.ids(answered).tolist(), counts, strict=True))
        return np.array([memo.stored_counts[id] for id in ids], np.int64)

    def _probe(self, nodes: Array, limit: int) -> None:
        if not limit:  # A loop is stored once and counts twice, so even this is only a bound.
            self.region.add_bounds(nodes, self._stored_counts(nodes))
            return
        while len(nodes):
            left = self.meter.reads_left
            count = max(1, min(BATCH, left) // limit)
            if left > 0:
                self._read(nodes[:count], min(limit, left))
            if left < limit and not self.region.view.nodes["held"][nodes[0]]:
                raise Stop("max_reads")
            nodes = nodes[count:]

    def _read(self, nodes: Array, limit: int) -> None:
        """Examine up to `limit` relationships of each node, and hold the rows that this completes."""
        if self._changed:
            raise Stop("graph_changed")
        if self._memo.keeps_rows:
            nodes = self._recall(nodes, limit)
        if not len(nodes):
            return
        graph, asked = self._definition, self.element_ids(nodes)
        sizes = [min(self._memo.stored_counts.get(id, limit), limit) + 1 for id in self._ids(nodes)]
        chunks = [asked[span] for span in _spans(np.array(sizes), RECORD)]
        query = _rows.query(graph, self.survey.filtered)
        convert = partial(_rows.Chunk.of, graph, self._memo.ids)
        answers: list[_rows.Chunk] = self.run(query, convert, chunks=chunks, limit=limit, fallback=graph.fallback)
        self.meter.reads += sum(chunk.examined for chunk in answers)
        if any(chunk.bad_weight for chunk in answers):
            raise _volume.bad_weight(self.run, graph, _rows.examined(graph), ids=asked, limit=limit)
        if sum(len(chunk.ids) for chunk in answers) < len(asked) or any(chunk.shrank for chunk in answers):
            raise self._graph_changed()
        for chunk in answers:
            self._memo.remember(chunk, limit)
            nodes = self.region.add_nodes(chunk.ids)
            if chunk.bounds:
                self.region.add_bounds(nodes[list(chunk.bounds)], np.array(list(chunk.bounds.values())))
            self._add(nodes[chunk.whole], chunk.rows, chunk.whole)

    def _recall(self, nodes: Array, limit: int) -> Array:
        """Do for the nodes that the memo knows just what a query would, and return the rest."""
        memo, rows, held, rest = self._memo, [], [], []
        for node, id in zip(nodes.tolist(), self._ids(nodes), strict=True):
            if (row := memo.rows.get(id)) is not None and memo.stored_counts[id] <= limit:
                self.meter.recalled += memo.stored_counts[id]
                held.append(node)
                rows.append(row)
            elif (id, limit) in memo.bounds:
                self.meter.recalled += limit
                self.region.add_bounds(np.array(node), np.array(memo.bounds[id, limit]))
            else:
                rest.append(node)
        if rows:
            ids, weights = zip(*rows, strict=True)
            starts = np.cumsum([0, *map(len, ids)], dtype=np.int64)
            self._add(np.array(held), Rows(starts, np.concatenate(ids), np.concatenate(weights)), np.arange(len(held)))
        return np.array(rest, np.int64)

    def _add(self, nodes: Array, rows: Rows, which: Array) -> None:
        unseen = len(self._memo.element_ids) - int(self.region.tally["nodes"])
        self.region.reserve(min(len(rows.ids), unseen), len(rows.ids))
        if not self.region.add_rows(nodes, rows, which):
            raise self._graph_changed()

    def _graph_changed(self) -> Stop:
        self._changed = True
        self._graph._forget()
        return Stop("graph_changed")


def _spans(sizes: Array, total: int) -> list[slice]:
    """Consecutive slices whose sizes add up to about `total` each."""
    ends = [*(np.flatnonzero(np.diff(np.cumsum(sizes) // total)) + 1).tolist(), len(sizes)]
    return [slice(start, end) for start, end in pairwise([0, *ends]) if start < end]

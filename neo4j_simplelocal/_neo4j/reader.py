"""One run's reading of Neo4j: batched, bounded, and never more of a hub than the cut needs.

A frontier node is first *probed*. Where counts are degrees, that asks only for its stored count. Otherwise it
examines the node's first few relationships, which is the whole row of most nodes and a lower bound on the degree of
a hub. Each further probe of that hub examines GROWTH times as many.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from .._flow.jit import Array
from .._flow.region import Region, Rows
from .._reading.budget import Meter, Stop
from .._reading.reader import Reader
from . import rows, volume
from .database import Convert, Cypher, batches
from .definition import SEEK, Definition, node_name
from .lookup import Lookup
from .memo import Memo, SharedMemo
from .survey import Survey
from .volume import LastScan, Volume

FIRST_PROBE = 32
GROWTH = 8
BATCH = 200_000  # relationships in one query, unless a single row is longer
RECORD = 2048  # and in one of its records


class Neo4jReader(Reader):
    def __init__(
        self,
        cypher: Cypher,
        meter: Meter,
        definition: Definition,
        lookup: Lookup,
        last_scan: LastScan,
        cache: SharedMemo | None,
    ) -> None:
        super().__init__(Region(single=definition.single), meter)
        self.key_property = definition.key_property
        self._unmetered, self._definition, self._lookup = cypher, definition, lookup
        self._last_scan, self._cache = last_scan, cache
        self._memo = Memo() if cache is None else cache.current()
        self._probed: dict[int, int] = {}  # by id: how many relationships this run's last probe examined
        self._volume = last_scan.volume
        self._changed = False

    def find(self, names: Sequence[Any]) -> Array:
        self._check_names_exist()
        memo = self._memo
        if new := [name for name in names if (type(name), name) not in memo.found]:
            found = self._lookup.find(self._cypher, new)
            ids = memo.ids([node.element_id for node in found]).tolist()
            for name, node, id in zip(new, found, ids, strict=True):
                memo.keys[id] = node.key
                memo.stored_counts.setdefault(id, node.stored_count)
                memo.found[type(name), name] = id
        return self.region.add_nodes(np.array([memo.found[type(name), name] for name in names], np.int64))

    def element_ids(self, nodes: Array) -> list[str]:
        return [self._memo.element_ids[id] for id in self._ids(nodes)]

    def names(self, nodes: Array) -> list[Any]:
        if self.key_property is None:
            return self.element_ids(nodes)
        return [node_name(self._memo.keys[id], self._memo.element_ids[id]) for id in self._ids(nodes)]

    def captions(self, nodes: Array) -> list[str]:
        ids, caption = self.element_ids(nodes), f"coalesce({self._definition.key('n')}, n.name, n.title, id)"
        found = dict(self._cypher(f"UNWIND $ids AS id {SEEK} RETURN collect([id, {caption}])", ids=ids)[0][0])
        return [str(found.get(id, id)) for id in ids]

    def read_rows(self, nodes: Array) -> None:
        nodes = nodes[~self.region.view.nodes["held"][nodes]]
        sizes = self._stored_counts(nodes)
        if sizes.sum() > self.meter.reads_left:
            raise self.over_budget(nodes, sizes)
        for span in _spans(sizes + 4, BATCH):
            self._read(nodes[span], max(1, int(sizes[span].max())))
            if not self.region.view.nodes["held"][nodes[span]].all():
                raise self._graph_changed()

    def tighten_degrees(self, nodes: Array) -> None:
        by_limit: dict[int, list[int]] = defaultdict(list)
        whole = []
        for node, id in zip(nodes.tolist(), self._ids(nodes), strict=True):
            limit = self._next_probe(id)
            if limit is None:
                whole.append(node)
            else:
                self._probed[id] = limit
                by_limit[limit].append(node)
        for limit, group in sorted(by_limit.items()):
            self._probe(np.array(group), limit)
        if whole:
            self.read_rows(np.array(whole))

    def total_volume(self, volume_cap: float = math.inf) -> float:
        definition = self._definition
        if definition.total_volume is not None:
            return min(definition.total_volume, volume_cap)
        if self._survey.counts_are_degrees:
            return min(2.0 * self._survey.relationships, volume_cap)
        seen = float(self.region.nodes["degree"].sum())
        if not self._survey.weighted:
            seen = max(seen, 2.0 * self._survey.surely_passing)
        if not self._volume.exact and max(self._volume.at_least, seen) < volume_cap:
            self._volume = self._scan(volume_cap)
        return min(self._volume.at_least, volume_cap) if self._volume.exact else volume_cap

    def _scan(self, volume_cap: float) -> Volume:
        known = self._memo.volume
        if known.exact or known.at_least >= volume_cap:
            return known
        weights = self.region.view.weights[: min(self.region.tally["entries"], 10_000)]
        typical = float(weights.mean()) if len(weights) else 1.0
        wanted = volume_cap
        if known.at_least:  # Each scan starts over, so go well past the last one, at the weights that it met.
            wanted, typical = max(volume_cap, 2 * known.at_least), known.at_least / (2 * known.examined)
        self._memo.volume = known = volume.scan(
            self._cypher, self._definition, self._survey, self.meter, wanted, typical
        )
        if volume_cap == math.inf:
            self._last_scan.volume = known
        return known

    def _cypher(self, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        self.meter.check_clock()
        self.meter.queries += 1
        with self.meter.waiting_for_database():
            return self._unmetered(query, each, **parameters)

    def _check_names_exist(self) -> None:
        """Take the survey, which refuses a label, a type or a property that the database does not have."""
        if self._memo.survey is None:
            self._memo.survey = Survey.take(self._cypher, self._definition)

    @property
    def _survey(self) -> Survey:
        assert self._memo.survey is not None, "a run finds its nodes before it reads"
        return self._memo.survey

    def _next_probe(self, id: int) -> int | None:
        """How many of a node's relationships to examine: 0 to ask only for their count, or None for all."""
        counted = self._survey.counts_are_degrees
        if id not in self._probed:
            return 0 if counted else FIRST_PROBE
        limit = GROWTH * self._probed[id]
        return None if counted or self._memo.stored_counts[id] <= limit else limit

    def _ids(self, nodes: Array) -> list[int]:
        ids: list[int] = self.region.view.nodes["id"][nodes].tolist()
        return ids

    def _stored_counts(self, nodes: Array) -> Array:
        memo, ids = self._memo, self._ids(nodes)
        unknown = [id for id in ids if id not in memo.stored_counts]
        for batch in batches(unknown):
            asked = [memo.element_ids[id] for id in batch]
            query = f"UNWIND $ids AS id {SEEK} RETURN collect(id), collect({self._definition.stored_count('n')})"
            answered, counts = self._cypher(query, ids=asked)[0]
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
        query = rows.query(graph, self._survey.filtered)
        convert = partial(rows.Chunk.of, graph, self._memo.ids)
        answers: list[rows.Chunk] = self._cypher(query, convert, chunks=chunks, limit=limit, fallback=graph.fallback)
        self.meter.reads += sum(chunk.examined for chunk in answers)
        if any(chunk.bad_weight for chunk in answers):
            raise volume.bad_weight(self._cypher, graph, rows.examined(graph), ids=asked, limit=limit)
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
        memo = self._memo
        recalled, held, rest = [], [], []
        for node, id in zip(nodes.tolist(), self._ids(nodes), strict=True):
            if (row := memo.rows.get(id)) is not None and memo.stored_counts[id] <= limit:
                self.meter.recalled += memo.stored_counts[id]
                held.append(node)
                recalled.append(row)
            elif (id, limit) in memo.bounds:
                self.meter.recalled += limit
                self.region.add_bounds(np.array(node), np.array(memo.bounds[id, limit]))
            else:
                rest.append(node)
        if recalled:
            ids, weights = zip(*recalled, strict=True)
            starts = np.cumsum([0, *map(len, ids)], dtype=np.int64)
            self._add(np.array(held), Rows(starts, np.concatenate(ids), np.concatenate(weights)), np.arange(len(held)))
        return np.array(rest, np.int64)

    def _add(self, nodes: Array, new: Rows, which: Array) -> None:
        unseen = len(self._memo.element_ids) - int(self.region.tally["nodes"])
        self.region.reserve(min(len(new.ids), unseen), len(new.ids))
        if not self.region.add_rows(nodes, new, which):
            raise self._graph_changed()

    def _graph_changed(self) -> Stop:
        """What was remembered of the database is void from here on."""
        self._changed = True
        self._last_scan.volume = Volume()
        if self._cache is not None:
            self._cache.forget()
        return Stop("graph_changed")


def _spans(sizes: Array, total: int) -> list[slice]:
    """Consecutive slices whose sizes add up to about `total` each."""
    ends = [*(np.flatnonzero(np.diff(np.cumsum(sizes) // total)) + 1).tolist(), len(sizes)]
    return [slice(start, end) for start, end in pairwise([0, *ends]) if start < end]

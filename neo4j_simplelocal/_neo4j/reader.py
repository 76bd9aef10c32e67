"""One run's reading of Neo4j: batched, bounded, and never more of a hub than the cut needs.

A frontier node is first *probed*. Where counts are degrees, that takes only its stored count, which mostly came along
with the row that named it. Otherwise a probe examines the node's first few relationships, which is the whole row of
most nodes and a lower bound on the degree of a hub. Each further probe of that hub examines GROWTH times as many.

From afar a round trip costs as much as TRIP reads. So a small query does more than it must: it brings the neighbours'
counts, and probes further.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from .._errors import warn
from .._flow.jit import Array
from .._flow.region import Region, Rows
from .._reading.budget import UNLIMITED, Meter, Stop
from .._reading.reader import Description, Reader, Relationships
from . import details, rows, volume
from .database import Convert, Cypher, in_pieces
from .definition import Definition
from .lookup import Lookup
from .memo import Memo, SharedMemo
from .names import node_name
from .survey import Name, Survey
from .totals import Remembered, TotalVolume

TRIP = 20_000
FIRST_PROBE, WIDE_PROBE = 32, 512
GROWTH = 4
MOST_WALKED = 256  # of one node's relationships, when only the graph's volume is wanted
BATCH = 200_000  # relationships in one query, unless a single row is longer
RECORD = 2048  # and in one of its records


class Neo4jReader(Reader):
    def __init__(
        self,
        cypher: Cypher,
        meter: Meter,
        definition: Definition,
        lookup: Lookup,
        whole_scan: Remembered,
        cache: SharedMemo | None,
    ) -> None:
        super().__init__(Region(single=definition.single), meter)
        self.key_property = definition.key_property
        self._cypher, self._definition, self._lookup = _metered(cypher, meter), definition, lookup
        self._cache = cache
        self._memo = Memo() if cache is None else cache.current()
        self._probed: dict[int, int] = {}  # by id: how many relationships this run's last probe examined
        self._total = TotalVolume(self._cypher, definition, self.region, meter, whole_scan, self._memo.scanned)
        self._member_labels: Sequence[str] | None = None
        self._changed = False

    @property
    def volume_assumed(self) -> bool:
        return self._total.assumed

    def select_members(self, labels: Sequence[str]) -> None:
        self._member_labels = labels

    def are_members(self, nodes: Array) -> Array:
        return np.array([self._memo.is_member[id] for id in self._ids(nodes)], bool)

    def find(self, names: Sequence[Any], outsiders: bool = False) -> Array:
        self._check_names_exist()
        memo, find = self._memo, self._lookup.find_anywhere if outsiders else self._lookup.find
        if new := [name for name in names if (outsiders, type(name), name) not in memo.found]:
            found = find(self._cypher, new)
            ids = memo.ids([node.element_id for node in found]).tolist()
            for name, node, id in zip(new, found, ids, strict=True):
                memo.keys[id] = node.key
                memo.stored_counts.setdefault(id, node.stored_count)
                memo.found[outsiders, type(name), name] = id
        return self.region.add_nodes(np.array([memo.found[outsiders, type(name), name] for name in names], np.int64))

    def element_ids(self, nodes: Array) -> list[str]:
        return [self._memo.element_ids[id] for id in self._ids(nodes)]

    def names(self, nodes: Array) -> list[Any]:
        if self.key_property is None:
            return self.element_ids(nodes)
        return [node_name(self._memo.keys[id], self._memo.element_ids[id]) for id in self._ids(nodes)]

    def describe(self, nodes: Array) -> list[Description]:
        return details.describe(self._cypher, self._definition, self.element_ids(nodes))

    def relationships(self, nodes: Array, with_ids: bool = False) -> Relationships:
        graph, asked = self._definition, self.element_ids(nodes)
        stored = details.relationships(self._cypher, graph, asked, with_ids)
        if stored is None:
            raise self._graph_changed()
        weights, valid = rows.checked_weights(stored.weights)
        if not valid:
            raise volume.bad_weight(self._cypher, graph, rows.examined(graph), ids=asked, limit=UNLIMITED)
        tails = np.repeat(np.arange(len(asked)), stored.counts)
        heads = self.region.add_nodes(self._memo.ids(stored.far_ends))
        return Relationships(tails, heads, weights, stored.types, stored.element_ids)

    def known_degrees(self, nodes: Array) -> list[float | None]:
        if not self._survey.counts_are_degrees:
            return [None] * len(nodes)
        degrees: list[float | None] = self._counted_degrees(nodes).tolist()
        return degrees

    def isolating_options(self, nodes: Array) -> list[list[str]]:
        ids, examined = self.element_ids(nodes), int(self._stored_counts(nodes).sum())
        if examined > self.meter.reads_left:
            raise Stop("max_reads")
        self.meter.reads += examined
        options = details.isolating_options(self._cypher, self._definition, ids)
        return [options.get(id, []) for id in ids]

    def read_rows(self, nodes: Array) -> None:
        nodes = nodes[~self.region.view.nodes["held"][nodes]]
        sizes = self._stored_counts(nodes)
        if sizes.sum() > self.meter.reads_left:
            raise self.over_budget(nodes, sizes)
        for span in _spans(sizes + 4, BATCH):
            self._read(nodes[span], max(1, int(sizes[span].max())))
            if not self.region.view.nodes["held"][nodes[span]].all():
                raise self._graph_changed()

    def size_up(self, nodes: Array) -> None:
        known = self.region.view.nodes[nodes]
        self._probe(nodes[~(known["held"] | known["probed"])], min(WIDE_PROBE, self._affordable(len(nodes))))

    def tighten_degrees(self, nodes: Array) -> None:
        probed = self.region.view.nodes["probed"][nodes]
        if self._survey.counts_are_degrees:
            self._probe(nodes[~probed], 0)
            self.read_rows(nodes[probed])
            return
        wide = min(WIDE_PROBE, TRIP // len(nodes), self._affordable(len(nodes)))
        limit, beyond, whole = max(wide, FIRST_PROBE), defaultdict(list), []
        for node, id in zip(nodes.tolist(), self._ids(nodes), strict=True):
            further = GROWTH * self._probed.get(id, 0)
            if further and limit < self._memo.stored_counts[id] <= max(further, limit):
                whole.append(node)
            elif further and self._memo.stored_counts[id] > limit:
                beyond[max(further, limit)].append(node)
            else:
                beyond[limit].append(node)
        for limit, group in sorted(beyond.items()):
            self._probe(np.array(group), limit)
        self.read_rows(np.array(whole, np.int64))

    def _read_unless_many_neighbours(self, nodes: Array, most: int) -> None:
        limit = 2 * most
        while len(nodes):
            seen = np.array([self._memo.neighbours_seen.get(id, 0) for id in self._ids(nodes)])
            nodes = nodes[~self.region.view.nodes["held"][nodes] & (seen <= most)]
            self._examine(nodes, limit)
            limit *= GROWTH

    def total_volume(self, volume_cap: float = math.inf) -> float:
        return self._total.up_to(volume_cap, self._survey, self._walk_outwards)

    def warn_of_unused_weights(self) -> None:
        graph = self._definition
        if graph.default_weight is not None and not self._memo.met_own_weight and self.meter.reads:
            warn(
                f"No relationship that was read has the property {graph.relationship_weight_property!r}, so each got "
                "`default_weight`. Check `relationship_weight_property`: a node's property is no weight."
            )

    def _walk_outwards(self, volume: float) -> bool:
        """Probe about enough of the frontier to meet this much more volume. False if only hubs are left."""
        nodes = self.region.nodes
        unheld = np.flatnonzero(~nodes["held"])
        frontier = unheld[np.array([self._probed.get(id, 0) < MOST_WALKED for id in self._ids(unheld)], bool)]
        if not len(frontier):
            return False
        typical_degree = float(np.median(nodes["degree"][nodes["held"] & (nodes["degree"] > 0)]))
        self.tighten_degrees(frontier[: math.ceil(min(volume / typical_degree, len(frontier))) + FIRST_PROBE])
        return True

    def _check_names_exist(self) -> None:
        """Take the survey, which refuses a label, a type or a property that the database does not have."""
        if self._memo.survey is None:
            member_labels = [Name("label", label, "member_labels") for label in self._member_labels or ()]
            self._memo.survey = Survey.take(self._cypher, self._definition, member_labels)

    @property
    def _survey(self) -> Survey:
        assert self._memo.survey is not None, "a run finds its nodes before it reads"
        return self._memo.survey

    def _affordable(self, count: int) -> int:
        """The widest probe of so many nodes that leaves most of the budget, should they all be hubs."""
        return max(FIRST_PROBE, self.meter.reads_left // (2 * max(count, 1)))

    def _ids(self, nodes: Array) -> list[int]:
        ids: list[int] = self.region.view.nodes["id"][nodes].tolist()
        return ids

    def _stored_counts(self, nodes: Array) -> Array:
        ids, counts = self._ids(nodes), self._memo.stored_counts
        self._count([id for id in ids if id not in counts])
        return np.array([counts[id] for id in ids], np.int64)

    def _counted_degrees(self, nodes: Array) -> Array:
        if not self._definition.type_factors:
            return self._stored_counts(nodes)
        ids, degrees = self._ids(nodes), self._memo.counted_degrees
        self._count([id for id in ids if id not in degrees])
        return np.array([degrees[id] for id in ids], float)

    def _count(self, ids: list[int]) -> None:
        memo, graph = self._memo, self._definition
        answers = details.stored_counts(self._cypher, graph, [memo.element_ids[id] for id in ids])
        if len(answers) < len(ids):
            raise self._graph_changed()
        if answers:
            element_ids, *counts = zip(*answers, strict=True)
            memo.note_counts(graph, memo.ids(list(element_ids)).tolist(), np.array(counts))

    def _probe(self, nodes: Array, limit: int) -> None:
        if self._survey.counts_are_degrees:  # A loop is stored once and counts twice, so even this is only a bound.
            self.region.add_bounds(nodes, self._counted_degrees(nodes))
        else:
            self._examine(nodes, limit)

    def _examine(self, nodes: Array, limit: int) -> None:
        """Read up to `limit` relationships of each node, in as few queries as the budget allows."""
        self._probed.update(dict.fromkeys(self._ids(nodes), limit))
        while len(nodes):
            left = self.meter.reads_left
            fitting = int(np.searchsorted(np.cumsum(self._expected_sizes(nodes, limit)), BATCH))
            count = max(1, min(fitting, left // limit))
            if left > 0:
                self._read(nodes[:count], min(limit, left))
            if left < limit and not self.region.view.nodes["held"][nodes[0]]:
                raise Stop("max_reads")
            nodes = nodes[count:]

    def _expected_sizes(self, nodes: Array, limit: int) -> Array:
        """What a probe of each node will examine at most, and one for the node itself."""
        counts = self._memo.stored_counts
        return np.minimum([counts.get(id, limit) for id in self._ids(nodes)], limit) + 1

    def _read(self, nodes: Array, limit: int) -> None:
        """Examine up to `limit` relationships of each node, and hold the rows that this completes."""
        if self._changed:
            raise Stop("graph_changed")
        if self._memo.keeps_rows:
            nodes = self._recall(nodes, limit)
        in_pieces(nodes.tolist(), lambda piece: self._fetch(np.array(piece, np.int64), limit), len(nodes))

    def _fetch(self, nodes: Array, limit: int) -> None:
        graph, asked = self._definition, self.element_ids(nodes)
        sizes = self._expected_sizes(nodes, limit)
        chunks = [asked[span] for span in _spans(sizes, RECORD)]
        query = rows.query(graph, self._survey, self._member_labels, with_counts=sizes.sum() <= TRIP)
        convert = partial(rows.Chunk.of, graph, self._memo.ids)
        answers: list[rows.Chunk] = self._cypher(query, convert, chunks=chunks, limit=limit, **graph.arguments)
        self.meter.reads += sum(chunk.examined for chunk in answers)
        if any(chunk.bad_weight for chunk in answers):
            raise volume.bad_weight(self._cypher, graph, rows.examined(graph), ids=asked, limit=limit)
        if sum(len(chunk.ids) for chunk in answers) < len(asked) or any(chunk.shrank for chunk in answers):
            raise self._graph_changed()
        for chunk in answers:
            if len(chunk.counted):
                self._memo.note_counts(graph, chunk.counted.tolist(), chunk.counts)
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
        self._total.forget()
        if self._cache is not None:
            self._cache.forget()
        return Stop("graph_changed")


def _metered(cypher: Cypher, meter: Meter) -> Cypher:
    """This is no method of the reader, whose parts would then refer back to it and keep its rows from being freed."""

    def run(query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        meter.check_clock()
        meter.queries += 1
        with meter.waiting_for_database():
            return cypher(query, each, **parameters)

    return run


def _spans(sizes: Array, total: int) -> list[slice]:
    """Consecutive slices whose sizes add up to about `total` each."""
    ends = [*(np.flatnonzero(np.diff(np.cumsum(sizes) // total)) + 1).tolist(), len(sizes)]
    return [slice(start, end) for start, end in pairwise([0, *ends]) if start < end]

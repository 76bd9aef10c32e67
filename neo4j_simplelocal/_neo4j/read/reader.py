"""One run's reading of Neo4j: batched, bounded, and never more of a hub than the cut needs.

A frontier node is first *probed*. Where counts are degrees, that takes only its stored count, which mostly came along
with the row that named it. Otherwise it takes the node's first few relationships, and `probes` says how many.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._errors import warn
from ..._flow.jit import Array
from ..._flow.region import Region
from ..._notices import Notice
from ..._reading.budget import UNLIMITED, Stop
from ..._reading.reader import Description, Reader, Relationships
from ..names import node_name
from ..session.database import joined
from . import details, probes
from .details import Detail
from .memo_queries import MOST_PER_QUERY, spans
from .row_query import Examined, Partial, examined_pattern
from .source import Source
from .total_volume import TotalVolume
from .weights import bad_weight, checked_weights

MOST_WALKED = 256  # of one node's relationships, when only the graph's volume is wanted
ROW_OVERHEAD = 4  # in relationships: what a row costs a query beside its own
UNPROBED = Partial(examined=0, stored_count=0, degree_bound=0.0, neighbours=0, has_own_weight=False)


class Neo4jReader(Reader):
    """It decides what to read by what this run has seen, and never by what else its source may know."""

    def __init__(self, source: Source) -> None:
        super().__init__(Region(single=source.graph.single), source.meter)
        self.key_property = source.graph.key_property
        self._source, self._graph, self._memo = source, source.graph, source.memo
        self._total = TotalVolume(source, self.region)
        self._last_probes: dict[int, Partial] = {}  # by id
        self._met_own_weight = False
        self._faults_taken: set[str] = set()

    @property
    def volume_assumed(self) -> bool:
        return self._total.assumed

    def select_members(self, labels: Sequence[str]) -> None:
        self._memo.member_labels = labels

    def find(self, names: Sequence[Any], outsiders: bool = False) -> Array:
        survey = self._source.survey()
        if not len(self.region.nodes):
            for message in survey.warnings:
                warn(message)
        return self.region.add_nodes(self._source.find(names, outsiders))

    def element_ids(self, nodes: Array) -> list[str]:
        return self._memo.element_ids(self._ids(nodes))

    def names(self, nodes: Array) -> list[Any]:
        if self.key_property is None:
            return self.element_ids(nodes)
        keys = map(self._memo.keys.__getitem__, self._ids(nodes).tolist())
        return list(map(node_name, keys, self.element_ids(nodes)))

    def unique_keys(self, nodes: Array) -> list[Any]:
        if not self._memo.constraints:
            return []
        pairs = zip(self._ids(nodes).tolist(), self.element_ids(nodes), strict=True)
        return [node_name(self._memo.keys.get(id), element_id) for id, element_id in pairs]

    def describe(self, nodes: Array) -> list[Description]:
        return self._source.details(Detail(details.descriptions), self.element_ids(nodes))

    def properties(self, nodes: Array, names: Sequence[str]) -> list[dict[str, Any]]:
        found = self._source.details(Detail(details.properties, (tuple(names),)), self.element_ids(nodes))
        return [{name: values[name] for name in names} for values in found]

    def relationships(self, nodes: Array, with_ids: bool = False, properties: Sequence[str] = ()) -> Relationships:
        stored = self._relationships(self._ids(nodes), with_ids, properties)
        return stored._replace(heads=self.region.add_nodes(stored.heads))

    def _relationships(self, ids: Array, with_ids: bool, properties: Sequence[str]) -> Relationships:
        """Their heads go by the memo's ids."""
        cypher, graph, asked = self._source.cypher, self._graph, self._memo.element_ids(ids)
        rows = self._source.details(Detail(details.relationships, (with_ids, tuple(properties))), asked)
        far_ends, stored_weights, *lists = map(joined, zip(details.NO_ROW, *rows, strict=True))
        weights, valid = checked_weights(stored_weights)
        if not valid:
            raise bad_weight(cypher, graph, examined_pattern(graph), ids=asked, limit=UNLIMITED)
        tails = np.repeat(np.arange(len(asked)), [len(row.far_ends) for row in rows])
        return Relationships(tails, self._memo.ids(far_ends), weights, *lists)

    def stored_counts(self, nodes: Array) -> Array:
        return self._source.counted(self._ids(nodes))["stored_count"]

    def known_degrees(self, nodes: Array) -> list[float | None]:
        if not self._counts_are_degrees:
            return [None] * len(nodes)
        degrees: list[float | None] = self._counted_degrees(nodes).astype(float).tolist()
        return degrees

    def isolating_options(self, nodes: Array) -> list[list[str]]:
        self.meter.spend(int(self.stored_counts(nodes).sum()))
        ids = self.element_ids(nodes)
        options = details.isolating_options(self._source.cypher, self._graph, ids)
        return [options.get(id, []) for id in ids]

    def read_rows(self, nodes: Array) -> None:
        nodes = nodes[~self._are_held(nodes)]
        sizes = self.stored_counts(nodes)
        if sizes.sum() > self.meter.reads_left:
            raise self.over_budget(nodes, sizes)
        for span in spans(sizes + ROW_OVERHEAD, MOST_PER_QUERY):
            self._read(nodes[span], max(1, int(sizes[span].max())), is_probe=False)
            if not self._are_held(nodes[span]).all():
                raise self._source.graph_changed()

    def size_up(self, nodes: Array) -> None:
        known = self.region.view.nodes[nodes]
        unknown = nodes[~(known["held"] | known["probed"])]
        if self._counts_are_degrees:
            self._bound_by_counts(unknown)
        else:
            self._probe(unknown, probes.widest_affordable(len(nodes), self.meter.reads_left))

    def tighten_degrees(self, nodes: Array) -> None:
        if self._counts_are_degrees:
            probed = self.region.view.nodes["probed"][nodes]
            self._bound_by_counts(nodes[~probed])
            self.read_rows(nodes[probed])
            return
        last = self._last_probe_of(nodes)
        examined = np.array([probe.examined for probe in last])
        stored_counts = np.array([probe.stored_count for probe in last])
        limits = probes.next_limits(examined, stored_counts, self.meter.reads_left)
        for limit in np.unique(limits[limits != probes.WHOLE_ROW]).tolist():
            self._probe(nodes[limits == limit], limit)
        self.read_rows(nodes[limits == probes.WHOLE_ROW])

    def _read_unless_many_neighbours(self, nodes: Array, most: int) -> None:
        limit = 2 * most
        while len(nodes):
            neighbours = np.array([probe.neighbours for probe in self._last_probe_of(nodes)])
            nodes = nodes[~self._are_held(nodes) & (neighbours <= most)]
            self._probe(nodes, limit)
            limit *= probes.GROWTH

    def total_volume(self, volume_cap: float = math.inf) -> float:
        return self._total.up_to(volume_cap, self._walk_outwards)

    def warn_of_unused_options(self) -> None:
        graph, has_read = self._graph, self.meter.reads + self.meter.recalled > 0
        if graph.default_weight is not None and has_read and not self._met_own_weight:
            warn(Notice("default_weight_for_all", relationship_weight_property=graph.relationship_weight_property))

    def take_filter_faults(self) -> list[Notice]:
        new = sorted(self._source.filter_faults - self._faults_taken)
        self._faults_taken.update(new)
        return new

    @property
    def _counts_are_degrees(self) -> bool:
        return self._source.survey().counts_are_degrees

    def _ids(self, nodes: Array) -> Array:
        ids: Array = self.region.view.nodes["id"][nodes]
        return ids

    def _are_held(self, nodes: Array) -> Array:
        held: Array = self.region.view.nodes["held"][nodes]
        return held

    def _last_probe_of(self, nodes: Array) -> list[Partial]:
        return [self._last_probes.get(id, UNPROBED) for id in self._ids(nodes).tolist()]

    def _walk_outwards(self, volume: float) -> bool:
        """Probe about enough of the frontier to meet this much more volume. False if only hubs are left."""
        nodes = self.region.nodes
        unheld = np.flatnonzero(~nodes["held"] & (nodes["seen"] > 0))  # An excluded node may be outside the graph.
        frontier = unheld[np.array([probe.examined < MOST_WALKED for probe in self._last_probe_of(unheld)], bool)]
        if not len(frontier):
            return False
        typical_degree = float(np.median(nodes["degree"][nodes["held"] & (nodes["degree"] > 0)]))
        enough = math.ceil(min(volume / typical_degree, len(frontier)))
        self.tighten_degrees(frontier[: enough + probes.NARROWEST])
        return True

    def _counted_degrees(self, nodes: Array) -> Array:
        if not self._graph.type_factors:
            return self.stored_counts(nodes)
        return self._source.counted(self._ids(nodes), by_type=True)["counted_degree"]

    def _bound_by_counts(self, nodes: Array) -> None:
        """A loop is stored once and counts twice, so even these are only bounds."""
        self.region.add_bounds(nodes, self._counted_degrees(nodes))

    def _probe(self, nodes: Array, limit: int) -> None:
        """Examine up to `limit` relationships of each node, in as few queries as the budget allows."""
        while len(nodes):
            sizes = self._source.expected_sizes(self._ids(nodes), limit)
            fitting = int(np.searchsorted(np.cumsum(sizes), MOST_PER_QUERY))
            left = self.meter.reads_left
            count = max(1, min(fitting, left // limit))
            if left > 0:
                self._read(nodes[:count], min(limit, left), is_probe=True)
            if left < limit and not self._are_held(nodes[0]):
                raise Stop("max_reads")
            nodes = nodes[count:]

    def _read(self, nodes: Array, limit: int, is_probe: bool) -> None:
        """Examine up to `limit` relationships of each node, and hold the rows that this completes."""
        if self._source.saw_change:
            raise Stop("graph_changed")
        for examined in self._examine(self._ids(nodes), limit, is_probe):
            self._note_bounds(examined.partial)
            self._hold(examined)

    def _examine(self, ids: Array, limit: int, is_probe: bool) -> list[Examined]:
        return self._source.examine(ids, limit)

    def _note_bounds(self, partial: dict[int, Partial]) -> None:
        if partial:
            self._last_probes |= partial
            self._met_own_weight |= any(probe.has_own_weight for probe in partial.values())
            bounds = np.array([probe.degree_bound for probe in partial.values()])
            self.region.add_bounds(self.region.add_nodes(np.array(list(partial), np.int64)), bounds)

    def _hold(self, examined: Examined) -> None:
        nodes, rows, numbers = self.region.add_nodes(examined.whole), examined.rows, examined.row_numbers
        entries = int((rows.starts[numbers + 1] - rows.starts[numbers]).sum())
        unseen = self._memo.node_count - int(self.region.tally["nodes"])
        self.region.reserve(min(entries, unseen), entries)
        if not self.region.add_rows(nodes, rows, numbers):
            raise self._source.graph_changed()
        self._met_own_weight |= bool(examined.has_own_weight.any())
        self._note_held(nodes, examined.whole.tolist())

    def _note_held(self, nodes: Array, ids: list[int]) -> None:
        """What else the kernels need to know of these nodes."""
        if self._memo.member_labels:
            self.region.view.nodes["connector"][nodes] = [not self._memo.is_member[id] for id in ids]

"""One run's reading of Neo4j: batched, bounded, and never more of a hub than the cut needs.

A frontier node is first *probed*. Where counts are degrees, that takes only its stored count, which mostly came along
with the row that named it. Otherwise a probe examines the node's first few relationships, which is the whole row of
most nodes and a lower bound on the degree of a hub. Each further probe of that hub examines GROWTH times as many.

From afar a round trip costs as much as TRIP reads. So a small query does more than it must: it brings the neighbours'
counts, and probes further.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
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
from .fetching import BATCH, TRIP, fetch_counts, fetch_rows, spans
from .lockstep import Lockstep
from .lookup import Lookup
from .memo import Memo, SharedMemo
from .names import node_name
from .prefetch import Kind, Request
from .survey import Name, Survey
from .totals import Remembered, TotalVolume

FIRST_PROBE, WIDE_PROBE = 32, 512
GROWTH = 4
MOST_WALKED = 256  # of one node's relationships, when only the graph's volume is wanted


class Neo4jReader(Reader):
    def __init__(
        self,
        cypher: Cypher,
        meter: Meter,
        definition: Definition,
        lookup: Lookup,
        whole_scan: Remembered,
        cache: SharedMemo | Lockstep | None,
    ) -> None:
        super().__init__(Region(single=definition.single), meter)
        self.key_property = definition.key_property
        self._cypher, self._definition, self._lookup = _metered(cypher, meter), definition, lookup
        self._cache = cache
        self._lockstep = cache if isinstance(cache, Lockstep) else None
        self._memo = Memo() if cache is None else cache.current()
        self._probed: dict[int, int] = {}  # by id: how many relationships this run's last probe examined
        self._total = TotalVolume(self._cypher, definition, self.region, meter, whole_scan, self._memo.scanned)
        self._changed = False

    @property
    def volume_assumed(self) -> bool:
        return self._total.assumed

    def select_members(self, labels: Sequence[str]) -> None:
        self._memo.member_labels = labels

    def are_members(self, nodes: Array) -> Array:
        return np.array([self._memo.is_member[id] for id in self._ids(nodes).tolist()], bool)

    def find(self, names: Sequence[Any], outsiders: bool = False) -> Array:
        self._check_names_exist()
        memo, find = self._memo, self._lookup.find_anywhere if outsiders else self._lookup.find

        def unknown() -> list[Any]:
            return [name for name in names if (outsiders, type(name), name) not in memo.found]

        self._prefetch(Request(Kind.OUTSIDERS if outsiders else Kind.NAMES, unknown()))
        if new := unknown():
            memo.note_found(list(zip(new, find(self._cypher, new), strict=True)), outsiders)
        return self.region.add_nodes(np.array([memo.found[outsiders, type(name), name] for name in names], np.int64))

    def element_ids(self, nodes: Array) -> list[str]:
        return self._memo.element_ids(self._ids(nodes))

    def names(self, nodes: Array) -> list[Any]:
        if self.key_property is None:
            return self.element_ids(nodes)
        keys = map(self._memo.keys.__getitem__, self._ids(nodes).tolist())
        return list(map(node_name, keys, self.element_ids(nodes)))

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
        for span in spans(sizes + 4, BATCH):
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
        wide = max(FIRST_PROBE, min(WIDE_PROBE, TRIP // len(nodes), self._affordable(len(nodes))))
        limit = 1 << (wide.bit_length() - 1)  # With few limits in use, the runs of a batch can share their probes.
        ids = self._ids(nodes)
        further = GROWTH * np.array([self._probed.get(id, 0) for id in ids.tolist()])
        counts = self._memo.nodes(ids)["stored_count"]  # known for those that were probed before
        goes_further = (further > 0) & (counts > limit)
        limits = np.where(goes_further, np.maximum(further, limit), limit)
        is_whole = goes_further & (counts <= limits)
        for limit in np.unique(limits[~is_whole]).tolist():
            self._probe(nodes[~is_whole & (limits == limit)], limit)
        self.read_rows(nodes[is_whole])

    def _read_unless_many_neighbours(self, nodes: Array, most: int) -> None:
        limit = 2 * most
        while len(nodes):
            seen = np.array([self._memo.neighbours_seen.get(id, 0) for id in self._ids(nodes).tolist()])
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
        unheld = np.flatnonzero(~nodes["held"] & (nodes["seen"] > 0))  # An excluded node may be outside the graph.
        frontier = unheld[np.array([self._probed.get(id, 0) < MOST_WALKED for id in self._ids(unheld).tolist()], bool)]
        if not len(frontier):
            return False
        typical_degree = float(np.median(nodes["degree"][nodes["held"] & (nodes["degree"] > 0)]))
        self.tighten_degrees(frontier[: math.ceil(min(volume / typical_degree, len(frontier))) + FIRST_PROBE])
        return True

    def _check_names_exist(self) -> None:
        """Take the survey, which refuses a label, a type or a property that the database does not have."""
        if self._memo.survey is None:
            member_labels = [Name("label", label, "member_labels") for label in self._memo.member_labels or ()]
            self._memo.survey = Survey.take(self._cypher, self._definition, member_labels)

    @property
    def _survey(self) -> Survey:
        assert self._memo.survey is not None, "a run finds its nodes before it reads"
        return self._memo.survey

    def _affordable(self, count: int) -> int:
        """The widest probe of so many nodes that leaves most of the budget, should they all be hubs."""
        return max(FIRST_PROBE, self.meter.reads_left // (2 * max(count, 1)))

    def _ids(self, nodes: Array) -> Array:
        ids: Array = self.region.view.nodes["id"][nodes]
        return ids

    def _stored_counts(self, nodes: Array) -> Array:
        return self._counted(self._ids(nodes), "has_count")["stored_count"]

    def _counted_degrees(self, nodes: Array) -> Array:
        if not self._definition.type_factors:
            return self._stored_counts(nodes)
        return self._counted(self._ids(nodes), "has_degree")["counted_degree"]

    def _counted(self, ids: Array, needed: str) -> Array:
        """The memo's records of these nodes, after counting for those that lack what is needed."""
        memo = self._memo
        known = memo.nodes(ids)
        if known[needed].all():
            return known
        self._prefetch(Request(Kind.COUNTS, ids[~known[needed]]))
        if not fetch_counts(self._cypher, self._definition, memo, ids[~memo.nodes(ids)[needed]]):
            raise self._graph_changed()
        return memo.nodes(ids)

    def _prefetch(self, request: Request) -> None:
        """In step with other runs, wait for a query that serves them all."""
        if self._lockstep is not None and len(request.items):
            self._lockstep.wait_for(request, self.meter)

    def _probe(self, nodes: Array, limit: int) -> None:
        if self._survey.counts_are_degrees:  # A loop is stored once and counts twice, so even this is only a bound.
            self.region.add_bounds(nodes, self._counted_degrees(nodes))
        else:
            self._examine(nodes, limit)

    def _examine(self, nodes: Array, limit: int) -> None:
        """Read up to `limit` relationships of each node, in as few queries as the budget allows."""
        self._probed.update(dict.fromkeys(self._ids(nodes).tolist(), limit))
        if self._lockstep is not None:  # A shared query is too large to bring counts along, or to guess at its size.
            self._stored_counts(nodes)
        while len(nodes):
            left = self.meter.reads_left
            fitting = int(np.searchsorted(np.cumsum(self._memo.expected_sizes(self._ids(nodes), limit)), BATCH))
            count = max(1, min(fitting, left // limit))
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
        if self._lockstep is not None and len(nodes):
            request, recalled_before = Request(Kind.ROWS, self._ids(nodes), limit), self.meter.recalled
            self._prefetch(request)
            nodes = self._recall(nodes, limit)
            fetched = min(request.reads, self.meter.recalled - recalled_before)
            self.meter.reads += fetched
            self.meter.recalled -= fetched
        in_pieces(nodes, lambda piece: self._fetch(piece, limit), len(nodes))

    def _fetch(self, nodes: Array, limit: int) -> None:
        graph = self._definition
        answers = fetch_rows(self._cypher, graph, self._memo, self._ids(nodes), limit)
        self.meter.reads += sum(chunk.examined for chunk in answers)
        if any(chunk.bad_weight for chunk in answers):
            raise volume.bad_weight(self._cypher, graph, rows.examined(graph), ids=self.element_ids(nodes), limit=limit)
        if sum(len(chunk.ids) for chunk in answers) < len(nodes) or any(chunk.shrank for chunk in answers):
            raise self._graph_changed()
        for chunk in answers:
            self._memo.remember(graph, chunk, limit)
            nodes = self.region.add_nodes(chunk.ids)
            if chunk.bounds:
                self.region.add_bounds(nodes[list(chunk.bounds)], np.array(list(chunk.bounds.values())))
            self._add(nodes[chunk.whole], chunk.rows, chunk.whole)

    def _recall(self, nodes: Array, limit: int) -> Array:
        """Do for the nodes that the memo knows just what a query would, and return the rest."""
        memo, ids = self._memo, self._ids(nodes)
        known = memo.nodes(ids)
        is_long = known["stored_count"] > limit
        is_recalled = known["has_row"] & ~is_long
        if is_recalled.any():
            self.meter.recalled += int(known["stored_count"][is_recalled].sum())
            self._add(nodes[is_recalled], memo.rows, known["row"][is_recalled])
        for i in is_long.nonzero()[0].tolist():
            if (bound := memo.bounds.get((int(ids[i]), limit))) is not None:
                self.meter.recalled += limit
                self.region.add_bounds(nodes[i], np.array(bound))
                is_recalled[i] = True
        rest: Array = nodes[~is_recalled]
        return rest

    def _add(self, nodes: Array, new: Rows, which: Array) -> None:
        entries = int((new.starts[which + 1] - new.starts[which]).sum())
        unseen = self._memo.node_count - int(self.region.tally["nodes"])
        self.region.reserve(min(entries, unseen), entries)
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

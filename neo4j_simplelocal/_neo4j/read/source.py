"""Where a reader gets its rows. This source asks the database directly, and a batch has one that shares its answers.

Whatever a source knows beforehand, it must give and count just what the run's own query would. Then neither a run's
answer nor the point at which its budget ends depends on its source.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._flow.jit import Array
from ..._notices import Notice
from ..._reading.budget import Meter, Stop
from ..definition import Definition
from ..lookup.nodes import Lookup
from ..names import WRITTEN_LABELS
from ..session.database import Convert, Cypher, in_pieces, joined
from .details import Detail
from .memo import Memo
from .memo_queries import fetch_counts, fetch_rows
from .row_query import Chunk, Examined, examined_pattern
from .survey import Name, Survey
from .value_indexes import ValueIndexes
from .weights import bad_weight

Scanned = Sequence[Any]  # the one row of a scan for the graph's volume, which begins with how much it examined


class Source:
    """For one run. Nodes go by the ids of its memo."""

    def __init__(self, cypher: Cypher, meter: Meter, graph: Definition, lookup: Lookup, memo: Memo) -> None:
        self.meter, self.graph, self.memo = meter, graph, memo
        self.saw_change = False
        self.filter_faults: set[Notice] = set()  # that this run has met
        self._cypher, self._lookup = cypher, lookup
        if graph.key_property is None:
            memo.constraints = list(map(list, lookup.constraints))

    def cypher(self, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        """A query of the run's own, on its meter."""
        self.meter.check_clock()
        self.meter.queries += 1
        with self.meter.waiting_for_database():
            return self._cypher(query, each, **parameters)

    def survey(self) -> Survey:
        """The first call refuses a label, a type or a property that the database does not have."""
        if self.memo.survey is None:
            names = [Name("label", label, "member_labels") for label in self.memo.member_labels or ()]
            if ties := self.memo.ties:
                names += [Name("label", label, option) for label, option in ties.thing_labels.items()]
                names += [Name("property", name, "via_properties") for name in ties.properties]
            self.memo.survey = Survey.take(self.cypher, self.graph, names)
        return self.memo.survey

    def value_indexes(self) -> ValueIndexes:
        """As they are now: where one has been dropped, its seek would be a scan."""
        if self.memo.value_indexes is None:
            assert self.memo.ties is not None
            properties, labels = self.memo.ties.properties, self.memo.member_labels
            indexes = self._lookup.indexes_on(self.cypher, properties, labels)
            self.memo.value_indexes = ValueIndexes.among(self.cypher, indexes, properties, labels)
        return self.memo.value_indexes

    def find(self, names: Sequence[Any], outsiders: bool) -> Array:
        """Only `outsiders` may be nodes that the graph's options leave out."""
        if unknown := self.memo.unknown(names, outsiders):
            find = self._lookup.find_anywhere if outsiders else self._lookup.find
            self.memo.note_found(list(zip(unknown, find(self.cypher, unknown), strict=True)), outsiders)
        return np.array([self.memo.found[outsiders, type(name), name] for name in names], np.int64)

    def counted(self, ids: Array, by_type: bool = False) -> Array:
        """The memo's records of these nodes, with their stored counts, and with `by_type` their counted degrees.

        For `via`, they have their labels too.
        """
        uncounted = self.memo.uncounted(ids, by_type)
        if len(uncounted) and not fetch_counts(self.cypher, self.graph, self.memo, uncounted):
            raise self.graph_changed()
        return self.memo.nodes(ids)

    def details(self, detail: Detail, element_ids: Sequence[str]) -> list[Any]:
        """Of each of these nodes."""
        found = self.fetch_details(detail, element_ids)
        if not all(map(found.__contains__, element_ids)):
            raise self.graph_changed()
        return [found[id] for id in element_ids]

    def expected_sizes(self, ids: Array, limit: int) -> Array:
        """For cutting a request into queries."""
        return self.memo.expected_sizes(ids, limit)

    def examine(self, ids: Array, limit: int) -> list[Examined]:
        """Up to `limit` relationships of each node."""
        examined = self._examine(ids, limit)
        if self.memo.clashes:
            clashes = {tuple(clash) for id in ids.tolist() if (clash := self.memo.clashes.get(id))}
            self.filter_faults.update(self.graph.explained(list(clash)) for clash in clashes)
        return examined

    def scan(self, query: str, limit: int) -> Scanned:
        scanned: Scanned = self.cypher(query, limit=limit, **self.graph.arguments)[0]
        self.meter.count_reads(scanned[0])
        return scanned

    def written_labels(self) -> set[str]:
        """Those that have a run record."""
        if self.memo.written_labels is None:
            self.memo.written_labels = {label for (label,) in self.cypher(WRITTEN_LABELS)}
        return self.memo.written_labels

    def graph_changed(self) -> Stop:
        """The stop for two reads that contradict each other. What was read before is void from here on."""
        self.saw_change = True
        return Stop("graph_changed")

    def fetch_details(self, detail: Detail, element_ids: Sequence[str]) -> Mapping[str, Any]:
        return detail.of(self.cypher, self.graph, element_ids)

    def _examine(self, ids: Array, limit: int) -> list[Examined]:
        return [chunk.examined for chunk in self._fetch(ids, limit)]

    def _fetch(self, ids: Array, limit: int) -> list[Chunk]:
        return joined(in_pieces(ids, lambda piece: self._fetch_piece(piece, limit), max(len(ids), 1)))

    def _fetch_piece(self, ids: Array, limit: int) -> list[Chunk]:
        chunks = fetch_rows(self.cypher, self.graph, self.memo, ids, limit)
        self.meter.count_reads(sum(chunk.reads for chunk in chunks))
        if any(chunk.bad_weight for chunk in chunks):
            asked = self.memo.element_ids(ids)
            raise bad_weight(self.cypher, self.graph, examined_pattern(self.graph), ids=asked, limit=limit)
        if sum(len(chunk.ids) for chunk in chunks) < len(ids) or any(chunk.shrank for chunk in chunks):
            raise self.graph_changed()
        for chunk in chunks:
            self.memo.remember(self.graph, chunk)
        return chunks

"""What is known of a database's nodes, apart from their rows: their ids, keys and stored counts."""

from __future__ import annotations

import itertools
import threading
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._flow.jit import Array, record, with_room
from ..._reading.ties import Ties
from ..definition import Definition
from ..filters.condition import Clash
from ..lookup.queries import Found
from .row_query import Chunk
from .survey import Survey, counted_weight
from .value_indexes import ValueIndexes

NODE = record(
    stored_count="i8",
    counted_degree="f8",  # the same by `type_weights`
    label_set="i4",  # its number in the memo, from 1; 0 while it is unknown
    has_count="?",
    has_degree="?",
    is_value="?",  # of one of `via_properties`, with its name for an element id
)
USUAL_SHARERS = 32  # of a value, for cutting a request into queries


class Memo:
    """Nodes are known by ids that count up from 0. Safe to share between threads; nothing is ever taken out."""

    def __init__(self) -> None:
        self.survey: Survey | None = None
        self.member_labels: Sequence[str] | None = None  # The runs of a batch all have the same.
        self.ties: Ties | None = None  # likewise
        self.constraints: list[list[str]] = []  # that give the keys, in a graph with no `key_property`
        self.written_labels: set[str] | None = None
        self.value_indexes: ValueIndexes | None = None
        self.properties: dict[int, list[Any]] = {}  # a node's values of `via_properties`
        self.found: dict[tuple[bool, type, Any], int] = {}  # by the name, and whether an outsider would do
        self.keys: dict[int, Any] = {}
        self.clashes: dict[int, Clash] = {}
        self.is_member: dict[int, bool] = {}
        self._nodes = np.zeros(0, NODE)
        self._element_ids: list[str] = []
        self._ids: dict[str, int] = defaultdict(itertools.count().__next__)
        self._label_sets: list[tuple[str, ...]] = [()]
        self._label_set_numbers: dict[tuple[str, ...], int] = {}
        self._lock = threading.Lock()

    @property
    def needs_labels(self) -> bool:
        """Whether a node's labels are fetched with its counts."""
        return self.ties is not None and self.ties.has_things

    @property
    def node_count(self) -> int:
        return len(self._element_ids)

    def ids(self, element_ids: list[str]) -> Array:
        with self._lock:
            known = len(self._ids)
            ids = np.fromiter(map(self._ids.__getitem__, element_ids), np.int64, len(element_ids))
            newest_first = list(itertools.islice(reversed(self._ids), len(self._ids) - known))
            self._element_ids += reversed(newest_first)
            self._nodes = with_room(self._nodes, len(self._ids))
        return ids

    def value_ids(self, names: list[str]) -> Array:
        ids = self.ids(names)
        self._note(ids, is_value=True)
        self.note_labels(ids, [()] * len(ids))
        return ids

    def element_ids(self, ids: Array) -> list[str]:
        return list(map(self._element_ids.__getitem__, ids.tolist()))

    def nodes(self, ids: Array) -> Array:
        """A copy of their records."""
        with self._lock:
            return self._nodes.take(ids)

    def unknown(self, names: Sequence[Any], outsiders: bool) -> list[Any]:
        """Those of the names that have not been found."""
        return [name for name in names if (outsiders, type(name), name) not in self.found]

    def uncounted(self, ids: Array, by_type: bool) -> Array:
        """Those of the nodes that lack their stored count, or with `by_type` their counted degree."""
        known = self.nodes(ids)
        if self.needs_labels:
            return np.unique(ids[known["label_set"] == 0])
        lacking: Array = ids[~known["has_degree" if by_type else "has_count"]]
        return lacking

    def labels_of_set(self, number: int) -> tuple[str, ...]:
        return self._label_sets[number]

    def labels_of(self, id: int) -> tuple[str, ...]:
        return self._label_sets[int(self._nodes["label_set"][id])]

    def expected_sizes(self, ids: Array, limit: int) -> Array:
        """What a probe of each node will examine at most, and one for the node itself. For a value it is a guess."""
        known = self.nodes(ids)
        unknown = np.where(known["is_value"], USUAL_SHARERS, limit)
        sizes: Array = np.minimum(np.where(known["has_count"], known["stored_count"], unknown), limit) + 1
        return sizes

    def note_found(self, named: Sequence[tuple[Any, Found]], outsiders: bool) -> None:
        ids = self.ids([node.element_id for _, node in named])
        counts, is_new = np.array([node.stored_count for _, node in named], np.int64), ~self.nodes(ids)["has_count"]
        self._note(ids[is_new], stored_count=counts[is_new], has_count=True)
        for (name, node), id in zip(named, ids.tolist(), strict=True):
            self.keys.setdefault(id, node.key)
            self.found[outsiders, type(name), name] = id

    def note_counts(self, graph: Definition, ids: Array, counts: Array) -> None:
        """`counts` has a row of stored counts, and may have one for each type in `counted_factors`."""
        self._note(ids, stored_count=counts[0], has_count=True)
        if len(counts) > 1:
            self._note(ids, counted_degree=counted_weight(graph, counts[0], counts[1:]), has_degree=True)

    def note_labels(self, ids: Array, labels: Sequence[Sequence[str]]) -> None:
        """After their counts: a node whose labels are known is taken to have those too."""
        label_sets = list(map(tuple, labels))
        with self._lock:
            for new in set(label_sets) - self._label_set_numbers.keys():
                self._label_set_numbers[new] = len(self._label_sets)
                self._label_sets.append(new)
        self._note(ids, label_set=list(map(self._label_set_numbers.__getitem__, label_sets)))

    def remember(self, graph: Definition, chunk: Chunk) -> None:
        ids = chunk.ids.tolist()
        if len(chunk.counted):
            self.note_counts(graph, chunk.counted, chunk.counts)
        if chunk.labels:
            self.note_labels(chunk.counted, chunk.labels)
        self._note(chunk.ids, stored_count=chunk.stored_counts, has_count=True)
        self.clashes.update(chunk.clashes)
        self.keys.update(zip(ids, chunk.keys, strict=False))
        self.properties.update(zip(ids, chunk.properties, strict=False))
        self.is_member.update(zip(ids, chunk.are_members, strict=False))

    def _note(self, ids: Array, **fields: Any) -> None:
        with self._lock:
            for field, values in fields.items():
                self._nodes[field][ids] = values

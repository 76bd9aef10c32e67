"""The queries that find nodes by element id or by key: through an index wherever there is one."""

from __future__ import annotations

import re
import uuid
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from ..._names import is_driver_node, matches, native, spellings
from ..._values import is_storable_text, is_temporal
from ..definition import Definition
from ..filters.condition import Clash
from ..names import OWN_LABELS, SEEK, any_of, quote
from ..session.database import Cypher, collected
from .indexes import ANY_LABEL, KeyIndexes

ELEMENT_ID = re.compile(r"\d+:(?P<database>[0-9a-f-]{36}):\d+")  # Neo4j does not promise this form.


class Found(NamedTuple):
    element_id: str
    key: Any
    stored_count: int
    rejected_by: list[str]  # options
    clash: Clash | None = None  # of types, in `node_filter`


def found_columns(graph: Definition) -> str:
    """The fields of `Found` for the node `n`."""
    tests = graph.node_tests("n").items()
    rejected_by = " + ".join(f"CASE WHEN {test} THEN [] ELSE ['{option}'] END" for option, test in tests) or "[]"
    return f"elementId(n), {graph.key('n')}, {graph.stored_count('n')}, {rejected_by}, {graph.clash_at('n')}"


def database_of(element_id: Any) -> str | None:
    match = ELEMENT_ID.fullmatch(element_id) if isinstance(element_id, str) else None
    return match["database"] if match else None


def properties_of(cypher: Cypher, ids: Iterable[str], names: Collection[str | None]) -> dict[str, dict[str, Any]]:
    """These properties of each of the nodes that is there."""
    wanted = sorted(filter(None, names))
    query = f"UNWIND $ids AS id {SEEK} RETURN collect([id, [name IN $names | n[name]]])"
    rows = collected(cypher, query, list(ids), names=wanted)
    return {id: dict(zip(wanted, values, strict=True)) for id, values in rows}


class NameSearch:
    """One search for some names. Each of its methods gives, for each name, the nodes that have it."""

    def __init__(self, cypher: Cypher, graph: Definition, indexes: KeyIndexes, names: Sequence[Any]) -> None:
        self._cypher, self._graph, self._indexes, self._names = cypher, graph, indexes, names
        self._found: dict[tuple[bool, Any], dict[str, Found]] = {}  # by key, and then by element id

    def nearest(self, may_scan: bool = True) -> list[list[Found]]:
        """An index's match spares a scan for more. Without `may_scan`, so does an index that has no match."""
        labels = self._graph.node_labels
        self._by_id([name.element_id for name in self._names if is_driver_node(name)])
        if self._graph.key_property is None:
            self._by_id([key for key in self._unmatched() if isinstance(key, str)])
            return self._matches()
        if labels and self._unmatched() and not all(map(self._indexes.kind, labels)):
            self._indexes.refresh(self._cypher)
        self._in_labels(labels or self._indexes.labels)
        if self._unmatched() and (may_scan or not (labels or self._indexes.labels)):
            self._beyond_indexes()
        return self._matches()

    def everywhere(self) -> list[list[Found]]:
        """Wherever a namesake could be."""
        if self._graph.key_property is None:
            return self.nearest()
        self._indexes.refresh(self._cypher)
        keys, labels = self._unmatched(), self._graph.node_labels or self._covering_label()
        self._in_labels(labels)
        if labels:
            self._beside_text_indexes(keys, labels)
        elif unmatched := self._unmatched():
            self._by_key(unmatched, [self._indexes.scan(ANY_LABEL, for_namesakes=True)])
        return self._matches()

    def _in_labels(self, labels: Sequence[str]) -> None:
        if keys := self._unmatched():
            indexes = self._indexes
            self._by_key(
                keys, [indexes.seek(label) if indexes.kind(label) else indexes.scan(label) for label in labels]
            )
        self._by_id([key for key in self._unmatched() if database_of(key)])  # as a node without the key goes by

    def _beyond_indexes(self) -> None:
        labels, indexes = self._graph.node_labels, self._indexes
        if labels and all(indexes.kind(label) != "TEXT" for label in labels):
            return
        known = {(label, indexes.kind(label)) for label in indexes.labels}
        indexes.refresh(self._cypher)
        self._in_labels([label for label in labels or indexes.labels if self._is_new(label, known)])
        if labels:
            self._beside_text_indexes(self._unmatched(), labels)
        elif keys := self._unmatched():
            self._by_key(keys, [indexes.scan(ANY_LABEL)])

    def _is_new(self, label: str, known: set[tuple[str, str | None]]) -> bool:
        kind = self._indexes.kind(label)
        return kind is not None and (label, kind) not in known

    def _beside_text_indexes(self, keys: list[Any], labels: Sequence[str]) -> None:
        if others := [key for key in keys if not isinstance(key, str | uuid.UUID)]:
            self._by_key(others, [self._indexes.scan(label) for label in labels if self._indexes.kind(label) == "TEXT"])

    def _covering_label(self) -> list[str]:
        """One indexed label that the count store shows all the user's nodes to have, or else none."""
        labels = self._indexes.labels
        if not labels:
            return []
        users_nodes = " - ".join(["COUNT { () }", *(f"COUNT {{ (:{label}) }}" for label in OWN_LABELS)])
        by_label = ", ".join(f"COUNT {{ (:{quote(label)}) }}" for label in labels)
        total, counts = self._cypher(f"RETURN {users_nodes} AS total, [{by_label}] AS counts")[0]
        return [label for label, count in zip(labels, counts, strict=True) if count == total][:1]

    def _by_id(self, ids: list[str]) -> None:
        if ids:
            query = f"UNWIND $ids AS id {SEEK} RETURN collect([{found_columns(self._graph)}])"
            for row in self._cypher(query, ids=ids, **self._graph.arguments)[0][0]:
                self._note(row[0], Found(*row))

    def _by_key(self, keys: list[Any], subqueries: list[str]) -> None:
        if not subqueries:
            return
        graph = self._graph
        enough = "WITH n LIMIT $limit"
        if graph.node_condition:  # Any number of namesakes may fail it.
            groups = f"{graph.key('n')} AS key, {graph.node_condition.on('n')} AS passes"
            enough = f"WITH {groups}, collect(n)[..2] AS namesakes UNWIND namesakes AS n"
        query = (
            f"CALL () {{ {' UNION '.join(subqueries)} }} WITH n WHERE NOT n{any_of(OWN_LABELS)} "
            f"{enough} RETURN collect([{found_columns(graph)}])"
        )
        limit = len(keys) + 1  # One more is enough to show an ambiguous key.
        texts = [key for key in keys if isinstance(key, str)] if "$texts" in query else []
        for row in self._cypher(query, keys=keys, texts=texts, limit=limit, **graph.arguments)[0][0]:
            self._note(row[1], Found(*row))

    def _note(self, key: Any, node: Found) -> None:
        self._found.setdefault(_as_in_cypher(key), {})[node.element_id] = node

    def _nodes_with(self, key: Any) -> list[Found]:
        """Of namesakes, those that `node_filter` lets into the graph, if it lets in any."""
        nodes = list(self._found.get(_as_in_cypher(key), {}).values())
        return [node for node in nodes if "node_filter" not in node.rejected_by] or nodes

    def _matches(self) -> list[list[Found]]:
        return [matches(name, self._nodes_with) for name in self._names]

    def _unmatched(self) -> list[Any]:
        """The spellings of the names that no node has been found for."""
        names = (name for name in self._names if not self._found or not matches(name, self._nodes_with))
        keys = (key for name in names if not is_driver_node(name) for key in spellings(name))
        return [key for key in keys if _is_storable(key) or (isinstance(key, uuid.UUID) and self._indexes.takes_uuids)]


def _as_in_cypher(key: Any) -> tuple[bool, Any]:
    """Two keys give equal results if they are equal in Cypher, where true is not 1."""
    return isinstance(key, bool), native(key)


def _is_storable(key: Any) -> bool:
    if isinstance(key, str):
        return is_storable_text(key)
    if isinstance(key, int):
        return -(2**63) <= key < 2**63
    return isinstance(key, float) or (is_temporal(key) and key == key)  # pandas' missing date equals nothing

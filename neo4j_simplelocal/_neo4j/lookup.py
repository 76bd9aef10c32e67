"""Finding nodes by name: a seek by element id or through an index wherever there is one.

A key is unique only within a label, and often not even there. So there are three kinds of name:

- One that the user gives is sought through the indexes first, and a match there is taken.
- A `NodeRef` with an element id is the node there, if that still has its name.
- A `NodeRef` without one is sought wherever it could be, and must match exactly one node.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from .._community import NodeRef
from .._errors import SimpleLocalError, listing, warn
from .._names import Typed, spellings
from .._reading.reader import over_max_degree
from .._values import is_storable_text
from .database import Cypher, Database, batches, error_code
from .definition import Definition
from .names import JOB_LABEL, RUN_LABEL, SEEK, node_name, quote

INDEXES = """SHOW INDEXES YIELD type, entityType, labelsOrTypes, properties, state
WHERE type = 'RANGE' AND entityType = 'NODE' AND state = 'ONLINE' AND properties = [$key]
RETURN labelsOrTypes[0]"""
ELEMENT_ID = re.compile(r"\d+:(?P<database>[0-9a-f-]{36}):\d+")  # Neo4j does not promise this form.
ANY_LABEL = None


class Found(NamedTuple):
    element_id: str
    key: Any
    stored_count: int
    rejected_by: list[str]  # options


class MembersGone(SimpleLocalError):
    """Nodes that a result remembers are no longer there."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause} Find the community again.")
        self.cause = cause


class Lookup:
    def __init__(self, graph: Definition, database: Database) -> None:
        self._graph, self._database = graph, database
        self._indexed: list[str] | None = None

    def prepare(self) -> int:
        """Learn once which labels index the key. Returns how many queries that took."""
        key = self._graph.key_property
        if key is None or self._indexed is not None:
            return 0
        with self._database.reading() as cypher:  # Apart from the run's transaction, which a refusal would end.
            try:
                self._indexed = sorted({row[0] for row in cypher(INDEXES, key=key)})
            except SimpleLocalError as error:
                if "Security.Forbidden" not in error_code(error.__cause__):
                    raise
                self._indexed = list(self._graph.node_labels or ())  # This user may not see indexes; assume them.
        return 1

    def find(self, cypher: Cypher, names: Sequence[Any], only_labels: bool = False) -> list[Found]:
        """One node of the graph for each name, in order. With `only_labels`, the other filters may reject it."""
        nodes = self.find_anywhere(cypher, names)
        for node in nodes:
            for option in node.rejected_by:
                if option == "node_labels" or not only_labels:
                    raise self._rejected(node, option)
        return nodes

    def find_anywhere(self, cypher: Cypher, names: Sequence[Any]) -> list[Found]:
        """One node for each name, in order, whether or not it is in the graph."""
        given = [name for name in names if not isinstance(name, NodeRef)]
        refs = [name for name in names if isinstance(name, NodeRef)]
        found_given = iter(self._find_given(cypher, given))
        found_refs = self._find_refs(cypher, refs)
        return [found_refs[name] if isinstance(name, NodeRef) else next(found_given) for name in names]

    def _find_given(self, cypher: Cypher, names: list[Any]) -> list[Found]:
        matches = [nodes for batch in batches(names) for nodes in self._search(cypher, batch, everywhere=False)]
        for name, nodes in zip(names, matches, strict=True):
            if len(nodes) > 1:
                raise self._ambiguous(name, nodes)
        if missing := [name for name, nodes in zip(names, matches, strict=True) if not nodes]:
            raise SimpleLocalError(f"{self._no_node_has(missing)} {self._remedy_for_missing()}")
        return [nodes[0] for nodes in matches]

    def _find_refs(self, cypher: Cypher, refs: list[NodeRef]) -> dict[NodeRef, Found]:
        found = self._still_in_place(cypher, [ref for ref in refs if ref.element_id is not None])
        lost = [ref for ref in refs if ref not in found]
        # Another database's ids say nothing here, so its results are like those that have none.
        databases = {_database_of(ref.element_id) for ref in lost if ref.element_id is not None}
        foreign = _foreign(cypher, databases)
        if gone := [ref for ref in lost if ref.element_id and _database_of(ref.element_id) not in foreign]:
            key = gone[0].key_property or "element id"
            raise MembersGone(
                f"A member has gone, or has another key, since the community was found: "
                f"{key} = {listing([ref.name for ref in gone])}."
            )
        return found | self._find_for_certain(cypher, lost)

    def _still_in_place(self, cypher: Cypher, refs: list[NodeRef]) -> dict[NodeRef, Found]:
        by_key_property: dict[str | None, list[NodeRef]] = defaultdict(list)
        for ref in refs:
            by_key_property[ref.key_property].append(ref)
        found: dict[NodeRef, Found] = {}
        for key_property, group in by_key_property.items():
            former_key = f"n.{quote(key_property)}" if key_property else "null"
            query = f"UNWIND $ids AS id {SEEK} RETURN collect([{former_key}, {self._columns()}])"
            for batch in batches(group):
                rows = cypher(query, ids=[ref.element_id for ref in batch], **self._graph.arguments)[0][0]
                there = {(node_name(key, row[0]), row[0]): Found(*row) for key, *row in rows}
                found |= {ref: there[ref.name, ref.element_id] for ref in batch if (ref.name, ref.element_id) in there}
        return found

    def _find_for_certain(self, cypher: Cypher, refs: list[NodeRef]) -> dict[NodeRef, Found]:
        names = list(dict.fromkeys(ref.name for ref in refs))
        found = {}
        for batch in batches(names):
            for name, nodes in zip(batch, self._search(cypher, batch, everywhere=True), strict=True):
                if len(nodes) > 1:
                    raise SimpleLocalError(
                        f"More than one node has {self._graph.key_property} = {name!r}, and this result does not "
                        "record which is its member. Narrow `node_labels`, or find the community again, "
                        "without resuming."
                    )
                if nodes and (self._graph.key_property is None or node_name(nodes[0].key, nodes[0].element_id) == name):
                    found[name] = nodes[0]
        if missing := [name for name in names if name not in found]:
            raise MembersGone(f"A member has gone since the community was found. {self._no_node_has(missing)}")
        return {ref: found[ref.name] for ref in refs}

    def _search(self, cypher: Cypher, names: Sequence[Any], everywhere: bool) -> list[list[Found]]:
        """The nodes that have each name. Unless `everywhere`, an index's match spares a scan for more."""
        graph = self._graph
        if graph.key_property is None:
            by_id = self._by_id(cypher, [name for name in names if isinstance(name, str) and _storable(name)])
            return [by_id.get(name, []) for name in names]

        spelt = list(map(spellings, names))
        found: dict[Any, list[Found]] = {}

        def unmatched() -> list[Any]:
            groups = (group for group in spelt if not any(key in found for key in group))
            return [key for group in groups for key in group if _storable(key)]

        labels = list(graph.node_labels or self._indexed or ())
        if everywhere and not graph.node_labels:
            labels = _covering_label(cypher, labels)
        found |= self._by_key(cypher, unmatched(), labels)
        found |= self._by_id(cypher, [key for key in unmatched() if _database_of(key)])  # as a node without the key
        if not graph.node_labels and not (everywhere and labels):
            found |= self._by_key(cypher, unmatched(), [ANY_LABEL], everywhere)
        return [[node for key in group for node in found.get(key, ())] for group in spelt]

    def _columns(self) -> str:
        """The fields of `Found` for the node `n`."""
        graph = self._graph
        tests = graph.node_tests("n").items()
        rejected_by = " + ".join(f"CASE WHEN {test} THEN [] ELSE ['{option}'] END" for option, test in tests) or "[]"
        return f"elementId(n), {graph.key('n')}, {graph.stored_count('n')}, {rejected_by}"

    def _by_id(self, cypher: Cypher, ids: list[str]) -> dict[Any, list[Found]]:
        if not ids:
            return {}
        query = f"UNWIND $ids AS id {SEEK} RETURN collect([{self._columns()}])"
        rows = cypher(query, ids=list(map(str, ids)), **self._graph.arguments)[0][0]
        return {row[0]: [Found(*row)] for row in rows}

    def _by_key(
        self, cypher: Cypher, keys: list[Any], labels: Sequence[str | None], for_namesakes: bool = False
    ) -> dict[Any, list[Found]]:
        if not keys or not labels:
            return {}
        for label in labels:
            if label not in (self._indexed or ()):
                self._warn_of_scan(label, for_namesakes)
        test = f"{self._graph.key('n')} IN $keys AND NOT n:{RUN_LABEL}|{JOB_LABEL}"
        seeks = " UNION ".join(f"{self._match(label)} WHERE {test} RETURN n" for label in labels)
        query = f"CALL () {{ {seeks} }} WITH n LIMIT $limit RETURN collect([{self._columns()}])"
        found: dict[Any, list[Found]] = {}
        limit = len(keys) + 1  # One more is enough to show an ambiguous key.
        for row in cypher(query, keys=keys, limit=limit, **self._graph.arguments)[0][0]:
            node = Found(*row)
            found.setdefault(node.key, []).append(node)
        return found

    def _match(self, label: str | None) -> str:
        if label is ANY_LABEL:
            return "MATCH (n)"
        match = f"MATCH (n:{quote(label)})"
        if label not in (self._indexed or ()):
            return match
        # On stale statistics, such as after a load, the planner would scan instead.
        return f"{match} USING INDEX SEEK n:{quote(label)}({quote(str(self._graph.key_property))})"

    def _warn_of_scan(self, label: str | None, for_namesakes: bool) -> None:
        key = str(self._graph.key_property)
        if for_namesakes:
            warn(
                f"This result does not record which nodes its members are, so every node is scanned for {key!r}. "
                "To avoid that, give `node_labels`."
            )
            return
        scanned = f"every {label} node" if label else "every node"
        index = f"CREATE INDEX FOR (n:{quote(label or 'YourLabel')}) ON (n.{quote(key)})"
        other = "check the names, give `node_labels`, or " if self._indexed and not label else ""
        warn(f"No index finds these nodes by {key!r}, so {scanned} is scanned. To avoid that, {other}run: {index}")

    def _rejected(self, node: Found, option: str) -> SimpleLocalError:
        graph, name = self._graph, node_name(node.key, node.element_id)
        if option == "max_degree":
            return over_max_degree(name, node.stored_count, graph.max_degree or 0)
        if option == "node_filter":
            return SimpleLocalError(f"Node {name!r} does not pass `node_filter`. Widen it, or choose another node.")
        labels = listing(graph.node_labels or ())
        return SimpleLocalError(f"Node {name!r} has none of the labels {labels}. Widen `node_labels`.")

    def _ambiguous(self, name: Any, nodes: list[Found]) -> SimpleLocalError:
        if isinstance(name, Typed) and len({node.key for node in nodes}) > 1:
            return name.ambiguous()
        return SimpleLocalError(
            f"{name!r} is ambiguous: more than one node has it as {self._graph.key_property!r}. "
            "Choose a unique `key_property`, narrow `node_labels`, or name the node by its element id."
        )

    def _no_node_has(self, names: list[Any]) -> str:
        graph = self._graph
        if graph.key_property is None:
            return f"No node has the element id {listing(names)}."
        labelled = f" with the label {' or '.join(map(repr, graph.node_labels))}" if graph.node_labels else ""
        return f"No node{labelled} has {graph.key_property} = {listing(names)}."

    def _remedy_for_missing(self) -> str:
        if self._graph.key_property is None:
            return "To name nodes by a property, give `key_property`."
        labels = ", `node_labels`" if self._graph.node_labels else ""
        return f"Check the spelling{labels}, and whether the key is text or a number."


def _covering_label(cypher: Cypher, labels: list[str]) -> list[str]:
    """One of these labels that the count store shows all the user's nodes to have, or else none."""
    if not labels:
        return []
    users_nodes = f"COUNT {{ () }} - COUNT {{ (:{RUN_LABEL}) }} - COUNT {{ (:{JOB_LABEL}) }}"
    by_label = ", ".join(f"COUNT {{ (:{quote(label)}) }}" for label in labels)
    total, counts = cypher(f"RETURN {users_nodes} AS total, [{by_label}] AS counts")[0]
    return [label for label, count in zip(labels, counts, strict=True) if count == total][:1]


def _database_of(element_id: Any) -> str | None:
    match = ELEMENT_ID.fullmatch(element_id) if isinstance(element_id, str) else None
    return match["database"] if match else None


def _foreign(cypher: Cypher, databases: set[str | None]) -> set[str | None]:
    """Those of the databases that are certainly not this one."""
    if not databases:
        return set()
    rows = cypher("MATCH (n) RETURN elementId(n) LIMIT 1")
    here = _database_of(rows[0][0]) if rows else None
    return databases - {here, None} if here else set()


def _storable(name: Any) -> bool:
    if isinstance(name, str):
        return is_storable_text(name)
    return isinstance(name, float) or (isinstance(name, int) and -(2**63) <= name < 2**63)

"""From names to the nodes that they stand for, or to an error that says why there is not exactly one.

A key is unique only within a label, and often not even there. So there are four kinds of name:

- One that the user gives is sought through the indexes first, and a match there is taken.
- A node from the driver is the node at its element id, if that still has its key.
- A `NodeRef` with an element id is the node there, if that still has its name.
- A `NodeRef` without one is sought wherever it could be, and must match exactly one node.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..._community import NodeRef
from ..._errors import GraphChanged, NotInGraph, SimpleLocalError
from ..._names import Typed, is_driver_node, printable, refusal_of_objects
from ..._notices import Notice
from ..definition import Definition
from ..names import SEEK, goes_by, node_name, quote
from ..session.database import Cypher, Database, collected, in_pieces, joined
from .indexes import Constraint, Index, KeyIndexes
from .queries import Found, NameSearch, database_of, found_columns


class MembersGone(GraphChanged):
    """Nodes that a result remembers are no longer there."""

    def __init__(self, cause: Notice) -> None:
        super().__init__(Notice("members_gone", cause=cause))
        self.cause = cause


class Lookup:
    def __init__(self, graph: Definition, database: Database) -> None:
        self._graph, self._database, self._indexes = graph, database, KeyIndexes(graph, database)
        self.key_property = graph.key_property

    def prepare(self, cypher: Cypher) -> int:
        """Call this first in a reading, before finding. Returns how many queries it took."""
        return self._indexes.prepare(cypher)

    @contextmanager
    def reading(self) -> Iterator[Cypher]:
        """One in which it is prepared."""
        with self._database.reading() as cypher:
            self.prepare(cypher)
            yield cypher

    @property
    def constraints(self) -> list[Constraint]:
        """As they were last seen."""
        return self._indexes.constraints

    def constraints_now(self, cypher: Cypher) -> list[Constraint]:
        self._indexes.refresh(cypher)
        return self.constraints

    def indexes_on(self, cypher: Cypher, properties: Sequence[str], labels: Sequence[str] | None) -> list[Index]:
        return self._indexes.on(cypher, properties, labels)

    def exists(self, cypher: Cypher, name: Any) -> bool:
        return any(NameSearch(cypher, self._graph, self._indexes, [name]).nearest(may_scan=False))

    def sure_names(self, cypher: Cypher, nodes: Sequence[NodeRef]) -> list[Any]:
        """A node's key if an index leads from that, as typed, to this node alone; otherwise its element id."""
        labels, sure = self._graph.node_labels or self._indexes.labels, set()
        if labels and self.key_property and all(map(self._indexes.kind, labels)):
            keyed = [node for node in nodes if node.element_id not in (None, node.name)]
            typed = [Typed(printable(node.name)) for node in keyed]
            matches = self._search(cypher, typed, lambda search: search.nearest(may_scan=False))
            if all(len(found) <= 1 for found in matches):  # A search that meets one namesake may stop short of others.
                pairs = zip(keyed, matches, strict=True)
                sure = {node for node, found in pairs if found and found[0].element_id == node.element_id}
        return [node.name if node in sure or node.element_id is None else node.element_id for node in nodes]

    def find(self, cypher: Cypher, names: Sequence[Any], only_labels: bool = False) -> list[Found]:
        """One node of the graph for each name, in order. With `only_labels`, the other filters may reject it."""
        nodes = self.find_anywhere(cypher, names)
        pairs = zip(names, nodes, strict=True)
        rejected = [(name, node) for name, node in pairs if node.rejected_by]
        if only_labels:
            rejected = [(name, node) for name, node in rejected if "node_labels" in node.rejected_by]
        if rejected:
            raise NotInGraph(self._why_rejected(rejected[0][1]), [name for name, _ in rejected])
        return nodes

    def find_anywhere(self, cypher: Cypher, names: Sequence[Any]) -> list[Found]:
        """One node for each name, in order, whether or not it is in the graph."""
        given = [name for name in names if not isinstance(name, NodeRef)]
        refs = [name for name in names if isinstance(name, NodeRef)]
        found_given = iter(self._find_given(cypher, given))
        found_refs = self._find_refs(cypher, refs)
        return [found_refs[name] if isinstance(name, NodeRef) else next(found_given) for name in names]

    def find_remaining(self, cypher: Cypher, refs: Sequence[NodeRef]) -> dict[NodeRef, Found]:
        """By their names alone, the nodes of those references that still have one. A namesake is an error."""
        names = list(dict.fromkeys(ref.name for ref in refs))
        found = {}
        for name, nodes in zip(names, self._search(cypher, names, NameSearch.everywhere), strict=True):
            if len(nodes) > 1:
                raise SimpleLocalError(Notice("member_ambiguous", key_property=self._graph.key_property, name=name))
            if nodes and goes_by(name, nodes[0].key, nodes[0].element_id):
                found[name] = nodes[0]
        return {ref: found[ref.name] for ref in refs if ref.name in found}

    def find_beyond_doubt(
        self, cypher: Cypher, names: Sequence[Any], may_scan: bool = False
    ) -> list[tuple[Any, Found]]:
        """Those names that lead to one node, each with it. None is an error.

        Without `may_scan`, these are the names for which `find_anywhere` needs no second look.
        """
        refs = [name for name in names if isinstance(name, NodeRef) and name.element_id is not None]
        given = [name for name in names if not isinstance(name, NodeRef)]
        while True:  # A search that meets one namesake may stop short of others.
            matches = self._search(cypher, given, lambda search: search.nearest(may_scan))
            if all(len(nodes) <= 1 for nodes in matches):
                break
            given = [name for name, nodes in zip(given, matches, strict=True) if len(nodes) <= 1]
        pairs = zip(given, matches, strict=True)
        found = [(name, nodes[0]) for name, nodes in pairs if nodes and not self._has_changed(name, nodes)]
        return [*found, *self._still_in_place(cypher, refs).items()]

    def _find_given(self, cypher: Cypher, names: list[Any]) -> list[Found]:
        matches = self._search(cypher, names, NameSearch.nearest)
        for name, nodes in zip(names, matches, strict=True):
            if self._has_changed(name, nodes):
                raise SimpleLocalError(Notice("driver_node_gone", element_id=name.element_id))
            if len(nodes) > 1 and not all("node_filter" in node.rejected_by for node in nodes):
                raise self._ambiguous(name, nodes)
        if missing := [name for name, nodes in zip(names, matches, strict=True) if not nodes]:
            notices = [self._no_node_has(missing), self._remedy_for(missing)]
            raise NotInGraph(Notice("several", notices=notices), missing)
        return [nodes[0] for nodes in matches]

    def _has_changed(self, name: Any, there: list[Found]) -> bool:
        """Of a node from the driver. An element id is reused after a delete, so the node there may be another."""
        if not is_driver_node(name):
            return False
        key = name.get(self._graph.key_property)
        return not there or (key is not None and key != there[0].key)

    def _find_refs(self, cypher: Cypher, refs: list[NodeRef]) -> dict[NodeRef, Found]:
        found = self._still_in_place(cypher, [ref for ref in refs if ref.element_id is not None])
        lost = [ref for ref in refs if ref not in found]
        # Another database's ids say nothing here, so its results are like those that have none.
        databases = {database_of(ref.element_id) for ref in lost if ref.element_id is not None}
        foreign = _foreign(cypher, databases)
        if gone := [ref for ref in lost if ref.element_id and database_of(ref.element_id) not in foreign]:
            key = gone[0].key_property or "element id"
            raise MembersGone(Notice("member_key_gone", key=key, names=[ref.name for ref in gone]))
        found |= self.find_remaining(cypher, lost)
        if missing := list(dict.fromkeys(ref.name for ref in lost if ref not in found)):
            raise MembersGone(Notice("member_gone", cause=self._no_node_has(missing)))
        return found

    def _still_in_place(self, cypher: Cypher, refs: list[NodeRef]) -> dict[NodeRef, Found]:
        by_key_property: dict[str | None, list[NodeRef]] = defaultdict(list)
        for ref in refs:
            by_key_property[ref.key_property].append(ref)
        found: dict[NodeRef, Found] = {}
        for key_property, group in by_key_property.items():
            former_key = f"n.{quote(key_property)}" if key_property else "null"
            query = f"UNWIND $ids AS id {SEEK} RETURN collect([{former_key}, {found_columns(self._graph)}])"
            rows = collected(cypher, query, [str(ref.element_id) for ref in group], **self._graph.arguments)
            there = {row[0]: (key, Found(*row)) for key, *row in rows}
            for ref in group:
                if ref.element_id in there and goes_by(ref.name, there[ref.element_id][0], str(ref.element_id)):
                    found[ref] = there[ref.element_id][1]
        return found

    def _search(
        self, cypher: Cypher, names: Sequence[Any], how: Callable[[NameSearch], list[list[Found]]]
    ) -> list[list[Found]]:
        answers = in_pieces(names, lambda piece: how(NameSearch(cypher, self._graph, self._indexes, piece)))
        return joined(answers)

    def _why_rejected(self, node: Found) -> Notice:
        graph, name, option = self._graph, node_name(node.key, node.element_id), node.rejected_by[0]
        if option == "max_degree":
            return Notice("over_max_degree", name=name, count=node.stored_count, max_degree=graph.max_degree)
        if option == "node_filter":
            remedy = graph.explained(node.clash) if node.clash else Notice("widen_filter_advice")
            return Notice("fails_node_filter", name=name, remedy=remedy)
        return Notice("lacks_node_labels", name=name, node_labels=graph.node_labels or ())

    def _ambiguous(self, name: Any, nodes: list[Found]) -> SimpleLocalError:
        if isinstance(name, Typed) and len({node.key for node in nodes}) > 1:
            return name.ambiguous()
        return SimpleLocalError(Notice("key_ambiguous", name=name, key_property=self._graph.key_property))

    def _no_node_has(self, names: list[Any]) -> Notice:
        graph = self._graph
        if graph.key_property is None:
            return Notice("no_such_element_id", names=names)
        labelled = f" with the label {' or '.join(map(repr, graph.node_labels))}" if graph.node_labels else ""
        return Notice("no_such_key", labelled=labelled, key_property=graph.key_property, names=names)

    def _remedy_for(self, missing: list[Any]) -> Notice:
        if of_objects := refusal_of_objects(missing):
            return of_objects
        if all(map(database_of, missing)):
            return Notice("deleted_advice")
        if self._graph.key_property is None:
            return Notice("key_property_advice")
        labels = Notice("node_labels_advice") if self._graph.node_labels else ""
        return Notice("spelling_advice", labels=labels)


def _foreign(cypher: Cypher, databases: set[str | None]) -> set[str | None]:
    """Those of the databases that are certainly not this one."""
    if not databases:
        return set()
    rows = cypher("MATCH (n) RETURN elementId(n) LIMIT 1")
    here = database_of(rows[0][0]) if rows else None
    return databases - {here, None} if here else set()

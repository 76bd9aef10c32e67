"""How a node is known again, weeks after a write.

Neo4j reuses an element id after a delete, and gives new ones to a restored store. So a node is recorded by its element
id together with one of its properties: its key, or else the one that looks most like a key.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from ..._community import NodeRef, sort_order
from ..._errors import listening
from ..._names import Typed
from ..._values import is_temporal
from ..lookup.nodes import Lookup
from ..lookup.queries import database_of, properties_of
from ..names import SEEK, goes_by, node_name
from ..session.database import Cypher, collected

LIKE_KEYS = ["id", "uuid", "key", "number", "name", "title"]
LONGEST_VALUE = 200
MOST_LIKE_A_KEY = """head(COLLECT {
  UNWIND keys(n) AS name WITH name, toLower(name) AS lower, n[name] AS value
  WHERE (value IS :: STRING | INTEGER) AND size(toStringOrNull(value)) <= $longest
  RETURN [name, value]
  ORDER BY head([i IN range(0, size($like) - 1) WHERE $like[i] = lower]),
    none(ending IN $like WHERE lower ENDS WITH ending), value IS :: INTEGER, name
  LIMIT 1
})"""


class Identity(NamedTuple):
    element_id: str | None  # None for a key that has led to no node
    property_name: str | None = None  # None if the node had no property to know it by
    value: Any = None
    is_key: bool = False  # whether results name the node by that value

    @classmethod
    def of(cls, node: Any, key_property: str | None) -> Identity:
        """From a `NodeRef` or a name, as far as that tells. `completed` adds the rest."""
        ref = node if isinstance(node, NodeRef) else NodeRef(node)
        key_property = ref.key_property if ref.element_id else key_property
        if key_property is None or ref.name == ref.element_id:
            return cls(str(ref.name))
        is_plain = isinstance(ref.name, str | int | float) or is_temporal(ref.name)
        return cls(ref.element_id, key_property, ref.name if is_plain else str(ref.name), is_key=True)

    @property
    def name(self) -> Any:
        return self.value if self.is_key else self.element_id

    @property
    def caption(self) -> str | None:
        """For a node whose name is its element id, which tells a person nothing."""
        return None if self.is_key or self.property_name is None else str(self.value)

    @property
    def ref(self) -> NodeRef:
        return NodeRef(self.name, self.element_id, self.property_name if self.is_key else None)

    def fits(self, properties: dict[str, Any]) -> bool:
        """Whether a node with these properties still has the recorded one."""
        if self.property_name is None:
            return True
        value = properties[self.property_name]
        return bool(value == self.value) or goes_by(self.value, value, "")

    def __repr__(self) -> str:
        return repr(self.name) if self.caption is None else f"{self.caption!r} ({self.element_id})"


def by_name(nodes: Iterable[Identity]) -> list[Identity]:
    listed = list(nodes)
    return [listed[i] for i in sort_order([node.name for node in listed])]


def of_nodes(cypher: Cypher, ids: Sequence[str], key_property: str | None) -> dict[str, Identity]:
    """By element id, for those that are there."""
    identities = {}
    for id, properties in properties_of(cypher, ids, [key_property]).items():
        name = node_name(properties.get(key_property or ""), id)
        identities[id] = Identity.of(NodeRef(name, id, key_property), key_property)
    found = completed(cypher, identities.values())
    return {id: found[node] for id, node in identities.items()}


def completed(cypher: Cypher, nodes: Collection[Identity]) -> dict[Identity, Identity]:
    """Each node, with a property to know it by if it has no key."""
    bare = [str(node.element_id) for node in nodes if node.property_name is None]
    query = f"UNWIND $ids AS id {SEEK} WITH [id, {MOST_LIKE_A_KEY}] AS node RETURN collect(node)"
    chosen = dict(collected(cypher, query, bare, like=LIKE_KEYS, longest=LONGEST_VALUE))
    return {
        node: Identity(node.element_id, *chosen[node.element_id]) if _is_bare(node, chosen) else node for node in nodes
    }


def _is_bare(node: Identity, chosen: dict[str, Any]) -> bool:
    return node.property_name is None and bool(chosen.get(str(node.element_id)))


def looked_up(cypher: Cypher, lookup: Lookup, nodes: Sequence[Identity], may_scan: bool) -> dict[Identity, Identity]:
    """Those whose key leads to one node, each as that node."""
    names = [Typed(node.value) if node.element_id is None and _is_text(node) else node.value for node in nodes]
    with listening(quiet=True):  # The runs say so if a key has no index.
        found = dict(lookup.find_beyond_doubt(cypher, names, may_scan))
    refs = {
        node: NodeRef(node_name(there.key, there.element_id), there.element_id, node.property_name)
        for node, name in zip(nodes, names, strict=True)
        if (there := found.get(name))
    }
    return {node: Identity.of(ref, node.property_name) for node, ref in refs.items()}


def _is_text(node: Identity) -> bool:
    return isinstance(node.value, str)


def located(
    cypher: Cypher, lookup: Lookup, nodes: Collection[Identity], here: str, is_restored: bool
) -> dict[Identity, Identity]:
    """Those of the recorded nodes that are still there, each as it is now. `here` is any element id of this store.

    A node that has a key is followed by that if it was deleted and created again. Only an index is asked for it, so
    that a deleted seed does not cost a scan at each refresh.
    """
    places = {node: _place_here(node, here) for node in nodes if node.element_id is not None}
    there = properties_of(cypher, set(places.values()), {node.property_name for node in places})
    found = {
        node: node._replace(element_id=id)
        for node, id in places.items()
        if id in there and node.fits(there[id]) and (node.property_name or not is_restored)
    }
    moved = [node for node in places if node.is_key and node not in found]
    never_found = [node for node in nodes if node.element_id is None]
    found |= looked_up(cypher, lookup, moved, may_scan=is_restored)
    return found | looked_up(cypher, lookup, never_found, may_scan=True)


def _place_here(node: Identity, here: str) -> str:
    """A backup keeps the nodes' numbers, under the id of another database."""
    element_id, database = str(node.element_id), database_of(node.element_id)
    if database is None or node.property_name is None:
        return element_id
    return element_id.replace(database, database_of(here) or database)

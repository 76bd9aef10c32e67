"""A node as we knew it, which is what a record holds of its members and of its question's nodes.

Neo4j reuses an element id after a delete, and gives new ones to a copied store. So an element id alone tells nothing:

- A node's *key* is `key_property`, or else a property under a uniqueness or key constraint.
- A node is known again by its key, or else by its element id together with the label that we put on it.
- Any other property is only a caption, for people to read.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from ..._community import NodeRef, sort_order
from ..._values import is_temporal


class Known(NamedTuple):
    """Records hold the fields in this order. One of format 2 has only the first four."""

    element_id: str | None  # None for a key that has led to no node
    property_name: str | None = None  # of its key or its caption
    value: Any = None
    by_key_property: bool = False  # whether that is the graph's `key_property`
    labels: tuple[str, ...] = ()  # the kinds of node among which the value is its key
    id_holds: bool = True  # False once the node at its element id could have our label and be another

    @classmethod
    def of(cls, node: Any, key_property: str | None) -> Known:
        """From a `NodeRef` or a name, as far as that tells."""
        ref = node if isinstance(node, NodeRef) else NodeRef(node)
        key_property = ref.key_property if ref.element_id else key_property
        if key_property is None or ref.name == ref.element_id:
            return cls(str(ref.name))
        is_plain = isinstance(ref.name, str | int | float) or is_temporal(ref.name)
        return cls(ref.element_id, key_property, ref.name if is_plain else str(ref.name), by_key_property=True)

    @classmethod
    def from_json(cls, fields: list[Any]) -> Known:
        hashable: list[Any] = [tuple(field) if isinstance(field, list) else field for field in fields]
        return cls(*hashable)

    @property
    def has_key(self) -> bool:
        return self.by_key_property or bool(self.labels)

    @property
    def name(self) -> Any:
        return self.value if self.has_key else self.element_id

    @property
    def caption(self) -> str | None:
        """For a node whose name is its element id, which tells a person nothing."""
        return None if self.has_key or self.property_name is None else str(self.value)

    @property
    def ref(self) -> NodeRef:
        return NodeRef(self.name, self.element_id, self.property_name if self.has_key else None)

    @property
    def signs(self) -> set[Hashable]:
        """Two that share one of these may be the same node. A key that was typed is text, whatever the node's is."""
        key = (self.property_name, str(self.value)) if self.has_key else None
        return {sign for sign in (self.element_id, key) if sign is not None}

    def __repr__(self) -> str:
        """The element id has no quotes, so that no procedure adds the caption of whoever has that id now."""
        if self.has_key:
            return repr(self.value)
        return str(self.element_id) if self.caption is None else f"{self.caption!r} ({self.element_id})"


Nodes = tuple[Known, ...]


def by_name(nodes: Iterable[Known]) -> list[Known]:
    listed = list(nodes)
    return [listed[i] for i in sort_order([node.name for node in listed])]


def names(nodes: Iterable[Known]) -> tuple[Any, ...]:
    return tuple(node.name for node in nodes)


def signs_of(nodes: Iterable[Known]) -> set[Hashable]:
    return {sign for node in nodes for sign in node.signs}

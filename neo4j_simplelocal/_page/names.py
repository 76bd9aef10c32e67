"""What a reader knows the nodes of results by, where those have only a key or an element id."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from .._community import NodeRef
from .._neo4j.lookup.queries import database_of
from .._reading.reader import Backend, Description
from .._reading.subgraph import Node


def identity(node: NodeRef | Node) -> Hashable:
    found: Hashable = node.element_id or node.name
    return found


class Names:
    """Of the nodes that it has not been told of, it knows only what their references say."""

    def __init__(self, nodes: Iterable[Node] = ()) -> None:
        self._known = {
            identity(node): Description(node.name, node.labels, node.caption, node.title, node.stored_count)
            for node in nodes
        }

    def look_up(self, backend: Backend, refs: Iterable[NodeRef]) -> None:
        """In one query, however many they are. A newcomer at a deleted node's element id is not taken for it."""
        lacking = {str(id): ref for ref in refs if (id := identity(ref)) not in self._known and database_of(id)}
        for id, found in (backend.described(list(lacking)) if lacking else {}).items():
            if lacking[id].name in (id, found.name):
                self._known[id] = found

    def described(self, ref: NodeRef) -> Description:
        return self._known.get(identity(ref)) or Description(ref.name, (), str(ref.name), str(ref.name), 0)

    def of(self, ref: NodeRef) -> str:
        """Its title, with its key if it has one that is something else."""
        found = self.described(ref)
        return found.title if found.title.startswith(found.caption) else f"{found.title} ({found.caption})"

"""Some nodes as they are now, and which of them are nodes that we knew. It does no I/O."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..lookup.indexes import Constraint
from ..names import goes_by, kinds_of, node_name
from .known import Known


class Node(NamedTuple):
    known: Known  # as a record would have it now
    labels: Sequence[str]
    properties: Mapping[str, Any]  # those that were asked for, and that it has
    has_relationships: bool = True


@dataclass(frozen=True)
class Sight:
    nodes: Mapping[str, Node]  # by element id
    constraints: Collection[Constraint] = ()
    written_labels: Collection[str] = ()

    def kinds(self, ids: Iterable[str]) -> tuple[str, ...]:
        return kinds_of((self.nodes[id].labels for id in ids), self.written_labels)

    def has_key_of(self, id: str | None, known: Known) -> bool:
        """A constraint counts while it stands, also one that was made after the node was recorded."""
        node, name = self.nodes.get(id or ""), known.property_name
        if node is None or name is None or name not in node.properties:
            return False
        if node.properties[name] != known.value and not goes_by(known.value, node.properties[name], ""):
            return False
        labels = set(node.labels).intersection(known.labels or node.labels)
        return known.by_key_property or any((label, name) in self.constraints for label in labels)

    def recognised(self, recorded: Collection[Known], marked: Container[str]) -> dict[Known, str]:
        """Today's element id for each that is certain to be here. `marked` has those that carry our label or ids."""
        found = {known: str(known.element_id) for known in recorded if self.has_key_of(known.element_id, known)}
        found |= self._loaded_again([known for known in recorded if known not in found], set(found.values()), marked)
        taken = set(found.values())
        for known in recorded:
            id = str(known.element_id)
            if known in found or not known.id_holds or id not in marked or id in taken:
                continue
            # A node that has another key and no relationships either is a new one that its maker has labelled.
            if not known.has_key or self.nodes[id].has_relationships:
                found[known] = id
        return found

    def _loaded_again(self, missing: Sequence[Known], taken: set[str], marked: Container[str]) -> dict[Known, str]:
        """Those whose key is at another element id, on a node of their kind. Of namesakes, a marked one comes first."""
        by_key: dict[tuple[str, Any], list[str]] = defaultdict(list)
        key_names = {str(known.property_name) for known in missing if known.has_key}
        for id in sorted(self.nodes.keys() - taken, key=lambda id: (id not in marked, id)) if key_names else ():
            for name in key_names:
                by_key[name, node_name(self.nodes[id].properties.get(name), id)].append(id)
        found = {}
        for known in (known for known in missing if known.has_key):
            namesakes = by_key[str(known.property_name), known.value]
            if successor := next((id for id in namesakes if self._is_of_its_kind(id, known)), None):
                found[known] = successor
                namesakes.remove(successor)
        return found

    def _is_of_its_kind(self, id: str, known: Known) -> bool:
        shares_a_label = not known.labels or not set(known.labels).isdisjoint(self.nodes[id].labels)
        return shares_a_label and self.has_key_of(id, known)

"""How a label stands before a write: who its members were, and which of its holders got it from us."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import Any

from ..._errors import listing
from ..lookup.queries import properties_of
from ..names import node_name, quote
from ..session.database import Cypher
from .identity import Identity, by_name, of_nodes
from .record import Member, Record


class Standing:
    """Nodes go by their element ids of today."""

    def __init__(
        self, cypher: Cypher, label: str, records: list[Record], members: Collection[str], write_property: str | None
    ) -> None:
        """`members` and `write_property` are those of the write to come."""
        self._cypher, self._label, self._records, self._members = cypher, label, records, members
        self._only_property = any(record.only_property for record in records)
        self._is_restored = any(record.is_restored for record in records)
        self._key_property = records[0].key_property() if records else None
        self.property_names = {record.write_property for record in records if record.write_property}
        self.community_ids = {id for record in records for id in record.community_ids}

        rosters = [record.members() for record in records]
        recorded = list({member.identity.element_id: member for roster in rosters for member in roster or ()}.values())
        self._lacks_members = None in rosters
        self.labelled = set(self._find(f"(n:{quote(label)})")) if records and not self._only_property else set()
        self.properties = self._read_properties(recorded, write_property)
        self.holders = set(filter(self._has_our_id, self.properties)) if self._only_property else self.labelled

        self.former: dict[str, Member] = {}  # the members of the last write that are still there
        self.gone = self._recognise(recorded)  # and the rest of them
        self.ours = {
            id for id, member in self.former.items() if id in self.holders and self._got_it_from_us(id, member)
        }
        self._doubt = self._why_in_doubt()
        self._presumed = self._presume_ours() if self._doubt else {}

    def ids_on(self, node: str, property_name: str) -> list[str] | None:
        """The community ids that a node's property may hold; None if its value is of another kind."""
        value = self.properties[node][property_name]
        if value is None:
            return []
        return value if isinstance(value, list) and value and all(isinstance(id, str) for id in value) else None

    def own_ids(self, node: str, property_name: str) -> set[str]:
        """Those of them that the last write put there. A record that lists none had the property to itself."""
        if property_name not in self.property_names or node not in self.properties:
            return set()
        present = set(self.ids_on(node, property_name) or ())
        return present if node in self._presumed and not self.community_ids else present & self.community_ids

    def warnings(self) -> list[str]:
        """Of the holders that a write leaves alone or cannot be sure of, and of members that lost the label."""
        what = f"the {'property' if self._only_property else 'label'} {self._label!r}"
        found = []
        if others := sorted(self.holders - self.ours - set(self._members)):
            nodes = by_name(of_nodes(self._cypher, others, self._key_property).values())
            found.append(
                f"SimpleLocal leaves {what} on {_counted(nodes)} that it did not put it on, or no longer knows by "
                f"its key: {listing(nodes)}."
            )
        if stripped := by_name(node for id, node in self._presumed.items() if id not in self._members):
            found.append(
                f"{self._doubt}, so it cannot be told who put {what} on {_counted(stripped)}: {listing(stripped)}. "
                "It is taken off them all, and the history lists them as having left."
            )
        if lost := by_name(one.identity for id, one in self.former.items() if self._has_lost_it(id)):
            found.append(f"Something had taken {what} off {_counted(lost)}, and it is put back: {listing(lost)}.")
        return found

    def _has_lost_it(self, node: str) -> bool:
        return node in self._members and node not in self.holders

    def _find(self, pattern: str) -> list[str]:
        return list(self._cypher(f"MATCH {pattern} RETURN collect(elementId(n))")[0][0])

    def _read_properties(self, recorded: list[Member], write_property: str | None) -> dict[str, dict[str, Any]]:
        if not self._records and write_property is None:
            return {}
        nodes = {*self.labelled, *self._members}
        if not self._is_restored:
            nodes.update(str(member.identity.element_id) for member in recorded)
        if self._only_property and (self._is_restored or self._lacks_members):  # Only a scan finds them now.
            nodes.update(self._find(f"(n WHERE n.{quote(self._label)} IS NOT NULL)"))
        names = {write_property, *self.property_names, *(member.identity.property_name for member in recorded)}
        return properties_of(self._cypher, nodes, names)

    def _has_our_id(self, node: str) -> bool:
        return any(self.community_ids.intersection(self.ids_on(node, name) or ()) for name in self.property_names)

    def _recognise(self, recorded: list[Member]) -> list[Member]:
        """Fill `former`, from the surest sign to the least. Returns the members that no node is known for."""
        if self._is_restored:
            return self._by_property(recorded)
        rest = self._by_element_id(recorded, lambda id, member: member.identity.fits(self.properties[id]))
        return self._by_element_id(self._by_property(rest), lambda id, _: self._was_renamed(id))

    def _by_element_id(self, members: Iterable[Member], is_the_same: Callable[[str, Member], bool]) -> list[Member]:
        rest = []
        for member in members:
            id = str(member.identity.element_id)
            if id in self.properties and id not in self.former and is_the_same(id, member):
                self.former[id] = member
            else:
                rest.append(member)
        return rest

    def _by_property(self, members: list[Member]) -> list[Member]:
        """Within one store only a key is sure enough: it follows a node that was deleted and loaded again."""
        names = {member.identity.property_name for member in members} - {None}
        free: dict[tuple[Any, Any], list[str]] = defaultdict(list)
        for id in sorted(self.properties.keys() - self.former.keys(), key=self.holders.__contains__) if names else ():
            for name in names:
                free[name, node_name(self.properties[id][str(name)], id)].append(id)
        rest = []
        for member in members:
            node = member.identity
            candidates = free[node.property_name, node.value] if node.is_key or self._is_restored else []
            while candidates and candidates[-1] in self.former:
                candidates.pop()
            if candidates:
                self.former[candidates.pop()] = member  # a holder, if there is one
            else:
                rest.append(member)
        return rest

    def _was_renamed(self, node: str) -> bool:
        """Of a node at a member's element id that lacks the member's key. It could also be a new node."""
        return self._has_our_id(node) or (node in self.holders and node in self._members)

    def _got_it_from_us(self, node: str, member: Member) -> bool:
        """A node that was loaded again got the label from whoever loaded it, unless our ids came with it."""
        is_in_place = self._is_restored or node == member.identity.element_id
        return not member.had_label and (is_in_place or self._has_our_id(node))

    def _why_in_doubt(self) -> str | None:
        if self._lacks_members:
            is_old = any(record.is_old for record in self._records)
            return "The record is from an earlier release" if is_old else "The record's list of members is damaged"
        if self._is_restored and any(member.identity.property_name is None for member in self.gone):
            return "The store has been restored or copied, and some members have no property to know them by"
        return None

    def _presume_ours(self) -> dict[str, Identity]:
        """Take each holder that is not known for a former member."""
        unknown = of_nodes(self._cypher, sorted(self.holders - self.former.keys()), self._key_property)
        self.former |= {id: Member(node) for id, node in unknown.items()}
        self.ours.update(unknown)
        self.gone = [member for member in self.gone if member.identity.property_name is not None]
        return unknown


def _counted(nodes: Collection[Any]) -> str:
    return f"{len(nodes):,} node{'s' * (len(nodes) != 1)}"

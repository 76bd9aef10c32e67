"""The first step of a write: reading all that its plan depends on, once its record is locked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from ..._community import Community, NodeRef, keys_of, member_refs, origin_of
from ..._errors import GraphChanged
from ..._notices import Notice
from ..lookup.nodes import Lookup, MembersGone
from ..lookup.queries import Found
from ..names import node_name, quote
from ..session.database import Cypher
from . import record
from .history import Stamp
from .known import Known
from .labelling import Labelling
from .looking import by_key_property, look
from .record import Locked, Record
from .sight import Sight


@dataclass(frozen=True)
class State:
    stamp: Stamp
    sight: Sight  # of the members old and new, the label's holders, and the question's nodes
    members: Mapping[NodeRef, str]  # the element ids of the nodes that are to be labelled
    records: Sequence[Record] = ()  # the label's own
    sharers: Sequence[Record] = ()  # of other labels that write the same property
    typed: Mapping[Known, str] = field(default_factory=dict)  # the element ids of the question's bare keys


def not_written(cause: Notice) -> GraphChanged:
    return GraphChanged(Notice("nothing_written", cause=cause))


def read(cypher: Cypher, lookup: Lookup, labelling: Labelling, locked: Locked) -> State:
    members = _members(cypher, lookup, labelling.labelled)
    asked = [node for node in labelling.nodes if node.id_holds]
    typed = by_key_property(cypher, lookup, [node for node in asked if node.element_id is None], may_scan=True)
    former = [member.known for one in locked.own if one.roster for member in one.roster.members]

    former_key = (locked.own[0].key_property if locked.own else None) or lookup.key_property
    places = [*_holders(cypher, locked.own), *(node.element_id for node in former)]
    key_properties: dict[str | None, str | None] = dict.fromkeys(places, former_key)
    for node in asked:
        own_key = node.property_name if node.by_key_property else None
        key_properties[node.element_id or typed.get(node)] = own_key or lookup.key_property
    key_properties |= {id: ref.key_property or lookup.key_property for ref, id in members.items()}
    written_properties = {labelling.how.write_property, *(one.write_property for one in locked.own)}
    names = written_properties | {node.property_name for node in former}
    sight = look(cypher, lookup.constraints_now(cypher), {id: key for id, key in key_properties.items() if id}, names)

    _refuse_strangers(labelling.labelled, members, sight)
    own_ids = {id for one in locked.own for id in one.community_ids}
    sharers = [one if own_ids.isdisjoint(one.community_ids) else record.whole(cypher, one) for one in locked.sharers]
    return State(Stamp.take(cypher), sight, members, locked.own, sharers, typed)


def _holders(cypher: Cypher, records: Sequence[Record]) -> list[str]:
    """A property that was written alone is sought by a scan only if the record cannot tell where it is."""
    if not records:
        return []
    pattern = f"(n:{quote(records[0].label)})"
    if records[0].only_property:
        if all(one.roster and not one.is_renumbered for one in records):
            return []
        pattern = f"(n WHERE n.{quote(records[0].label)} IS NOT NULL)"
    return list(cypher(f"MATCH {pattern} RETURN collect(elementId(n))")[0][0])


def _members(cypher: Cypher, lookup: Lookup, communities: Sequence[Community]) -> dict[NodeRef, str]:
    refs = list(set(chain.from_iterable(map(member_refs, communities))))
    try:
        # A filter may well test the label that is being written, so the members need not pass it any more.
        found = dict(zip(refs, lookup.find(cypher, refs, only_labels=True), strict=True))
    except MembersGone as error:
        raise not_written(error.cause) from None
    if bare := _likely_replacements(communities, found):
        raise not_written(Notice("member_isolated", names=[ref.name for ref in bare]))
    return {ref: node.element_id for ref, node in found.items()}


def _refuse_strangers(communities: Sequence[Community], members: Mapping[NodeRef, str], sight: Sight) -> None:
    """A result that names its members by element id still remembers the keys that constraints gave them."""
    if not sight.nodes.keys() >= set(members.values()):
        raise not_written(Notice("member_deleted"))
    for community in (one for one in communities if origin_of(one).keys):
        for ref, key in zip(member_refs(community), keys_of(community), strict=True):
            id = members[ref]
            if key != ref.name and key not in (node_name(value, id) for value in sight.nodes[id].properties.values()):
                raise not_written(Notice("member_changed", key=key))


def have_lost_members(cypher: Cypher, lookup: Lookup, communities: Sequence[Community]) -> list[bool]:
    """For each of these communities, which record no element ids, whether a write would fail for want of a member."""
    refs = [member_refs(community) for community in communities]
    found = lookup.find_remaining(cypher, list(set(chain.from_iterable(refs))))
    usable = {ref for ref, node in found.items() if "node_labels" not in node.rejected_by}
    usable.difference_update(_likely_replacements(communities, found))
    return [not usable.issuperset(of_one) for of_one in refs]


def _likely_replacements(communities: Sequence[Community], found: dict[NodeRef, Found]) -> list[NodeRef]:
    """An element id is reused after a delete, so with no key to go by, a bare node may well be another."""
    isolated = {name for community in communities for name in origin_of(community).isolated}
    return [
        ref
        for ref, node in found.items()
        if ref.name == node.element_id and not node.stored_count and ref.name not in isolated
    ]

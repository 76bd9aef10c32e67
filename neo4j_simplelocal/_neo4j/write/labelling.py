"""A checked request to write communities under one label, and the nodes that it comes to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from ... import _options
from ..._community import NONE, Community, NodeRef, community_id, member_refs, origin_of
from ..._errors import SimpleLocalError, listing
from ..._names import listed
from ..._overlap import linked
from ..definition import Definition
from ..lookup.nodes import Lookup, MembersGone
from ..lookup.queries import Found
from ..names import OWN_LABELS, node_name
from ..session.database import Cypher
from .identity import Identity, completed
from .question import Part, Question
from .record import Record


@dataclass(frozen=True)
class Membership:
    """Members go by element id."""

    question: Question | None  # None for a clear
    community_ids: list[str]  # of the distinct communities, sorted
    by_member: dict[str, list[str]]  # each member's community ids
    identities: dict[str, Identity]
    passed_over: int = 0  # results
    warning: str | None = None  # about those


NOBODY = Membership(None, [], {}, {})


@dataclass(frozen=True)
class Labelling:
    communities: Sequence[Community]
    label: str  # what it is recorded as, which with `only_property` is the property's name
    only_property: bool = False
    write_property: str | None = None
    merge: float | None = None
    min_strength: float | None = None
    question: Question | None = None  # unless the communities tell all of it, as they do not of a seed that failed
    operation: str = "write"
    refreshes: str | None = None  # the id of the run whose question was asked again
    notes: tuple[str, ...] = ()  # the warnings of that asking
    batch_advice: str = "write them together, from one list"  # for whoever writes a label seed by seed

    @classmethod
    def of(cls, communities: Any, options: Mapping[str, Any], **more: Any) -> Labelling:
        """Of the checked `options`, it takes those of a write."""
        several = [communities] if isinstance(communities, Community) else listed(communities, "communities")
        label, write_property, merge, least = (options.get(option.name) for option in _options.WRITE)
        for entry in several:
            if not isinstance(entry, Community):
                raise SimpleLocalError(f"Only a Community can be written, not {entry!r}. Leave it out.")
            if least and entry.strength is None:
                raise SimpleLocalError(
                    "A result was stored without a strength, so `min_strength` cannot judge it. "
                    "Find it again, or leave that out."
                )
        name = checked_label(write_property if label is None else label)
        return cls(several, name, label is None, write_property, merge, least, **more)

    @classmethod
    def of_batch(
        cls, communities: Any, graph: Definition, seeds: Sequence[Any], options: Mapping[str, Any], **more: Any
    ) -> Labelling:
        """For what `detect` found from each seed by itself, given options of every kind."""
        return cls.of(communities, options, question=Question((Part.of_batch(graph, seeds, options),)), **more)

    @classmethod
    def of_record(cls, record: Record, communities: Sequence[Community] = (), **more: Any) -> Labelling:
        """To write other communities in the way of a recorded write."""
        label, merge, least = record.fields["label"], record.fields.get("merge"), record.fields.get("minStrength")
        return cls(communities, label, record.only_property, record.write_property, merge, least, **more)

    @property
    def described(self) -> str:
        return f"the {'property' if self.only_property else 'label'} {self.label!r}"

    @property
    def settings(self) -> dict[str, Any]:
        options = {"write_property": self.write_property, "merge": self.merge, "min_strength": self.min_strength}
        return {name: value for name, value in options.items() if value is not None}

    def resolve(self, cypher: Cypher, graph: Definition, lookup: Lookup) -> Membership:
        """Find the members. Communities are compared by their nodes, since their names may belong to others too.

        One that is too weak to be labelled still counts towards the id of those that it joins, as in `cases`.
        """
        found = [one for one in self.communities if one.verdict != NONE or self.min_strength == 0]
        considered = found if self.merge else [one for one in found if self._is_strong(one)]
        member_sets, refs = _members(cypher, lookup, considered)
        ids: list[str] = []
        by_member: dict[str, set[str]] = defaultdict(set)
        for group in linked(member_sets, self.merge):
            if strong := [i for i in group if self._is_strong(considered[i])]:
                everyone = {member for i in group for member in member_sets[i]}
                ids.append(community_id(refs[member][0].name for member in everyone))
                for member in {member for i in strong for member in member_sets[i]}:
                    by_member[member].add(ids[-1])
        barren, too_weak = len(self.communities) - len(found), sum(not self._is_strong(one) for one in found)
        identities = {member: _identity(graph, *refs[member]) for member in sorted(by_member)}
        whole = completed(cypher, identities.values())
        question = self.question or Question.of(self.communities, graph)
        return Membership(
            question if self.refreshes else question.identified(cypher, lookup),
            sorted(ids),
            {member: sorted(of_member) for member, of_member in by_member.items()},
            {member: whole[identity] for member, identity in identities.items()},
            barren + too_weak,
            self._warning(barren, too_weak),
        )

    def _is_strong(self, community: Community) -> bool:
        return (community.strength or 0.0) >= (self.min_strength or 0.0)

    def _warning(self, barren: int, too_weak: int) -> str | None:
        causes = {"found no community": barren, f"fell below `min_strength` ({self.min_strength or 0:g})": too_weak}
        if not (why := " and ".join(f"{count:,} {cause}" for cause, count in causes.items() if count)):
            return None
        total = len(self.communities)
        passed = f"The write passed over {barren + too_weak:,} of {total:,} result{'s' * (total > 1)}: {why}."
        if barren + too_weak < total:
            return passed
        return f"{passed} So no node has {self.described} now. To label everything, give a `min_strength` of 0."


def _members(
    cypher: Cypher, lookup: Lookup, communities: Sequence[Community]
) -> tuple[list[frozenset[str]], dict[str, tuple[NodeRef, Found]]]:
    """The element ids of each one's members, and for each member what it was found by and as."""
    ref_lists = list(map(member_refs, communities))
    refs = list(set(chain.from_iterable(ref_lists)))
    # A filter may well test the label that is being written, so the members need not pass it any more.
    found = dict(zip(refs, lookup.find(cypher, refs, only_labels=True), strict=True))
    if bare := _likely_replacements(communities, found):
        names = listing([ref.name for ref in bare])
        raise MembersGone(f"The member {names} has no relationships any more, and may have been replaced.")
    member_sets = [frozenset(found[ref].element_id for ref in of_one) for of_one in ref_lists]
    return member_sets, {node.element_id: (ref, node) for ref, node in found.items()}


def _identity(graph: Definition, ref: NodeRef, node: Found) -> Identity:
    """A member that was looked up by its name takes the graph's own spelling of that."""
    if ref.element_id != node.element_id:
        ref = NodeRef(node_name(node.key, node.element_id), node.element_id, graph.key_property)
    return Identity.of(ref, graph.key_property)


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


def checked_label(label: Any) -> str:
    """It keeps a leading colon, since only the database can tell whether that is a part of it."""
    if _options.name(label, "write_label").strip(":` \t") in OWN_LABELS:
        raise SimpleLocalError(f"The label {label!r} is reserved. Choose another.")
    return str(label)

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
from ..lookup.nodes import Lookup, MembersGone
from ..lookup.queries import Found
from ..names import JOB_LABEL, RUN_LABEL
from ..session.database import Cypher


@dataclass(frozen=True)
class Membership:
    community_ids: list[str]  # of the distinct communities, sorted
    by_member: dict[str, list[str]]  # each member's community ids, by element id, in the order in which to lock them
    passed_over: int = 0  # results
    warning: str | None = None  # about those

    @property
    def member_count(self) -> int:
        return len(self.by_member)


@dataclass(frozen=True)
class Labelling:
    communities: Sequence[Community]
    label: str
    write_property: str | None
    merge: float | None
    min_strength: float | None

    @classmethod
    def of(cls, communities: Any, label: Any, options: Mapping[str, Any] | None = None) -> Labelling:
        """Of the checked `options`, it takes those of a write."""
        several = [communities] if isinstance(communities, Community) else listed(communities, "communities")
        write_property, merge, least = map((options or {}).get, ("write_property", "merge", "min_strength"))
        for entry in several:
            if not isinstance(entry, Community):
                raise SimpleLocalError(f"Only a Community can be written, not {entry!r}. Leave it out.")
            if least and entry.strength is None:
                raise SimpleLocalError(
                    "A result was stored without a strength, so `min_strength` cannot judge it. "
                    "Find it again, or leave that out."
                )
        return cls(several, checked_label(label), write_property, merge, least)

    def resolve(self, cypher: Cypher, lookup: Lookup) -> Membership:
        """Find the members. Communities are compared by their nodes, since their names may belong to others too.

        One that is too weak to be labelled still counts towards the id of those that it joins, as in `cases`.
        """
        found = [one for one in self.communities if one.verdict != NONE or self.min_strength == 0]
        considered = found if self.merge else [one for one in found if self._is_strong(one)]
        member_sets, names = _members(cypher, lookup, considered)
        ids: list[str] = []
        by_member: dict[str, set[str]] = defaultdict(set)
        for group in linked(member_sets, self.merge):
            if strong := [i for i in group if self._is_strong(considered[i])]:
                everyone = {member for i in group for member in member_sets[i]}
                ids.append(community_id(names[member] for member in everyone))
                for member in {member for i in strong for member in member_sets[i]}:
                    by_member[member].add(ids[-1])
        barren, too_weak = len(self.communities) - len(found), sum(not self._is_strong(one) for one in found)
        in_lock_order = {member: sorted(by_member[member]) for member in sorted(by_member)}
        return Membership(sorted(ids), in_lock_order, barren + too_weak, self._warning(barren, too_weak))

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
        return f"{passed} So no node has the label {self.label!r} now. To label everything, give a `min_strength` of 0."


def _members(
    cypher: Cypher, lookup: Lookup, communities: Sequence[Community]
) -> tuple[list[frozenset[str]], dict[str, Any]]:
    """The element ids of each one's members, and the name of each."""
    ref_lists = list(map(member_refs, communities))
    refs = list(set(chain.from_iterable(ref_lists)))
    # A filter may well test the label that is being written, so the members need not pass it any more.
    found = dict(zip(refs, lookup.find(cypher, refs, only_labels=True), strict=True))
    if bare := _likely_replacements(communities, found):
        names = listing([ref.name for ref in bare])
        raise MembersGone(f"The member {names} has no relationships any more, and may have been replaced.")
    member_sets = [frozenset(found[ref].element_id for ref in of_one) for of_one in ref_lists]
    return member_sets, {node.element_id: ref.name for ref, node in found.items()}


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
    if _options.name(label, "write_label").strip(":` \t") in (RUN_LABEL, JOB_LABEL):
        raise SimpleLocalError(f"The label {label!r} is reserved. Choose another.")
    return str(label)

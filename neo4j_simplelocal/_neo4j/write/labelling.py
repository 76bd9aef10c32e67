"""A checked request to write communities under one label, and the nodes that it comes to."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from ... import _options
from ..._community import Community, NodeRef, community_id, member_refs, origin_of
from ..._errors import SimpleLocalError, listing
from ..._names import listed
from ..lookup.nodes import Lookup, MembersGone
from ..lookup.queries import Found
from ..names import JOB_LABEL, RUN_LABEL
from ..session.database import Cypher

Group = frozenset[str]  # element ids


@dataclass(frozen=True)
class Membership:
    community_ids: list[str]  # of the distinct communities, sorted
    by_member: dict[str, list[str]]  # each member's community ids, by element id, in the order in which to lock them

    @property
    def member_count(self) -> int:
        return len(self.by_member)


@dataclass(frozen=True)
class Labelling:
    communities: Sequence[Community]
    label: str
    write_property: str | None
    merge: float | None

    @classmethod
    def of(
        cls, communities: Any, label: Any, write_property: str | None = None, merge: float | None = None
    ) -> Labelling:
        several = [communities] if isinstance(communities, Community) else listed(communities, "communities")
        for entry in several:
            if not isinstance(entry, Community):
                raise SimpleLocalError(f"Only a Community can be written, not {entry!r}. Leave it out.")
        return cls(several, checked_label(label), write_property, merge)

    def resolve(self, cypher: Cypher, lookup: Lookup) -> Membership:
        """Find the members. Communities are compared by their nodes, since their names may belong to others too."""
        ref_sets = {frozenset(member_refs(community)) for community in self.communities}
        refs = list(frozenset().union(*ref_sets))
        # A filter may well test the label that is being written, so the members need not pass it any more.
        found = dict(zip(refs, lookup.find(cypher, refs, only_labels=True), strict=True))
        if bare := _likely_replacements(self.communities, found):
            listed_names = listing([ref.name for ref in bare])
            raise MembersGone(f"The member {listed_names} has no relationships any more, and may have been replaced.")
        groups = list({frozenset(found[ref].element_id for ref in ref_set) for ref_set in ref_sets})
        if self.merge is not None:
            groups = _merged(groups, self.merge)

        names = {node.element_id: ref.name for ref, node in found.items()}
        ids = [community_id(names[member] for member in group) for group in groups]
        by_member: dict[str, set[str]] = defaultdict(set)
        for id, group in zip(ids, groups, strict=True):
            for member in group:
                by_member[member].add(id)
        return Membership(sorted(ids), {member: sorted(by_member[member]) for member in sorted(by_member)})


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


def _merged(groups: list[Group], least: float) -> list[Group]:
    """The unions of the groups that chains of near-duplicates join. Their order does not matter."""
    import networkx as nx

    alike: nx.Graph[int] = nx.empty_graph(len(groups))
    earlier: dict[str, list[int]] = defaultdict(list)
    for i, group in enumerate(groups):
        for other, shared in Counter(other for node in group for other in earlier[node]).items():
            if shared / (len(group) + len(groups[other]) - shared) >= least:
                alike.add_edge(i, other)
        for node in group:
            earlier[node].append(i)
    return [frozenset().union(*(groups[i] for i in linked)) for linked in nx.connected_components(alike)]

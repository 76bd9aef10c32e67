"""Which results are near-duplicates of each other. A write and `cases` must agree on that, for their ids to agree."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import chain, compress
from typing import Any, NamedTuple

from ._community import Community, NodeRef, community_id, keys_of, member_refs, origin_of, roles
from ._straddling import pieces_of_bridges
from ._values import as_text, is_temporal


class Group(NamedTuple):
    id: str
    communities: list[Community]


def grouped(communities: Sequence[Community], least: float | None) -> list[Group]:
    communities = communities if least is None else _without_bridges(communities, least)
    _, signs = _signed(communities)
    groups = []
    for positions in _linked(list(map(frozenset, signs)), least):
        keys = {sign: key for i in positions for sign, key in zip(signs[i], keys_of(communities[i]), strict=True)}
        groups.append(Group(community_id(keys.values()), [communities[i] for i in positions]))
    return groups


def members_of(communities: Sequence[Community]) -> list[NodeRef]:
    """Each once."""
    refs, signs = _signed(communities)
    return list(dict(zip(chain(*signs), chain(*refs), strict=True)).values())


def _without_bridges(communities: Sequence[Community], least: float) -> list[Community]:
    """The same, with a piece for each side in place of a result that would chain others through its own seed."""
    refs, signs = _signed(communities)
    seeds = [
        frozenset(sign for sign, role in zip(own, roles(one, of_one), strict=True) if role == "seed")
        for one, of_one, own in zip(communities, refs, signs, strict=True)
    ]
    sets = list(map(frozenset, signs))
    pieces, whole = pieces_of_bridges(sets, seeds, least), []
    for i, community in enumerate(communities):
        if sets[i] not in pieces:
            whole.append(community)
        for piece in pieces.get(sets[i], ()):
            whole.append(_narrowed(community, refs[i], [sign in piece for sign in signs[i]]))
    return whole


def _narrowed(community: Community, refs: Sequence[NodeRef], are_kept: Sequence[bool]) -> Community:
    nodes, keys = (tuple(compress(column, are_kept)) for column in (community.nodes, keys_of(community)))
    ids = tuple(ref.element_id for ref in compress(refs, are_kept) if ref.element_id)
    origin = replace(origin_of(community), is_joined=True)
    if len(ids) == len(nodes):
        origin = replace(origin, names=nodes, element_ids=ids, keys=keys)
    return replace(community, nodes=nodes, scores=(), _origin=origin)


def _signed(communities: Sequence[Community]) -> tuple[list[list[NodeRef]], list[list[Hashable]]]:
    """Their members, and what to compare those by: the element id if all have one, since two may share a name."""
    refs = list(map(member_refs, communities))
    have_ids = all(ref.element_id for of_one in refs for ref in of_one)
    return refs, [[ref.element_id if have_ids else _plain(ref.name) for ref in of_one] for of_one in refs]


def _plain(name: Any) -> Hashable:
    """A date that was read back from a file is text."""
    plain: Hashable = as_text(name) if is_temporal(name) else name
    return plain


def _linked(sets: Sequence[frozenset[Hashable]], least: float | None) -> list[list[int]]:
    """The positions of the sets, grouped by chains of pairs that are equal or overlap by `least` (Jaccard)."""
    import networkx as nx

    positions: dict[frozenset[Hashable], list[int]] = defaultdict(list)
    for position, nodes in enumerate(sets):
        positions[nodes].append(position)
    if least is None:
        return list(positions.values())

    distinct = list(positions)
    alike: nx.Graph[int] = nx.empty_graph(len(distinct))
    earlier: dict[Hashable, list[int]] = defaultdict(list)
    for i, nodes in enumerate(distinct):
        for other, shared in Counter(other for node in nodes for other in earlier[node]).items():
            if shared / (len(nodes) + len(distinct[other]) - shared) >= least:
                alike.add_edge(i, other)
        for node in nodes:
            earlier[node].append(i)
    return [sorted(at for i in linked for at in positions[distinct[i]]) for linked in nx.connected_components(alike)]

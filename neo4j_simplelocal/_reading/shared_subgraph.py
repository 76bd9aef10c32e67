"""The subgraph of a result that was found with `via`: its members, the things that they share, and who else is near.

Inside the set, the edges are stored relationships, weighed as evidence, so that a path leads through a thing and can be
drawn. A member's degree and ties, and the edges to outsiders, are those of the graph of members: each link has the
share of its pair's tie that it has of the pair's evidence, and the type of the member's own relationship.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._flow.jit import Array
from .edges import Entries, numbering, strongest_first
from .links import gathered
from .reader import Reader, Relationships
from .subgraph import NO_THING, Asked, Facts, Neighbourhood, Standing
from .ties import Links, Stored, pairs_of


class _Evidence(NamedTuple):
    """The links of a set's members. Heads and things go by the subgraph's numbers, or are -1 if they have none."""

    stored: Relationships
    links: Links
    tails: Array
    heads: Array
    shares: Array  # of their pairs' ties; 0 where a pair has too few
    are_direct: Array

    def types(self, which: Array) -> list[str]:
        return [self.stored.types[entry] for entry in self.links.entries[which].tolist()]


def neighbourhood(reader: Reader, inside: Array, member_count: int, least: int, asked: Asked) -> Neighbourhood:
    """`inside` has the members and then the connectors."""
    members, size = inside[:member_count], len(inside)
    reader.meter.spend(int(reader.stored_counts(members).sum()))
    stored = reader.relationships(members, asked.with_ids, asked.properties)
    links = reader.links(members, stored)
    pairs = pairs_of(Stored(stored.tails, stored.heads, stored.weights), links, least)
    shares = links.evidence * (pairs.ties / np.bincount(pairs.of_link, links.evidence))[pairs.of_link]
    boundary = strongest_first(links.heads, shares, inside, len(reader.region.nodes))
    number = numbering(inside, boundary, len(reader.region.nodes))
    far_ends = stored.heads[links.entries]
    evidence = _Evidence(
        stored, links, stored.tails[links.entries], number[links.heads], shares, far_ends == links.heads
    )

    near = boundary[: asked.measured]
    degrees = np.bincount(evidence.tails, shares, member_count).tolist()
    standings = _of_members(evidence, degrees, member_count)
    standings += _of_things(evidence, inside[member_count:])
    standings += _of_outsiders(evidence, _degrees_if_cheap(reader, near), size)
    edges = _entries(evidence, number[far_ends], member_count, size).edges()
    return Neighbourhood(boundary, standings, *edges, _facts(evidence, number[far_ends], member_count, size, len(near)))


def _of_members(evidence: _Evidence, degrees: list[float], member_count: int) -> list[Standing]:
    inner = np.flatnonzero((evidence.heads >= 0) & (evidence.heads < member_count))
    return _standings(evidence, inner, evidence.tails, dict(enumerate(degrees)))


def _of_outsiders(evidence: _Evidence, degrees: list[float | None], size: int) -> list[Standing]:
    outer = np.flatnonzero((evidence.heads >= size) & (evidence.heads < size + len(degrees)))
    return _standings(evidence, outer, evidence.heads, dict(enumerate(degrees, size)))


def _standings(evidence: _Evidence, which: Array, owners: Array, degrees: Mapping[int, float | None]) -> list[Standing]:
    """Of the nodes that have `degrees`, from these links, each between one of them and a member."""
    standings = {node: Standing(degree, {}) for node, degree in degrees.items()}
    which = which[evidence.shares[which] > 0]
    for kind, owner, share in zip(
        evidence.types(which), owners[which].tolist(), evidence.shares[which].tolist(), strict=True
    ):
        standings[owner].ties[kind] = standings[owner].ties.get(kind, 0.0) + share
    return list(standings.values())


def _of_things(evidence: _Evidence, things: Array) -> list[Standing]:
    """A thing's degree is the number of members that share it, and its ties count those in the set."""
    stored = evidence.stored
    entries, other_sharers = np.unique(evidence.links.entries[~evidence.are_direct], return_counts=True)
    degrees = dict(zip(stored.heads[entries].tolist(), (other_sharers + 1.0).tolist(), strict=True))
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for entry in entries.tolist():
        counts[int(stored.heads[entry])][stored.types[entry]] += 1
    return [
        Standing(degrees.get(thing, 0.0), {kind: float(count) for kind, count in counts[thing].items()})
        for thing in things.tolist()
    ]


def _degrees_if_cheap(reader: Reader, outsiders: Array) -> list[float | None]:
    """Of a hub, only the first relationships are read."""
    reader.size_up(outsiders)
    known = reader.region.view.nodes[outsiders]
    return [degree if held else None for degree, held in zip(known["degree"].tolist(), known["held"], strict=True)]


def _entries(evidence: _Evidence, far_ends: Array, member_count: int, size: int) -> Entries:
    """`far_ends` are those of each link's own relationship."""
    links = evidence.links
    to_connectors, counted = _to_connectors(evidence, far_ends, member_count, size), evidence.shares > 0
    to_members = np.flatnonzero(counted & evidence.are_direct & (evidence.heads < member_count))
    to_outsiders = np.flatnonzero(counted & (evidence.heads >= size))

    inner = np.concatenate([to_connectors, to_members])
    stored = evidence.stored.take(links.entries[np.concatenate([inner, to_outsiders])])
    heads = np.concatenate([far_ends[inner], evidence.heads[to_outsiders]])
    weights = np.concatenate([links.evidence[inner], evidence.shares[to_outsiders]])
    return Entries.of(stored._replace(weights=weights), stored.tails, heads, single=False)


def _facts(evidence: _Evidence, far_ends: Array, member_count: int, size: int, near_count: int) -> Facts:
    """A member has its links to other members. An outsider or a connector has those that lead to it."""
    heads, to_connectors = evidence.heads, _to_connectors(evidence, far_ends, member_count, size)
    to_members = np.flatnonzero((heads >= 0) & (heads < member_count))
    to_outsiders = np.flatnonzero((heads >= size) & (heads < size + near_count))
    which = np.concatenate([to_members, to_outsiders, to_connectors])
    ends = np.concatenate([heads[to_members], heads[to_outsiders], far_ends[to_connectors]])
    entries = evidence.links.entries[which]
    things = np.where(evidence.are_direct[which], NO_THING, evidence.stored.heads[entries])
    return gathered(evidence.stored, entries, evidence.tails[which], ends, things, ends >= member_count)


def _to_connectors(evidence: _Evidence, far_ends: Array, member_count: int, size: int) -> Array:
    """One link for each member of each."""
    which = np.flatnonzero(~evidence.are_direct & (far_ends >= member_count) & (far_ends < size))
    firsts: Array = which[np.unique(evidence.links.entries[which], return_index=True)[1]]
    return firsts

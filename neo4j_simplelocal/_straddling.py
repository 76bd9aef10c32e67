"""Results that would make one case of two groups, as that of a record does which fits two people.

The smaller results that lie mostly within a set form *sides*, which have nothing in common there but its seeds. The set
is a *bridge* if it has several sides that together overlap it as a case would, and that more seeds have led to.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import groupby

Nodes = frozenset[Hashable]


def pieces_of_bridges(sets: Sequence[Nodes], seeds: Sequence[Nodes], least: float) -> dict[Nodes, list[Nodes]]:
    """For each bridge, its nodes on each side and those on none, each with its seeds. `least` is `merge`."""
    votes, seeds_of = Counter(sets), defaultdict[Nodes, Nodes](frozenset)
    for nodes, own in zip(sets, seeds, strict=True):
        seeds_of[nodes] |= own
    pieces: dict[Nodes, list[Nodes]] = {}
    smaller: dict[Hashable, set[Nodes]] = defaultdict(set)  # by node, those that have it
    for _, group in groupby(sorted(votes, key=len), len):
        of_one_size = list(group)
        for nodes in of_one_size:
            overlaps = Counter(other for node in nodes for other in smaller[node])
            within = [other for other, shared in overlaps.items() if 2 * shared > len(other)]
            if sum(map(votes.__getitem__, within)) <= votes[nodes]:
                continue
            own = seeds_of[nodes]
            sides = _chained([(other & nodes) - own for other in within])
            rest = nodes.difference(own, *sides)
            if len(sides) > 1 and len(nodes) - len(rest) >= least * len(nodes):
                pieces[nodes] = [side | own for side in [*sides, rest] if side]
        for nodes in of_one_size:
            for piece in pieces.get(nodes, [nodes]):
                for node in piece:
                    smaller[node].add(piece)
    return pieces


def _chained(sets: Sequence[Nodes]) -> list[Nodes]:
    """The unions of those that chains of common nodes join."""
    unions: list[Nodes] = []
    for nodes in filter(None, sets):
        touching = [union for union in unions if not union.isdisjoint(nodes)]
        unions = [*(union for union in unions if union.isdisjoint(nodes)), nodes.union(*touching)]
    return unions

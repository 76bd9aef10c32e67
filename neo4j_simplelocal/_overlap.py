"""Which sets are near-duplicates of each other. A write and `cases` must agree on that, for their ids to agree."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence


def linked(sets: Sequence[frozenset[Hashable]], least: float | None) -> list[list[int]]:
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
    return [sorted(at for i in chain for at in positions[distinct[i]]) for chain in nx.connected_components(alike)]

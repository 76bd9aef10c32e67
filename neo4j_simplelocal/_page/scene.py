"""One or several communities around the same seeds, with their nodes numbered together, and the part that is drawn."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .._community import Community
from .._flow.jit import Array
from .._reading.paths import Step, last_steps
from .._reading.subgraph import Node, Subgraph


class Limits(NamedTuple):
    """On what is shown of one scale."""

    nodes: int  # of the set
    edges: int
    lines: int = 0  # for listing the links of its nodes


class Scale(NamedTuple):
    """Its nodes go by the subgraph's numbers."""

    community: Community
    subgraph: Subgraph
    numbers: list[int]  # each node's in the scene
    steps: dict[int, Step]
    drawn: list[int]
    drawn_edges: Array  # positions in the subgraph's edges
    all_edges: bool  # among the drawn nodes

    def drawn_ends(self) -> list[tuple[int, int]]:
        edges = self.subgraph.edges
        return list(zip(edges.tails[self.drawn_edges].tolist(), edges.heads[self.drawn_edges].tolist(), strict=True))

    def extent(self) -> str:
        """A sentence on what is drawn, and what is left out."""
        size = self.subgraph.size
        inside = sum(node < size for node in self.drawn)
        kind = "members and connectors" if size > self.subgraph.member_count else "members"
        members = f"all {size:,} {kind}" if inside == size else f"the {inside} of {size:,} {kind} nearest the seeds"
        boundary = f"{len(self.drawn) - inside} of {self.subgraph.boundary_size:,} boundary nodes"
        thinned = "" if self.all_edges else f", with only {len(self.drawn_edges):,} of their ties"
        return f"Showing {members} and {boundary}{thinned}. Direction is ignored."


class Scene:
    """The scales are in order of size."""

    def __init__(self, found: Sequence[tuple[Community, Subgraph]], limits: Limits) -> None:
        self.limits = limits
        self.nodes: list[Node] = []
        self.scales: list[Scale] = []
        self._numbers: dict[Hashable, int] = {}
        self._drawn: set[int] = set()
        for community, subgraph in sorted(found, key=lambda pair: pair[1].size):
            self.scales.append(self._scale(community, subgraph, limits))

    @property
    def chosen(self) -> int:
        return next((i for i, scale in enumerate(self.scales) if scale.community.chosen), 0)

    def _add(self, node: Node) -> int:
        number = self._numbers.setdefault(node.element_id or node.name, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def _scale(self, community: Community, subgraph: Subgraph, limits: Limits) -> Scale:
        numbers, steps = list(map(self._add, subgraph.nodes)), last_steps(subgraph)
        nearest_first = dict.fromkeys([*subgraph.seeds, *steps, *range(subgraph.size)])
        # What a smaller scale draws comes first, so that no member vanishes from the picture as the set grows.
        inside = sorted(nearest_first, key=lambda node: numbers[node] not in self._drawn)[: limits.nodes]
        tails, heads = subgraph.edges.tails, subgraph.edges.heads
        from_inside = np.isin(tails, inside) & (tails != heads)
        near = np.unique(heads[from_inside & (heads >= subgraph.size) & (heads < len(numbers))]).tolist()
        among = np.flatnonzero(from_inside & np.isin(heads, inside + near))
        self._drawn.update(numbers[node] for node in inside)
        edges = _most_telling(subgraph, among, steps)[: limits.edges]
        return Scale(community, subgraph, numbers, steps, inside + near, edges, len(edges) == len(among))


def _most_telling(subgraph: Subgraph, edges: Array, steps: dict[int, Step]) -> Array:
    """First a tie for each node, along its path where it has one, and then the strongest."""
    edges = np.random.default_rng(0).permutation(edges)  # so that equal weights are thinned evenly
    edges = edges[np.argsort(-subgraph.edges.weights[edges], kind="stable")]
    heads, firsts = np.unique(subgraph.edges.heads[edges], return_index=True)
    needed = [step.edge for step in steps.values()] + edges[firsts[heads >= subgraph.size]].tolist()
    ordered: Array = edges[np.argsort(~np.isin(edges, needed), kind="stable")]
    return ordered

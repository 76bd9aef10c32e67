"""A community's members, the relationships among them and its boundary, read afresh from the graph."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from .._community import Community
from .._errors import SimpleLocalError
from ..flow._jit import Array
from ._reader import Graph, Meter, Stop


@dataclass(frozen=True)
class Subgraph:
    """Members are numbered from 0 as in `names`, and the boundary after them, most strongly tied first."""

    names: tuple[Any, ...]
    captions: list[str]  # of the members and the first of the boundary, if asked for
    degrees: Array
    inside: Array  # each member's weight to members, loops included
    boundary_size: int
    tails: Array
    heads: Array
    weights: Array  # each relationship between members once, and those that leave

    @classmethod
    def read(cls, graph: Graph, community: Community, captioned_boundary: int | None = None) -> Subgraph:
        if not isinstance(community, Community):
            raise SimpleLocalError(f"This needs a Community, not {type(community).__name__}.")
        with graph._reading(Meter(2**62)) as reader:
            try:
                members = reader.find(community.nodes)
                reader.hold(members)
            except Stop:
                raise SimpleLocalError("The graph changed while the community was read. Try again.") from None
            view, size = reader.region.view, len(members)
            rows = view.nodes[members]
            first, lengths = rows["first"].astype(np.int64), (rows["last"] - rows["first"]).astype(np.int64)
            tails = np.repeat(np.arange(size), lengths)
            entries = np.repeat(first - (np.cumsum(lengths) - lengths), lengths) + np.arange(len(tails))
            heads, weights = view.heads[entries], view.weights[entries]
            ties = np.bincount(heads, weights, len(reader.region.nodes))
            ties[members] = 0
            boundary = np.argsort(-ties, kind="stable")[: np.count_nonzero(ties)]
            nodes = np.concatenate([members, boundary])
            captions = [] if captioned_boundary is None else reader.captions(nodes[: size + captioned_boundary])
        number = np.zeros(len(ties), np.int64)
        number[nodes] = np.arange(len(nodes))
        heads, degrees = number[heads], rows["degree"]
        inside = degrees - np.bincount(tails, weights * (heads >= size), size)
        loops = (degrees - np.bincount(tails, weights, size)) / 2
        looped, once = np.flatnonzero(loops > 1e-9 * degrees), tails < heads
        edges = (
            np.concatenate(pair)
            for pair in ((tails[once], looped), (heads[once], looped), (weights[once], loops[looped]))
        )
        return cls(community.nodes, captions, degrees, inside, len(boundary), *edges)

    @property
    def shares(self) -> list[float | None]:
        """Each member's share of its weight that stays inside."""
        pairs = zip(self.inside.tolist(), self.degrees.tolist(), strict=True)
        return [max(0.0, inside / degree) if degree else None for inside, degree in pairs]

    def to_networkx(self) -> nx.Graph[Any]:
        graph: nx.Graph[Any] = nx.Graph()
        for name, degree, share in zip(self.names, self.degrees.tolist(), self.shares, strict=True):
            graph.add_node(name, degree=degree, share_inside=share)
        for tail, head, weight in zip(self.tails.tolist(), self.heads.tolist(), self.weights.tolist(), strict=True):
            if head < len(self.names):
                graph.add_edge(self.names[tail], self.names[head], weight=weight)
        return graph

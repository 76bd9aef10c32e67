"""Why each node is in a community: what ties it to the set, and how it is reached from a seed."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .._community import Reason
from .._view.subgraph import Subgraph

NEAR = 10  # outsiders that get a row


class Route(NamedTuple):
    nodes: tuple[int, ...]  # from a seed
    edges: tuple[int, ...]


def routes(subgraph: Subgraph) -> dict[int, Route]:
    """A shortest path inside the set to each node that has one. Of several, the one whose last tie is strongest."""
    edges = subgraph.edges
    inside = np.flatnonzero(edges.heads < subgraph.size)
    columns = (
        inside.tolist(),
        edges.tails[inside].tolist(),
        edges.heads[inside].tolist(),
        edges.weights[inside].tolist(),
    )
    neighbours: dict[int, list[tuple[int, int, float]]] = defaultdict(list)
    for edge, tail, head, weight in zip(*columns, strict=True):
        neighbours[tail].append((head, edge, weight))
        neighbours[head].append((tail, edge, weight))

    found = {seed: Route((seed,), ()) for seed in subgraph.seeds}
    level = subgraph.seeds
    while level:
        strongest: dict[int, float] = {}
        for node in level:
            route = found[node]
            for other, edge, weight in neighbours[node]:
                is_new = other not in found
                if is_new or (other in strongest and weight > strongest[other]):
                    strongest[other] = weight
                    found[other] = Route((*route.nodes, other), (*route.edges, edge))
        level = sorted(strongest)
    return found


def reasons(subgraph: Subgraph) -> list[Reason]:
    """A row for each node of the set, in the subgraph's order, and for the outsiders most tied to it."""
    nodes, found = subgraph.nodes, routes(subgraph)
    return [
        Reason(
            node=node.name,
            labels=node.labels,
            role=node.role,
            degree=node.degree,
            share_inside=node.share,
            ties=node.ties,
            path=tuple(nodes[step].name for step in found[number].nodes) if number in found else (),
        )
        for number, node in enumerate(nodes[: subgraph.size + NEAR])
    ]

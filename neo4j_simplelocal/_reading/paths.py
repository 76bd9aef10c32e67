"""Shortest paths inside a set, from its seeds."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .subgraph import Subgraph


class Step(NamedTuple):
    """The last of a path."""

    before: int
    edge: int


class Route(NamedTuple):
    nodes: tuple[int, ...]  # from a seed
    edges: tuple[int, ...]


def last_steps(subgraph: Subgraph) -> dict[int, Step]:
    """For each node that has a path and is no seed, nearest first. Of several steps, the strongest tie."""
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

    steps: dict[int, Step] = {}
    level = subgraph.seeds
    reached = set(level)
    while level:
        strongest: dict[int, float] = {}
        for node in level:
            for other, edge, weight in neighbours[node]:
                if other not in reached and (other not in strongest or weight > strongest[other]):
                    strongest[other] = weight
                    steps[other] = Step(node, edge)
        level = sorted(strongest)
        reached.update(level)
    return steps


def routes(subgraph: Subgraph) -> dict[int, Route]:
    """The whole path to each node that has one."""
    found = {seed: Route((seed,), ()) for seed in subgraph.seeds}
    for node, step in last_steps(subgraph).items():
        route = found[step.before]
        found[node] = Route((*route.nodes, node), (*route.edges, step.edge))
    return found

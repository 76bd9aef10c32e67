"""Shortest paths inside a set, from its seeds."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .._flow.jit import Array
from .subgraph import Edges, Subgraph

Neighbours = dict[int, list[tuple[int, int, float]]]  # by node: each neighbour, the edge to it, and its weight


class Step(NamedTuple):
    """The last of a path."""

    before: int
    edge: int


class Route(NamedTuple):
    nodes: tuple[int, ...]  # from a seed
    edges: tuple[int, ...]


def last_steps(subgraph: Subgraph) -> dict[int, Step]:
    """For each node that has a path and is no seed, nearest first. Of several steps, the strongest tie.

    With `via`, a path takes a direct relationship only where no shared thing leads on.
    """
    edges = subgraph.edges
    inside = np.flatnonzero(edges.heads < subgraph.size)
    is_last_resort = (edges.heads[inside] < subgraph.member_count) & subgraph.via
    preferred, last_resort = _neighbours(edges, inside[~is_last_resort]), _neighbours(edges, inside[is_last_resort])

    steps: dict[int, Step] = {}
    level, reached = subgraph.seeds, set(subgraph.seeds)
    untried: list[int] = []  # the nodes whose last resorts are still open
    while level:
        untried += level
        new = _steps_from(level, preferred, reached)
        if not new:
            new, untried = _steps_from(untried, last_resort, reached), []
        steps |= new
        level = sorted(new)
        reached.update(level)
    return steps


def _neighbours(edges: Edges, which: Array) -> Neighbours:
    columns = (column.tolist() for column in (which, edges.tails[which], edges.heads[which], edges.weights[which]))
    neighbours: Neighbours = defaultdict(list)
    for edge, tail, head, weight in zip(*columns, strict=True):
        neighbours[tail].append((head, edge, weight))
        neighbours[head].append((tail, edge, weight))
    return neighbours


def _steps_from(nodes: list[int], neighbours: Neighbours, reached: set[int]) -> dict[int, Step]:
    steps: dict[int, Step] = {}
    strongest: dict[int, float] = {}
    for node in nodes:
        for other, edge, weight in neighbours[node]:
            if other not in reached and (other not in strongest or weight > strongest[other]):
                strongest[other] = weight
                steps[other] = Step(node, edge)
    return steps


def routes(subgraph: Subgraph) -> dict[int, Route]:
    """The whole path to each node that has one."""
    found = {seed: Route((seed,), ()) for seed in subgraph.seeds}
    for node, step in last_steps(subgraph).items():
        route = found[step.before]
        found[node] = Route((*route.nodes, node), (*route.edges, step.edge))
    return found

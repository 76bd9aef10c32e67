"""How well a set of a sealed graph holds together, judged by a walk inside its own subgraph.

A walk's *level* at a node is its chance of being there over the node's degree, so a mixed walk is flat. The walk goes
by the square roots of the weights: with a heavy tail, it would otherwise find a bottleneck around every heavy pair.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .jit import Array, index, kernel, subroutine
from .sealed import Sealed

MIXING_STEPS = 12
OUTSIDE, UNVISITED = -2, -1


class Inside(NamedTuple):
    """Room for a subgraph, whose parts lie one after another."""

    place: Array  # by the sealed graph's node: its number here
    nodes: Array  # and the reverse
    part_ends: Array
    ends: Array
    heads: Array
    weights: Array
    degrees: Array  # by those weights, which are square roots
    ties: Array  # the same by the graph's own weights
    level: Array
    moved: Array


class Shape(NamedTuple):
    members: Array
    parts: int
    cut: float
    volume: float
    inner_pairs: int  # of members that are tied
    gap: float  # the spectral gap of the loosest part: near 0 across a bottleneck, and 1 in a clique


class Gauge:
    def __init__(self, graph: Sealed, seeds: int) -> None:
        """The seeds are the graph's first nodes."""
        size, entries = len(graph.degrees), int(graph.ends[-1]) + 1
        self._graph, self._seeds = graph, seeds
        self._inside = Inside(
            np.full(size, OUTSIDE, np.int32),
            np.empty(size, np.int64),
            np.zeros(seeds + 1, np.int64),
            np.zeros(size + 1, np.uint32),
            np.empty(entries, np.uint32),
            np.empty(entries),
            *np.empty((4, size)),
        )

    def measure(self, members: Array) -> Shape:
        """Of those parts of the set that hold a seed."""
        size, parts, cut, volume, gap = _measure(self._graph, self._inside, members, self._seeds)
        return Shape(self._inside.nodes[:size].copy(), parts, cut, volume, int(self._inside.ends[size]) // 2, gap)


@kernel
def _measure(graph: Sealed, inside: Inside, members: Array, seeds: int) -> tuple[int, int, float, float, float]:
    for node in members:
        inside.place[node] = UNVISITED
    size = parts = 0
    for seed in range(seeds):
        if inside.place[seed] == UNVISITED:
            size = _copy_part(graph, inside, seed, size)
            parts += 1
            inside.part_ends[parts] = size
    for node in members:
        inside.place[node] = OUTSIDE
    cut = volume = 0.0
    for i in range(size):
        node = inside.nodes[i]
        cut += graph.spans[node] - inside.ties[i]
        volume += graph.degrees[node]
    gap = 1.0
    for part in range(parts):
        _start_walk(inside, inside.part_ends[part], inside.part_ends[part + 1], seeds)
        gap = min(gap, _gap(inside, inside.part_ends[part], inside.part_ends[part + 1]))
    return size, parts, cut * (cut > 1e-12 * volume), volume, gap


@subroutine
def _copy_part(graph: Sealed, inside: Inside, seed: int, first: int) -> int:
    """Copy the members that a seed reaches to `first` and on, breadth first. Returns their end."""
    place, nodes = inside.place, inside.nodes
    place[seed], nodes[first] = first, seed
    done, size, end = first, first + 1, index(inside.ends[first])
    while done < size:
        degree = ties = 0.0
        for at in range(graph.ends[nodes[done]], graph.ends[nodes[done] + 1]):
            head, weight = graph.heads[at], graph.weights[at]
            root = math.sqrt(weight)
            if place[head] == UNVISITED:
                place[head], nodes[size] = size, head
                size += 1
            inside.heads[np.uint64(end)], inside.weights[np.uint64(end)] = place[head], root
            degree += root * (place[head] >= 0)
            ties += weight * (place[head] >= 0)
            end += place[head] >= 0
        inside.degrees[done], inside.ties[done], inside.ends[done + 1] = degree, ties, end
        done += 1
    return size


@subroutine
def _start_walk(inside: Inside, first: int, last: int, seeds: int) -> None:
    """At the seeds, and at the members with most neighbours: a walk from a bottleneck would never notice it."""
    most = 0
    for i in range(first, last):
        most = max(most, index(inside.ends[i + 1]) - index(inside.ends[i]))
    for i in range(first, last):
        neighbours = index(inside.ends[i + 1]) - index(inside.ends[i])
        inside.level[i] = (inside.nodes[i] < seeds) + 1.0 * (neighbours == most)


@subroutine
def _gap(inside: Inside, first: int, last: int) -> float:
    """One minus the Rayleigh quotient of what is still uneven in a part after MIXING_STEPS of a lazy walk."""
    ends, heads, weights, degrees = inside.ends, inside.heads, inside.weights, inside.degrees
    level, moved, gap = inside.level, inside.moved, 1.0
    at_first = 0.0
    for i in range(first, last):
        at_first += degrees[i] * (level[i] * level[i])
    for _ in range(MIXING_STEPS if last - first > 1 else 0):
        volume = mass = uneven = kept = 0.0
        for i in range(first, last):
            volume += degrees[i]
            mass += degrees[i] * level[i]
        for i in range(first, last):
            level[i] -= mass / volume
            uneven += degrees[i] * (level[i] * level[i])
        if uneven <= 1e-12 * at_first:  # What is left is rounding, which depends on the order of the rows.
            break
        for i in range(first, last):
            total = 0.0
            for at in range(ends[i], ends[i + 1]):
                total += weights[at] * level[heads[at]]
            moved[i] = (level[i] + total / degrees[i]) / 2
            kept += degrees[i] * level[i] * moved[i]
        gap = 2 * (1 - kept / uneven)
        level, moved = moved, level
    return gap

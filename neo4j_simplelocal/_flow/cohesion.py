"""How well a set of a sealed graph holds together, judged by a walk inside its own subgraph.

A walk's *level* at a node is its chance of being there over the node's degree, so a mixed walk is flat. The walk goes
by the square roots of the weights: with a heavy tail, it would otherwise find a bottleneck around every heavy pair.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .jit import Array, allocating, index, subroutine
from .sealed import Sealed

OUTSIDE, UNVISITED = 0, 1
FIRST_PLACE = 2
LEAST_GAP = 1e-3  # A short walk cannot tell smaller ones apart.
LAZINESS = 0.25  # the chance that a walk stays; with none, it would never mix in a tree


class Inside(NamedTuple):
    """The subgraph of those parts of a set that hold a seed. They lie one after another."""

    members: Array  # by their number here, the sealed graph's nodes
    part_ends: Array
    ends: Array
    heads: Array
    weights: Array  # square roots
    degrees: Array  # by those weights


@allocating
def inside_of(graph: Sealed, proposed: Array, seeds: int) -> Inside:
    """The seeds are the graph's first nodes. Each part is copied breadth first."""
    _, all_ends, all_heads, all_weights = graph
    place, entries = np.zeros(len(graph.nodes), np.uint32), 1
    for node in proposed:
        place[node] = UNVISITED
        entries += index(all_ends[node + 1] - all_ends[node])
    members, part_ends = np.empty(len(proposed), np.int64), np.zeros(seeds + 1, np.uint32)
    ends, heads = np.zeros(len(proposed) + 1, np.uint32), np.empty(entries, np.uint32)
    weights, degrees = np.empty(entries), np.empty(len(proposed))
    done = size = end = parts = 0
    for seed in range(seeds):
        if place[seed] != UNVISITED:
            continue
        place[seed], members[size] = FIRST_PLACE + size, seed
        size += 1
        while done < size:
            degree = 0.0
            for at in range(all_ends[members[done]], all_ends[members[done] + 1]):
                head, root = all_heads[at], math.sqrt(all_weights[at])
                if place[head] == UNVISITED:
                    place[head], members[size] = FIRST_PLACE + size, head
                    size += 1
                heads[np.uint64(end)], weights[np.uint64(end)] = place[head] - FIRST_PLACE, root
                degree += root * (place[head] != OUTSIDE)
                end += place[head] != OUTSIDE
            degrees[done], ends[done + 1] = degree, end
            done += 1
        parts += 1
        part_ends[parts] = size
    return Inside(members[:size], part_ends[: parts + 1], ends, heads, weights, degrees)


@allocating
def gap_of(inside: Inside, seeds: int, steps: int) -> float:
    """The spectral gap of the loosest part: near 0 across a bottleneck, and 1 in a clique."""
    level, moved, gap = np.empty(len(inside.members)), np.empty(len(inside.members)), 1.0
    for part in range(len(inside.part_ends) - 1):
        first, last = inside.part_ends[part], inside.part_ends[part + 1]
        if last - first > 1:
            _start_walk(inside, level, first, last, seeds)
            gap = min(gap, _gap(inside, level, moved, first, last, steps))
    return max(gap, LEAST_GAP)


@subroutine
def _start_walk(inside: Inside, level: Array, first: int, last: int, seeds: int) -> None:
    """At the seeds, and at the members with most neighbours: a walk from a bottleneck would never notice it."""
    most = 0
    for i in range(first, last):
        most = max(most, index(inside.ends[i + 1]) - index(inside.ends[i]))
    for i in range(first, last):
        neighbours = index(inside.ends[i + 1]) - index(inside.ends[i])
        level[i] = (inside.members[i] < seeds) + 1.0 * (neighbours == most)


@subroutine
def _gap(inside: Inside, level: Array, moved: Array, first: int, last: int, steps: int) -> float:
    """One minus the Rayleigh quotient of what is still uneven in a part after so many steps of a lazy walk."""
    ends, heads, weights, degrees = inside.ends, inside.heads, inside.weights, inside.degrees
    gap, at_first = 1.0, 0.0
    for i in range(first, last):
        at_first += degrees[i] * (level[i] * level[i])
    for _ in range(steps):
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
            moved[i] = LAZINESS * level[i] + (1 - LAZINESS) * total / degrees[i]
            kept += degrees[i] * level[i] * moved[i]
        gap = (1 - kept / uneven) / (1 - LAZINESS)
        level, moved = moved, level
    return gap

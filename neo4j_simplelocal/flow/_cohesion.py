"""How well a set holds together, judged by walks from its seeds inside its own subgraph.

A walk's *level* at a node is its chance of being there over the node's degree, so a mixed walk is flat.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._growth import TIE, extent
from ._jit import Array, kernel
from ._region import View

MIXING_STEPS = 24
TERRITORY_STEPS = 10
MOST_TERRITORIES = 8


class Inside(NamedTuple):
    """A subgraph, numbered like its list of members."""

    ends: Array
    heads: Array
    weights: Array
    degrees: Array
    seeds: Array


@kernel
def cohesion(view: View, members: Array, components: Array, seeds: Array) -> tuple[float, float]:
    """The spectral gap of a set as a whole, and with each seed's territory taken by itself.

    A gap is near 0 across a bottleneck and 1 in a clique. The first is 0 if the set is not connected, and the second
    if there is one seed.
    """
    inside = _subgraph(view, members, components, seeds)
    gap = _gap(inside, components)
    together, apart = (gap, 0.0) if components.max() == 1 else (0.0, gap)
    if 1 < len(seeds) <= MOST_TERRITORIES:
        territories = _territories(inside)
        if len(territories):
            apart = max(apart, _gap(_subgraph(view, members, territories, seeds), territories))
    return together, apart


@kernel
def _subgraph(view: View, members: Array, parts: Array, seeds: Array) -> Inside:
    """Without the relationships between parts."""
    size, entries = len(members), extent(view, members)[1]
    place, part = np.zeros(view.tally[0].nodes, np.uint32), np.full(view.tally[0].nodes, -1, np.int32)
    for i, number in enumerate(members):
        place[number], part[number] = i, parts[i]
    ends, heads = np.zeros(size + 1, np.uint32), np.empty(entries + 1, np.uint32)
    inside, end = Inside(ends, heads, np.empty(entries + 1), np.zeros(size), np.empty(len(seeds), np.int64)), 0
    for i, number in enumerate(members):
        for at in range(view.nodes[number].first, view.nodes[number].last):
            stays = part[view.heads[at]] == parts[i]
            heads[end], inside.weights[end] = place[view.heads[at]], view.weights[at]
            inside.degrees[i] += view.weights[at] * stays
            end += stays
        ends[i + 1] = end
    for i, number in enumerate(seeds):
        inside.seeds[i] = place[number]
    return inside


@kernel
def _step(inside: Inside, level: Array) -> Array:
    """One step of a lazy walk."""
    ends, heads, weights, degrees, _ = inside
    moved = np.empty(len(level))
    for i in range(len(level)):
        total = 0.0
        for at in range(ends[i], ends[i + 1]):
            total += weights[at] * level[heads[at]]
        moved[i] = (level[i] + total / degrees[i]) / 2 if degrees[i] else level[i]
    return moved


@kernel
def _gap(inside: Inside, parts: Array) -> float:
    """One minus the Rayleigh quotient of what is still uneven, part by part, after MIXING_STEPS."""
    degrees, size, gap = inside.degrees, len(parts), 1.0
    level, volumes, means = np.zeros(size), np.zeros(size + 1), np.zeros(size + 1)
    for i in range(size):
        volumes[parts[i]] += degrees[i]
    for seed in inside.seeds:
        level[seed] = 1.0
    for _ in range(MIXING_STEPS):
        means[:] = 0.0
        before = uneven = kept = 0.0
        for i in range(size):
            means[parts[i]] += degrees[i] * level[i] / volumes[parts[i]] if degrees[i] else 0.0
            before += degrees[i] * level[i] ** 2
        for i in range(size):
            level[i] -= means[parts[i]]
            uneven += degrees[i] * level[i] ** 2
        if uneven <= 1e-12 * before:
            break
        moved = _step(inside, level)
        for i in range(size):
            kept += degrees[i] * level[i] * moved[i]
        gap, level = 2 * (1 - kept / uneven), moved
    return min(gap, 1.0)


@kernel
def _territories(inside: Inside) -> Array:
    """For each member the seed whose walk is most often there, from 1, or 0 at a tie. Empty if one is out of reach."""
    size = len(inside.degrees)
    owner, best, second = np.zeros(size, np.int64), np.zeros(size), np.zeros(size)
    for number, seed in enumerate(inside.seeds):
        level = np.zeros(size)
        level[seed] = 1 / inside.degrees[seed] if inside.degrees[seed] else 1.0
        for _ in range(TERRITORY_STEPS):
            level = _step(inside, level)
        for i in range(size):
            second[i] = max(second[i], min(best[i], level[i]))
            if level[i] > best[i]:
                owner[i], best[i] = number + 1, level[i]
    for i in range(size):
        if best[i] == 0:
            return owner[:0]
        owner[i] *= second[i] < best[i] * (1 - TIE)
    return owner

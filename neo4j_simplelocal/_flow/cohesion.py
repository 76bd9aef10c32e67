"""How well a set holds together, judged by walks from its seeds inside its own subgraph.

A walk's *level* at a node is its chance of being there over the node's degree, so a mixed walk is flat.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .growth import TIE, extent
from .jit import Array, Records, kernel, subroutine
from .region import View

MIXING_STEPS = 24
TERRITORY_STEPS = 10  # even
MOST_TERRITORIES = 8


class Inside(NamedTuple):
    """A subgraph, numbered like its list of members."""

    ends: Array
    heads: Array
    weights: Array
    degrees: Array
    seeds: Array


def cohesion(view: View, members: Array, components: Array, seeds: Array) -> tuple[float, float]:
    """The spectral gap of a set as a whole, and with each seed's territory taken by itself.

    A gap is near 0 across a bottleneck and 1 in a clique. The first is 0 if the set is not connected, and the second
    if there is one seed.
    """
    inside = _subgraph(view, members, components, seeds)
    gap = _gap(inside, components)
    joint_gap, per_seed_gap = (gap, 0.0) if components.max() == 1 else (0.0, gap)
    if 1 < len(seeds) <= MOST_TERRITORIES:
        territories = _territories(inside)
        if territories is not None:
            per_seed_gap = max(per_seed_gap, _gap(_subgraph(view, members, territories, seeds), territories))
    return joint_gap, per_seed_gap


def _subgraph(view: View, members: Array, parts: Array, seeds: Array) -> Inside:
    """Without the relationships between parts."""
    size, known = len(members), view.tally["nodes"][0]
    _, entries = extent(view.nodes, members)
    place, part = np.zeros(known, np.uint32), np.full(known, -1, np.int32)
    place[members], part[members] = np.arange(size), parts
    inside = Inside(
        ends=np.zeros(size + 1, np.uint32),
        heads=np.empty(entries + 1, np.uint32),
        weights=np.empty(entries + 1),
        degrees=np.zeros(size),
        seeds=place[seeds],
    )
    _copy_rows(view.nodes, view.heads, view.weights, members, place, part, inside)
    return inside


@kernel
def _copy_rows(
    nodes: Records, heads: Array, weights: Array, members: Array, place: Array, part: Array, inside: Inside
) -> None:
    end = 0
    for i in range(len(members)):
        node, own_part = nodes[members[i]], part[members[i]]
        for at in range(node.first, node.last):
            stays = part[heads[at]] == own_part
            inside.heads[end], inside.weights[end] = place[heads[at]], weights[at]
            inside.degrees[i] += weights[at] * stays
            end += stays
        inside.ends[i + 1] = end


@subroutine
def _step(inside: Inside, level: Array, moved: Array) -> None:
    """One step of a lazy walk, from `level` into `moved`."""
    ends, heads, weights, degrees, _ = inside
    for i in range(len(level)):
        total = 0.0
        for at in range(ends[i], ends[i + 1]):
            total += weights[at] * level[heads[at]]
        moved[i] = (level[i] + total / degrees[i]) / 2 if degrees[i] else level[i]


def _gap(inside: Inside, parts: Array) -> float:
    """One minus the Rayleigh quotient of what is still uneven, part by part, after MIXING_STEPS."""
    level, moved = np.zeros((2, len(parts)))
    level[inside.seeds] = 1.0
    volumes = np.bincount(parts, inside.degrees)
    return min(_mix(inside, parts, volumes, np.empty(len(volumes)), level, moved), 1.0)


@kernel
def _mix(inside: Inside, parts: Array, volumes: Array, means: Array, level: Array, moved: Array) -> float:
    degrees, gap = inside.degrees, 1.0
    for _ in range(MIXING_STEPS):
        for part in range(len(means)):
            means[part] = 0.0
        before = uneven = kept = 0.0
        for i in range(len(level)):
            if degrees[i]:
                means[parts[i]] += degrees[i] * level[i] / volumes[parts[i]]
            before += degrees[i] * (level[i] * level[i])
        for i in range(len(level)):
            level[i] -= means[parts[i]]
            uneven += degrees[i] * (level[i] * level[i])
        if uneven <= 1e-12 * before:
            break
        _step(inside, level, moved)
        for i in range(len(level)):
            kept += degrees[i] * level[i] * moved[i]
        gap = 2 * (1 - kept / uneven)
        level, moved = moved, level
    return gap


def _territories(inside: Inside) -> Array | None:
    """For each member the seed whose walk is most often there, from 1, or 0 at a tie. None if one is out of reach."""
    levels = np.zeros((len(inside.seeds), len(inside.degrees)))
    for level, seed in zip(levels, inside.seeds, strict=True):
        level[seed] = 1 / (inside.degrees[seed] or 1.0)
        _walk(inside, level, np.empty(len(level)))
    second, best = np.sort(levels, axis=0)[-2:]
    if not best.all():
        return None
    return np.where(second < best * (1 - TIE), levels.argmax(axis=0) + 1, 0)


@kernel
def _walk(inside: Inside, level: Array, scratch: Array) -> None:
    for _ in range(TERRITORY_STEPS // 2):
        _step(inside, level, scratch)
        _step(inside, scratch, level)

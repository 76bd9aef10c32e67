"""What is measured of a set, and of the surroundings that stand in for the whole graph."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .jit import Array, allocating, index, subroutine
from .sealed import Sealed
from .selection import TIE


class Figures(NamedTuple):
    """Of a set with its connectors. All are floats."""

    size: float
    member_count: float
    cut: float
    volume: float
    entries: float  # in its nodes' rows
    inner_pairs: float  # of its nodes that are tied
    mean_weight: float  # of those entries
    effective_entries: float  # how many of equal weight would say as much: (Σw)² / Σw²
    dispersion: float  # of the lengths of those rows: their variance over their mean, which is about 1 by chance
    unit_tie: float  # with `via`, the weight of a pair that shares one rare thing; else 0


class Background(NamedTuple):
    """What a run has met around a set. Figures of the whole graph would change with unrelated data."""

    volume: float  # the least that the set's component can have
    mean_weight: float = 0.0
    heavy_weight: float = 0.0  # Σw² / Σw
    unit: float = 0.0  # of strength: the mean weight, or with `via` the tie that one rare thing makes
    branching: float = 0.0  # the ties that leave, for each node; 1 if there are more, or if there is no way on


@allocating
def figures_of(graph: Sealed, members: Array) -> Figures:
    nodes, ends, heads, weights = graph
    inside = np.zeros(len(nodes), np.uint8)
    member_count = volume = plain_volume = span = entries = squared_lengths = 0.0
    for i in members:
        inside[i] = 1
        member_count += not nodes[i].connector
        volume += nodes[i].degree
        plain_volume += nodes[i].plain_degree
        span += nodes[i].span
        entries += nodes[i].entries
        squared_lengths += nodes[i].entries ** 2
    size, unit_tie = float(len(members)), volume / plain_volume if plain_volume else 0.0
    if not entries:
        return Figures(size, member_count, 0.0, volume, 0.0, 0.0, 1.0, 1.0, 0.0, unit_tie)

    kept, square, inner_entries = 0.0, 0.0, 0
    for i in members:
        square += (nodes[i].span / span) ** 2 * nodes[i].square
        for at in range(ends[i], ends[i + 1]):
            kept += weights[at] * inside[heads[at]]
            inner_entries += index(inside[heads[at]])
    cut = max(span - kept, 1e-12 * span) if inner_entries < entries else 0.0  # Less is lost in rounding.
    pairs, dispersion = inner_entries / 2, squared_lengths / entries - entries / size
    return Figures(size, member_count, cut, volume, entries, pairs, span / entries, 1 / square, dispersion, unit_tie)


@subroutine
def background_of(around: Figures, known_volume: float, is_closed: bool) -> Background:
    return Background(
        max(known_volume, around.volume + around.cut),
        around.mean_weight,
        around.mean_weight * max(around.entries, 1.0) / around.effective_entries,
        around.unit_tie or around.mean_weight,
        1.0 if is_closed else min(leaving_ties(around) / around.size, 1.0),
    )


@subroutine
def leaving_ties(figures: Figures) -> float:
    return figures.entries - 2 * figures.inner_pairs


@subroutine
def cycles_of(figures: Figures) -> float:
    """How many independent ones it has, if it is connected."""
    return figures.inner_pairs - figures.size + 1


@subroutine
def share_of(figures: Figures, background: Background) -> float:
    """Of the known volume."""
    return min(figures.volume / background.volume, 1.0) * (1 - TIE) if figures.volume else 0.0


@subroutine
def leak_of(figures: Figures, background: Background) -> float:
    """Its conductance, as a share of what a set of its volume would have by chance."""
    return figures.cut / figures.volume / (1 - share_of(figures, background)) if figures.cut else 0.0

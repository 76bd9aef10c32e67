"""Candidates for a seed that is the bridge between groups.

Walks from such a seed go into each of its groups, so its candidates are mixtures that fall apart without it. Each
large piece of one then starts walks of its own, which propose that side alone.
"""

from __future__ import annotations

import numpy as np

from .._flow.jit import Array
from .candidates import Candidate, Scales
from .choice import log_cost
from .run import Run
from .surroundings import Surroundings

LEAST_SIDE = 1 / 5  # of the mixture's nodes


def pieces(run: Run, members: Array, seeds: Array) -> list[Array]:
    """The large parts that a set falls into without its one seed, if there are several."""
    if len(seeds) > 1:
        return []
    rest = members[members != seeds[0]]
    part_of = run.region.measure(rest)[2]
    sizes = np.bincount(part_of)
    large = np.flatnonzero((sizes >= LEAST_SIDE * len(members)) & (sizes > 2))
    return [rest[part_of == part] for part in large] if len(large) > 1 else []


def of_bridge(run: Run, around: Surroundings, mixture: Candidate) -> list[list[Candidate]]:
    """For each side, a candidate as large as its piece and one as large as the mixture."""
    sides = []
    for piece in pieces(run, mixture.members, around.seeds):
        scales = Scales(run, around, around.level_from(piece))
        sides.append([scales.of_about(len(piece) + len(around.fixed)), scales.of_about(len(mixture.members))])
    return sides


def untied(sides: list[list[Candidate]]) -> list[Candidate]:
    """Without those that are exactly as good as one of another side: only their nodes' names could choose."""
    costs = [{round(log_cost(candidate), 8) for candidate in side} for side in sides]
    return [
        candidate
        for side in sides
        for candidate in side
        if sum(round(log_cost(candidate), 8) in of_side for of_side in costs) == 1
    ]

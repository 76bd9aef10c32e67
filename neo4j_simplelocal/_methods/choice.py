"""Which candidate is the community, when to stop looking, and which others are worth showing.

A good community is hard to leave and quick to cross. Conductance measures only the first, and keeps falling as
unrelated groups are lumped together. Dividing by the cohesion inside makes such a lump pay for its bottleneck:

    cost = (leak + LEAK_FLOOR) / cohesion^(1/3) × size^SIZE_POWER
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._flow.growth import TIE, ties_to
from .._flow.jit import Array
from .._flow.region import Region
from .scales import Candidate

LEAK_FLOOR = 0.15  # Below about this, a smaller leak says little more.
SIZE_POWER = 0.04  # Of two sets that are as good, the smaller says more about its seeds.
APART = 1.4  # Seeds that are given together are presumed to belong together, by this factor.
STRAY = 1 / 3  # of the share of its weight that a member usually has inside
CHANCE = 0.95  # A set that leaks this much is no community.
SIZE_PULL = 4  # the power of the ratio to a size hint
TINY, SMALL = 8, 24  # A component of TINY nodes is never split; nor one of SMALL, unless it is most of the graph.
LEAST_ENTRIES = 2000  # A few relationships can look tight by luck, so the search always goes this far,
MOST_ENTRIES = 128_000  # and without a size hint never further than this.
PROMINENCE = 1.1
SAME = 0.85  # Sets that overlap by this much (Jaccard) are one finding.


def cost(candidate: Candidate, size: int | None) -> float:
    count = len(candidate.members)
    cohesion = max(candidate.joint_gap, candidate.per_seed_gap / APART**3, 1e-3)
    hint = math.exp(SIZE_PULL * abs(math.log(max(candidate.size, 1) / size))) if size else 1.0
    return float((candidate.leak + LEAK_FLOOR) / cohesion ** (1 / 3) * count**SIZE_POWER * hint)


def choose(candidates: Sequence[Candidate], size: int | None) -> Candidate:
    last = candidates[-1]
    if last.closed and size is None:
        whole = len(last.members) <= (SMALL if last.leak == 0 else TINY)
        if whole or min(candidate.leak for candidate in candidates) >= CHANCE:
            return last
    costs = [cost(candidate, size) for candidate in candidates]
    least = min(costs) * (1 + TIE)
    return next(candidate for candidate, value in zip(candidates, costs, strict=True) if value <= least)


def far_enough(best: Candidate, nodes: int, entries: int, size: int | None, reach: float = 1.0) -> bool:
    """Whether a scale of `nodes` and `entries` is too far past the best to hold a better. A leaky best says less."""
    if size:
        return nodes >= 1.5 * reach * size
    patience = 4 * math.exp(min(best.leak / 0.4, 3) ** 2)
    return entries > MOST_ENTRIES or (entries > LEAST_ENTRIES and nodes > reach * patience * len(best.members))


def seed_groups(region: Region, seeds: Array, chosen: Candidate) -> list[Array]:
    """The seeds by the component that they are in. One that is barely tied to the set is a group by itself."""
    if len(seeds) == 1:
        return [seeds]
    order = np.argsort(chosen.members)
    groups = region.measure(chosen.members)[2][order[np.searchsorted(chosen.members, seeds, sorter=order)]]
    usual = (1 - chosen.conductance) * region.view.nodes["degree"][seeds]
    stray = ties_to(region.view, chosen.members)[seeds] < STRAY * usual
    groups[stray] = -1 - np.flatnonzero(stray)
    return [seeds[groups == group] for group in np.unique(groups)]


def noteworthy(candidates: Sequence[Candidate], chosen: Candidate) -> list[Candidate]:
    """The chosen one and the clear dips in cost or in leak, without near-repeats, from small to large."""
    costs, leaks = [cost(candidate, None) for candidate in candidates], [candidate.leak for candidate in candidates]
    dips = [
        (round(costs[i], 9), i)
        for i, candidate in enumerate(candidates)
        if candidate.leak < CHANCE
        and (0 < i < len(candidates) - 1 or candidate.closed)
        and (_dips(costs, i) or _dips(leaks, i))
    ]
    kept = [chosen]
    for _, i in sorted(dips):
        if all(_overlap(candidates[i], other) < SAME for other in kept):
            kept.append(candidates[i])
    return sorted(kept, key=lambda candidate: len(candidate.members))


def _dips(profile: list[float], at: int) -> bool:
    """Whether the profile climbs clearly on both sides before it falls lower."""
    before, after = profile[:at][::-1], profile[at + 1 :]
    return all(_climbs_before_it_falls(side, profile[at]) for side in (before, after) if side)


def _climbs_before_it_falls(side: list[float], start: float) -> bool:
    for value in side:
        if value > start * PROMINENCE:
            return True
        if value < start * (1 - TIE):
            return False
    return False


def _overlap(one: Candidate, other: Candidate) -> float:
    shared = len(np.intersect1d(one.members, other.members))
    return shared / (len(one.members) + len(other.members) - shared)

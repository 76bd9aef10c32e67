"""Which candidate is the community, when to stop looking, and which others are worth showing.

A good community is hard to leave and quick to cross. Conductance measures only the first, and keeps falling as
unrelated groups are lumped together. Dividing by the cohesion inside makes such a lump pay for its bottleneck:

    cost = (leak + LEAK_FLOOR) / gap^GAP_POWER × size^SIZE_POWER
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._flow.growth import TIE
from .._flow.jit import Array
from .candidates import Candidate, Fit

LEAK_FLOOR = 0.15  # Below about this, a smaller leak says little more.
GAP_POWER = 1 / 3
SIZE_POWER = 0.04  # Of two sets that are as good, the smaller says more about its seeds.
DOUBT = 1.25  # the factor for a set that a random graph might have too, as any sparse one has twigs
MOST_SHARE = 0.6  # A set beyond this share of its component leaks little only for want of anywhere to leak to,
SMALL = 32  # which is only a slight mark against one of so few nodes.
MISSED, INTRUDER = 2.0, 1.5  # the factors for a kept node without ties to a set, and an excluded one that fits in
PATIENCE = 2.5  # A search takes in this many times the nodes of a set that leaks nothing.
NEAR_CHANCE = 2 / 3  # The best part of a random group leaks about this much, or more.
SIZE_PULL = 4  # the power of the ratio to a size hint; any that outweighs the rest would do


def is_community(candidate: Candidate) -> bool:
    """Whether a set is better than chance: significantly, or else plainly, by leaking under half as much."""
    return candidate.significant or _leaks_less(candidate, 1 / 2)


def choose(candidates: Sequence[Candidate], size: int | None, steered: bool) -> Candidate:
    """With nothing from the user to go by, a community comes first, then a near miss, and then a whole component."""
    if size is None and not steered:
        candidates = (
            [candidate for candidate in candidates if is_community(candidate)]
            or [candidate for candidate in candidates if _leaks_less(candidate, NEAR_CHANCE)]
            or [candidate for candidate in candidates if candidate.leak == 0]
            or candidates
        )
    costs = [_log_cost(candidate, size) for candidate in candidates]
    least = min(costs) + TIE
    return next(candidate for candidate, cost in zip(candidates, costs, strict=True) if cost <= least)


def nodes_to_take_in(best: Candidate) -> float:
    """How far a search goes before it gives up on a better set. One that leaks much says little."""
    if not is_community(best) or best.leak >= 1:
        return math.inf
    return len(best.members) * PATIENCE / (1 - best.leak) ** 2 * (1 + TIE)


def worth_showing(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Those that are no worse than chance, the best first."""
    shown = [candidate for candidate in candidates if is_community(candidate) or candidate.leak < 1 - TIE]
    return sorted(shown, key=lambda candidate: round(_log_cost(candidate, None), 8))


def well_apart(size: int, other: int) -> bool:
    return size != other and max(size, other) >= 2 * min(size, other)


def _leaks_less(candidate: Candidate, leak: float) -> bool:
    return candidate.leak < leak - TIE and not _is_most_of_a_large_component(candidate)


def _is_most_of_a_large_component(candidate: Candidate) -> bool:
    return candidate.share > MOST_SHARE and len(candidate.members) > SMALL


def _log_cost(candidate: Candidate, size: int | None) -> float:
    leak = candidate.leak
    if candidate.share > MOST_SHARE:
        leak = max(leak, 1.0 if _is_most_of_a_large_component(candidate) else LEAK_FLOOR)
    cost = math.log(leak + LEAK_FLOOR) - GAP_POWER * math.log(max(candidate.gap, 1e-3))
    cost += SIZE_POWER * math.log(len(candidate.members))
    if not candidate.significant and candidate.share <= MOST_SHARE:
        cost += math.log(DOUBT)
    if size:
        cost += SIZE_PULL * abs(math.log(max(candidate.size, 1) / size))
    if candidate.fit is not None:
        cost += _log_surprise(candidate.fit, len(candidate.members))
    return cost


def _log_surprise(fit: Fit, size: int) -> float:
    """How badly a set of this size agrees with `keep` and `exclude`."""
    missed = math.log(MISSED) * _strangers(fit.kept)
    intruders = math.log(INTRUDER) * float(np.minimum(fit.excluded, 1).sum())
    # A set that errs both ways is more likely ragged than of the wrong scale, so only the worse counts.
    surprise = max(missed, intruders)
    # A seed counts for as much as all kept nodes, or the set would move to where they are at home.
    surprise += math.log(MISSED) * len(fit.kept) * _strangers(fit.seeds)
    return surprise + SIZE_POWER * len(fit.kept) * math.log(size)


def _strangers(fits: Array) -> float:
    """A node without ties to the set counts as one, and a node with half of the usual share as none."""
    return float(np.maximum(1 - 2 * fits, 0).sum())

"""Which candidate is the community, when to stop looking, and which others are worth showing.

A good community is hard to leave and quick to cross. Conductance measures only the first, and keeps falling as
unrelated groups are lumped together. Dividing by the cohesion inside makes such a lump pay for its bottleneck:

    cost = (leak + error + LEAK_FLOOR) / gap^GAP_POWER

The leak's standard error is added, since a handful of nodes is always quick to cross and can be hard to leave by luck.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._community import NONE
from .._flow.growth import TIE
from .._flow.jit import Array
from .candidates import Candidate, Fit
from .verdict import LARGEST_WEAK, MOST_SHARE, SMALL, Background, verdict_of

LEAK_FLOOR = 0.15  # Below about this, a smaller leak says little more.
GAP_POWER = 0.4
MISSED, INTRUDER = 2.0, 1.5  # the factors for a kept node without ties to a set, and an excluded one that fits in
PATIENCE = 2.5  # A search takes in this many times the nodes of a set that leaks nothing.
NEAR_CHANCE = 2 / 3  # The best part of a random group leaks about this much, or more.
SIZE_PULL = 4  # the power of the ratio to a size hint; any that outweighs the rest would do


def communities_among(candidates: Sequence[Candidate], background: Background) -> list[Candidate]:
    near_a_clear_set = any(candidate.significant for candidate in candidates)
    return [one for one in candidates if verdict_of(one.figures, background, near_a_clear_set) != NONE]


def choose(candidates: Sequence[Candidate], background: Background, size: int | None) -> Candidate:
    """Unless a size is given, a community comes first, then a near miss, and then a whole component."""
    if size is None:
        candidates = (
            _without_twigs(communities_among(candidates, background))
            or _near_misses(candidates)
            or [candidate for candidate in candidates if candidate.leak == 0]
            or candidates
        )
    costs = [log_cost(candidate, size) for candidate in candidates]
    least = min(costs) + TIE
    return next(candidate for candidate, cost in zip(candidates, costs, strict=True) if cost <= least)


def nodes_to_take_in(best: Candidate) -> float:
    """How far a search goes before it gives up on a better community. One that leaks much says little."""
    leak = best.leak + best.error
    return len(best.members) * PATIENCE / (1 - leak) ** 2 * (1 + TIE) if leak < 1 else math.inf


def worth_showing(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Those that are no worse than chance, the best first."""
    shown = [candidate for candidate in candidates if candidate.significant or candidate.leak < 1 - TIE]
    return sorted(shown, key=lambda candidate: round(log_cost(candidate), 8))


def well_apart(size: int, other: int) -> bool:
    return size != other and max(size, other) >= 2 * min(size, other)


def _without_twigs(communities: list[Candidate]) -> list[Candidate]:
    """A piece of a small component is no community by itself if it has no cycle, as an arc of a ring has none."""
    if not any(one.leak == 0 and one.figures.size <= SMALL for one in communities):
        return communities
    return [one for one in communities if one.leak == 0 or one.significant or one.figures.cycles > 0]


def _near_misses(candidates: Sequence[Candidate]) -> list[Candidate]:
    """One member leaks little with its own phones, and says nothing, so those with several come first."""
    near = [candidate for candidate in candidates if _is_a_near_miss(candidate)]
    return [candidate for candidate in near if candidate.figures.member_count > 1] or near


def _is_a_near_miss(candidate: Candidate) -> bool:
    return candidate.leak < NEAR_CHANCE - TIE and candidate.figures.size <= LARGEST_WEAK


def log_cost(candidate: Candidate, size: int | None = None, steered: bool = True) -> float:
    """Without `steered`, it takes `keep` and `exclude` for no evidence of the scale."""
    leak = candidate.leak
    if candidate.share > MOST_SHARE:
        leak = max(leak, 1.0 if len(candidate.members) > SMALL else LEAK_FLOOR)
    cost = math.log(leak + candidate.error + LEAK_FLOOR) - GAP_POWER * math.log(max(candidate.gap, 1e-3))
    if size:
        cost += SIZE_PULL * abs(math.log(max(candidate.size, 1) / size))
    if steered and candidate.fit is not None:
        cost += _log_surprise(candidate.fit)
    return cost


def _log_surprise(fit: Fit) -> float:
    """How badly a set agrees with `keep` and `exclude`."""
    missed = math.log(MISSED) * _strangers(fit.kept)
    intruders = math.log(INTRUDER) * float(np.minimum(fit.excluded, 1).sum())
    # A set that errs both ways is more likely ragged than of the wrong scale, so only the worse counts.
    surprise = max(missed, intruders)
    # A seed counts for as much as all kept nodes, or the set would move to where they are at home.
    return surprise + math.log(MISSED) * len(fit.kept) * _strangers(fit.seeds)


def _strangers(fits: Array) -> float:
    """A node without ties to the set counts as one, and a node with half of the usual share as none."""
    return float(np.maximum(1 - 2 * fits, 0).sum())

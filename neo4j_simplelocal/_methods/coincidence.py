"""With `via`, which members of a set are in it by more than coincidence.

A cut takes in whoever has no other place, and a thing that ten have looks like 45 ties. So a set is also held to the
things themselves. One that d members share has the

    evidence = log(400 / d) / log(200)

which is 1 for a thing of two: as often a coincidence as not. *Dealings*, which are direct relationships and shared
nodes of `through`, have a little more. A pair is *firm* if it has more than 1, and not far less than either of the two
has with another. Firm pairs chain into *groups*. A thing that k groups have joins them k − 1 times, so a set has the

    surplus = Σ evidence × (k − 1)  −  price × (its groups − 1)

Groups that hang on one shared value never pay their price. A ring in which each pair shares just one does.
"""

from __future__ import annotations

import math

import numpy as np

from .._flow.jit import Array
from .._flow.selection import TIE
from .._flow.tuning import TUNING
from .._reading.ties import MOST_SHARED, Shares

COINCIDENCE, DEALINGS, THINGS = range(3)


def beyond_coincidence(shares: Shares, is_fixed: Array) -> Array:
    """Which members are in the groups of greatest surplus. Those of the fixed members always are.

    The groups with the least evidence towards the rest leave in turn, and the best of these sets is taken.
    """
    evidence, group_of = _evidence(shares), _groups(shares)
    groups, things = np.divmod(
        np.unique(group_of[shares.members] * len(evidence) + shares.things), max(len(evidence), 1)
    )
    may_leave = np.bincount(group_of, is_fixed) == 0
    stays = best = np.ones(len(may_leave), bool)
    most = -math.inf
    while True:
        joins = np.maximum(np.bincount(things, stays[groups], len(evidence)) - 1, 0)
        if (surplus := evidence @ joins - TUNING.price * (stays.sum() - 1)) > most - TIE:
            best, most = stays, surplus
        if not (stays & may_leave).any():
            kept: Array = best[group_of]
            return kept
        towards_rest = np.bincount(groups, (evidence * (joins > 0))[things], len(stays))
        least = max(towards_rest[stays & may_leave].min(), TUNING.price)
        stays = stays & ~(may_leave & (towards_rest <= least + TIE))


def has_firm_pair(shares: Shares) -> bool:
    return bool(_groups(shares).max() + 1 < shares.member_count)


def support_of(shares: Shares) -> int:
    """What holds a set together: things with more evidence than its members take joins, or else dealings."""
    joins = np.bincount(shares.things, minlength=len(shares.sharer_counts)) - 1
    if _evidence(shares) @ (joins * ~shares.are_dealings) > max(shares.member_count - 1, 1) + TIE:
        return THINGS
    return DEALINGS if joins[shares.are_dealings].any() else COINCIDENCE


def _evidence(shares: Shares) -> Array:
    """By thing."""
    rarity = np.log(2 * MOST_SHARED / np.minimum(shares.sharer_counts, MOST_SHARED)) / math.log(MOST_SHARED)
    return np.where(shares.are_dealings, TUNING.dealing * rarity, rarity)


def _groups(shares: Shares) -> Array:
    """Each member's, counted from 0."""
    import scipy.sparse as sp

    evidence, (count, members, things, *_) = _evidence(shares), shares
    owned = sp.csr_array((np.sqrt(evidence)[things], (members, things)), (count, len(evidence)))
    pairs = sp.triu(owned @ owned.T, 1, "coo")
    ends, best = np.stack([pairs.row, pairs.col]), np.zeros(count)
    for end in ends:
        np.maximum.at(best, end, pairs.data)
    are_firm = pairs.data > np.maximum(TUNING.fringe * best[ends].max(axis=0), 1) + TIE
    firm = sp.csr_array((pairs.data[are_firm], tuple(ends[:, are_firm])), (count, count))
    groups: Array = sp.csgraph.connected_components(firm, directed=False)[1]
    return groups

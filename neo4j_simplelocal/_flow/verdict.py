"""Judge: whether a set is a community, and how strong a one. It is clear on any of four grounds.

It is *significant*. Chance is a random graph with the same degrees, in which a set with a `share` of the volume
keeps about that share of its own weight inside. Chernoff's bound gives the chance that one set keeps as much as this:

    log chance ≤ −relationships × KL(inner ‖ share)

The *evidence* is that surprise over the log of the number of sets of its size, since a search could have picked any of
them, and it must be above 1. Uneven weights vary more than counts do, so `relationships` is the set's weight in units
of Σw² / Σw of its background, and at most the effective number of its own entries: one huge weight is not thousands of
relationships. That leaves little to go by where all weights are wildly uneven, so the test is also made with every tie
counted once.

The other three are for sets that hold together, and that this test misses.

It is *meshed*. Chance makes hardly a cycle in a small set. In a small component a set is too large a share to be
significant, but many cycles still tell.

It is *cut off*. A star or a chain is never significant, as it has no more ties than any connected set. But chance
seldom hangs many members on few ties, unless the graph around them hardly branches either.

It *shares much*. With `via`, a pair that shares many things is one edge, which hides their cycles. A small set that
weighs more than one rare thing for each member has some.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .figures import Background, Figures, background_of, cycles_of, figures_of, leak_of, leaving_ties, share_of
from .jit import Array, allocating, kernel, subroutine
from .region import View
from .sealed import Sealed, seal, ties_within
from .selection import TIE, positions_of
from .tuning import Tuning

NONE, WEAK, CLEAR = range(3)


class Assessment(NamedTuple):
    verdict: int
    weight: float  # inside for each node × the members' share of the nodes × √(log₆ members × the seeds' firmness)
    unit: float
    is_loose: bool  # The seeds lie beside the set more than in it, as one does who has once paid a ring's member.


@subroutine
def evidence_of(figures: Figures, background: Background) -> float:
    if figures.member_count < 2 or not figures.cut or leak_of(figures, background) >= 1:
        return 0.0
    relationships = min(figures.volume / background.heavy_weight / 2, figures.effective_entries)
    by_weight = _evidence(figures.size, relationships, 1 - figures.cut / figures.volume, share_of(figures, background))
    share = figures.entries * background.mean_weight / background.volume
    by_count = _evidence(figures.size, figures.entries / 2, 2 * figures.inner_pairs / figures.entries, share)
    return max(by_weight, by_count)


@subroutine
def _evidence(size: float, relationships: float, inner: float, share: float) -> float:
    if inner <= share * (1 + TIE):
        return 0.0
    surprise = inner * math.log(inner / share) + (1 - inner) * math.log(max(1 - inner, TIE) / (1 - share))
    entropy = -share * math.log(share) - (1 - share) * math.log(1 - share)
    return relationships * surprise / (size / share * entropy) * (1 - TIE)


@subroutine
def verdict_of(figures: Figures, background: Background, evidence_nearby: float, tuning: Tuning) -> int:
    """A large set that leaks little is weak only near a significant one, since every sparse graph has such sets."""
    if figures.member_count < 2 or not figures.inner_pairs:  # One member is none, however many connectors it has.
        return NONE
    holds_together = _own_leak(figures, background, tuning) < tuning.weak_leak - TIE
    if evidence_of(figures, background) > 1 or (holds_together and _is_beyond_chance(figures, background, tuning)):
        return CLEAR if has_enough_members(figures, tuning) else WEAK
    is_among_others = evidence_nearby > 1 and not is_most(figures, background, tuning)
    return WEAK if holds_together and (figures.size <= tuning.largest_weak or is_among_others) else NONE


@subroutine
def _is_beyond_chance(figures: Figures, background: Background, tuning: Tuning) -> bool:
    if is_most(figures, background, tuning) and _may_be_a_random_graph(figures, tuning):
        return False
    needed = tuning.fewest_members + tuning.members_per_tie * leaving_ties(figures) / background.branching
    is_cut_off = figures.member_count >= needed * (1 - TIE)
    is_sizeable = tuning.fewest_members <= figures.member_count <= tuning.largest_weak or not figures.cut
    return is_cut_off or (is_sizeable and is_meshed(figures, background, tuning)) or shares_much(figures, tuning)


@subroutine
def _may_be_a_random_graph(figures: Figures, tuning: Tuning) -> bool:
    """Farms have few cycles, or funders with far more ties than the rest. Nor is a near-clique random."""
    most_pairs_are_tied = 4 * figures.inner_pairs > figures.size * (figures.size - 1)
    return cycles_of(figures) > tuning.island_cycles * max(figures.dispersion, 1.0) and not most_pairs_are_tied


@subroutine
def is_meshed(figures: Figures, background: Background, tuning: Tuning) -> bool:
    leak = _own_leak(figures, background, tuning)
    needed = figures.size * max(tuning.mesh_cycles, tuning.cycles_per_leak * leak)
    return leak < tuning.weak_leak - TIE and cycles_of(figures) >= needed * (1 - TIE)


@subroutine
def _own_leak(figures: Figures, background: Background, tuning: Tuning) -> float:
    """Most of an island, as when a node is excluded, is judged as the island is: by its plain conductance."""
    return figures.cut / figures.volume if is_most(figures, background, tuning) else leak_of(figures, background)


@subroutine
def is_most(figures: Figures, background: Background, tuning: Tuning) -> bool:
    """Of its component. Such a set leaks little only for want of anywhere to leak to."""
    return share_of(figures, background) > tuning.most_share


@subroutine
def has_enough_members(figures: Figures, tuning: Tuning) -> bool:
    """A few members with their own phones and addresses are knit, and say nothing."""
    return figures.member_count >= min(tuning.fewest_among_connectors, figures.size)


@subroutine
def shares_much(figures: Figures, tuning: Tuning) -> bool:
    inside = (figures.volume - figures.cut) / 2
    return figures.size <= tuning.small and inside > figures.unit_tie * figures.size * (1 + TIE) > 0


@kernel
def assess(
    view: View, nodes: Array, seeds: Array, background: Background, evidence_nearby: float, tuning: Tuning
) -> Assessment:
    """Of these held nodes. Of a background that has only its volume, the rest is taken from the set's own rows."""
    graph, everyone = seal(view, nodes), np.arange(len(nodes))
    figures = figures_of(graph, everyone)
    if not background.mean_weight:
        background = background_of(figures, background.volume, True)
    verdict = verdict_of(figures, background, evidence_nearby, tuning)
    firmness, is_loose = _hold(graph, positions_of(nodes, seeds)) if len(seeds) and verdict != NONE else (1.0, False)
    inside = max(figures.entries * figures.mean_weight - figures.cut, 0.0) / 2 / figures.size  # without loops
    member_share, scale = figures.member_count / figures.size, math.log(max(figures.member_count, 1.0)) / math.log(6)
    weight = inside * member_share * math.sqrt(scale * firmness)
    return Assessment(min(verdict, WEAK) if is_loose else verdict, weight, background.unit, is_loose)


@allocating
def _hold(graph: Sealed, seeds: Array) -> tuple[float, bool]:
    """The best seed's weight inside over a member's usual weight, up to 1, and whether the seeds are loose.

    A loose seed has under half of the usual, both as an amount and as a share of its own weight.
    """
    nodes, ties = graph.nodes, ties_within(graph, np.arange(len(graph.nodes)))
    count = inside = volume = 0.0
    for i in range(len(nodes)):
        if not nodes[i].connector:
            count, inside, volume = count + 1, inside + ties[i], volume + nodes[i].degree
    firmness, is_loose = 0.0, True
    for i in seeds:
        firmness = max(firmness, ties[i] / inside * count if inside else 1.0)
        is_loose &= ties[i] < min(inside / count, inside / volume * nodes[i].degree) / 2 * (1 - TIE)
    return min(firmness, 1.0), is_loose

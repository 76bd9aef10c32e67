"""Whether a set is a community, and how strong a one.

Chance is a random graph with the same degrees. In it, a set with a `share` of the volume keeps about that share of its
own weight inside. Chernoff's bound gives the chance that one set keeps as much as this one does:

    log chance ≤ −relationships × KL(inner ‖ share)

The set is *significant* if that stays below 1 after it is multiplied by the number of sets of its size, since a search
could have picked any of them. Uneven weights vary more than counts do, so `relationships` is the set's weight in units
of Σw² / Σw of its background: a pair with one huge weight counts as one relationship, and not as thousands.
That leaves little to go by where all weights are wildly uneven, so the test is also made with every tie counted once.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._community import CLEAR, NONE, UNKNOWN, WEAK
from .._flow.growth import TIE
from .._flow.sealed import Sealed, effective_entries

SMALL = 32  # nodes: a component that is no larger may well be one community
LARGEST_WEAK = 100  # nodes, unless there is a clear set nearby
MOST_SHARE = 0.6  # A set beyond this share of its component leaks little only for want of anywhere to leak to.


class Background(NamedTuple):
    """What a run has met around a set. It stands in for the whole graph, which unrelated data would change."""

    volume: float  # the least that the set's component can have
    mean_weight: float
    unit: float  # Σw² / Σw
    unit_tie: float | None  # with `via`, the weight of a pair that shares one rare thing


class Figures(NamedTuple):
    """Of a set, with its connectors."""

    size: int
    member_count: int
    cut: float
    volume: float
    entries: int  # in its nodes' rows
    inner_pairs: int  # of its nodes that are tied
    private: float  # the volume of the ties to connectors that only one node has, such as a client's own phone

    @property
    def cycles(self) -> int:
        """How many independent ones it has, if it is connected."""
        return self.inner_pairs - self.size + 1


class Judgement(NamedTuple):
    verdict: str
    strength: float


NO_COMMUNITY = Judgement(NONE, 0.0)
UNDECIDED = Judgement(UNKNOWN, 0.0)


def background_of(graph: Sealed, entries: int, known_volume: float, unit_tie: float | None) -> Background:
    """With the weights of these nodes' rows, which have `entries` in all."""
    if not entries:
        return Background(known_volume, 1.0, 1.0, unit_tie)
    span = float(graph.spans.sum())
    return Background(known_volume, span / entries, span / effective_entries(graph, slice(None)), unit_tie)


def share_of(figures: Figures, background: Background) -> float:
    return min(figures.volume / background.volume, 1.0) * (1 - TIE) if figures.volume else 0.0


def leak_of(figures: Figures, background: Background) -> float:
    """Its conductance, as a share of what a set of its volume would have by chance."""
    return figures.cut / figures.volume / (1 - share_of(figures, background)) if figures.cut else 0.0


def is_significant(figures: Figures, background: Background) -> bool:
    """By its weights, or by the count of its ties where the weights do not say otherwise."""
    if figures.member_count < 2 or not figures.cut or leak_of(figures, background) >= 1:
        return False
    inner, share = 1 - figures.cut / figures.volume, share_of(figures, background)
    if _beats_chance(figures.size, figures.volume / background.unit / 2, inner, share):
        return True
    inner, share = (
        2 * figures.inner_pairs / figures.entries,
        figures.entries * background.mean_weight / background.volume,
    )
    return _beats_chance(figures.size, figures.entries / 2, inner, share)


def _beats_chance(size: int, relationships: float, inner: float, share: float) -> bool:
    if inner <= share * (1 + TIE):
        return False
    surprise = inner * math.log(inner / share) + (1 - inner) * math.log(max(1 - inner, TIE) / (1 - share))
    entropy = -share * math.log(share) - (1 - share) * math.log(1 - share)
    return relationships * surprise > size / share * entropy * (1 + TIE)


def verdict_of(figures: Figures, background: Background, near_a_clear_set: bool) -> str:
    """A large set that leaks little is weak only `near_a_clear_set`, since every sparse random graph has such sets."""
    if figures.member_count < 2 or not figures.inner_pairs:  # One member is none, however many connectors it has.
        return NONE
    if not figures.cut:
        return _verdict_of_component(figures)
    if is_significant(figures, background):
        return CLEAR
    is_credible = figures.size <= LARGEST_WEAK or (near_a_clear_set and share_of(figures, background) <= MOST_SHARE)
    among_members = figures._replace(volume=max(figures.volume - figures.private, figures.cut))
    return WEAK if is_credible and leak_of(among_members, background) < 1 / 2 - TIE else NONE


def _verdict_of_component(figures: Figures) -> str:
    """The small components of a random graph have at most one cycle. A large one may be the random graph itself."""
    is_dense = 4 * figures.inner_pairs > figures.size * (figures.size - 1)  # Most pairs are tied.
    if figures.cycles > 1 and (figures.size <= SMALL or is_dense):
        return CLEAR
    return WEAK if figures.size <= LARGEST_WEAK else NONE


def by_shared_things(verdict: str, figures: Figures, unit_tie: float | None) -> str:
    """With `via`, a pair that shares many things is one edge, so the test of chance misses how unlikely that is.

    Things that were handed out at random make no cycles in a small set. One that weighs more than a rare thing for
    each member has some, and is clear if it holds together at all. `unit_tie` is by the set's own stored weights.
    """
    if verdict != WEAK or unit_tie is None or figures.size > SMALL:
        return verdict
    return CLEAR if (figures.volume - figures.cut) / 2 > unit_tie * figures.size * (1 + TIE) else WEAK


def judged(verdict: str, figures: Figures, background: Background, firmness: float = 1.0) -> Judgement:
    """Within its verdict's range, the strength grows with the weight inside per member, in typical relationships.

    With `firmness`, that is the geometric mean of the usual weight and the seed's own, if that is less. So a ring's own
    member ranks before one who is only on its fringe.
    """
    inside = max(figures.volume - figures.cut, 0.0) / 2
    typical = background.unit_tie or background.mean_weight
    knit = math.sqrt(firmness) * inside / max(figures.member_count, 1) / typical if inside else 0.0
    return Judgement(verdict, 1 + knit if verdict == CLEAR else min(knit / (1 + knit), 1 - TIE))


def of_parts(parts: Sequence[Judgement]) -> Judgement:
    """An answer in parts is clear or none only if each part is."""
    verdicts = {part.verdict for part in parts}
    if len(verdicts) == 1:
        return Judgement(parts[0].verdict, sum(part.strength for part in parts) / len(parts))
    return Judgement(WEAK, sum(min(part.strength, 1.0) for part in parts) / len(parts))

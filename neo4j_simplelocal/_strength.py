"""A community's strength, from how knit it is: its weight inside, in units of a typical weight.

A run takes the unit from its own surroundings, so the graph's unit of weight changes nothing. But then a group of
near-zero weights is as strong as one of high weights, so results that are compared are first put in one unit.
"""

from __future__ import annotations

from collections.abc import Sequence
from statistics import median

from ._community import CLEAR, Community, is_found
from ._errors import SimpleLocalError
from ._notices import Notice

ALMOST_ONE = 1 - 1e-9


def strength_of(verdict: str | None, knit: float) -> float:
    return 1 + knit if verdict == CLEAR else min(knit / (1 + knit), ALMOST_ONE)


def batch_unit(communities: Sequence[Community]) -> float | None:
    units = [one.weight_unit for one in communities if one.weight_unit and is_found(one)]
    return median(units) if units else None


def strength_in(unit: float | None, community: Community) -> float | None:
    """That of a result which was stored without its unit stays as it is."""
    strength, own_unit = community.strength, community.weight_unit
    if not (strength and unit and own_unit) or unit == own_unit:
        return strength
    knit = strength - 1 if community.verdict == CLEAR else strength / (1 - strength)
    return strength_of(community.verdict, knit * own_unit / unit)


def reaches(min_strength: float, unit: float | None, community: Community) -> bool:
    return (strength_in(unit, community) or 0.0) >= min_strength


def check_judgeable(min_strength: float | None, communities: Sequence[Community]) -> None:
    if min_strength and any(community.strength is None for community in communities):
        raise SimpleLocalError(Notice("no_strength_stored"))

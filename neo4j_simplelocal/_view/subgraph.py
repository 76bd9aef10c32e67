"""A community's members, the relationships among them and its boundary, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .._flow.jit import Array


@dataclass(frozen=True)
class Subgraph:
    """Members are numbered from 0 as in `names`, and the boundary after them, most strongly tied first."""

    names: list[Any]  # distinct: members that share a key go by their element ids
    captions: list[str]  # of the members and the first of the boundary, if asked for
    seeds: list[int]
    degrees: Array
    inside: Array  # each member's weight to members, loops included
    boundary_size: int
    tails: Array
    heads: Array
    weights: Array  # each relationship between members once, and those that leave

    @property
    def shares(self) -> list[float | None]:
        """Each member's share of its weight that stays inside."""
        pairs = zip(self.inside.tolist(), self.degrees.tolist(), strict=True)
        return [max(0.0, inside / degree) if degree else None for inside, degree in pairs]

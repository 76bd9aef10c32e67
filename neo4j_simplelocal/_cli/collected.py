"""The results of `detect --each` that a write or the cases need. Those with the same members share them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._community import NONE, Community, Origin, Work, origin_of


class Collected:
    def __init__(self, keeps_near_misses: bool) -> None:
        self.communities: list[Community] = []
        self._keeps_near_misses = keeps_near_misses
        self._first: dict[Any, Community] = {}  # by its members

    def needs_members_of(self, community: Community) -> bool:
        return community.verdict != NONE or self._keeps_near_misses

    def add(self, community: Community) -> None:
        origin = origin_of(community)
        if not self.needs_members_of(community):  # It is only counted.
            community = replace(community, nodes=(), connectors=(), _origin=Origin(origin.method, origin.settings))
        first = self._first.setdefault((community.nodes, origin_of(community).element_ids), community)
        shared = replace(origin_of(first), seeds=origin.seeds)
        self.communities.append(
            replace(community, nodes=first.nodes, connectors=(), work=Work(), warnings=(), scores=(), _origin=shared)
        )

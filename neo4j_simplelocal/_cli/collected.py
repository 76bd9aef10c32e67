"""The results of `detect --each` that a write or the cases need. Those with the same members share them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._community import Community, Work, origin_of


class Collected:
    def __init__(self) -> None:
        self.communities: list[Community] = []
        self._first: dict[Any, Community] = {}  # by its members

    def add(self, community: Community) -> None:
        origin = origin_of(community)
        first = self._first.setdefault((community.nodes, origin.element_ids), community)
        shared = replace(origin_of(first), seeds=origin.seeds, seed_element_ids=origin.seed_element_ids)
        self.communities.append(
            replace(community, nodes=first.nodes, connectors=(), work=Work(), warnings=(), scores=(), _origin=shared)
        )

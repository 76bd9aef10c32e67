"""A checked request to write communities under one label."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .. import _options
from .._community import Community, community_id
from .._errors import SimpleLocalError
from ._definition import JOB_LABEL, RUN_LABEL


@dataclass(frozen=True)
class Labelling:
    communities: Sequence[Community]
    groups: dict[str, frozenset[Any]]  # the members of each distinct community, by its id
    label: str
    write_property: str | None

    @classmethod
    def of(
        cls, communities: Any, label: Any, write_property: str | None = None, merge: float | None = None
    ) -> Labelling:
        several = [communities] if isinstance(communities, Community) else _options.listed(communities, "communities")
        for entry in several:
            if not isinstance(entry, Community):
                raise SimpleLocalError(f"Only a Community can be written, not {entry!r}. Leave it out.")
        groups = list({frozenset(community.nodes) for community in several})
        if merge is not None:
            groups = _merged(groups, merge)
        return cls(several, {community_id(group): group for group in groups}, checked_label(label), write_property)


def checked_label(label: Any) -> str:
    if _options.name(label, "write_label") in (RUN_LABEL, JOB_LABEL):
        raise SimpleLocalError(f"The label {label!r} is reserved. Choose another.")
    return str(label)


def _merged(groups: list[frozenset[Any]], least: float) -> list[frozenset[Any]]:
    """The unions of the groups that chains of near-duplicates join. Their order does not matter."""
    import networkx as nx

    alike: nx.Graph[int] = nx.empty_graph(len(groups))
    earlier: dict[Any, list[int]] = defaultdict(list)
    for i, group in enumerate(groups):
        for other, shared in Counter(other for node in group for other in earlier[node]).items():
            if shared / (len(group) + len(groups[other]) - shared) >= least:
                alike.add_edge(i, other)
        for node in group:
            earlier[node].append(i)
    return [frozenset().union(*(groups[i] for i in chain)) for chain in nx.connected_components(alike)]

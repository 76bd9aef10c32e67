"""Reading a community's subgraph afresh from its graph.

The set's own relationships are read once. An outsider's degree takes a read of its relationships too, unless it is
stored. Those reads together stay within the set's own, so a hub beside the community is never read.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._community import Community, connector_refs, member_refs, roles
from .._errors import GraphChanged, SimpleLocalError
from .._flow.jit import Array
from .budget import Meter, Stop
from .edges import Entries
from .reader import Backend, Description, Reader
from .subgraph import Node, Subgraph

LEAST_ROOM = 256  # for relationships of outsiders, so that those of a tiny set have degrees too


class OverBudget(SimpleLocalError):
    """The meter that was given had no room for the subgraph."""


def read_subgraph(
    backend: Backend, community: Community, measured: int = 0, with_ids: bool = False, meter: Meter | None = None
) -> Subgraph:
    """Of the boundary, the first `measured` nodes get a name, labels and a degree. `meter` holds it to budgets."""
    if not isinstance(community, Community):
        raise SimpleLocalError(f"This needs a Community, not {type(community).__name__}.")
    with backend.reading(meter or Meter()) as reader:
        try:
            return _read(reader, community, measured, with_ids)
        except Stop as stop:
            if stop.reason == "graph_changed":
                raise GraphChanged("The graph changed while the community was read. Try again.") from None
            cause, remedy = reader.meter.cause_and_remedy(stop)
            raise OverBudget(f"Reading the community again {cause}. {remedy}.") from None


def _read(reader: Reader, community: Community, measured: int, with_ids: bool) -> Subgraph:
    refs = member_refs(community) + connector_refs(community)
    size, member_count = len(refs), len(community.nodes)
    inside = reader.find(refs)
    if len(np.unique(inside)) < size:
        raise SimpleLocalError("Two members share a name, and this graph has one node for both. Use their own graph.")
    reader.meter.spend(int(reader.stored_counts(inside).sum()))
    stored = reader.relationships(inside, with_ids)
    boundary = _boundary(reader, Entries.of(stored, inside[stored.tails], stored.heads, reader.single), inside)
    number = np.full(len(reader.region.nodes), -1)
    number[np.concatenate([inside, boundary])] = np.arange(size + len(boundary))
    entries = Entries.of(stored, stored.tails, number[stored.heads], reader.single)

    shown = np.concatenate([inside, boundary[:measured]])
    descriptions = reader.describe(shown)
    element_ids: list[str | None] = [*reader.element_ids(shown)] or [None] * len(shown)
    room = min(max(len(stored.tails), LEAST_ROOM), reader.meter.reads_left)
    degrees = entries.degrees(size).tolist() + _degrees(reader, boundary[:measured], descriptions[size:], room)
    names = [ref.name for ref in refs] + [description.name for description in descriptions[size:]]
    names = _distinct(names, element_ids, member_count, size)
    inner_roles, ties = roles(community, refs), entries.ties()
    nodes = [
        Node(
            name=names[i],
            role=inner_roles[i] if i < size else "near",
            labels=description.labels,
            caption=description.caption,
            title=description.title,
            element_id=element_ids[i],
            has_key=description.name != element_ids[i],
            stored_count=description.stored_count,
            degree=degrees[i],
            ties=ties.get(i, {}),
        )
        for i, description in enumerate(descriptions)
    ]
    return Subgraph(nodes, member_count, size, len(boundary), *entries.edges())


def _boundary(reader: Reader, entries: Entries, inside: Array) -> Array:
    """The outsiders, most strongly tied first."""
    ties = np.bincount(entries.heads, entries.weights, len(reader.region.nodes))
    ties[inside] = 0
    return np.argsort(-ties, kind="stable")[: np.count_nonzero(ties)]


def _degrees(reader: Reader, outsiders: Array, descriptions: Sequence[Description], room: int) -> list[Any]:
    affordable = []
    for i, description in enumerate(descriptions[: len(outsiders)]):
        if description.stored_count <= room:
            room -= description.stored_count
            reader.meter.spend(description.stored_count)
            affordable.append(i)
    degrees: list[float | None] = [None] * len(outsiders)
    if len(affordable) < len(outsiders):
        degrees = reader.known_degrees(outsiders)
    read = outsiders[affordable]
    stored = reader.relationships(read)
    by_number = Entries.of(stored, read[stored.tails], stored.heads, reader.single).degrees(len(reader.region.nodes))
    for i in affordable:
        degrees[i] = float(by_number[outsiders[i]])
    return degrees


def _distinct(names: list[Any], element_ids: Sequence[str | None], member_count: int, size: int) -> list[Any]:
    """Where names clash, a member's stands before a connector's, and that before an outsider's."""
    distinct: list[Any] = []
    for end in (member_count, size, len(names)):
        counts = Counter(names[:end])
        distinct += [names[i] if counts[names[i]] == 1 else element_ids[i] for i in range(len(distinct), end)]
    return distinct

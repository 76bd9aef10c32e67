"""Reading a community's subgraph afresh from its graph, and naming its nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._community import Community, connector_refs, listing_order, member_refs, origin_of, roles, scores_of
from .._errors import GraphChanged, SimpleLocalError, warn
from .._flow.jit import Array
from .._notices import Notice
from .._options import Budgets
from . import shared_subgraph, stored_subgraph
from .budget import Meter, Stop
from .reader import Backend, Reader
from .subgraph import Node, Subgraph, Thing
from .ties import Ties


class OverBudget(SimpleLocalError):
    """The meter that was given had no room for the subgraph."""


def meter_for(community: Community, max_reads: int | None = None, timeout: float | None = None) -> Meter:
    """For reading a result again. A budget that is not given is as large as its run's."""
    given = {name: value for name, value in {"max_reads": max_reads, "timeout": timeout}.items() if value is not None}
    budgets = Budgets.among(dict(origin_of(community).settings) | given)
    return Meter(budgets.max_reads, budgets.timeout)


def read_subgraph(
    backend: Backend,
    community: Community,
    measured: int = 0,
    with_ids: bool = False,
    meter: Meter | None = None,
    properties: Sequence[str] | None = None,
) -> Subgraph:
    """Of the boundary, the first `measured` nodes get a name, labels and a degree. `meter` holds it to budgets."""
    if not isinstance(community, Community):
        raise SimpleLocalError(Notice("not_community", kind=type(community).__name__))
    ties = Ties.behind(origin_of(community))
    with backend.reading(meter or meter_for(community), ties) as reader:
        try:
            return _read(reader, community, ties, measured, with_ids, properties or ())
        except Stop as stop:
            if stop.reason == "graph_changed":
                raise GraphChanged(Notice("changed_while_read")) from None
            cause, remedy = reader.meter.cause_and_remedy(stop)
            raise OverBudget(Notice("reading_again_stopped", cause=cause, remedy=remedy)) from None


def _read(
    reader: Reader, community: Community, ties: Ties | None, measured: int, with_ids: bool, properties: Sequence[str]
) -> Subgraph:
    order, members, scores = listing_order(community), member_refs(community), scores_of(community)
    refs = [members[i] for i in order] + connector_refs(community)
    size, member_count = len(refs), len(community.nodes)
    inside = reader.find(refs)
    if len(np.unique(inside)) < size:
        raise SimpleLocalError(Notice("members_share_name"))
    if ties and ties.via:
        found = shared_subgraph.neighbourhood(reader, inside, member_count, ties.least, measured, with_ids)
    else:
        unread = set(origin_of(community).unread)
        are_hubs = np.array([ref.element_id in unread or ref.name in unread for ref in refs], bool)
        found = stored_subgraph.neighbourhood(reader, inside, are_hubs, measured, with_ids)

    # After the nodes that get a row come the things that only outsiders share with the set.
    shown = np.concatenate([inside, found.boundary[:measured]])
    shared = {thing for standing in found.standings for thing in standing.things}
    described = np.concatenate([shown, np.array(sorted(shared.difference(shown.tolist())), np.int64)])
    descriptions = reader.describe(described)
    element_ids: list[str | None] = [*reader.element_ids(described)] or [None] * len(described)
    names = [ref.name for ref in refs] + [description.name for description in descriptions[size:]]
    names = _distinct(names, element_ids, member_count, size)
    things = {
        node: Thing(description.labels, description.caption, name, element_id)
        for node, description, name, element_id in zip(
            described.tolist(), descriptions, names, element_ids, strict=True
        )
        if node in shared
    }
    stored = _properties(reader, shown, properties)
    inner_roles = roles(community, refs)
    places = [_place(role, description.caption) for role, description in zip(inner_roles, descriptions, strict=False)]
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
            degree=standing.degree,
            ties=dict(sorted(standing.ties.items())),
            counts=dict(sorted(standing.counts.items())),
            shared=tuple(sorted(map(things.__getitem__, standing.things), key=lambda thing: thing[:2])),
            sharers=tuple(sorted(standing.sharers, key=places.__getitem__)),
            score=scores[order[i]] if i < member_count else None,
            properties=stored[i],
        )
        for i, (standing, description) in enumerate(zip(found.standings, descriptions, strict=False))
    ]
    via = bool(ties and ties.via)
    return Subgraph(nodes, member_count, size, len(found.boundary), found.edges, found.typed_edges, via)


def _place(role: str, caption: str) -> tuple[bool, int, str]:
    """Seeds first, and then by what is shown, with 2 before 10. Element ids are in no useful order."""
    return role != "seed", len(caption) if caption.isdecimal() else 0, caption


def _properties(reader: Reader, nodes: Array, names: Sequence[str]) -> list[dict[str, Any]]:
    if not names:
        return [{} for _ in nodes]
    stored = reader.properties(nodes, names)
    if absent := [name for name in names if stored and all(values[name] is None for values in stored)]:
        warn(Notice("properties_absent", names=absent))
    return stored


def _distinct(names: list[Any], element_ids: Sequence[str | None], member_count: int, size: int) -> list[Any]:
    """Where names clash, a member's stands before a connector's, and that before an outsider's."""
    distinct: list[Any] = []
    for end in (member_count, size, len(names)):
        counts = Counter(names[:end])
        distinct += [names[i] if counts[names[i]] == 1 else element_ids[i] for i in range(len(distinct), end)]
    return distinct

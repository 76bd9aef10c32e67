"""Reading a community's subgraph afresh from its graph, and naming its nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._community import (
    Community,
    connector_refs,
    listing_order,
    member_refs,
    origin_of,
    roles,
    scores_of,
    seed_refs,
    sort_order,
)
from .._errors import GraphChanged, SimpleLocalError, warn
from .._flow.jit import Array
from .._notices import Notice
from .._options import Budgets
from . import shared_subgraph, stored_subgraph
from .budget import Meter, Stop
from .reader import Backend, Description, Reader, Reading, Relationships
from .subgraph import NO_THING, Asked, Node, Subgraph, Thing
from .ties import Ties, is_value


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
    reading: Reading | None = None,
) -> Subgraph:
    """Of the boundary, the first `measured` nodes get a name, labels and a degree. `meter` holds it to budgets."""
    if not isinstance(community, Community):
        raise SimpleLocalError(Notice("not_community", kind=type(community).__name__))
    ties = Ties.behind(origin_of(community))
    with (reading or backend.reading)(meter or meter_for(community), ties) as reader:
        try:
            return _read(reader, community, ties, Asked(measured, with_ids, tuple(properties or ())))
        except Stop as stop:
            if stop.reason == "graph_changed":
                raise GraphChanged(Notice("changed_while_read")) from None
            cause, remedy = reader.meter.cause_and_remedy(stop)
            raise OverBudget(Notice("reading_again_stopped", cause=cause, remedy=remedy)) from None


def _read(reader: Reader, community: Community, ties: Ties | None, asked: Asked) -> Subgraph:
    order, members, scores = listing_order(community), member_refs(community), scores_of(community)
    examples = seed_refs(community) if origin_of(community).method == "related" else []  # They are shown with it.
    refs = [members[i] for i in order] + examples
    member_count = len(refs)
    if origin_of(community).is_joined and ties and ties.has_things:  # Members of different results share things too.
        inside = reader.find(refs)
        reader.read_rows(inside)
        connectors = reader.shared_things(inside)
        connectors = connectors[sort_order(reader.names(connectors))]
        refs, inside = refs + reader.refs(connectors), np.append(inside, connectors)
    else:
        refs += connector_refs(community)
        inside = reader.find(refs)
    size = len(refs)
    if len(np.unique(inside)) < size:
        raise SimpleLocalError(Notice("members_share_name"))
    if ties and ties.has_things:
        found = shared_subgraph.neighbourhood(reader, inside, member_count, ties.least, asked)
    else:
        unread = set(origin_of(community).unread)
        are_hubs = np.array([ref.element_id in unread or ref.name in unread for ref in refs], bool)
        found = stored_subgraph.neighbourhood(reader, inside, are_hubs, asked)

    # After the nodes that get a row come the things that only outsiders share with the set.
    shown = np.concatenate([inside, found.boundary[: asked.measured]])
    shared = set(np.unique(found.facts.things).tolist()) - {NO_THING}
    described = np.concatenate([shown, np.array(sorted(shared.difference(shown.tolist())), np.int64)])
    descriptions = reader.describe(described)
    element_ids: list[str | None] = [*reader.element_ids(described)] or [None] * len(described)
    names = [ref.name for ref in refs] + [description.name for description in descriptions[size:]]
    names = _distinct(names, element_ids, member_count, size)
    properties = ties and ties.properties
    things = {
        node: Thing(description.labels, description.caption, name, element_id, is_value(element_id, properties))
        for node, description, name, element_id in zip(
            described.tolist(), descriptions, names, element_ids, strict=True
        )
        if node in shared
    }
    stored = _properties(reader, shown, found.facts.stored, asked.properties)
    inner_roles, via = roles(community, refs), bool(ties and ties.has_things)
    mentions = _mentions(descriptions[: len(shown)], element_ids, range(member_count, size if via else 0))
    nodes = [
        Node(
            name=names[i],
            role=inner_roles[i] if i < size else "near",
            labels=description.labels,
            caption=description.caption,
            mention=mentions[i],
            title=description.title,
            element_id=element_ids[i],
            has_key=description.name != element_ids[i],
            stored_count=description.stored_count,
            degree=standing.degree,
            ties=dict(sorted(standing.ties.items())),
            score=scores[order[i]] if i < len(members) else None,
            properties=stored[i],
        )
        for i, (standing, description) in enumerate(zip(found.standings, descriptions, strict=False))
    ]
    sizes = member_count, size, len(found.boundary)
    return Subgraph(nodes, *sizes, found.edges, found.typed_edges, via, found.facts, things, asked.properties)


def _mentions(descriptions: Sequence[Description], element_ids: Sequence[str | None], things: range) -> list[str]:
    """Duplicate records have the same name, and a line of evidence must still say which is meant."""
    counts = Counter(one.caption for i, one in enumerate(descriptions) if i not in things)
    return [
        f"{one.caption} ({id})" if id and counts[one.caption] > 1 else one.caption
        for one, id in zip(descriptions, element_ids, strict=False)
    ]


def _properties(reader: Reader, nodes: Array, between: Relationships, names: Sequence[str]) -> list[dict[str, Any]]:
    if not names:
        return [{} for _ in nodes]
    stored = reader.properties(nodes, names)
    present = {name for values in stored for name, value in values.items() if value is not None}
    present |= {
        name for values in between.properties for name, one in zip(names, values, strict=False) if one is not None
    }
    if stored and (absent := [name for name in names if name not in present]):
        warn(Notice("properties_absent", names=absent))
    return stored


def _distinct(names: list[Any], element_ids: Sequence[str | None], member_count: int, size: int) -> list[Any]:
    """Where names clash, a member's stands before a connector's, and that before an outsider's."""
    distinct: list[Any] = []
    for end in (member_count, size, len(names)):
        counts = Counter(names[:end])
        distinct += [names[i] if counts[names[i]] == 1 else element_ids[i] for i in range(len(distinct), end)]
    return distinct

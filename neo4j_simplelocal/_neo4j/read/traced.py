"""For an explanation: the stored relationship behind each that `through` and `via_properties` give a member."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._flow.jit import Array
from ..._reading.reader import Relationships
from ..._reading.ties import Stored
from ..session.database import joined
from .thing_rows import RowTable
from .things import Things
from .through import NONE, Extended, extended


def traced(ids: Array, own: Relationships, things: Things, read: Callable[[Array], Relationships]) -> Relationships:
    """In place of these members' `own`, each as the last relationship on its way. Heads go by the memo's ids."""
    table, parts, seen = RowTable(), [own.take(np.flatnonzero(own.weights > 0))], set[int]()

    def rows_of(nodes: Array) -> RowTable:
        if len(new := np.array([id for id in dict.fromkeys(nodes.tolist()) if id not in seen], np.int64)):
            seen.update(new.tolist())
            rows = read(new)
            parts.append(rows.take(np.flatnonzero(rows.weights > 0)))
            table.add(Stored(new[parts[-1].tails], parts[-1].heads, parts[-1].weights))
        return table

    found = extended(Stored(*parts[0][:3]), things, rows_of)
    positions = found.ways.entries + (found.ways.before != NONE) * len(parts[0].tails)  # of each way's last among all
    every = _joined(parts)
    told = every.take(positions[found.way_of_entry])
    ways = _whole_ways(ids, found, [every.element_ids[i] for i in positions.tolist()]) if every.element_ids else ()
    return told._replace(tails=found.stored.tails, heads=found.stored.heads, ways=ways)


def _whole_ways(ids: Array, found: Extended, last_ids: Sequence[str]) -> list[str]:
    """One between two members goes on along the other's way, backwards. It is empty if the other is not among them."""
    ways: list[list[str]] = []
    way_to: dict[tuple[int, int], list[str]] = {}
    members, ends = ids[found.ways.members].tolist(), found.ways.ends.tolist()
    for member, end, before, last in zip(members, ends, found.ways.before.tolist(), last_ids, strict=True):
        ways.append([last] if before == NONE else [*ways[before], last])
        way_to.setdefault((member, end), ways[-1])
    whole = []
    for way, head in zip(found.way_of_entry.tolist(), found.stored.heads.tolist(), strict=True):
        rest = [] if head == ends[way] else way_to.get((head, ends[way]))
        whole.append("" if rest is None else " ".join([*ways[way], *reversed(rest)]))
    return whole


def with_values(stored: Relationships, to_values: Stored, names: Sequence[str]) -> Relationships:
    """`names` are those of the values. No relationship stands behind these, so their element ids are empty."""
    count = len(names)
    more = Relationships(
        *to_values,
        types=[name.partition("=")[0] for name in names],
        outgoing=[True] * count,
        element_ids=[""] * count if stored.element_ids else (),
        properties=[()] * count if stored.properties else (),
        ways=[""] * count if stored.ways else (),
    )
    every = _joined([stored, more])
    return every.take(np.argsort(every.tails, kind="stable"))


def _joined(parts: Sequence[Relationships]) -> Relationships:
    columns: list[Any] = list(zip(*parts, strict=True))
    tails, heads, weights = map(np.concatenate, columns[:3])
    return Relationships(tails, heads, weights, *(joined(map(list, lists)) for lists in columns[3:]))

"""The subgraph of a result in the graph as it is stored.

The set's own relationships are read once. An outsider's degree takes a read of its relationships too, unless it is
stored. Those reads together stay within the set's own, so a hub beside the community is never read.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._flow.jit import Array
from .edges import Entries, numbering, strongest_first
from .links import gathered
from .reader import Reader, Relationships
from .subgraph import NO_THING, Asked, Facts, Neighbourhood, Standing

LEAST_ROOM = 256  # for relationships of outsiders, so that those of a tiny set have degrees too


def neighbourhood(reader: Reader, inside: Array, are_hubs: Array, asked: Asked) -> Neighbourhood:
    """Of the set's nodes that `are_hubs`, only the relationships to the others are known."""
    reader.meter.spend(int(reader.stored_counts(inside[~are_hubs]).sum()))
    read = reader.relationships(inside[~are_hubs], asked.with_ids, asked.properties)
    stored, measured = _with_hubs(read, inside, are_hubs), asked.measured
    merged = Entries.of(stored, inside[stored.tails], stored.heads, reader.single)
    boundary = strongest_first(merged.heads, merged.weights, inside, len(reader.region.nodes))
    number = numbering(inside, boundary, len(reader.region.nodes))
    entries = Entries.of(stored, stored.tails, number[stored.heads], reader.single)

    room = min(max(len(stored.tails), LEAST_ROOM), reader.meter.reads_left)
    degrees: list[float | None] = [*entries.degrees(len(inside)).tolist(), *_degrees(reader, boundary[:measured], room)]
    for hub in np.flatnonzero(are_hubs).tolist():
        degrees[hub] = None
    ties = entries.ties()
    standings = [Standing(degree, ties.get(node, {})) for node, degree in enumerate(degrees)]
    facts = _facts(read, np.flatnonzero(~are_hubs), number[read.heads], len(inside), len(standings))
    return Neighbourhood(boundary, standings, *entries.edges(), facts)


def _facts(read: Relationships, were_read: Array, heads: Array, set_size: int, row_count: int) -> Facts:
    """A node whose own relationships were not read has those that lead to it."""
    tails = were_read[read.tails]
    counted = (read.weights > 0) & (heads != tails)
    of_tails = np.flatnonzero(counted & (heads < set_size))
    of_heads = np.flatnonzero(counted & (heads < row_count) & ~np.isin(heads, were_read))
    entries = np.append(of_tails, of_heads)
    for_heads = np.arange(len(entries)) >= len(of_tails)
    return gathered(read, entries, tails[entries], heads[entries], np.full(len(entries), NO_THING), for_heads)


def _with_hubs(stored: Relationships, inside: Array, are_hubs: Array) -> Relationships:
    """The relationships that were read, and those that lead to a hub once more, from its end."""
    if not are_hubs.any():
        return stored
    tails, positions = np.flatnonzero(~are_hubs)[stored.tails], np.argsort(inside)
    to_hubs = np.flatnonzero(np.isin(stored.heads, inside[are_hubs]))
    hubs = positions[np.searchsorted(inside, stored.heads[to_hubs], sorter=positions)]
    twice = stored.take(np.concatenate([np.arange(len(tails)), to_hubs]))
    return twice._replace(tails=np.append(tails, hubs), heads=np.append(stored.heads, inside[tails[to_hubs]]))


def _degrees(reader: Reader, outsiders: Array, room: int) -> Sequence[float | None]:
    affordable = []
    for i, count in enumerate(reader.stored_counts(outsiders).tolist()):
        if count <= room:
            room -= count
            reader.meter.spend(count)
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

"""The facts that tie a node of a subgraph to the set, one pair at a time."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._flow.jit import Array
from .reader import Relationships
from .subgraph import NO_THING, UNTYPED, Facts, Node, Subgraph, Thing


class Fact(NamedTuple):
    """A `Link` whose other node goes by the subgraph's number."""

    other: int
    thing: Thing | None
    type: str
    outgoing: bool | None
    properties: dict[str, Any]
    element_id: str  # of the relationship, if those were asked for and it has such properties


def gathered(
    stored: Relationships, entries: Array, tails: Array, heads: Array, things: Array, for_heads: Array
) -> Facts:
    """Each of these entries is a fact of its tail about its head, or where `for_heads` is true the reverse."""
    owners, others = np.where(for_heads, heads, tails), np.where(for_heads, tails, heads)
    order = np.argsort(owners, kind="stable")
    return Facts(owners[order], others[order], things[order], entries[order], ~for_heads[order], stored)


def facts_of(subgraph: Subgraph, number: int) -> list[Fact]:
    """Those about one node are together, with the things first."""
    *columns, stored = subgraph.facts
    start, end = np.searchsorted(subgraph.facts.owners, [number, number + 1])
    facts = []
    for _, other, thing, entry, is_own in zip(*(column[start:end].tolist() for column in columns), strict=True):
        values = stored.properties[entry] if stored.properties and (is_own or thing == NO_THING) else ()
        properties = {name: one for name, one in zip(subgraph.property_names, values, strict=False) if one is not None}
        facts.append(
            Fact(
                other=other,
                thing=subgraph.things.get(thing),
                type=stored.types[entry] if stored.types else UNTYPED,
                outgoing=stored.outgoing[entry] == is_own if stored.outgoing and thing == NO_THING else None,
                properties=properties,
                element_id=stored.element_ids[entry] if stored.element_ids and properties else "",
            )
        )
    return sorted(facts, key=lambda fact: _place_of(subgraph.nodes[fact.other], fact))


def shared_in(node: Node, facts: list[Fact]) -> list[Thing]:
    things = {fact.thing for fact in facts if fact.thing and node.role != "connector"}
    return sorted(things, key=place_of_thing)


def _place_of(other: Node, fact: Fact) -> tuple[Any, ...]:
    """Seeds first, and then by what is shown. Element ids are in no useful order."""
    in_pair = fact.thing is None, fact.thing and place_of_thing(fact.thing), fact.type, not fact.outgoing
    return other.role != "seed", _as_read(other.caption), fact.other, *in_pair, str(fact.properties)


def place_of_thing(thing: Thing) -> tuple[Any, ...]:
    return thing.labels, _as_read(thing.caption), str(thing.name)


def _as_read(caption: str) -> tuple[int, str]:
    """2 comes before 10."""
    return len(caption) if caption.isdecimal() else 0, caption

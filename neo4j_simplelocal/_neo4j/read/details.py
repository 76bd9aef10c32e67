"""The queries that tell more of a few nodes than a run needs: their labels, captions and relationships by type."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ..._reading.reader import Description
from ..definition import Definition
from ..lookup.queries import properties_of
from ..names import BROWSERS_RANK, SEEK, node_name
from ..session.database import Cypher, collected, in_pieces, joined

CAPTION_LENGTH = 60
TITLE_LENGTH = 1000  # A title may be a whole description.
BROWSERS_CHOICE = f"""head(COLLECT {{
  UNWIND keys(n) AS name WITH name, toLower(name) AS lower WITH name, {BROWSERS_RANK} AS rank
  WHERE rank IS NOT NULL RETURN n[name] ORDER BY rank, name LIMIT 1
}})"""
FIRST_READABLE = """head(COLLECT {
  UNWIND keys(n) AS name WITH name, n[name] AS value WHERE toStringOrNull(value) IS NOT NULL AND NOT value IS :: BOOLEAN
  RETURN value ORDER BY value IS :: STRING DESC, value IS :: INTEGER DESC, name LIMIT 1
})"""


class Detail(NamedTuple):
    """A query that tells of each node by itself, so that one can serve the nodes of several runs."""

    query: Callable[..., Mapping[str, Any]]
    arguments: tuple[Any, ...] = ()

    def of(self, cypher: Cypher, graph: Definition, ids: Sequence[str]) -> Mapping[str, Any]:
        """By element id, for those of the nodes that are still there."""
        return self.query(cypher, graph, ids, *self.arguments)


class Row(NamedTuple):
    """The relationships of one node."""

    far_ends: list[str]
    weights: list[Any]
    types: list[str]
    outgoing: list[bool]
    element_ids: list[str]
    properties: list[list[Any]]


NO_ROW = Row([], [], [], [], [], [])


def descriptions(cypher: Cypher, graph: Definition, ids: Sequence[str]) -> dict[str, Description]:
    """By element id, for those of the nodes that are still there."""
    choices = (BROWSERS_CHOICE, graph.key("n"), FIRST_READABLE)
    title = f"left(coalesce({', '.join(f'toStringOrNull({choice})' for choice in choices)}), $most)"
    columns = f"id, {graph.key('n')}, labels(n), {title}, {graph.stored_count('n')}"
    query = f"UNWIND $ids AS id {SEEK} WITH [{columns}] AS node RETURN collect(node)"
    found = {}
    for id, key, labels, text, count in collected(cypher, query, ids, most=TITLE_LENGTH):
        name = node_name(key, id)
        caption = str(name) if name != id else (text or id)[:CAPTION_LENGTH]
        found[id] = Description(name, tuple(sorted(labels)), caption, text or caption, count)
    return found


def properties(cypher: Cypher, _: Definition, ids: Sequence[str], names: Sequence[str]) -> dict[str, dict[str, Any]]:
    return properties_of(cypher, ids, names)


def relationships(
    cypher: Cypher, graph: Definition, ids: Sequence[str], with_ids: bool, properties: Sequence[str]
) -> dict[str, Row]:
    """By element id, for those of the nodes that are still there."""
    query = f"""UNWIND $ids AS id {SEEK}
CALL (n) {{
  MATCH (n)-[r{graph.types}]-(m) WITH r, m, {graph.relationship_passes("m")} AS passes WHERE passes
  RETURN collect(elementId(m)) AS others, collect({graph.weight}) AS weights, collect(type(r)) AS types,
    collect(endNode(r) = m) AS outgoing, collect({"elementId(r)" if with_ids else "null"}) AS relationships,
    collect({"[name IN $names | r[name]]" if properties else "null"}) AS properties
}}
RETURN id, others, weights, types, outgoing, relationships, properties"""
    answers = in_pieces(ids, lambda piece: cypher(query, ids=piece, names=list(properties), **graph.arguments))
    return {id: Row(*lists) for id, *lists in joined(answers)}


def isolating_options(cypher: Cypher, graph: Definition, ids: Sequence[str]) -> dict[str, list[str]]:
    """For each of these nodes, of which no relationship counts, the options that reject one."""
    tests = graph.relationship_tests("m")
    if graph.type_weights:
        tests["type_weights"] = "coalesce($type_weights[type(r)], 1.0) > 0"
    if not tests and not graph.relationship_types:
        return {}
    rejected = ", ".join(f"count(CASE WHEN {test} THEN null ELSE 1 END)" for test in tests.values())
    query = f"""UNWIND $ids AS id {SEEK}
CALL (n) {{ MATCH (n)-[r{graph.types}]-(m) RETURN count(r) AS stored, [{rejected or "count(null)"}] AS rejected }}
RETURN id, stored = 0 AND EXISTS {{ (n)--() }}, rejected"""
    options = {}
    for id, only_other_types, counts in cypher(query, ids=ids, **graph.arguments):
        rejecting = [option for option, count in zip(tests, counts, strict=False) if count]
        options[id] = ["relationship_types"] if only_other_types else rejecting
    return options

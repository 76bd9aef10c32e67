"""The queries with which a scan goes through a store. Each is a transaction of its own.

Cypher has no cursor that outlasts a transaction, and a scan by label always starts at the first node. But a node's
number can be sought. `id` is deprecated, and is the only way to one. Only an unfinished scan stores any.
"""

from __future__ import annotations

from dataclasses import replace

from ..._community import NodeRef
from ..._errors import warn
from ..._reading.pages import Page, Scope
from ..definition import Definition
from ..names import OWN_LABELS, WRITTEN_LABELS, any_of, node_name
from ..session.database import Cypher
from .survey import Survey


def numbers(cypher: Cypher, graph: Definition, scope: Scope) -> range:
    """With labels, their index has the nodes in order, and gives the first and the last at once."""
    for doubt in Survey.take(cypher, _of_seeds(graph, scope)).warnings:
        warn(doubt)
    ends = []
    for label in scope.labels or graph.node_labels or [None]:
        nodes = f"MATCH (n{any_of(label and [label])})"
        first, last = (f"COLLECT {{ {nodes} WITH n ORDER BY n {way} LIMIT 1 RETURN id(n) }}" for way in ("ASC", "DESC"))
        ends += cypher(f"RETURN {first} + {last}")[0][0]
    return range(min(ends), max(ends) + 1) if ends else range(0)


def page(cypher: Cypher, graph: Definition, scope: Scope, numbers: range) -> Page:
    of_seeds = _of_seeds(graph, scope)
    kinds = [f"NOT n{any_of([*scope.other_than, *OWN_LABELS])}", *[f"n{any_of(scope.labels)}"] * bool(scope.labels)]
    passes = " AND ".join([*graph.node_tests("n").values(), *of_seeds.node_tests("n").values()]) or "true"
    query = f"""UNWIND range($first, $last) AS number MATCH (n) WHERE id(n) = number
WITH n WHERE {" AND ".join(kinds)}
RETURN collect(CASE WHEN {passes} THEN [elementId(n), {graph.key("n")}] END),
  [min({graph.clash_at("n")}), min({of_seeds.clash_at("n")})]"""
    arguments = graph.arguments | of_seeds.arguments
    ((nodes, clashes),) = cypher(query, first=numbers.start, last=numbers.stop - 1, **arguments)
    faults = [one.explained(clash) for one, clash in zip((graph, of_seeds), clashes, strict=True) if clash]
    return Page([NodeRef(node_name(key, id), id, graph.key_property) for id, key in nodes], faults)


def kinds(cypher: Cypher) -> list[str]:
    ours = {*OWN_LABELS, *(label for (label,) in cypher(WRITTEN_LABELS))}
    known = [label for (label,) in cypher("CALL db.labels()") if label not in ours]
    return sorted(label for label in known if cypher(f"MATCH (n{any_of([label])}) RETURN 1 LIMIT 1"))


def _of_seeds(graph: Definition, scope: Scope) -> Definition:
    """With `seed_filter` for its only filter."""
    seeds = Definition(node_labels=graph.node_labels, parameters=graph.parameters)
    return replace(seeds, node_condition=seeds.condition(scope.seed_filter, "seed_filter", "n"))

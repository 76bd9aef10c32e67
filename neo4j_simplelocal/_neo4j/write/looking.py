"""The queries that show nodes as they are now, and that follow keys."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..._errors import listening
from ..._names import Typed
from ..lookup.indexes import Constraint
from ..lookup.nodes import Lookup
from ..names import BROWSERS_RANK, SEEK, WRITTEN_LABELS, node_name, quote
from ..session.database import Cypher, collected
from .known import Known
from .record import Record
from .sight import Node, Sight

LONGEST_CAPTION = 200
SAMPLE = 1000  # nodes, by which the property for captions is chosen
AS_THEY_ARE = f"""UNWIND $ids AS id {SEEK}
RETURN collect([id, labels(n), [name IN keys(n) WHERE name IN $names | [name, n[name]]], EXISTS {{ (n)--() }}])"""
IS_SHORT = "n[name] IS :: STRING | INTEGER AND size(toStringOrNull(n[name])) <= $longest"
MOST_TELLING_FIRST = f"""UNWIND $ids AS id {SEEK} UNWIND keys(n) AS name WITH n, name WHERE {IS_SHORT}
WITH name, toLower(name) AS lower, count(DISTINCT n[name]) AS different, max(n[name] IS :: INTEGER) AS are_numbers,
  max(size(toStringOrNull(n[name]))) AS longest
ORDER BY different DESC, {BROWSERS_RANK}, are_numbers, longest, name
RETURN collect(name)"""
CAPTIONS = f"""UNWIND $ids AS id {SEEK}
RETURN collect([id, head([name IN $names + keys(n) WHERE {IS_SHORT} | [name, n[name]]])])"""


def look(
    cypher: Cypher, constraints: Sequence[Constraint], key_properties: Mapping[str, str | None], names: Collection[Any]
) -> Sight:
    """The nodes with the element ids in `key_properties`, each named by its own, with these properties too."""
    written_labels = {label for (label,) in cypher(WRITTEN_LABELS)}
    wanted = {*names, *key_properties.values(), *(constraint.property_name for constraint in constraints)} - {None}
    rows = collected(cypher, AS_THEY_ARE, sorted(key_properties), names=sorted(wanted))
    nodes = {}
    for id, labels, entries, has_relationships in rows:
        node = Node(Known(id), labels, dict(entries), has_relationships)
        nodes[id] = node._replace(known=_with_key(node, key_properties[id], constraints, written_labels))
    for id, caption in _captions(cypher, [id for id, node in nodes.items() if not node.known.has_key]):
        if caption:
            nodes[id] = nodes[id]._replace(known=Known(id, *caption))
    return Sight(nodes, frozenset(constraints), written_labels)


def _with_key(
    node: Node, key_property: str | None, constraints: Sequence[Constraint], written_labels: Collection[str]
) -> Known:
    id = str(node.known.element_id)
    if key_property is not None and (key := node_name(node.properties.get(key_property), id)) != id:
        kinds = tuple(sorted(label for label in node.labels if label not in written_labels))
        return Known(id, key_property, key, by_key_property=True, labels=kinds)
    for label, name in constraints:
        if label in node.labels and (key := node_name(node.properties.get(name), id)) != id:
            return Known(id, name, key, labels=(label,))
    return node.known


def _captions(cypher: Cypher, ids: Sequence[str]) -> list[Any]:
    """Each id with a property's name and value: of the property that tells the most of these nodes apart."""
    if not ids:
        return []
    ((ranked,),) = cypher(MOST_TELLING_FIRST, ids=ids[:SAMPLE], longest=LONGEST_CAPTION)
    return collected(cypher, CAPTIONS, ids, names=ranked, longest=LONGEST_CAPTION)


def by_key_property(cypher: Cypher, lookup: Lookup, nodes: Collection[Known], may_scan: bool) -> dict[Known, str]:
    """The element ids of those whose value of the graph's `key_property` leads to one node."""
    names = {
        node: Typed(node.value) if node.element_id is None and isinstance(node.value, str) else node.value
        for node in nodes
        if node.by_key_property and node.property_name == lookup.key_property
    }
    with listening(quiet=True):  # The runs say so if a key has no index.
        found = dict(lookup.find_beyond_doubt(cypher, list(names.values()), may_scan))
    return {node: found[name].element_id for node, name in names.items() if name in found}


def _by_constraint(cypher: Cypher, constraints: Collection[Constraint], nodes: Collection[Known]) -> list[str]:
    keys: dict[Constraint, list[Any]] = defaultdict(list)
    for node in nodes:
        if node.labels and not node.by_key_property:
            keys[Constraint(node.labels[0], str(node.property_name))].append(node.value)
    ids = []
    for label, name in keys.keys() & constraints:
        query = f"UNWIND $ids AS key MATCH (n:{quote(label)} {{{quote(name)}: key}}) RETURN collect(elementId(n))"
        ids += collected(cypher, query, keys[Constraint(label, name)])
    return ids


def located(
    cypher: Cypher, lookup: Lookup, record: Record, nodes: Collection[Known], excluded: Collection[Known]
) -> dict[Known, Node]:
    """Those of the nodes of a record's question that are certain to be there, each as it is now.

    Only an index is asked for a key that has left its place, so that a deleted seed does not cost a scan each time.
    One of the `excluded` never has the label. If it has no key either, whoever has its element id stays out.
    """
    constraints, names = lookup.constraints_now(cypher), {record.write_property, *(n.property_name for n in nodes)}

    def look_at(ids: Collection[str | None]) -> Sight:
        return look(cypher, constraints, {id: lookup.key_property for id in ids if id}, names)

    sight = look_at([node.element_id for node in nodes])
    astray = [node for node in nodes if node.element_id and not sight.has_key_of(node.element_id, node)]
    typed = by_key_property(cypher, lookup, [node for node in nodes if node.element_id is None], may_scan=True)
    elsewhere = [
        *typed.values(),
        *by_key_property(cypher, lookup, astray, may_scan=record.is_renumbered).values(),
        *_by_constraint(cypher, constraints, astray),
    ]
    if elsewhere:
        sight = replace(sight, nodes={**sight.nodes, **look_at(elsewhere).nodes})
    marked = {id for id, node in sight.nodes.items() if record.has_marked(node)}
    marked.update(sight.nodes.keys() & {node.element_id for node in excluded if not node.has_key})
    found = sight.recognised([node for node in nodes if node.element_id], marked) | typed
    return {node: sight.nodes[id] for node, id in found.items() if id in sight.nodes}

"""The query for the nodes that have some values. It answers as `rows_query` does, as if each value were a node."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ..definition import Definition
from ..lookup.indexes import Index
from .value_indexes import ValueIndexes, seek
from .values import stored_as


def values_query(graph: Definition, indexes: ValueIndexes, names: Sequence[str]) -> tuple[str, dict[str, Any]]:
    """With its parameters. It examines up to $limit nodes for each value, and gives a record for each property."""
    values: dict[str, list[Any]] = {name: [] for name in indexes.properties}
    for name in names:
        of = next(one for one in indexes.properties if name.startswith(f"{one}="))
        text = name.removeprefix(f"{of}=")
        values[of].append([name, stored_as(text), '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'])
    parts = [_of_property(graph, place, indexes.on(name)) for place, name in enumerate(values)]
    index_names = [[index.name for index in indexes.on(name)] for name in values]
    return "\nUNION ALL\n".join(parts), {"values": list(values.values()), "indexes": index_names}


def _of_property(graph: Definition, place: int, indexes: Sequence[Index]) -> str:
    """A value is its name, the ways in which it can be stored, and its text as a phrase of Lucene's."""
    seeks = [
        f"{seek(index)} IN value[1] RETURN m"
        if index.kind == "RANGE"
        else f"CALL db.index.fulltext.queryNodes($indexes[{place}][{number}], value[2], {{limit: $limit + 1}}) "
        "YIELD node AS m RETURN m"
        for number, index in enumerate(indexes)
    ]
    passes = " AND ".join(graph.node_tests("m").values()) or "true"
    # One node past the limit tells that there are more. The LIMIT comes before the filters, or it would bound nothing.
    return f"""UNWIND $values[{place}] AS value
CALL (value) {{
  CALL (value) {{ {" UNION ".join(seeks)} }}
  WITH m LIMIT $limit + 1 RETURN collect(m) AS found
}}
WITH value[0] AS id, size(found) AS stored, found[..$limit] AS seen
WITH id, stored, size(seen) AS examined, [m IN seen WHERE {passes}] AS ms,
  head([clash IN [m IN seen | {graph.clash_at("m")}] WHERE clash IS NOT NULL]) AS clash
RETURN collect(id) AS ids, collect(examined) AS examined, [] AS weighed, collect(stored) AS stored,
  [] AS keys, [] AS members, [] AS properties,
  collect([m IN ms | elementId(m)]) AS others, collect([m IN ms | 1.0]) AS weights,
  collect([m IN ms | labels(m)]) AS labels, collect(CASE WHEN clash IS NOT NULL THEN [id, clash] END) AS clashes,
  collect([m IN ms | {graph.stored_count("m")}]) AS counts"""

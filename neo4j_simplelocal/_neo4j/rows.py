"""The query that reads neighbourhoods, and its answer as arrays.

The driver takes far longer over a record than over an item of a list, so one record holds the lists of many nodes.
But not of all: while the client decodes one record, the server is already reading the next.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from .._flow.jit import Array
from .._flow.region import Rows
from .definition import Definition
from .names import SEEK, any_of


def query(graph: Definition, filtered: bool, member_labels: Sequence[str] | None) -> str:
    """Examines up to $limit relationships of each node in $chunks, and gives a record for each chunk."""

    def each(value: str) -> str:
        return f"collect(CASE WHEN counts THEN {value} END)" if filtered else f"collect({value})"

    judged = f" WITH r, m, {graph.counts('m')} AS counts" if filtered else ""
    # The LIMIT comes before the filters, or it would not bound what is examined. In place of collect(null), a
    # plain [] would be a grouping key, and a node without relationships would give no row.
    return f"""UNWIND $chunks AS chunk
CALL (chunk) {{
  UNWIND chunk AS id {SEEK}
  CALL (n) {{
    MATCH (n)-[r{graph.types}]-(m) WITH r, m LIMIT $limit{judged}
    RETURN count(*) AS seen, {each("elementId(m)")} AS ms,
      {each(graph.weight) if graph.weighted else "collect(null)"} AS ws
  }}
  RETURN collect(id) AS ids, collect(seen) AS examined,
    collect(CASE WHEN seen < $limit THEN seen ELSE {graph.stored_count("n")} END) AS stored,
    {f"collect([{graph.key('n')}])" if graph.key_property else "[]"} AS keys,
    {f"collect(n{any_of(member_labels)})" if member_labels else "[]"} AS members,
    collect(ms) AS others, collect(ws) AS weights
}}
RETURN ids, examined, stored, keys, members, others, weights"""


def examined(graph: Definition) -> str:
    """The relationships that `query` examines for the nodes in $ids, from `a` by `r` to `b`."""
    first = f"CALL (n) {{ MATCH (n)-[r{graph.types}]-(b) RETURN r, b LIMIT $limit }}"
    return f"UNWIND $ids AS id {SEEK} {first} WITH n AS a, r, b"


class Chunk(NamedTuple):
    ids: Array
    keys: list[Any]
    are_members: list[bool]
    stored_counts: list[int]
    examined: int
    rows: Rows
    whole: Array  # which rows are complete
    bounds: dict[int, float]  # on the degree, for the others
    bad_weight: bool
    shrank: bool  # a node lost relationships while they were read

    @classmethod
    def of(cls, graph: Definition, number: Callable[[list[str]], Array], record: Sequence[Any]) -> Chunk:
        """`number` turns element ids into the ids of a memo."""
        asked, seen, stored, keys, members, others, weight_lists = record
        starts = np.cumsum([0, *map(len, others)], dtype=np.int64)
        weights, valid = np.ones(starts[-1]), True
        if graph.weighted:
            weights, valid = checked_weights(list(chain.from_iterable(weight_lists)))
        unseen = np.subtract(stored, seen)
        bounds = {}
        for i in np.flatnonzero(unseen).tolist():
            part = weights[starts[i] : starts[i + 1]].tolist()
            bounds[i] = _degree_bound(others[i], part, graph.single)
            others[i] = [asked[i]] * len(part)  # Its neighbours need no ids.
        rows = Rows(starts, number(list(chain.from_iterable(others))), weights)
        return cls(
            ids=number(asked),
            keys=[key for (key,) in keys],
            are_members=members,
            stored_counts=stored,
            examined=sum(seen),
            rows=rows,
            whole=np.flatnonzero(unseen == 0),
            bounds=bounds,
            bad_weight=not valid,
            shrank=bool((unseen < 0).any()),
        )


def checked_weights(values: list[Any]) -> tuple[Array, bool]:
    """The weights, and whether all are valid."""
    if not set(map(type, values)) <= {float, int}:
        return np.ones(len(values)), False
    weights = np.fromiter(values, float, len(values))
    return weights, bool((np.isfinite(weights) & (weights >= 0)).all())


def _degree_bound(neighbours: list[str], weights: list[float], single: bool) -> float:
    if not single:
        return float(sum(weights))
    heaviest: dict[str, float] = {}
    for neighbour, weight in zip(neighbours, weights, strict=True):
        heaviest[neighbour] = max(weight, heaviest.get(neighbour, 0.0))
    return float(sum(heaviest.values()))

"""The query that reads neighbourhoods, and its answer as arrays.

The driver takes far longer over a record than over an item of a list, so one record holds the lists of many nodes.
But not of all: while the client decodes one record, the server is already reading the next.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from itertools import accumulate, compress
from typing import Any, NamedTuple

import numpy as np

from ..._flow.jit import Array
from ..._flow.region import Rows
from ..definition import Definition
from ..filters.condition import Clash
from ..names import SEEK, any_of, quote
from ..session.database import joined
from .survey import Survey
from .weights import checked_weights

# In a list of one, the value of the first of the $constraints that the node `n` falls under.
UNIQUE_KEY = """[own IN [labels(n)] |
  head([unique IN $constraints WHERE unique[0] IN own AND n[unique[1]] IS NOT NULL | n[unique[1]]])]"""


def rows_query(
    graph: Definition,
    survey: Survey,
    member_labels: Sequence[str] | None,
    with_counts: bool,
    with_labels: bool,
    has_constraints: bool,
    properties: Sequence[str],
) -> str:
    """Examines up to $limit relationships of each node in $chunks, and gives a record for each chunk.

    `with_counts` adds each neighbour's stored count, which spares a query for it. `with_labels` adds its labels too.
    Each node that is asked for comes with these of its `properties`.
    """
    filtered = survey.filtered

    def each(value: str) -> str:
        return f"collect(CASE WHEN passes THEN {value} END)" if filtered else f"collect({value})"

    # An aggregate costs the server something for each relationship, so there is none that can be done without.
    aggregates = {"ms": each("elementId(m)")}
    if filtered:
        aggregates["seen"] = "count(*)"
    if graph.weighted:
        aggregates["ws"] = each(graph.weight)
    if graph.default_weight is not None:
        aggregates["own"] = f"count(r.{quote(str(graph.relationship_weight_property))})"
    if (clash := graph.clash_at("m", with_relationship=True)) != "null":
        if filtered and not any(condition.may_pass_by_clash for condition in graph.conditions):
            clash = f"CASE WHEN passes THEN null ELSE {clash} END"
        aggregates["clash"] = f"min({clash})"
    by_factor = graph.counts_by_factor("m") if survey.counts_are_degrees else []
    counts = [graph.stored_count("m"), *by_factor] if with_counts else []
    aggregates |= {f"c{i}": each(count) for i, count in enumerate(counts)}
    if with_counts and with_labels:
        aggregates["ls"] = each("labels(m)")

    seen = "seen" if filtered else "size(ms)"
    key = f"[{graph.key('n')}]" if graph.key_property else UNIQUE_KEY
    columns = {
        "ids": "collect(id)",
        "examined": f"collect({seen})",
        "weighed": "collect(own > 0)" if "own" in aggregates else "[]",
        "stored": f"collect(CASE WHEN {seen} < $limit THEN {seen} ELSE {graph.stored_count('n')} END)",
        "keys": f"collect({key})" if graph.key_property or has_constraints else "[]",
        "members": f"collect(n{any_of(member_labels)})" if member_labels else "[]",
        "properties": f"collect([{', '.join(f'n.{quote(name)}' for name in properties)}])" if properties else "[]",
        "others": "collect(ms)",
        "weights": "collect(ws)" if graph.weighted else "[]",
        "labels": "collect(ls)" if "ls" in aggregates else "[]",
        "clashes": "collect(CASE WHEN clash IS NOT NULL THEN [id, clash] END)" if "clash" in aggregates else "[]",
    } | {f"counts{i}": f"collect(c{i})" for i in range(len(counts))}
    judged = f" WITH r, m, {graph.relationship_passes('m')} AS passes" if filtered else ""
    # The LIMIT comes before the filters, or it would not bound what is examined.
    return f"""UNWIND $chunks AS chunk
CALL (chunk) {{
  UNWIND chunk AS id {SEEK}
  CALL (n) {{
    MATCH (n)-[r{graph.types}]-(m) WITH r, m LIMIT $limit{judged}
    RETURN {_named(aggregates)}
  }}
  RETURN {_named(columns)}
}}
RETURN {", ".join(columns)}"""


def _named(values: dict[str, str]) -> str:
    return ", ".join(f"{value} AS {name}" for name, value in values.items())


def examined_pattern(graph: Definition) -> str:
    """The relationships that `rows_query` examines for the nodes in $ids, from `a` by `r` to `b`."""
    first = f"CALL (n) {{ MATCH (n)-[r{graph.types}]-(b) RETURN r, b LIMIT $limit }}"
    return f"UNWIND $ids AS id {SEEK} {first} WITH n AS a, r, b"


class Partial(NamedTuple):
    """What the first relationships of a node have shown, where it has more."""

    examined: int
    stored_count: int
    degree_bound: float
    neighbours: int
    has_own_weight: bool  # one that is not `default_weight`, if that is given
    heads: Array = np.empty(0, np.int64)  # a memo's ids for their far ends, where a graph is derived from them
    weights: Array = np.empty(0)

    def with_row(self, id: int, heads: Array, weights: Array, single: bool) -> Partial:
        """The same for a node whose first relationships have made these edges."""
        bound, neighbours = _bounds(id, heads.tolist(), weights.tolist(), single)
        return Partial(self.examined, self.stored_count, bound, neighbours, self.has_own_weight)


class Examined(NamedTuple):
    """What a run takes from examining some nodes, whether that took a query or not. Nodes go by a memo's ids."""

    whole: Array  # the nodes whose rows are complete, in the order in which they were asked for
    row_numbers: Array  # of each of them in `rows`
    rows: Rows
    has_own_weight: Array  # for each of them, as in `Partial`
    partial: dict[int, Partial]  # the other nodes


class Chunk(NamedTuple):
    """A record of the answer."""

    ids: Array
    keys: list[Any]
    are_members: list[bool]
    properties: list[list[Any]]
    stored_counts: list[int]
    reads: int
    examined: Examined
    counted: Array  # the neighbours whose counts came along
    counts: Array  # a row of their stored counts, and one for each type in `counted_factors` if counts are degrees
    labels: list[list[str]]  # of each of them, if those came along too
    clashes: dict[int, Clash]  # by the id of a node at whose relationships a filter has met one
    bad_weight: bool
    shrank: bool  # a node lost relationships while they were read

    @classmethod
    def of(
        cls, graph: Definition, number: Callable[[list[str]], Array], keeps_parts: bool, record: Sequence[Any]
    ) -> Chunk:
        """`number` turns element ids into the ids of a memo. `keeps_parts` keeps the rows that are not whole."""
        asked, seen, weighed, stored, keys, members, properties = record[:7]
        others, weight_lists, label_lists, clashes, *count_lists = record[7:]
        ids = number(asked)
        starts = np.fromiter(accumulate(map(len, others), initial=0), np.int64, len(others) + 1)
        if graph.weighted:
            weights, valid = checked_weights(joined(weight_lists))
        else:
            weights, valid = np.ones(starts[-1]), True
        has_own_weight = np.array(weighed, bool) if weighed else np.zeros(len(asked), bool)

        unseen = np.subtract(stored, seen)
        partial = {}
        for i in np.flatnonzero(unseen).tolist():
            part = weights[starts[i] : starts[i + 1]]
            bound, neighbours = _bounds(asked[i], others[i], part.tolist(), graph.single)
            probe = Partial(seen[i], stored[i], bound, neighbours, bool(has_own_weight[i]))
            if keeps_parts:
                probe = probe._replace(heads=number(others[i]), weights=part)
            else:
                others[i] = [asked[i]] * len(part)  # Its neighbours need no ids.
            partial[int(ids[i])] = probe
        rows = Rows(starts, number(joined(others)), weights)
        whole = np.flatnonzero(unseen == 0)

        counts = np.array(list(map(joined, count_lists)), np.int64)
        has_ids = (unseen == 0) | keeps_parts
        counted = np.flatnonzero(np.repeat(has_ids, np.diff(starts))) if count_lists else np.empty(0, np.int64)
        return cls(
            ids=ids,
            keys=[key for (key,) in keys],
            are_members=members,
            properties=properties,
            stored_counts=stored,
            reads=sum(seen),
            examined=Examined(ids[whole], whole, rows, has_own_weight[whole], partial),
            counted=rows.ids[counted],
            counts=counts[:, counted] if count_lists else counts,
            labels=joined(label_lists),
            clashes={int(number([id])[0]): clash for id, clash in clashes},
            bad_weight=not valid,
            shrank=bool((unseen < 0).any()),
        )


def _bounds(node: Hashable, neighbours: Sequence[Hashable], weights: list[float], single: bool) -> tuple[float, int]:
    """The least degree and the fewest neighbours that a node with these relationships can have."""
    count = len(set(compress(neighbours, weights)) - {node})
    if not single:
        return float(sum(weights)), count
    heaviest: dict[Hashable, float] = {}
    for neighbour, weight in zip(neighbours, weights, strict=True):
        heaviest[neighbour] = max(weight, heaviest.get(neighbour, 0.0))
    return float(sum(heaviest.values())), count

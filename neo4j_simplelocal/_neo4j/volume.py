"""A scan for vol(V) that stops as soon as it has seen enough, and the report of a bad weight."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .._errors import SimpleLocalError, warn
from .._files.weights import weight_problem
from .._reading.budget import UNLIMITED, Meter, Stop
from .database import Cypher
from .definition import Definition
from .names import any_of, quote
from .survey import Survey

VALID = "CASE WHEN w IS :: INTEGER | FLOAT THEN w >= 0 AND w < Infinity ELSE false END"
MARGIN = 0.6  # A relationship adds twice its weight to the volume, so 0.5 would be just enough.
REMEDY = "Give `total_volume`, or `epsilon` in place of `delta`, to avoid that."


@dataclass(frozen=True)
class Volume:
    """What is known of vol(V)."""

    at_least: float = 0.0
    exact: bool = False
    examined: int = 0  # by the scan that found it
    gave_up: bool = False  # That scan reached its limit first.


def scan(
    cypher: Cypher, graph: Definition, survey: Survey, meter: Meter, volume_cap: float, typical: float, most: float
) -> Volume:
    """Scan until the volume seen reaches `volume_cap`, to the end, or over `most` relationships.

    `typical` is a guess at the weight of one.
    """
    match, rows = _source(graph, survey)
    if volume_cap == math.inf:
        assert survey.counts is not None, "a whole scan is worth the counts"
        if min(rows, survey.counts.labelled_relationships or rows) >= meter.reads_left:
            raise Stop("max_reads", f"The graph's total volume takes a scan of {rows:,} relationships. {REMEDY}")
        warn(f"The graph's total volume is not stored, so up to {rows:,} relationships are scanned once. {REMEDY}")
    query = f"{match} WITH a, r, b LIMIT $limit {_summary(graph)}"
    wanted = MARGIN * volume_cap / typical + 16
    while True:
        limit = int(min(wanted, rows + 1024, meter.reads_left, most))
        if limit <= 0:
            raise Stop("max_reads")
        examined, weight, bad = cypher(query, limit=limit, **graph.arguments)[0]
        meter.reads += examined
        if examined < limit and bad is not None:  # Short of the end, passing over a bad weight leaves a lower bound.
            raise bad_weight(cypher, graph, "MATCH (a)-[r]->(b) WHERE elementId(r) = $id", id=bad)
        if examined < limit or 2 * weight >= volume_cap:
            return Volume(2 * float(weight), examined < limit, examined)
        most -= limit
        if most <= limit:  # The next would start over, and get no further.
            return Volume(2 * float(weight), False, examined, gave_up=True)
        rows = max(rows, 2 * limit)
        wanted = limit * min(max(2, MARGIN * volume_cap / weight), 64) if weight else limit * 8
        if 2 * wanted > most:  # No scan could follow the next, so let it go as far as it may.
            wanted = most


def _source(graph: Definition, survey: Survey) -> tuple[str, int]:
    """The pattern that passes over less to find the graph's relationships, and the most rows that it gives."""
    by_type = f"MATCH (a)-[r{graph.types}]->(b)"
    # Optional, so that a bare node counts toward the limit.
    by_label = f"MATCH (a{any_of(graph.node_labels)}) OPTIONAL MATCH (a)-[r{graph.types}]->(b)"
    if survey.counts is None:
        return by_label if graph.node_labels else by_type, UNLIMITED
    labelled = survey.counts.labelled_nodes + survey.counts.labelled_relationships
    if survey.filtered and graph.node_labels and labelled < survey.counts.relationships:
        return by_label, labelled
    return by_type, survey.counts.relationships


def _summary(graph: Definition) -> str:
    counted = f"r IS NOT NULL AND {graph.counts('a', 'b')}"
    rows = f"WITH a, r, b, CASE WHEN {counted} THEN {graph.weight} ELSE 0 END AS w WITH a, r, b, w, {VALID} AS valid"
    weight, bad = "CASE WHEN valid THEN toFloat(w) ELSE 0.0 END", "min(CASE WHEN NOT valid THEN elementId(r) END)"
    if not graph.single:
        return f"{rows} RETURN count(*), sum({weight}), {bad}"
    pair = "CASE WHEN elementId(a) < elementId(b) THEN [a, b] ELSE [b, a] END"
    return (
        f"{rows} WITH {pair} AS pair, count(*) AS examined, max({weight}) AS w, {bad} AS bad "
        "RETURN sum(examined), sum(w), min(bad)"
    )


def bad_weight(cypher: Cypher, graph: Definition, match: str, **parameters: object) -> Exception:
    """The error that names the first relationship of `match`, from `a` by `r` to `b`, whose weight is not valid."""
    key = str(graph.relationship_weight_property)
    ends = f"coalesce({graph.key('a')}, elementId(a)) AS tail, coalesce({graph.key('b')}, elementId(b)) AS head"
    rows = cypher(
        f"{match} WITH a, r, b, {graph.weight} AS w WHERE {graph.counts('b')} AND NOT {VALID} "
        f"RETURN elementId(r), type(r), {ends}, r.{quote(key)} LIMIT 1",
        **graph.arguments,
        **parameters,
    )
    if not rows:
        return Stop("graph_changed")
    id, kind, start, end, weight = rows[0]
    problem = weight_problem(weight, key) or "weighs more than a float can hold. Scale `type_weights` down."
    return SimpleLocalError(f"The {kind} relationship {id} between {start!r} and {end!r} {problem}")

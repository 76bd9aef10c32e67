"""A scan for vol(V) that stops as soon as it has seen enough. Each try starts over, with a higher limit."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..._errors import warn
from ..._notices import Notice
from ..._reading.budget import UNLIMITED, Stop
from ..definition import Definition
from ..names import any_of
from .source import Source
from .survey import Survey
from .weights import VALID, bad_weight

MARGIN = 0.55  # A relationship adds twice its weight to the volume, so 0.5 would be just enough.
SPARE = 16  # relationships, for a scan so short that a few light ones would foil it
PAST_THE_END = 1024  # relationships beyond those that were counted: only a scan that falls short has seen them all
LEAST_GROWTH, MOST_GROWTH = 2, 64  # of the limit, from one try to the next
BLIND_GROWTH = 8  # the same after a try that met no weight at all
LIMIT_DIGITS = 3  # binary; see `rounded_up`


@dataclass(frozen=True)
class Volume:
    """What is known of vol(V)."""

    at_least: float = 0.0
    exact: bool = False
    examined: int = 0  # by the scan that found it
    gave_up: bool = False  # That scan reached its limit first.


def first_limit(volume: float, typical_weight: float) -> float:
    """How many relationships it should take to meet this much volume."""
    return MARGIN * volume / typical_weight + SPARE


def next_limit(limit: int, weight: float, volume: float) -> float:
    """The same, after `limit` relationships have weighed only this much."""
    if not weight:
        return limit * BLIND_GROWTH
    return limit * min(max(MARGIN * volume / weight, LEAST_GROWTH), MOST_GROWTH)


def rounded_up(limit: float) -> int:
    """By at most a quarter, to one of a few limits, so that the runs of a batch can share their scans."""
    whole = math.ceil(min(limit, UNLIMITED))
    unit = 1 << max(whole.bit_length() - LIMIT_DIGITS, 0)
    return -(-whole // unit) * unit


def scan_whole(source: Source, survey: Survey) -> Volume:
    """vol(V) itself. It is not kept for another run, since nothing cheaper than a scan shows that it still holds."""
    assert survey.counts is not None, "a whole scan is worth the counts"
    _, rows = _pattern(source.graph, survey)
    if min(rows, survey.counts.labelled_relationships or rows) >= source.meter.reads_left:
        raise Stop("max_reads", Notice("volume_scan_cost", rows=rows))
    found = scan(source, survey, math.inf, typical_weight=1.0, most=math.inf)
    warn(Notice("volume_scanned", examined=found.examined, volume=found.at_least))
    return found


def scan(source: Source, survey: Survey, volume_cap: float, typical_weight: float, most: float) -> Volume:
    """Scan until the volume seen reaches `volume_cap`, to the end, or over `most` relationships in all."""
    graph = source.graph
    pattern, rows = _pattern(graph, survey)
    query = f"{pattern} WITH a, r, b LIMIT $limit {_summary(graph)}"
    wanted = first_limit(volume_cap, typical_weight)
    while True:
        limit = int(min(rounded_up(wanted), rows + PAST_THE_END, source.meter.reads_left, most))
        if limit <= 0:
            raise Stop("max_reads")
        examined, weight, bad = source.scan(query, limit)
        reached_the_end = examined < limit
        if reached_the_end and bad is not None:  # Short of the end, passing over a bad weight leaves a lower bound.
            raise bad_weight(source.cypher, graph, "MATCH (a)-[r]->(b) WHERE elementId(r) = $id", id=bad)
        if reached_the_end or 2 * weight >= volume_cap:
            return Volume(2 * float(weight), reached_the_end, examined)
        most -= limit
        if most <= limit:  # The next would start over, and get no further.
            return Volume(2 * float(weight), False, examined, gave_up=True)
        rows = max(rows, LEAST_GROWTH * limit)
        wanted = next_limit(limit, weight, volume_cap)
        if 2 * rounded_up(wanted) > most:  # No scan could follow the next, so let it go as far as it may.
            wanted = most


def _pattern(graph: Definition, survey: Survey) -> tuple[str, int]:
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
    counted = f"r IS NOT NULL AND {graph.relationship_passes('a', 'b')}"
    rows = f"WITH a, r, b, CASE WHEN {counted} THEN {graph.weight} ELSE 0 END AS w WITH a, r, b, w, {VALID} AS valid"
    weight, bad = "CASE WHEN valid THEN toFloat(w) ELSE 0.0 END", "min(CASE WHEN NOT valid THEN elementId(r) END)"
    if not graph.single:
        return f"{rows} RETURN count(*), sum({weight}), {bad}"
    pair = "CASE WHEN elementId(a) < elementId(b) THEN [a, b] ELSE [b, a] END"
    return (
        f"{rows} WITH {pair} AS pair, count(*) AS examined, max({weight}) AS w, {bad} AS bad "
        "RETURN sum(examined), sum(w), min(bad)"
    )

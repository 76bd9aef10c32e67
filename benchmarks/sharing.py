"""`detect` with `via` against the rules that people use, and against GDS's pipeline for the same job."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import neo4j
import numpy as np

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.names import quote
from neo4j_simplelocal._reading.ties import MOST_SHARED
from neo4j_simplelocal._sandbox.server import Sandbox

from . import records
from .database import with_gds
from .measure import overlap, race, table, target, timed
from .records import Records, Trial
from .stores import Store

TRIALS, TIMED = 200, 20
CUTOFFS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)  # of Jaccard similarity
SIMILAR = "relationshipTypes: ['SIMILAR'], relationshipWeightProperty: 'score'"
PARTS = "YIELD nodeId, {0} RETURN collect([elementId(gds.util.asNode(nodeId)), {0}])"
COMPONENTS = f"CALL gds.wcc.stream('shared', {{{SIMILAR}, threshold: $cutoff}}) {PARTS.format('componentId')}"
LOUVAIN = f"CALL gds.louvain.stream('shared', {{{SIMILAR}}}) {PARTS.format('communityId')}"


def gds_pipeline(driver: neo4j.Driver, data: Records, ids: list[str], trials: Sequence[Trial]) -> tuple[float, float]:
    """F1 of the best of its clusterings, and the seconds for a projection, the similarities and that clustering."""
    member, number = quote(data.labels[0]), {id: i for i, id in enumerate(ids)}

    def similarities() -> None:
        driver.execute_query("CALL gds.graph.drop('shared', false)")
        driver.execute_query(
            f"MATCH (thing:!{member}) WHERE COUNT {{ (thing)--() }} <= $most MATCH (member:{member})--(thing) "
            "RETURN gds.graph.project('shared', member, thing, {relationshipType: 'HAS'})",
            most=MOST_SHARED,
        )
        driver.execute_query(
            "CALL gds.nodeSimilarity.mutate('shared', {mutateRelationshipType: 'SIMILAR', mutateProperty: 'score'})"
        )

    def clustering(query: str, cutoff: float) -> tuple[float, float]:
        answer, seconds = timed(partial(driver.execute_query, query, cutoff=cutoff))
        part_of_node = -1 - np.arange(len(ids))
        for id, part in answer.records[0][0]:
            part_of_node[number[id]] = part
        return records.mean_f1(part_of_node, trials), seconds

    (preparing,) = race(similarities, rounds=2)
    score, seconds = max([clustering(LOUVAIN, 0), *(clustering(COMPONENTS, cutoff) for cutoff in CUTOFFS)])
    return score, preparing + seconds


def compared(driver: neo4j.Driver, data: Records) -> tuple[list[Any], list[Any]]:
    """A row of F1, and one of times."""
    ids, trials, graph = data.store(driver), data.trials(TRIALS), sl.Neo4jGraph(driver)
    seed_sets = [[ids[seed]] for seed, _ in trials]

    def recovery(**options: Any) -> float:
        pairs = zip(sl.detect_many(graph, seed_sets, **options), trials, strict=True)
        nodes = ((found.nodes, group) for found, (_, group) in pairs if isinstance(found, sl.Community))
        return sum(overlap(found, [ids[node] for node in group])[2] for found, group in nodes) / len(trials)

    members = recovery(member_labels=data.labels[:1])
    via, batch = timed(partial(recovery, via=["*"]))
    single = float(np.median([timed(partial(sl.detect, graph, seeds, via=["*"]))[1] for seeds in seed_sets[:TIMED]]))
    gds, pipeline = gds_pipeline(driver, data, ids, trials)
    scores = [via, data.rule(trials, 1), data.rule(trials, 2), gds, members]
    return [data.name, *scores], [data.name, len(data.links), single, batch, pipeline, pipeline / single]


def store_in(work: Path) -> Store:
    store = Store(Sandbox(work / "sharing"), "Record")
    with store.running():  # The first start makes the folders that GDS goes into.
        return store


def run(work: Path, data: Path | None) -> None:
    generated = [records.duplicates(3000, range(1, 5)), records.duplicates(6000, range(2, 9))]
    with with_gds(store_in(work)) as driver:
        rows = [compared(driver, one) for one in (*records.public(data), records.demo_bank(), *generated)]
    scores = [row for row, _ in rows]
    table(
        ["F1", "via", "share one", "share two", "GDS", "member_labels"],
        ([name, *map("{:.2f}".format, row)] for name, *row in scores),
    )
    headings = ["", "relationships", "detect, s", f"{TRIALS} seeds, s", "GDS, s", "GDS over detect"]
    table(headings, (times for _, times in rows))
    target("mean F1 with via", float(np.mean([row[1] for row in scores])), least=0.82)
    target("the most that it is behind the better rule", max(max(row[2:4]) - row[1] for row in scores), most=0.08)

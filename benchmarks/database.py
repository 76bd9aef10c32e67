"""`improve` on the stored brain scan: against one read of what it needs, against GDS, and its memory."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import neo4j
import numpy as np

import neo4j_simplelocal as sl
from neo4j_simplelocal._sandbox import artifacts

from .measure import allocated, race, table, target, timed
from .scans import GRAPH, Scan
from .stores import Store

ONE_READ = """UNWIND $ids AS id MATCH (n)-[r:NEAR]-(m) WHERE elementId(n) = id
RETURN id, collect(elementId(m)), collect(r.weight)"""
AROUND = "UNWIND $ids AS id MATCH (n)-[:NEAR*0..1]-(m) WHERE elementId(n) = id RETURN collect(DISTINCT elementId(m))"
WEIGHT = "relationshipWeightProperty: 'weight'"
GDS = {
    "projection": "CALL gds.graph.project('scan', 'Voxel', {NEAR: {orientation: 'UNDIRECTED', properties: 'weight'}})",
    "Leiden": f"CALL gds.leiden.stats('scan', {{{WEIGHT}}})",
    "personalised PageRank": f"""MATCH (n) WHERE elementId(n) IN $ids WITH collect(n) AS seeds
        CALL gds.pageRank.stats('scan', {{sourceNodes: seeds, {WEIGHT}}}) YIELD ranIterations RETURN ranIterations""",
    "drop": "CALL gds.graph.drop('scan')",
}


@contextmanager
def with_gds(store: Store) -> Iterator[neo4j.Driver]:
    conf, setting = store.sandbox.home / "conf" / "neo4j.conf", "dbms.security.procedures.unrestricted=gds.*\n"
    conf.write_text(conf.read_text().replace(setting, "") + setting)
    jars = artifacts.jars(Path(__file__).with_name("gds-pins.txt"))
    copies = [Path(shutil.copy(jar, store.sandbox.home / "plugins")) for jar in jars]
    try:
        with store.running() as driver:
            yield driver
    finally:
        for copy in copies:
            copy.unlink()


def run(work: Path) -> None:
    scan = Scan.atlas().cropped()
    store = scan.stored(work)
    with with_gds(store) as driver:
        graph = sl.Neo4jGraph(driver, **GRAPH, total_volume=store.volume)

        def around(voxels: list[int]) -> list[str]:
            return list(driver.execute_query(AROUND, ids=store.element_ids(driver, voxels)).records[0][0])

        reference = around(scan.seeds())
        found = sl.improve(graph, reference, delta=0.1)
        needed = list({*reference, *found.nodes})
        call, read = race(
            lambda: sl.improve(graph, reference, delta=0.1),
            lambda: driver.execute_query(ONE_READ, ids=needed),
            rounds=12,
        )
        seeds = store.element_ids(driver, scan.seeds())
        passes = [
            [timed(partial(driver.execute_query, query, ids=seeds))[1] for query in GDS.values()] for _ in range(2)
        ]
        projection, leiden, pagerank, _ = np.min(passes, axis=0).tolist()
        rivals = ["improve", "one read of the neighbourhoods of R and S", *(f"GDS {name}" for name in GDS)]
        table(["", "seconds"], zip(rivals, (call, read, projection, leiden, pagerank), strict=False))
        print(f"improve: {found.work.relationships_read:,} relationships in {found.work.queries} queries")
        work_done = sl.improve(graph, reference, delta=0.1).work
        print(f"{work_done.database_seconds:.2f} s in queries and {work_done.solver_seconds:.2f} s between them")
        target("improve over one read", call / read, most=1.7)
        target("projection and Leiden over improve", (projection + leiden) / call, least=10)
        print(f"Projecting pays off after {(projection + leiden) / call:.0f} communities with Leiden, and ", end="")
        print(f"{'never' if pagerank >= call else f'after {projection / (call - pagerank):.0f}'} with PageRank.")

        rows = []
        voxels = np.random.default_rng(0).permutation(scan.intensity.size)
        for name, given in (
            ("ventricle", reference),
            *((f"{n} voxels", around(voxels[:n].tolist())) for n in (75, 750)),
        ):
            job = partial(sl.improve, graph, given, delta=0.1)
            reads, (seconds,) = job().work.relationships_read, race(job, rounds=2)
            rows.append((name, reads, seconds, 1e6 * seconds / reads, allocated(job) / reads))
        table(["reference set", "reads", "seconds", "µs a read", "bytes a read"], rows)
        target("bytes a read", max(row[-1] for row in rows), most=200)

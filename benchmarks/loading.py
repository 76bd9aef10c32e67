"""`simplelocal load` against LOAD CSV, each into an empty database with the key's constraint."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import neo4j
import numpy as np

from neo4j_simplelocal._sandbox.server import Sandbox

from . import graphs
from .measure import command, table, target, timed
from .stores import Store

LOAD_CSV = """LOAD CSV WITH HEADERS FROM 'file:///edges.csv' AS row CALL (row) {
  MERGE (a:Node {id: row.source}) MERGE (b:Node {id: row.target}) CREATE (a)-[:LINK {weight: toFloat(row.weight)}]->(b)
} IN TRANSACTIONS OF 20000 ROWS"""


def load_csv(driver: neo4j.Driver) -> None:
    with driver.session() as session:
        session.run("CREATE CONSTRAINT FOR (n:Node) REQUIRE n.id IS UNIQUE").consume()
        session.run(LOAD_CSV).consume()


def once(work: Path, rows: int, ours: bool) -> tuple[float, float]:
    edges = np.concatenate([np.column_stack(columns) for columns in graphs.groups(rows // 600)])[:rows]
    with tempfile.TemporaryDirectory(dir=work) as folder:
        sandbox = Sandbox(Path(folder))
        with Store(sandbox, "Node").running("4g") as driver:
            path = sandbox.home / "import" / "edges.csv"
            np.savetxt(
                path,
                np.random.default_rng(0).permutation(edges),
                "%d,%d,%.3f",
                header="source,target,weight",
                comments="",
            )
            cost = (
                command("load", path, "--env-file", sandbox.env_file)
                if ours
                else (timed(partial(load_csv, driver))[1], 0.0)
            )
            assert driver.execute_query("MATCH ()-[r]->() RETURN count(r)").records[0][0] == rows
    return cost


def run(work: Path) -> None:
    theirs, ours, fewer = once(work, 1_000_000, False), once(work, 1_000_000, True), once(work, 250_000, True)
    rows = [("LOAD CSV", 1_000_000, theirs[0], "-"), ("load", 1_000_000, *ours), ("load", 250_000, *fewer)]
    table(["", "relationships", "seconds", "client's peak MB"], rows)
    target("LOAD CSV over load", theirs[0] / ours[0], least=1)
    target("memory for four times the rows", ours[1] / fewer[1], most=1.1)

"""`simplelocal load` against LOAD CSV, each into an empty database with the key's constraint."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import neo4j
import numpy as np
import pandas as pd

from neo4j_simplelocal._sandbox.server import Sandbox

from . import graphs
from .measure import command, table, target, timed
from .stores import Store

ROWS = 1_000_000
IN_BATCHES = "LOAD CSV WITH HEADERS FROM 'file:///{}.csv' AS row CALL (row) {{ {} }} IN TRANSACTIONS OF 20000 ROWS"


class Load(NamedTuple):
    save: Callable[[Path, pd.DataFrame], list[object]]  # returns the arguments of `load`
    by_file: dict[str, str]  # what LOAD CSV does with each row


def save_edges(folder: Path, edges: pd.DataFrame) -> list[object]:
    edges.to_csv(folder / "edges.csv", index=False)
    return [folder / "edges.csv"]


def save_property_graph(folder: Path, edges: pd.DataFrame) -> list[object]:
    def days(count: int) -> pd.Index:
        return pd.to_datetime(np.arange(count) % 9000, unit="D").strftime("%Y-%m-%d")

    ids = np.unique(edges[["source", "target"]])
    nodes = {"id": ids, "label": "Node", "name": [f"client-{id}" for id in ids], "born": days(len(ids))}
    pd.DataFrame(nodes).to_csv(folder / "nodes.csv", index=False)
    return [*save_edges(folder, edges.assign(type="PAID", day=days(len(edges)))), "--nodes", folder / "nodes.csv"]


LOADS = {
    "edges": Load(
        save_edges,
        {
            "edges": "MERGE (a:Node {id: row.source}) MERGE (b:Node {id: row.target}) "
            "CREATE (a)-[:LINK {weight: toFloat(row.weight)}]->(b)"
        },
    ),
    "a property graph": Load(
        save_property_graph,
        {
            "nodes": "MERGE (n:Node {id: toInteger(row.id)}) SET n.name = row.name, n.born = date(row.born)",
            "edges": "MATCH (a:Node {id: toInteger(row.source)}) MATCH (b:Node {id: toInteger(row.target)}) "
            "CREATE (a)-[:PAID {weight: toFloat(row.weight), day: date(row.day)}]->(b)",
        },
    ),
}


def load_csv(driver: neo4j.Driver, load: Load) -> None:
    with driver.session() as session:
        session.run("CREATE CONSTRAINT FOR (n:Node) REQUIRE n.id IS UNIQUE").consume()
        for file, query in load.by_file.items():
            session.run(IN_BATCHES.format(file, query)).consume()


def once(work: Path, load: Load, rows: int, ours: bool) -> tuple[float, float]:
    """Seconds, and the client's peak MB."""
    columns = (np.concatenate(parts)[:rows] for parts in zip(*graphs.groups(rows // 600), strict=True))
    edges = pd.DataFrame(dict(zip(("source", "target", "weight"), columns, strict=True))).round(3)
    with tempfile.TemporaryDirectory(dir=work) as folder:
        sandbox = Sandbox(Path(folder))
        with Store(sandbox, "Node").running("4g") as driver:
            arguments = load.save(sandbox.home / "import", edges.sample(frac=1, random_state=0))
            if ours:
                cost = command("load", *arguments, "--env-file", sandbox.env_file)
            else:
                cost = timed(partial(load_csv, driver, load))[1], 0.0
            assert driver.execute_query("MATCH ()-[r]->() RETURN count(r)").records[0][0] == rows
    return cost


def run(work: Path) -> None:
    for name, load in LOADS.items():
        theirs, ours = (once(work, load, ROWS, ours) for ours in (False, True))
        fewer = once(work, load, ROWS // 4, ours=True)
        rows = [("LOAD CSV", ROWS, theirs[0], "-"), ("load", ROWS, *ours), ("load", ROWS // 4, *fewer)]
        table([name, "relationships", "seconds", "client's peak MB"], rows)
        target("LOAD CSV over load", theirs[0] / ours[0], least=1)
        target("memory for four times the rows", ours[1] / fewer[1], most=1.1)

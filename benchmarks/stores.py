"""Graphs that are bulk-imported into a sandbox once, and kept in the work folder."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import neo4j
import numpy as np
import pyarrow
import pyarrow.csv
from numpy.typing import NDArray

from neo4j_simplelocal._sandbox.server import Sandbox

Array = NDArray[Any]
Edges = tuple[Array, Array, Array]  # tails, heads and weights

DISK_BYTES = 150  # for each relationship: its CSV, its store and the importer's scratch space


@dataclass(frozen=True)
class Store:
    """(:label {id})-[:NEAR {weight}]->(:label {id}), with an index on id."""

    sandbox: Sandbox
    label: str

    @classmethod
    def of(cls, home: Path, label: str, nodes: int, most_edges: int, edges: Iterable[Edges]) -> Store:
        store = cls(Sandbox(home), label)
        if not (home / "volume.txt").exists():
            needed, free = DISK_BYTES * most_edges, shutil.disk_usage(home.parent).free
            if needed > free:
                sys.exit(
                    f"This needs {needed / 1e9:.0f} GB and {home.parent} has {free / 1e9:.0f}. Choose a smaller size."
                )
            store.sandbox.start(memory="6g")
            store.sandbox.stop()
            volume = store._import(nodes, edges)
            with store.running() as driver:
                driver.execute_query(f"CREATE INDEX IF NOT EXISTS FOR (n:{label}) ON (n.id)")
                driver.execute_query("CALL db.awaitIndexes(3600)")
            (home / "volume.txt").write_text(repr(volume))
        return store

    @property
    def volume(self) -> float:
        return float((self.sandbox.home / "volume.txt").read_text())

    @property
    def files(self) -> list[Path]:
        return [path for path in (self.sandbox.home / "data" / "databases" / "neo4j").rglob("*") if path.is_file()]

    @contextmanager
    def running(self, memory: str = "6g") -> Iterator[neo4j.Driver]:
        try:
            self.sandbox.start(memory=memory)
            login = self.sandbox.login()
            with neo4j.GraphDatabase.driver(login.uri, auth=login.auth, notifications_min_severity="OFF") as driver:
                yield driver
        finally:
            self.sandbox.stop()

    def element_ids(self, driver: neo4j.Driver, ids: Iterable[int]) -> list[str]:
        query = f"UNWIND $ids AS id MATCH (n:{self.label} {{id: id}}) RETURN elementId(n)"
        return [row[0] for row in driver.execute_query(query, ids=list(ids)).records]

    def _import(self, count: int, edges: Iterable[Edges]) -> float:
        home = self.sandbox.home
        nodes, relationships = home / "import" / "nodes.csv", home / "import" / "relationships.csv"
        pyarrow.csv.write_csv(pyarrow.table({":ID": np.arange(count), "id:long": np.arange(count)}), nodes)
        schema = pyarrow.schema({":START_ID": "int64", ":END_ID": "int64", "weight:double": "float64"})
        volume = 0.0
        with pyarrow.csv.CSVWriter(relationships, schema) as writer:
            for columns in edges:
                writer.write(pyarrow.table(list(columns), schema=schema))
                volume += 2 * float(columns[2].sum())
        sources = [f"--nodes={self.label}={nodes}", f"--relationships=NEAR={relationships}", "--id-type=actual"]
        report = f"--report-file={home / 'logs' / 'import.report'}"
        if self.sandbox.admin(["database", "import", "full", "neo4j", *sources, report, "--overwrite-destination"]):
            sys.exit("The bulk import failed.")
        nodes.unlink()
        relationships.unlink()
        return volume
